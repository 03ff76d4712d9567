"""The shops' replies are facts too: they are stored, and the steps downstream of them are run."""

import logging

from duckdb import DuckDBPyConnection, IOException

from yardload.tasks.common.messages import Message, joined, wording_of
from yardload.tasks.errors import YardloadError
from yardload.tasks.exchange.arrivals import Arrival, drop_old_files, taken_until, waiting
from yardload.tasks.exchange.dropped import collect_mails
from yardload.tasks.exchange.reading import Reply, store_replies
from yardload.tasks.night.pipeline import PROPOSE_MOVES, downstream, run_steps
from yardload.tasks.night.upgrade import bring_up_to_date, latest
from yardload.tasks.publish.results import commit_and_publish, open_results
from yardload.tasks.warehouse.database import open_warehouse, roll_back
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.yard import Yard

_RECEIPTS = ("sent", "acknowledged")


def take_replies(yard: Yard, *, waits: bool = True) -> int:
    """Let all that has arrived count, and publish. Returns how many arrivals there were."""
    with open_results(yard) as db:
        if not waiting(yard, taken_until(db), most=1):
            return 0
    with open_warehouse(yard, "the shops' replies", waits=waits) as db:
        bring_up_to_date(db, yard)
        return _take_waiting(db, yard)


def take_before_a_night(db: DuckDBPyConnection, yard: Yard) -> None:
    """In transactions of their own, so that they stand if the night fails."""
    collect_mails(yard)
    _take_waiting(db, yard)
    drop_old_files(yard, taken_until(db))


def _take_waiting(db: DuckDBPyConnection, yard: Yard) -> int:
    count = 0
    while latest_night(db) and (arrivals := waiting(yard, taken_until(db))):
        _take_or_halve(db, yard, arrivals)
        count += len(arrivals)
    return count


def _take_or_halve(db: DuckDBPyConnection, yard: Yard, arrivals: list[Arrival]) -> None:
    """A reply comes from outside. One that breaks the reader must hold up no other, nor a night."""
    night = latest(db, yard)
    said = [each for each in arrivals if each.via not in _RECEIPTS]
    db.begin()
    try:
        _follow(night, arrivals, store_replies(yard, night, said) if said else [])
    except (YardloadError, OSError, IOException):
        raise  # no fault of the reply, which goes on waiting
    except Exception:
        roll_back(db)
        if half := len(arrivals) // 2:
            _take_or_halve(db, yard, arrivals[:half])
            _take_or_halve(db, yard, arrivals[half:])
            return
        logging.getLogger(__name__).exception("The reply %s was not read.", arrivals[0].reply_id)
        db.begin()
        fault: list[str] = [Message("The reply could not be read. Send it again in another way.")]
        _follow(night, arrivals, [Reply(it, it.partner_id, it.name, problems=fault) for it in said])
    commit_and_publish(db, yard, [night.date] if said else [])


def _follow(night: Night, arrivals: list[Arrival], replies: list[Reply]) -> None:
    receipts = [(it, it.partner_id, it.via, it.version) for it in arrivals if it.via in _RECEIPTS]
    for reply in replies:
        arrival = reply.arrival
        if reply.acknowledges:
            receipts.append((arrival, reply.partner_id, "acknowledged", reply.acknowledges))
        counts = [{"what": what, "lines": n} for what, n in sorted(reply.counts.items())]
        night.db.execute(
            "insert into replies values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(arrival.reply_id, night.date, arrival.received_at, reply.partner_id),
                *(arrival.via, reply.name, counts, reply.remark, reply.problems),
                wording_of(joined("\n", reply.problems)),
            ],
        )
    for arrival, *receipt in receipts:
        night.db.execute(
            "insert into receipts values (?, ?, ?, ?)", [*receipt, arrival.received_at]
        )
    news = {what for reply in replies for what in reply.counts}
    steps = downstream(night, {"receipts", "replies", *(["input_progress"] if news else [])})
    # A refusal forces a move. After other news, the moves are worked out when somebody asks.
    run_steps(night, (each for each in steps if "refused" in news or each is not PROPOSE_MOVES))
