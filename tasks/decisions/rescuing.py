"""The proposed moves as a planner gets them, and making them."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl
from duckdb import DuckDBPyConnection

from yardload.tasks.common.messages import Message, wording_of
from yardload.tasks.decisions.actions import check_moves
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import find_jobs
from yardload.tasks.decisions.published import Published
from yardload.tasks.forecast.load import load_outlook
from yardload.tasks.moves.forced import new_makers
from yardload.tasks.moves.proposing import judged
from yardload.tasks.moves.routing import Routing
from yardload.tasks.night.pipeline import PROPOSE_MOVES
from yardload.tasks.night.upgrade import latest
from yardload.tasks.outlook.yard import JOB, Moves
from yardload.tasks.placing.load import KEY
from yardload.tasks.publish.results import commit_and_publish, open_results
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import as_table, select
from yardload.tasks.yard import Yard

_COLUMNS = 'family, project_id, item_id, "from", "to", because, change_id, days_saved'
_DATES = "package_id, due_date, expected_before, expected_after"

_CAUSES = {
    "late": Message("late"),
    "closed": Message("closed"),
    "blocked": Message("blocked"),
    "refused": Message("refused"),
}


@dataclass(frozen=True)
class Rescue:
    """Proposed moves. Nothing changes until it is applied; leave rows out to apply fewer."""

    night: date
    # The rows of the table `rescues`, one a job. An item has two if its painter changes too.
    # `because` is the rule against the present shop, such as closed, blocked or refused;
    # or `late`, if the move is proposed only for the days that it saves.
    moves: pl.DataFrame
    stuck: pl.DataFrame  # of `stuck_jobs`: work that needs another shop, and that none can take


def stored_rescue(night: Night) -> Rescue:
    """The forced moves come first, by item; then the others, those that save most first."""
    item = "over (partition by project_id, item_id)"
    moves = select(
        night.db,
        f"select {_COLUMNS}, {_DATES} from rescues order by"
        f" if(bool_or(because = 'late') {item}, 1 / sum(days_saved) {item}, 0),"
        " project_id, item_id, family = 'paint'",
    )
    stuck = select(night.db, "select * exclude (run_date) from stuck_jobs order by all")
    return Rescue(night.date, moves, stuck)


def chosen(published: Published, shop: str | None, left_out: pl.DataFrame) -> Rescue:
    """The part of the list that takes items from `shop`, if one is named, less those left out."""
    whole = stored_rescue(published.bare_night)
    moves, stuck = (
        whole.moves.join(left_out, on=KEY, how="anti", maintain_order="left"),
        whole.stuck,
    )
    if shop:
        moves = moves.filter((pl.col("from") == shop).any().over(KEY))
        stuck = stuck.filter(pl.col("from") == shop)
    if 0 < moves.height < whole.moves.height:
        moves = judged(published.night, moves)
    return Rescue(whole.night, moves, stuck)


def refresh_moves(yard: Yard, *, waits: bool = True) -> None:
    """Work out the proposed moves and publish them, if a change has left them out of date."""
    with open_results(yard) as db:
        if _are_moves_current(db):
            return
    with open_warehouse(yard, "proposing moves", waits=waits) as db:
        db.begin()
        if not _are_moves_current(db):
            night = latest(db, yard)
            night.outlook = load_outlook(night)
            PROPOSE_MOVES.run(night)
        commit_and_publish(db, yard)


def apply(edit: Edit, rescue: Rescue, reason: str) -> None:
    """Make the moves as one change. The work is a draft at its new shop until it is issued."""
    moves = rescue.moves
    if moves.is_empty():
        return
    seen = moves.select(*JOB, seen_partner_id="from", seen_change_id="change_id")
    jobs = find_jobs(edit.db, seen).join(moves.select(*JOB, "to", "because"), on=JOB)
    # A painter that was chosen for a new maker is left out along with that maker's row.
    routes = select(edit.db, "select [partner_id, painter_id] from routes").to_series()
    is_in_reach = pl.concat_list("maker_id", "to").is_in(routes.implode())
    is_own_move = ~pl.col("is_painting") | is_in_reach & (pl.col("because") != "maker_moves")
    jobs = jobs.filter(is_own_move | ~pl.col("is_painting").all().over(KEY))
    check_moves(edit, jobs)
    if not reason.strip():
        reasons = [
            Message("Rescued from {shop}: {cause}", shop=shop, cause=_CAUSES.get(cause, cause))
            for shop, cause in jobs.select("partner_id", "because").iter_rows()
        ]
        jobs = jobs.with_columns(
            reason=pl.Series(reasons, dtype=pl.String),
            wording=pl.Series([wording_of(each) for each in reasons], dtype=pl.String),
        )
    edit.record("saving_moves", jobs.filter(because="late").select(JOB))
    edit.hand_over("rescue", jobs, reason)


def reroute(edit: Edit) -> None:
    """Painters follow makers: find one for each item that this change took off its route."""
    if not edit.moved:
        return
    moved = pl.concat(edit.moved)
    with as_table(edit.db, "moved", moved.filter(~pl.col("is_painting"))):
        if not edit.night.rows("moves/lost_routes").item():
            return
    outlook = edit.with_outlook().outlook
    moves = Moves(outlook.rows_of(moved), outlook.shops_of(moved["to"]))
    routed = Routing.load(edit.night).with_painters(moves)
    painters = outlook.table[routed.job].select(*JOB, to=outlook.names_of(routed.to))
    if (painters := painters.join(moved, on=(*JOB, "to"), how="anti")).height:
        jobs = find_jobs(edit.db, painters.select(JOB)).join(painters, on=JOB)
        edit.hand_over("rescue", jobs, Message("Its maker has changed"))


def new_shops(night: Night, jobs: pl.DataFrame) -> pl.Series:
    """Another shop for each of these jobs, or null where none can take it."""
    outlook, routing, none = night.outlook, Routing.load(night), np.zeros(0, np.int64)
    job, is_painting = outlook.rows_of(jobs), jobs["is_painting"].to_numpy()
    painting = job[is_painting]
    way = outlook.maker[painting], outlook.start[painting]
    moves = Moves.joined(
        new_makers(night, routing, job[~is_painting], none, none),
        routing.best_painters(painting, *way, must=np.zeros(len(painting), bool)),
    )
    found = dict(zip(moves.job.tolist(), outlook.names_of(moves.to), strict=True))
    return pl.Series([found.get(each) for each in job.tolist()], dtype=pl.String)


def _are_moves_current(db: DuckDBPyConnection) -> bool:
    return db.execute("from plan_status where not are_moves_current").fetchall() == []
