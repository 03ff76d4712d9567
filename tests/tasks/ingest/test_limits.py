"""What is too large is refused before it is read, and what is still arriving is waited for."""

import sys
import threading
import time
import zipfile

import openpyxl
import pytest

from yardload.tasks.ingest import limits
from yardload.tasks.ingest.reading import files


def test_a_file_over_a_gibibyte(inbox):
    with (inbox.folder / "items.csv").open("wb") as file:
        file.truncate(2**30 + 1)
    assert "larger than the limit of 1 GiB" in inbox.read().said()


def test_a_workbook_that_unzips_huge(inbox, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**20)
    with zipfile.ZipFile(inbox.folder / "items.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
    assert "when unzipped" in inbox.read().said()


def test_a_workbook_that_understates_its_size(inbox):
    with zipfile.ZipFile(inbox.folder / "items.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2**21)
        archive.filelist[0].file_size = 10
    assert "damaged" in inbox.read().said()


def test_a_cell_in_the_far_corner_of_a_sheet(inbox):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "item_id", "x"
    book.save(inbox.folder / "items.xlsx")
    assert "row 1,048,576 and column 16,384" in inbox.read().said()


def test_over_a_million_items_in_a_file(inbox):
    inbox.write("items.csv", b"item_id,cycle_days\n" + b"a,1\n" * 1_000_200)
    assert "limit of 1,000,000" in inbox.read().said()


def test_too_many_items_in_several_files(inbox, monkeypatch):
    monkeypatch.setattr(limits, "ITEMS_A_NIGHT", 1)
    inbox.write("items_1.csv", "item_id,cycle_days\na,1").write(
        "items_2.csv", "item_id,cycle_days\nb,1"
    )
    assert inbox.read().intake.stops == [
        "The night stops: 2 new items are over the limit of 1 a night."
    ]


@pytest.mark.parametrize("shops", [500, 501])
def test_five_hundred_shops_a_family(inbox, shops):
    rows = "".join(f"\nP{n},spool,1" for n in range(shops))
    inbox.write("partners.csv", "partner_id,family,capacity_per_day" + rows).read()
    assert bool(inbox.intake.stops) == (shops > 500)


@pytest.mark.usefixtures("waits_for_copies")
def test_a_growing_file_is_read_when_it_is_whole(inbox):
    inbox.write("items.csv", "item_id,cycle_days")

    def grow():
        for number in range(10):
            with (inbox.folder / "items.csv").open("a") as file:
                file.write(f"i{number},9\n")
            time.sleep(0.05)

    writer = threading.Thread(target=grow)
    writer.start()
    inbox.read()
    writer.join()
    assert len(inbox.known("items")) == 10


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells who writes")
@pytest.mark.usefixtures("waits_for_copies")
def test_a_stalled_copy_is_not_read_half(inbox, monkeypatch):
    monkeypatch.setattr(files, "_PATIENCE_SECONDS", 0.1)
    inbox.configure("inputs.settle_seconds = 0")
    with (inbox.folder / "items.csv").open("w") as copy:
        print("item_id,cycle_days\na,9", file=copy, flush=True)
        assert "still being written" in inbox.read().said()
    assert inbox.read().known("items", "item_id") == ["a"]
