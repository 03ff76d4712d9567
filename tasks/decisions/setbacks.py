"""What happens after placing: closures, holds, late material, new need dates and refusals."""

from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.decisions.editing import Edit, needs_reason
from yardload.tasks.decisions.items import (
    FARTHEST_DAYS,
    Named,
    check_near,
    find_jobs,
    find_partner,
    refuse,
)
from yardload.tasks.decisions.rescuing import new_shops
from yardload.tasks.errors import UsageError
from yardload.tasks.orders.packages import find_package, package_name
from yardload.tasks.placing.load import KEY


def close(edit: Edit, shop: str, from_day: date, to_day: date, reason: str) -> None:
    shop, night = find_partner(edit.db, shop), edit.night
    if from_day > to_day or any(
        abs((day - night.date).days) > FARTHEST_DAYS for day in (from_day, to_day)
    ):
        raise UsageError(
            Message(
                "The closure from {from_day} to {to_day} must run forward, within 3 years "
                "of {date}.",
                from_day=from_day,
                to_day=to_day,
                date=night.date,
            )
        )
    closure = pl.DataFrame([{"partner_id": shop, "from_day": from_day, "to_day": to_day}])
    reason = needs_reason(reason)
    _record(edit, "planner_closures", closure, reason=reason)
    edit.log_for_shop("close", None, shop, f"{from_day}..{to_day}", reason)


def hold(
    edit: Edit, items: Named, reason: str, *, release: bool, until: date | None = None
) -> None:
    """Hold work, or let it go on. Held work stays at its shop, and takes no slots there."""
    jobs, reason = find_jobs(edit.db, items, both=True), needs_reason(reason)
    if until:
        check_near(until, edit.latest)
        if release:
            raise UsageError(Message("A hold is either ended now or given an end, but not both."))
        if until <= edit.latest:
            raise UsageError(
                Message("A hold must end after the latest night, {latest}.", latest=edit.latest)
            )
    if not release:
        is_over = ~pl.col("is_open").any().over(KEY) & pl.struct(KEY).is_first_distinct()
        refuse(jobs.filter(is_over), "{items} is finished or cancelled, so it cannot be held.")
    # A hold that stands already may be given an end, or another one.
    jobs = jobs.filter("is_open", ((pl.col("state") == "on_hold") == release) | bool(until))
    held = jobs.select(*KEY, "is_painting")
    _record(edit, "holds", held, is_held=not release, held_until=until, reason=reason)
    action, is_allocated = "release" if release else "hold", pl.col("run_date").is_not_null()
    edit.amend(action, jobs.filter(is_allocated), reason)
    edit.log(action, jobs.filter(~is_allocated), reason)


def expect_material(edit: Edit, items: Named, on: date, reason: str) -> None:
    """Record the day on which the items' material comes, or came."""
    jobs = find_jobs(edit.db, items)
    refuse(
        jobs.filter(~pl.col("is_open")),
        "{items} is finished or cancelled, so it needs no material.",
    )
    check_near(on, edit.latest)
    _record(edit, "planner_materials", jobs.select(KEY), material_date=on)
    edit.log("material", jobs, ": ".join(filter(None, (str(on), reason.strip()))))


def need(edit: Edit, package: str, project: str | None, on: date, reason: str) -> None:
    project, package = find_package(edit.db, package, project)
    check_near(on, edit.latest)
    row = pl.DataFrame([{"project_id": project, "package_id": package, "need_date": on}])
    edit.record("planner_needs", row, run_date=edit.latest)
    edit.log_for_shop("need", None, package_name(project, package), str(on), reason.strip())


def refuse_jobs(edit: Edit, items: Named, reason: str) -> None:
    """Take jobs off their shops for good, and give each to the shop that the engine picks."""
    jobs, reason = find_jobs(edit.db, items), needs_reason(reason)
    refuse(
        jobs.filter(pl.col("partner_id").is_null()), "No shop has {items}, so none can refuse it."
    )
    refuse(
        jobs.filter("is_started"),
        "Work on {items} has started. If it has not, report it as not_started first.",
    )
    _record(edit, "refusals", jobs.select("family", *KEY, "partner_id"), reason=reason)
    edit.follow()
    jobs = jobs.with_columns(to=new_shops(edit.night, jobs))
    edit.withdraw(jobs.filter(pl.col("to").is_null()), "refused")
    edit.hand_over("refuse", jobs, reason)


def _record(edit: Edit, table: str, rows: pl.DataFrame, **constants: object) -> None:
    edit.record(table, rows, run_date=edit.latest, **constants)
