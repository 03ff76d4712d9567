import shutil

import pytest

from yardload.api import Planner

from support.exchange import issued_yard


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return issued_yard(tmp_path_factory.mktemp("exchange") / "yard")


@pytest.fixture
def root(original, tmp_path):
    return shutil.copytree(original, tmp_path / "yard")


@pytest.fixture
def planner(root):
    return Planner(root, "Kim", write_files=False)
