"""A backfill: past nights played on a copy of the warehouse. The yard is locked only to take that
copy and to save what has been played."""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from importlib.metadata import version
from math import isqrt
from typing import Literal

import polars as pl
from duckdb import DuckDBPyConnection

from yardload import sql
from yardload.tasks.common.announcing import announce
from yardload.tasks.common.messages import Message, joined
from yardload.tasks.common.phrases import counted, listed
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.inbox import ingest
from yardload.tasks.ingest.known import inputs_as_of
from yardload.tasks.ingest.reading.sources import Sources
from yardload.tasks.night.upgrade import bring_up_to_date
from yardload.tasks.publish.outputs import write_study_report
from yardload.tasks.publish.results import commit_and_publish
from yardload.tasks.settings import Settings
from yardload.tasks.study.assumptions import assumptions
from yardload.tasks.study.forecasts import judged
from yardload.tasks.study.store import (
    Study,
    clear_studies,
    close_study,
    nights_done,
    open_study,
    save_nights,
)
from yardload.tasks.study.stretch import CARRIED, Played, Stretch, pack, play, unpack
from yardload.tasks.warehouse.database import open_warehouse, sandbox, transaction
from yardload.tasks.warehouse.night import Night
from yardload.tasks.warehouse.runs import latest_night
from yardload.tasks.warehouse.tables import NIGHT_TABLES, append, select
from yardload.tasks.yard import Yard

Mode = Literal["replay", "shadow", "forecast"]
Player = Callable[[list[Stretch]], Iterable[Played]]

MOST_NIGHTS = 3 * 366
# A stretch is what an interruption can cost, but each one unpacks the inputs anew.
SHORTEST_STRETCH = 3


@dataclass(frozen=True)
class Request:
    first_night: date | None = None  # by default the first release, of the project if there is one
    last_night: date | None = None  # by default the last
    projects: tuple[str, ...] = ()  # a study for each; with none, one study of all
    mode: Mode = "replay"
    name: str | None = None


def play_here(stretches: list[Stretch]) -> Iterator[Played]:
    return map(play, stretches)


def run_backfill(yard: Yard, request: Request, player: Player = play_here) -> list[str]:
    """Play, or resume, the studies asked for. Returns their ids."""
    effort = yard.settings.allocation.effort * yard.settings.backfill.effort_share
    settings = yard.settings.changed("The backfill", allocation={"effort": effort})
    announce("Reading the inbox")
    with sandbox(yard, "the start of a backfill") as db:
        # No earlier than the live nights, whose record of the inputs this must not predate.
        read_on = max(request.last_night or yard.today(), latest_night(db) or date.min)
        with Sources(yard) as sources:
            intake = ingest(db, sources.with_the_inbox(), settings, read_on, looking_back=True)
        inputs_as_of(Night(db, request.last_night or read_on, settings))
        studies = [_study(db, request, project, settings) for project in request.projects or [None]]
        sql.run(db, "study/record_history")
        for table in NIGHT_TABLES:
            db.execute(f"delete from {table}")
        clear_studies(db)
        inputs = pack(db)

    with open_warehouse(yard, "the start of a backfill") as db, transaction(db):
        for study in studies:
            open_study(db, study)
            if done := nights_done(db, study):
                announce(f"{study.study_id}: resuming, with {counted(len(done), 'night')} done")
    while stretches := _next_stretches(yard, studies, settings, inputs):
        for played in player(stretches):
            with open_warehouse(yard, "saving a backfill") as db, transaction(db):
                save_nights(db, played.study, played.nights)

    accuracy = [_accuracy(yard, study, settings, inputs) for study in studies]
    announce("Publishing")
    with open_warehouse(yard, "publishing a backfill") as db:
        bring_up_to_date(db, yard)
        db.begin()
        for study, own in zip(studies, accuracy, strict=True):
            for table in ("input_problems", "forecast_accuracy"):
                db.execute(f"delete from study.{table} where study_id = ?", [study.study_id])
            append(db, "study.forecast_accuracy", own, study_id=study.study_id)
            labels = {"study_id": study.study_id, "run_date": study.to_date}
            append(db, "study.input_problems", intake.problems, **labels)
            close_study(db, study)
        commit_and_publish(db, yard)
    for study in studies:
        write_study_report(yard, study.study_id)
    return [study.study_id for study in studies]


def _study(
    db: DuckDBPyConnection, request: Request, project: str | None, settings: Settings
) -> Study:
    items = select(db, "select distinct project_id, release_date from known_items")
    releases = (items if project is None else items.filter(project_id=project))["release_date"]
    if releases.is_empty():
        projects = [name for name in items["project_id"].unique().sort() if name]
        sentences = [
            Message("No item of project {project} was released by the last night.", project=project)
            if project
            else Message("No item was released by the last night."),
            Message("There are the projects {projects}.", projects=listed(projects))
            if projects
            else "",
            Message("A backfill needs each item's release_date."),
        ]
        raise UsageError(joined(" ", filter(None, sentences)))
    first = request.first_night or min(releases)
    last = request.last_night or max(releases)
    if not 0 <= (last - first).days < MOST_NIGHTS:
        raise UsageError(
            Message(
                "A backfill runs forward, over 3 years at most; not from {first} to {last}.",
                first=first,
                last=last,
            )
        )
    if not releases.is_between(first, last).any():
        raise UsageError(
            Message(
                "Nothing was released from {first} to {last}; the releases before run from "
                "{earliest} to {latest}.",
                first=first,
                last=last,
                earliest=min(releases),
                latest=max(releases),
            )
        )
    name = request.name or f"{request.mode}-{first}-{last}"
    if project and (len(request.projects) > 1 or not request.name):
        name += f"-{project}"
    fingerprint = _fingerprint(db, (request.mode, first, last, project, settings.model_dump_json()))
    description = "\n".join(assumptions(request.mode, project, settings))
    return Study(name, request.mode, first, last, project, description, fingerprint)


def _accuracy(yard: Yard, study: Study, settings: Settings, inputs: bytes) -> pl.DataFrame:
    query = "select * exclude (study_id) from study.forecasts where study_id = ?"
    with open_warehouse(yard, "saving a backfill") as db:
        forecasts = select(db, query, study.study_id)
        today = max(yard.today(), latest_night(db) or date.min)
    if forecasts.is_empty():
        return pl.DataFrame()
    announce(f"{study.study_id}: judging the forecasts")
    with unpack(inputs) as db:
        return judged(db, study, forecasts, today, settings)


def _fingerprint(db: DuckDBPyConnection, terms: object) -> str:
    """Over what is known by the last night, so that live nights after it do not spoil a resume."""
    known = "select table_name from duckdb_tables() where starts_with(table_name, 'known_')"
    tables = [
        *select(db, known)["table_name"].sort(),
        "planner_policies",
        "(select partner_id, item_id from allocations semi join known_items using (item_id))",
    ]
    sums = [db.execute(f"select sum(hash(row)) from {table} as row").fetchall() for table in tables]
    return hashlib.sha256(repr((terms, sums, version("yardload"))).encode()).hexdigest()


def _next_stretches(
    yard: Yard, studies: list[Study], settings: Settings, inputs: bytes
) -> list[Stretch]:
    """All that can be played side by side now: a replay's next stretch, or all that is left."""
    stretches = []
    with open_warehouse(yard, "saving a backfill") as db:
        for study in studies:
            name = study.study_id
            left = sorted(set(study.nights) - nights_done(db, study))
            length = max(SHORTEST_STRETCH, isqrt(len(study.nights)))
            spans = [tuple(left[at : at + length]) for at in range(0, len(left), length)]
            carried = {}
            if study.mode == "replay":
                spans = spans[:1]
                query = "select * exclude (study_id) from study.{} where study_id = ?"
                carried = {table: select(db, query.format(table), name) for table in CARRIED}
            stretches += [Stretch(study, nights, settings, inputs, carried) for nights in spans]
    return stretches
