"""Headless Chromium, for the tests of the console and of the HTML report."""

import os
import shutil
from contextlib import contextmanager

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
# Left to itself, Chromium calls Google's hosts at every start.
_OFFLINE = (
    *("--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"),
    *("--no-first-run", "--disable-gpu", "--no-proxy-server"),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)


def lacking(what):
    """A developer may lack a tool. CI may not, or the tests would pass by never running."""
    if os.environ.get("CI", "").lower() == "true":
        pytest.fail(f"CI must run these tests, but {what}")
    pytest.skip(what)


@contextmanager
def chromium():
    from playwright.sync_api import expect, sync_playwright

    names = [os.environ["GEARPROOF_CHROMIUM"]] if os.environ.get("GEARPROOF_CHROMIUM") else _NAMES
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        lacking("no Chromium was found for the browser tests: put it on PATH or set GEARPROOF_CHROMIUM")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_OFFLINE)
        try:
            yield browser
        finally:
            browser.close()
