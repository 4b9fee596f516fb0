"""A quality engineer's journeys in Chromium."""

import zipfile
from datetime import timedelta
from hashlib import sha256

import pytest
from playwright.sync_api import expect

from audit import clock
from audit.packs.changes import activate
from rules.language.pack import with_overlay
from tests.api.site import conveyor, torque_margin
from tests.audit.conveyors import grant
from tests.browser import PHONE, assert_accessible
from tests.worker.fleet import night, work_through

MARKUP = '<img src=x onerror="alert(1)">'
LETTER = b"<script>alert('The units may run at 500 rpm')</script>"


@pytest.fixture
def quinn(site, browse):
    return browse(site.url, site.token("quinn", "quality"))


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name, exact=True).first.click()


def check_layout(page):
    size = page.viewport_size
    page.set_viewport_size(PHONE)
    assert_accessible(page)
    page.set_viewport_size(size)


def releases(site):
    return {machine["name"]: machine["release"] for machine in site.every("/v1/machines")}


def test_one_answer_of_the_maker_covers_the_machines_chosen(site, quinn):
    for name in ("CV-1", "CV-2", "CV-3", MARKUP, "own"):
        site.validated(conveyor(name, 100, input_speed_rpm=500), site.quality if name == "own" else None)
    site.validated(conveyor("overloaded", 600))
    follow(quinn, "Review")
    quinn.get_by_label("Machine", exact=True).fill("zz")
    quinn.get_by_role("button", name="Filter").click()
    expect(quinn.get_by_role("status")).to_contain_text("No finding matches the filter machine “zz”")
    follow(quinn, "Drop the machine filter")
    quinn.get_by_role("button", name="Preview for all with worm.low_speed").click()

    expect(quinn.get_by_label("Left out")).to_contain_text("someone else must decide")
    expect(quinn.get_by_label("Covered")).to_contain_text("4 findings on 4 machines")
    assert set(releases(site).values()) == {"blocked"}
    check_layout(quinn)
    quinn.get_by_label("CV-3").uncheck()
    quinn.get_by_label("The maker's answer").fill(f"Approved {MARKUP}")
    quinn.get_by_label("Reference").fill("Letter 26-031")
    letter = {"name": "letter.html", "mimeType": "text/html", "buffer": LETTER}
    quinn.get_by_label("Attachment").set_input_files(letter)
    site.validated(conveyor("CV-2", 110, "B", input_speed_rpm=500))
    quinn.get_by_role("button", name="Record for those ticked").click()

    expect(quinn.get_by_role("alert")).to_contain_text("Nothing was recorded. Some findings have changed")
    expect(quinn.get_by_label("The maker's answer")).to_have_value(f"Approved {MARKUP}")
    quinn.get_by_label("Attachment").set_input_files(letter)
    quinn.get_by_role("button", name="Record for those ticked").click()
    expect(quinn.get_by_role("status")).to_contain_text("Recorded 2 decisions")
    assert {name for name, release in releases(site).items() if release == "released"} == {"CV-1", MARKUP}

    follow(quinn, "Letter 26-031")
    with quinn.expect_download() as saved:
        follow(quinn, "letter.html")
    assert saved.value.path().read_bytes() == LETTER
    follow(quinn, MARKUP)
    with quinn.expect_download() as bundle:
        follow(quinn, "Evidence bundle")
    assert zipfile.ZipFile(bundle.value.path()).read(f"attachments/{sha256(LETTER).hexdigest()}.html") == LETTER

    follow(quinn, "Review", "Lubrication at low input speed")
    check_layout(quinn)
    quinn.get_by_label("Choose drive of CV-3").check()
    quinn.get_by_role("button", name="Preview for those ticked").click()
    expect(quinn.get_by_label("Covered")).to_contain_text("1 finding on 1 machine")


def test_what_broke_last_night_comes_first_and_the_rest_is_folded_away(site, quinn):
    # A margin of 1.25 leaves 406.4 Nm of the rated 508.
    for torque_nm in (100, 200, 300, *range(410, 480, 10)):
        site.validated(conveyor(f"CV-{torque_nm}", torque_nm))
    activate(site.store, with_overlay(torque_margin(1.25)), actor="ada", reason="Tighter")
    night(site.store)
    quinn.reload()
    expect(quinn.get_by_role("row", name="7 machines Pass → Fail")).to_be_visible()
    follow(quinn, "Nightly drift")
    cause = quinn.locator(".cause")
    expect(cause.get_by_role("heading")).to_have_text("worm.torque: pass to fail, because a rule or margin changed")
    expect(cause).to_contain_text("7 machines, 7 lines, 7 newly blocked")
    expect(cause.get_by_role("rowheader").first).to_have_text("CV-470")
    expect(quinn.get_by_text("3 machines had only these")).to_be_visible()
    expect(quinn.get_by_text("figures moved within pass")).to_be_hidden()
    check_layout(quinn)
    follow(quinn, "List all 7")
    expect(cause.get_by_role("rowheader")).to_have_text([f"CV-{nm}" for nm in range(470, 400, -10)])


def test_a_margin_is_tightened_after_its_impact_is_seen(site, quinn):
    site.validated(conveyor("light", 100))
    site.validated(conveyor("close", 450))
    follow(quinn, "Rules and catalog", "Company margins")
    quinn.locator("#worm summary").click()
    margin = quinn.locator('[name="margin:worm:worm.torque"]')
    margin.fill("0.8")
    margin.press("Enter")
    expect(quinn.get_by_role("alert")).to_contain_text("would loosen")
    margin.fill("1,2")
    quinn.get_by_role("button", name="Show the impact").click()

    expect(quinn.get_by_label("Impact")).to_contain_text("Newly blocked: 1")
    expect(quinn.locator(".cause")).to_contain_text("450, limit 423.33")
    assert len(site.get("/v1/packs")["items"]) == 1
    check_layout(quinn)
    quinn.locator("#worm summary").click()
    quinn.locator("#worm").get_by_label("humidity_pct").check()
    quinn.get_by_label("Reason").fill("Two gearboxes failed")
    quinn.get_by_role("button", name="Activate").click()
    expect(quinn.get_by_role("alert")).to_contain_text("not those whose impact you saw")
    expect(quinn.get_by_label("Impact")).to_contain_text("Newly blocked: 2")
    quinn.get_by_role("button", name="Activate").click()

    expect(quinn.get_by_role("status")).to_contain_text("The change is active")
    active = site.get("/v1/packs")["items"][0]
    assert (active["actor"], active["reason"]) == ("quinn", "Two gearboxes failed")
    work_through(site.store)
    assert [machine["verdict"] for machine in site.every("/v1/machines")] == ["fail", "incomplete"]


def test_a_machine_is_seen_as_it_stood_on_the_day_it_shipped(site, quinn, monkeypatch):
    today = clock.now()
    with monkeypatch.context() as past:
        past.setattr(clock, "now", lambda: today - timedelta(days=40))
        shipped = site.validated(conveyor(torque_nm=600))
        past.setattr(clock, "now", lambda: today - timedelta(days=35))
        grant(site.store, "drive", days=20)
    site.validated(conveyor(torque_nm=300, revision="B"))
    quinn.reload()
    follow(quinn, "CV-1")
    history = quinn.get_by_label("Verdicts over time")
    expect(history.locator("tbody .badge")).to_have_text(
        ["Pass", "Released", "Fail", "Blocked", "Fail", "Released by concession", "Fail", "Blocked"]
    )
    quinn.get_by_label("State as of").fill(f"{today - timedelta(days=30):%Y-%m-%d}")
    quinn.get_by_role("button", name="Show").click()

    state = quinn.get_by_label("State at that time")
    for text in ("Released by concession", "Revision A", shipped, site.get(f"/v1/validations/{shipped}")["pack"]):
        expect(state).to_contain_text(text)
    expect(quinn.get_by_label("Decisions in force then")).to_contain_text("DEV-1")
    check_layout(quinn)
    expired = site.get("/v1/machines/CV-1/as-of", date=f"{today - timedelta(days=10):%Y-%m-%d}")
    assert (expired["release"], expired["decisions"]) == ("blocked", [])
    assert len(site.every("/v1/machines/CV-1/history")) == 4
