"""What a what-if can add to its copy of the inputs: a list of items, and shops."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from math import inf
from pathlib import Path

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.decisions.editing import Edit
from yardload.tasks.decisions.items import chosen_families, find_shop
from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.inbox import take_in
from yardload.tasks.ingest.problems import InputError, errors_in
from yardload.tasks.ingest.reading.files import InboxFile, stamp_of
from yardload.tasks.ingest.reading.sources import Sources
from yardload.tasks.ingest.storing.lookups import refresh_lookups
from yardload.tasks.night.pipeline import PROPOSE_MOVES, run_steps, steps_of
from yardload.tasks.placing.load import KEY
from yardload.tasks.warehouse.database import sandbox
from yardload.tasks.warehouse.tables import append, select
from yardload.tasks.yard import Yard

# A list that releases more than this at once is answered by the week. Placing that many takes
# seconds, and such a list is in truth released over weeks.
MOST_PLACED = 1000
_FOLDER = "what-if"  # of the inbox, in which the list is taken to lie


@dataclass(frozen=True)
class NewShop:
    partner_id: str
    capacity_per_day: float
    like: str | None = (
        None  # a shop whose family, capabilities and routes it has; else it takes all
    )


@dataclass(frozen=True)
class ItemList:
    """The rows that a file would add to the stored inputs."""

    items: pl.DataFrame
    welds: pl.DataFrame

    @classmethod
    def read(cls, yard: Yard, edit: Edit, path: Path) -> "ItemList":
        """On a copy of its own, so that nothing else that is new in the inbox comes along."""
        if not path.is_file():
            raise UsageError(Message("There is no file {path}.", path=path))
        name = f"{_FOLDER}/{path.name}"
        with Sources(yard) as sources, sandbox(yard, "a what-if") as db:
            files = [*sources.with_the_inbox(), InboxFile(path, name, stamp_of(path))]
            problems = take_in(db, files, yard.settings, edit.latest).problems
            if (errors := errors_in(problems.filter(pl.col("file").str.starts_with(name)))).height:
                raise InputError(errors)
            known = select(edit.db, "select project_id, item_id from input_items")
            items, welds = (
                select(db, f"from {table} where starts_with(file, ?)", name).join(
                    known, on=KEY, how="anti"
                )
                for table in ("input_items", "input_welds")
            )
        if items.is_empty():
            raise UsageError(
                Message("{file} lists no item that the yard does not know already.", file=path.name)
            )
        return cls(items, welds)

    def add(self, edit: Edit) -> int:
        """Returns how many of the items are left unplaced, as work to come."""
        release, tomorrow = pl.col("release_date"), edit.latest + timedelta(1)
        is_released = (release < tomorrow).fill_null(True)
        items = self.items
        if items.filter(is_released).height > MOST_PLACED:
            items = items.with_columns(release_date=pl.max_horizontal(release, tomorrow))
        append(edit.db, "input_items", items)
        append(edit.db, "input_welds", self.welds)
        refresh_lookups(edit.db, edit.night.settings.inputs)
        return items.filter(~is_released).height


def add_shops(edit: Edit, shops: Sequence[NewShop], family: str | None) -> None:
    edit.night.run("ingest/known_shops")
    taken = {shop.upper() for shop in select(edit.db, "from known_partners")["partner_id"]}
    for shop in shops:
        name = shop.partner_id.strip()
        if not name or name.upper() in taken:
            raise UsageError(Message("A new shop needs an id that no other shop has."))
        taken.add(name.upper())
        if not 0 < shop.capacity_per_day < inf:
            raise UsageError(Message("The capacity of {name} must be above zero.", name=name))
        own_family, like = (
            find_shop(edit.db, shop.like, family) if shop.like else (_only(edit, family), None)
        )
        edit.run(
            "study/add_shop",
            shop=name,
            shop_family=own_family,
            capacity=shop.capacity_per_day,
            model_shop=like,
        )


def run_night_again(edit: Edit) -> None:
    """Take the additions in. The night's drafts stay where they are, and what it learnt stands."""
    edit.db.execute(
        "update allocations set change_id = ? where run_date = ? and change_id is null",
        [edit.change_id, edit.latest],
    )
    left_out = ("learn", PROPOSE_MOVES.name)
    run_steps(edit.night, (step for step in steps_of(edit.night) if step.name not in left_out))


def _only(edit: Edit, family: str | None) -> str:
    known = chosen_families(edit.db, edit.latest, family)
    makers = [name for name in known if name != edit.night.settings.paint_family] or known
    if len(makers) > 1:
        raise UsageError(Message("Name the new shop's family, or a shop that it is like."))
    return makers[0]
