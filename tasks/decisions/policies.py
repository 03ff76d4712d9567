"""Policies that a person sets. They are kept in the warehouse, since the inbox is never written."""

from dataclasses import asdict, dataclass
from datetime import date

import polars as pl

from yardload.tasks.common.messages import Message
from yardload.tasks.decisions.editing import Edit, needs_reason
from yardload.tasks.decisions.items import find_shop
from yardload.tasks.errors import UsageError


@dataclass(frozen=True)
class Policy:
    """As a row of the input `policies`. It holds from the latest night until `to_date`."""

    load_factor: float | None = None
    max_load: float | None = None
    min_share: float | None = None
    max_share: float | None = None
    blocked: bool = False
    to_date: date | None = None

    def __post_init__(self) -> None:
        for name, most in {
            "load_factor": 10,
            "max_load": 10,
            "min_share": 1,
            "max_share": 1,
        }.items():
            value = getattr(self, name)
            if value is not None and not 0 <= value <= most:
                raise UsageError(
                    Message(
                        "{name} is {value:g}; it must be from 0 to {most} (0.8 is 80%).",
                        name=name,
                        value=value,
                        most=most,
                    )
                )
        if self.min_share and self.max_share is not None and self.min_share > self.max_share:
            raise UsageError(Message("min_share is above max_share."))

    def __str__(self) -> str:
        given = {name: v for name, v in asdict(self).items() if v is not None and v is not False}
        return ", ".join(f"{name} {value}" for name, value in given.items()) or "no rules"


def set_policy(
    edit: Edit, shop: str, family: str | None, policy: Policy | None, reason: str
) -> None:
    """Replace a shop's policy; with None, hand it back to the inbox's."""
    family, shop = find_shop(edit.db, shop, family)
    reason = needs_reason(reason)
    if policy and policy.to_date and policy.to_date < edit.latest:
        raise UsageError(
            Message(
                "to_date {to_date} is before the latest night, {latest}.",
                to_date=policy.to_date,
                latest=edit.latest,
            )
        )
    edit.record(
        "planner_policies",
        pl.DataFrame([asdict(policy or Policy())]),
        family=family,
        partner_id=shop,
        from_date=edit.latest,
        follows_inbox=policy is None,
        reason=reason,
    )
    edit.log_for_shop("policy", family, shop, str(policy or "as in the inbox"), reason)
