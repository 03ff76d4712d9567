"""Whatever happens to a yard, in whatever order, its order book adds up and it has one answer.

Each seed draws a sequence of events. YARDLOAD_SEEDS=50 tries more of them.
"""

import os
import random
from collections import Counter, defaultdict
from contextlib import suppress

import pytest

from yardload.api import Planner, UsageError
from yardload.tasks.night.upgrade import bring_up_to_date
from yardload.tasks.publish.results import open_results, publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.yard import Yard

from support.yards import day, item, write_yard

SHOPS, PAINTERS = ("A", "B", "C"), ("P", "Q")
FIGURES = (
    *("jobs", "forecasts", "outlook", "packages", "work_at_risk", "open_work", "closures"),
    *("eligibility", "partner_loads", "partner_capacities", "scorecards", "unallocated"),
    *("allocations", "paint_allocations", "warnings", "order_changes", "rescues"),
)
STAGES = (
    "started",
    "welded",
    "shipped",
    "not_started",
    "on_hold",
    "rework",
    "cancelled",
    "refused",
)


class Shipyard:
    def __init__(self, root, seed):
        self.root, self.random, self.night = root, random.Random(seed), 0
        self.items, self.reports = {}, {}
        self.told = defaultdict(dict)  # by shop and item: the due date and work that it was sent
        self.read = set()  # the issued rows of order_changes that the shops have had
        partners = "".join(f"\n{shop},spool,10" for shop in SHOPS)
        partners += "".join(f"\n{shop},paint,3" for shop in PAINTERS)
        write_yard(
            root,
            'painting.enabled = true\ncalendar.working_week = ["mon", "tue", "wed", "thu", "fri"]',
            partners="partner_id,family,capacity_per_day" + partners,
            routes="partner_id,painter_id,transit_days\nA,P,1\nB,P,2\nB,Q,0\nC,Q,1",
            calendar=f"partner_id,day,to_day,capacity_factor\n,{day(-40)},{day(-33)},0\n"
            f"B,{day(3)},{day(6)},0.5",
            **self.history(),
        )
        self.planner = Planner(root, "first shift", write_files=False)

    def history(self):
        """Enough shipments to grow trees on: stainless takes a week longer. C says nothing."""
        items, reports = [], []
        for n in range(360):
            start, material = -80 + n // 6, self.random.choice(("CS", "SS"))
            known = {"material": material, "partner_id": SHOPS[n % 2], "release_date": day(start)}
            items.append(item(f"old{n}", 1, start, start + 10, **known))
            shipped = start + 9 + 7 * (material == "SS") + self.random.randint(0, 2)
            reports.append({"item_id": f"old{n}", "stage": "shipped", "report_date": day(shipped)})
        return {"items_old": items, "progress_old": reports}

    def some(self):
        return self.random.sample(sorted(self.items), self.random.randint(1, 2))

    def release(self):
        for _ in range(3):
            self.items[f"x{len(self.items)}"] = {
                "work": self.random.randint(1, 30),
                "due_date": day(self.night + self.random.randint(-2, 15)),
                "partner_id": self.random.choice(("", "", "", *SHOPS[::2])),
                "material": self.random.choice(("CS", "SS")),
                "package_id": self.random.choice(("deck", "hull")),
                "needs_painting": self.random.choice(("yes", "yes", "no")),
                "surface_m2": self.random.randint(1, 9),
            }

    def revise(self):
        changed = self.items[self.some()[0]]
        changed["work"] += self.random.randint(0, 1)
        changed["due_date"] = day(self.night + self.random.randint(1, 15))

    def report(self):
        """A second report of one item on one day corrects the first."""
        for name in self.some():
            self.reports[name, day(self.night)] = self.random.choice(STAGES)

    def next_night(self):
        self.night += self.random.choice((1, 1, 4))
        self.rerun()

    def rerun(self):
        for happening in (self.release, self.revise, self.report):
            if not self.items or self.random.random() < 0.6:
                happening()
        files = {"items": [{"item_id": name} | row for name, row in self.items.items()]}
        if self.reports:
            files["progress"] = [
                {"item_id": name, "report_date": on, "stage": stage}
                for (name, on), stage in self.reports.items()
            ]
        write_yard(self.root, **files)
        self.planner.run(day(self.night))

    def move(self):
        """The preview comes true."""
        movable = "select item_id from items where is_open and state in ('draft', 'issued')"
        name = self.random.choice(sorted(self.planner.query(movable).to_series()) or ["x0"])
        options = [option for option in self.planner.preview(name) if not option.is_current]
        if options:
            option, (late, days) = self.random.choice(options), self.lateness()
            self.planner.reassign(name, option.partner_id, "why not", recall=True)
            said = late + option.late_items_change, days + option.days_late_change
            assert self.lateness() == said

    def lateness(self):
        return self.planner.query("select late_items, days_late from outlook").row(0)

    def regret(self):
        """A change and its undo leave every figure as it was."""
        before, change = self.figures(), self.random.choice((self.move, self.hold, self.close))
        made = self.planner.query("from decisions").height
        change()
        if self.planner.query("from decisions").height > made:
            self.planner.undo()
        self.check_figures_are(before)

    def figures(self):
        self.planner.rescue()  # works out the proposed moves, if they are out of date
        with open_results(Yard.open(self.root)) as db:
            tables = {name: db.sql(f"from {name}").fetchall() for name in FIGURES}
        return Counter(f"{name}: {row}" for name, rows in tables.items() for row in rows)

    def check_figures_are(self, expected):
        found = self.figures()
        assert found == expected, "\n".join(sorted((found - expected) + (expected - found)))

    def hold(self):
        self.planner.hold(self.some(), "why not", release=self.random.random() < 0.4)

    def refuse(self):
        self.planner.refuse(self.some(), "why not")

    def close(self):
        days = (day(self.night), day(self.night + self.random.choice((2, 20))))
        self.planner.close(self.random.choice(SHOPS + PAINTERS), *days, "why not")

    def rescue(self):
        rescue, (_, before) = self.planner.rescue(), self.lateness()
        self.planner.apply_rescue(rescue)
        assert before - self.lateness()[1] == rescue.moves["days_saved"].sum()

    def issue(self):
        shop = self.random.choice((None, *SHOPS))
        self.planner.issue(shop=shop, all_nights=self.random.random() < 0.5)

    def recall(self):
        self.planner.recall(self.some(), "why not")

    def undo(self):
        self.planner.undo()

    def check(self):
        with open_results(Yard.open(self.root)) as db:
            items = {
                row["item_id"]: row
                for row in db.sql("from items where item_id like 'x%'").pl().to_dicts()
            }
            self.check_places(db, items)
            self.check_loads(db, items)
            self.check_what_shops_know(db, items)
            self.check_breakdowns(db)

    def check_breakdowns(self, db):
        total = db.sql("select late_items, days_late from outlook").fetchall()
        for breakdown in (
            "select count(*) filter (days_late > 0), sum(days_late) from work_at_risk",
            "select count(*) filter (days_late > 0), sum(days_late) from (from forecasts qualify"
            " row_number() over (partition by item_id order by family != 'paint') = 1)",
        ):
            assert [(late, days or 0) for late, days in db.sql(breakdown).fetchall()] == total
        for view in ("packages", "projects"):
            assert db.sql(f"select sum(late_items) from {view}").fetchall() == [total[0][:1]]

    def check_afresh(self):
        """The figures are those that the facts give when all is worked out again."""
        figures, yard = self.figures(), Yard.open(self.root)
        with open_warehouse(yard, "a test") as db:
            db.execute("delete from plan_status; delete from forecasts; delete from open_work")
            bring_up_to_date(db, yard)
            publish(db, yard)
        self.check_figures_are(figures)

    def check_places(self, db, items):
        assert items.keys() == self.items.keys()
        allocated = db.sql("select item_id, partner_id from allocations").fetchall()
        assert len(dict(allocated)) == len(allocated)
        assert {name: items[name]["partner_id"] for name, _ in allocated} == dict(allocated)
        listed = db.sql(
            "select item_id from unallocated semi join latest_run using (run_date)"
            " where family = 'spool'"
        )
        assert sorted(name for (name,) in listed.fetchall()) == sorted(
            name for name, row in items.items() if row["state"] == "unallocated"
        )
        for row in items.values():
            assert not row["is_open"] or row["partner_id"] or row["reason"], row

    def check_loads(self, db, items):
        loads = db.sql("""select partner_id, sum(booked_work + new_work) from partner_loads
            semi join latest_run using (run_date) where family = 'spool' group by all""").fetchall()
        at_work = [row for row in items.values() if row["is_open"] and row["state"] != "on_hold"]
        assert dict(loads) == pytest.approx(
            {
                shop: sum(row["remaining_work"] for row in at_work if row["partner_id"] == shop)
                for shop in SHOPS
            }
        )

    def check_what_shops_know(self, db, items):
        """The shops keep their own books, from nothing but the changes that they are sent."""
        changes = (
            db.sql("from order_changes where family = 'spool' order by change_id").pl().to_dicts()
        )
        for change in changes:
            key = (change["change_id"], change["partner_id"], change["item_id"])
            if change["issued_at"] and key not in self.read:
                self.read.add(key)
                enter(self.told[change["partner_id"]], change, items)
        waiting = [change for change in changes if not change["issued_at"]]
        news = {(c["partner_id"], c["item_id"]) for c in waiting if c["change"] == "new"}
        for name, row in items.items():
            # A shop also knows of what came placed there, and of what it has started.
            has_it = row["is_open"] and (row["issued_at"] or row["stage"])
            if has_it and row["partner_id"] and (row["partner_id"], name) not in news:
                self.told[row["partner_id"]].setdefault(name, terms(row))
        for shop in SHOPS:
            book = {name: dict(sent) for name, sent in self.told[shop].items()}
            for change in waiting:
                if change["partner_id"] == shop:
                    enter(book, change, items)
            held = {name: row for name, row in items.items() if row["partner_id"] == shop}
            finished = {
                n for n, r in held.items() if not r["is_open"] and r["state"] != "cancelled"
            }
            assert {name: sent for name, sent in book.items() if name not in finished} == {
                name: terms(row) for name, row in held.items() if row["is_open"]
            }


def terms(row):
    return {"due_date": str(row["due_date"]), "work": f"{row['work']:g}"}


def enter(book, change, items):
    name = change["item_id"]
    assert (name in book) == (change["change"] != "new"), change
    if change["change"] == "cancelled":
        del book[name]
    elif change["change"] == "new":
        book[name] = terms(items[name])
    for edit in change["changes"]:
        if edit["term"] in book[name]:
            assert book[name][edit["term"]] == edit["old"]
            book[name][edit["term"]] = edit["new"]


@pytest.mark.parametrize("seed", range(int(os.environ.get("YARDLOAD_SEEDS", "1"))))
def test_the_order_book_adds_up(tmp_path, seed):
    yard = Shipyard(tmp_path, seed)
    events = [yard.next_night] * 3 + [yard.rerun, yard.issue, yard.undo] + [yard.move] * 2
    events += [yard.hold, yard.refuse, yard.close, yard.rescue, yard.recall, yard.regret]
    events += [yard.regret, yard.close, yard.rescue]
    yard.random.shuffle(events)
    for event in (yard.rerun, yard.issue, *events):
        print(event.__name__)
        is_night = event in (yard.rerun, yard.next_night)
        with suppress(*() if is_night else (UsageError,)):  # a refused change must change nothing
            event()
        yard.check()
        if event in (yard.rescue, yard.refuse, yard.undo):
            yard.check_afresh()
    yard.check_afresh()
    assert yard.planner.query("from forecast_models where model ->> 'trees' is not null").height
