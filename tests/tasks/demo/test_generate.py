import re
from datetime import date
from pathlib import Path

import pytest

from yardload.tasks.demo.generate import demo_yard
from yardload.tasks.demo.workdays import Workdays

from support.yards import NIGHT, day, lookup, rows, run

API_PAGE = Path(__file__).parents[3] / "docs" / "api.md"


def inbox(root):
    return {path.name: path.read_bytes() for path in (root / "inbox").iterdir()}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    root = tmp_path_factory.mktemp("demo") / "demo-yard"
    demo_yard(root, NIGHT)
    run(root, strict=True)
    return root


def test_a_seed_gives_one_yard_and_an_earlier_demo_is_kept(demo, tmp_path):
    demo_yard(tmp_path, NIGHT)
    assert inbox(tmp_path) == inbox(demo)
    assert demo_yard(tmp_path, day(5), seed=2) == NIGHT
    assert inbox(tmp_path) == inbox(demo)


def test_one_shop_overstates_its_capacity_and_one_has_stalled(demo):
    least = "select arg_min(partner_id, measured_capacity / declared_capacity)"
    assert rows(demo, f"{least} from partner_capacities where family = 'spool'") == [("B",)]
    assert rows(demo, "select partner_id from warnings where kind = 'stalled'") == [("H",)]
    assert not rows(demo, "from items where package_id is null")


def test_most_work_is_on_time_but_for_the_slow_the_closed_and_the_stalled_shop(demo):
    late = "avg((days_late > 0)::int)"
    [(share,)] = rows(demo, f"select {late} from forecasts")
    assert 0.03 < share < 0.15
    makers = "select partner_id from forecasts where family != 'paint' group by all"
    assert rows(demo, f"{makers} having {late} > 0.15 order by all") == [("B",), ("F",), ("H",)]
    assert rows(demo, "from rescues")


def test_workdays_pass_over_sundays_and_holidays():
    saturday = date(2026, 2, 14)  # the lunar new year closes Monday to Wednesday
    assert Workdays(saturday, saturday).after(saturday, 1) == date(2026, 2, 19)


def test_it_looks_like_a_yard(demo):
    shops = lookup(demo, "select family, count(*) from partner_capacities group by all")
    assert shops == {"spool": 11, "steel": 4, "paint": 5}
    fast = "select partner_id from partner_capacities where virtual_share > 0 and family != 'paint'"
    assert rows(demo, fast) == [("I",)]
    assert rows(demo, "from paint_allocations where run_date = ?", NIGHT)
    [(tail,)] = rows(demo, "select max(work) / median(work) from work_rates where family = 'spool'")
    assert tail > 20
    assert rows(demo, "from open_work where due_date < run_date")
    assert not rows(demo, "from unallocated")
    assert not rows(demo, "from warnings where kind = 'working_week'")


def test_the_example_in_the_api_page_runs(demo, monkeypatch):
    [example] = re.findall(r"```python\n(.*?)```", API_PAGE.read_text(), re.DOTALL)
    monkeypatch.chdir(demo.parent)
    exec(example, {})
    assert rows(demo, "from allocations where issued_at is null") == []


def test_blocks_are_needed_some_lack_material_and_the_next_ship_outruns_the_duplex_shops(demo):
    assert not rows(demo, "from packages anti join need_dates using (project_id, package_id)")
    assert rows(demo, "from packages where days_late > 0 and cause_code = 'material'")
    coming = "select distinct project_id from packages where coming_items > 0"
    assert rows(demo, coming) == [("H2403",)]
    short = "select distinct material_group from capacity_outlook where shortfall > 0"
    assert rows(demo, f"{short} and coming_work > 0") == [("DSS",)]
