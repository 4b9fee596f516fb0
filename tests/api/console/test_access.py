import re
from datetime import timedelta

import pytest

from api import console
from audit import clock
from audit.access.tokens import revoke_tokens
from audit.trail.log import log_size
from tests.api.console.visitor import words
from tests.api.site import conveyor

OPEN = ("/sign-in", "/sign-in/start", "/sign-in/callback", "/sign-out", "/static/{name}")
ROUTES = [
    (method, route.path) for area in console.AREAS for route in area.router.routes for method in sorted(route.methods)
]
POSTS = [re.sub(r"{\w+}", "x", path) + "?line=0&rule=r&machine=m" for method, path in ROUTES if method == "POST"]


def test_every_page_asks_a_stranger_to_sign_in(site, visitor):
    stranger = visitor(site)
    for method, path in ROUTES:
        if path not in OPEN:
            answer = stranger.request(method, re.sub(r"{\w+}", "csv", path), data={"csrf": stranger.csrf()})
            assert answer.url.path == "/sign-in", path


def test_every_form_needs_the_csrf_token_of_this_sign_in_and_this_origin(site, visitor):
    ada, other = visitor(site, "ada", "admin"), visitor(site, "eve", "viewer")
    own = {"csrf": ada.csrf()}
    forged = [({}, {}), ({"csrf": other.csrf()}, {}), ({"csrf": "é"}, {})]
    forged += [(own, {"Sec-Fetch-Site": "same-site"}), (own, {"Origin": "http://elsewhere.invalid"})]
    for path in POSTS:
        for fields, headers in forged:
            answer = ada.post(path, data=fields, headers=headers)
            assert (answer.status_code, "came from another site" in answer.text) == (403, True), path


@pytest.mark.parametrize(("role", "may_submit"), [("viewer", False), ("submitter", True)])
def test_roles_are_those_of_the_api(site, visitor, role, may_submit):
    report, person = site.validated(conveyor(torque_nm=600)), visitor(site, "pat", role)
    with site.store.read() as db:
        before = log_size(db)
    for path in (f"/reports/{report}/decide?line=0&rule=worm.torque", "/drift", "/decisions/x/revoke"):
        assert person.send_form(path, reason="r", reference="r", expires="2999-01-01").status_code == 403
    with site.store.read() as db:
        assert log_size(db) == before
    assert person.send_form("/submit").status_code == (422 if may_submit else 403)


def test_the_cookie_is_safe_and_is_not_the_token(site, visitor):
    browser, token = visitor(site), site.token("pat", "viewer")
    csrf, before = browser.csrf(), browser.cookies["gearproof"]
    answer = browser.post("/sign-in", data={"csrf": csrf, "token": f" {token} "}, follow_redirects=False)
    cookie = answer.headers["set-cookie"]
    assert "HttpOnly" in cookie and "SameSite=lax" in cookie and token not in cookie and before not in cookie
    assert site.client(browser.cookies["gearproof"]).get("/v1/machines").status_code == 401
    assert browser.get("/v1/machines").status_code == 401
    behind_tls = browser.get("/sign-in", headers={"X-Forwarded-Proto": "https"}).headers["set-cookie"]
    assert behind_tls.startswith("__Host-gearproof=") and "Secure" in behind_tls


def test_a_sign_in_ends_by_signing_out_by_revocation_and_with_time(any_site, visitor, monkeypatch):
    leaver, revoked, sleeper = (visitor(any_site, name, "viewer") for name in ("lee", "rex", "sue"))
    copied = {"Cookie": f"gearproof={leaver.cookies['gearproof']}"}
    assert leaver.get("/", headers=copied, follow_redirects=False).status_code == 200
    leaver.send_form("/sign-out")
    assert leaver.get("/", headers=copied, follow_redirects=False).status_code == 303

    with any_site.store.write() as db:
        revoke_tokens(db, "rex", actor="test")
    assert (revoked.get("/").url.path, sleeper.get("/").url.path) == ("/sign-in", "/")
    later = clock.now() + timedelta(hours=12, seconds=1)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert sleeper.get("/").url.path == "/sign-in"


def test_signing_in_leads_to_the_page_asked_for_and_never_to_another_site(site, visitor):
    browser, token = visitor(site), site.token("pat", "viewer")
    assert "unknown, has expired or was revoked" in words(browser.send_form("/sign-in", token="gp_wrong"))
    asked = browser.get("/margins", params={"part": "CSF-* 減"}).url.params["next"]
    assert browser.send_form("/sign-in", token=token, next=asked).url.params["part"] == "CSF-* 減"
    for elsewhere in (
        "//elsewhere.invalid",
        "/\\elsewhere.invalid",
        "/\t/elsewhere.invalid",
        "http://elsewhere.invalid",
    ):
        fields = {"csrf": browser.csrf(), "token": token, "next": elsewhere}
        assert browser.post("/sign-in", data=fields, follow_redirects=False).headers["location"] == "/"


def test_a_stranger_cannot_send_a_large_body(site, visitor):
    assert visitor(site).send_form("/sign-in", token="x" * 70_000).status_code == 413


def test_error_pages_carry_the_policy_too(site, visitor):
    person = visitor(site, "pat", "viewer")
    for path, status in (("/", 200), ("/nowhere", 404), ("/reports/x", 404), ("/?page=0", 422), ("/static/x", 404)):
        answer = person.get(path)
        assert answer.status_code == status
        policy = answer.headers["content-security-policy"]
        assert "default-src 'none'" in policy and "frame-ancestors 'none'" in policy and "unsafe" not in policy
