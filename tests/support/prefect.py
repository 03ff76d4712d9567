"""Real Prefect servers on loopback, and the processes that talk to them."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

PATIENCE_SECONDS = 240  # only ever used up by a failure
# These only keep records for Prefect's pages, or look after what a yard does not use. The servers
# that the commands start in flows/test_server.py have them all.
UNUSED_SERVICES = (
    *("EVENT_PERSISTER", "TASK_RUN_RECORDER", "TRIGGERS", "FOREMAN"),
    *("PAUSE_EXPIRATIONS", "REPOSSESSOR", "CLEANUP_RECONCILER"),
)


@contextmanager
def shared_server(home):
    """A server that runs schedules. Flows in this process use it. It takes 10 to 20 s to start."""
    import yardload.flows  # noqa: F401 (switches telemetry off)

    # isort: split
    from prefect.settings import PREFECT_API_URL, PREFECT_HOME, temporary_settings

    from yardload.flows.server import prefect_server

    with pytest.MonkeyPatch.context() as patch:
        for service in UNUSED_SERVICES:
            patch.setenv(f"PREFECT_SERVER_SERVICES_{service}_ENABLED", "false")
        with (
            temporary_settings({PREFECT_HOME: home}, restore_defaults={PREFECT_API_URL}),
            prefect_server(schedules_in=home) as url,
        ):
            yield url


def prefect_environment(home, url=None):
    """For a command that keeps Prefect's files in `home`, and uses `url` or a server of its own."""
    inherited = {name: value for name, value in os.environ.items() if "PREFECT" not in name}
    # PREFECT_HOME is not handed down unchanged, so the processes are known by a mark of their own.
    own = {"PREFECT_HOME": str(home), "STARTED_FOR": str(home), "PYTHONUNBUFFERED": "1"}
    return inherited | own | ({"PREFECT_API_URL": url} if url else {})


@contextmanager
def started(*arguments, env, log):
    """The `yardload` command in the background, leading a process group as in a terminal."""
    command = [Path(sys.executable).with_name("yardload"), *map(str, arguments)]
    with log.open("w") as output:
        process = subprocess.Popen(
            command, env=env, stdout=output, stderr=output, start_new_session=True
        )
    try:
        yield process
    finally:
        process.terminate()
        process.wait(PATIENCE_SECONDS)


def processes_of(home):
    """The command lines, by process id, of all that runs under `prefect_environment(home)`."""
    found = {}
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            if f"STARTED_FOR={home}\0".encode() in (process / "environ").read_bytes():
                found[int(process.name)] = (process / "cmdline").read_text()
    return found


def wait_for(condition):
    """The first true value that `condition` returns."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.2)
    return value
