"""The one list of proposed moves: those that are forced, and then those that save days."""

from dataclasses import replace

import numpy as np
import polars as pl

from yardload.tasks.moves.forced import forced_moves
from yardload.tasks.moves.routing import ROUTING_TABLES, Routing
from yardload.tasks.moves.saving import saving_moves
from yardload.tasks.outlook.queues import Floats, Ints
from yardload.tasks.outlook.yard import JOB, Moves, Outlook
from yardload.tasks.placing.load import PLAN_TABLES
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.steps import uses
from yardload.tasks.warehouse.tables import append


@uses(
    "moves/lately_moved",
    reads=ROUTING_TABLES | PLAN_TABLES,
    writes=["rescues", "stuck_jobs", "plan_status"],
)
def propose_moves(night: Night) -> str:
    outlook, routing = night.outlook, Routing.load(night)
    forced = forced_moves(night, routing)
    troubled = np.array(list(forced.because), np.int64)
    after = replace(routing, outlook=outlook.after(forced.moves) if forced.moves else outlook)
    saving = saving_moves(night, after, troubled)
    moves = Moves.joined(forced.moves, *saving)
    because = dict.fromkeys(moves.job.tolist(), "maker_moves") | forced.because
    because |= {int(each.job[0]): "late" for each in saving}

    def rows(job: Ints) -> pl.DataFrame:
        return outlook.table[job].select(
            *JOB,
            pl.col("partner_id").alias("from"),
            because=pl.Series([because[each] for each in job.tolist()], dtype=pl.String),
            change_id=routing.jobs["change_id"][job],
        )

    # Painting that has no painter yet gets one when its maker moves, and needs no row.
    proposed = rows(moves.job).with_columns(to=outlook.names_of(moves.to)).drop_nulls("from")
    append(night.db, "rescues", judged(night, proposed), run_date=night.date)
    stuck = rows(np.setdiff1d(troubled, moves.job))
    append(night.db, "stuck_jobs", stuck, run_date=night.date)
    night.db.execute("update plan_status set are_moves_current = true")
    return f"{proposed.height:,} moves, {stuck.height:,} jobs stuck"


def judged(night: Night, proposed: pl.DataFrame) -> pl.DataFrame:
    """The rows with their items' dates, and a days_saved that adds up to what they save together.

    Forced moves are played at once, and the others in turn after them. An item's days stand in its
    first row.
    """
    outlook = before = night.outlook
    moves = Moves(outlook.rows_of(proposed), outlook.shops_of(proposed["to"]))
    item, saved = outlook.last_job[moves.job], np.zeros(len(moves))
    optional = item[(proposed["because"] == "late").to_numpy()]
    for is_next in (~np.isin(item, optional), *(item == each for each in optional)):
        if is_next.any():
            after = outlook.after(moves[is_next])
            saved[is_next] = _shared_out(outlook, after, moves[is_next])
            outlook = after
    tonight = np.datetime64(night.date)
    return proposed.with_columns(
        days_saved=saved,
        package_id=before.table["package_id"][item],
        due_date=tonight + before.due[item],
        expected_before=tonight + before.expected[item],
        expected_after=tonight + outlook.expected[item],
    )


def _shared_out(before: Outlook, after: Outlook, moves: Moves) -> Floats:
    """Each item gets its own days, and by its work a part of what all other items gain or lose."""
    gain = before.days_late - after.days_late
    items, first = np.unique(before.last_job[moves.job], return_index=True)
    rows = before.table[moves.job[first]]
    size = rows.select(pl.col("work").clip(1e-9) / pl.mean("work").clip(1e-9).over("family"))
    weight = size.to_series().to_numpy().cumsum()
    # In whole days, which add up exactly.
    others = np.diff(np.rint((gain.sum() - gain[items].sum()) * weight / weight[-1]), prepend=0)
    saved = np.zeros(len(moves))
    saved[first] = gain[items] + others
    return saved
