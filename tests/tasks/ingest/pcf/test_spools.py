"""From one drawing to its spools and welds."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from yardload.tasks.ingest.pcf.drawings import read_drawings
from yardload.tasks.ingest.problems import Notes, UnreadableError
from yardload.tasks.settings.inputs import InputSettings

from support.drawings import drawing, olet, part, pipe, point, weld


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """The spools of a drawing's text, and the warnings."""
    path = tmp_path_factory.mktemp("pcf") / "a.pcf"

    def read(text, **inputs):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        notes = Notes("a.pcf")
        drawings, _ = read_drawings(path, "a.pcf", InputSettings(**inputs), notes)
        return [spool for each in drawings for spool in each.spools], notes.warnings

    return read


def shapes(spools):
    return [(spool["length_mm"], spool["joint_count"]) for spool in spools]


def welds(spool):
    return [(weld["size"], weld["schedule"], weld["count"]) for weld in spool["welds"]]


LEFT, RIGHT = [pipe(0, 400), weld(400), pipe(400, 1000)], [pipe(1000, 3000)]


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ([weld(1000)], [(3000, 2)]),
        ([], [(3000, 1)]),
        ([weld(1000), weld(1000)], [(3000, 3)]),  # inside and outside a slip-on flange
        ([part("SOCKET-WELD", 1000, 1000, "SKEY SW")], [(3000, 2)]),
        ([part("SCREWED-WELD", 1000, 1000, "SKEY SC")], [(3000, 1)]),
        ([weld(1000, "ZSP1")], [(3000, 1)]),
        (["WELD\n    SKEY WW"], [(3000, 2)]),
        *(
            ([weld(1000, key)], [(1000, 1), (2000, 0)])
            for key in ("WS", "WF", "WSD", "WO", "WMS", "XX")
        ),
        ([weld(1000, "WW", "CATEGORY ERECTION")], [(1000, 1), (2000, 0)]),
        ([weld(1000, "", "WELD-ATTRIBUTE3 Field weld")], [(1000, 1), (2000, 0)]),
        ([part("GASKET", 1000, 1000, "FABRICATION-ITEM")], [(1000, 1), (2000, 0)]),
    ],
)
def test_what_joins_two_pipes_and_what_parts_them(read, between, expected):
    spools, warnings = read(drawing(*LEFT, *between, *RIGHT))
    assert (shapes(spools), warnings) == (expected, [])


def test_an_erected_valve_parts_spools_and_a_flanged_one_is_no_spool(read):
    valve = [weld(1000), part("VALVE", 1000, 1200, "ERECTION-ITEM"), weld(1200), pipe(1200, 1500)]
    flanged = [
        part("GASKET", 1500, 1501),
        part("VALVE", 1501, 1700),
        part("GASKET", 1700, 1703),
        pipe(1703, 2000),
    ]
    assert shapes(read(drawing(*LEFT, *valve, *flanged))[0]) == [(1000, 2), (300, 1), (297, 0)]


def test_pipe_flagged_for_erection_but_welded_in_the_shop_belongs_to_the_spool(read):
    erected = [weld(1000), pipe(1000, 1100, "ERECTION-ITEM"), pipe(1100, 5000, "ERECTION-ITEM")]
    assert shapes(read(drawing(*LEFT, *erected))[0]) == [(1100, 2)]


@pytest.mark.parametrize("mark", ["CONTINUATION", "STATUS DOTTED-DIMENSIONED"])
def test_nothing_of_a_neighbouring_drawing_counts(read, mark):
    theirs = [
        weld(1000),
        pipe(1000, 2000, mark, "SPOOL-IDENTIFIER X"),
        weld(2000, "WW", mark),
        pipe(2000, 3000, mark),
    ]
    [spool], _ = read(drawing(*LEFT, *theirs))
    assert (spool["identifier"], *shapes([spool])) == (None, (1000, 2))


@pytest.mark.parametrize("height", [0, 57.15])  # on the run's axis, or on its wall
def test_an_olet_belongs_to_the_pipe_it_sits_on(read, height):
    branch = [
        olet((700, 0, height), (700, 0, 90), 1),
        weld((700, 0, 90), bore=0),
        pipe((700, 0, 90), (700, 0, 300), bore=1),
    ]
    [spool], _ = read(drawing(*LEFT, *branch, weld((700, 0, height), bore=0)))
    assert welds(spool) == [(1, "40", 2), (4, "40", 1)]


def test_a_field_weld_takes_a_branch_off_but_leaves_the_run_whole(read):
    branch = [
        olet(1000, (1000, 0, 90), 1),
        weld(1000, "WS"),
        pipe((1000, 0, 90), (1000, 0, 300), bore=1),
    ]
    assert shapes(read(drawing(*LEFT, *RIGHT, *branch))[0]) == [(3000, 1), (300, 0)]


def test_the_surface_is_that_of_each_part_at_its_own_size(read):
    [spool], _ = read(drawing(pipe(0, 1000), weld(1000), pipe(1000, 3000, bore=2)))
    assert spool["surface_m2"] == pytest.approx(math.pi * (0.1143 * 1 + 0.0603 * 2), abs=1e-3)


def test_a_root_gap_is_bridged_by_its_weld(read):
    assert shapes(
        read(drawing(pipe(0, 100), part("WELD", 100, 103, "SKEY WW"), pipe(103, 203)))[0]
    ) == [(200, 1)]


def test_names_are_taken_from_any_one_part(read):
    support = f"SUPPORT\n{point('CO-ORDS', 2000, 4)}\n    SPOOL-IDENTIFIER B"
    records = [
        pipe(0, 1000, "SPOOL-IDENTIFIER A"),
        weld(1000, "WS"),
        *RIGHT,
        support,
        weld(3000, "WS"),
    ]
    spools, _ = read(
        drawing(*records, pipe(3000, 3100, "SPOOL-IDENTIFIER NO PIECE MARK IN THIS DRAWING"))
    )
    assert [spool["identifier"] for spool in spools] == ["A", "B", None]


def test_inches_and_pounds(read):
    records = [
        pipe(0, 120, "WEIGHT 10.8", bore=100),
        weld(120, bore=0),
        part("ELBOW", 120, 126, "WEIGHT 10", bore=101.6),
    ]
    [spool], _ = read(drawing(*records, units=("MM", "INCH", "LBS")))
    assert (spool["size"], spool["length_mm"], spool["material"]) == (4, 3200.4, "A106-B")
    assert spool["weight_kg"] == pytest.approx((10 * 10.8 + 10) * 0.45359237, abs=1e-3)


@pytest.mark.parametrize(
    ("stated", "kilograms"), [("16.5", 49.5), ("48", 48), ("540", None), ("0", None)]
)
def test_a_pipes_weight_is_per_metre_where_that_is_credible(read, stated, kilograms):
    [spool], _ = read(drawing(pipe(0, 3000, f"WEIGHT {stated}")))
    as_steel = math.pi * 6.02 * (114.3 - 6.02) * 3000 * 7.85e-6
    assert spool["weight_kg"] == pytest.approx(kilograms or as_steel, abs=1e-3)


@pytest.mark.parametrize(
    ("described", "schedule", "wall"),
    [
        ("Tube, Sch 160", "160", None), ("TUBE SCH10S TP316L", "10S", None),
        ("tube, S- XS", "XS", None),
        ("tube, Std Wt", "STD", None), ("Rohr 114,3x10,0", None, 10), ("tube WT=6mm", None, 6),
        ("tube, 12.7MM THK", None, 12.7), ("tube to B36.10, 150 Lbs", None, None),
        ("Pipe 114.30x6.02mm", None, 6.02), ("Pipe 12.75 x 0.375", None, None),
    ],
)  # fmt: skip
def test_walls_in_descriptions(read, described, schedule, wall):
    [spool], _ = read(drawing(*LEFT, described=described))
    assert spool["welds"] == [{"size": 4, "schedule": schedule, "wall_mm": wall, "count": 1}]


def test_a_weld_has_the_wall_of_its_pipe_or_else_of_a_fitting_but_no_pressure_class(read):
    elbow = part("ELBOW", 1000, 1100, "ITEM-DESCRIPTION ELBOW XS A234 WPB")
    records = [pipe(0, 1000), weld(1000, "WW", "THICKNESS/RATING 150LB"), elbow]
    assert welds(read(drawing(*records))[0][0]) == [(4, "40", 1)]
    assert welds(read(drawing(*records, described="tube"))[0][0]) == [(4, "XS", 1)]


def test_the_yards_own_grade_is_found(read):
    [spool], _ = read(
        drawing(*LEFT, described="Tube, Bondstrand 7000M"), materials={"GRE": ["bondstrand *"]}
    )
    assert spool["material"] == "BONDSTRAND 7000M"


def test_without_weld_records_welds_are_estimated(read):
    records = [
        pipe(0, 500), pipe(500, 1000), part("ELBOW", 1000, 1100, "SKEY ELBW"), pipe(1100, 1200),
        part("FLANGE", 1200, 1260, "SKEY FLWN"), part("GASKET", 1260, 1263),
        pipe(1263, 1400), part("CAP", 1400, 1420, end="SC"),
    ]  # fmt: skip
    spools, warnings = read(drawing(*records))
    assert [(spool["joint_count"], spool["welds_estimated"]) for spool in spools] == [
        (3, True),
        (0, True),
    ]
    assert "estimated" in warnings[0]["cause"]


def test_rubbish_from_the_exporter_is_passed_over_with_a_warning(read):
    broken = "GASKET\n    END-POINT\n** Fehler größer **\n    ERECTION-ITEM"
    spools, [warning] = read(drawing(*LEFT, broken).replace("\n", "\r\r\n").encode("cp1252"))
    assert (shapes(spools), warning["row"]) == ([(1000, 1)], 18)


def test_several_pipelines_share_one_list_of_materials(read):
    spools, _ = read(drawing(*LEFT, "PIPELINE-REFERENCE L2\nPIPING-SPEC X\n    AREA 1", *RIGHT))
    assert [(spool["material"], spool["length_mm"]) for spool in spools] == [
        ("A106-B", 1000),
        ("A106-B", 2000),
    ]


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.lists(st.sampled_from(["WW", "WS", "GASKET"]), min_size=1, max_size=12), st.randoms())
def test_a_run_falls_apart_at_its_cuts_in_whatever_order_it_is_listed(read, joints, chance):
    records, expected = [pipe(0, 100), weld(0, "WS")], [(100, 0)]
    for number, joint in enumerate(joints, 1):
        at = 100 * number
        records += [
            part(joint, at, at) if joint == "GASKET" else weld(at, joint),
            pipe(at, at + 100),
        ]
        length, count = expected.pop() if joint == "WW" else (0, -1)
        expected.append((length + 100, count + 1))
    chance.shuffle(records)
    assert shapes(read(drawing(*records))[0]) == expected


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.data())
def test_a_damaged_drawing_is_read_or_refused_but_never_crashes(read, data):
    branch = [olet(700, (700, 0, 90), 1), weld(700, bore=0), weld(1000, "WS")]
    words = drawing(*LEFT, *branch, *RIGHT).replace("\n", " \n ").split(" ")
    rubbish = st.sampled_from(
        ["", "\n", "nan", "inf", "-1", "1e99", "0", "WELD", "CO-ORDS", "MATERIALS"]
    )
    for place, word in data.draw(
        st.lists(st.tuples(st.integers(0, len(words) - 1), rubbish), max_size=25)
    ):
        words[place] = word
    try:
        spools, _ = read(" ".join(words).replace(" \n ", "\n"))
    except UnreadableError:
        return
    assert all(
        spool["joint_count"] == sum(weld["count"] for weld in spool["welds"]) for spool in spools
    )


def test_pipe_without_a_wall_is_weighed_as_standard_pipe_beside_weighed_parts(read):
    parts = ["FLANGE", "  END-POINT 0 0 0 4", "  END-POINT 80 0 0 4", "  WEIGHT 7", "PIPE"]
    parts += ["  END-POINT 80 0 0 4", "  END-POINT 2080 0 0 4"]
    head = ["UNITS-BORE INCH", "UNITS-CO-ORDS MM", "UNITS-WEIGHT KGS", "PIPELINE-REFERENCE L1"]
    [spool], warnings = read("\n".join([*head, *parts, ""]))
    assert spool["weight_kg"] == pytest.approx(7 + 2 * 16.08, abs=0.05)  # B36.10M: 16.08 kg/m
    assert any("weighed as STD" in warning["cause"] for warning in warnings)
