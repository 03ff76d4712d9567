"""Putting tonight's deliveries together, and into the warehouse."""

from collections import Counter
from collections.abc import Iterable
from datetime import date

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.ingest import limits
from yardload.tasks.ingest.checking.gone import Disappearances
from yardload.tasks.ingest.checking.guard import Guard
from yardload.tasks.ingest.checking.links import KEY, Shops, find_items, link_items, supply_projects
from yardload.tasks.ingest.checking.questions import Questions
from yardload.tasks.ingest.checking.receipts import receive_reports
from yardload.tasks.ingest.checking.repeats import set_repeats_aside
from yardload.tasks.ingest.checking.twins import unite_twins
from yardload.tasks.ingest.known import items_as_of
from yardload.tasks.ingest.pcf.naming import Registry
from yardload.tasks.ingest.problems import problem, problems_at
from yardload.tasks.ingest.reading.delivery import Delivery
from yardload.tasks.ingest.reading.files import InboxFile, Ledger
from yardload.tasks.ingest.storing import versions
from yardload.tasks.ingest.storing.lookups import refresh_lookups
from yardload.tasks.ingest.storing.renumbering import follow_renumberings, renumber
from yardload.tasks.ingest.storing.snapshots import store_snapshot
from yardload.tasks.ingest.storing.successors import hand_over, remark_on_newcomers, successors
from yardload.tasks.ingest.tables.table import Table
from yardload.tasks.settings import Settings
from yardload.tasks.vocabulary import kinds
from yardload.tasks.vocabulary.kinds import Kind
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import as_table, select

_ABOUT_ITEMS = {
    kinds.WELDS: versions.WELDS,
    kinds.PROGRESS: versions.PROGRESS,
    kinds.QUALITY: versions.QUALITY,
    kinds.MATERIALS: versions.MATERIALS,
}
_WEIGHTS = {"weight_kg", "unit_weight_kg", "total_weight_kg"}
# A file that has any of these columns also replaces the one that they stand for.
_ALSO_REPLACED_BY = {
    "wall_mm": {"schedule"},
    "schedule": {"wall_mm"},
    "due_date": {"cycle_days"},
    "cycle_days": {"due_date"},
    "paint_due_date": {"paint_cycle_days"},
    "paint_cycle_days": {"paint_due_date"},
    "weight_kg": _WEIGHTS,
    "weight_is_total": _WEIGHTS,
    "work": {"size", "joint_count", "quantity", *_WEIGHTS},
}


def _lacking(items: Table) -> dict[str, bool]:
    """For `add_versions`: the columns of which this list says nothing."""
    return {
        f"lacks_{name}": items.layout.present.isdisjoint({name, *_ALSO_REPLACED_BY.get(name, ())})
        for name in (*kinds.ITEMS.by_name, "weight_is_total")
        if name not in (*KEY, "unit_weight_kg", "total_weight_kg")
    }


def _without_copies(deliveries: list[Delivery]) -> Iterable[Delivery]:
    """A file and its copy have one precedence, and would count as one file with each row twice."""
    read = (delivery for delivery in deliveries if delivery.tables or delivery.drawings)
    return {(each.file.precedence, *(t.kind for t in each.tables)): each for each in read}.values()


class Store:
    def __init__(
        self,
        db: DuckDBPyConnection,
        deliveries: list[Delivery],
        ledger: Ledger,
        settings: Settings,
        night: date,
    ) -> None:
        self._db, self._settings, self._night = db, settings, night
        self._deliveries = sorted(deliveries, key=lambda delivery: delivery.file.precedence)
        self.found: list[pl.DataFrame] = []  # an error here stops the night
        self.questions, self.renumbered = Questions(settings.inputs), 0
        self.recoded = 0
        self._ledger = ledger
        self._files = {table: each.file for each in deliveries for table in each.tables}
        guard = Guard(db, ledger, self.questions, self._files, night)
        self._guard = guard if settings.inputs.guard else None

    def store_all(self, *, looking_back: bool = False) -> None:
        self._link_shops()
        self._store_drawings()
        stored = self._identify_items()
        disappearances = Disappearances(self._lists_of_items(), self._ledger, self._settings.inputs)
        self._store_items(stored)
        self._store_about_items(looking_back=looking_back)
        for rows in disappearances.reports(self._db, self.questions):
            if rows.height:
                versions.add_versions(self._db, versions.PROGRESS, rows, self._night)
        for kind in kinds.KINDS.values():
            if not kind.accumulates:
                self._set_repeats_aside(kind)
                store_snapshot(self._db, kind, self._tables(kind), self._night)
        self._check_holidays()
        refresh_lookups(self._db, self._settings.inputs)

    def store_reports(self) -> None:
        """For replies between two nights, whose shops are known."""
        self._store_about_items(looking_back=False)

    def _tables(self, *wanted: Kind) -> list[Table]:
        return [t for delivery in self._deliveries for t in delivery.tables if t.kind in wanted]

    def _set_repeats_aside(self, kind: Kind) -> None:
        for delivery in self._deliveries:
            if kind.key and (sheets := [table for table in delivery.tables if table.kind is kind]):
                set_repeats_aside(sheets)

    def _link_shops(self) -> None:
        partners = self._tables(kinds.PARTNERS)
        former = select(self._db, "select partner_id from input_partners order by snapshot")
        if not partners and any(d.is_unreadable and not d.is_stub for d in self._deliveries):
            return  # it may be the list of shops, and then every shop would be reported
        successor = successors(self._db, partners)
        self.recoded = hand_over(self._db, successor)
        remark_on_newcomers(self._db, partners, self._tables(kinds.CAPABILITIES), successor)
        painting = self._settings.painting.enabled
        shops = Shops(partners, former["partner_id"], successor, painting=painting)
        for table in self._tables(*kinds.KINDS.values()):
            shops.link(table)
        self._count_shops(partners, had_shops=not former.is_empty())

    def _count_shops(self, partners: list[Table], *, had_shops: bool) -> None:
        families = Counter(family for table in partners for family in table.good_rows["family"])
        remedy = Message(
            "list them in inbox/partners.csv, with partner_id, family and capacity_per_day"
        )
        if not any(table.texts.height for table in partners):
            cause = (
                Message("the list of shops is gone")
                if had_shops
                else Message("there are no shops yet")
            )
            self.found.append(
                problem("partners", "error" if had_shops else "warning", cause, remedy)
            )
        for family, count in families.items():
            if count > limits.SHOPS_A_FAMILY:
                cause = Message(
                    "{family} has {count:,} shops, over the limit of {shops_a_family}",
                    family=family,
                    count=count,
                    shops_a_family=limits.SHOPS_A_FAMILY,
                )
                self.found.append(
                    problem(partners[-1].file, "error", cause, Message("divide the family"))
                )

    def _store_drawings(self) -> None:
        drawn = [(d, drawing) for d in _without_copies(self._deliveries) for drawing in d.drawings]
        if not drawn:
            return
        registry = Registry(self._db, [drawing.pipeline for _, drawing in drawn])
        spools = [
            {
                "project_id": drawing.project_id,
                "pipeline": drawing.pipeline,
                "revision": drawing.revision,
                "file": delivery.file.file,
                "row": drawing.row,
                "precedence": delivery.file.precedence,
                "name_precedence": delivery.file.precedence,
            }
            | spool
            for delivery, drawing in drawn
            if registry.name(drawing, delivery.file.precedence, delivery.notes)
            for spool in drawing.spools or [{}]  # an empty revision retires the spools before it
        ]
        schema = select(self._db, "select * from input_spools limit 0").schema
        rows = pl.DataFrame(spools, schema=schema)
        self.found.append(versions.add_versions(self._db, versions.SPOOLS, rows, self._night))

    def _lists_of_items(self) -> list[tuple[InboxFile, list[Table]]]:
        return [
            (delivery.file, tables)
            for delivery in _without_copies(self._deliveries)
            if (tables := [table for table in delivery.tables if table.kind is kinds.ITEMS])
        ]

    def _follow_renumberings(self, tables: list[Table]) -> None:
        follow_renumberings(self._db, [(t, self._files[t].precedence) for t in tables])

    def _identify_items(self) -> pl.DataFrame:
        """Give each row of items the key of the item that it is. Returns the stored keys."""
        if not (tables := self._tables(kinds.ITEMS)):
            return pl.DataFrame()
        self._follow_renumberings(tables)
        stored = self._namesakes(table.rows for table in tables)
        supply_projects(tables, stored)
        unite_twins(self._db, tables, stored)
        self._set_repeats_aside(kinds.ITEMS)
        return stored

    def _store_items(self, stored: pl.DataFrame) -> None:
        if not (tables := self._tables(kinds.ITEMS)):
            return
        for table in tables:
            table.rows = table.rows.with_columns(**_lacking(table))
        if self._guard:
            self._guard.check_items(tables)
        for turn, table in enumerate(tables):
            if count := renumber(self._db, table, self._files[table].precedence, tables[:turn]):
                self.renumbered += count
                self._follow_renumberings(tables[:turn])
        rows = self._rows(kinds.ITEMS)
        arriving = rows.select(KEY).unique().join(stored, on=KEY, how="anti").height
        if arriving > limits.ITEMS_A_NIGHT:
            cause = Message(
                "{arriving:,} new items are over the limit of {items_a_night:,} a night",
                arriving=arriving,
                items_a_night=limits.ITEMS_A_NIGHT,
            )
            self.found.append(
                problem(tables[-1].file, "error", cause, Message("spread them over nights"))
            )
        else:
            self.found.append(versions.add_versions(self._db, versions.ITEMS, rows, self._night))

    def _store_about_items(self, *, looking_back: bool) -> None:
        tables = self._tables(*_ABOUT_ITEMS, kinds.PINS)
        waiting = sql.query(self._db, "ingest/waiting_keys").pl()
        if not tables and waiting.is_empty():
            return
        self._follow_renumberings(tables)
        sheets = [table.texts for table in tables if table.layout.is_returned]
        namesakes = self._namesakes([waiting, *sheets, *(table.rows for table in tables)])
        ever = Night(self._db, versions.LAST_NIGHT, self._settings)
        ever.run("ingest/known_shops")
        items_as_of(ever, every_item=True, only=namesakes)
        items = sql.query(self._db, "ingest/item_keys").pl()
        with as_table(self._db, "arrived_items", find_items(waiting, items).filter(fit=1)):
            sql.run(self._db, "ingest/link_waiting")
        link_items(tables, items)
        if self._guard:
            self._guard.check_about_items(tables, items)
        painting = self._settings.painting.enabled
        for delivery in self._deliveries:
            for table in (each for each in delivery.tables if each.kind is kinds.PROGRESS):
                receive_reports(
                    self._db,
                    table,
                    delivery.file,
                    items,
                    painting=painting,
                    looking_back=looking_back,
                )
        for kind, history in _ABOUT_ITEMS.items():
            self._set_repeats_aside(kind)
            if self._tables(kind):
                rows = self._rows(kind)
                if kind is kinds.WELDS:  # welds that come after their item revise it
                    rows = rows.join(items, on=KEY, how="left", maintain_order="left")
                self.found.append(versions.add_versions(self._db, history, rows, self._night))

    def _namesakes(self, mentioning: Iterable[pl.DataFrame]) -> pl.DataFrame:
        keys = pl.concat(
            (rows.select(pl.col("^(project|item)_id$")) for rows in mentioning), how="diagonal"
        )
        plain_id = pl.col("item_id").str.normalize("NFKC")
        with as_table(self._db, "mentioned", keys.with_columns(plain_id=plain_id)):
            namesakes: pl.DataFrame = sql.query(self._db, "ingest/namesakes").pl()
        return namesakes

    def _check_holidays(self) -> None:
        lists = [table for table in self._tables(kinds.CALENDAR) if table.layout.lists_days_off]
        ends = pl.col("to_day").fill_null(pl.col("day"))
        days = [day for table in lists for day in table.rows.select(ends).drop_nulls().to_series()]
        if not days:
            return
        [(last_due,)] = self._db.execute(
            "select max(coalesce(due_date, first_read + cycle_days)) from input_items "
            "where known_until > ?",
            [self._night],
        ).fetchall()
        if last_due and max(days) < last_due:
            cause = Message(
                "the list of days off ends on {last}, but the plan runs to {last_due}",
                last=max(days),
                last_due=last_due,
            )
            lists[-1].warn("day", cause, Message("add the days off that follow, if there are any"))

    def waiting_rows(self) -> pl.DataFrame:
        """Warnings for the rows of tonight's files whose item is not known."""
        precedences = [delivery.file.precedence for delivery in self._deliveries]
        rows = sql.query(self._db, "ingest/waiting_rows", precedences=precedences).pl()
        return problems_at(
            rows,
            "warning",
            column="item_id",
            cause=Message("no such item is known, so the row is kept until one is"),
            remedy=Message("correct the id or the project if it is mistyped"),
        )

    def _rows(self, kind: Kind) -> pl.DataFrame:
        return pl.concat(
            table.good_rows.with_columns(
                file=pl.lit(table.file),
                precedence=delivery.file.precedence,
                name_precedence=delivery.file.name_precedence,
            )
            for delivery in _without_copies(self._deliveries)
            for table in delivery.tables
            if table.kind is kind
        )
