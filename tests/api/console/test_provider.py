import base64
import json
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from api.console.provider.settings import provider_from_environment
from audit.evidence.verify import verify_store
from rules.errors import InputError
from tests.api.console.provider import Provider
from tests.api.console.visitor import words
from tests.api.site import conveyor, free_port, serving
from tests.audit.conveyors import tamper
from tests.browser import PHONE, assert_accessible

CONCESSION = {"reason": "Prototype", "reference": "DEV-1", "expires": "2999-01-01"}


@pytest.fixture(scope="module")
def provider():
    with Provider() as started:
        yield started


@pytest.fixture
def site(settings, provider, monkeypatch):
    port, provider.id_token = free_port(), None
    roles = {"ROLES": "staff=viewer, qa=quality,it=admin"}
    for name, value in (provider.register(f"http://127.0.0.1:{port}") | roles).items():
        monkeypatch.setenv(f"GEARPROOF_OIDC_{name}", value)
    provider.knows("u-17", email="ann@example.com", name="Ann Lee", groups=["staff", "qa", "choir"])
    with serving(settings, port) as running:
        yield running


@pytest.fixture
def arrive(site, provider, visitor):
    def sign_in(subject, **claims):
        if claims:
            provider.knows(subject, **claims)
        browser = visitor(site)
        browser.answer = browser.get(provider.way_back(browser, subject))
        return browser

    return sign_in


def concede(browser, report):
    return browser.send_form(f"/reports/{report}/decide?line=0&rule=worm.torque", **CONCESSION)


def signed_in(browser):
    return browser.get("/").url.path == "/"


def test_a_person_signs_in_in_the_browser_and_lands_where_they_were_going(site, provider, browser):
    provider.knows("u-99", email="guest@example.com", groups=["choir"])
    page = browser.new_context(base_url=site.url, viewport=PHONE).new_page()
    page.set_default_timeout(120_000)

    def through_the_provider(subject):
        page.get_by_role("link", name="Continue with your company account").click()
        page.get_by_placeholder("sub").fill(subject)
        page.get_by_role("button", name="Authorize").click()

    page.goto("/decisions?state=active")
    through_the_provider("u-99")
    expect(page.get_by_role("alert")).to_contain_text("no group that has a role")
    assert_accessible(page)
    through_the_provider("u-17")
    expect(page.get_by_role("banner")).to_contain_text("ann@example.com")
    expect(page.get_by_role("banner")).to_contain_text("quality")
    assert page.url == f"{site.url}/decisions?state=active"
    assert [cookie["name"] for cookie in page.context.cookies() if "gearproof" in cookie["name"]] == ["gearproof"]
    assert page.goto("/admin/tokens").status == 403
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert [person["subject"] for person in site.get("/v1/people")["items"]] == ["u-17"]


def test_the_trail_follows_the_subject_and_not_the_address(site, arrive):
    reports = [site.validated(conveyor(f"CV-{number}", 600)) for number in range(3)]
    concede(arrive("u-17"), reports[0])
    concede(arrive("u-17", email="ann.wu@example.com", groups="qa"), reports[1])
    concede(arrive("u-18", email="ann@example.com", groups=["qa"]), reports[2])
    newcomer, renamed, first = (each["actor"] for each in site.get("/v1/audit/entries", kind="decision.made")["items"])
    assert first == renamed != newcomer
    assert len(site.get("/v1/audit/entries", kind="decision.made", person="Ann@example.com")["items"]) == 3
    assert first.startswith("ann@example.com (sso ")
    assert verify_store(site.store).problems == []


@pytest.mark.parametrize("token_name", ["ANN@example.com", "ann", "Ann  Lee", "laptop"])
def test_nobody_decides_under_one_name_on_what_they_submitted_under_another(site, arrive, token_name):
    ann, token = arrive("u-17"), site.person(token_name, "quality")
    if token_name == "laptop":
        assert site.admin.post("/v1/people/links", json={"person": "an", "alias": "laptop"}).status_code == 422
        site.admin.post("/v1/people/links", json={"person": "ann@example.com", "alias": "laptop"}).raise_for_status()
    by_token = site.validated(conveyor("CV-1", 600), token)
    assert concede(ann, by_token).status_code == 403
    assert concede(arrive("u-20", email="ann@other.example", groups=["qa"]), by_token).status_code == (
        403 if token_name == "ann" else 200
    )

    sent = ann.send_form("/submit", action="submit", files={"bom": ("cv-2.json", json.dumps(conveyor("CV-2", 700)))})
    site.work(site.get("/v1/validations", machine="CV-2")["items"][0]["id"])
    finding = {"machine": "CV-2", "line": "drive", "rule": "worm.torque"} | CONCESSION
    assert token.post("/v1/decisions", json=finding).status_code == 403, words(sent)
    assert site.quality.post("/v1/decisions", json=finding).status_code == 201


def test_a_change_of_groups_or_an_admin_ends_earlier_sign_ins(site, arrive):
    as_quality, again = arrive("u-17"), arrive("u-17")
    assert signed_in(as_quality) and signed_in(again)
    as_viewer = arrive("u-17", groups=["staff"])
    assert (signed_in(as_quality), signed_in(as_viewer)) == (False, True)
    admin = arrive("u-1", preferred_username="root", groups=["it"])
    name = next(each["name"] for each in site.get("/v1/people")["items"] if each["subject"] == "u-17")
    admin.send_form("/admin/people/sign-out", person=name)
    assert not signed_in(as_viewer)
    assert arrive("u-1", groups=[]).answer.status_code == 403
    assert not signed_in(admin)
    assert verify_store(site.store).problems == []


def test_a_role_raised_in_a_sign_in_shows_in_verification(site, arrive):
    report, viewer = site.validated(conveyor("CV-1", 600)), arrive("u-30", groups=["staff"])
    tamper(site.store, "UPDATE sign_ins SET role = 'quality'")
    assert concede(viewer, report).status_code == 200
    tamper(site.store, "DELETE FROM sign_ins")
    assert "was issued with the role viewer" in verify_store(site.store).problems[0]


def test_an_answer_counts_once_and_only_in_the_browser_that_asked(site, provider, visitor):
    ann, other = visitor(site), visitor(site)
    back, others_back = provider.way_back(ann, "u-17"), provider.way_back(other, "u-17")
    assert "began in another browser" in words(other.get(back))
    query = dict(parse_qsl(urlsplit(others_back).query)) | {"code": dict(parse_qsl(urlsplit(back).query))["code"]}
    assert other.get("/sign-in/callback?" + urlencode(query)).status_code == 403
    assert not signed_in(other)
    back = provider.way_back(ann, "u-17")
    assert ann.get(back).url.path == "/review"
    assert ann.get(back).status_code == 403
    assert "did not sign you in" in words(other.get(provider.way_back(other, "u-17", action="deny")))


def _encoded(part):
    return base64.urlsafe_b64encode(json.dumps(part).encode()).decode().rstrip("=")


def test_an_id_token_that_is_altered_unsigned_or_from_another_sign_in_is_refused(site, provider, arrive):
    def as_admin(token):
        head, body, signature = token.split(".")
        return f"{head}.{_encoded(json.loads(base64.urlsafe_b64decode(body + '==')) | {'groups': ['it']})}.{signature}"

    earlier = []
    provider.id_token = lambda token: earlier.append(token) or token
    assert signed_in(arrive("u-17"))
    unsigned = lambda token: f"{_encoded({'alg': 'none'})}.{token.split('.')[1]}."  # noqa: E731
    for lie in (as_admin, unsigned, lambda _: earlier[0], lambda _: "nonsense"):
        provider.id_token = lie
        browser = arrive("u-17")
        assert (browser.answer.status_code, signed_in(browser)) == (403, False)


def test_an_id_token_for_another_application_is_refused(site, provider, visitor):
    browser, other = visitor(site), provider.register(site.url)
    there = browser.get("/sign-in/start", follow_redirects=False).headers["location"]
    theirs = provider.id_token_for(other, there, "u-17")
    provider.id_token = lambda _: theirs
    assert browser.get(provider.client.post(there, data={"sub": "u-17"}).headers["location"]).status_code == 403


def test_groups_may_be_nested_or_only_in_the_user_information(site, provider, arrive):
    client = site.app.state.provider
    client.settings = client.settings.model_copy(update={"groups_claim": "realm.roles"})
    assert not signed_in(arrive("u-40", groups=["it"]))
    assert "· admin" in arrive("u-40", realm={"roles": ["it"]}).answer.text
    # The role is given once the ID token has been made, so only the user information has it.
    provider.id_token = lambda token: provider.knows("u-41", realm={"roles": ["qa"]}) or token
    assert "· quality" in arrive("u-41", email="late@example.com").answer.text


def test_tokens_work_while_the_provider_is_away(settings, monkeypatch, visitor):
    with Provider() as stopped:
        for name, value in (stopped.register("http://127.0.0.1") | {"ROLES": '{"CN=QA,OU=x": "quality"}'}).items():
            monkeypatch.setenv(f"GEARPROOF_OIDC_{name}", value)
    with serving(settings) as site:
        assert "could not be reached" in words(visitor(site).get("/sign-in/start"))
        assert signed_in(visitor(site, "ada", "admin"))


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"ROLES": ""}, "ROLES"),
        ({"ROLES": "qa=boss"}, "ROLES"),
        ({"ROLES": "qa"}, "ROLES"),
        ({"ISSUER": "ftp://127.0.0.1"}, "ISSUER"),
    ],
)
def test_half_a_configuration_is_refused(monkeypatch, change, named):
    assert provider_from_environment() is None
    for name, value in ({"ISSUER": "http://127.0.0.1", "CLIENT_ID": "g", "ROLES": "qa=quality"} | change).items():
        monkeypatch.setenv(f"GEARPROOF_OIDC_{name}", value)
    with pytest.raises(InputError, match=f"GEARPROOF_OIDC_{named}"):
        provider_from_environment()
