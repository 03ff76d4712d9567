"""From a submitted form to the lines of a reply. It is taken whole, or not at all."""

from datetime import date
from typing import Any

from starlette.datastructures import FormData

from yardload.app.portal.limits import FARTHEST_PROMISE_DAYS, LONGEST_TEXT, RefusedError
from yardload.app.portal.view import ShopView
from yardload.tasks.exchange.arrivals import Line
from yardload.tasks.exchange.reading import PAINTERS_STAGES
from yardload.tasks.vocabulary.kinds import STAGES


def lines_of(form: FormData, view: ShopView, today: date) -> list[Line]:
    own, keys = view.jobs(), dict.fromkeys(map(str, form.getlist("job")))
    if not keys:
        raise RefusedError(400, "no_items")
    if not keys.keys() <= own.keys():
        raise RefusedError(403, "not_yours")
    return [
        Line(job["project_id"], job["item_id"], job["is_painting"], **_said(form, job, today))
        for job in map(own.__getitem__, keys)
    ]


def whole_number(form: FormData, name: str) -> int | None:
    text = str(form.get(name, "")).strip()
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else None


def _said(form: FormData, job: dict[str, Any], today: date) -> dict[str, Any]:
    what, stages = form.get("what"), PAINTERS_STAGES if job["is_painting"] else STAGES
    if what in stages:
        return {"stage": what}
    if what == "promise":
        return {"promised_date": _promised(form, today), "remark": _text(form, "promise_reason")}
    if what in ("refuse", "remark"):
        if not (text := _text(form, f"{what}_text")):
            raise RefusedError(400, "no_text")
        return {"refuses": what == "refuse", "remark": text}
    if what == "pieces" and not job["is_painting"]:
        pieces, most = whole_number(form, "pieces"), job["quantity"] or 1
        if pieces is None or pieces > most:
            raise RefusedError(400, "pieces", item=job["item_id"], most=most)
        return {"pieces": pieces}
    if what == "take_back" and job["stage"] in stages:
        counted = 0 if job["stage"] == "shipped" and (job["quantity"] or 1) > 1 else None
        return {"stage": job["stage"], "takes_back": True, "pieces": counted}
    raise RefusedError(400, "unfit", item=job["item_id"])


def _promised(form: FormData, today: date) -> date:
    try:
        day = date.fromisoformat(str(form.get("promised_date", "")).strip())
    except ValueError:
        day = date.min
    if not 0 <= (day - today).days <= FARTHEST_PROMISE_DAYS:
        raise RefusedError(400, "date", today=today)
    return day


def _text(form: FormData, name: str) -> str:
    text = " ".join("".join(c if c.isprintable() else " " for c in str(form.get(name, ""))).split())
    if len(text) > LONGEST_TEXT:
        raise RefusedError(413, "text", most=LONGEST_TEXT)
    return text
