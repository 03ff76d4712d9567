"""The Prefect server that flows talk to: the configured one, else one of our own on loopback.

Prefect's own temporary server runs no schedules, outlives a killed parent, and does not keep two
starts from migrating one database at once.
"""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from importlib.metadata import version
from pathlib import Path
from threading import Thread

from filelock import FileLock

from yardload.tasks.common.processes import away_from_ctrl_c
from yardload.tasks.errors import YardloadError

Process = subprocess.Popen[bytes]

START_SECONDS = 300
STOP_SECONDS = 30
# Imported while we wait for the server to start, which takes about three seconds off a run.
NEEDED_SOON = (
    "prefect.flow_engine",
    "yardload.flows.nightly",
    "yardload.tasks.allocation.due.solving",
    "yardload.tasks.report.pages",
    "yardload.tasks.report.workbooks",
)

_EVERY_SERVER = {
    "PREFECT_SERVER_UI_ENABLED": "false",  # some of its pages have the browser ask the internet
    "PREFECT_SERVER_CORS_ALLOWED_ORIGINS": "http://127.0.0.1",  # so no web page can drive it
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",  # a block registers its type when it is saved
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
    "PREFECT__SERVER_FINAL": "1",
}
# Only for records that are a yard's own: runs are forgotten after Prefect's 90 days.
_SCHEDULING_SERVER = {"PREFECT_SERVER_SERVICES_DB_VACUUM_ENABLED": "events,flow_runs"}
_WEB_UI = {
    "PREFECT_SERVER_UI_ENABLED": "true",
    "PREFECT_SERVER_UI_API_URL": "/api",  # wherever the page came from, as the port may be any
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
}
# What Alembic says of a database that has had a migration which this Prefect does not know.
_UNKNOWN_MIGRATION = "Can't locate revision"


@contextmanager
def prefect_server(
    schedules_in: Path | None = None,
    port: int = 0,
    if_lost: Callable[[str], None] | None = None,
    *,
    web_ui: bool = False,
) -> Iterator[str]:
    """Point Prefect at a server that answers, and yield its address.

    A server of our own keeps its records in Prefect's home folder and runs no schedules, unless
    it is given a folder in which to keep them. Should it end by itself, `if_lost` is told why.
    With `web_ui`, one that runs schedules also serves Prefect's pages.
    """
    with ExitStack() as stack:
        # Started before we know that it is needed, so that it imports Prefect while we do.
        server = stack.enter_context(_process(schedules_in, port, web_ui))
        from prefect.settings import (
            PREFECT_API_URL,
            PREFECT_UI_URL,
            get_current_settings,
            temporary_settings,
        )

        settings = get_current_settings()
        if settings.api.url:
            stack.close()
            _require_answer(settings.api.url)
            yield settings.api.url
            return
        for name in ("no_proxy", "NO_PROXY"):  # a yard's proxy cannot reach this machine's loopback
            hosts = os.environ.get(name) or os.environ.get(name.swapcase())
            os.environ[name] = f"{hosts},127.0.0.1" if hosts else "127.0.0.1"
        log = (schedules_in or settings.home) / "yardload-server.log"
        url = _address_once_ready(server, log)
        if if_lost:
            Thread(target=_watch, args=[server, log, if_lost], daemon=True).start()
        pages = url.removesuffix("/api") if web_ui else ""
        stack.enter_context(temporary_settings({PREFECT_API_URL: url, PREFECT_UI_URL: pages}))
        stack.callback(_send_what_is_queued)
        yield url


def _require_answer(url: str) -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise YardloadError(
                f"The Prefect server at {url} does not answer: {error}. Start it, or unset "
                "PREFECT_API_URL. A single night or backfill can also go without: --direct."
            )


@contextmanager
def _process(schedules_in: Path | None, port: int, web_ui: bool) -> Iterator[Process]:
    fixed = _EVERY_SERVER
    if schedules_in:
        own = _SCHEDULING_SERVER | os.environ | {"PREFECT_HOME": str(schedules_in.resolve())}
        if web_ui:  # Prefect copies its pages first, by default into its own installation
            pages = {"PREFECT_SERVER_UI_STATIC_DIRECTORY": str(schedules_in.resolve() / "ui")}
            fixed = fixed | _WEB_UI | pages
    else:
        own = os.environ | {"PREFECT__SERVER_EPHEMERAL": "1"}
    server = subprocess.Popen(
        [sys.executable, "-P", "-m", "yardload.flows.server_process", str(port)],
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=own | fixed,
        **away_from_ctrl_c(),  # it must stay up until the flow has said goodbye
    )
    try:
        yield server
    finally:
        _stop(server)


def _address_once_ready(server: Process, log: Path) -> str:
    import httpx

    assert server.stdin
    assert server.stdout
    log.parent.mkdir(parents=True, exist_ok=True)
    # A server migrates its database as it starts, which two must not do at once.
    with FileLock(log.with_suffix(".lock")):
        log.write_bytes(b"")
        with suppress(BrokenPipeError, httpx.HTTPError):
            server.stdin.write(f"{json.dumps(str(log))}\n".encode())
            for module in NEEDED_SOON:
                import_module(module)
            if port := server.stdout.readline().decode().strip():
                url = f"http://127.0.0.1:{port}/api"
                # Its socket listens already, so this one request waits for the start to end.
                answer = httpx.get(f"{url}/health", timeout=START_SECONDS, trust_env=False)
                answer.raise_for_status()
                return url
        _stop(server)
    raise YardloadError(f"The Prefect server did not start: {_cause(log)}\nIts log is {log}.")


def _cause(log: Path) -> str:
    said = log.read_text(errors="replace").strip()
    if _UNKNOWN_MIGRATION in said:
        return (
            f"a newer Prefect than this one ({version('prefect')}) has migrated its records in "
            f"{log.parent}. Upgrade Prefect, or move the files prefect.db* out of there to begin "
            "new records; they hold no plans. A single night or backfill can also be given another "
            "folder in PREFECT_HOME, or go without Prefect: --direct."
        )
    return said.rpartition("\n")[2]


def _watch(server: Process, log: Path, if_lost: Callable[[str], None]) -> None:
    assert server.stdin
    status = server.wait()
    if not server.stdin.closed:
        if_lost(f"The Prefect server ended, with status {status}. Its log is {log}.")


def _stop(server: Process) -> None:
    assert server.stdin
    server.stdin.close()
    try:
        server.wait(STOP_SECONDS)
    except subprocess.TimeoutExpired:
        server.kill()
        server.wait()


def _send_what_is_queued() -> None:
    """Prefect would send its last logs and events at exit, when the server is gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=STOP_SECONDS)
    EventsWorker.drain_all(timeout=STOP_SECONDS)
