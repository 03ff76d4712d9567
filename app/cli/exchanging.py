"""`send`, `replies`, `portal` and `link`: the exchange with the shops."""

from pathlib import Path
from typing import Annotated

import typer

from yardload.app.cli.changing import planner_of
from yardload.app.cli.terminal import YardArgument, console
from yardload.tasks.common.phrases import counted
from yardload.tasks.errors import YardloadError
from yardload.tasks.yard import Yard

_FATES = {
    "sent": "sent to {recipients}",
    "failed": "not sent, and the next `send` tries again",
    "unknown": "it may or may not have been sent. Ask the shop, or use --again {partner_id}",
}


def send(
    yard: YardArgument,
    again: Annotated[
        list[str] | None,
        typer.Option(metavar="SHOP", help="Mail only this shop, even if it has had its list."),
    ] = None,
    zip_file: Annotated[
        Path | None, typer.Option("--zip", help="Mail nothing, and write all the lists here.")
    ] = None,
) -> None:
    """Mail each shop whose issued list has changed since it was last sent.

    With no mail server set, it writes a zip with each shop's worklist and a ready mail.
    """
    planner, opened = planner_of(yard), Yard.open(yard)
    if zip_file or not opened.settings.mail.smtp_url:
        path = zip_file or opened.root / f"lists_{planner.nights()[-1]}.zip"
        console.print(f"Nothing was mailed. The lists and their mails are in {planner.pack(path)}")
        return
    sendings = planner.send(again or ())
    unsure = [each for each in planner.outbox() if each.state == "unknown" and each not in sendings]
    for each in (*sendings, *unsure):
        fate = _FATES[each.state].format(**vars(each))
        console.print(f"{each.partner_id}: {fate}{f' ({each.error})' if each.error else ''}.")
    if troubled := [each for each in (*sendings, *unsure) if each.state != "sent"]:
        raise YardloadError(f"{counted(len(troubled), 'shop')} may be without the latest list.")
    if not sendings:
        console.print("No list has changed since it was last sent.")
    if planner.query("select count(*) from order_changes where issued_at is null").item():
        console.print(f"Drafts and amendments are mailed once issued: yardload issue {yard} --all")


def replies(
    yard: YardArgument,
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE...]", help="Returned worklists, or mails saved as .eml."),
    ] = None,
) -> None:
    """Take in the shops' replies now, without a night, and list what needs an answer."""
    from yardload.tasks.exchange.lists import reply_in_words
    from yardload.tasks.report.words import Words

    planner, say = planner_of(yard), Words(Yard.open(yard).settings.report.language)
    for reply in planner.take_replies(files or ()).iter_rows(named=True):
        summary = reply_in_words(say, reply["counts"])
        console.print(f"{reply['partner_id'] or '?'}, {reply['name']}: {summary}")
    questions = planner.questions()
    console.print(f"To answer, on the desk's Orders page: {len(questions):,}")
    for question in questions:
        console.print(f"- {question.text}")


def portal(
    yard: YardArgument,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 8766,
    host: Annotated[
        str, typer.Option(help="The address to listen on. Put a TLS proxy in front of it.")
    ] = "127.0.0.1",
) -> None:
    """Serve the shops' own pages, and take in their replies, until stopped."""
    from yardload.app.portal.server import serve

    def ready(address: str) -> None:
        console.print(f"The portal of {yard} is at {address} (Ctrl-C stops it).")

    planner_of(yard).nights()
    serve(Yard.open(yard), host, port, ready)


def link(
    yard: YardArgument,
    shop: Annotated[str, typer.Argument(metavar="SHOP")],
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="End all the links that it has instead.")
    ] = False,
) -> None:
    """Print a new secret link to a shop's page."""
    planner = planner_of(yard)
    if withdraw:
        console.print(f"Withdrew {counted(planner.withdraw_links(shop), 'link')}.")
    else:
        print(planner.link(shop))
