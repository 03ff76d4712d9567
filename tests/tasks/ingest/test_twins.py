"""An item that is listed again in another spelling is never ordered twice."""

import pytest

from support.inboxes import day


def items(*rows, due=9):
    return "\n".join(["project_id,item_id,size,due_date", *(f"{row},{day(due)}" for row in rows)])


def keys(inbox):
    return inbox.known("items", "project_id, item_id")


@pytest.mark.parametrize("is_read_between", [True, False])
def test_a_list_saved_again_names_the_same_items(inbox, is_read_between):
    spellings = {",0042": ",42", ",43": ",43.0", ",k-7": ",K-7", ",K-8": "H5,K-8", "h5,K": "H5,K"}
    inbox.write("items_1.csv", items(*(f"{first},2" for first in spellings)))
    if is_read_between:
        inbox.read()
    inbox.write("items_2.csv", items(*(f"{again},2" for again in spellings.values()))).read(1)
    assert keys(inbox) == sorted(tuple(first.split(",")) for first in spellings)
    assert "5 rows are read as known items" in inbox.said("warning")
    inbox.write("items_3.csv", items(*(f"{again},6" for again in spellings.values()), due=12))
    reports = (f"{again},{day(0)}" for again in spellings.values())
    inbox.write("progress.csv", "\n".join(["project_id,item_id,cut", *reports])).read(2)
    assert inbox.known("items", "size, due_date") == [(6, day(12))] * 5
    assert inbox.known("progress", "project_id, item_id") == keys(inbox)


def test_a_doubtful_match_is_held_back_until_both_stand_in_one_list(inbox):
    known, doubtful = (
        [f",K-{n},2" for n in range(1, 5)],
        [",K-01,2", ",K_2,2", ",k-3,4", "H5,K-4,4"],
    )
    inbox.write("items_1.csv", items(*known)).read()
    inbox.write("items_2.csv", items(*doubtful)).read(1)
    assert inbox.known("items", "item_id, size") == [(f"K-{n}", 2) for n in range(1, 5)]
    assert all(f"it may be K-{n} of items_1.csv" in inbox.said() for n in range(1, 5))
    assert inbox.write("items_2.csv", items(*known, *doubtful)).read(2).is_clean
    assert len(keys(inbox)) == 8


def test_however_many_are_held_back_the_night_goes_on(inbox):
    inbox.write("items_1.csv", items(*(f",K-{n},2" for n in range(1, 9)))).read()
    inbox.write("items_2.csv", items(*(f",K-0{n},2" for n in range(1, 9)), ",K-10,2")).read(1)
    assert (len(inbox.places()), inbox.intake.stops, len(keys(inbox))) == (8, [], 9)


def test_a_sister_ship_is_no_twin(inbox):
    inbox.write("items_1.csv", items(",K-7,2")).read()
    inbox.write("items_2.csv", items("H5,K-7,2")).read(1)
    inbox.write("items_3.csv", items("H6,K-7,2")).read(2)
    assert (keys(inbox), inbox.places()) == ([("", "K-7"), ("H6", "K-7")], [])


def test_ids_that_differ_in_a_number_are_no_twins(inbox):
    inbox.write("items_1.csv", items(",K0-001,2", ",1-11,2", ",7.1,2"))
    inbox.write("items_2.csv", items(",K1-000,2", ",11-1,2", ",7.10,2", ",K-1,2"))
    assert inbox.read().is_clean
    assert len(keys(inbox)) == 7
