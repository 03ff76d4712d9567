"""Rows that come from a database are read as those of a file would be."""

import socket
import traceback
from zipfile import ZipFile

import pytest

from yardload.tasks.errors import UsageError
from yardload.tasks.ingest.reading.sources import SourceError, Sources
from yardload.tasks.yard import Yard

from support.databases import PASSWORD, SERVER, Database, needs_server
from support.inboxes import day
from support.yards import TWO_SHOPS, lookup, rows, run, write_yard, yardload

SPOOLS = "select no as 스풀번호, dia as size, joints, due from spools where no like 'K%'"


def with_spools(url):
    database = Database(url)
    database.execute(
        "drop table if exists spools",
        "create table spools (no text, dia numeric(6, 3), joints integer, due date)",
        f"insert into spools values ('K1', 1.5, 8, '{day(20)}'), ('K2', 4, null, '{day(21)}')",
    )
    return database


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=needs_server)])
def database(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("database") / "yard #1.db"
    return with_spools(SERVER if request.param == "postgresql" else f"sqlite:///{path}")


def read(inbox, offset=0):
    with Sources(Yard(inbox.folder / ".yard", inbox.settings)) as sources:
        return inbox.read(offset, besides=sources.files())


def fetch(root, settings):
    with Sources(Yard.open(write_yard(root, settings))) as sources:
        return sources.fetch("design")


def test_rows_are_checked_and_get_versions(inbox, database):
    inbox.configure(database.source("design", "items", SPOOLS) + 'inputs.decimal_mark = ","')
    first = [("K1", 1.5, 8, day(20)), ("K2", 4, None, day(21))]
    assert read(inbox).known("items", "item_id, size, joint_count, due_date") == first
    assert read(inbox, 1).stored("items") == 2
    database.execute("update spools set joints = case no when 'K1' then 9 else -1 end")
    assert read(inbox, 2).known("items", "item_id, joint_count") == [("K1", 9), ("K2", None)]
    assert inbox.places() == [(3, "joints", "-1")]
    assert inbox.on(1).known("items", "item_id, size, joint_count, due_date") == first


def test_a_complete_source_cancels_what_is_gone_but_not_when_it_is_emptied(inbox, database):
    read(inbox.configure(database.source("d", "items", SPOOLS) + 'inputs.complete_lists = ["d"]'))
    database.execute("delete from spools where no = 'K2'")
    assert read(inbox, 1).known("progress", "item_id, stage") == [("K2", "cancelled")]
    database.execute("delete from spools")
    assert read(inbox, 2).known("progress", "item_id, stage") == [("K2", "cancelled")]
    assert inbox.intake.questions[0].effects == ["it cancels 1 item (K1)"]


@pytest.mark.parametrize(
    "query",
    [
        "delete from spools returning no",
        "with old as (select 1) delete from spools returning no",
        "with gone as (delete from spools returning no) select * from gone",
        "select 1; commit; delete from spools",
    ],
)
def test_a_query_cannot_write(tmp_path, database, query):
    with pytest.raises(SourceError, match="Source design"):
        fetch(tmp_path, database.source("design", "items", query))
    assert database.execute("select count(*) from spools") == [(2,)]


def test_a_column_may_change_its_type_from_one_batch_to_the_next(inbox, tmp_path_factory):
    database = Database(f"sqlite:///{tmp_path_factory.mktemp('database')}/a.db")
    database.execute("create table nothing_yet (n)")
    query = (
        "with recursive n(i) as (select 1 union all select i + 1 from n where i < 20002) "
        "select iif(i < 20002, i, 'K7') as item_id, iif(i > 20000, 2.5, null) as work, "
        "9 as cycle_days from n"
    )
    read(inbox.configure(database.source("design", "items", query)))
    items = inbox.known("items", "item_id, work")
    assert (len(items), items[0], items[-1]) == (20002, ("1", None), ("K7", 2.5))


@needs_server
def test_a_moment_falls_on_the_yards_day(inbox):
    query = "select 'K1' as item_id, timestamptz '2026-03-19 15:00+00' as due_date, 1 as work"
    source = Database(SERVER).source("design", "items", query)
    read(inbox.configure(source + 'calendar.timezone = "Asia/Seoul"'))
    assert inbox.known("items", "due_date") == [day(18)]


@needs_server
def test_a_wrong_password_and_a_slow_query_are_named(tmp_path, monkeypatch):
    source = Database(SERVER).source("design", "items", "select pg_sleep(60)", timeout_seconds=1)
    with pytest.raises(SourceError, match="statement timeout"):
        fetch(tmp_path, source)
    monkeypatch.setenv("YARDLOAD_TEST_PASSWORD", "authentication")  # which the server's answer has
    with pytest.raises(SourceError, match=r"password \*\*\* failed"):
        fetch(tmp_path, source)
    monkeypatch.delenv("YARDLOAD_TEST_PASSWORD")
    with pytest.raises(SourceError, match="YARDLOAD_TEST_PASSWORD is not set"):
        fetch(tmp_path, source)


def test_a_server_that_is_down_is_named(tmp_path):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        url = f"postgresql://yard@127.0.0.1:{unheard.getsockname()[1]}/design"
        with pytest.raises(SourceError, match=r"Source design: .*Connection refused"):
            fetch(
                tmp_path, f'sources.design = {{kind = "items", url = "{url}", query = "select 1"}}'
            )


@pytest.mark.parametrize("url", ["postgresql://u:{}@h/d", "postgresql://h/d?password={}", "u:{}@h"])
def test_a_password_in_the_settings_is_refused_and_not_repeated(tmp_path, url):
    secret = "".join(reversed("emases"))
    source = f'sources.d = {{kind = "items", url = "{url.format(secret)}", query = "select 1"}}'
    with pytest.raises(UsageError, match="DB_PASSWORD") as raised:
        Yard.open(write_yard(tmp_path, source))
    assert secret not in "".join(traceback.format_exception(raised.value))


def test_a_night_fails_without_a_source_unless_it_is_optional(tmp_path):
    erp, shops = with_spools(f"sqlite:///{tmp_path}/erp.db"), Database(f"sqlite:///{tmp_path}/b.db")
    shops.execute("create table shops as select 'A' as shop, 'spool' as family, 9 as capacity")
    erp.url = "sqlite:///erp.db"
    settings = erp.source("design", "items", SPOOLS)
    run(
        write_yard(
            tmp_path,
            settings + shops.source("shops", "partners", "select * from shops", optional=True),
        )
    )

    (tmp_path / "b.db").unlink()
    run(tmp_path, day(1))
    assert lookup(tmp_path, "select item_id, partner_id from jobs") == {"K1": "A", "K2": "A"}
    said = lookup(tmp_path, "select file, message from input_problems where run_date = ?", day(1))
    assert "as it was last read" in said["shops"]

    (tmp_path / "erp.db").unlink()
    with pytest.raises(SourceError, match=r"Source design: there is no database file .*erp.db"):
        run(tmp_path, day(2))
    statuses = lookup(tmp_path, "select run_date, status from runs")
    assert statuses == {day(0): "succeeded", day(1): "succeeded", day(2): "failed"}
    assert not list(tmp_path.glob("*.db"))
    checked = yardload("check", tmp_path, "--date", day(2))
    assert "The night stops: design cannot be read" in checked.stdout


@needs_server
def test_the_password_is_kept_nowhere(tmp_path):
    source = with_spools(SERVER).source("design", "items", SPOOLS, optional=True)
    run(write_yard(tmp_path, source, partners=TWO_SHOPS))
    assert rows(tmp_path, "select count(*) from allocations") == [(2,)]
    assert "127.0.0.1" not in str(rows(tmp_path, "from runs"))
    yardload("backup", tmp_path)
    with ZipFile(next(tmp_path.glob("backups/*.zip"))) as backup:
        stored = [backup.read(name) for name in backup.namelist()]
    stored += [path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()]
    assert not any(PASSWORD[5:].encode() in content for content in stored)
