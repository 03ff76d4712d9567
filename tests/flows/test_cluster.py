"""Backfills on a real Dask cluster, on loopback."""

import pytest
from distributed import LocalCluster

from yardload.flows.cluster import LOCAL_CLUSTER, on_cluster
from yardload.tasks.study import backfill
from yardload.tasks.study.backfill import Request, run_backfill
from yardload.tasks.yard import Yard

from support.history import past_items, past_yard, studied
from support.yards import NIGHT, day, yardload


@pytest.fixture
def yard(tmp_path):
    items = [row | {"project_id": project} for project in ("H1", "H2") for row in past_items()]
    return past_yard(tmp_path, items=items)


def test_local_workers_give_the_serial_shadow(yard):
    run_backfill(Yard.open(yard), Request(NIGHT, day(3), mode="shadow", name="serial"))
    options = ("--mode", "shadow", "--name", "spread", "--workers", 2, "--direct")
    done = yardload("backfill", yard, "--from", NIGHT, "--to", day(3), *options)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    assert studied(yard, "spread") == studied(yard, "serial")


def test_a_schedulers_cluster_gives_the_serial_replays(yard, monkeypatch):
    monkeypatch.setattr(backfill, "SHORTEST_STRETCH", 1)  # so that two nights are two stretches

    def replays(name, **player):
        request = Request(NIGHT, day(1), ("H1", "H2"), name=name)
        return [studied(yard, study) for study in run_backfill(Yard.open(yard), request, **player)]

    with (
        LocalCluster(n_workers=1, **LOCAL_CLUSTER) as cluster,
        on_cluster(None, cluster.scheduler_address) as player,
    ):
        spread = replays("spread", player=player)
    assert spread == replays("serial")
    assert spread[0] != spread[1]
