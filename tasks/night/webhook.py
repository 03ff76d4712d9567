"""Posting a message to a chat service."""

import html
import re
import time
from typing import Any

import httpx

from yardload.tasks.errors import YardloadError

LONGEST_TEXT = 3000  # chat services refuse long messages
ANSWER_SECONDS = 10
PAUSES = (1.0, 4.0, 10.0)  # seconds before each further try, unless the service names them
LONGEST_PAUSE = 60
_TRY_LATER = (429, 503)  # after a gateway's 502 or 504, the message may have arrived
_TEAMS_WORKFLOW = re.compile(r"/workflows/[^/]+/triggers/")


def post(url: str, text: str, facts: dict[str, Any], *, as_card: bool = False) -> None:
    text = text[:LONGEST_TEXT]
    # Escaped, or an id such as <!channel> would act in chat.
    message = {"text": html.escape(text, quote=False)} | facts
    if as_card or _TEAMS_WORKFLOW.search(url):
        message |= _card(text)
    trusted = httpx.create_ssl_context()
    trusted.load_default_certs()  # where a company installs its own certificate authority
    with httpx.Client(verify=trusted, timeout=ANSWER_SECONDS) as client:
        answer = _answer(client, url, message)
    if not answer.is_success:
        raise YardloadError(f"it answered with status {answer.status_code}")


def _answer(client: httpx.Client, url: str, message: dict[str, Any]) -> httpx.Response:
    """Tried again only if the message surely did not get through, so that none comes twice."""
    for pause in PAUSES:
        try:
            answer = client.post(url, json=message)
        except (httpx.ConnectError, httpx.ConnectTimeout):
            time.sleep(pause)
            continue
        if answer.status_code not in _TRY_LATER:
            return answer
        asked = answer.headers.get("Retry-After", "")
        time.sleep(min(int(asked), LONGEST_PAUSE) if asked.isdecimal() else pause)
    return client.post(url, json=message)


def _card(text: str) -> dict[str, Any]:
    """An Adaptive Card, without which Teams posts nothing. Its text runs are never Markdown."""
    lines = [
        {"type": "RichTextBlock", "inlines": [{"type": "TextRun", "text": line}]}
        for line in text.splitlines()
        if line.strip()
    ]
    card = {"type": "AdaptiveCard", "version": "1.2", "body": lines}
    kind = "application/vnd.microsoft.card.adaptive"
    return {"type": "message", "attachments": [{"contentType": kind, "content": card}]}
