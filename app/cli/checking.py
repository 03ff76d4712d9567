"""`check`: how the inbox is understood, and the settings that would make more of it read.

`answer`: whether rows that are held back may count.
"""

import shlex
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from yardload.app.cli.options import DateOption
from yardload.app.cli.terminal import YardArgument, console
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.report.words import Words
from yardload.tasks.yard import SETTINGS_FILE, Yard

if TYPE_CHECKING:  # they import Polars, for which --help should not wait
    from yardload.tasks.ingest.checking.questions import Question
    from yardload.tasks.ingest.inbox import Intake
    from yardload.tasks.onboarding.proposing import Proposal

MOST_FILES = 60

Say = Callable[[str], str]


def check(
    root: YardArgument,
    day: DateOption = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Judge as `run --strict` would.")
    ] = False,
    everything: Annotated[
        bool, typer.Option("--all", help="List all files and problems, however many there are.")
    ] = False,
    rejects: Annotated[
        Path | None,
        typer.Option(metavar="FILE.xlsx", help="Write the bad rows to a workbook for mending."),
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help=f"Write the proposed settings into {SETTINGS_FILE}.")
    ] = False,
) -> None:
    """Show how each file in the inbox is understood, and every problem.

    For a file that is not understood, it proposes settings. Without --write, it changes nothing.
    The exit status is 2 if there is any error, and 0 if there are only warnings.
    """
    from yardload.tasks.ingest.problems import describe, errors_in
    from yardload.tasks.ingest.reading.sources import Sources
    from yardload.tasks.onboarding.saving import save_settings
    from yardload.tasks.onboarding.trial import Trial, read_otherwise
    from yardload.tasks.settings.editing import changes_between

    yard = Yard.open(root)
    if rejects and (rejects.exists() or rejects.suffix.lower() != ".xlsx"):
        raise UsageError(
            Message(
                "--rejects needs the name of a new .xlsx file, which {rejects} is not.",
                rejects=rejects,
            )
        )
    say = Words(yard.settings.report.language).message
    night = day or yard.today()
    with Sources(yard) as sources:
        trial_of = partial(Trial.of, yard, night=night, strict=strict)
        with trial_of(yard.settings.inputs, sources.with_the_inbox()) as trial:
            intake, proposal = trial.intake, trial.proposal()
        if proposal.files:
            with trial_of(proposal.inputs, sources.with_the_inbox()) as trial:
                outcome = trial.intake
    advice = [say(Message("There are no settings to propose."))] if write else []
    if proposal.files:
        advice = list(_proposed(yard, proposal, say))
        if others := read_otherwise(intake, outcome, but=proposal.files):
            advice.append(
                say(Message("They also change how {others} is read.", others=listed(others)))
            )
        if write:
            save_settings(yard, changes_between(yard.settings.inputs, proposal.inputs))
            advice.append(say(Message("They are now in {yard}.", yard=yard.root / SETTINGS_FILE)))
            intake = outcome
        else:
            command = f"yardload check {shlex.quote(str(root))} --write"
            advice += [
                say(Message("With them: {verdict}", verdict=" ".join(_verdict(outcome, say))))
            ]
            advice += [
                say(
                    Message(
                        "To write them into {file}: {command}", file=SETTINGS_FILE, command=command
                    )
                )
            ]
    blocks = [
        list(_files(intake.files, None if everything else MOST_FILES, say)),
        list(map(say, describe(intake.problems, everything=everything))),
        *(list(_asked(question, say)) for question in intake.questions),
        _verdict(intake, say),
        advice,
    ]
    console.print("\n\n".join("\n".join(block) for block in blocks if block))
    if rejects and intake.faulty_tables:
        from yardload.tasks.onboarding.forms import write_rejects

        write_rejects(rejects, intake.faulty_tables, night, yard.settings.report.language)
        console.print(say(Message("The bad rows are in {rejects}.", rejects=rejects)))
    if errors_in(intake.problems).height:
        sys.exit(UsageError.exit_status)


def answer(
    root: YardArgument,
    about: Annotated[
        str | None, typer.Argument(help="The question's code or file, if there are several.")
    ] = None,
    said: Annotated[
        bool | None, typer.Option("--yes/--no", help="Whether the change is meant.")
    ] = None,
    day: DateOption = None,
) -> None:
    """Show what the rows that are held back would change, and say whether they may.

    Without --yes or --no, it only shows the questions. The next night acts on an answer.
    """
    from yardload.tasks.ingest.reading.sources import Sources
    from yardload.tasks.onboarding.saving import save_settings
    from yardload.tasks.onboarding.trial import Trial, file_of
    from yardload.tasks.settings.editing import changes_between

    yard = Yard.open(root)
    say, inputs = Words(yard.settings.report.language).message, yard.settings.inputs
    night = day or yard.today()
    with Sources(yard) as sources, Trial.of(yard, inputs, sources.with_the_inbox(), night) as trial:
        questions = trial.intake.questions
    meant = [each for each in questions if about in (None, each.code, file_of(each.file))]
    if about and not meant:
        raise UsageError(Message("No question is open about {about}.", about=about))
    blocks = ["\n".join(_asked(question, say)) for question in meant]
    console.print("\n\n".join(blocks) or say(Message("No question is open.")))
    if said is None or not meant:
        return
    if not about and len({question.code for question in meant}) > 1:
        raise UsageError(Message("There are several questions. Name one by its code or its file."))
    for question in meant:
        inputs = question.answered(inputs, "yes" if said else "no")
    save_settings(yard, changes_between(yard.settings.inputs, inputs))
    console.print(
        say(
            Message(
                "The answer is in {settings}, and the next night acts on it.",
                settings=SETTINGS_FILE,
            )
        )
    )


def _asked(question: "Question", say: Say) -> Iterator[str]:
    yield say(Message("{file}: {doubt}. If you say yes:", file=question.file, doubt=question.doubt))
    yield from (f"    {say(effect)}" for effect in question.effects)
    yield f"    yardload answer YARD {question.code} --yes | --no"


def _verdict(intake: "Intake", say: Say) -> list[str]:
    bad = intake.problems.filter(severity="error").height
    counts = Message(
        "{errors:error/errors}, {warnings:warning/warnings}.",
        errors=bad,
        warnings=intake.problems.height - bad,
    )
    can_run = (
        Message("A night can run, without the bad rows.") if bad else Message("A night can run.")
    )
    return list(map(say, [counts, *(intake.stops or [can_run])]))


def _proposed(yard: Yard, proposal: "Proposal", say: Say) -> Iterator[str]:
    from yardload.tasks.settings.editing import as_lines, changes_between

    changes = changes_between(yard.settings.inputs, proposal.inputs)
    yield say(Message("These settings would make {files} read:", files=listed(proposal.files)))
    for key, line in zip(changes, as_lines(changes), strict=True):
        reason = proposal.reasons.get(".".join(key[1:]))
        yield f"    {line}  # {say(reason)}" if reason else f"    {line}"


def _files(readings: list[Reading], most: int | None, say: Say) -> Iterator[str]:
    # Drawings come by the thousand, and there is least to say of them.
    readings = sorted(readings, key=lambda reading: reading.kind == "drawing")
    for reading in readings[:most]:
        yield from _described(reading, say)
    if rest := len(readings) - len(readings[:most]):
        yield say(Message("... and {rest:,} more; --all lists them.", rest=rest))
    if not readings:
        yield say(Message("The inbox is empty."))


def _described(reading: Reading, say: Say) -> list[str]:
    if not reading.kind:
        return [
            say(
                Message(
                    "{file}: not read, because {reason}", file=reading.file, reason=reading.note
                )
            )
        ]
    if reading.header_row is None:
        return [f"{reading.file}: {reading.kind}, {reading.form}; {say(reading.note)}"]
    title = f"{reading.file}: {reading.kind} ({say(reading.note)})"
    if reading.rows is not None:
        title = say(Message("{title}, {rows:row/rows}", title=title, rows=reading.rows))
    if reading.rows == 0 and not reading.skipped_rows and not reading.ignored_columns:
        return [title]
    columns = [
        name if name == header else f"{name} <- {header}"
        for name, header in reading.columns.items()
    ]
    details = {
        Message("format:"): say(
            Message(
                "{form}, header in row {header_row}",
                form=reading.form,
                header_row=reading.header_row,
            )
        ),
        Message("columns:"): ", ".join(columns),
        Message("ignored:"): ", ".join(reading.ignored_columns),
        Message("no data:"): say(
            listed([Message("row {row}", row=row) for row in reading.skipped_rows])
        ),
    }
    return [title, *(f"    {say(label):8} {text}" for label, text in details.items() if text)]
