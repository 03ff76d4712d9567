"""Commands that start a Prefect server of their own, and leave nothing behind."""

import os
import re
import shutil
import signal
import socket
import sqlite3
from contextlib import closing
from datetime import UTC, datetime, timedelta

import httpx
import pytest

from yardload.tasks.warehouse.lock import yard_lock
from yardload.tasks.yard import Yard

from support.prefect import prefect_environment, processes_of, started, wait_for
from support.webhook import listening
from support.yards import NIGHT, TWO_SHOPS, item, plan_of, rows, write_yard, yardload

PROGRESS = " s  "


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("prefect")


@pytest.fixture
def env(home):
    return prefect_environment(home)


def small_yard(root, settings="lock_wait_seconds = 600"):
    return write_yard(root, settings, partners=TWO_SHOPS, items=[item("a")])


def copy_records(home, folder):
    """Start from the database of an earlier test, if there is one. Migrating a new one is slow."""
    folder.mkdir()
    for file in home.glob("prefect.db*"):
        shutil.copy(file, folder)


def test_two_yards_run_at_once_on_a_new_prefect_home(tmp_path, home, env):
    one, two = small_yard(tmp_path / "one"), small_yard(tmp_path / "two")
    with started("run", one, "--date", NIGHT, env=env, log=tmp_path / "log") as first:
        second = yardload("run", two, "--date", NIGHT, env=env)
        assert (first.wait(300), second.returncode) == (0, 0), second.stderr
    assert plan_of(one) == plan_of(two) != {}
    assert all(PROGRESS in line for line in second.stderr.splitlines()), second.stderr
    assert processes_of(home) == {}
    with closing(sqlite3.connect(home / "prefect.db")) as records:
        assert records.execute("select state_name from flow_run").fetchall() == [("Completed",)] * 2


def test_ctrl_c_ends_the_run_quietly_and_the_server_with_it(tmp_path, home, env):
    root, log = small_yard(tmp_path), tmp_path / "log"
    with yard_lock(Yard.open(root), "a test"), started("run", root, env=env, log=log) as command:
        wait_for(lambda: "Waiting up to" in log.read_text() or command.poll() is not None)
        os.killpg(command.pid, signal.SIGINT)
        assert command.wait(120) == 130
    assert all(PROGRESS in line for line in log.read_text().strip().splitlines()), log.read_text()
    assert processes_of(home) == {}


def test_the_server_ends_even_if_its_parent_is_killed(tmp_path, home, env):
    with started("run", small_yard(tmp_path), env=env, log=tmp_path / "log") as command:
        wait_for(lambda: any("server_process" in line for line in processes_of(home).values()))
        command.kill()
    wait_for(lambda: not processes_of(home))


def test_a_scheduled_run_fires_and_its_rows_are_published(tmp_path, home, env):
    # A zone whose date is not UTC's, and will not be for an hour.
    now = datetime.now(UTC)
    zone, days = ("Etc/GMT+12", -1) if now.hour < 11 else ("Etc/GMT-14", 1)
    settings = f"calendar.timezone = '{zone}'\nschedule.cron = '* * * * *'"
    items = [{"item_id": "a", "work": 10, "cycle_days": 10}]
    root, log = write_yard(tmp_path, settings, partners=TWO_SHOPS, items=items), tmp_path / "log"
    copy_records(home, root / ".prefect")
    with started("schedule", root, env=env, log=log) as service:
        wait_for(lambda: (root / "out").exists() or service.poll() is not None)
        service.terminate()
        assert service.wait(120) == 0, log.read_text()
    assert "on http://127.0.0.1:" in log.read_text()
    assert "web UI" not in log.read_text()
    assert "Traceback" not in log.read_text()
    night = now.date() + timedelta(days)
    assert rows(root, "select item_id, run_date from allocations") == [("a", night)]
    wait_for(lambda: not processes_of(home))


def test_a_scheduler_serves_the_web_ui_and_ends_if_its_server_is_killed(tmp_path, home, env):
    log = tmp_path / "log"
    with listening() as hook:
        root = small_yard(tmp_path, f"notify.webhook_url = '{hook.url}'\nschedule.web_ui = true")
        copy_records(home, root / ".prefect")
        with started("schedule", root, env=env, log=log) as service:
            wait_for(lambda: "The next run" in log.read_text() or service.poll() is not None)
            [address] = re.findall(r"web UI is at (http://127\.0\.0\.1:\d+)", log.read_text())
            with httpx.Client(base_url=address, trust_env=False, follow_redirects=True) as browser:
                assert "<title>Prefect" in browser.get("/", headers={"accept": "text/html"}).text
                api = browser.get("/ui-settings").json()["api_url"]
                assert browser.post(f"{api}/deployments/count").json() == 1
            [server] = [pid for pid, line in processes_of(home).items() if "server_process" in line]
            os.kill(server, signal.SIGKILL)
            assert service.wait(60) == 1
    [post] = hook.posts
    assert "the schedule has stopped" in post["text"]
    assert "The Prefect server ended" in log.read_text()


def test_records_that_a_newer_prefect_has_migrated_are_named(tmp_path):
    with closing(sqlite3.connect(tmp_path / "prefect.db")) as records:
        records.executescript(
            "create table alembic_version (version_num text);"
            "insert into alembic_version values ('0123456789ab')"
        )
    done = yardload("run", small_yard(tmp_path / "yard"), env=prefect_environment(tmp_path))
    assert done.returncode == 1
    assert "a newer Prefect" in done.stderr
    assert f"records in {tmp_path}. Upgrade Prefect" in done.stderr


def test_a_port_in_use_is_named(tmp_path, env):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = yardload("schedule", small_yard(tmp_path, f"schedule.port = {port}"), env=env)
    assert done.returncode == 1
    assert f"port {port} cannot be used" in done.stderr
