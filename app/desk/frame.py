"""What surrounds every page: the tabs, search, the night and family, language and planner."""

import json
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from urllib.parse import quote

from nicegui import ui
from starlette.requests import Request

from yardload.api import YardloadError
from yardload.app.desk.catching_up import offer_to_catch_up
from yardload.app.desk.desk import Desk, tidy_name, words_in
from yardload.app.desk.visit import NAME_COOKIE, Visit
from yardload.app.desk.widgets import button, card, choice, note, row
from yardload.tasks.errors import NoPlanError
from yardload.tasks.report.views import waiting_to_issue
from yardload.tasks.report.words import LANGUAGES
from yardload.tasks.settings.report import Language

Show = Callable[[Visit], Awaitable[None]]


async def show_page(
    desk: Desk, request: Request, language: Language, page: str, pages: Mapping[str, Show]
) -> None:
    say = words_in(language)
    ui.query("body").classes("yardload")
    ui.colors(primary="#0b67a8", negative="#a63603")
    ui.page_title(f"{say(f'page.{page}')} · {desk.name} · Yardload")
    try:
        visit = Visit(desk, request, language, page)
        has_plan = await _has_plan(visit)
        await _header(visit, [name for name in pages if name != "find"] if has_plan else [])
        with ui.element().classes("page stack"):
            look_for_changes = _banners(visit)
            if has_plan:
                await offer_to_catch_up(visit)
                await pages[page](visit)
            elif page == "inputs":
                await pages[page](visit)
            else:
                _first_steps(visit)
        ui.timer(2, look_for_changes)  # last, since a timer makes NiceGUI send the page as it is
    except YardloadError as error:
        with ui.element().classes("page"), card(say("refused.unreadable")):
            ui.label(say.message(error)).classes("lines")


async def _has_plan(visit: Visit) -> bool:
    try:
        await visit.find_plans()
    except NoPlanError:
        return False
    return bool(visit.families)


async def _header(visit: Visit, tabs: list[str]) -> None:
    with ui.element("header").classes("across top"):
        with ui.element().classes("brand"):
            ui.label("Yardload")
            note(visit.desk.name)
        with ui.element("nav").classes("across"):
            for page in tabs:
                with ui.link(visit.say(f"page.{page}"), visit.url(page)) as link:
                    link.props("aria-current=page" if page == visit.page else "")
                    if page == "orders":
                        await _pending_badge(visit)
        if tabs:
            _search_box(visit)
            _night_and_family(visit)
        for other in LANGUAGES:
            if other != visit.say.language:
                ui.link(
                    words_in(other)("frame.language"), visit.url(visit.page, other, **visit.asked)
                )
        _planner(visit)


async def _pending_badge(visit: Visit) -> None:
    async def count() -> None:
        pending = sum(await visit.read(waiting_to_issue))
        badge.text, badge.visible = f"{pending:,}", pending > 0

    badge = ui.label().classes("badge")
    badge.props["title"] = visit.say("tile.pending")
    await visit.follow(count)


def _search_box(visit: Visit) -> None:
    """A plain form, so that it works before the page has found its socket."""
    with ui.element("form").classes("find").props("role=search") as form:
        form.props["action"] = f"/{visit.say.language}/find"
        box = ui.element("input").props("type=search name=q")
        box.props["placeholder"] = box.props["aria-label"] = visit.say("page.find")
        if visit.page == "find":
            box.props["value"] = visit.asked.get("q", "")


def _night_and_family(visit: Visit) -> None:
    def go(**asked: object) -> None:
        view = visit.asked.get("show") if visit.page == "overview" else None
        ui.navigate.to(visit.url(visit.page, None, show=view, **asked))

    say, latest = visit.say, str(visit.nights[-1])
    nights = {str(night): str(night) for night in reversed(visit.nights)}
    night = choice(say("frame.night"), nights, str(visit.night)).props("dark")
    # The latest night is not named in the address, so that a bookmark follows it.
    night.on_value_change(lambda: go(night=None if night.value == latest else night.value))
    families = {family: say.term("family", family) for family in visit.families}
    family = choice(say("frame.family"), families, visit.family).props("dark")
    family.on_value_change(lambda: go(family=family.value)).set_visibility(len(families) > 1)


def _planner(visit: Visit) -> None:
    say, access = visit.say, visit.desk.access

    async def rename() -> None:
        texts = (say("frame.who"), say("frame.name_help"), say("frame.name"), say("button.save"))
        if name := await visit.feedback.ask(*texts, visit.planner.who):
            visit.planner.who = who.text = tidy_name(name)
            cookie = f"{NAME_COOKIE}={quote(who.text)}; path=/; max-age=31536000; samesite=strict"
            await ui.run_javascript(f"document.cookie = {json.dumps(cookie)}", timeout=30)

    def log_out() -> None:
        access.log_out(visit.token)
        ui.navigate.reload()

    who = ui.button(visit.planner.who, icon="person", color=None).classes("who")
    who.props("flat no-caps no-wrap dense")
    if access.has_login:
        with who, ui.menu():
            ui.menu_item(say("login.leave"), log_out)
    else:
        who.on_click(rename)


def _banners(visit: Visit) -> Callable[[], Awaitable[None]]:
    """Returns the check that shows the banner about someone else's change."""
    # Only an offer, since reloading unasked would lose a selection.
    with row().classes("banner").set_visibility(False) as banner:
        ui.label(visit.say("frame.changed"))
        button(visit.say("button.reload"), ui.navigate.reload)

    async def look() -> None:
        if not visit.desk.access.admits(visit.token):  # the login has ended
            ui.navigate.reload()
        with suppress(YardloadError):  # say, while the settings are being edited
            banner.visible = await visit.is_outdated()
            for each in visit.looks:
                await each()

    if visit.nights and not visit.is_latest:
        with row().classes("banner"):
            ui.label(visit.say("frame.earlier", night=visit.night))
            ui.link(visit.say("frame.to_latest"), visit.url(visit.page, night=None))
    return look


def _first_steps(visit: Visit) -> None:
    say, root = visit.say, visit.desk.root
    with card(say("first.title")).classes("narrow"):
        ui.label(say("first.text", inbox=root / "inbox"))
        with row():
            button(say("first.run"), lambda: visit.run_night(None), is_main=True)
            button(say("inputs.open"), lambda: ui.navigate.to(visit.url("inputs")))
        note(say("first.command", yard=root))
