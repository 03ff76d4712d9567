"""The secret links to the shops' pages. Only their digests are kept."""

import hashlib
import secrets
from datetime import timedelta

from yardload.tasks.exchange.post_office import post_office
from yardload.tasks.warehouse.runs import now
from yardload.tasks.yard import Yard

PORT = 8766
_SECRET_BYTES = 24


def new_link(yard: Yard, shop: str) -> str:
    """The address of the shop's page. Without `portal.url`, only this machine can open it."""
    secret, portal = secrets.token_urlsafe(_SECRET_BYTES), yard.settings.portal
    ends = now() + timedelta(portal.link_days)
    with post_office(yard, writes=True) as office:
        office.execute("delete from links where expires_at < ?", [now().isoformat()])
        office.execute(
            "insert into links values (?, ?, ?)", [_digest(secret), shop, ends.isoformat()]
        )
    return f"{portal.url.rstrip('/') or f'http://127.0.0.1:{PORT}'}/s/{secret}"


def shop_of(yard: Yard, secret: str) -> str | None:
    """None if the link is unknown, has expired or was withdrawn."""
    with post_office(yard) as office:
        found = office.execute(
            "select partner_id from links where digest = ? and expires_at > ?",
            [_digest(secret), now().isoformat()],
        ).fetchone()
    return found[0] if found else None


def withdraw_links(yard: Yard, shop: str) -> int:
    """Returns how many the shop had."""
    with post_office(yard, writes=True) as office:
        return office.execute("delete from links where partner_id = ?", [shop]).rowcount


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
