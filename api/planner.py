"""A person at work on a yard."""

import getpass
import re
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import UTC, date
from pathlib import Path

import polars as pl
from duckdb import DuckDBPyConnection

from yardload.sql import query
from yardload.tasks.common.messages import Message
from yardload.tasks.decisions import (
    actions,
    answering,
    explaining,
    issuing,
    policies,
    remedies,
    rescuing,
    setbacks,
    undoing,
)
from yardload.tasks.decisions.editing import Change, Edit, editing
from yardload.tasks.decisions.explaining import Explanation, ShopOption
from yardload.tasks.decisions.items import ItemRef, find_jobs, find_partner
from yardload.tasks.decisions.models import write_model
from yardload.tasks.decisions.policies import Policy
from yardload.tasks.decisions.published import Published
from yardload.tasks.decisions.remedies import Remedy
from yardload.tasks.decisions.rescuing import Rescue
from yardload.tasks.errors import NoPlanError, UsageError
from yardload.tasks.exchange import links, outbox
from yardload.tasks.exchange.arrivals import hand_in_file, taken_until, waiting
from yardload.tasks.exchange.dropped import collect_newcomers
from yardload.tasks.exchange.lists import one_shop
from yardload.tasks.exchange.outbox import Sending
from yardload.tasks.exchange.questions import ShopQuestion, Verdict, needing_an_answer
from yardload.tasks.night.live import run_night
from yardload.tasks.night.replies import take_replies
from yardload.tasks.night.upgrade import upgrade_results
from yardload.tasks.placing.load import KEY
from yardload.tasks.publish.answers import ask
from yardload.tasks.publish.finishing import open_finished
from yardload.tasks.publish.outputs import write_outputs
from yardload.tasks.publish.results import on_behalf_of_another, open_results
from yardload.tasks.report.words import Words
from yardload.tasks.study.backfill import Mode, Request, run_backfill
from yardload.tasks.study.what_if import Scenario, WhatIf, what_if
from yardload.tasks.warehouse.tables import select
from yardload.tasks.yard import Yard

Items = str | ItemRef | Iterable[str | ItemRef]


class Planner:
    """Reads and changes a yard's plan. It holds no lock or connection between calls.

    A change is all or nothing. It is logged in `decisions` under `who` (by default the system's
    user), published at once, survives a rerun of the night and counts as load on the next.
    With `write_files` off, the report and workbooks in out/ wait for a call of `write_files`,
    or for the next command or other Planner. Any call first finishes what a killed process left.
    """

    def __init__(
        self, yard: Path | str, who: str | None = None, *, write_files: bool = True
    ) -> None:
        self.root = Yard.open(yard).root
        self.who = who or _system_user()
        self._writes_files = write_files

    def run(self, night: date | None = None, *, strict: bool = False) -> date:
        """Run a night without Prefect; today's by default."""
        yard = self._yard
        night = night or yard.today()
        run_night(yard, night, strict=strict)
        return night

    def backfill(
        self,
        first_night: date | None = None,
        last_night: date | None = None,
        *,
        project: str | None = None,
        mode: Mode = "replay",
        name: str | None = None,
    ) -> pl.DataFrame:
        """Play past nights as a study, without Prefect. Returns each plan's mean figures.

        How right its forecasts were is in `study.forecast_accuracy`.
        """
        yard = self._yard
        request = Request(first_night, last_night, (project,) if project else (), mode, name)
        [study_id] = run_backfill(yard, request)
        with open_results(yard) as db:
            means: pl.DataFrame = query(db, "study/comparison", study_id=study_id).pl()
        return means.select(pl.lit(study_id).alias("study_id"), pl.all())

    def nights(self) -> list[date]:
        """The nights that have been run, in order. It is an error if there are none."""
        runs = self.query("select distinct run_date from runs where status = 'succeeded'")
        if runs.is_empty():
            raise NoPlanError(self.root)
        return sorted(runs["run_date"])

    def query(self, sql: str) -> pl.DataFrame:
        """Ask results.duckdb. Proposed moves that are out of date are worked out first."""
        self._catch_up(moves=bool(re.search(r"rescues|stuck_jobs", sql, re.IGNORECASE)))
        return ask(self._yard, sql)

    def search(self, text: str, most: int = 100) -> pl.DataFrame:
        """The rows of `items` whose id, project, package or lot holds every word of the text."""
        with self._order_book() as db:
            found: pl.DataFrame = query(
                db, "decisions/search", words=text.lower().split(), most=most
            ).pl()
        return found

    def story(self, item: str | ItemRef) -> pl.DataFrame:
        """All that has happened to the item, in order: its rows of `item_events`."""
        with self._order_book() as db:
            key = explaining.find_item(db, _ref(item)).select(KEY).row(0)
            return select(
                db, "from item_events where project_id = ? and item_id = ? order by position", *key
            )

    def explain(self, item: str | ItemRef, *, family: str | None = None) -> Explanation:
        """Why the item is at its shop, who is ruled out, and what each other shop would cost.

        Here and below, the family `paint` makes it the item's painter and not its maker.
        """
        with self._order_book() as db:
            standing = explaining.find_item(db, _ref(item, family))
            return explaining.explain(db, Published(db, self._yard), standing)

    def preview(self, items: Items, *, family: str | None = None) -> tuple[ShopOption, ...]:
        """The shops that can take all the items, best first, with the effect of moving them there.

        The items may be of any nights. The effect is the one that the move would have on `outlook`.
        """
        with self._order_book() as db:
            rows = find_jobs(db, _each(items, family))
            if rows["family"].n_unique() > 1:
                raise UsageError(Message("Preview items of one family at a time."))
            has_left = rows["has_left_maker"] & rows["partner_id"].is_not_null()
            if (rows["is_started"] | has_left).any():
                return ()
            return explaining.shop_options(Published(db, self._yard), rows)

    def write_model(self, path: Path | str, family: str | None = None) -> Path:
        """Write the boolean model of `due` that the latest night solved, as an MPS file."""
        return write_model(self._yard, family, Path(path))

    def reassign(
        self, items: Items, to: str, reason: str, *, recall: bool = False, family: str | None = None
    ) -> Change:
        """Move unstarted items of any night to an eligible shop, and pin them there.

        Issued orders are refused unless `recall` is set. The old shop then gets a cancellation.
        An item whose painter is out of its new maker's reach gets another in the same change.
        """
        return self._change(
            lambda edit: actions.reassign(edit, _each(items, family), to, reason, recall=recall)
        )

    def import_plan(self, path: Path | str, reason: str = "", *, recall: bool = False) -> Change:
        """Read an edited plan workbook, or any table of item_id and partner_id, as moves.

        Issued orders are refused unless `recall` is set, as in `reassign`.
        """
        settings = self._yard.settings
        return self._change(
            lambda edit: actions.import_plan(edit, Path(path), settings, reason, recall=recall)
        )

    def pin(self, items: Items, reason: str = "", *, family: str | None = None) -> Change:
        """Keep items where they are when the plan is re-optimised."""
        return self._change(lambda edit: actions.pin(edit, _each(items, family), reason))

    def unpin(self, items: Items, reason: str = "", *, family: str | None = None) -> Change:
        """Let re-optimising move these items again."""
        return self._change(lambda edit: actions.unpin(edit, _each(items, family), reason))

    def reoptimize(self, family: str | None = None, reason: str = "") -> Change:
        """Improve the latest night around its pinned and issued items, moving as few as it can."""
        return self._change(lambda edit: actions.reoptimize(edit, family, reason))

    def set_policy(
        self, shop: str, policy: Policy | None, reason: str, *, family: str | None = None
    ) -> Change:
        """Replace a shop's policy, or with None return to the inbox's. It moves nothing itself."""
        return self._change(lambda edit: policies.set_policy(edit, shop, family, policy, reason))

    def close(self, shop: str, from_day: date, to_day: date, reason: str) -> Change:
        """Record that a shop is closed on these days and between. It moves nothing itself."""
        return self._change(lambda edit: setbacks.close(edit, shop, from_day, to_day, reason))

    def hold(
        self, items: Items, reason: str, *, release: bool = False, until: date | None = None
    ) -> Change:
        """Hold work, so that it takes no slots until a later report; or let it go on.

        With `until` it goes on by itself on that day, and is forecast from then.
        """
        return self._change(
            lambda edit: setbacks.hold(edit, _each(items), reason, release=release, until=until)
        )

    def need(
        self, package: str, on: date, reason: str = "", *, project: str | None = None
    ) -> Change:
        """Say when a package is needed. Due dates that are too late for it come forward."""
        return self._change(lambda edit: setbacks.need(edit, package, project, on, reason))

    def expect_material(self, items: Items, on: date, reason: str = "") -> Change:
        """Say when the items' material comes, or that it has come. Work begins no sooner."""
        return self._change(lambda edit: setbacks.expect_material(edit, _each(items), on, reason))

    def refuse(self, items: Items, reason: str, *, family: str | None = None) -> Change:
        """Their shops will not make these items: place them elsewhere, and never there again."""
        return self._change(lambda edit: setbacks.refuse_jobs(edit, _each(items, family), reason))

    def rescue(self, shop: str | None = None, *, without: Items = ()) -> Rescue:
        """The proposed moves, as in the table `rescues`. No work is moved.

        With `shop`, only the items that would leave it; `without` leaves items out. The dates and
        the days saved are then those of the moves that remain.
        """
        upgrade_results(self._yard)
        rescuing.refresh_moves(self._yard)
        with self._order_book() as db:
            left_out = find_jobs(db, _each(without), may_be_none=True)
            return rescuing.chosen(
                Published(db, self._yard), shop and find_partner(db, shop), left_out
            )

    def apply_rescue(self, rescue: Rescue, reason: str = "") -> Change:
        """Make a rescue's moves as one change, unless its items have been changed since."""
        return self._change(lambda edit: rescuing.apply(edit, rescue, reason))

    def remedy(self, package: str, by: date | None = None, *, project: str | None = None) -> Remedy:
        """What would it take to have the package ready by this day, or by its need date?

        The answer is the least that would do, and what other packages would lose. Nothing changes.
        """
        with self._order_book() as db:
            return remedies.find(Published(db, self._yard), package, project, by)

    def apply_remedy(self, remedy: Remedy, reason: str = "") -> Change:
        """Take all a remedy's measures as one change, unless the plan has been changed since."""
        return self._change(lambda edit: remedies.apply(edit, remedy, reason))

    def issue(
        self,
        night: date | None = None,
        *,
        family: str | None = None,
        shop: str | None = None,
        items: Items | None = None,
        reason: str = "",
        all_nights: bool = False,
    ) -> Change:
        """Issue orders, which locks them, and amendments: those of some items, or of a night.

        The latest night, which is the default, takes along all amendments and all moved work.
        """
        if items is not None:
            return self._change(lambda edit: issuing.issue_items(edit, _each(items), reason))
        return self._change(
            lambda edit: issuing.issue_night(
                edit, None if all_nights else night or edit.latest, family, shop, reason
            )
        )

    def recall(self, items: Items, reason: str) -> Change:
        """Unlock issued orders. A shop gets a cancellation only once its item has moved."""
        return self._change(lambda edit: issuing.recall(edit, _each(items), reason))

    def send(self, again: Iterable[str] = ()) -> list[Sending]:
        """Mail each shop whose issued list has changed, or whose last mail failed.

        With `again`, just those shops are mailed, whatever they have had.
        """
        self.nights()
        sendings = outbox.send_lists(self._yard, [again] if isinstance(again, str) else [*again])
        self._note_receipts()
        return sendings

    def pack(self, path: Path | str) -> Path:
        """Write a zip with each shop's worklist and a ready mail. The lists then count as sent."""
        self.nights()
        self._yard.refuse_inbox(path := Path(path))
        with outbox.packed_lists(self._yard) as content:
            path.write_bytes(content)
        self._note_receipts()
        return path

    def outbox(self) -> list[Sending]:
        """Each shop's latest mail."""
        with self._order_book() as db:
            return [it.last for it in outbox.accounts(db, self._yard).values() if it.last]

    def link(self, shop: str) -> str:
        """A new secret link to the shop's page."""
        return links.new_link(self._yard, self._shop(shop))

    def withdraw_links(self, shop: str) -> int:
        """End every link that the shop has. Returns how many there were."""
        return links.withdraw_links(self._yard, self._shop(shop))

    def take_replies(self, files: Iterable[Path | str] = (), *, waits: bool = True) -> pl.DataFrame:
        """Let these worklists and mails count now, with all other replies that wait.

        Returns their rows of `replies`. A running desk or portal calls it every few seconds.
        """
        yard = self._yard
        if not yard.results.exists():
            raise NoPlanError(self.root)
        upgrade_results(yard, waits=waits)
        ids = [hand_in_file(yard, path.name, path.read_bytes()) for path in map(Path, files)]
        with open_results(yard) as db:
            before = taken_until(db)
            query = "select max(started_at) from runs where status = 'succeeded'"
            [(last_read,)] = db.execute(query).fetchall()
        if last_read is None:
            raise NoPlanError(self.root)
        collect_newcomers(yard, last_read.replace(tzinfo=UTC).timestamp())
        ids += [each.reply_id for each in waiting(yard, before)]
        take_replies(yard, waits=waits)
        with open_results(self._yard) as db:
            wanted = "from replies where list_contains(?::text[], reply_id) order by received_at"
            return select(db, wanted, ids)

    def questions(self) -> list[ShopQuestion]:
        """What needs an answer: refusals, late promises, remarks and silent shops."""
        with self._order_book() as db:
            return needing_an_answer(db, Words(self._yard.settings.report.language))

    def answer_shops(
        self, questions: str | Iterable[str], verdict: Verdict, text: str = ""
    ) -> Change:
        """Deal with questions, by their ids. The shop sees the text.

        An accepted refusal moves the job, and a dismissed one leaves it with the shop.
        """
        ids = [questions] if isinstance(questions, str) else [*questions]
        return self._change(lambda edit: answering.answer(edit, ids, verdict, text))

    def undo(self, change_id: int | None = None) -> Change:
        """Take back a change, by default your latest, but not an issue or a recall.

        It is refused if its items have been changed since. Once work on one of them has started,
        only a hold or a release can be undone.
        """
        return self._change(lambda edit: undoing.undo(edit, change_id))

    def what_if(self, scenario: Scenario, name: str = "what-if") -> WhatIf:
        """What a scenario would do to all open work, and what moves would win back.

        It is kept as a study. Nothing live changes.
        """
        return what_if(self._yard, scenario, name)

    def write_files(self, night: date) -> None:
        """Write a night's report and workbooks from the published results."""
        yard = open_finished(self.root, write_files=False)
        upgrade_results(yard)
        with on_behalf_of_another(yard):
            rescuing.refresh_moves(yard, waits=False)
        write_outputs(yard, night)

    @property
    def _yard(self) -> Yard:
        # Opened for each call, since the settings may have been edited.
        return open_finished(self.root, write_files=self._writes_files)

    def _order_book(self) -> AbstractContextManager[DuckDBPyConnection]:
        yard = self._yard
        upgrade_results(yard)
        return open_results(yard)

    def _shop(self, shop: str) -> str:
        with self._order_book() as db:
            return one_shop(db, self._yard, shop).partner_id

    def _note_receipts(self) -> None:
        """If the yard is busy, whoever next takes replies does this."""
        with on_behalf_of_another(yard := self._yard):
            take_replies(yard, waits=False)

    def _catch_up(self, *, moves: bool) -> None:
        """As far as can be done without waiting for the yard, or the right to write to it."""
        yard = self._yard
        if yard.results.exists():
            with on_behalf_of_another(yard):
                upgrade_results(yard, waits=False)
                if moves:
                    rescuing.refresh_moves(yard, waits=False)

    def _change(self, action: Callable[[Edit], None]) -> Change:
        with editing(self._yard, self.who) as edit:
            edit.proposes_moves = self._writes_files  # the report shows them
            action(edit)
            rescuing.reroute(edit)
        if self._writes_files:
            for night in edit.change.folders:
                self.write_files(night)
        # The process that this change waited for may have been killed.
        open_finished(self.root, write_files=self._writes_files)
        return edit.change


def _ref(item: str | ItemRef, family: str | None = None) -> ItemRef:
    ref = ItemRef(item) if isinstance(item, str) else item
    return replace(ref, family=family) if family else ref


def _each(items: Items, family: str | None = None) -> list[ItemRef]:
    return [_ref(item, family) for item in ([items] if isinstance(items, str | ItemRef) else items)]


def _system_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return "planner"
