import hashlib
import io
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

from audit.register.validations import get_validation, record_error
from tests.api.site import RATED_NM, conveyor, drive, serving, until

JSON = {"Content-Type": "application/json"}
BOM = b"id,part\ndrive,BP120-60\nbelt,Belt 600 mm\n"
LOADS = (
    b"id,input_speed_rpm,torque_nm,hours_per_day,starts_per_hour,load_class,holds_load,ambient_c,mounting\n"
    b"drive,1500,600,8,2,uniform,false,25,standard\n"
)


def finding(line, rule):
    return next(each for each in line["findings"] if each["rule"] == rule)


def test_a_request_is_queued_and_then_has_its_report(any_site):
    site = any_site
    waiting = site.service.publisher.depths()["validations"]
    answer = site.plm.post("/v1/validations", json=conveyor(), headers={"X-Request-ID": "plm-17"})
    accepted = answer.json()
    assert (answer.status_code, accepted["state"]) == (202, "queued")
    assert site.service.publisher.depths()["validations"] == waiting + 1
    queued = site.get(answer.headers["Location"])
    assert (queued["state"], queued["report"], queued["release"]) == ("queued", None, "blocked")

    site.work(accepted["id"])
    done = site.get(answer.headers["Location"])
    torque = finding(done["report"]["lines"][0], "worm.torque")
    assert (done["state"], done["verdict"], done["release"], done["submitter"]) == ("done", "pass", "released", "plm")
    assert (torque["value"], torque["limit"]) == (300, RATED_NM)
    with site.store.read() as db:
        assert get_validation(db, accepted["id"]).request_id == answer.headers["X-Request-ID"] == "plm-17"


def test_detail_says_how_much_of_the_report_comes(site):
    path = f"/v1/validations/{site.validated(conveyor(torque_nm=600))}"
    [line] = site.get(path, detail="summary")["report"]["lines"]
    assert line["open"] == [{"rule": "worm.torque", "status": "fail"}]
    assert line["utilisation"] == pytest.approx(600 / RATED_NM)
    assert site.get(path, detail="none")["report"] is None
    assert site.get(f"{path}/lines/drive") == site.get(path)["report"]["lines"][0]
    assert site.viewer.get(f"{path}/lines/other").status_code == 404


def test_a_superseded_revision_does_not_borrow_the_release_of_a_later_one(site):
    failed = site.validated(conveyor(torque_nm=600))
    site.validated(conveyor(revision="B"))
    answer = site.get(f"/v1/validations/{failed}")
    assert (answer["verdict"], answer["release"], answer["superseded"]) == ("fail", "blocked", True)


def test_an_error_is_stated_and_has_no_download(site):
    validation_id = site.accept(conveyor())
    with site.store.write() as db:
        record_error(db, validation_id, "The worker died")
    answer = site.get(f"/v1/validations/{validation_id}", wait=60)
    assert (answer["state"], answer["error"], answer["release"]) == ("error", "The worker died", "blocked")
    assert site.viewer.get(f"/v1/validations/{validation_id}/report").status_code == 409


@pytest.mark.parametrize(
    "bad", [drive(float("nan")), drive("heavy"), drive(torqe_nm=1), drive(1e400), drive(part="BP120-60\0", brake=7), 42]
)
def test_a_bad_line_is_accepted_and_does_not_stop_the_others(site, bad):
    body = json.dumps({"machine": "CV-1", "lines": [drive(id="good"), bad]})
    answer = site.plm.post("/v1/validations", content=body, headers=JSON)
    assert answer.status_code == 202, answer.text
    site.work(answer.json()["id"])
    good, other = site.get(answer.headers["Location"])["report"]["lines"]
    assert (good["verdict"], other["verdict"]) == ("pass", "incomplete")


def test_a_bad_envelope_is_a_problem_that_points_at_the_field(site):
    cases = {
        "#/lines": {"machine": "CV-1", "lines": "none"},
        "#/machine": conveyor("x" * 201),
        "#/revison": conveyor() | {"revison": "B"},
    }
    for pointer, body in cases.items():
        answer = site.plm.post("/v1/validations", json=body)
        problem = answer.json()
        assert (answer.status_code, answer.headers["content-type"]) == (422, "application/problem+json")
        assert problem["type"] == "urn:gearproof:problem:invalid-input"
        assert [error["pointer"] for error in problem["errors"]] == [pointer]
        assert problem["request_id"] == answer.headers["X-Request-ID"]
    for text in (b"", b"{", b"null", b"{}", b"[" * 5000, b'{"lines": [], "lines": []}', b"\xff\xfe\x00"):
        assert site.plm.post("/v1/validations", content=text, headers=JSON).status_code == 422, text[:30]
    assert site.plm.post("/v1/validations", data={"machine": "CV-1"}).status_code == 415
    assert site.get("/v1/validations")["items"] == []


def test_yaml_gives_the_same_report_as_json(site):
    text = yaml.safe_dump(conveyor())
    answer = site.plm.post("/v1/validations", content=text, headers={"Content-Type": "application/yaml"})
    site.work(answer.json()["id"])
    same = site.get(f"/v1/validations/{site.validated(conveyor())}")
    assert site.get(answer.headers["Location"])["report"]["lines"] == same["report"]["lines"]


def test_requests_without_a_name_are_not_revisions_of_each_other(site):
    for torque_nm in (100, 200):
        site.accept({"lines": [drive(torque_nm)]})
    assert [machine["revisions"] for machine in site.every("/v1/machines")] == [1, 1]


def test_uploaded_tables_are_read_and_the_answer_says_how(site):
    files = {"bom": ("C:\\exports\\CV-7.csv", BOM), "loads": ("loads.csv", LOADS)}
    answer = site.plm.post("/v1/validations", files=files, data={"revision": "D", "reason": "Change order 12"})
    assert ("loads.csv", "torque_nm") in [(column["file"], column["field"]) for column in answer.json()["columns"]]
    site.work(answer.json()["id"])
    done = site.get(answer.headers["Location"])
    assert (done["machine"], done["revision"]) == ("CV-7", "D")
    assert [line["verdict"] for line in done["report"]["lines"]] == ["fail", "skipped"]
    assert site.get("/v1/audit/entries", kind="request")["items"][0]["reason"] == "Change order 12"


def test_a_file_that_is_sent_alone_is_the_bom_whatever_its_field_is_called(site):
    answer = site.plm.post("/v1/validations", files={"request": ("cv.json", json.dumps(conveyor()))})
    site.work(answer.json()["id"])
    assert site.get(answer.headers["Location"])["verdict"] == "pass"


def test_a_form_field_is_never_dropped_in_silence(site):
    bom = ("bom", ("bom.csv", BOM))
    cases = [
        ("load", "did you mean loads", {"files": [bom, ("load", ("loads.csv", LOADS))]}),
        ("loads", "must be an uploaded file", {"files": [bom], "data": {"loads": "loads.csv"}}),
        ("bom", "takes one file", {"files": [bom, bom]}),
        ("bom", "is required", {"files": [("loads", ("loads.csv", LOADS))]}),
        ("machine", "more than once", {"files": [bom], "data": {"machine": ["A", "B"]}}),
    ]
    for field, words, body in cases:
        [error] = site.plm.post("/v1/validations", **body).json()["errors"]
        assert error["field"] == field
        assert words in error["detail"]
    broken = site.plm.post("/v1/validations", content=b"x", headers={"Content-Type": "multipart/form-data; boundary=b"})
    assert broken.status_code == 400


def test_a_trace_is_read_only_if_it_was_uploaded(site, tmp_path, monkeypatch):
    log = b"time [s],speed [rpm],torque [Nm]\n0,20,10\n1,20,10\n2,20,10\n"
    (tmp_path / "j2.csv").write_bytes(log)
    monkeypatch.chdir(tmp_path)

    def verdict_and_torque(name, *traces):
        trace = {"file": name, "time": "time [s]", "speed": "speed [rpm]", "torque": "torque [Nm]"}
        line = {"part": "WPU-50-100-CR", "ambient_c": 25, "mounting": "horizontal", "required_life_h": 100}
        request = json.dumps({"machine": "RB-6", "lines": [line | {"trace": trace}]})
        answer = site.plm.post("/v1/validations", files=[("bom", ("rb6.json", request)), *traces])
        site.work(answer.json()["id"])
        [line] = site.get(answer.headers["Location"])["report"]["lines"]
        return line["verdict"], finding(line, "wave.average_torque")["value"]

    assert verdict_and_torque("j2.csv", ("trace", ("j2.csv", log))) == ("pass", pytest.approx(10))
    assert verdict_and_torque("j2.csv") == ("incomplete", None)
    assert verdict_and_torque(str(tmp_path / "j2.csv")) == ("incomplete", None)


def test_an_idempotency_key_belongs_to_one_caller_and_one_request(any_site):
    site, key = any_site, {"Idempotency-Key": "order-1"}
    first, again = (site.plm.post("/v1/validations", json=conveyor(), headers=key) for _ in range(2))
    assert again.json()["id"] == first.json()["id"]
    assert (first.headers.get("Idempotent-Replayed"), again.headers["Idempotent-Replayed"]) == (None, "true")
    reused = site.plm.post("/v1/validations", json=conveyor(torque_nm=301), headers=key)
    assert (reused.status_code, reused.json()["errors"][0]["field"]) == (409, "Idempotency-Key")
    assert site.admin.post("/v1/validations", json=conveyor(), headers=key).json()["id"] != first.json()["id"]
    assert site.get("/v1/machines/CV-1")["revisions"] == 2


def test_a_wait_that_runs_out_still_gives_the_id(site):
    answer = site.plm.post("/v1/validations", json=conveyor(), params={"wait": 0.05})
    assert (answer.status_code, answer.json()["state"]) == (202, "queued")
    assert site.get(answer.headers["Location"], wait=0.05)["state"] == "queued"
    assert site.viewer.get("/v1/validations/unknown", params={"wait": 100}).status_code == 404
    for wait in ("-1", "121", "nan"):
        assert site.viewer.get(answer.headers["Location"], params={"wait": wait}).json()["errors"][0]["field"] == "wait"


def test_more_waiting_callers_than_threads_leave_the_service_free(site):
    callers, key = 90, {"Idempotency-Key": "gate"}
    with ThreadPoolExecutor(callers) as pool:
        options = {"json": conveyor(), "headers": key, "params": {"wait": 110, "detail": "none"}}
        answers = [pool.submit(site.plm.post, "/v1/validations", **options) for _ in range(callers)]
        until(lambda: len(site.service.watcher._waiting) == callers)
        [queued] = site.get("/v1/validations")["items"]
        assert not any(answer.done() for answer in answers)
        site.work(queued["id"])
        outcomes = {(each.result().status_code, each.result().json()["release"]) for each in answers}
    assert outcomes == {(200, "released")}


def test_a_request_is_accepted_while_the_broker_is_away(settings, tmp_path):
    with serving(settings.model_copy(update={"redis_url": f"unix://{tmp_path}/none"})) as site:
        assert site.get(f"/v1/validations/{site.accept(conveyor())}")["state"] == "queued"
        ready = site.anonymous.get("/readyz")
        assert (ready.status_code, ready.json()["checks"]) == (503, {"database": True, "pack": True, "broker": False})


def test_the_list_is_paged_and_filtered(any_site):
    site = any_site
    ids = [site.validated(conveyor(f"CV-{n % 2}", torque)) for n, torque in enumerate((100, 600, 200, 700))]
    ids.append(site.accept(conveyor("CV-0"), site.admin))

    def listed(**filters):
        return [ids.index(item["id"]) for item in site.every("/v1/validations", **filters)]

    assert listed() == [4, 3, 2, 1, 0]
    assert listed(machine="CV-0") == [4, 2, 0]
    assert listed(verdict="fail") == [3, 1]
    assert listed(state="queued") == listed(submitter="ada") == [4]
    third = site.get(f"/v1/validations/{ids[2]}")["created_at"]
    assert (listed(since=third), listed(until=third)) == ([4, 3, 2], [2, 1, 0])
    assert listed(machine="\0") == []
    assert site.viewer.get("/v1/validations", params={"since": "May"}).json()["errors"][0]["field"] == "since"


def test_a_report_downloads_in_every_format(site):
    path = "/v1/validations/" + site.validated(conveyor('搬送機 "7"/B', 600))
    signs = {
        "json": b'"submitter"',
        "text": b"worm.torque",
        "html": b"<html",
        "pdf": b"%PDF-",
        "xlsx": b"xl/workbook.xml",
        "csv": b"worm.torque",
        "junit": b"<failure",
    }
    for format, sign in signs.items():
        answer = site.viewer.get(f"{path}/report", params={"format": format})
        assert sign in answer.content, format
        assert "filename*=UTF-8''%E6%90%AC%E9%80%81%E6%A9%9F_7_B-A-" in answer.headers["Content-Disposition"]
    assert site.get(f"{path}/report", fixes=True)["lines"][0]["fixes"]
    assert hashlib.sha256(site.viewer.get(f"{path}/request").content).hexdigest() == site.get(path)["request_hash"]
    assert site.get(f"{path}/replay")["identical"]
    assert "checkpoint.txt" in zipfile.ZipFile(io.BytesIO(site.viewer.get(f"{path}/bundle").content)).namelist()


def test_each_fix_passes_when_it_is_submitted(site):
    failed = site.validated(conveyor(torque_nm=600, id="1/2"))
    fixes = site.get(f"/v1/validations/{failed}/lines/1%2F2/fixes")["fixes"]
    # B-16: the next size, 135, is rated 697 Nm.
    assert "BP135-60" in [fix["changes"].get("part") for fix in fixes]
    for fix in fixes:
        mended = site.validated({"machine": "CV-1", "lines": [drive(600) | fix["changes"]]})
        assert site.get(f"/v1/validations/{mended}", detail="none")["verdict"] == "pass"


def test_select_offers_the_smallest_size_that_carries_the_torque(site):
    line = drive(600, part=None, family="worm", form="BP", ratio=60)
    answer = site.plm.post("/v1/selections", json={"lines": [line]}).json()
    assert answer["lines"][0]["candidates"][0]["part"] == "BP135-60"
    assert site.get("/v1/validations")["items"] == []
    many = site.plm.post("/v1/selections", json={"lines": [line | {"id": str(n)} for n in range(51)]})
    assert many.json()["errors"][0]["pointer"] == "#/lines"
