"""Sending the lists, to a real mail server on loopback."""

import ssl
import subprocess
import sys
from dataclasses import replace
from email import message_from_bytes, policy
from pathlib import Path
from zipfile import ZipFile

import pytest
import trustme
from aiosmtpd.smtp import AuthResult

from yardload.api import UsageError
from yardload.tasks.exchange import smtp
from yardload.tasks.exchange.letters import letter
from yardload.tasks.exchange.lists import one_shop
from yardload.tasks.publish.results import open_results
from yardload.tasks.report.words import Words
from yardload.tasks.settings.exchange import PASSWORD_VARIABLE
from yardload.tasks.yard import Yard

from support.exchange import PARTNERS, free_port, mail_server, text_of
from support.yards import day, rows, run, write_yard, yardload


def use_server(root, scheme="smtp", user=""):
    port = free_port()
    settings = f"""
        painting.enabled = true
        portal.url = "https://shops.yard.example/portal/"
        mail.smtp_url = "{scheme}://{user}127.0.0.1:{port}"
        mail.sender = "Planning <plan@yard.example>"
    """
    write_yard(root, settings)
    return port


def states(sendings):
    return {each.partner_id: each.state for each in sendings}


def test_each_shop_gets_one_mail_in_its_language_and_then_only_what_has_changed(root, planner):
    with mail_server(use_server(root)) as box:
        assert yardload("send", root).returncode == 0
        a, b, painter = box.mails
        assert "- a1 (Painting)  Due" in text_of(painter)
        assert a.recipients == ["a@a.example", "boss@a.example"]
        assert a["Subject"] == f"Worklist of A Alpha, {day(0)}: 6 new, 0 changed, 0 cancelled"
        assert b["Subject"].startswith("B 베타 작업 목록")
        assert [part.get_filename() for part in a.iter_attachments()] == ["worklist_A.xlsx"]
        assert "https://shops.yard.example/portal/s/" in text_of(a)
        assert "- b1  " not in text_of(a)
        assert rows(root, "select count(*) from jobs where sent_at is null") == [(0,)]

        planner.hold("b1", "design query")
        planner.refuse("a3", "too long")
        assert planner.send() == []  # nothing of that is issued
        planner.issue()
        assert states(planner.send()) == {"A": "sent", "B": "sent"}
        a, b = box.mails[3:]
    assert "Cancelled (1)\n- a3" in text_of(a).replace("\r", "")
    assert b["Subject"].endswith("신규 1건, 변경 1건, 취소 0건")


def test_an_absent_or_refusing_server_loses_no_mail(root, planner):
    port = use_server(root)
    assert set(states(planner.send()).values()) == {"failed"}
    with mail_server(port) as box:
        box.fault = "451 try later"
        assert {each.error for each in planner.send()} == {"451 try later"}
        assert rows(root, "from jobs where sent_at is not null") == []
        box.fault, box.unknown_addresses = None, {"boss@a.example", "b@b.example"}
        a, b, _ = planner.send()
        assert (a.state, a.error, b.state) == ("sent", "boss@a.example: 550 no such user", "failed")
        box.unknown_addresses = set()
        assert states(planner.send()) == {"B": "sent"}
    assert "신규 2건" in box.mails[-1]["Subject"]


def test_a_mail_of_unknown_fate_is_shown_and_not_sent_twice_in_silence(root, planner):
    command = [Path(sys.executable).with_name("yardload"), "send", root]
    with mail_server(use_server(root)) as box:
        box.fault = lambda _: (sender.kill(), sender.wait())
        with subprocess.Popen(command) as sender:
            sender.wait(120)
        assert states(planner.outbox()) == {"A": "unknown"}
        box.fault = lambda connection: connection.transport.abort()
        assert states(planner.send()) == {"B": "unknown", "P": "unknown"}
        box.fault = None
        told = yardload("send", root)
        assert (told.returncode, len(box.mails)) == (1, 3)
        assert "A: it may or may not have been sent" in told.stdout
        assert states(planner.send("A")) == {"A": "sent"}
    assert "6 new" in box.mails[-1]["Subject"]


@pytest.mark.parametrize("scheme", ["smtp", "smtps"])
def test_the_password_goes_over_tls_to_a_server_that_is_trusted(root, planner, scheme, monkeypatch):
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    logins = []

    def log_in(server, session, envelope, mechanism, given):
        logins.append((given.login, given.password))
        return AuthResult(success=True)

    monkeypatch.setenv(PASSWORD_VARIABLE, "open sesame")
    tls = {"tls_context" if scheme == "smtp" else "ssl_context": context}
    port = use_server(root, scheme, "plan@")
    with mail_server(port, authenticator=log_in, auth_require_tls=scheme == "smtp", **tls) as box:
        assert "certificate verify failed" in planner.send("A")[0].error
        assert logins == []
        authority.cert_pem.write_to_path(root / "authority.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(root / "authority.pem"))
        assert states(planner.send("A")) == {"A": "sent"}
    assert (logins, box.mails[0].is_encrypted) == ([(b"plan", b"open sesame")], True)


def test_no_password_goes_in_the_clear_to_another_machine(root, planner, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "open sesame")
    monkeypatch.setattr(smtp, "_is_loopback", lambda _: False)
    with mail_server(use_server(root)) as box:
        assert "offers no TLS" in planner.send()[0].error
    assert box.mails == []
    with pytest.raises(UsageError, match="take the password out") as refusal:
        use_server(root, user="plan:sesame@") and Yard.open(root)
    assert "sesame" not in str(refusal.value)


def test_a_shop_s_name_stays_text_in_the_headers(root):
    yard = Yard.open(root)
    with open_results(yard) as db:
        shop = one_shop(db, yard, "A")
        lines = shop.lines(db, Words("en"), 0)
    shop = replace(shop, name="x\r\nBcc: c@c.example =?utf-8?q?=0D=0ACc:_d@d.example?=")
    mail = message_from_bytes(letter(yard, shop, lines, []).as_bytes(), policy=policy.default)
    assert (mail["Bcc"], mail["Cc"]) == (None, None)
    assert "x Bcc: c@c.example" in mail["Subject"]


def test_without_a_server_the_lists_come_as_a_zip_and_silence_is_noticed(root, planner):
    assert yardload("send", root).returncode == 0
    with ZipFile(root / f"lists_{day(0)}.zip") as zip_:
        assert {*zip_.namelist()} == {f"worklist_{s}.{e}" for s in "ABP" for e in ("xlsx", "eml")}
        mail = message_from_bytes(zip_.read("worklist_B.eml"), policy=policy.default)
    assert (mail["To"], "http" in text_of(mail)) == ("b@b.example", False)
    run(
        write_yard(root, progress=f"item_id,report_date,stage\nb1,{day(7)},cut\nb2,{day(7)},cut"),
        day(8),
    )
    asked = [(each.kind, each.partner_id) for each in planner.questions()]
    assert asked == [("not_acknowledged", "A"), ("not_acknowledged", "P"), ("not_reported", "A")]


def test_a_shop_with_a_new_code_is_not_told_that_its_old_work_is_new(root, planner):
    with mail_server(use_server(root)) as box:
        planner.send()
        partners = PARTNERS.replace("language", "language,former_id").replace("B,steel", "V,steel")
        run(write_yard(root, partners=partners.replace("한국어", "en,B")), day(1))
        planner.hold("b1", "design query")
        assert "yardload issue" in yardload("send", root).stdout
    [mail] = box.mails[3:]
    assert mail["Subject"] == f"Worklist of V 베타, {day(1)}: 0 new, 0 changed, 0 cancelled"
    assert "2 items in hand" in text_of(mail)
