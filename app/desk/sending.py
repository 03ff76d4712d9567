"""The outbox: how each shop's list stands, and sending the lists by mail or as a zip."""

import asyncio
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from duckdb import DuckDBPyConnection
from nicegui import ui

from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, card, heading, note, row
from yardload.tasks.exchange.outbox import Account, accounts
from yardload.tasks.yard import Yard


def has_mail_server(visit: Visit) -> bool:
    return bool(Yard.open(visit.desk.root).settings.mail.smtp_url)


async def show_outbox(visit: Visit) -> None:
    def read(db: DuckDBPyConnection) -> list[Account]:
        return list(accounts(db, Yard.open(visit.desk.root)).values())

    await visit.draw(read, partial(_draw, visit), follows_shops=True)


async def send(visit: Visit, *again: str) -> None:
    say, mail = visit.say, visit.planner.send
    done = await visit.work(say("outbox.sending"), lambda: asyncio.to_thread(mail, again))
    if done is None:
        return
    visit.feedback.tell(say("outbox.done", shops=sum(each.state == "sent" for each in done)))
    if faults := [each for each in done if each.state != "sent"]:
        told = (
            f"{it.partner_id}: {say(f'outbox.{it.state}')} ({say.message(it.error)})"
            for it in faults
        )
        visit.feedback.warn(say("outbox.not_all"), "\n".join(told))


def _draw(visit: Visit, shops: list[Account]) -> None:
    say, can_mail = visit.say, has_mail_server(visit)
    owed = sum(account.is_owed for account in shops)
    if not shops:
        return
    with card():
        with row():
            heading(say("outbox.title" if owed else "outbox.clear", shops=owed)).classes("grow")
            if owed and can_mail:
                button(say("outbox.send"), partial(send, visit), is_main=True)
            button(say("outbox.zip"), partial(_pack, visit), is_main=bool(owed) and not can_mail)
        for account in shops:
            with row().classes("question"):
                _standing(visit, account, can_mail=can_mail)


def _standing(visit: Visit, account: Account, *, can_mail: bool) -> None:
    say, shop, last = visit.say, account.shop, account.last
    is_troubled = account.is_troubled
    with ui.element().classes("grow"):
        ui.label(shop.label)
        if last and (is_troubled or not account.is_owed):
            text = say(f"outbox.{last.state}") + (
                f" ({say.message(last.error)})" if last.error else ""
            )
        else:
            text = say("outbox.owed")
        seen = say("outbox.seen" if shop.acknowledged >= shop.version else "outbox.unseen")
        note(f"{text} · {seen}").classes("bad" if is_troubled else "")
    with row().classes("small"):
        ui.link(say("outbox.page"), visit.shop_page_url(shop.partner_id), new_tab=True)
        if can_mail and last:
            button(say("outbox.again"), partial(send, visit, shop.partner_id))


async def _pack(visit: Visit) -> None:
    def pack() -> bytes:
        with TemporaryDirectory(prefix="yardload-") as folder:
            return visit.planner.pack(Path(folder, "lists.zip")).read_bytes()

    if content := await visit.work(visit.say("outbox.packing"), lambda: asyncio.to_thread(pack)):
        with visit.feedback.root:
            ui.download.content(content, f"lists_{visit.nights[-1]}.zip")
