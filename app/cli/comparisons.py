"""How a backfill or a what-if ends, in the terminal."""

from yardload import sql
from yardload.api import WhatIf
from yardload.app.cli.tables import percent, print_scorecards, print_table, words_in
from yardload.app.cli.terminal import console
from yardload.tasks.common.phrases import counted
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.accuracy import accuracy_verdict, errors, study_accuracy
from yardload.tasks.report.months_ahead import shortages
from yardload.tasks.report.what_if import outlook_table, package_table, verdict
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard


def print_backfill(yard: Yard, study_id: str) -> None:
    with open_results(yard) as db:
        study = select(db, "from study.studies where study_id = ?", study_id).row(0, named=True)
        problems = select(db, "from study.input_problems where study_id = ?", study_id).height
        accuracy = study_accuracy(db, study_id)
        means = sql.query(db, "study/comparison", study_id=study_id).pl()
        [(placed, no_history, unallocated)] = sql.query(
            db, "study/coverage", study_id=study_id
        ).fetchall()
    console.print(f"\nStudy {study_id}: {study['from_date']} to {study['to_date']}", style="bold")
    if study["mode"] != "forecast":
        console.print(
            f"{counted(placed, 'item')} placed, {no_history:,} of them without history; "
            f"{unallocated:,} found no shop; {counted(problems, 'input problem')}."
        )
    elif problems:
        console.print(f"{counted(problems, 'input problem')}.")
    say = words_in("en")
    for row in accuracy:
        console.print(f"\n{accuracy_verdict(say, row)}")
        off = [[say.term("forecaster", name), f"{days:.1f}"] for name, days in errors(row).items()]
        print_table(["", "Days off"], off)
    if not accuracy:
        console.print(say("accuracy.unjudged"))
    for cards in means.partition_by("family", maintain_order=True):
        nights = counted(cards["nights"][0], "night")
        console.print(f"\n{cards['family'][0]}: means of {nights}; lower is better", style="bold")
        print_scorecards(cards.iter_rows(named=True))
    console.print("\nAssumptions", style="bold")
    for line in study["description"].splitlines():
        console.print(f"- {line}")
    console.print(f"\nTables: the schema study of {yard.results}")
    console.print(f"Report: under {yard.root / 'out' / 'studies'}")


def print_what_if(outcome: WhatIf) -> None:
    console.print(f"\nNight of {outcome.night}, with {outcome.description}", style="bold")
    say = words_in("en")
    console.print(" ".join(verdict(say, outcome.outlook, outcome.moves)), end="\n\n")
    headers, *figures = outlook_table(say, outcome.outlook)
    print_table(headers, figures)
    if outcome.packages.height:
        console.print()
        headers, *figures = package_table(say, outcome.packages)
        print_table(headers, figures)
    console.print(f"\n{say('title.months_ahead')}", style="bold")
    if outcome.coming_items:
        console.print(say("scenario.by_week", items=outcome.coming_items))
    console.print("\n".join(shortages(say, outcome.weeks)))
    for shops in outcome.shops.partition_by("family", maintain_order=True):
        family = shops["family"][0]
        moves = outcome.moves.filter(family=family)
        stranded = moves["to"].null_count()
        console.print(
            f"\n{family}: {counted(moves.height - stranded, 'item')} would move"
            + (f", and {stranded:,} would find no shop" if stranded else ""),
            style="bold",
        )
        if cards := outcome.scorecards.filter(family=family).to_dicts():
            console.print("The night's new items:")
            print_scorecards(cards)
            console.print()
        print_table(
            ("shop", "items live", "what-if", "load live", "what-if", "peak live", "what-if"),
            (
                (
                    shop["partner_id"],
                    f"{shop['items_live']:,}",
                    f"{shop['items']:,}",
                    *(percent(shop[name]) for name in ("load_after_live", "load_after")),
                    *(percent(shop[name]) for name in ("peak_load_live", "peak_load")),
                )
                for shop in shops.iter_rows(named=True)
            ),
        )
