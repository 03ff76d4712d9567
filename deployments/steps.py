"""The step by which prefect.yaml reads a yard's settings."""

from yardload.flows.reporting import name_on_server
from yardload.flows.timing import zone_of
from yardload.tasks.errors import UsageError
from yardload.tasks.settings.cron import spelt_out
from yardload.tasks.yard import Yard


def read_yard(path: str = "") -> dict[str, str | bool]:
    if not path:
        raise UsageError("Set YARDLOAD_YARD to the yard's folder, as the worker sees it.")
    yard = Yard.open(path)
    cron = spelt_out(yard.settings.schedule.cron)
    return {
        "path": str(yard.root.resolve()),
        "name": name_on_server(yard),
        "cron": cron.expression,
        "day_or": cron.day_or,
        "timezone": zone_of(yard).key,
    }
