"""Which night the desk expects to have run."""

from datetime import date, datetime

import pytest

from yardload.tasks.yard import Yard

from support.yards import write_yard


@pytest.mark.parametrize(
    ("cron", "moment", "night"),
    [
        ("0 2 * * *", "2026-03-02T16:59Z", date(2026, 3, 2)),  # 01:59 on the 3rd in Seoul
        ("0 2 * * *", "2026-03-02T17:01Z", date(2026, 3, 3)),
        ("0 2 * * 1-5", "2026-03-08T03:00Z", date(2026, 3, 6)),  # a Sunday noon
    ],
)
def test_a_night_is_due_from_its_hour_in_the_yards_zone(tmp_path, cron, moment, night):
    write_yard(tmp_path, f'calendar.timezone = "Asia/Seoul"\nschedule.cron = "{cron}"')
    assert Yard.open(tmp_path).last_due(datetime.fromisoformat(moment)) == night
