"""A shop's page: one address, plain forms and no script. A GET changes nothing.

The portal shows it to the holder of a link, and the desk to a planner who takes the shop's call.
"""

import asyncio
import secrets
from functools import cache, partial
from typing import Any
from urllib.parse import quote, urlencode

import polars as pl
from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.datastructures import FormData, UploadFile
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import Message

from yardload.app.portal import limits
from yardload.app.portal.forms import lines_of, whole_number
from yardload.app.portal.limits import Allowances, RefusedError
from yardload.app.portal.view import ShopView, Views, key_of, words_in
from yardload.tasks.errors import UsageError
from yardload.tasks.exchange import arrivals
from yardload.tasks.exchange.lists import answer_in_words, reply_in_words
from yardload.tasks.exchange.reading import PAINTERS_STAGES, day_of
from yardload.tasks.report.amendments import in_words
from yardload.tasks.report.words import LANGUAGES, Words, percent
from yardload.tasks.vocabulary.kinds import STAGES
from yardload.tasks.yard import Yard

LINES_A_PAGE = 200
_UPLOAD_SECONDS = 300
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ShopPages:
    def __init__(self, yard: Yard) -> None:
        self.yard, self.allowances, self._views = yard, Allowances(), Views()

    async def respond(self, request: Request, shop: str, planner: str | None = None) -> Response:
        """`shop` is established. With `planner`, that person speaks for it."""
        asked = next((it for it in LANGUAGES if it == request.query_params.get("lang")), None)
        say = words_in(asked or self.yard.settings.report.language)
        try:
            self.allowances.spend("reply" if request.method == "POST" else "look", shop)
            try:
                view = await asyncio.to_thread(self._views.of, self.yard, shop, asked)
            except UsageError:  # the shop has left partners, or has a new code
                raise RefusedError(404, "link") from None
            say = words_in(asked or view.shop.language)
            if request.method == "POST":
                form = await _form(request)
                try:
                    if form.get("what") == "workbook":
                        self.allowances.spend("file", shop)
                    await asyncio.to_thread(self._take, form, view, planner)
                finally:
                    await form.close()
                return RedirectResponse(_address(request, saved=1, all=None), 303)
            if "worklist" in request.query_params and view.lines.height:
                content = await asyncio.to_thread(view.shop.workbook, say, view.lines)
                saved_as = f"attachment; filename*=utf-8''{quote(view.shop.file_name)}"
                return Response(
                    content, media_type=_XLSX, headers={"Content-Disposition": saved_as}
                )
            return HTMLResponse(await asyncio.to_thread(self._page, request, view, say, planner))
        except RefusedError as refusal:
            return refusal_page(refusal, say)

    def _take(self, form: FormData, view: ShopView, planner: str | None) -> None:
        shop, what = view.shop, form.get("what")
        if what == "acknowledge":  # of the list that was on show, which may have changed since
            version = min(whole_number(form, "version") or 0, shop.version)
            arrivals.acknowledge(self.yard, shop.partner_id, version)
        elif what == "workbook":
            if not isinstance(file := form.get("workbook"), UploadFile) or not file.filename:
                raise RefusedError(400, "no_file")
            try:
                arrivals.hand_in_file(self.yard, file.filename, file.file.read(), shop.partner_id)
            except UsageError as error:
                raise RefusedError(400, "file", cause=error) from None
        else:
            lines = lines_of(form, view, day_of(self.yard, shop.night))
            form_id = str(form.get("form_id", ""))
            arrivals.hand_in_lines(self.yard, shop.partner_id, lines, form_id, planner)

    def _page(self, request: Request, view: ShopView, say: Words, planner: str | None) -> str:
        shop, asked = view.shop, request.query_params
        waiting = arrivals.waiting(self.yard, view.taken_until, shop.partner_id)
        seen = (each.version or 0 for each in waiting if each.via == "acknowledged")
        is_acknowledged = max(shop.acknowledged, *seen, 0) >= shop.version
        lines = view.lines.filter(pl.col("place").is_not_null())
        text = pl.concat_str(
            "project_id", "item_id", "package_id", separator=" ", ignore_nulls=True
        )
        for word in asked.get("find", "").lower().split()[:10]:
            lines = lines.filter(text.str.to_lowercase().str.contains(word, literal=True))
        if "changes" in asked:
            lines = lines.filter(pl.col("change").is_not_null())
        start = whole_number(FormData(asked), "from") or 0
        shown = lines.slice(start, LINES_A_PAGE)
        kinds = {*shown["is_painting"]}
        stages = [*(STAGES if False in kinds else ()), *(PAINTERS_STAGES if True in kinds else ())]
        return _render(
            "page.html",
            say,
            view=view,
            asked=asked,
            planner=planner,
            address=partial(_address, request),
            is_acknowledged=is_acknowledged,
            counts={c: view.lines.filter(change=c).height for c in say.terms("change")},
            cancelled=view.lines.filter(change="cancelled").head(LINES_A_PAGE).to_dicts(),
            finished=view.finished.head(LINES_A_PAGE // 4).to_dicts(),
            lines=shown.to_dicts(),
            start=start,
            found=lines.height,
            step=LINES_A_PAGE,
            stages=list(dict.fromkeys(stages)),
            has_pieces=(shown.filter(~pl.col("is_painting"))["quantity"] > 1).any(),
            on_the_way={key_of(vars(line)) for each in waiting for line in each.lines},
            is_reading=any(each.via == "workbook" for each in waiting),
            today=day_of(self.yard, shop.night),
            form_id=secrets.token_hex(8),
        )


def refusal_page(refusal: RefusedError, say: Words) -> Response:
    values = {name: say.message(v) if name == "cause" else v for name, v in refusal.values.items()}
    text = say(f"denied.{refusal.why}", **values)
    page = _render("refusal.html", say, text=text, may_go_back=refusal.why != "link")
    wait = {"Retry-After": str(values["seconds"])} if "seconds" in values else None
    return HTMLResponse(page, refusal.status, wait)


async def _form(request: Request) -> FormData:
    """The body is counted as it comes, since a sender need not say truly how long it is."""
    too_large = RefusedError(413, "size", most=arrivals.MOST_FILE_BYTES // 2**20)
    body = bytearray()

    async def replay() -> Message:
        return {"type": "http.request", "body": bytes(body)}

    try:
        async with asyncio.timeout(_UPLOAD_SECONDS):
            async for chunk in request.stream():
                body += chunk
                if len(body) > limits.MOST_REQUEST_BYTES:
                    raise too_large
        too_many = RefusedError(413, "lines", most=limits.MOST_LINES)
        most_fields = limits.MOST_LINES + 20
        is_plain = "urlencoded" in request.headers.get("content-type", "")
        if is_plain and body.count(b"&") >= most_fields:
            raise too_many
        form = await Request(request.scope, replay).form(max_files=1, max_fields=most_fields)
    except (HTTPException, ClientDisconnect, TimeoutError, ValueError):
        raise RefusedError(400, "broken") from None
    if len(form.getlist("job")) > limits.MOST_LINES:
        raise too_many
    return form


def _address(request: Request, **changed: object) -> str:
    """This page with another query. It is relative, so a proxy may serve it under any path."""
    query = {**request.query_params, "saved": None, **changed}
    return "?" + urlencode({name: value for name, value in query.items() if value})


def _render(template: str, say: Words, **values: Any) -> str:
    return _templates().get_template(template).render(say=say, **values)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (answer_in_words, in_words, key_of, percent, reply_in_words)
    templates.globals |= {helper.__name__: helper for helper in helpers}
    templates.globals["longest_text"] = limits.LONGEST_TEXT
    return templates
