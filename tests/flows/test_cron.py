"""Prefect runs the nights at the times that cronsim names."""

import asyncio
from datetime import datetime
from itertools import islice
from zoneinfo import ZoneInfo

import pytest
from cronsim import CronSim

import yardload.flows  # noqa: F401 (switches telemetry off)
from yardload.tasks.settings.cron import PlainCron, spelt_out

START = datetime(2026, 3, 2, 0, 0, 30, tzinfo=ZoneInfo("Asia/Seoul"))


@pytest.mark.parametrize(
    "cron",
    [
        "0 2 * * 5L",
        "0 2 * * 7#2,1L",
        "0 2 */2 * 1-5",
        "0 2 1-15 * */3",
        "0 2 1,15 * MON",
        "0 2 1-31 * 1",
        "0 2 13 * 0-7",
        "0 2 10,L */5 *",
        "5/20 1-23/8 * FEB-APR 5-7",
    ],
)
def test_both_parsers_give_the_same_times(cron):
    from prefect.server.schemas.schedules import CronSchedule

    plain = spelt_out(cron)
    schedule = CronSchedule(cron=plain.expression, day_or=plain.day_or, timezone="Asia/Seoul")
    assert asyncio.run(schedule.get_dates(60, START)) == list(islice(CronSim(cron, START), 60))


def test_an_ordinary_expression_stays_as_it_is():
    assert spelt_out("30 2 * * 1-5") == PlainCron("30 2 * * 1-5", day_or=True)


@pytest.mark.parametrize("cron", ["0 2 LW * *", "0 2 * * 1,5L", "0 2 3 * 5#2"])
def test_what_prefect_cannot_run_is_refused(cron):
    with pytest.raises(ValueError, match="Prefect cannot run"):
        spelt_out(cron)
