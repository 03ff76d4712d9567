"""The mail that a shop gets: what is new and changed, the answers, its worklist and its link."""

from collections.abc import Iterator
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import formatdate, make_msgid, parseaddr

import polars as pl

from yardload.tasks.exchange.links import new_link
from yardload.tasks.exchange.lists import Shop
from yardload.tasks.report.amendments import in_words
from yardload.tasks.report.words import Words
from yardload.tasks.yard import Yard

CHANGES = ("new", "changed", "cancelled")
_MOST_NAMED = 30  # of each kind of change; the worklist has them all
_XLSX = "vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def letter(yard: Yard, shop: Shop, lines: pl.DataFrame, answers: list[str]) -> EmailMessage:
    say, sender = Words(shop.language), yard.settings.mail.sender
    counts = {change: lines.filter(change=change).height for change in CHANGES}
    # Seven bits pass through any server.
    message = EmailMessage(policy.SMTP.clone(cte_type="7bit", refold_source="none"))
    subject = say("letter.subject", shop=shop.label, night=shop.night, **counts)
    # Encoded here, since EmailMessage would decode a name that looks like an encoded word, line
    # breaks and all, and loses spaces when it folds Korean.
    charset = "ascii" if subject.isascii() and "=?" not in subject else "utf-8"
    message.set_raw("Subject", Header(subject, charset, header_name="Subject").encode())
    if sender:
        message["From"] = sender
    if shop.addresses:
        message["To"] = ", ".join(shop.addresses)
    message["Date"] = formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=parseaddr(sender)[1].partition("@")[2] or "localhost")
    parts = [say("letter.opening", shop=shop.label, items=lines["place"].count())]
    if yard.settings.portal.url:
        parts.append(f"{say('letter.link')}\n{new_link(yard, shop.partner_id)}")
    parts += _changes(say, lines)
    if answers:
        parts.append("\n- ".join([say("letter.answers"), *answers]))
    parts.append(say("letter.closing") if lines.height else "")
    message.set_content("\n\n".join(parts), cte="base64" if shop.language == "ko" else None)
    if lines.height:
        message.add_attachment(
            shop.workbook(say, lines), "application", _XLSX, filename=shop.file_name
        )
    return message


def _changes(say: Words, lines: pl.DataFrame) -> Iterator[str]:
    for change in CHANGES:
        own = lines.filter(change=change)
        told = [f"{say(f'change.{change}')} ({own.height:,})"]
        for line in own.head(_MOST_NAMED).iter_rows(named=True):
            what = {
                "new": f"{say('heading.due_date')} {line['due_date']}",
                "changed": in_words(say, line["changes"] or []),
            }
            # A firm that makes and paints an item has a line for each.
            job = f" ({say.term('family', line['family'])})" if line["is_painting"] else ""
            item = f"{line['project_id']} {line['item_id']}{job}"
            told.append(f"{item}  {what.get(change, '')}".strip())
        if own.height > _MOST_NAMED:
            told.append(say("letter.more", rest=own.height - _MOST_NAMED))
        if own.height:
            yield "\n- ".join(told)
