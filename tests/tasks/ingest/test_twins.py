"""An item that is listed again in another spelling is never ordered twice."""

import pytest

from support.inboxes import day


def items(*rows, due=9):
    return "\n".join(["project_id,item_id,size,due_date", *(f"{row},{day(due)}" for row in rows)])


def keys(inbox):
    return inbox.known("items", "project_id, item_id")


@pytest.mark.parametrize("nights", [(0, 1), (0, 0)])
@pytest.mark.parametrize(
    ("first", "again"),
    [
        (",0042", ",42"),
        (",42", ",42.0"),
        (",k-7", ",K-7"),
        (",K-7", "H5,K-7"),
        ("h,K", "H,K"),
    ],
)
def test_a_list_saved_again_names_the_same_items(inbox, first, again, nights):
    inbox.write("items_1.csv", items(f"{first},2"))
    if nights[1]:
        inbox.read()
    inbox.write("items_2.csv", items(f"{again},2")).read(nights[1])
    assert keys(inbox) == [tuple(first.split(","))]
    assert "read as known items" in inbox.said("warning")
    inbox.write("items_3.csv", items(f"{again},6", due=12))
    inbox.write("progress.csv", f"project_id,item_id,cut\n{again},{day(0)}").read(2)
    assert inbox.known("items", "size, due_date") == [(6, day(12))]
    assert inbox.known("progress", "project_id, item_id") == keys(inbox)


@pytest.mark.parametrize("again", [",K-07,2", ",K_7,2", ",k-7,4", "H5,K-7,4"])
def test_a_doubtful_match_is_held_back_until_both_stand_in_one_list(inbox, again):
    inbox.write("items_1.csv", items(",K-7,2")).read()
    inbox.write("items_2.csv", items(again)).read(1)
    assert inbox.known("items", "item_id, size") == [("K-7", 2)]
    assert "it may be K-7 of items_1.csv" in inbox.said()
    assert inbox.write("items_2.csv", items(",K-7,2", again)).read(2).is_clean
    assert len(keys(inbox)) == 2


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
