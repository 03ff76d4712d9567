"""Drawings as converters and failed exports leave them."""

import re

import pytest

from support.drawings import drawing, olet, part, pipe, point, weld

FACTS = "item_id, material, size, schedule, length_mm, joint_count"
LINE = (pipe(0, 1000), weld(1000), pipe(1000, 3000))


@pytest.mark.parametrize("margin", ["", "  "])
def test_indentation_does_not_matter(inbox, margin):
    text = drawing(
        *LINE,
        olet((2000, 0, 0), (2000, 80, 0), 1, "FABRICATION-ITEM", "WELD", "LOCATION CP", "SKEY WW"),
        weld(3000, "WS"),
        f"END-CONNECTION-PIPELINE\n{point('CO-ORDS', 0)}\n    PIPELINE-REFERENCE L9",
        pipe(3000, 3500, "SPOOL-IDENTIFIER K2", "WELD-TYPE"),
        pipe(3500, 4000, "CONTINUATION"),
        header=["REVISION 2"],
    )
    inbox.write("a.pcf", re.sub(r"(?m)^ *", margin, text).encode()).read()
    assert inbox.known("items", f"{FACTS}, revision") == [
        ("K2", "A106-B", 4, "40", 500, 0, "2"),
        ("L1-01", "A106-B", 4, "40", 3080, 1, "2"),
    ]
    assert inbox.is_clean


@pytest.mark.parametrize(
    ("units", "bore"),
    [
        (("INCH-SIXTEENTH", "MM-HUNDREDTHS"), 96),
        (("INCH-SIXTEENTHS", "MM-HUNDREDTH"), 96),
        (("MM-HUNDREDTHS", "MM-HUNDREDTHS"), 15000),
    ],
)
def test_units_that_count_in_parts(inbox, units, bore):
    inbox.write("a.pcf", drawing(pipe(0, 250_000, bore=bore), units=(*units, "KGS"))).read()
    assert inbox.known("items", "size, length_mm") == [(6, 2500)]


@pytest.mark.parametrize("stub", [b"", b"ISOGEN-FILES ISOGEN.FLS\nUNITS-BORE MM\n", bytes(64)])
def test_a_stub_among_good_drawings_is_set_aside(inbox, stub):
    inbox.write("a.pcf", drawing(*LINE)).write("b.pcf", stub)
    for night in (0, 1):
        assert inbox.read(night).intake.problems.select("file", "severity").rows() == [
            ("b.pcf", "error")
        ]
        assert (inbox.known("items", "item_id"), inbox.intake.stops) == (["L1-01"], [])
    assert inbox.read(2, strict=True).intake.stops


def test_many_stubs_are_a_failed_export(inbox):
    for number in range(4):
        inbox.write(f"stub{number}.pcf", b"")
    assert inbox.write("a.pcf", drawing(*LINE)).read().intake.stops


def test_a_drawing_that_breaks_off_retires_nothing(inbox):
    inbox.write("a.pcf", drawing(*LINE)).read()
    inbox.write("a.pcf", drawing().partition("MATERIALS")[0]).read(1)
    assert inbox.known("items", "item_id") == ["L1-01"]
    assert "breaks off" in inbox.said("warning")


def test_nothing_without_length_or_welds_is_a_spool(inbox):
    named = part("MISC-COMPONENT", 9000, 9000, "SPOOL-IDENTIFIER K9")
    inbox.write("a.pcf", drawing(*LINE, pipe(5000, 5000), named)).read()
    assert inbox.known("items", "item_id") == ["L1-01"]


def test_a_spool_too_long_to_truck_gets_a_remark(inbox):
    # There and back is 16 m of pipe, but spans only 8 m.
    folded = pipe(0, 8000), weld(8000), pipe(8000, (0, 500, 0))
    assert inbox.write("a.pcf", drawing(*folded)).read().is_clean
    inbox.write("b.pcf", drawing(pipe(0, 30_000), name="L2")).read()
    assert "L2 spans 30.0 m" in inbox.said("warning")
    assert len(inbox.known("items")) == 2
    assert "spans" not in inbox.configure("inputs.longest_spool_mm = 40000").read().said("warning")
