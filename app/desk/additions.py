"""The part of the what-if's form that adds a list of items, moves a need date or adds a shop."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path

from nicegui import events, ui

from yardload.api import Need, NewShop, Scenario, UsageError
from yardload.app.desk.visit import Visit
from yardload.app.desk.widgets import button, choice, date_field, field, heading, number_field, row
from yardload.tasks.ingest.limits import FILE_BYTES
from yardload.tasks.ingest.tables.formats import TABLE_SUFFIXES
from yardload.tasks.onboarding.uploads import Uploads
from yardload.tasks.yard import Yard


class AdditionsForm:
    def __init__(self, visit: Visit, shops: Mapping[str, str]) -> None:
        self._visit, say = visit, visit.say
        self._items: Path | None = None
        self._uploads = Uploads(Yard.open(visit.desk.root))
        ui.context.client.on_delete(self._uploads.discard)

        heading(say("addition.items"))
        self._upload = ui.upload(
            on_upload=self._receive, auto_upload=True, max_file_size=FILE_BYTES
        )
        self._upload.props(f"accept={','.join(TABLE_SUFFIXES)}").style("display: none")
        with row().classes("small"):
            # Browsers open the file dialog only from within the click itself.
            pick = f"() => getHtmlElement({self._upload.id}).querySelector('input').click()"
            button(say("addition.choose"), lambda: None).on("click", js_handler=pick)
            self._file_name = ui.label().classes("grow")
            self._remove = button(say("addition.remove"), lambda: self._use(None))
        self._use(None)

        heading(say("addition.need"))
        with ui.element().classes("pair"):
            self._package = field(say("column.package_id"))
            self._project = field(say("column.project_id"))
        self._need_date = date_field(say("column.need_date"))

        heading(say("addition.shop"))
        with ui.element().classes("pair"):
            self._shop = field(say("addition.shop_id"))
            self._capacity = number_field(say("addition.capacity"), None)
        self._like = choice(say("addition.like"), {"": say("addition.anything"), **shops}, "")

    def added_to(self, scenario: Scenario) -> Scenario:
        package, day = self._package.value.strip(), self._need_date.value
        shop, capacity = self._shop.value.strip(), self._capacity.value
        if bool(package) != bool(day) or bool(shop) != (capacity is not None):
            raise UsageError(self._visit.say("addition.half_filled"))
        project = self._project.value.strip() or None
        return replace(
            scenario,
            items=self._items,
            needs=[Need(package, date.fromisoformat(day), project)] if package else [],
            shops=[NewShop(shop, capacity, self._like.value or None)]
            if capacity is not None
            else [],
        )

    async def _receive(self, upload: events.UploadEventArguments) -> None:
        async def store() -> Path:
            place = self._uploads.place_for(upload.file.name, upload.file.size())
            await upload.file.save(place)
            return place

        self._use(await self._visit.work(self._visit.say("busy.saving"), store))
        self._upload.reset()

    def _use(self, items: Path | None) -> None:
        self._items = items
        self._file_name.text = items.name if items else ""
        self._remove.visible = items is not None
