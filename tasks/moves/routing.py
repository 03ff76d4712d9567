"""Where each open job may go, and which painter follows a new maker.

A preview, a move and a rescue all choose painters here, so the route shown is the route stored.
"""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from yardload import sql
from yardload.tasks.allocation.due.cost import TRIP_PRICE
from yardload.tasks.allocation.due.terms import BACKLOG_PRICE
from yardload.tasks.outlook.family import Quote
from yardload.tasks.outlook.jobs import NONE
from yardload.tasks.outlook.queues import Bools, Floats, Ints
from yardload.tasks.outlook.yard import Moves, Outlook
from yardload.tasks.warehouse.night import OUTLOOK, Night
from yardload.tasks.warehouse.tables import select

# What `Routing.load` reads.
ROUTING_TABLES = sql.declared("moves/open_jobs", "reads") | {"eligibility", "closures", OUTLOOK}

# A painter that the planner wants to get less is the last resort but one. The last is a painter
# that closes in the item's days, which is taken only where the item would else have no route.
LIMITED_PRICE, CLOSING_PRICE = 1e4, 1e8
# Many items are given painters in up to this many rounds, each of which sees those before it.
_ROUNDS = 8


@dataclass(frozen=True)
class Routing:
    outlook: Outlook
    jobs: pl.DataFrame  # of sql/moves/open_jobs.sql, in the outlook's order
    able: Bools  # fit group x shop: it could take such a job, routes apart
    shut: Bools  # the same, but that it is closed on all the job's days
    shops: pl.DataFrame  # the night's partner_capacities, with `shop` and `is_limited`
    closures: list[tuple[int, int, int, int]]  # shop, first day, last day, last night unaware of it

    @classmethod
    def load(cls, night: Night) -> "Routing":
        outlook, jobs = night.outlook, night.rows("moves/open_jobs")
        verdicts = select(night.db, "from eligibility where run_date = ?", night.date)
        groups = np.append(verdicts["fit_group"], jobs["fit_group"]).max(initial=0) + 1
        able, shut = np.zeros((2, groups, len(outlook.partner_ids) + 1), bool)
        at = verdicts["fit_group"].to_numpy(), outlook.shops_of(verdicts["partner_id"])
        rule = verdicts["ruled_out_by"].fill_null("route")
        able[at], shut[at] = rule == "route", rule == "closed"
        shops = select(
            night.db,
            "select *, load_factor < 1 or max_load is not null or max_share is not null"
            " as is_limited from partner_capacities where run_date = ? order by partner_id",
            night.date,
        )
        closures = select(
            night.db,
            "select partner_id, from_day - $1, to_day - $1, unknown_until - $1 from closures",
            night.date,
        )
        closures = closures.with_columns(partner_id=outlook.shops_of(closures["partner_id"]))
        shops = shops.with_columns(shop=outlook.shops_of(shops["partner_id"]))
        return cls(
            outlook, jobs, able, shut, shops, closures.filter(pl.col("partner_id") != NONE).rows()
        )

    def flag(self, name: str) -> Bools:
        return self.jobs[name].to_numpy()

    def shops_where(self, family: str, condition: pl.Expr) -> Bools:
        meeting = self.shops.filter(condition, family=family)["shop"].to_numpy()
        return np.isin(np.arange(self.able.shape[1]), meeting)

    def days_of(self, job: Ints, start: Ints | None = None) -> tuple[Ints, Ints]:
        """Each job's first day left, and the day after its last. Painting may be given a start."""
        first, end = (self.jobs[name].to_numpy()[job] for name in ("open_from", "open_until"))
        if start is None:
            return first, end
        cycle = self.outlook.table["least_cycle"].to_numpy()[job].astype(np.int64)
        return start.clip(0), np.maximum(self.outlook.due[job], start.clip(0) + cycle)

    def closing(self, days: tuple[Ints, Ints], placed: Ints | None = None) -> Bools:
        """Job x shop: a long closure falls in these days. With `placed`, one not known by then."""
        first, end = days
        closing = np.zeros((len(first), self.able.shape[1]), bool)
        for shop, from_day, to_day, unknown_until in self.closures:
            was_unknown = True if placed is None else placed <= unknown_until
            closing[:, shop] |= (from_day < end) & (to_day >= first) & was_unknown
        return closing

    def can_take(self, job: Ints) -> Bools:
        """Job x shop, routes apart."""
        return np.asarray(self.able[self.jobs["fit_group"].to_numpy()[job]])

    def other_shops(self, job: Ints) -> Bools:
        """Job x shop: another shop that can take it, and from which it would not need rescuing."""
        is_other = np.arange(self.able.shape[1]) != self.outlook.shop[job, None]
        return np.asarray(self.can_take(job) & is_other & ~self.closing(self.days_of(job)))

    def open_shops(self, family: str, job: Ints) -> Bools:
        """Job x shop: where it may be sent for the days that this saves."""
        outlook, every = self.outlook, np.arange(self.able.shape[1])
        is_sound = ~pl.col("is_limited") & (pl.col("stall_factor").fill_null(1) == 1)
        allowed = self.other_shops(job) & self.shops_where(family, is_sound)
        if family == outlook.paint_family:
            allowed &= self.has_route(outlook.maker[job, None], every)
        painting = outlook.painting[job]
        stays = (painting != NONE) & self.flag("is_settled")[painting]
        allowed[stays] &= self.has_route(every, outlook.shop[painting[stays], None])
        return allowed

    def can_be_painted(self, job: Ints) -> Bools:
        """By job: any painter of its item is within reach, and does not close in its days."""
        outlook, last = self.outlook, self.outlook.last_job[job]
        is_painted = outlook.table["is_painting"].to_numpy()[last] & (outlook.shop[last] != NONE)
        can, last = ~is_painted, last[is_painted]
        if len(last):
            painter, closing = (
                outlook.shop[last],
                self.closing(self.days_of(last, outlook.start[last])),
            )
            is_open = ~closing[np.arange(len(last)), painter]
            can[is_painted] = self.has_route(outlook.maker[last], painter) & is_open
        return np.asarray(can)

    def quote(self, family: str, job: Ints, shop: Ints) -> Quote:
        """What each of these jobs would meet at a shop that does not hold it."""
        outlook, own = self.outlook, self.outlook.families[family]
        jobs = own.jobs[outlook.places(family, job)].at(np.arange(len(job)), shop)
        if family == outlook.paint_family:
            jobs = replace(jobs, transit=outlook.transit[outlook.maker[job], shop].clip(0))
        return own.quote(jobs)

    def has_route(self, maker: Ints, painter: Ints) -> Bools:
        """A maker with no route at all, such as a former partner, may send to any painter."""
        transit = self.outlook.transit
        return np.asarray((transit[maker, painter] != NONE) | (transit[maker] == NONE).all(axis=-1))

    def painter_prices(self, job: Ints, maker: Ints, start: Ints) -> Floats:
        """Painting job x shop: the days late if it left that maker on that day, or inf."""
        outlook, family = self.outlook, self.outlook.paint_family
        prices = np.full((len(job), self.able.shape[1]), np.inf)
        is_shut = self.shut[self.jobs["fit_group"].to_numpy()[job]]
        is_open = self.has_route(maker[:, None], np.arange(prices.shape[1]))
        is_open &= self.can_take(job) | is_shut
        place, shop = is_open.nonzero()
        if len(place):
            painters = outlook.families[family]
            jobs = painters.jobs[outlook.places(family, job[place])].at(np.arange(len(shop)), shop)
            transit = outlook.transit[maker[place], shop].clip(0)
            quote = painters.quote(replace(jobs, start=start[place], transit=transit))
            is_trip = is_open[place, maker[place]] & (shop != maker[place])
            prices[place, shop] = quote.days_late + TRIP_PRICE * is_trip
        prices += LIMITED_PRICE * self.shops_where(family, pl.col("is_limited"))
        return np.asarray(
            prices + CLOSING_PRICE * (is_shut | self.closing(self.days_of(job, start)))
        )

    def best_painters(self, job: Ints, maker: Ints, start: Ints, *, must: Bools) -> Moves:
        """Another painter for each job that has one to go to. A closing one only if it `must`."""
        routing, found = self, list[Moves]()
        by_due = np.argsort(self.outlook.due[job], kind="stable")
        for some in np.array_split(by_due, np.clip(len(job) // _ROUNDS, 1, _ROUNDS)):
            if found:
                routing = replace(routing, outlook=routing.outlook.after(found[-1]))
            prices = routing.painter_prices(job[some], maker[some], start[some])
            prices[np.arange(len(some)), self.outlook.shop[job[some]]] = np.inf
            prices[(prices >= CLOSING_PRICE) & ~must[some, None]] = np.inf
            found.append(self._cheapest(job[some], prices))
        return Moves.joined(*found)

    def with_painters(self, moves: Moves) -> Moves:
        """The moves, and a new painter for each item that they would leave without a route."""
        outlook = self.outlook
        made = moves[outlook.painting[moves.job] != NONE]
        painting = outlook.painting[made.job]
        painter = outlook.shop.copy()
        painter[moves.job] = moves.to
        is_lost = (painter[painting] == NONE) | ~self.has_route(made.to, painter[painting])
        made, painting = made[is_lost], painting[is_lost]
        if not len(made):
            return moves
        start, families = np.zeros(len(made), np.int64), outlook.table["family"][made.job]
        for family in families.unique():
            own = (families == family).to_numpy()
            start[own] = self.quote(family, made.job[own], made.to[own]).leaves
        painters = self.best_painters(painting, made.to, start, must=np.ones(len(made), bool))
        return Moves.joined(moves[~np.isin(moves.job, painters.job)], painters)

    def _cheapest(self, job: Ints, prices: Floats) -> Moves:
        """Each job in turn takes its cheapest painter, which then costs the next ones more."""
        if not len(job):
            return Moves.joined()
        pace = self.outlook.families[self.outlook.paint_family].shops.pace
        work, added = self.outlook.table["work"].to_numpy()[job], np.zeros(len(pace))
        to = np.full(len(job), NONE)
        for place in np.flatnonzero(np.isfinite(prices).any(axis=1)).tolist():
            to[place] = shop = (prices[place] + BACKLOG_PRICE * added).argmin()
            added[shop] += work[place] / pace[shop]
        return Moves(job, to)[to != NONE]
