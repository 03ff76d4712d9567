"""From the stored tables to the outlook. The warehouse and the published results serve alike."""

from dataclasses import dataclass, replace
from typing import Any, get_args

import numpy as np
import polars as pl
from numpy.typing import NDArray

from yardload import sql
from yardload.tasks.allocation.problem import URGENCIES
from yardload.tasks.forecast.model import ForecastModel
from yardload.tasks.outlook.family import FamilyOutlook
from yardload.tasks.outlook.jobs import EXPEDITED, LONG_AGO, NONE, OpenJobs
from yardload.tasks.outlook.queues import Ints
from yardload.tasks.outlook.shops import NO_LIMIT, ShopHabits
from yardload.tasks.outlook.workdays import DAYS_AHEAD, DAYS_BACK, Workdays
from yardload.tasks.outlook.yard import Outlook, places_among
from yardload.tasks.settings import Settings, Weekday
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import select


@dataclass(frozen=True)
class YardShops:
    """All the yard's shops. A shop is known by its place in `partner_ids`."""

    partner_ids: tuple[str, ...]
    rows: pl.DataFrame  # of sql/forecast/shops.sql
    workdays: Workdays
    transit: Ints
    settings: Settings

    @classmethod
    def load(cls, night: Night, holders: pl.Series) -> "YardShops":
        """With these `holders` among them, though they may no longer be in partners."""
        rows = read(night, "shops")
        routes = select(night.db, "from routes")
        named = pl.concat([rows["partner_id"], holders, routes["partner_id"], routes["painter_id"]])
        ids = tuple(named.drop_nulls().unique().sort())
        transit = np.full((len(ids) + 1, len(ids) + 1), NONE)
        maker, painter = (places_among(routes[end], ids) for end in ("partner_id", "painter_id"))
        transit[maker, painter] = routes["transit_days"]
        return cls(ids, rows, _workdays(night, ids), transit, night.settings)

    def habits(self, family: str) -> ShopHabits:
        """A shop that is not of the family has no queue, and the usual days before and after."""
        rows = self.rows.filter(family=family)
        at = places_among(rows["partner_id"], self.partner_ids), rows["urgency"].to_numpy()

        def by_urgency(name: str, usual: object) -> NDArray[Any]:
            values = np.full((len(self.partner_ids) + 1, len(URGENCIES)), usual)
            values[at] = rows[name].to_numpy()
            return values

        usual = {"pace": NO_LIMIT, "stall_factor": 1.0, "blind_days": 0.0}
        usual |= {"reports": False, "known_through": -1}
        waits = ("days_before", "days_after")
        return ShopHabits(
            **{name: by_urgency(name, value)[:, 0] for name, value in usual.items()},
            **{name: by_urgency(name, rows[name].median() or 0.0) for name in waits},
            workdays=self.workdays,
            worked_share=self.settings.stages.welded,
            setback_days=self.settings.forecast.setback_days,
            transfer_days=self.settings.forecast.transfer_days,
        )

    def jobs(self, table: pl.DataFrame) -> OpenJobs:
        """The rows of sql/forecast/open_jobs.sql, or of history.sql."""
        shop, maker = (
            places_among(table[it], self.partner_ids) for it in ("partner_id", "maker_id")
        )
        columns = table.select(
            pl.col("^(seen|work|remaining_work|stage_day|urgency|start|due|is_held)$"),
            pl.col("^lacks_material$"),
            pl.col("^(moved|least_cycle|material_day|held_until)$").fill_null(LONG_AGO),
            pl.col("done_share").fill_null(0),
            pl.col("^(promised|promise_trust)$").fill_null(LONG_AGO),
            is_reported=pl.col("done_share").is_not_null(),
            world="seen",
        )
        jobs = OpenJobs.of(shop=shop, **{each.name: each.to_numpy() for each in columns})
        if "material_at" in table:
            jobs = replace(jobs, material_at=places_among(table["material_at"], self.partner_ids))
        return replace(jobs, transit=self.transit[maker, shop].clip(0))


def load_outlook(night: Night) -> Outlook:
    table = read(night, "open_jobs")
    shops = YardShops.load(night, pl.concat([table["partner_id"], table["material_at"]]))
    stored = dict(night.db.execute("select family, model from forecast_models").fetchall())
    put_off = np.where(table["is_expedited"], EXPEDITED, table["put_off"])
    jobs, families = replace(shops.jobs(table), put_off=put_off), {}
    for name in table["family"].unique(maintain_order=True):
        model = ForecastModel.from_json(stored[name]) if name in stored else ForecastModel()
        own = jobs[(table["family"] == name).to_numpy()]
        families[name] = FamilyOutlook.of(
            own, shops.habits(name), model.of(table, shops.partner_ids)
        )
    row, item = pl.int_range(pl.len()), ("project_id", "item_id")
    links = table.with_columns(row=row).select(
        making=pl.when("is_at_maker").then(
            pl.when(~pl.col("is_painting")).then("row").max().over(item)
        ),
        painting=pl.when(~pl.col("is_painting")).then(
            pl.when("is_painting").then("row").max().over(item)
        ),
    )
    making, painting = (each.fill_null(NONE).to_numpy() for each in links)
    made_by = places_among(table["maker_id"], shops.partner_ids)
    paint = night.settings.paint_family
    outlook = Outlook(
        table, shops.partner_ids, families, paint, making, made_by, painting, shops.transit
    )
    return outlook.with_painting_after_making()


def read(night: Night, name: str, **parameters: object) -> pl.DataFrame:
    rows: pl.DataFrame = sql.query(
        night.db, f"forecast/{name}", night=night.date, urgencies=list(URGENCIES), **parameters
    ).pl()
    return rows.cast({pl.Int32: pl.Int64})


def _workdays(night: Night, partner_ids: tuple[str, ...]) -> Workdays:
    """A row for each shop, and a last one for the yard."""
    week = np.isin(get_args(Weekday), night.settings.calendar.working_week).astype(float)
    weekdays = (night.date.weekday() + np.arange(-DAYS_BACK, DAYS_AHEAD + 1)) % 7
    factor = np.tile(week[weekdays], (len(partner_ids) + 1, 1))
    days = select(night.db, "select * replace (day - ? as day) from short_days", night.date).filter(
        pl.col("day").is_between(-DAYS_BACK, DAYS_AHEAD),
        pl.col("partner_id").is_in(partner_ids).fill_null(True),
    )
    shop = places_among(days["partner_id"], partner_ids)
    factor[shop, days["day"] + DAYS_BACK] = days["capacity_factor"]
    return Workdays(-DAYS_BACK, factor, float(week.mean()))
