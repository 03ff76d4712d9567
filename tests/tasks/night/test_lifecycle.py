"""What becomes of a decision over the nights."""

import shutil

import pytest

from yardload.tasks.errors import UsageError

from support.yards import NIGHT, TWO_SHOPS, day, item, lookup, plan_of, rows, run, write_yard

CAPABILITIES = "partner_id,material\nA,CS\nB,CS\nB,SS"
BUSY_B = item("busy", work=50, partner_id="B", material="CS")


@pytest.fixture(scope="module")
def first_night(tmp_path_factory):
    """x is at A, because B is busy."""
    root, items = tmp_path_factory.mktemp("first_night"), [BUSY_B, item("x", material="CS")]
    run(write_yard(root, partners=TWO_SHOPS, capabilities=CAPABILITIES, items=items))
    assert plan_of(root) == {"x": "A"}
    return root


@pytest.fixture
def yard(first_night, tmp_path):
    return shutil.copytree(first_night, tmp_path / "yard")


def kinds(yard, night):
    return {kind for (kind,) in rows(yard, "select kind from warnings where run_date = ?", night)}


def test_a_later_night_sees_it_as_load_and_an_item_waits_for_its_release(yard):
    run(write_yard(yard, items_2=[item("later", material="CS", release_date=day(2))]), day(1))
    query = "select partner_id, load_ratio from partner_loads where run_date = $1 and day = $1"
    assert lookup(yard, query, day(1)) == pytest.approx({"A": 0.1, "B": 0.5})
    assert rows(yard, "select run_date from allocations") == [(NIGHT,)]
    assert rows(yard, "select run_date from solves") == [(NIGHT,)]
    assert "later" not in plan_of(yard)
    run(yard, day(2))
    assert lookup(yard, "select item_id, run_date from allocations")["later"] == day(2)


def test_an_earlier_night_is_refused(yard):
    with pytest.raises(UsageError, match="backfill"):
        run(yard, day(-1))


def test_a_rerun_gives_the_same_tables(tmp_path):
    items = [item(f"x{n}", work=1 + n * 7 % 11, start=n % 4, due=8 + n % 9) for n in range(40)]
    write_yard(
        tmp_path, "[allocation]\neffort = 0.1", partners=TWO_SHOPS + "C,spool,4", items=items
    )
    tables = ("allocations", "partner_loads", "urgency_mix", "work_rates", "scorecards", "warnings")

    def published():
        run(tmp_path)
        return [rows(tmp_path, f"from {table} order by all") for table in tables]

    assert published() == published()


def test_a_rerun_replaces_automatic_decisions(yard):
    run(write_yard(yard, policies="partner_id,blocked\nA,yes"))
    assert plan_of(yard) == {"x": "B"}


def test_a_revised_item_stays_while_its_shop_can_make_it(yard):
    run(write_yard(yard, items_2=[item("x", work=200, material="CS", revision="B")]), day(1))
    assert plan_of(yard) == {"x": "A"}
    assert lookup(yard, "select item_id, remaining_work from open_work")["x"] == pytest.approx(180)


def test_a_revised_item_is_placed_again_and_a_rerun_can_take_that_back(yard):
    run(write_yard(yard, items_2=[item("x", material="SS")]), day(1))
    assert rows(yard, "select run_date, partner_id from allocations") == [(day(1), "B")]
    withdrawn = "select partner_id, withdrawn_because from withdrawn_allocations"
    assert rows(yard, withdrawn) == [("A", "revised")]

    run(write_yard(yard, items_3=[item("x", material="CS")]), day(1))
    assert rows(yard, "select run_date, partner_id from allocations") == [(NIGHT, "A")]
    assert rows(yard, withdrawn) == []


def test_a_revised_item_that_has_started_is_flagged(yard):
    progress = [{"item_id": "x", "report_date": day(1), "stage": "cut"}]
    run(write_yard(yard, items_2=[item("x", material="SS")], progress=progress), day(1))
    assert plan_of(yard) == {"x": "A"}
    assert "cannot_make" in kinds(yard, day(1))


def test_narrower_capabilities_alone_move_nothing(yard):
    run(write_yard(yard, capabilities="partner_id,material\nA,SS\nB,CS"), day(1))
    assert plan_of(yard) == {"x": "A"}
    assert "cannot_make" in kinds(yard, day(1))


@pytest.mark.parametrize(
    ("files", "because", "plan"),
    [
        ({"progress": f"item_id,report_date,stage\nx,{day(1)},cancelled"}, "cancelled", {}),
        ({"items_2": [item("x", material="CS", partner_id="B")]}, "placed_elsewhere", {}),
        ({"pins": "item_id,partner_id\nx,B"}, "pinned_elsewhere", {"x": "B"}),
        (
            {
                "partners": "partner_id,family,capacity_per_day\nB,spool,10",
                "capabilities": "partner_id,material\nB,CS",
            },
            "shop_removed",
            {"x": "B"},
        ),
    ],
)
def test_withdrawals(yard, files, because, plan):
    run(write_yard(yard, **files), day(1))
    assert rows(yard, "select withdrawn_because from withdrawn_allocations") == [(because,)]
    assert plan_of(yard) == plan
    assert "withdrawn" in kinds(yard, day(1))


def test_sister_ships_may_reuse_a_number(tmp_path):
    items = [item("007", project_id="H1"), item("007", project_id="H2")]
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=items))
    placed = rows(tmp_path, "select project_id, item_id, partner_id from allocations order by all")
    assert [row[:2] for row in placed] == [("H1", "007"), ("H2", "007")]
    assert {row[2] for row in placed} == {"A", "B"}


def test_a_lost_warehouse_does_not_cost_the_results_too(yard):
    (yard / "warehouse.duckdb").unlink()
    with pytest.raises(UsageError, match="restore"):
        run(yard, day(1))
    assert rows(yard, "select run_date from allocations") == [(NIGHT,)]


def test_bad_input_changes_nothing_but_the_record_of_runs(yard):
    partners = "partner_id,family,capacity_per_day\nA,spool,0\nB,spool,10"
    write_yard(yard, partners=partners, items_2=[item("y", material="CS")])
    with pytest.raises(UsageError, match=r"partners\.csv"):
        run(yard, day(1))
    assert plan_of(yard) == {"x": "A"}
    [(night, error)] = rows(yard, "select run_date, error from runs where status = 'failed'")
    assert night == day(1)
    assert "partners.csv" in error

    (yard / "inbox" / "items_2.csv").unlink()
    run(write_yard(yard, partners=TWO_SHOPS), day(1))
    assert plan_of(yard) == {"x": "A"}
