"""One open page: whose it is, what it shows, and how it reads and changes the plan."""

import asyncio
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextlib import suppress
from datetime import date
from typing import Any, TypeVar
from urllib.parse import quote, unquote, urlencode

from duckdb import DuckDBPyConnection
from nicegui import background_tasks, ui
from starlette.requests import Request

from yardload.api import Change, ConflictError, Planner, UsageError, YardloadError
from yardload.app.desk.desk import Desk, tidy_name, words_in
from yardload.app.desk.feedback import Feedback
from yardload.app.desk.widgets import shop_label
from yardload.tasks.errors import NoPlanError
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.pages import parts
from yardload.tasks.report.views import Row, families_of
from yardload.tasks.settings.report import Language
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard

T = TypeVar("T")

NAME_COOKIE = "yardload_name"
FINAL_ACTIONS = ("issue", "amend", "recall", "undo", "answer")  # which cannot be undone


class Visit:
    def __init__(self, desk: Desk, request: Request, language: Language, page: str) -> None:
        self.desk, self.page = desk, page
        self.say = words_in(language)
        self.parts = parts(self.say)
        self.asked = dict(request.query_params)
        self.token = desk.access.token(request)
        self.planner = planner_at(desk, request)
        self.feedback = Feedback(self.say)
        self._edition = desk.edition()
        self._seen: object = None
        self.nights: list[date] = []
        self.families: list[str] = []
        self.looks: list[Callable[[], Awaitable[None]]] = []  # for the page's timer to call
        self._redraws: list[Callable[[], Awaitable[None]]] = []

    async def find_plans(self) -> None:
        """Learn which nights and families there are. It is an error if there are no nights."""
        await asyncio.to_thread(self.desk.catch_up)
        self._edition = self.desk.edition()
        if self._edition is None:
            raise NoPlanError(self.desk.root)
        self._seen = await self.read(_last_events)
        self.nights = await asyncio.to_thread(self.planner.nights)
        self.families = await self.read(lambda db: families_of(db, self.night))

    async def is_outdated(self) -> bool:
        """Whether someone else has changed a plan. A study alone, though published, does not."""
        edition = self.desk.edition()
        if edition in (self._edition, None) or self.feedback.is_busy:
            return False
        seen = self._seen
        if await self.read(_last_events) == seen:
            self._edition = edition
            return False
        return self._seen is seen and not self.feedback.is_busy

    @property
    def night(self) -> date:
        asked = (night for night in self.nights if str(night) == self.asked.get("night"))
        return next(asked, self.nights[-1])

    @property
    def family(self) -> str:
        return (
            self.asked["family"] if self.asked.get("family") in self.families else self.families[0]
        )

    @property
    def is_latest(self) -> bool:
        return self.night == self.nights[-1]

    def url(self, page: str, language: Language | None = None, /, **asked: object) -> str:
        """The address of a page, for this night and family unless others are `asked` for."""
        kept: dict[str, object] = {key: self.asked.get(key) for key in ("night", "family")}
        query = urlencode({key: value for key, value in (kept | asked).items() if value})
        return f"/{language or self.say.language}/{page}{'?' if query else ''}{query}"

    def story_url(self, item: Row) -> str:
        return self.url("find", q=item["item_id"], project=item["project_id"])

    def package_url(self, item: Row) -> str:
        """The page of a package, or of an item's package."""
        return self.url(
            "packages", night=None, project=item["project_id"], package=item["package_id"]
        )

    def shop_page_url(self, shop: str) -> str:
        return f"/shop-page/{quote(shop, safe='')}?lang={self.say.language}"

    def file_url(self, name: str, night: date | None = None) -> str:
        return f"/files/{night or self.night}/{quote(name)}"

    async def read(self, reader: Callable[[DuckDBPyConnection], T]) -> T:
        def read_results() -> T:
            with open_results(Yard.open(self.desk.root)) as db:
                return reader(db)

        return await asyncio.to_thread(read_results)

    def shops(self, db: DuckDBPyConnection) -> list[Row]:
        query = "from partner_capacities where run_date = ? and family = ? order by partner_id"
        return select(db, query, self.night, self.family).to_dicts()

    def shop_labels(self, db: DuckDBPyConnection) -> dict[str, str]:
        """The shops of every family."""
        query = "select partner_id, max(name) as name from partner_capacities where run_date = ?"
        shops = select(db, f"{query} group by partner_id order by partner_id", self.night)
        return {shop["partner_id"]: shop_label(shop) for shop in shops.iter_rows(named=True)}

    async def follow(self, redraw: Callable[[], Awaitable[None]]) -> None:
        """Call `redraw` now, and again after each of this visitor's changes."""
        self._redraws.append(redraw)
        await redraw()

    async def draw(
        self,
        reader: Callable[[DuckDBPyConnection], T],
        drawer: Callable[[T], Any],
        *,
        follows_shops: bool = False,
    ) -> None:
        """Draw here what `reader` finds, and keep it current; if asked, as the shops reply too."""
        place = ui.element().classes("stack")

        async def redraw() -> None:
            drawn[0] = self.desk.edition()
            found = await self.read(reader)
            with place.clear():
                drawer(found)

        async def look() -> None:
            if drawn[0] != self.desk.edition() and not self.feedback.is_busy:
                await redraw()

        drawn = [self._edition]
        await self.follow(redraw)
        if follows_shops:
            self.looks.append(look)

    async def await_moves(self) -> None:
        """If the proposed moves are out of date, show the page, work them out and draw it again."""
        outdated = "from plan_status where not are_moves_current"
        if self.is_latest and await self.read(lambda db: select(db, outdated).height > 0):
            await ui.context.client.connected()
            with suppress(YardloadError):  # the page goes on saying that they are out of date
                await asyncio.to_thread(self.planner.rescue)
                await asyncio.gather(*(redraw() for redraw in self._redraws))

    async def work(self, doing: str, start: Callable[[], Awaitable[T]]) -> T | None:
        """Do something that may be slow or refused. If it is refused, say why and return None."""
        if not self.desk.access.admits(self.token):  # logged out since the page was opened
            ui.navigate.reload()
            return None
        if self.feedback.is_busy:  # a double click
            return None
        with self.feedback.busy(doing):
            try:
                result = await start()
            except (YardloadError, OSError) as error:
                self.feedback.refused(error)
                if isinstance(error, ConflictError):
                    await self._redraw()
                return None
            except Exception:
                self.feedback.warn(self.say("refused.other"), self.say("refused.fault"))
                raise
            await self._redraw()
            return result

    async def change(
        self, action: Callable[[Planner], Change], done: str, **values: object
    ) -> bool:
        """Save a change, and report it with the phrase of the group `done`. False if refused."""
        saved = await self.work(
            self.say("busy.reoptimize" if done == "reoptimize" else "busy.saving"),
            lambda: asyncio.wrap_future(self.desk.change(lambda: action(self.planner))),
        )
        if saved is None:
            return False
        change, writing = saved
        if change.change_id is None:
            self.feedback.tell(self.say("done.no_gain" if done == "reoptimize" else "done.nothing"))
            return True
        self.feedback.tell(
            self.say(f"done.{done}", items=change.items, **values),
            undo=None if done in FINAL_ACTIONS else lambda: self.undo(change.change_id),
        )
        background_tasks.create(self._watch(writing))
        return True

    def if_unchanged(self, action: Callable[[Planner], Change]) -> Callable[[Planner], Change]:
        """For an action that names no items, and so might reach some that the page never showed."""
        seen = self._seen

        def act(planner: Planner) -> Change:
            with open_results(Yard.open(self.desk.root)) as db:
                if _last_events(db) != seen:
                    raise ConflictError(self.say("frame.changed"))
            return action(planner)

        return act

    async def undo(self, change_id: int | None) -> None:
        await self.change(lambda planner: planner.undo(change_id), "undo")

    async def reoptimize(self) -> None:
        def act(planner: Planner) -> Change:
            if planner.nights()[-1] != self.night:  # it would change a plan that is not on show
                raise UsageError(self.say("refused.newer_night"))
            return planner.reoptimize(self.family)

        await self.change(act, "reoptimize")

    async def run_night(self, night: date | None) -> None:
        run = self.planner.run
        if await self.work(self.say("busy.night"), lambda: asyncio.to_thread(run, night)):
            if night in self.nights:
                self.feedback.tell(self.say("done.night", night=night))
            else:
                with self.feedback.root:
                    ui.navigate.to(self.url("overview", night=None))

    async def _redraw(self) -> None:
        self._edition = self.desk.edition()
        self._seen = await self.read(_last_events) if self._edition else None
        await asyncio.gather(*(redraw() for redraw in self._redraws))

    async def _watch(self, writing: list[Future[None]]) -> None:
        try:
            await asyncio.shield(asyncio.gather(*map(asyncio.wrap_future, writing)))
        except YardloadError as error:
            self.feedback.warn(self.say("refused.files"), str(error))


def planner_at(desk: Desk, request: Request) -> Planner:
    given = tidy_name(unquote(request.cookies.get(NAME_COOKIE, "")))
    name = desk.access.who(desk.access.token(request)) or given
    return Planner(desk.root, name, write_files=False)


def _last_events(db: DuckDBPyConnection) -> object:
    return db.execute(
        "select (select max(change_id) from decisions), max(finished_at)"
        " from runs where status = 'succeeded'"
    ).fetchall()
