"""Which packages will be ready when they are needed: by week and project, and then as a list."""

from dataclasses import dataclass
from functools import partial

import polars as pl
from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.app.desk.months_ahead import months_ahead
from yardload.app.desk.pages import package
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, choice, field, heading, markup, note, row
from yardload.tasks.report.deliveries import Deliveries, deliveries, headline
from yardload.tasks.report.packages import all_packages, readiness_by_week
from yardload.tasks.report.pages import parts
from yardload.tasks.report.views import Row
from yardload.tasks.warehouse.tables import select

PAGE_LENGTH = 25
_STANDING = pl.col("standing")
VIEWS: dict[str, pl.Expr] = {
    "open": _STANDING != "complete",
    **{name: _STANDING.eq(name) for name in ("late", "tight", "on_course", "complete")},
    "all": _STANDING.is_not_null(),
}


@dataclass(frozen=True)
class _Found:
    packages: pl.DataFrame
    readiness: list[Row]
    deliveries: Deliveries | None
    weeks: pl.DataFrame

    @classmethod
    def read(cls, visit: Visit, db: DuckDBPyConnection) -> "_Found":
        return cls(
            all_packages(db),
            readiness_by_week(db, visit.night),
            deliveries(db, visit.night, PAGE_LENGTH),
            select(db, "from capacity_outlook"),
        )


async def show(visit: Visit) -> None:
    if not visit.is_latest:
        note(visit.say("frame.only_latest"))
    elif "package" in visit.asked:
        await package.show(visit)
    else:
        await visit.draw(partial(_Found.read, visit), partial(_draw, visit))
        await visit.await_moves()


def _draw(visit: Visit, found: _Found) -> None:
    say, late, shown = visit.say, found.deliveries, parts(visit.say, "deliveries")

    def week_url(week: Row) -> str:
        return visit.url("packages", project=week["project_id"], week=week["week"], show="all")

    if found.readiness:
        with card(say("title.readiness")):
            markup(parts(say, "packages").readiness(found.readiness, visit.night, week_url))
    if late:
        markup(shown.tiles(late.outlook))
    with ui.element().classes("detail-and-list"):
        with card():
            _headline(visit, late)
            if found.packages.height:
                PackageList(visit, found.packages)
            elif late and late.late:  # in a yard without packages, each item stands for itself
                markup(shown.late_table(late.late, visit.story_url)).classes("sideways")
        if late:
            with card(say("title.causes")):
                if late.outlook["causes"]:
                    markup(shown.cause_table(late.outlook["causes"]))
                markup(shown.accuracy(late.accuracy))
    months_ahead(visit, found.weeks)
    if late and late.projects:
        with card(say("title.projects")):
            markup(shown.project_table(late.projects, late.outlook)).classes("sideways")


def _headline(visit: Visit, late: Deliveries | None) -> None:
    say = visit.say
    if not late:
        note(say("delivery.nothing_open"))
        return
    with row():
        heading(say("title.deliveries")).classes("lead")
        for family in late.outlook["families"]:
            kind = say.term("family", family["family"])
            there = visit.url("items", show="late", family=family["family"])
            ui.link(say("deliveries.items", kind=kind, items=family["items"]), there)
        ui.link(say("deliveries.rescue"), visit.url("rescue"))
    ui.label(headline(say, late.outlook))


class PackageList:
    def __init__(self, visit: Visit, packages: pl.DataFrame) -> None:
        self._visit, self._packages = visit, packages
        say, asked = visit.say, visit.asked

        def one_of(column: str, label: str, wanted: str) -> ui.select:
            values = [str(value) for value in packages[column].unique().sort() if value]
            options = {"": say("items.all_shops")} | {value: value for value in values}
            return choice(say(label), options, wanted if wanted in options else "")

        with row().classes("filters"):
            self._search = field(say("items.search"), asked.get("q", ""))
            self._search.props("debounce=250 clearable").classes("grow")
            views = {name: say(f"standing.{name}") for name in VIEWS}
            view = asked["show"] if asked.get("show") in VIEWS else "open"
            self._view = choice(say("items.show"), views, view)
            self._project = one_of("project_id", "column.project_id", asked.get("project", ""))
            self._week = one_of("week", "packages.week", asked.get("week", ""))
        for control in (self._search, self._view, self._project, self._week):
            control.on_value_change(lambda: self._show(PAGE_LENGTH))
        self._list = ui.element().classes("stack")
        self._show(PAGE_LENGTH)

    def _narrowed(self) -> pl.DataFrame:
        name = pl.concat_str("project_id", "package_id", separator=" ").str.to_lowercase()
        words = (self._search.value or "").lower().split()
        chosen = {"project_id": self._project.value, "week": self._week.value}
        return self._packages.filter(
            VIEWS[self._view.value],
            *(name.str.contains(word, literal=True) for word in words),
            *(pl.col(column).cast(pl.String) == value for column, value in chosen.items() if value),
        )

    def _show(self, length: int) -> None:
        say, rows = self._visit.say, self._narrowed()
        first = rows.head(length).to_dicts()
        with self._list.clear():
            if first:
                markup(parts(say, "packages").listing(first, self._visit.package_url))
            with row().classes("small"):
                note(say("packages.count", shown=len(first), packages=rows.height))
                if rows.height > length:
                    button(say("rescue.more"), partial(self._show, 4 * length))
