"""A night's MILP as a file, for whoever wants to check it or try another solver."""

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from yardload.tasks.allocation.engine import write_mps
from yardload.tasks.allocation.problem import Problem
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.items import chosen_families
from yardload.tasks.errors import UsageError
from yardload.tasks.night.pipeline import run_steps, steps_of
from yardload.tasks.night.upgrade import latest
from yardload.tasks.painting.step import makers_problems, painters_problem, pairing_of
from yardload.tasks.placing.step import solved
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


def write_model(yard: Yard, family: str | None, path: Path) -> Path:
    """The night is run again on a copy, as far as that solve, so the model is the one it solved.

    What a person has changed or issued since is fixed in it. The family may go unnamed if one alone
    has items to make.
    """
    with sandbox(yard, "writing a model") as db:
        night = latest(db, yard)
        problem = _problem(night, _family(night, family))
        solution = solved(night, problem)
    # HiGHS picks the format by the file's name, and does not say why it could not write.
    with TemporaryDirectory() as folder:
        written = Path(folder, "model.mps")
        write_mps(problem, solution.shop, written, solution.painter)
        shutil.copyfile(written, path)
    return path


def _family(night: Night, named: str | None) -> str:
    solves = select(night.db, "select family from solves where run_date = ?", night.date)["family"]
    names = [name for name in chosen_families(night.db, night.date, named) if name in solves]
    if not names:
        raise _nothing_to_place(night)
    if len(names) > 1:  # the painters' own model is written only if it is asked for
        names = [name for name in names if name != night.settings.paint_family]
    if len(names) > 1:
        raise UsageError(Message("Name the family: {names}.", names=listed(names)))
    return names[0]


def _problem(night: Night, family: str) -> Problem:
    if family == night.settings.paint_family:
        run_steps(night, steps_of(night, until="place_painters"))
        if found := painters_problem(night):
            return found[1]
        raise _nothing_to_place(night)
    run_steps(night, steps_of(night, until="place_makers"))
    pairing = pairing_of(night)
    for plan, problem in makers_problems(night, pairing):
        if plan.family == family:
            return problem
        if pairing:  # a family finds the painters booked by those before it
            pairing.book(plan, solved(night, problem))
    raise _nothing_to_place(night)


def _nothing_to_place(night: Night) -> UsageError:
    return UsageError(
        Message("The night of {date} had nothing to place, so it has no model.", date=night.date)
    )
