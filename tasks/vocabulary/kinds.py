"""Each kind of input, declared once. The reader, the templates and the docs follow."""

from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Literal

ValueType = Literal[
    "id", "text", "code", "material", "codes", "family", "urgency", "stage", "location", "flag",
    "date", "number", "count", "ratio", "percent", "mass", "length", "size", "size_limit",
    "schedule", "wall", "area", "joint", "supply",
]  # fmt: skip
NUMERIC_TYPES = (
    "number", "count", "ratio", "percent", "mass", "length", "size", "size_limit", "wall", "area",
)  # fmt: skip


@dataclass(frozen=True)
class Column:
    name: str
    type: ValueType
    meaning: str
    most: float = 1e12
    above_zero: bool = False
    may_be_old: bool = False  # a date whose row is harmless once it is long past
    is_minor: bool = False  # a row does without it, so a bad value sets none aside
    of_painting: bool = False  # minor, and never remarked on, while painting is off


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    meaning: str
    columns: tuple[Column, ...]
    required: tuple[tuple[str, ...], ...]  # of each group, one column must be filled
    key: tuple[str, ...] = ()  # no two rows of a file share these
    accumulates: bool = False  # otherwise the files now in the inbox are the whole truth
    vital: bool = False  # one bad row stops the night
    examples: tuple[dict[str, str], ...] = field(default=(), repr=False)

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}


PARTNER = Column("partner_id", "id", "The shop, by its id or its name in partners.")
ITEM = Column("item_id", "id", "The item.")
PROJECT = Column("project_id", "id", "Needed only where several projects use the item_id.")
FAMILY = Column("family", "family", "Blank means every family of the shop.")
REASON = Column("reason", "text", "Why, for those who read it later.")
SCHEDULE = Column("schedule", "schedule", "The pipe schedule, from which the wall is looked up.")
WALL = Column("wall_mm", "wall", "The wall thickness; it wins over the schedule.")
PROCESS = Column("weld_process", "codes", "The welding processes needed, such as GTAW+SMAW.")
POSITION = Column("weld_position", "codes", "The welding positions needed, such as 6G.")

STAGES = ("started", "cut", "fitted", "welded", "inspected", "shipped")
STAGE_COLUMNS = (*STAGES, "painted", "cancelled")
PAINT = "paint"  # the family of the painters

_painting = partial(Column, of_painting=True)

PARTNERS = Kind(
    "partners",
    "One row for each shop and family of work that it takes.",
    (
        Column("partner_id", "id", "The shop's id."),
        Column("family", "family", "spool, steel, paint or a family from the settings."),
        Column("capacity_per_day", "number", "Work a day, in the family's unit.", above_zero=True),
        Column("capacity_unit", "text", "Such as t/month, if the header does not say."),
        Column("name", "text", "The shop's name."),
        Column("virtual_share", "ratio", "Extra slots granted; blank lets it earn them.", most=1),
        Column("paints", "flag", "With painting off: whether it can take items that need it."),
        Column("email", "text", "Where its lists are mailed; several with commas."),
        Column("language", "text", "That of its mails and its page: en or ko."),
        Column("former_id", "id", "The code of a shop that it continues; several with commas."),
    ),
    required=(("partner_id",), ("family",), ("capacity_per_day",)),
    key=("partner_id", "family"),
    vital=True,
    examples=(
        {"partner_id": "A", "family": "spool", "capacity_per_day": "12", "name": "Anchor Piping"},
        {"partner_id": "B", "family": "spool", "capacity_per_day": "8", "name": "Bay Fabrication"},
    ),
)

CAPABILITIES = Kind(
    "capabilities",
    "What a shop can make. An item must fit one of the shop's rows; a blank allows anything.",
    (
        PARTNER,
        FAMILY,
        Column("material", "material", "A grade or a group such as CS; several with commas."),
        Column("material_group", "material", "A group, or the yard's own class of material."),
        Column("min_size", "size_limit", "The smallest nominal size."),
        Column("max_size", "size_limit", "The largest nominal size."),
        Column("max_wall_mm", "length", "The thickest wall."),
        Column("max_weight_kg", "mass", "The heaviest item."),
        Column("max_length_mm", "length", "The longest item."),
        Column("weld_process", "codes", "The welding processes it is qualified for."),
        Column("weld_position", "codes", "The welding positions it is qualified for."),
    ),
    required=(("partner_id",),),
    vital=True,
    examples=(
        {"partner_id": "A", "material": "CS, SS"},
        {"partner_id": "B", "material": "CS", "max_size": "12"},
    ),
)

ITEMS = Kind(
    "items",
    "One row for each spool or piece of steel that design has released.",
    (
        Column("item_id", "id", "The item's number; for a PCF, a spool's or its pipeline's."),
        Column("due_date", "date", "The day on which it must be finished."),
        Column(
            "cycle_days", "count", "Days from start to due, for lists without dates.", most=1096
        ),
        Column("project_id", "id", "The ship or project. Sister ships may reuse item numbers."),
        Column("package_id", "id", "The block or pallet that is installed as one.", is_minor=True),
        Column("revision", "id", "The drawing's revision."),
        Column("former_id", "id", "The number that it had before.", is_minor=True),
        Column("order_id", "id", "The order; a second one must not erase it.", is_minor=True),
        Column("family", "family", "Blank: the only family with shops, else by size or weight."),
        Column("release_date", "date", "Blank means the night on which it is first read."),
        Column("start_date", "date", "Blank means the due date less the standard cycle."),
        Column("material_date", "date", "The day its material comes.", is_minor=True),
        Column("urgency", "urgency", "Blank means that it follows from the time available."),
        Column("material", "material", "A grade such as A106-B, or a group such as CS."),
        Column("material_group", "material", "A group, or the yard's own class of material."),
        Column("size", "size", "The nominal pipe size."),
        SCHEDULE,
        WALL,
        Column("joint_count", "count", "Shop welds, for a spool without a weld list.", most=1e6),
        Column("quantity", "count", "Like pieces, all made at one shop.", 1e6, above_zero=True),
        Column("total_weight_kg", "mass", "The weight of all the pieces."),
        Column("unit_weight_kg", "mass", "The weight of one piece."),
        Column("weight_kg", "mass", "The weight; of one piece, unless the setting says otherwise."),
        Column("length_mm", "length", "The length."),
        PROCESS,
        POSITION,
        Column("needs_painting", "flag", "Whether it must be painted."),
        Column("lot_id", "id", "Items of one lot go to one shop."),
        Column("work", "number", "The work in the family's unit; it wins over any measure."),
        Column("partner_id", "id", "The shop at which it is already placed."),
        Column("historical_partner_id", "id", "The shop that really made it, for backfills."),
        _painting("surface_m2", "area", "The surface to paint; blank means that it is estimated."),
        _painting("paint_cycle_days", "count", "Days from due_date until painted.", most=1096),
        _painting("paint_due_date", "date", "Blank means due_date plus paint_cycle_days."),
        _painting("painter_id", "id", "The painter with which it is already placed."),
        _painting("historical_painter_id", "id", "The shop that really painted it, for backfills."),
    ),
    required=(("item_id",), ("due_date", "cycle_days")),
    key=("project_id", "item_id"),
    accumulates=True,
    examples=(
        {"item_id": "SP-1", "cycle_days": "19", "material": "CS", "size": "4", "joint_count": "6"},
        {"item_id": "SP-2", "cycle_days": "19", "material": "SS", "size": "2", "joint_count": "5"},
        {"item_id": "SP-3", "cycle_days": "8", "material": "CS", "size": "6", "joint_count": "3"},
    ),
)

WELDS = Kind(
    "welds",
    "The welds of a spool, one row for each weld or group of like welds.",
    (
        ITEM,
        Column("size", "size", "The nominal size at the weld."),
        PROJECT,
        Column("weld_id", "id", "Without it, a file's rows for an item replace its earlier ones."),
        SCHEDULE,
        WALL,
        Column("count", "count", "How many such welds; blank means 1.", most=1e6),
        Column("location", "location", "Where it is made; blank means shop."),
        Column("weld_type", "joint", "Field and unwelded joints are no work.", is_minor=True),
        PROCESS,
        POSITION,
    ),
    required=(("item_id",), ("size",)),
    key=("project_id", "item_id", "weld_id"),
    accumulates=True,
)

PROGRESS = Kind(
    "progress",
    "How far items have come: one row for each report, or one column of dates for each stage.",
    (
        ITEM,
        Column("report_date", "date", "The day on which the yard was told."),
        Column("stage", "stage", "The stage reached. The latest report counts."),
        Column("percent_done", "percent", "The share of the work done, 0 to 100.", most=100),
        PROJECT,
        Column("partner_id", "id", "The shop that reports."),
        Column("event_date", "date", "The day on which it happened, if earlier."),
        *(
            Column(
                stage, "date", f"The day on which it was {stage}.", of_painting=stage == "painted"
            )
            for stage in STAGE_COLUMNS
        ),
        Column("weld_id", "id", "The joint, where a row reports on one joint only."),
        Column("refused", "text", "Anything but a no: the shop will not make it."),
        Column("remark", "text", "What the shop has to say, for the planner.", is_minor=True),
        Column("promised_date", "date", "The day on which the shop promises to ship it."),
        Column("quantity", "count", "The pieces reported; blank means all.", 1e6, is_minor=True),
        Column("received_quantity", "count", "All pieces delivered so far.", 1e6, is_minor=True),
    ),
    required=(
        ("item_id",),
        ("report_date", "event_date", *STAGE_COLUMNS),
        ("stage", "percent_done", *STAGE_COLUMNS),
    ),
    key=("project_id", "item_id", "record"),
    accumulates=True,
)

QUALITY = Kind(
    "quality",
    "One row for each inspection.",
    (
        Column("inspection_date", "date", "The day of the inspection."),
        Column("passed", "flag", "The result."),
        ITEM,
        PARTNER,
        PROJECT,
    ),
    required=(("item_id", "partner_id"), ("inspection_date",), ("passed",)),
    accumulates=True,
)

CALENDAR = Kind(
    "calendar",
    "Days on which shops work less or more. Where rows overlap, the shorter range wins.",
    (
        Column("day", "date", "The day, or the first of a range.", may_be_old=True),
        Column("capacity_factor", "ratio", "0 is closed, 0.5 half a day, 1 normal.", most=10),
        Column("partner_id", "id", "Blank means every shop."),
        Column("to_day", "date", "The last day of a range.", may_be_old=True),
        Column("reason", "text", "The holiday's name, say.", is_minor=True),
    ),
    required=(("day",), ("capacity_factor",)),
    key=("partner_id", "day", "to_day"),
)

POLICIES = Kind(
    "policies",
    "The planner's rules for a shop.",
    (
        PARTNER,
        FAMILY,
        Column("from_date", "date", "The first day on which the rule holds.", may_be_old=True),
        Column("to_date", "date", "The last day.", may_be_old=True),
        Column("load_factor", "ratio", "Scales the load that the shop is aimed at.", most=10),
        Column("max_load", "ratio", "The highest load ratio wanted.", most=10),
        Column("min_share", "ratio", "The least share of a night's work.", most=1),
        Column("max_share", "ratio", "The greatest share of a night's work.", most=1),
        Column("blocked", "flag", "The shop gets no new work."),
        REASON,
    ),
    required=(("partner_id",),),
)

PINS = Kind(
    "pins",
    "Items that must go to a given shop.",
    (ITEM, PARTNER, PROJECT, REASON),
    required=(("item_id",), ("partner_id",)),
    key=("project_id", "item_id"),
)

ROUTES = Kind(
    "routes",
    "The painters to which a maker sends its work. A maker with no row may send to any.",
    (
        Column("partner_id", "id", "The maker."),
        Column("painter_id", "id", "The painter; the maker itself if it paints in-house."),
        Column("transit_days", "count", "Days on the way; blank means 0.", most=365),
    ),
    required=(("partner_id",), ("painter_id",)),
    key=("partner_id", "painter_id"),
    vital=True,
)

PACKAGES = Kind(
    "packages",
    "The day on which each block or pallet is needed for installation.",
    (
        Column("package_id", "id", "The package, as items names it."),
        Column(
            "need_date", "date", "The day by which it must be complete, if known.", may_be_old=True
        ),
        Column("project_id", "id", "Needed only where several projects use the package_id."),
    ),
    required=(("package_id",), ("need_date",)),
)

MATERIALS = Kind(
    "materials",
    "A list of shortages or receipts. A file's rows for an item replace its earlier ones.",
    (
        ITEM,
        Column("material_date", "date", "The day on which it comes, or came; blank if unknown."),
        Column("material_status", "supply", "Blank means that it is there from its date on."),
        Column("arrival_date", "date", "Read where there is no material_date."),
        Column("part", "text", "What is missing. An item waits for its last part.", is_minor=True),
        PROJECT,
    ),
    required=(("item_id",), ("material_date", "material_status", "arrival_date")),
    accumulates=True,
)

PLAN = Kind(
    "plan",
    "A plan to score or import. It is no input of the night.",
    (ITEM, PARTNER, PROJECT, REASON, Column("from_partner_id", "id", "The shop before a change.")),
    required=(("item_id",), ("partner_id",)),
)

KINDS = {
    kind.name: kind
    for kind in (
        PARTNERS,
        CAPABILITIES,
        ITEMS,
        WELDS,
        PROGRESS,
        QUALITY,
        CALENDAR,
        POLICIES,
        PINS,
        ROUTES,
        PACKAGES,
        MATERIALS,
    )
}
