"""The first steps of a night, on a warehouse in memory: a third of the time of a whole night."""

from contextlib import contextmanager

from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.warehouse.night import Night
from yardload.tasks.yard import Yard

from support.inboxes import shared_warehouse
from support.yards import NIGHT


@contextmanager
def before_step(name, root, night=NIGHT):
    """Yields the warehouse as the yard's first night has it just before this step."""
    yard, db = Yard.open(root), shared_warehouse()
    db.begin()
    try:
        ingest(db, yard.inbox, yard.settings, night)
        tonight = Night(db, night, yard.settings)
        run_steps(tonight, steps_of(tonight, until=name))
        yield db
    finally:
        db.rollback()


def rows_before(name, root, query):
    """The answer to the query just before this step, as a list of tuples."""
    with before_step(name, root) as db:
        return db.execute(query).fetchall()
