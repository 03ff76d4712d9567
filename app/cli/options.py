"""Options that several commands take."""

from datetime import date
from typing import Annotated

import typer

from yardload.app.cli.terminal import parse_date
from yardload.tasks.settings import Objective

DateOption = Annotated[
    date | None,
    typer.Option("--date", parser=parse_date, metavar="YYYY-MM-DD", help="The night."),
]
ObjectiveOption = Annotated[
    Objective | None, typer.Option(help="What to minimise. Default: the settings, else due.")
]
TimeLimitOption = Annotated[
    float | None, typer.Option(metavar="SECONDS", help="A hard stop for each family's solve.")
]
DirectOption = Annotated[
    bool, typer.Option("--direct", help="Take the same steps without Prefect, which starts sooner.")
]
VerboseOption = Annotated[bool, typer.Option("--verbose", help="Show Prefect's log too.")]
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]
FamilyOption = Annotated[str | None, typer.Option(help="Only this family, such as spool.")]
ProjectOption = Annotated[
    str | None, typer.Option(help="The project, where several have an item of that id.")
]
