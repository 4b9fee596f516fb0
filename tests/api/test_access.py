import re
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import select

from api.limits import SMALL_BODY_BYTES, RateLimit, limits_from_environment
from audit import clock
from audit.access.tokens import tokens
from audit.database.tables import log_entries
from rules.errors import InputError
from tests.api.site import conveyor, operations, serving

ROLES = ["viewer", "submitter", "quality", "admin"]
# Written out, so that a route which loses its guard cannot also change what is expected. The rest need a viewer.
NEEDS = {
    "POST /v1/validations": "submitter",
    "POST /v1/selections": "submitter",
    "POST /v1/machines/{machine}/loads": "submitter",
    "POST /v1/machines/{machine}/loads/sheet": "submitter",
    "POST /v1/machines/{machine}/loads/confirm": "submitter",
    "POST /v1/machines/{machine}/loads/copy": "submitter",
    "POST /v1/items": "submitter",
    "POST /v1/machines/{machine}/retire": "quality",
    "POST /v1/concession-term": "admin",
    "POST /v1/decisions": "quality",
    "POST /v1/decisions/{id}/revoke": "quality",
    "POST /v1/decisions/{id}/attachments": "quality",
    "POST /v1/decision-batches": "quality",
    "POST /v1/decision-batches/preview": "quality",
    "POST /v1/standard": "quality",
    "POST /v1/standard/impact": "quality",
    "POST /v1/nightly-runs": "quality",
    "POST /v1/impact": "quality",
    "POST /v1/packs": "admin",
    "POST /v1/packs/rollback": "admin",
    "GET /v1/tokens": "admin",
    "POST /v1/tokens": "admin",
    "POST /v1/tokens/{id}/revoke": "admin",
    "GET /v1/webhooks": "admin",
    "POST /v1/webhooks": "admin",
    "DELETE /v1/webhooks/{id}": "admin",
    "GET /v1/people": "admin",
    "POST /v1/people/links": "admin",
    "GET /v1/destinations": "admin",
    "POST /v1/destinations": "admin",
    "POST /v1/destinations/{id}/test": "admin",
    "DELETE /v1/destinations/{id}": "admin",
    "GET /v1/deliveries": "admin",
    "POST /v1/deliveries/retry": "admin",
}


def test_every_route_but_health_needs_a_token_of_the_right_role(site):
    stranger, clients = site.client("gp_made-up"), [site.viewer, site.plm, site.quality, site.admin]
    assert NEEDS.keys() < {f"{method} {template}" for method, template, _ in operations()}
    for method, template, operation in operations():
        path = re.sub(r"{\w+}", "1", template)
        if path in ("/healthz", "/readyz"):
            assert site.anonymous.get(path).status_code == site.anonymous.head(path).status_code == 200
            continue
        for client in (site.anonymous, stranger):
            answer = client.request(method, path, content=b"{", headers={"Content-Type": "application/json"})
            assert (answer.status_code, answer.headers["WWW-Authenticate"][:6]) == (401, "Bearer"), template
        needed = NEEDS.get(f"{method} {template}", "viewer")
        assert operation["x-role"] == needed
        for role, client in zip(ROLES[: ROLES.index(needed) + 1], clients, strict=False):
            status = client.request(method, path).status_code
            assert status == 403 if role != needed else status not in (401, 403, 500), (method, template, role, status)


def test_a_token_is_stored_hashed_logged_and_dead_once_revoked(any_site):
    site = any_site
    made = site.admin.post("/v1/tokens", json={"name": "erp", "role": "submitter", "reason": "New link"}).json()
    erp = site.client(made["token"])
    assert erp.get("/v1/me").json()["name"] == "erp"
    with site.store.read() as db:
        stored = str(db.execute(select(tokens)).all() + db.execute(select(log_entries.c.body)).all())
    assert made["id"] in stored
    assert made["token"][3:] not in stored + str(site.every("/v1/tokens"))

    assert site.admin.post(f"/v1/tokens/{made['id']}/revoke", json={"reason": "Leaked"}).status_code == 200
    assert erp.get("/v1/me").status_code == 401
    assert site.admin.post(f"/v1/tokens/{made['id']}/revoke", json={"reason": "Again"}).status_code == 404
    entries = site.get("/v1/audit/entries", kind="token", person="ada")["items"]
    assert [(entry["kind"], entry["reason"], entry["subject"]) for entry in entries] == [
        ("token.revoked", "Leaked", made["id"]),
        ("token.created", "New link", made["id"]),
    ]
    assert "erp" not in [token["name"] for token in site.every("/v1/tokens")]
    assert site.every("/v1/tokens", ended=True)[-1]["state"] == "revoked"


def test_a_name_may_have_two_tokens_and_is_revoked_as_one(site):
    old, new = site.person("erp", "viewer"), site.person(" ｅｒｐ ", "viewer")
    assert [client.get("/v1/me").json()["name"] for client in (old, new)] == ["erp", "erp"]
    assert len(site.admin.post("/v1/tokens/erp/revoke", json={"reason": "Left"}).json()["items"]) == 2
    assert [client.get("/v1/me").status_code for client in (old, new, site.viewer)] == [401, 401, 200]


def test_a_token_expires(site, monkeypatch):
    expiry = clock.now() + timedelta(days=1)
    auditor = site.client(site.token("auditor", "viewer", expires=expiry))
    assert auditor.get("/v1/me").status_code == 200
    monkeypatch.setattr(clock, "now", lambda: expiry)
    assert auditor.get("/v1/me").status_code == 401


def test_a_bad_token_request_points_at_its_field(site):
    cases = [("name", " "), ("name", "Worker"), ("name", "a\u200bb"), ("role", "root"), ("rôle", "admin")]
    for field, value in [*cases, ("expires", "2001-01-01"), ("expires", "soon")]:
        answer = site.admin.post("/v1/tokens", json={"name": "erp", "role": "viewer", field: value})
        assert [error["pointer"] for error in answer.json()["errors"]] == [f"#/{field}"]
    for text in (b'{"name": "\\ud800", "role": "viewer"}', b'{"\\ud800": 1}', b"{"):
        answer = site.admin.post("/v1/tokens", content=text, headers={"Content-Type": "application/json"})
        assert answer.status_code == 422


def test_a_misspelt_filter_is_refused(site):
    [error] = site.viewer.get("/v1/machines", params={"verdic": "fail"}).json()["errors"]
    assert error == {"place": "query", "field": "verdic", "detail": "is not known here; did you mean verdict?"}


def test_unknown_paths_and_methods_are_problems_too(site):
    for answer, status in ((site.viewer.get("/v1/nothing"), 404), (site.admin.put("/v1/fleet"), 405)):
        assert (answer.status_code, answer.headers["content-type"]) == (status, "application/problem+json")
    assert site.admin.put("/v1/validations").headers["Allow"] == "GET, POST"


def test_an_unexpected_error_gives_its_request_id_and_not_its_cause(site, monkeypatch):
    monkeypatch.setattr("api.routes.fleet.fleet_summary", lambda db: {}["a secret"])
    answer = site.viewer.get("/v1/fleet")
    assert (answer.status_code, answer.json()["request_id"]) == (500, answer.headers["X-Request-ID"])
    assert "secret" not in answer.text


def test_bodies_are_limited_whether_or_not_they_declare_a_length(settings):
    limit = 4 * SMALL_BODY_BYTES
    with serving(settings, max_body_bytes=limit) as site:

        def post(size, chunked):
            body = b'{"lines": [{"part": "Belt"}]}'.ljust(size)
            content = iter([body[:1000], body[1000:]]) if chunked else body
            return site.plm.post("/v1/validations", content=content).status_code

        assert [post(size, chunked) for size in (limit, limit + 1) for chunked in (False, True)] == [202, 202, 413, 413]
        assert site.plm.post("/v1/validations", files={"bom": ("bom.csv", b" " * limit)}).status_code == 413
        assert site.admin.post("/v1/tokens", json={"reason": " " * SMALL_BODY_BYTES}).status_code == 413


def test_the_rate_is_limited_for_each_name(settings):
    with serving(settings, rate_burst=3, rate_per_minute=0.01) as site:
        answers = [site.plm.post("/v1/validations", json=conveyor()) for _ in range(4)]
        assert [answer.status_code for answer in answers] == [202, 202, 202, 429]
        assert 0 < int(answers[-1].headers["Retry-After"]) <= 6000
        assert site.person("plm", "viewer").get("/v1/me").status_code == 429
        assert site.get("/v1/machines/CV-1")["revisions"] == 3


def test_a_bad_limit_is_named(monkeypatch):
    monkeypatch.setenv("GEARPROOF_RATE_BURST", "many")
    with pytest.raises(InputError, match="GEARPROOF_RATE_BURST: Input should be a valid integer"):
        limits_from_environment()


@given(st.lists(st.floats(0, 3), max_size=60), st.integers(1, 5))
def test_a_bucket_never_lets_more_through_than_its_rate_and_keeps_its_promise(gaps_s, burst):
    now = 0.0
    limit = RateLimit(30, burst, clock=lambda: now)
    for allowed, gap_s in enumerate(gaps_s, 1):
        now += gap_s
        if wait_s := limit.take("plm"):
            now += wait_s + 1e-6
            assert limit.take("plm") == 0
        assert allowed <= burst + now / 2 + 1e-6


@pytest.mark.parametrize("offered", ["a b", "x" * 65])
def test_an_odd_request_id_is_replaced(site, offered):
    given_back = site.anonymous.get("/healthz", headers={"X-Request-ID": offered}).headers["X-Request-ID"]
    assert re.fullmatch("[0-9a-f]{32}", given_back)
