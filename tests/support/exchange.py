"""A mail server on loopback, a portal, and a shop that fills in its worklist."""

import html
import re
import socket
import subprocess
import sys
from contextlib import contextmanager
from email import message_from_bytes, policy
from io import BytesIO
from pathlib import Path
from urllib.parse import urlsplit

import openpyxl
from aiosmtpd.controller import Controller
from starlette.testclient import TestClient

from yardload.api import Planner
from yardload.app.portal.server import build_app
from yardload.tasks.yard import Yard

from support.yards import day, run, write_yard

PARTNERS = """
    partner_id,family,capacity_per_day,name,email,language
    A,steel,300,Alpha,"a@a.example, boss@a.example",
    B,steel,300,베타,b@b.example,한국어
    P,paint,100,,p@p.example,
"""


def issued_yard(root, settings=""):
    """A holds a1 to a6 and B holds b1 and b2, all issued. P paints a1. a2 is of 40 pieces."""
    names = [*(f"a{n}" for n in range(1, 7)), "b1", "b2"]
    items = [
        {"item_id": name, "family": "steel", "due_date": day(14), "unit_weight_kg": 5}
        | {"quantity": 40 if name == "a2" else 1, "needs_painting": name == "a1"}
        for name in names
    ]
    pins = [{"item_id": name, "partner_id": name[0].upper()} for name in names]
    settings = f"painting.enabled = true\n{settings}"
    run(write_yard(root, settings, partners=PARTNERS, items=items, pins=pins))
    Planner(root, write_files=False).issue()
    return root


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Postbox:
    """Set `fault` to an answer, or to a function of the connection, to fail after DATA."""

    def __init__(self):
        self.mails, self.fault, self.unknown_addresses = [], None, set()

    async def handle_RCPT(self, server, session, envelope, address, options):  # noqa: N802
        if address in self.unknown_addresses:
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if isinstance(self.fault, str):
            return self.fault
        mail = message_from_bytes(envelope.content, policy=policy.default)
        mail.recipients = envelope.rcpt_tos
        mail.is_encrypted = server.transport.get_extra_info("ssl_object") is not None
        self.mails.append(mail)
        if self.fault:
            self.fault(server)
        return "250 OK"


@contextmanager
def mail_server(port, **options):
    server = Controller(Postbox(), "127.0.0.1", port, server_hostname="localhost", **options)
    server.start()
    try:
        yield server.handler
    finally:
        server.stop()


def text_of(mail):
    return mail.get_body(("plain",)).get_content()


@contextmanager
def running_portal(root, port=0):
    """Yields the portal's process, with its `address`."""
    command = [Path(sys.executable).with_name("yardload"), "portal", root, "--port", str(port)]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, **output) as process:
        try:
            process.address = re.search(r"http://\S+(?=/)", process.stdout.readline())[0]
            yield process
        finally:
            process.kill()


class Visitor:
    def __init__(self, root, shop):
        self.client = TestClient(build_app(Yard.open(root)))
        self.path = urlsplit(Planner(root, write_files=False).link(shop)).path

    def page(self, query=""):
        return self.client.get(self.path + query).text

    def say(self, what, *items, **fields):
        boxes = ticks(self.page())
        form = {"what": what, "job": [boxes.get(item, item) for item in items], **fields}
        return self.client.post(self.path, data=form)

    def acknowledge(self, page=None):
        version = re.search(r'name="version" value="(\d+)"', page or self.page())[1]
        return self.say("acknowledge", version=version)

    def upload(self, content, name="worklist.xlsx"):
        files = {"workbook": (name, content)}
        return self.client.post(self.path, data={"what": "workbook"}, files=files)

    def workbook(self):
        return self.client.get(f"{self.path}?worklist=1").content


def ticks(page):
    """The value of each item's box on a shop's page."""
    found = re.findall(r"name=\"job\" value='(.*?)'.*?<b>(.*?)</b>", page, re.DOTALL)
    return {html.unescape(item): html.unescape(value) for value, item in found}


def filled_in(workbook, **cells):
    """A worklist with {heading: value} entered for each item. A missing item is added."""
    book = openpyxl.load_workbook(BytesIO(workbook))
    sheet = book.active
    header = next(row for row in sheet.iter_rows() if "Item" in [cell.value for cell in row])
    columns = {cell.value: cell.column for cell in header}
    for item, values in cells.items():
        rows = {sheet.cell(n, columns["Item"]).value: n for n in range(1, sheet.max_row + 1)}
        for heading, value in ({"Item": item} | values).items():
            row = rows.setdefault(item, sheet.max_row + 1)
            sheet.cell(row, columns[heading]).value = value
    book.save(saved := BytesIO())
    return saved.getvalue()
