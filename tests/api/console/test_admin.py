from playwright.sync_api import expect
from standardwebhooks import Webhook

from api.console.admin import access, outbox
from tests.api.console.visitor import words
from tests.browser import PHONE, assert_accessible
from tests.worker.mail import PASSWORD, MailServer
from tests.worker.receiver import Receiver
from tests.worker.test_delivery import announce, send_due


def test_only_an_admin_reaches_the_admin_pages(site, visitor):
    quinn = visitor(site, "quinn", "quality")
    assert "/admin/" not in quinn.get("/").text
    for route in (*access.router.routes, *outbox.router.routes):
        [method] = route.methods
        assert quinn.request(method, route.path.replace("{id}", "1"), data={"csrf": quinn.csrf()}).status_code == 403


def test_an_admin_issues_and_revokes_a_token_and_adds_a_destination(site, browse):
    page = browse(site.url, site.token("ada", "admin"), "/admin/tokens", viewport=PHONE)
    page.get_by_label("Name", exact=True).fill("<i>Bea</i>")
    page.get_by_label("Role").select_option("quality")
    page.get_by_role("button", name="Issue the token").click()
    bea = site.client(page.locator("#secret").inner_text())
    assert (bea.get("/v1/me").json()["name"], bea.get("/v1/me").json()["role"]) == ("<i>Bea</i>", "quality")
    assert_accessible(page)
    page.get_by_role("button", name="Revoke: <i>Bea</i>").click()
    expect(page.get_by_role("row", name="<i>Bea</i>")).to_contain_text("Revoked")
    assert bea.get("/v1/me").status_code == 401

    with MailServer() as mail:
        page.get_by_role("link", name="Mail and chat").click()
        page.get_by_label("Apprise URL").fill(mail.url)
        page.get_by_label("A verification failed").check()
        page.get_by_role("button", name="Add the destination").click()
        page.get_by_role("button", name="Send a test").click()
        expect(page.get_by_text("The test was sent.")).to_be_visible()
        assert [subject for subject, _ in mail.take()] == ["Gearproof: A test"]
    assert_accessible(page)
    assert PASSWORD not in page.content() + page.evaluate("JSON.stringify([localStorage, sessionStorage])")
    assert [each["occasions"] for each in site.get("/v1/destinations")["items"]] == [["verification-failed"]]
    assert site.get("/v1/webhooks")["items"] == []


def test_a_webhook_is_added_enabled_again_and_removed(site, visitor):
    ada = visitor(site, "ada", "admin")
    refused = ada.send_form("/admin/webhooks", url="plm/hook")
    assert (refused.status_code, 'value="plm/hook"' in refused.text) == (422, True)
    with Receiver() as receiver:
        added = ada.send_form("/admin/webhooks", url=receiver.url, **{"type:gearproof.report.finished": "on"})
        secret = next(word for word in words(added).split() if word.startswith("whsec_"))
        announce(site.store)
        receiver.behaviour = 410
        send_due(site.store)
        assert "Disabled" in (shown := ada.read("/admin/webhooks")) and secret not in shown
        receiver.behaviour = 204
        ada.send_form("/admin/outbox/1/retry", kind="webhook")
        send_due(site.store)
    Webhook(secret).verify(receiver.calls[-1][2], receiver.calls[-1][1])
    assert "1 delivered" in ada.read("/admin/webhooks")
    assert "No other system" in words(ada.send_form("/admin/outbox/1/remove", kind="webhook"))


def test_a_refused_destination_does_not_come_back_in_the_page(site, visitor):
    refused = visitor(site, "ada", "admin").send_form("/admin/destinations", url=f"nothing://{PASSWORD}", name="QA")
    assert (refused.status_code, PASSWORD in refused.text, 'value="QA"' in refused.text) == (422, False, True)
    answer = site.admin.post("/v1/destinations", json={"url": f"nothing://{PASSWORD}"})
    assert (answer.status_code, PASSWORD in answer.text) == (422, False)
