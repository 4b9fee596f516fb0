from playwright.sync_api import expect

from tests.api.console.visitor import words
from tests.api.site import conveyor
from tests.api.test_loads import SHEET, bare
from tests.browser import PHONE, assert_accessible
from worker.plm.config import read_config
from worker.plm.sync import sync


def work_off(site):
    for validation in site.every("/v1/validations", state="queued"):
        site.work(validation["id"])


def test_an_engineer_finds_what_lacks_loads_gives_them_and_confirms_a_match(site, browse, tmp_path):
    site.validated(bare(item="4711-0815"))
    page = browse(site.url, site.token("erin", "submitter"), "/loads", viewport=PHONE)
    assert_accessible(page)
    page.get_by_role("link", name="CV-1").click()
    page.get_by_label("Loads sheet").set_input_files({"name": "loads.csv", "mimeType": "text/csv", "buffer": SHEET})
    page.get_by_role("button", name="Keep these loads").click()
    expect(page.get_by_role("status")).to_contain_text("Saved.")
    work_off(site)
    assert site.get("/v1/machines/CV-1/release")["release"] == "released"

    site.plm.post("/v1/validations", params={"kept_loads": True}, json=bare(position="belt"))
    page.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("alert")).to_contain_text("has changed since you read it")
    assert_accessible(page)
    page.get_by_role("button", name="Use these loads").click()
    expect(page.get_by_role("status")).to_contain_text("Saved.")
    work_off(site)
    assert site.get("/v1/machines/CV-1/release")["release"] == "released"

    (tmp_path / "plm.yaml").write_text("kind: folder\npath: nowhere\n")
    sync(site.store, site.service.settings, read_config(tmp_path / "plm.yaml"), actor="ivy")
    for path, text in (("/items", "4711-0815"), ("/plm", "Last sync failed")):
        page.goto(site.url + path)
        expect(page.locator("main")).to_contain_text(text)
        assert_accessible(page)


def test_an_upload_gets_the_kept_loads_only_with_the_tick(site, visitor):
    site.validated(conveyor())
    erin, files = visitor(site, "erin", "submitter"), {"bom": ("CV-1.csv", b"Pos,Part\ndrive,BP135-60\n")}
    assert "Kept loads: line drive" in words(erin.send_form("/submit", files, action="preview", kept_loads="true"))
    assert "Kept loads: line drive" not in words(erin.send_form("/submit", files, action="preview"))
