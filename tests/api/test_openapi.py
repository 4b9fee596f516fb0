"""The OpenAPI document, and schemathesis against it. No worker runs, so nothing that it submits goes further."""

import re
from pathlib import Path

import pytest
import schemathesis
from hypothesis import Phase, given, settings
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import (
    content_type_conformance,
    response_schema_conformance,
    status_code_conformance,
)

from tests.api.site import conveyor, serving
from worker.settings import QueueSettings

CHECKS = [not_a_server_error, status_code_conformance, content_type_conformance, response_schema_conformance]
EXAMPLES = 6


@pytest.fixture(scope="module")
def site(postgres, broker_url, tmp_path_factory):
    """On PostgreSQL, which refuses more than SQLite does: NUL in a text, or a number too wide for its column."""
    store = {"data_dir": tmp_path_factory.mktemp("data"), "database_url": postgres.create_database()}
    with serving(QueueSettings(**store, redis_url=broker_url)) as running:
        running.validated(conveyor("RB-6", 600))
        yield running


def test_the_examples_in_the_document_work(site):
    paths = site.anonymous.get("/openapi.json").json()["paths"]
    for example in paths["/v1/validations"]["post"]["requestBody"]["content"]["application/json"]["examples"].values():
        assert site.get(f"/v1/validations/{site.validated(example['value'])}", detail="none")["verdict"] == "pass"
    example = paths["/v1/selections"]["post"]["requestBody"]["content"]["application/json"]["example"]
    assert site.plm.post("/v1/selections", json=example).json()["lines"][0]["candidates"]


def test_no_page_loads_scripts_from_another_host(site):
    assert [site.anonymous.get(path).status_code for path in ("/docs", "/redoc")] == [404, 404]


@pytest.mark.parametrize("mode", list(schemathesis.GenerationMode), ids=lambda mode: mode.value)
def test_generated_requests_get_documented_answers(site, mode):
    schema = schemathesis.openapi.from_dict(site.anonymous.get("/openapi.json").json())
    schema.validate()
    headers = {"Authorization": f"Bearer {site.token(f'schemathesis {mode.value}', 'admin')}"}
    tried = 0
    # A generated address is nobody's that we know, so none is registered.
    for result in schema.exclude(method="POST", path=["/v1/webhooks", "/v1/destinations"]).get_all_operations():
        operation = result.ok()
        takes_input = operation.body or operation.query or operation.path_parameters
        if mode is schemathesis.GenerationMode.NEGATIVE and not (operation.body or operation.query):
            continue

        @settings(max_examples=EXAMPLES if takes_input else 1, phases=[Phase.generate])
        @given(operation.as_strategy(generation_mode=mode))
        def check(case):
            if isinstance(case.query, dict):
                case.query.pop("wait", None)
            case.call_and_validate(base_url=site.url, headers=headers, checks=CHECKS, timeout=120)

        check()
        tried += 1
    assert tried > 30


def test_the_manual_names_every_route_and_metric(site):
    docs = Path(__file__).parents[2] / "docs"
    routes, operating = (docs / "api.md").read_text(), (docs / "operations.md").read_text()
    paths = [path.removeprefix("/v1") for path in site.document["paths"] if path.startswith("/v1")]
    assert [path for path in paths if f"{path}`" not in routes] == []
    metrics = re.findall(r"^# TYPE gearproof_(\w+)", site.viewer.get("/metrics").text, re.MULTILINE)
    assert metrics
    assert [name for name in metrics if f"`{name}`" not in operating and not name.endswith("_created")] == []
