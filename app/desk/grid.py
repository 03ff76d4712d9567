"""The grid of items. It sorts, filters by column and selects in the browser."""

import json
from collections.abc import Awaitable, Callable
from datetime import date
from typing import Any

import polars as pl
from nicegui import events, ui

from yardload.tasks.outlook.yard import JOB
from yardload.tasks.report.words import Words

MOST_ROWS = 50_000  # whose numbers fit in one message from the browser
_MOST_UPDATES = 2_000  # more rows than this are sooner all replaced
# The grid knows a row by its place in the data, which is its number less the first row's.
_UPDATE = """(api, rows, first) => {
    api.deselectAll();
    for (const row of rows) api.getRowNode(String(row[0] - first)).updateData(row);
    api.refreshClientSideRowModel("filter");
}"""

_WIDTHS = {
    "item_id": 150,
    "project_id": 92,
    "package_id": 92,
    "partner_id": 84,
    "maker_id": 80,
    "painter_id": 80,
    "moved_from": 80,
    "state": 84,
    "due_date": 92,
    "expected_date": 100,
    "days_late": 92,
    "work": 76,
    "urgency": 100,
    "percent_done": 92,
    "placed_on": 92,
    "start_date": 92,
    "slot_round": 80,
    "material": 110,
    "size": 76,
    "weight_kg": 110,
    "decided_by": 120,
    "lot_id": 100,
}
_NUMBERS = ("days_late", "work", "size", "weight_kg", "percent_done")
_OFTEN_EMPTY = (
    "project_id", "package_id", "moved_from", "slot_round", "weight_kg", "percent_done", "lot_id",
    "maker_id", "painter_id",
)  # fmt: skip
_CODES = ("state", "urgency", "slot_round", "decided_by")
_STYLES = {
    "state": {"unallocated": "bad", "pinned": "marked", "issued": "marked", "on_hold": "bad"},
    "urgency": {"urgent": "bad"},
    "slot_round": {"overload": "bad", "virtual": "marked"},
}


class ItemGrid:
    def __init__(
        self, say: Words, night: date, on_select: Callable[[pl.DataFrame], Awaitable[None]]
    ) -> None:
        self._say, self._on_select = say, on_select
        self._rows = pl.DataFrame()
        # No row number is used for two items, so a late message cannot select the wrong items.
        self._next_number = 0
        self._is_ready = False
        self._grid = ui.aggrid(_options(say, night), auto_size_columns=False)
        self._grid.on("gridReady", self._ready, args=[])
        api = f"getElement({self._grid.id}).api"
        # Or a change could reach items that a column's filter hides.
        self._grid.on("filterChanged", js_handler=f"() => {api}.deselectAll()")
        selected = f"{api}.getSelectedRows().map(row => row[0])"
        self._grid.on(
            "selectionChanged", self._select, js_handler=f"() => emit({{rows: {selected}}})"
        )

    def show(self, rows: pl.DataFrame) -> None:
        """Of the same items in the same order, only the rows that differ are sent again."""
        rows, before = rows.head(MOST_ROWS), self._rows
        is_same = before.height and before.select(JOB).equals(rows.select(JOB))
        if is_same:
            self._rows = rows.with_columns(before["number"])
        else:
            self._rows = rows.with_row_index("number", self._next_number)
            self._next_number += rows.height
        self._send(before if is_same else None)

    def _ready(self) -> None:
        self._is_ready = True
        self._send(None)

    def _send(self, shown: pl.DataFrame | None) -> None:
        if not (self._is_ready and self._rows.columns):
            return
        values = _values(self._rows)
        columns = [{"colId": name, "hide": not values[name].count()} for name in _OFTEN_EMPTY]
        self._grid.run_grid_method("applyColumnState", {"state": columns})
        if shown is not None:
            changed = values.filter(values.to_struct() != _values(shown).to_struct())
            if changed.height <= _MOST_UPDATES:
                rows = json.dumps(self._cells(changed).rows())
                call = f"({_UPDATE})(getElement({self._grid.id}).api, {rows}, {values[0, 0]})"
                self._grid.client.run_javascript(call)
                return
        # As lists, and after the page: 20,000 rows as part of it would take seconds.
        self._grid.run_grid_method("setGridOption", "rowData", self._cells(values).rows())

    def _cells(self, values: pl.DataFrame) -> pl.DataFrame:
        return values.with_columns(
            pl.col(pl.Date).cast(pl.String),
            pl.col(_NUMBERS).round(3),
            *(pl.col(name).replace(self._say.terms(name)) for name in _CODES),
        )

    async def _select(self, event: events.GenericEventArguments) -> None:
        await self._on_select(self._rows.filter(pl.col("number").is_in(event.args["rows"])))


def _values(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select("number", *_WIDTHS).with_columns(pl.col("project_id").replace("", None))


def _options(say: Words, night: date) -> dict[str, Any]:
    return {
        "columnDefs": [_column(say, night, place, name) for place, name in enumerate(_WIDTHS, 1)],
        "defaultColDef": {"filterParams": {"maxNumConditions": 1}, "cellDataType": False},
        "rowSelection": {"mode": "multiRow", "selectAll": "filtered", "enableClickSelection": True},
        "selectionColumnDef": {"pinned": "left", "width": 38},
        "autoSizeStrategy": {
            "type": "fitCellContents",
            "colIds": ["item_id", "project_id", "partner_id"],
            "defaultMaxWidth": 280,
        },
        "rowHeight": 30,
        "headerHeight": 36,
        "animateRows": False,
        "suppressScrollOnNewData": True,
        "localeText": say.terms("grid"),
    }


def _column(say: Words, night: date, place: int, name: str) -> dict[str, Any]:
    column: dict[str, Any] = {
        "colId": name,
        "field": str(place),
        "headerName": say(f"column.{name}"),
        "width": _WIDTHS[name],
        "pinned": name == "item_id",
        "filter": "agNumberColumnFilter" if name in _NUMBERS else "agTextColumnFilter",
        "cellClassRules": {},
    }
    if name in _NUMBERS:
        column["cellClass"] = "ag-right-aligned-cell"
    if name == "days_late":
        column["cellClass"] += " bad"
    if name == "work":
        column[":valueFormatter"] = "cell => cell.value?.toFixed(2)"
    if name == "due_date":
        column["cellClassRules"]["bad"] = f"x < '{night}'"
    for code, style in _STYLES.get(name, {}).items():
        column["cellClassRules"][f"{style} is-{code}"] = f"x === {say.term(name, code)!r}"
    return column
