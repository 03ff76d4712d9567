"""Issuing orders and their amendments, and recalling them."""

from datetime import date

import polars as pl

from yardload import sql
from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.decisions.editing import Edit, needs_reason
from yardload.tasks.decisions.items import IS_ISSUED, Named, chosen_families, find_jobs, refuse
from yardload.tasks.errors import UsageError
from yardload.tasks.placing.load import KEY
from yardload.tasks.warehouse.runs import now
from yardload.tasks.warehouse.tables import as_table, select

ORDER = ("family", "partner_id", *KEY)


def issue_items(edit: Edit, items: Named, reason: str) -> None:
    """Issue these items' orders, and all that any shop has yet to be told of them."""
    jobs = find_jobs(edit.db, items, both=True)
    pending = _pending(edit).join(jobs, on=("family", *KEY), how="semi")
    unplaced = jobs.filter(pl.col("partner_id").is_null().all().over(KEY))
    unplaced = unplaced.unique(KEY, maintain_order=True).join(pending, on=KEY, how="anti")
    refuse(unplaced, "There is no order for {items}, since it has no shop.")
    _issue(edit, jobs, pending, reason)


def issue_night(
    edit: Edit, night: date | None, family: str | None, shop: str | None, reason: str
) -> None:
    """Issue a night's drafts and amendments, or with no night all, for a family or a shop."""
    chosen_families(edit.db, night or edit.latest, family)
    orders: pl.DataFrame = sql.query(
        edit.db, "decisions/unissued", night=edit.latest, of_night=night
    ).pl()
    if family is not None:
        orders = orders.filter(family=family)
    if shop is not None:
        shops = select(edit.db, "from partner_capacities where run_date = ?", night or edit.latest)
        known = pl.concat([shops["partner_id"], orders["partner_id"]]).unique().sort()
        if shop.strip().upper() not in known.str.to_uppercase():
            raise UsageError(
                Message(
                    "{shop} is not a shop. There are {known}.",
                    shop=shop,
                    known=listed(known.to_list(), 20),
                )
            )
        orders = orders.filter(pl.col("partner_id").str.to_uppercase() == shop.strip().upper())
    jobs = find_jobs(edit.db, orders.select("family", *KEY), may_be_none=True).join(
        orders, on=ORDER, how="semi"
    )
    _issue(edit, jobs, _pending(edit).join(orders, on=ORDER, how="semi"), reason)


def recall(edit: Edit, items: Named, reason: str) -> None:
    rows = find_jobs(edit.db, items, both=True).filter(IS_ISSUED)
    edit.amend("recall", rows, needs_reason(reason), issued_at=None)
    edit.folders |= _nights_listing(rows)


def _issue(edit: Edit, jobs: pl.DataFrame, pending: pl.DataFrame, reason: str) -> None:
    drafts = jobs.filter(~IS_ISSUED, pl.col("partner_id").is_not_null())
    moment = now()
    edit.amend("issue", drafts, reason, issued_at=moment)
    edit.folders |= _nights_listing(drafts)
    amendments = pending.join(drafts, on=ORDER, how="anti")
    said = pl.concat_str(
        "change", "detail", pl.lit(reason.strip() or None), separator=": ", ignore_nulls=True
    )
    edit.log("amend", amendments.with_columns(reason=said), reason)
    with as_table(edit.db, "sending", pending):
        edit.night.run("night/macros")
        edit.run("orders/send", now=moment)


def _pending(edit: Edit) -> pl.DataFrame:
    return select(edit.db, "select * exclude (changes) from order_changes where issued_at is null")


def _nights_listing(jobs: pl.DataFrame) -> set[date]:
    """The nights whose order files list these jobs at their shops, with their state."""
    is_unmoved = pl.col("held_since") == pl.col("run_date")
    is_unmoved |= pl.col("partner_id") == pl.col("engine_partner_id")
    return set(jobs.filter(is_unmoved)["run_date"].unique())
