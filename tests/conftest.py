import pytest

from yardload.tasks.common.garbage import few_collections
from yardload.tasks.ingest.reading import files


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main():
    with few_collections():
        return (yield)


@pytest.fixture(autouse=True)
def _files_are_complete(request, monkeypatch):
    """A night waits a second for a fresh file, in case it is still being copied. Tests need not."""
    if "waits_for_copies" not in request.fixturenames:
        monkeypatch.setattr(files, "settled_stamp", lambda file, _: file.stamp)


@pytest.fixture
def waits_for_copies():
    """Ask for this to keep the wait."""
