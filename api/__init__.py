"""The Python API. docs/api.md shows it at work; all that it promises is listed in `__all__`."""

from yardload.api.planner import Planner
from yardload.tasks.decisions.editing import Change
from yardload.tasks.decisions.explaining import Explanation, ShopOption
from yardload.tasks.decisions.items import ItemRef
from yardload.tasks.decisions.policies import Policy
from yardload.tasks.decisions.remedies import Remedy
from yardload.tasks.decisions.rescuing import Rescue
from yardload.tasks.errors import ConflictError, UsageError, YardBusyError, YardloadError
from yardload.tasks.exchange.outbox import Sending
from yardload.tasks.exchange.questions import ShopQuestion
from yardload.tasks.study.additions import NewShop
from yardload.tasks.study.what_if import Closure, Need, Scenario, WhatIf

__all__ = [
    "Change",
    "Closure",
    "ConflictError",
    "Explanation",
    "ItemRef",
    "Need",
    "NewShop",
    "Planner",
    "Policy",
    "Remedy",
    "Rescue",
    "Scenario",
    "Sending",
    "ShopOption",
    "ShopQuestion",
    "UsageError",
    "WhatIf",
    "YardBusyError",
    "YardloadError",
]
