"""A person's journeys in Chromium, against `gearproof serve --demo` with its real queue and workers."""

import io
import re
import zipfile
from datetime import date, timedelta

from playwright.sync_api import expect

from audit.database.store import Store
from audit.register.validations import accept, claim, extend_lease
from rules.intake.request import parse_request
from tests.audit.conveyors import PASSING
from tests.browser import PHONE, assert_accessible

MARKUP = '<img src=x onerror="alert(1)"> 搬送/../A&B'
# The worm catalog rates BP120-60 at 508 Nm for 1500 rpm, with a service factor of 1 for this duty.
BOM = (
    "Pos;Part number;Input speed (rpm);Torque (Nm);hours_per_day;starts_per_hour;load_class;holds_load;ambient_c;"
    "mounting;Colour\n"
    "10;BP120-60;1500;{torque};8;2;uniform;no;25;standard;blue\n"
    "20;ISO 4762 M6x20;;;;;;;;;black\n"
)


def choose_bom(page, machine, torque):
    file = {"name": "conveyor.csv", "mimeType": "text/csv", "buffer": BOM.format(torque=torque).encode()}
    page.get_by_label("BOM", exact=True).set_input_files(file)
    page.get_by_label("Machine", exact=True).fill(machine)


def submit_bom(page, machine, torque):
    choose_bom(page, machine, torque)
    page.get_by_role("button", name="Submit", exact=True).click()
    page.get_by_role("link", name="Open the report").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(machine)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("link", name=name, exact=True).click()
    return started.value.path().read_bytes()


def test_upload_read_the_failure_grant_a_concession_and_find_it_in_the_trail(visit):
    page = visit("sam", "/submit")
    choose_bom(page, MARKUP, 635)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_text("Nothing is recorded.")).to_be_visible()
    expect(page.get_by_role("row", name="Torque (Nm)")).to_contain_text("torque_nm")
    expect(page.get_by_role("row", name="Colour")).to_contain_text("Not read")
    page.get_by_role("button", name="Submit", exact=True).click()
    page.get_by_role("link", name="Open the report").click()

    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    expect(page.get_by_label("Verdict")).to_contain_text("1 reducer: 1 fail. 1 other line skipped.")
    failure = page.locator("article", has_text="worm.torque")
    for text in ("Fail", "635 Nm, limit 508 Nm", "125%", "Remedy.", "worm-jp"):
        expect(failure).to_contain_text(text)
    expect(page.locator(".fixes")).to_contain_text("Use ")
    assert download(page, "PDF").startswith(b"%PDF-")
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(download(page, "XLSX"))).namelist()
    assert "checkpoint.txt" in zipfile.ZipFile(io.BytesIO(download(page, "Evidence bundle"))).namelist()

    page = visit("quinn", "/review")
    page.get_by_role("row").filter(has_text=MARKUP).get_by_role("link", name="Decide").click()
    page.get_by_label("Reason").fill("Test rig only, <b>two weeks</b>")
    page.get_by_label("Reference").fill("NCR-77")
    page.get_by_label("Expires").fill(str(date.today() + timedelta(days=14)))
    page.get_by_role("button", name="Record the decision").click()
    expect(page.get_by_label("Release state")).to_contain_text("Released by concession")
    page.get_by_role("link", name=MARKUP).click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)

    page.get_by_role("link", name="Fleet", exact=True).click()
    expect(page.locator("section", has_text="about to expire")).to_contain_text("NCR-77")
    page.get_by_role("link", name="Audit", exact=True).click()
    page.get_by_label("Person").fill("quinn")
    page.get_by_label("Kind").select_option("decision")
    page.get_by_role("button", name="Filter").click()
    expect(page.locator("tbody tr")).to_have_count(1)
    for text in (MARKUP, "Concession for worm.torque on line 10", "NCR-77", "Test rig only, <b>two weeks</b>"):
        expect(page.locator("tbody tr")).to_contain_text(text)
    expect(page.get_by_label("Verification")).to_contain_text("Intact")


def test_a_viewer_who_tries_to_decide_is_refused(visit):
    submit_bom(visit("sam", "/submit"), "Viewed", 635)
    page = visit("vera", "/review?machine=Viewed")
    page.get_by_role("link", name=re.compile("^View worm.torque")).click()
    expect(page.get_by_text("Deciding needs the role quality")).to_be_visible()
    expect(page.get_by_role("button", name="Record the decision")).to_have_count(0)

    csrf = page.locator("[name=csrf]").input_value()
    answer = page.request.post(page.url, form={"csrf": csrf, "reason": "r", "reference": "r", "expires": "2999-01-01"})
    assert answer.status == 403 and "needs the role quality" in answer.text()
    page.goto("/machine?name=Viewed")
    expect(page.get_by_label("Release state")).to_contain_text("Blocked")


def test_a_bad_cell_is_named_by_row_and_column_without_a_script_too(visit):
    page = visit("sam", "/submit", java_script_enabled=False)
    choose_bom(page, "Typo", "6oo")
    page.get_by_role("button", name="Preview").click()
    problem = page.get_by_role("row", name="'oo'")
    expect(problem).to_contain_text("conveyor.csv row 2, column D")
    expect(problem).to_contain_text("torque_nm")


def test_the_first_token_shows_the_demo_fleet_and_a_report_prints_whole(visit):
    page = visit("admin")
    page.get_by_role("link", name="RB-6").first.click()
    page.get_by_role("link", name="Report", exact=True).click()
    notes = page.locator("details", has_text="Assembly and maintenance notes").last.locator("li").first
    expect(notes).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.get_by_role("navigation", name="Main")).to_be_hidden()
    assert notes.evaluate("note => note.checkVisibility()")


def test_every_page_fits_a_phone_and_passes_axe(visit):
    page = visit("admin", viewport=PHONE)
    paths = ("/", "/margins", "/drift", "/review", "/decisions", "/submit", "/audit", "/rules")
    for path in (*paths, "/rules/worm.torque", "/coverage", "/catalog", "/catalog/sheet?part=CSF-40-120-2UH"):
        assert page.goto(path).status == 200
        assert_accessible(page)
        assert all(map(str.strip, page.locator(".badge").all_text_contents())), path


def test_the_page_of_a_waiting_request_becomes_its_report(visit, served):
    with Store.open(served.data) as store:
        with store.write() as db:
            waiting = accept(db, parse_request({"machine": "CV-77", "lines": [PASSING]}), submitter="sam").id
            claim(db, waiting, lease_s=3600)
        page = visit("vera", f"/reports/{waiting}")
        expect(page.get_by_role("heading", name="Report in progress")).to_be_visible()
        with store.write() as db:
            extend_lease(db, waiting, lease_s=0)
    expect(page.get_by_role("link", name="Evidence bundle")).to_be_visible()
