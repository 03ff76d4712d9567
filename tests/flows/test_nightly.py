"""The nightly flow and its deployments, on one real server."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from datetime import UTC, date, datetime, timedelta
from importlib.resources import files
from pathlib import Path
from threading import Thread

import httpx
import pytest

from yardload.flows.nightly import nightly
from yardload.flows.reporting import name_on_server
from yardload.flows.schedule import scheduled
from yardload.tasks.errors import YardBusyError
from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

from support.databases import Database
from support.prefect import prefect_environment, processes_of, shared_server, started, wait_for
from support.webhook import listening
from support.yards import NIGHT, TWO_SHOPS, item, plan_of, rows, run, write_yard, yardload

# isort: split
# After yardload.flows, which switches the telemetry off.
from prefect import get_client
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.client.schemas.actions import WorkPoolCreate
from prefect.client.schemas.filters import ArtifactFilter, FlowRunFilter, LogFilter
from prefect.flow_engine import run_flow
from prefect.states import Scheduled

SETTINGS = """
    lock_wait_seconds = {wait}
    inputs.settle_seconds = 0
    calendar.timezone = "Asia/Seoul"
    schedule = {{cron = "0 2 1 1 *", retries = 100, retry_delay_seconds = 0.2}}
    notify.webhook_url = "{url}"
"""
BAD_PARTNERS = "partner_id,family,capacity_per_day\nA,spool,plenty"


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture(scope="module")
def url(home):
    with shared_server(home) as url:
        yield url


@pytest.fixture
def client(url):
    with get_client(sync_client=True) as client:
        yield client


@pytest.fixture
def hook():
    with listening() as server:
        yield server


@pytest.fixture
def yard(tmp_path, hook, url):
    settings = SETTINGS.format(wait=0, url=hook.url)
    return Yard.open(write_yard(tmp_path / "yard", settings, partners=TWO_SHOPS, items=[item("a")]))


def due_at(client, yard, moment):
    """A run of the yard's deployment, scheduled for that moment."""
    with scheduled(yard) as service:
        deployment = client.read_deployment_by_name(service.deployment)
    return client.create_flow_run_from_deployment(
        deployment.id, state=Scheduled(scheduled_time=moment)
    )


def carry_out(flow_run):
    return run_flow(nightly, flow_run, flow_run.parameters, return_type="state")


def test_the_scorecard_is_attached_and_a_block_is_told(yard, client, hook):
    CustomWebhookNotificationBlock(
        name="yard", url=hook.url, json_data={"subject": "{{subject}}", "body": "{{body}}"}
    ).save("planners")
    items = [item("a"), item("beam", family="steel")]
    write_yard(yard.root, "notify.block = 'custom-webhook/planners'", items=items)

    assert nightly(str(yard.root), NIGHT) == NIGHT

    key = {"key": {"any_": [f"scorecard-{name_on_server(yard)}"]}}
    [artifact] = client.read_artifacts(artifact_filter=ArtifactFilter.model_validate(key))
    attached = [(card["plan"], card["load_spread"]) for card in json.loads(artifact.data)]
    assert attached == rows(yard.root, "select plan, load_spread from scorecards order by plan")
    [post] = hook.posts
    assert post["subject"] == "Yardload, yard: the night of 2026-03-02 needs attention"
    assert "beam has no shop" in post["body"]


def test_each_source_is_a_task_that_is_retried_and_a_missing_block_fails_no_night(yard, caplog):
    database = Database(f"sqlite:///{yard.root}/erp.db")
    database.execute("create table spools as select 'b' as item_id, 3 as work, 9 as cycle_days")
    quickly = {"retries": 2, "retry_delay_seconds": 0}
    sources = database.source("design", "items", "select * from spools", **quickly)
    sources += database.source("floor", "progress", "select * from lost", optional=True, **quickly)
    items = [item("a"), item("beam", family="steel")]  # the beam has no shop, which is told
    write_yard(yard.root, f"notify.block = 'slack-webhook/none'\n{sources}", items=items)

    assert nightly(str(yard.root), NIGHT) == NIGHT

    assert plan_of(yard.root).keys() == {"a", "b"}
    assert "source_design: 1 row" in caplog.text
    assert "no such table: lost" in caplog.text
    assert "Retry 2/2" in caplog.text
    assert "The block slack-webhook/none could not be notified" in caplog.text


def test_a_schedulers_server_forgets_old_runs(url):
    settings = httpx.get(f"{url}/admin/settings", trust_env=False).json()
    assert "flow_runs" in settings["server"]["services"]["db_vacuum"]["enabled"]


def test_a_missed_run_that_comes_after_a_later_night_is_skipped(yard, client, hook):
    run(yard.root)
    state = carry_out(due_at(client, yard, datetime(2026, 2, 28, 17, tzinfo=UTC)))
    assert (state.is_completed(), state.name) == (True, "Skipped")
    assert hook.posts == []


def test_of_the_runs_missed_by_a_worker_only_the_latest_plans(yard, client, hook):
    older = due_at(client, yard, datetime(2026, 3, 1, 17, tzinfo=UTC))
    latest = client.create_flow_run_from_deployment(
        older.deployment_id, state=Scheduled(scheduled_time=datetime(2026, 3, 3, 17, tzinfo=UTC))
    )
    assert [carry_out(flow_run).name for flow_run in (older, latest)] == ["Skipped", "Completed"]
    assert rows(yard.root, "select run_date from runs") == [(date(2026, 3, 4),)]
    assert hook.posts == []


def test_a_run_from_before_the_server_was_down_is_for_the_last_night_due(yard, client, home):
    write_yard(yard.root, items="item_id,work,cycle_days\na,10,10")
    stale = due_at(client, yard, datetime.now(UTC) - timedelta(days=800))
    with closing(sqlite3.connect(home / "prefect.db", timeout=60)) as records, records:
        # The server's scheduler, which alone sets this, makes no runs in the past.
        records.execute("update flow_run set auto_scheduled = 1 where id = ?", [str(stale.id)])
    assert carry_out(stale).is_completed()
    new_year = yard.date_at(datetime.now(UTC) - timedelta(hours=2)).replace(month=1, day=1)
    assert rows(yard.root, "select run_date from runs") == [(new_year,)]


def test_a_scheduled_night_is_retried_until_the_yard_is_free_and_keeps_its_date(yard, client, hook):
    flow_run = due_at(client, yard, datetime(2026, 3, 1, 17, tzinfo=UTC))  # 02:00 in Seoul
    of_the_run = LogFilter.model_validate({"flow_run_id": {"any_": [flow_run.id]}})

    def hold_until_a_retry():
        with yard_lock(yard, "a backfill"):
            wait_for(lambda: any("Retry 1/" in log.message for log in client.read_logs(of_the_run)))

    holder = Thread(target=hold_until_a_retry)
    holder.start()
    wait_for((yard.root / ".lock-holder").exists)
    assert carry_out(flow_run).is_completed()
    holder.join()
    assert rows(yard.root, "select item_id, run_date from allocations") == [("a", date(2026, 3, 2))]
    assert hook.posts == []


def test_bad_input_is_told_once_and_not_retried(yard, client, hook):
    write_yard(yard.root, partners=BAD_PARTNERS)
    assert carry_out(due_at(client, yard, datetime(2026, 3, 1, 17, tzinfo=UTC))).is_failed()
    assert [post["events"] for post in hook.posts] == [["failure"]]
    run(write_yard(yard.root, partners=TWO_SHOPS))
    assert rows(yard.root, "select count(*) from runs where status = 'failed'") == [(1,)]


def test_a_run_by_hand_is_not_retried(yard):
    write_yard(yard.root, "lock_wait_seconds = 0\nschedule.retry_delay_seconds = 9999")
    with yard_lock(yard, "a backfill"), pytest.raises(YardBusyError):
        nightly(str(yard.root), NIGHT)


def test_the_command_shows_a_mistake_without_prefects_noise(yard, url, tmp_path):
    write_yard(yard.root, partners=BAD_PARTNERS)
    done = yardload("run", yard.root, env=prefect_environment(tmp_path, url))
    direct = yardload("run", yard.root, "--direct")
    assert done.returncode == direct.returncode == 2

    def messages(text):
        return [line for line in text.splitlines() if " s  " not in line]

    assert messages(done.stderr) == messages(direct.stderr) != []


def test_a_server_that_does_not_answer_is_named(yard, tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}/api"
        done = yardload("run", yard.root, env=prefect_environment(tmp_path, url))
    assert done.returncode == 1
    assert f"The Prefect server at {url} does not answer" in done.stderr
    assert "Traceback" not in done.stderr


def test_after_downtime_only_the_last_night_due_is_run(yard, client):
    missed = due_at(client, yard, datetime.now(UTC) - timedelta(days=800))
    with scheduled(yard) as service:
        assert service.missed_night == yard.date_at(datetime.now(UTC) - timedelta(hours=2)).replace(
            month=1, day=1
        )
    assert client.read_flow_run(missed.id).state.name == "Missed"
    due = {
        "deployment_id": {"any_": [missed.deployment_id]},
        "state": {"type": {"any_": ["SCHEDULED"]}},
        "expected_start_time": {"before_": datetime.now(UTC)},
    }
    [waiting] = client.read_flow_runs(flow_run_filter=FlowRunFilter.model_validate(due))
    assert yard.date_at(waiting.expected_start_time) == service.missed_night

    run(write_yard(yard.root, items="item_id,work,cycle_days\na,10,10"), service.missed_night)
    with scheduled(yard) as service:
        assert service.missed_night is None


def test_a_yard_has_one_scheduler_and_a_name_of_its_own(yard, tmp_path):
    namesake = Yard.open(write_yard(tmp_path / "other/yard"))
    with scheduled(yard) as first, scheduled(namesake) as second:
        assert first.deployment != second.deployment
        with pytest.raises(YardBusyError, match="Another"), scheduled(yard):
            pass


@contextmanager
def night_under_way(yard, client, url, hook, home):
    """`yardload schedule`, and the id of its night's process, which is waiting for the yard."""
    write_yard(yard.root, SETTINGS.format(wait=600, url=hook.url))
    due_at(client, yard, datetime.now(UTC) - timedelta(days=800))
    env, log = prefect_environment(home, url), home / "log"
    with yard_lock(yard, "a test"), started("schedule", yard.root, env=env, log=log) as service:
        [night] = wait_for(
            lambda: [pid for pid, line in processes_of(home).items() if "spawn_main" in line]
        )
        yield service, night


def test_stopping_the_schedule_is_no_failure_of_its_night(yard, client, url, hook, tmp_path):
    with night_under_way(yard, client, url, hook, tmp_path) as (service, _):
        service.terminate()  # while the night is starting, and cannot yet be asked to stop
        assert service.wait(120) == 0
    assert hook.posts == []


def test_a_night_ends_with_a_scheduler_that_is_killed(yard, client, url, hook, tmp_path):
    with night_under_way(yard, client, url, hook, tmp_path) as (service, night):
        wait_for(lambda: "Beginning flow run" in (tmp_path / "log").read_text())
        service.kill()
        wait_for(lambda: night not in processes_of(tmp_path))


def test_a_night_whose_process_dies_is_told(yard, client, url, hook, tmp_path):
    with night_under_way(yard, client, url, hook, tmp_path) as (service, night):
        wait_for(lambda: "Beginning flow run" in (tmp_path / "log").read_text())
        os.kill(night, signal.SIGKILL)
        [post] = wait_for(lambda: hook.posts)
        service.send_signal(signal.SIGINT)
        assert service.wait(120) == 0
    assert post["events"] == ["failure"]
    assert "Its process ended early" in post["text"]


def test_prefect_yaml_deploys_both_flows_with_the_yards_schedule(yard, client, url, tmp_path):
    client.create_work_pool(WorkPoolCreate(name="yardload", type="process"))
    prefect = Path(sys.executable).with_name("prefect")
    command = [prefect, "--no-prompt", "deploy", "--all", "--prefect-file"]
    command.append(files("yardload.deployments") / "prefect.yaml")
    env = prefect_environment(tmp_path, url) | {"YARDLOAD_YARD": str(yard.root)}
    subprocess.run(command, env=env, cwd=tmp_path, check=True, timeout=600)

    nights, backfills = (
        client.read_deployment_by_name(f"yardload-{flow}/{name_on_server(yard)}")
        for flow in ("nightly", "backfill")
    )
    [timing] = nights.schedules
    assert (timing.schedule.cron, timing.schedule.timezone) == ("0 2 1 1 *", "Asia/Seoul")
    assert nights.parameters == backfills.parameters == {"yard": str(yard.root)}
    assert backfills.schedules == []
