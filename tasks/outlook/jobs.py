"""What the outlook knows of each open job."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from yardload.tasks.outlook.queues import Bools, Floats, Ints

NONE = -1  # no shop, no job
LONG_AGO = -(10**6)
EXPEDITED = -1e5  # the `put_off` that takes a job ahead of all but started and urgent work


@dataclass(frozen=True)
class Columns:
    """Arrays of one length, which are picked from and changed together."""

    def __len__(self) -> int:
        return len(next(iter(vars(self).values())))

    def __getitem__(self, chosen: Ints | Bools) -> Self:
        return type(self)(*(column[chosen] for column in vars(self).values()))

    def with_values(self, places: Ints, **values: Any) -> Self:
        """A copy with these values at these places."""
        columns = {name: getattr(self, name).copy() for name in values}
        for name, column in columns.items():
            column[places] = values[name]
        return replace(self, **columns)


@dataclass(frozen=True)
class OpenJobs(Columns):
    """One entry a job. Days are calendar days, and tonight is day 0."""

    row: Ints  # in the table that describes the jobs; it stays the same wherever the job is tried
    world: Ints  # jobs queue only behind those of their own world: a past night, or a trial
    seen: Ints  # the night on which it was known to be like this; below 0 only in learning
    shop: Ints  # or NONE
    work: Floats
    remaining_work: Floats  # by the plan, for a shop that never reports
    done_share: Floats
    is_reported: Bools  # some of its work has been
    stage_day: Ints  # on which it reached that share
    urgency: Ints
    start: Ints
    due: Ints
    put_off: Floats  # the days by which its turn comes later than that, for its package
    is_held: Bools
    held_until: Ints  # the day on which its hold ends, or LONG_AGO if nobody has said
    lacks_material: Bools
    material_day: Ints  # on which its material comes or came, or LONG_AGO if nobody has said
    material_at: Ints  # the shop from which its material would have to be trucked, or NONE
    moved: Ints  # the night on which it was sent there from another shop, or LONG_AGO
    promised: Ints  # the day for which it has been promised, or LONG_AGO
    promised_by: Ints  # that shop
    promise_trust: Floats  # the chance that this shop keeps a promise
    # The rest is for painting, whose start is the day on which the item leaves its maker.
    least_cycle: Ints  # the days planned for it however late it starts; LONG_AGO for making
    transit: Ints  # the days on the road from the maker
    start_doubt: Ints  # the days from that start to the maker's safe date

    @classmethod
    def of(cls, **given: Any) -> "OpenJobs":
        """Jobs that are unstarted, at rest and not painting, but for the columns that are given."""
        count = len(given["shop"])
        usual = {
            **dict.fromkeys(("world", "seen", "urgency", "transit", "start_doubt"), 0),
            **dict.fromkeys(("moved", "least_cycle", "held_until", "material_day"), LONG_AGO),
            **dict.fromkeys(("is_reported", "is_held", "lacks_material"), False),
            "row": np.arange(count),
            "remaining_work": given["work"],
            "done_share": 0.0,
            "put_off": 0.0,
            "stage_day": given["start"],
            "material_at": NONE,
            "promised": LONG_AGO,
            "promised_by": given["shop"],
            "promise_trust": 0.0,
        }
        return cls(**{name: np.full(count, value) for name, value in (usual | given).items()})

    @property
    def planned(self) -> Ints:
        """The day on which the plan has it ship. Painting that begins late takes no less time."""
        return np.asarray(np.maximum(self.due, self.start + self.least_cycle))

    def at(self, places: Ints, shop: Ints) -> "OpenJobs":
        """With these jobs at these shops. What the old shop is presumed to have done is lost."""
        is_moved = self.shop[places] != shop
        left = np.where(is_moved, self.work[places], self.remaining_work[places])
        return self.with_values(places, shop=shop, remaining_work=left)
