"""Who gets in. Every desk here listens on 127.0.0.1 only."""

import signal
import socket
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest

from yardload.api import UsageError
from yardload.app.desk.access import Access

from support.desk import PATIENCE_SECONDS, running_desk
from support.yards import NIGHT, TWO_SHOPS, item, run, write_yard, yardload

PASSWORD = "열려라 sesame"
WEBSOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "MDEyMzQ1Njc4OWFiY2RlZg==",
}
# Each way in: its path, its headers, and its status when open and when shut for want of a login.
DOORS = {
    "page": ("/en/items", {}, 200, 303),
    "download": (f"/files/{NIGHT}/plan.xlsx", {}, 200, 303),
    "polling": (WEBSOCKET.replace("=websocket", "=polling"), {}, 200, 401),
    "websocket": (WEBSOCKET, UPGRADE, 101, 403),
}


@pytest.fixture(scope="module")
def yard(tmp_path_factory):
    root = write_yard(tmp_path_factory.mktemp("yard"), partners=TWO_SHOPS, items=[item("I1")])
    run(root)
    return root


@pytest.fixture(scope="module")
def desk(yard):
    with running_desk(yard, "--allow-host", "desk.example", password=PASSWORD) as desk:
        yield desk


@pytest.fixture(scope="module")
def cookie(desk):
    return {"Cookie": log_in(desk, PASSWORD).headers["set-cookie"].partition(";")[0]}


def ask(desk, path, headers=None, form=None):
    connection = HTTPConnection(urlsplit(desk.address).netloc, timeout=PATIENCE_SECONDS)
    kind = {"Content-Type": "application/x-www-form-urlencoded"} if form else {}
    connection.request(
        "POST" if form else "GET", path, form and urlencode(form), kind | (headers or {})
    )
    response = connection.getresponse()
    response.text = response.read().decode(errors="replace")
    connection.close()
    return response


def log_in(desk, password, then="/", headers=None):
    return ask(desk, "/login", headers, {"name": "Park Jiwoo", "password": password, "then": then})


@pytest.mark.parametrize("door", DOORS)
def test_the_login_guards_every_door(desk, cookie, door):
    path, headers, opened, shut = DOORS[door]
    made_up = {"Cookie": cookie["Cookie"].partition("=")[0] + "=guess"}

    assert ask(desk, path, headers).status == shut
    assert ask(desk, path, headers | made_up).status == shut
    assert ask(desk, path, headers | cookie | {"Origin": desk.address}).status == opened


@pytest.mark.parametrize("door", DOORS)
@pytest.mark.parametrize(
    "foreign",
    [
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example", "Origin": "http://127.0.0.1.other.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_other_hosts_and_sites_are_refused_even_when_logged_in(desk, cookie, door, foreign):
    path, headers, _, _ = DOORS[door]
    assert ask(desk, path, headers | cookie | foreign).status == 403


@pytest.mark.parametrize("host", ["localhost:8765", "[::1]:8765", "Desk.Example"])
def test_it_answers_to_its_own_names(desk, host):
    response = ask(desk, "/login", {"Host": host})
    assert response.status == 200
    assert "frame-ancestors 'none'" in response.headers["content-security-policy"]


def test_an_upload_needs_the_login_and_is_refused_unread_if_too_large(desk, cookie):
    path, form = "/_nicegui/client/any/upload/1", {"file": "a"}
    assert ask(desk, path, form=form).status == 401
    assert ask(desk, path, cookie | {"Content-Length": str(2**31)}, form).status == 413


def test_a_wrong_password_or_a_foreign_form_gets_no_cookie(desk):
    wrong = log_in(desk, "not the password")
    foreign = log_in(desk, PASSWORD, headers={"Origin": "http://other.example"})

    assert (wrong.status, foreign.status) == (401, 403)
    assert wrong.headers["set-cookie"] is foreign.headers["set-cookie"] is None


@pytest.mark.parametrize(
    ("then", "reached"),
    [("/ko/items?shop=A", "/ko/items?shop=A"), ("//other.example", "/"), ("/\\other.example", "/")],
)
def test_a_login_leads_only_to_the_desks_own_pages(desk, then, reached):
    assert log_in(desk, PASSWORD, then).headers["location"] == reached


def test_the_planner_is_who_logged_in(desk, cookie):
    page = ask(desk, "/en/overview", {"Cookie": f"{cookie['Cookie']}; yardload_name=Impostor"}).text
    assert "Park Jiwoo" in page
    assert "Impostor" not in page


@pytest.mark.parametrize("name", [".written.json", "..%2F..%2Fwarehouse.duckdb", "order_Z.xlsx"])
def test_only_a_nights_files_can_be_downloaded(desk, cookie, name):
    assert ask(desk, f"/files/{NIGHT}/{name}", cookie).status == 404


def test_a_session_ends_with_logging_out():
    access = Access("127.0.0.1", [], PASSWORD)
    token = access.log_in("Lee", PASSWORD)
    assert access.who(token) == "Lee"
    access.log_out(token)
    assert not access.admits(token)


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "192.0.2.1", "desk.example"])
def test_any_address_but_loopback_needs_a_password(host):
    with pytest.raises(UsageError, match="needs a login"):
        Access(host, [], None)  # which opens no socket


@pytest.mark.parametrize(("password", "message"), [("", "needs a login"), ("short", "at least 8")])
def test_it_refuses_to_start_without_a_good_password(yard, monkeypatch, password, message):
    monkeypatch.setenv("YARDLOAD_PASSWORD", password)
    options = ("--port", "0", "--allow-host", "desk.example")
    done = yardload("review", yard, *options)
    assert done.returncode == 2
    assert message in done.stderr


def test_a_port_in_use_gets_a_plain_message(yard):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = yardload("review", yard, "--port", port)
    assert done.returncode == 2
    assert done.stderr.startswith(f"Port {port} is in use")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM], ids=lambda stop: stop.name)
def test_it_stops_cleanly_and_leaves_no_files(yard, tmp_path, capfd, stop):
    with running_desk(yard, cwd=tmp_path) as desk:
        assert desk.address.startswith("http://127.0.0.1:")
        assert ask(desk, "/en/overview").status == 200
        assert ask(desk, "/en/overview", {"Host": "desk.example"}).status == 403
        desk.send_signal(stop)
        assert desk.wait(PATIENCE_SECONDS) == 0
    assert capfd.readouterr().err == ""
    assert list(tmp_path.iterdir()) == []
