"""Why an item is where it is, and what moving it would do. Read from the published results."""

from dataclasses import asdict, dataclass
from datetime import date, timedelta

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.allocation.moves import MoveEffect, move_effects
from yardload.tasks.allocation.problem import NONE
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.decisions.items import ItemRef
from yardload.tasks.decisions.published import Published
from yardload.tasks.errors import UsageError
from yardload.tasks.outlook.yard import Moves
from yardload.tasks.placing.load import KEY
from yardload.tasks.vocabulary.kinds import PAINT
from yardload.tasks.warehouse.tables import select

RULES = {
    "material": "does not work in this material",
    "material_group": "does not make this material group",
    "min_size": "takes no size this small",
    "max_size": "takes no size this large",
    "max_wall_mm": "takes no wall this thick",
    "max_weight_kg": "cannot lift it",
    "max_length_mm": "takes nothing this long",
    "weld_process": "lacks a weld process that it needs",
    "weld_position": "lacks a weld position that it needs",
    "painting": "does not paint",
    "route": "has no route to the item's other shop",
    "refused": "has refused it",
    "closed": "is closed on all its days",
    "blocked": "is blocked by a policy",
}


@dataclass(frozen=True)
class ShopOption:
    """What moving the items to a shop would do. A negative change in cost is a gain."""

    partner_id: str
    is_current: bool  # all the items are there now
    total_change: float
    load_change: float
    urgency_change: float
    slots_change: float
    peak_load_before: float  # of this shop, over the items' days
    peak_load_after: float
    urgent_share_before: float  # of this shop's open work
    urgent_share_after: float
    breaks: tuple[str, ...]  # rules that the move would break: lot, max_load, min_share, max_share
    late_change: float = 0.0  # the part of the cost that is expected days late, under `due`
    late_items_change: int = 0  # what the move does to `outlook`, painting and all
    days_late_change: int = 0
    expected_date: date | None = None  # of the last of the items, after its last job
    painter_id: str | None = None  # where the move would change the painter of the items to one


@dataclass(frozen=True)
class Explanation:
    night: date
    family: str
    project_id: str
    item_id: str
    work: float | None
    work_unit: str
    start_date: date
    due_date: date
    urgency: str
    partner_id: str | None  # None if Yardload has not placed it
    decided_by: str | None
    slot_round: str | None
    is_issued: bool
    why: str  # in a sentence
    options: tuple[ShopOption, ...]  # the eligible shops, best first
    ruled_out: dict[str, str]  # the other shops, each with its key in RULES
    maker_id: str | None = None  # of a painting job: where the item comes from
    painter_id: str | None = None  # of a making job: where it goes next
    transit_days: int | None = None


def shop_options(published: Published, items: pl.DataFrame) -> tuple[ShopOption, ...]:
    """The shops that can take all these open jobs of one family, best first."""
    if not (plan := published.plan_around(items["family"][0], items)):
        return ()
    positions = plan.items.with_row_index().join(items.select(KEY), on=KEY)["index"]
    indexes = positions.to_numpy().astype(np.int64)
    if len(indexes) < items.height:
        return ()
    # Work with no shop is compared with the first that could take it.
    shop = np.where(plan.shop == NONE, plan.problem.items.eligible.argmax(axis=1), plan.shop)
    routing, tonight = published.routing, published.night.date
    outlook = routing.outlook
    job = outlook.rows_of(items)

    def option(effect: MoveEffect) -> ShopOption:
        partner_id = plan.partner_ids[effect.shop]
        to = np.full(len(job), outlook.partner_ids.index(partner_id))
        asked = Moves(job, to)[outlook.shop[job] != to]
        moves = routing.with_painters(asked)
        after = outlook.after(moves) if len(moves) else outlook
        painters = outlook.names_of(np.unique(moves.to[len(asked) :]))
        return ShopOption(
            partner_id=partner_id,
            is_current=not len(moves),
            total_change=effect.total_change,
            expected_date=tonight + timedelta(int(after.expected[outlook.last_job[job]].max())),
            painter_id=painters.item() if len(painters) == 1 else None,
            **{name: value for name, value in asdict(effect).items() if name != "shop"},
            **asdict(outlook.effect(after)),
        )

    return tuple(map(option, move_effects(plan.problem, shop, indexes)))


def find_item(db: DuckDBPyConnection, item: ItemRef) -> pl.DataFrame:
    """The one row that says where an item stands, placed or not."""
    rows: pl.DataFrame = sql.query(
        db,
        "decisions/standing",
        item_id=item.item_id,
        project_id=item.project_id,
        family=item.family,
    ).pl()
    if rows.is_empty() and item.family == PAINT:
        raise UsageError(Message("No painting is known for {item}.", item=item.item_id))
    if rows.is_empty():
        if item.project_id:
            raise UsageError(
                Message(
                    "No night has seen an item {item} in project {project}.",
                    item=item.item_id,
                    project=item.project_id,
                )
            )
        raise UsageError(Message("No night has seen an item {item}.", item=item.item_id))
    if rows.height > 1:
        projects = listed([project or '""' for project in rows["project_id"]])
        raise UsageError(
            Message(
                "{item} is in the projects {projects}. Name the project.",
                item=item.item_id,
                projects=projects,
            )
        )
    return rows


def explain(db: DuckDBPyConnection, published: Published, standing: pl.DataFrame) -> Explanation:
    row = standing.row(0, named=True)
    options = shop_options(published, standing) if row.pop("can_move") else ()
    verdicts = select(
        db,
        "select partner_id, ruled_out_by from eligibility"
        " where run_date = ? and fit_group = ? and ruled_out_by is not null order by partner_id",
        row.pop("judged_on"),
        row.pop("fit_group"),
    )
    reason = row.pop("reason")
    why = reason or _why(row["partner_id"], row["decided_by"], options)
    return Explanation(**row, why=why, options=options, ruled_out=dict(verdicts.iter_rows()))


def _why(shop: str, decided_by: str, options: tuple[ShopOption, ...]) -> str:
    if decided_by == "pin":
        return f"It is pinned to {shop}."
    others = [option for option in options if not option.is_current]
    if not others:
        return f"{shop} is the only shop that can take it."
    allowed = [option for option in others if not option.breaks]
    if not allowed:
        rules = listed(sorted({rule for option in others for rule in option.breaks}))
        return f"Moving it alone to any other shop would break a rule: {rules}."
    best = allowed[0]
    if best.total_change < 0 and best.days_late_change < 0:
        saved = counted(-best.days_late_change, "day")
        return f"Moving it to {best.partner_id} would now save {saved} late."
    if best.total_change < 0:
        return (
            f"Moving it to {best.partner_id} would now lower the cost by {-best.total_change:.2g}."
        )
    if best.days_late_change > 0:
        added = counted(best.days_late_change, "day")
        return (
            f"No shop suits it better than {shop}. The next best, {best.partner_id}, "
            f"would add {added} late."
        )
    harms = {
        "raise the risk of lateness": best.late_change,
        "leave the shops' loads less even": best.load_change,
        "share urgent work less evenly": best.urgency_change,
        "go further beyond the real slots": best.slots_change,
    }
    harm = max(harms, key=harms.__getitem__) if best.total_change > 0 else "do just as well"
    return f"No shop suits it better than {shop}. The next best, {best.partner_id}, would {harm}."
