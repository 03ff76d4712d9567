"""A yard that several users work in, and Windows' word for a file in use."""

import ctypes
import os
import stat
from contextlib import contextmanager
from pathlib import Path

import duckdb
import pytest

from yardload.tasks.errors import YardBusyError, YardloadError
from yardload.tasks.report.folder import open_folder
from yardload.tasks.warehouse.faults import plain_faults

from support.yards import NIGHT, TWO_SHOPS, item, write_yard, yardload

NOBODY = 65534


@contextmanager
def without_roots_rights():
    user = os.geteuid()
    os.seteuid(user or NOBODY)
    try:
        yield
    finally:
        os.seteuid(user)


def test_the_group_may_write_to_all_that_a_night_leaves_in_its_folder(tmp_path):
    write_yard(tmp_path, "inputs.settle_seconds = 0", partners=TWO_SHOPS, items=[item("a")])
    tmp_path.chmod(0o2770)
    before = set(tmp_path.rglob("*"))
    assert yardload("run", tmp_path, "--date", NIGHT, "--direct", umask=0o022).returncode == 0
    made = set(tmp_path.rglob("*")) - before
    assert {tmp_path / ".lock", tmp_path / "warehouse.duckdb", tmp_path / "out"} < made
    assert [path.name for path in made if not path.stat().st_mode & stat.S_IWGRP] == [
        "results.duckdb"  # which is replaced, never written to
    ]


@pytest.mark.parametrize("closed", ["out", "out/night"])
def test_a_folder_of_another_user_is_not_blamed_on_excel(tmp_path, monkeypatch, closed):
    (tmp_path / closed).mkdir(parents=True)
    (tmp_path / closed).chmod(0o555)
    tmp_path.chmod(0o777)
    monkeypatch.chdir(tmp_path)
    owner = tmp_path.owner()
    with (
        pytest.raises(YardloadError, match=f"{closed} belongs to {owner}") as raised,
        without_roots_rights(),
        open_folder(Path("out/night")),
    ):
        pass
    assert "Excel" not in str(raised.value)


def test_a_file_in_use_is_known_in_any_language_of_windows(tmp_path, monkeypatch):
    korean = {32: "다른 프로세스가 파일을 사용 중입니다.", 33: "파일의 일부가 잠겨 있습니다."}
    monkeypatch.setattr(ctypes, "FormatError", korean.get, raising=False)
    with pytest.raises(YardBusyError, match="open in another program"), plain_faults(tmp_path, ""):
        raise duckdb.IOException(f'IO Error: Cannot open file "warehouse.duckdb": {korean[32]}')
