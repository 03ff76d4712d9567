"""What needs the planner today: one short list, each line leading to where it is done."""

from collections.abc import Iterator
from dataclasses import dataclass

from duckdb import DuckDBPyConnection

from yardload.app.desk.visit import Visit
from yardload.tasks.exchange.outbox import accounts
from yardload.tasks.exchange.questions import needing_an_answer
from yardload.tasks.ingest.checking.questions import files_in_question
from yardload.tasks.report.attention import Concern
from yardload.tasks.report.views import Row, waiting_to_issue
from yardload.tasks.yard import Yard

MOST_LINES = 8  # that the first screen has room for
ALL_ALARMS = "alarms"  # the anchor of their list on Overview
# The page on which each kind of alarm is dealt with.
_PAGES = {
    **dict.fromkeys(("unallocated", "overload", "overdue"), "items"),
    **dict.fromkeys(("closed_shop", "stalled", "refused", "cannot_make"), "rescue"),
    **dict.fromkeys(("not_issued", "order_changed", "remark"), "orders"),
    **dict.fromkeys(("input_error", "input_warning"), "inputs"),
    "overbooked": "shops",
}
# These alarms get no line of their own: issuing settles them.
_UNISSUED = ("not_issued", "order_changed")


@dataclass(frozen=True)
class Chore:
    text: str
    url: str
    is_pressing: bool = False


def chores(
    visit: Visit, db: DuckDBPyConnection, alarms: list[Concern], outlook: Row
) -> list[Chore]:
    """What has gone wrong, the worst first, and then the steps of an ordinary morning."""
    yard = Yard.open(visit.desk.root)
    pressing = [
        Chore(alarm.headline, alarm_url(visit, alarm) or f"#{ALL_ALARMS}", is_pressing=True)
        for alarm in alarms
        if alarm.is_pressing and alarm.kind not in _UNISSUED
    ]
    is_overdue = any(alarm.kind in _UNISSUED for alarm in alarms)
    files = list(_file_questions(visit, db, yard))
    routine = [*_moves(visit, outlook), *_orders(visit, db, yard, is_overdue=is_overdue)]
    room = max(MOST_LINES - len(files) - len(routine), 2)
    if len(pressing) > room:
        text = visit.say("today.more", alarms=len(pressing) - room + 1)
        pressing[room - 1 :] = [Chore(text, f"#{ALL_ALARMS}", is_pressing=True)]
    return sorted([*files, *pressing, *routine], key=lambda chore: not chore.is_pressing)


def alarm_url(visit: Visit, alarm: Concern) -> str | None:
    page = _PAGES.get(alarm.kind)
    view = alarm.kind if page == "items" else None
    return visit.url(page, family=alarm.family, show=view) if page else None


def _file_questions(visit: Visit, db: DuckDBPyConnection, yard: Yard) -> Iterator[Chore]:
    if files := files_in_question(db, visit.night, yard.settings.inputs):
        text = visit.say("today.files", files=visit.say.some(files, 2))
        yield Chore(text, visit.url("inputs"), is_pressing=True)


def _moves(visit: Visit, outlook: Row) -> Iterator[Chore]:
    say, rescue = visit.say, visit.url("rescue")
    if not outlook["items"]:
        return
    if not outlook["are_moves_current"]:
        yield Chore(say("delivery.moves_outdated"), rescue)
    elif outlook["moves"]:
        phrase = "today.moves" if outlook["days_saved"] > 0 else "today.forced"
        yield Chore(say(phrase, **outlook), rescue)
    if outlook["stuck"]:
        yield Chore(say("delivery.stuck", **outlook), rescue, is_pressing=True)


def _orders(
    visit: Visit, db: DuckDBPyConnection, yard: Yard, *, is_overdue: bool
) -> Iterator[Chore]:
    say, orders = visit.say, visit.url("orders")
    if questions := needing_an_answer(db, say):
        yield Chore(say("today.answers", questions=len(questions)), orders)
    drafts, amendments = waiting_to_issue(db)
    if drafts or amendments:
        phrase = "issue_both" if drafts and amendments else "issue" if drafts else "amend"
        yield Chore(
            say(f"today.{phrase}", drafts=drafts, amendments=amendments), orders, is_overdue
        )
    mail = accounts(db, yard)
    troubled = [shop for shop, account in mail.items() if account.is_troubled]
    if troubled:
        yield Chore(say("today.mail", shops=say.some(troubled, 4)), orders, is_pressing=True)
    if owed := sum(account.is_owed and not account.is_troubled for account in mail.values()):
        yield Chore(say("today.send", shops=owed), orders)
