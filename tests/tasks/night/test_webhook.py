"""Posting to a chat service, on loopback."""

import ssl
import subprocess

import httpx
import pytest

from yardload.tasks.errors import YardloadError
from yardload.tasks.night import webhook

from support.webhook import listening


def test_a_busy_service_is_tried_again_until_it_takes_the_message():
    with listening(refusals=[429, 503]) as hook:
        webhook.post(hook.url, "Look.", {})
    assert hook.posts == [{"text": "Look."}] * 3


@pytest.mark.parametrize(("status", "tries"), [(503, 4), (400, 1), (502, 1), (504, 1)])
def test_trying_ends(status, tries):
    with listening(status) as hook, pytest.raises(YardloadError, match=str(status)):
        webhook.post(hook.url, "Look.", {})
    assert len(hook.posts) == tries


@pytest.mark.parametrize(
    ("path", "asked"), [("/workflows/0a1b/triggers/manual/paths/invoke", False), ("", True)]
)
def test_teams_gets_a_card_of_plain_text(path, asked):
    with listening(202) as hook:
        webhook.post(hook.url + path, "Subject\n- [a](b) & c", {"night": None}, as_card=asked)
    [post] = hook.posts
    [attachment] = post["attachments"]
    assert post["type"] == "message"
    assert attachment["contentType"] == "application/vnd.microsoft.card.adaptive"
    runs = [run for block in attachment["content"]["body"] for run in block["inlines"]]
    assert runs == [{"type": "TextRun", "text": text} for text in ("Subject", "- [a](b) & c")]


def test_an_authority_in_the_systems_store_is_trusted_and_no_other(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "company.pem"
    command = "openssl req -x509 -newkey ed25519 -nodes -subj /CN=company -addext"
    names = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*command.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    monkeypatch.setattr(webhook, "PAUSES", ())
    with listening(tls=tls) as hook:
        with pytest.raises(httpx.ConnectError, match="CERTIFICATE_VERIFY_FAILED"):
            webhook.post(hook.url, "Look.", {})
        monkeypatch.setattr(
            ssl.SSLContext,
            "set_default_verify_paths",
            lambda context: context.load_verify_locations(certificate),
        )
        webhook.post(hook.url, "Look.", {})
    assert len(hook.posts) == 1
