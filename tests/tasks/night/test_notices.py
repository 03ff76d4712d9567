"""Notifications of a night run without Prefect."""

import pytest

from yardload.tasks.errors import UsageError, YardBusyError
from yardload.tasks.ingest.problems import InputError
from yardload.tasks.ingest.reading import files
from yardload.tasks.night import webhook
from yardload.tasks.night.live import is_transient
from yardload.tasks.night.notices import Notifier, notify_settings
from yardload.tasks.publish.results import publish
from yardload.tasks.warehouse.database import open_warehouse
from yardload.tasks.warehouse.faults import DamagedError, DiskError
from yardload.tasks.yard import Yard

from support.webhook import listening
from support.yards import NIGHT, TWO_SHOPS, day, item, plan_of, rows, run, write_yard, yardload

NO_SHOP = item("beam", family="steel")


@pytest.fixture
def hook():
    with listening() as server:
        yield server


def yard_with(root, hook, items, more="", **files):
    settings = f"[notify]\nwebhook_url = '{hook.url}'\n{more}"
    return write_yard(root, settings, **{"partners": TWO_SHOPS, "items": items} | files)


def test_all_findings_come_in_one_notice(tmp_path, hook):
    items = [item("huge", work=1000), NO_SHOP, item("old", start=-20, partner_id="A")]
    progress = [{"item_id": "old", "report_date": day(-15), "stage": "cut"}]
    run(yard_with(tmp_path, hook, items, progress=progress))
    [post] = hook.posts
    assert post["events"] == ["overload", "stale_progress", "unallocated"]
    assert (post["night"], post["yard"]) == ("2026-03-02", str(tmp_path))
    for words in ("1 item beyond its slots", "not reported since 2026-02-15", "beam has no shop"):
        assert words in post["text"]


def test_only_the_chosen_events_are_told(tmp_path, hook):
    root = yard_with(tmp_path, hook, [item("huge", work=1000), NO_SHOP], "events = ['overload']")
    run(root)
    with pytest.raises(UsageError):
        run(root, day(-1))
    assert [post["events"] for post in hook.posts] == [["overload"]]


def test_a_good_night_says_nothing_and_each_alarm_is_an_event(tmp_path, hook):
    alarms = ["closed_shop", "missed_nights", "not_issued", "order_changed", "refused", "stalled"]
    run(yard_with(tmp_path, hook, [item("a")]))
    assert hook.posts == []

    yard = Yard.open(tmp_path)
    with open_warehouse(yard, "a test") as db:
        db.execute(
            "insert into warnings (run_date, kind, message) select ?, unnest(?), 'Look.'",
            [NIGHT, [*alarms, "no_alarm"]],
        )
        publish(db, yard)
    Notifier(tmp_path, yard.settings.notify).report_findings(yard, NIGHT)
    assert [post["events"] for post in hook.posts] == [alarms]


def test_many_cases_are_counted_and_ids_stay_text(tmp_path, hook):
    run(yard_with(tmp_path, hook, [item(f"<!channel>{n}", family="steel") for n in range(8)]))
    [post] = hook.posts
    assert post["text"].count("&lt;!channel&gt;") == 5
    assert "and 3 more" in post["text"]


def test_a_failure_is_told_with_its_cause(tmp_path, hook):
    partners = "partner_id,family,capacity_per_day\nA,spool,plenty"
    with pytest.raises(InputError):
        run(yard_with(tmp_path, hook, [item("a")], partners=partners))
    [post] = hook.posts
    assert post["events"] == ["failure"]
    assert "the night of 2026-03-02 failed" in post["text"]
    assert "plenty" in post["text"]


def test_the_address_may_come_from_the_environment(tmp_path, hook, monkeypatch):
    monkeypatch.setenv("YARDLOAD_WEBHOOK_URL", hook.url)
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[NO_SHOP]))
    assert len(hook.posts) == 1


def test_a_refusing_webhook_fails_no_night_and_its_address_stays_secret(tmp_path):
    with listening(status=500) as hook:
        root = yard_with(tmp_path, hook, [item("a"), NO_SHOP])
        done = yardload("run", root, "--date", NIGHT, "--direct")
    assert done.returncode == 0
    assert "The webhook could not be notified: it answered with status 500." in done.stderr
    assert "s3cret" not in done.stdout + done.stderr + str(rows(root, "from runs"))


def test_a_webhook_that_is_gone_fails_no_night(tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(webhook, "PAUSES", (0,))
    with listening() as hook:
        root = yard_with(tmp_path, hook, [item("a"), NO_SHOP])
    run(root)
    assert "a" in plan_of(root)
    assert "The webhook could not be notified: ConnectError." in caplog.text


def test_a_mistake_in_another_section_does_not_silence_the_webhook(tmp_path, hook):
    root = yard_with(tmp_path, hook, [item("a")], "[allocation]\nefort = 2")
    assert notify_settings(root).webhook_url == hook.url


@pytest.mark.parametrize(
    ("line", "remedy"),
    [
        ("schedule.cron = 'nightly'", "0 2"),
        ("schedule.cron = '0 25 * * *'", "bad hour"),
        ("notify.webhook_url = 'file:///tmp/x'", "https://"),
        ("notify.block = 'yard'", "slack-webhook/yard"),
        ("notify.events = ['success']", "failure"),
    ],
)
def test_bad_settings_are_refused(tmp_path, line, remedy):
    with pytest.raises(UsageError, match=remedy):
        Yard.open(write_yard(tmp_path, line))


def test_only_faults_that_pass_are_worth_a_retry(tmp_path, monkeypatch):
    def refusal(**inputs):
        with pytest.raises(InputError) as raised:
            run(write_yard(tmp_path, **inputs))
        return raised.value

    def never_settling(*_):
        raise files.still_being_written()

    assert not is_transient(refusal(partners="partner_id,family,capacity_per_day\nA,spool,plenty"))
    monkeypatch.setattr(files, "settled_stamp", never_settling)
    assert is_transient(refusal(partners=TWO_SHOPS))
    assert all(map(is_transient, [YardBusyError(), DiskError(), OSError()]))
    assert not any(map(is_transient, [DamagedError(), UsageError(), ZeroDivisionError()]))
