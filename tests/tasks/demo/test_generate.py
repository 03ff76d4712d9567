import re
from pathlib import Path

import pytest

from yardload.tasks.demo.generate import demo_yard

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
    makers = "select partner_id from partner_capacities where family = 'spool'"
    assert rows(demo, f"{makers} and measured_capacity < 0.9 * declared_capacity") == [("B",)]
    assert rows(demo, "select partner_id from warnings where kind = 'stalled'") == [("H",)]
    assert not rows(demo, "from items where package_id is null")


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


def test_the_example_in_the_api_page_runs(demo, monkeypatch):
    [example] = re.findall(r"```python\n(.*?)```", API_PAGE.read_text(), re.DOTALL)
    monkeypatch.chdir(demo.parent)
    exec(example, {})
    assert rows(demo, "from allocations where issued_at is null") == []
