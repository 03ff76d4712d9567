"""The desk's addresses: /LANGUAGE/PAGE, /files/DATE/NAME, /shop-page/SHOP and /login."""

import asyncio
from datetime import date
from importlib.resources import files

from fastapi import APIRouter, FastAPI, Request
from nicegui import ui
from starlette.responses import FileResponse, PlainTextResponse, RedirectResponse, Response

from yardload.api import Planner, YardloadError
from yardload.app.desk.desk import Desk
from yardload.app.desk.frame import Show, show_page
from yardload.app.desk.login import login_routes
from yardload.app.desk.pages import (
    find,
    history,
    inputs,
    items,
    orders,
    overview,
    packages,
    rescue,
    shops,
    what_if,
)
from yardload.app.desk.visit import planner_at
from yardload.app.portal.page import ShopPages
from yardload.tasks.report.words import LANGUAGES
from yardload.tasks.settings.report import Language
from yardload.tasks.yard import Yard

PAGES: dict[str, Show] = {
    "overview": overview.show,
    "packages": packages.show,
    "items": items.show,
    "orders": orders.show,
    "rescue": rescue.show,
    "shops": shops.show,
    "what-if": what_if.show,
    "history": history.show,
    "inputs": inputs.show,
    "find": find.show,
}

_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" '
    'rx="3" fill="#14344f"/><path d="M4 4v9M8 4v9M12 4v9" stroke="#9cc7e6" stroke-width="3"/></svg>'
)


def build_app(desk: Desk) -> FastAPI:
    app = FastAPI(openapi_url=None)
    app.include_router(_plain_routes(desk))
    if desk.access.has_login:
        app.include_router(login_routes(desk))
    for language in LANGUAGES:
        for name in PAGES:
            _add_page(desk, language, name)
    styles = (
        files("yardload.tasks.report") / "templates/parts.css",
        files(__package__) / "desk.css",
        files(__package__) / "inputs.css",
        files(__package__) / "packages.css",
        files(__package__) / "overview.css",
    )
    for style in styles:
        ui.add_css(style.read_text("utf-8"), shared=True)
    ui.run_with(
        app,
        favicon=_ICON,
        tailwind=False,
        gzip_middleware_factory=None,
        reconnect_timeout=30,  # a busy computer may be slow to answer
        show_welcome_message=False,
    )
    return app


def _add_page(desk: Desk, language: Language, name: str) -> None:
    is_korean = language == "ko"

    @ui.page(
        f"/{language}/{name}", language="ko-KR" if is_korean else "en-US", response_timeout=120
    )
    async def page(request: Request) -> None:
        await show_page(desk, request, language, name, PAGES)


def _plain_routes(desk: Desk) -> APIRouter:
    router = APIRouter()

    @router.get("/")
    def start(request: Request) -> Response:
        return RedirectResponse(f"/{desk.first_language(request)}/overview")

    @router.get("/{language}/deliveries")
    def former_packages_page(language: Language, request: Request) -> Response:
        query = request.url.query
        return RedirectResponse(f"/{language}/packages{'?' if query else ''}{query}")

    shop_pages = ShopPages(Yard.open(desk.root))

    @router.api_route("/shop-page/{shop:path}", methods=["GET", "POST"])
    async def shop_page(shop: str, request: Request) -> Response:
        return await shop_pages.respond(request, shop, planner_at(desk, request).who)

    @router.get("/files/{night}/{name}")
    async def download(night: date, name: str) -> Response:
        missing = PlainTextResponse("There is no such file.", 404)
        try:
            nights = await asyncio.to_thread(lambda: Planner(desk.root, write_files=False).nights())
            if night not in nights:
                return missing
            folder = await asyncio.wrap_future(desk.folder(night, is_latest=night == nights[-1]))
        except YardloadError as error:
            return PlainTextResponse(str(error), 503)
        offered = {
            file.name: file for file in (*folder.glob("*.xlsx"), *folder.glob("report.html"))
        }
        if name not in offered:
            return missing
        saved_as = f"{offered[name].stem}_{night}.xlsx" if name.endswith(".xlsx") else None
        return FileResponse(offered[name], filename=saved_as, headers={"Cache-Control": "no-store"})

    return router
