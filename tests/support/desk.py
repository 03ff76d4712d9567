"""A real desk on a free loopback port, and a real browser to use it with."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

PATIENCE_SECONDS = 90  # for any one step; only a test that is failing waits this long
# The first has no window to draw, and so is the quickest.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")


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
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found, args=flags)
