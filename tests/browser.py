"""Headless Chromium, for the tests of the console and of the HTML report."""

import asyncio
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
PHONE = {"width": 390, "height": 800}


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


@pytest.fixture(scope="session")
def _session_browser():
    with chromium() as running:
        loop = asyncio.get_running_loop()
        yield running, loop
        asyncio._set_running_loop(loop)


@pytest.fixture
def browser(_session_browser):
    """One Chromium for the session. Playwright marks its loop as running, which would break `asyncio.run` elsewhere."""
    running, loop = _session_browser
    asyncio._set_running_loop(loop)
    yield running
    for context in running.contexts:
        context.close()
    asyncio._set_running_loop(None)


@pytest.fixture
def browse(browser):
    """`browse(url, token, path)` is a signed-in page. A script error, policy violation, dialog or request to another
    host fails the test."""
    trouble = []

    def signed_in(url, token, path="/", **options):
        context = browser.new_context(base_url=url, **options)
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.on("pageerror", trouble.append)
        page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda said: "Content Security Policy" in said.text and trouble.append(said.text))
        page.on("request", lambda request: request.url.startswith(url) or trouble.append(request.url))
        page.goto(path)
        page.get_by_label("Token", exact=True).fill(token)
        page.keyboard.press("Enter")
        page.get_by_role("button", name="Sign out").wait_for()
        return page

    yield signed_in
    assert trouble == []


def assert_accessible(page):
    """The page is no wider than the window, and axe finds nothing serious or critical in it."""
    from axe_playwright_python.sync_playwright import Axe

    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], page.url
    found = [
        f"{violation['id']}: {node['html'][:200]}"
        for violation in Axe().run(page).response["violations"]
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]
    assert found == [], page.url
