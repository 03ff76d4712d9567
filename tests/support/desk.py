"""A real desk on a free loopback port, and a real browser to use it with."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest

PATIENCE_SECONDS = 90  # for any one step; only a test that is failing waits this long
# The first has no window to draw, and so is the quickest.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 700}
# With no graphics card, every frame of a spinner or a fading dialog is painted by the processor.
_NO_ANIMATIONS = """{
    const still = new CSSStyleSheet();
    still.replaceSync("* {animation: none !important; transition: none !important}");
    document.adoptedStyleSheets = [still];
}"""


@contextmanager
def running_desk(root, *options, password="", cwd=None):
    """Yields the desk's process, with its `address`."""
    command = [Path(sys.executable).with_name("yardload"), "review", root, "--port", "0", *options]
    environment = os.environ | {"YARDLOAD_PASSWORD": password}
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        text=True,
        env=environment,
        cwd=cwd,
    ) as process:
        try:
            process.address = re.search(r"http://\S+(?=/)", process.stdout.readline())[0]
            yield process
        finally:
            process.terminate()
            try:
                process.wait(PATIENCE_SECONDS)
            finally:
                process.kill()


@contextmanager
def running_browser():
    """Chromium, kept from looking up any name. Without one, the test is skipped."""
    from playwright.sync_api import expect, sync_playwright

    found = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not found:
        give_up = pytest.fail if os.environ.get("YARDLOAD_REQUIRE_BROWSER") else pytest.skip
        give_up("The browser tests need Chromium on PATH; .ci/install-packages installs it.")
    flags = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-gpu",
        "--disable-quic",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ]
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    # Chromium brings its own malloc, and cannot do with the one that the Makefile preloads.
    environment = os.environ | {"LD_PRELOAD": ""}
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=flags, env=environment)


def window_on(desk, browser, screen=LAPTOP):
    """A browser context, whose tabs share their cookies and what they have loaded."""
    context = browser.new_context(base_url=desk.address, viewport=screen)
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    context.add_init_script(_NO_ANIMATIONS)
    return context


@contextmanager
def watched_tab(context, desk):
    """A tab that must show no script error or alert, and ask nothing of any other address."""
    page, faults = context.new_page(), []
    own = urlsplit(desk.address).netloc

    def check(connection):
        if urlsplit(connection.url).netloc not in (own, ""):
            faults.append(connection.url)

    page.on("request", check)
    page.on("websocket", check)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: line.type == "error" and faults.append(line.text))
    page.on("dialog", lambda alert: (faults.append(alert.message), alert.dismiss()))
    yield page
    page.close()
    context.clear_cookies()
    assert faults == []


def visit(page, path=None):
    """Go to this page, or wait for the one that a link led to, until its buttons work."""
    page.goto(path) if path else page.wait_for_load_state()
    page.wait_for_function("window.did_handshake")


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()
