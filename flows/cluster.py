"""Spreading a backfill over a Dask cluster."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from importlib.util import find_spec
from typing import Any

from yardload.tasks.common.announcing import announce
from yardload.tasks.errors import UsageError
from yardload.tasks.study.backfill import Player
from yardload.tasks.study.stretch import Played, Stretch, play

LOCAL_CLUSTER = {
    "threads_per_worker": 1,
    "processes": True,  # with threads, Dask looks for its own address on the network
    "host": "127.0.0.1",
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    "silence_logs": 50,
}


@contextmanager
def on_cluster(workers: int | None, scheduler: str | None) -> Iterator[Player | None]:
    """A player on the scheduler's cluster, or on that many local workers; else None."""
    if scheduler and workers:
        raise UsageError(
            "Give either a number of local workers or a scheduler's address, not both."
        )
    if not scheduler and (workers or 1) <= 1:
        yield None
        return
    if not find_spec("prefect_dask"):
        raise UsageError('Workers need the extra "dask". In the checkout: pip install ".[dask]"')
    from prefect_dask.task_runners import DaskTaskRunner

    announce("Starting the workers")
    runner: Any = (
        DaskTaskRunner(address=scheduler)
        if scheduler
        else DaskTaskRunner(cluster_kwargs=LOCAL_CLUSTER | {"n_workers": workers})
    )
    with ExitStack() as stack:
        try:
            client = stack.enter_context(runner).client
        except (OSError, ValueError) as error:
            raise UsageError(f"The Dask cluster cannot be reached: {error}") from error
        yield partial(_play_on, client)


def _play_on(client: Any, stretches: list[Stretch]) -> Iterator[Played]:
    """Workers run plain functions, not Prefect tasks, so they need no way to a Prefect server."""
    from distributed import as_completed

    futures = [client.submit(play, sent) for sent in client.scatter(stretches, hash=False)]
    for future in as_completed(futures, loop=client.loop):
        played: Played = future.result()
        future.release()
        announce(f"{played.study.study_id}: played {min(played.nights)} to {max(played.nights)}")
        yield played
