"""The process that writes the nights' files for the desk."""

import shutil

import pytest

from yardload.api import YardloadError
from yardload.app.desk.report_writer import ReportWriter

from support.yards import NIGHT, TWO_SHOPS, item, run, write_yard


def test_a_writer_that_has_died_is_replaced_and_its_errors_are_passed_on(tmp_path):
    run(write_yard(tmp_path, partners=TWO_SHOPS, items=[item("x")]))
    shutil.rmtree(tmp_path / "out")
    writer, plan = ReportWriter(tmp_path), tmp_path / "out" / str(NIGHT) / "plan.xlsx"
    try:
        plan.mkdir(parents=True)
        with pytest.raises(YardloadError, match=r"could not be written.*plan\.xlsx"):
            writer.write(NIGHT)
        writer._process.kill()
        writer._process.wait()
        plan.rmdir()
        writer.write(NIGHT)
    finally:
        writer.dismiss()
    assert plan.is_file()
