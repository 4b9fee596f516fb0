import io
import zipfile

from prometheus_client.parser import text_string_to_metric_families

from tests.api.site import RATED_NM, conveyor, serving, until
from worker.settings import QueueSettings


def metrics(site):
    families = text_string_to_metric_families(site.viewer.get("/metrics").text)
    return {
        (sample.name.removeprefix("gearproof_"), *sample.labels.values()): sample.value
        for family in families
        for sample in family.samples
    }


def test_rules_and_their_coverage(site):
    [rule] = site.get("/v1/rules", id="worm.low_speed")["items"]
    assert "600" in rule["require"]
    assert "B-3" in rule["sources"][0]
    assert site.get("/v1/rules", id="wave", family="worm")["items"] == []
    assert site.get("/v1/rules", id="worm.low")["items"] == []
    entries = site.get("/v1/rules/coverage", edition="worm-jp", search="worm.low_speed")["items"]
    assert entries
    assert all("worm.low_speed" in entry["rules"] for entry in entries)
    assert "worm-jp" in site.viewer.get("/v1/rules/coverage", params={"edition": "worm"}).json()["detail"]


def test_catalog_parts_and_data_sheets(site):
    assert "worm-jp" in [edition["edition"] for edition in site.get("/v1/catalog/editions")["items"]]
    assert site.every("/v1/catalog/parts", search="wpu-50-100-cr")[0]["part"] == "WPU-50-100-CR"
    [ratings] = [table for table in site.get("/v1/catalog/parts/bp120-60")["tables"] if table["name"] == "ratings"]
    assert RATED_NM in [row["cells"]["torque_nm"]["value"] for row in ratings["rows"]]
    assert site.viewer.get("/v1/catalog/parts/BP121-60").status_code == 404
    assert "torque_nm" in site.get("/v1/request-schema")["properties"]["lines"]["items"]["properties"]
    assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(site.viewer.get("/v1/template").content)).namelist()


def test_metrics_count_requests_by_route_and_work_from_the_database(any_site):
    site = any_site
    site.get(f"/v1/validations/{site.validated(conveyor(torque_nm=600))}")
    site.accept(conveyor("CV-2"))
    values = metrics(site)
    assert values["http_requests_total", "POST", "/v1/validations", "202"] == 2
    assert values["http_requests_total", "GET", "/v1/validations/{id}", "200"] == 1
    assert (values["machines", "fail"], values["machines", "pending"]) == (1, 1)
    assert (values["validations_unfinished", "queued"], values["validations_unfinished", "running"]) == (1, 0)
    assert values["validation_oldest_seconds",] > 0
    assert values["broker_up",] == 1


def test_while_the_database_is_away_the_service_says_so_and_then_recovers(postgres, broker_url, tmp_path):
    settings = QueueSettings(data_dir=tmp_path, database_url=postgres.create_database(), redis_url=broker_url)
    with serving(settings) as site:
        postgres.stop()
        try:
            assert site.anonymous.get("/healthz").status_code == 200
            assert site.anonymous.get("/readyz").json()["checks"]["database"] is False
            refused = site.plm.post("/v1/validations", json=conveyor())
            assert (refused.status_code, refused.headers["Retry-After"]) == (503, "2")
            assert str(postgres.folder) not in refused.text
        finally:
            postgres.start()
        until(lambda: site.anonymous.get("/readyz").status_code == 200)
        site.accept(conveyor())
        assert site.get("/v1/machines/CV-1")["revisions"] == 1
