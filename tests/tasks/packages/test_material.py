"""Material that comes late: from a column, a shortage list and a list of receipts."""

import pytest

from support.yards import TWO_SHOPS, day, lookup, rows, run, write_yard


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    items = f"""
        item_id,material,size,schedule,joint_count,due_date,partner_id,Material ETA
        ETA,A106-B,4,S-40,6,{day(21)},,{day(37)}
        PLAIN,A106-B,4,S-40,6,{day(21)},,
        SHORT,A106-B,8,S-40,6,{day(21)},,
        SOMEDAY,A106-B,8,S-40,6,{day(1)},B,
        UNDER-WAY,A106-B,2,S-40,2,{day(21)},B,
        CAME,A106-B,8,S-40,8,{day(21)},A,{day(30)}
        PENDING,A106-B,8,S-40,8,{day(1)},A,
    """
    root = write_yard(tmp_path_factory.mktemp("yard"), partners=TWO_SHOPS, items=items)
    run(root)
    shortage = f"""
        Spool No,Description,Material,Size,Qty,Delivery Date
        SHORT,Weldolet,A105,1,3,{day(37)}
        SHORT,Flange,A105,8,1,{day(9)}
        SOMEDAY,Valve,A105,8,1,
    """
    status = f"Spool No,Status,Date\nCAME,Received,{day(0)}\nPENDING,Pending,{day(0)}"
    status += "\nUNDER-WAY,Received,"
    run(write_yard(root, shortage=shortage, material_status=status), day(1))
    return root


def test_an_item_is_forecast_after_its_material_with_that_as_the_cause(yard):
    late = "select item_id, cause_code from forecasts where expected_date > ?"
    assert lookup(yard, late, day(37)) == {"ETA": "material", "SHORT": "material"}
    assert rows(yard, "select days_late from forecasts where item_id = 'PLAIN'") == [(0,)]


def test_a_shortage_revises_nothing_and_the_item_waits_for_its_last_part(yard):
    query = "select round(work, 2), quantity, due_date, material_date from jobs where item_id = ?"
    assert rows(yard, query, "SHORT") == [(4.13, 1, day(21), day(37))]


def test_received_material_ends_the_wait_and_ships_nothing(yard):
    query = "select is_open, round(work, 3), lacks_material from jobs where item_id = 'CAME'"
    assert rows(yard, query) == [(True, 5.507, False)]


def test_work_that_waits_without_a_date_is_not_taken_to_be_finished(yard):
    query = """
        select is_open, remaining_work = work, cause_code
        from jobs join forecasts using (item_id) where item_id in ('PENDING', 'SOMEDAY')
    """
    assert rows(yard, query) == [(True, True, "material")] * 2


def test_a_receipt_without_a_date_delays_nothing_that_never_waited(yard):
    assert rows(yard, "select material_date from jobs where item_id = 'UNDER-WAY'") == [(None,)]
