"""Reading a PCF file as drawings, one for each pipeline in it."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zlib import crc32

from yardload.tasks.common.messages import Message
from yardload.tasks.common.phrases import listed
from yardload.tasks.ingest.pcf import roles
from yardload.tasks.ingest.pcf.measures import Measurer
from yardload.tasks.ingest.pcf.records import Pcf, Pipeline, parse_pcf
from yardload.tasks.ingest.pcf.spools import Spool, cut_into_spools
from yardload.tasks.ingest.problems import Notes, UnreadableError
from yardload.tasks.ingest.reading.decoding import decode
from yardload.tasks.ingest.reading.readings import Reading
from yardload.tasks.settings.inputs import InputSettings

_IDS = ("UCI", "UNIQUE-COMPONENT-IDENTIFIER", "UID")
_EXPORT_AGAIN = Message("check the drawing, and export it again if need be")


class StubError(UnreadableError):
    """A file with no drawing in it, as a failed export leaves. Only that drawing is missed."""


@dataclass
class Drawing:
    project_id: str
    pipeline: str
    revision: str | None
    row: int
    spools: list[dict[str, Any]]  # the columns of input_spools; item_id comes later


def read_drawings(
    path: Path, name: str, inputs: InputSettings, notes: Notes
) -> tuple[list[Drawing], Reading]:
    decoded = decode(path.read_bytes(), inputs.encoding)
    pcf = parse_pcf(decoded.text)
    if not pcf.pipelines:
        raise StubError(
            Message("the file has no PIPELINE-REFERENCE, so it is not a piping component file"),
            Message("export it again, or take it out of the inbox"),
        )
    records = [record for pipeline in pcf.pipelines.values() for record in pipeline.records]
    has_welds = any(map(roles.is_weld_record, records))
    if not (has_welds or pcf.has_materials or any(map(roles.is_part, records))):
        # As a revision, it would retire all the spools of its pipeline.
        cause = Message("the drawing breaks off before its first part")
        notes.warn(cause, Message("export it again; until then, any spools known from it stay"))
        return [], Reading(name, "", cause)
    if pcf.stray_rows:
        cause = Message(
            "{lines:line/lines} from here on made no sense and had no effect",
            lines=len(pcf.stray_rows),
        )
        notes.warn(cause, _EXPORT_AGAIN, pcf.stray_rows[0])
    if missing := [unit for unit in ("UNITS-BORE", "UNITS-CO-ORDS") if unit not in pcf.units]:
        cause = Message(
            "{missing} is not given, so millimetres are assumed where they fit",
            missing=listed(missing),
        )
        notes.warn(cause, Message("export it with its units"))
    drawings = [
        _drawing(pcf, pipeline, Path(name).stem, inputs, notes, infer_welds=not has_welds)
        for pipeline in pcf.pipelines.values()
    ]
    spools = [spool for drawing in drawings for spool in drawing.spools]
    note = Message(
        "{pipelines:pipeline/pipelines}, {spools:spool/spools}, {welds:shop weld/shop welds}",
        pipelines=len(drawings),
        spools=len(spools),
        welds=sum(spool["joint_count"] for spool in spools),
    )
    note = note if has_welds else Message("{counts} (estimated)", counts=note)
    return drawings, Reading(name, "drawing", note, f"{decoded.encoding} PCF", rows=len(spools))


def _drawing(
    pcf: Pcf,
    pipeline: Pipeline,
    stem: str,
    inputs: InputSettings,
    notes: Notes,
    *,
    infer_welds: bool,
) -> Drawing:
    reference = pipeline.reference or stem
    if not pipeline.reference:
        notes.warn(
            Message("the pipeline has no name, so it is called {stem}", stem=stem),
            _EXPORT_AGAIN,
            pipeline.row,
        )
    for weld in filter(roles.is_weld_record, pipeline.records):
        if roles.weld_place(weld) == "unknown":
            cause = Message(
                "the weld's SKEY {skey} is unknown; it counts as a shop weld",
                skey=weld.attributes["SKEY"],
            )
            notes.warn(cause, Message("have field welds exported as WS or WF"), weld.row)
    measurer = Measurer(pcf, pipeline, inputs)
    # By position, since exporters list the parts in another order each time.
    spools = sorted(
        cut_into_spools(pipeline.records, infer_welds=infer_welds),
        key=lambda spool: sorted(end.at for part in spool.parts for end in part.ports),
    )
    if not spools:
        cause = Message("{reference} has nothing for a shop to make", reference=reference)
        notes.warn(
            cause, Message("check that it is all bought in or erected on site"), pipeline.row
        )
    elif infer_welds:
        cause = Message(
            "{reference} has no weld records, so its welds are estimated from the fittings",
            reference=reference,
        )
        notes.warn(cause, Message("export it with welds"), pipeline.row)
    if spools and not measurer.material:
        cause = Message("no description in {reference} names a known material", reference=reference)
        remedy = Message(
            "give it in an items row for the pipeline, or add the grade to [inputs.materials]"
        )
        notes.warn(cause, remedy, pipeline.row)
    if unweighed := [pipe for spool in spools for pipe in measurer.unweighed_pipes(spool)]:
        cause = Message(
            "pipe in {reference} has no weight or known wall, so it is weighed as STD",
            reference=reference,
        )
        remedy = Message("give its wall in the description, or the spool's weight in items")
        notes.warn(cause, remedy, unweighed[0].row)
    for spool in spools:
        if (span := spool.span_mm) > inputs.longest_spool_mm:
            cause = Message(
                "a spool of {reference} spans {span:,.1f} m, which is too long to truck",
                reference=reference,
                span=span / 1000,
            )
            remedy = Message(
                "check its field welds and the units, or raise inputs.longest_spool_mm"
            )
            notes.warn(cause, remedy, spool.parts[0].row)
    return Drawing(
        pipeline.attributes.get("PROJECT-IDENTIFIER", ""),
        reference,
        pipeline.attributes.get("REVISION") or None,
        pipeline.row,
        [
            measurer.measure(spool)
            | {
                "identifier": spool.identifier,
                "welds_estimated": infer_welds,
                "row": min((part.row for part in spool.parts), default=pipeline.row),
                **_traits(spool),
            }
            for spool in spools
        ],
    )


def _traits(spool: Spool) -> dict[str, list[int]]:
    """Checksums by which a spool is known again in the next revision, the surest sort first."""

    def checksums(facts: Iterable[object]) -> list[int]:
        return sorted({crc32(str(fact).encode()) for fact in set(facts)})

    corners = {
        part: sorted([tuple(map(round, end.at)) for end in part.ports]) for part in spool.parts
    }
    ids = [
        part.attributes[name] for part in spool.parts for name in _IDS if part.attributes.get(name)
    ]
    return {
        "part_traits": checksums([*ids, *((part.keyword, *corners[part]) for part in spool.parts)]),
        "shape_traits": checksums(
            [(part.keyword, part.ports[0].size, round(part.length_mm)) for part in spool.parts]
        ),
        "point_traits": checksums([corner for part in spool.parts for corner in corners[part]]),
    }
