"""The example robot through the API, and on a worker that has no MuJoCo."""

import sys
from pathlib import Path

import jsonschema_rs
import pytest
import yaml

import gearproof

EXAMPLE = Path(__file__).parents[2] / "examples" / "robot"


def files(request):
    names = {"bom": request, "urdf": "arm6.urdf", "motion": "pick-and-place.csv"}
    return {field: (name, (EXAMPLE / name).read_bytes()) for field, name in names.items()}


def test_the_stored_duty_is_judged_without_mujoco(site, monkeypatch):
    accepted = site.plm.post("/v1/validations", files=files("arm6.yaml")).json()
    expected = gearproof.check(EXAMPLE / "arm6.yaml").to_dict()["lines"]
    monkeypatch.setitem(sys.modules, "mujoco", None)
    site.work(accepted["id"])
    done = site.get(f"/v1/validations/{accepted['id']}")
    assert (done["verdict"], done["report"]["lines"]) == ("pass", expected)
    assert "rotor inertia are left out" in expected[0]["derivation"][1]


def test_select_answers_for_every_joint_with_the_files_as_text(site):
    request = yaml.safe_load((EXAMPLE / "select.yaml").read_text())
    request["robot"] |= {name: (EXAMPLE / request["robot"][name]).read_text() for name in ("urdf", "motion")}
    lines = site.plm.post("/v1/selections", json=request).json()["lines"]
    assert [line["id"] for line in lines if line["candidates"]] == ["J1", "J2", "J3", "J4", "J5", "J6"]


def test_the_api_opens_no_file_that_a_request_names(site):
    request = yaml.safe_load((EXAMPLE / "arm6.yaml").read_text())
    request["robot"] |= {name: str(EXAMPLE / request["robot"][name]) for name in ("urdf", "motion")}
    report = site.get(f"/v1/validations/{site.validated(request)}")["report"]
    assert report["verdict"] == "incomplete"
    assert "was not uploaded" in report["lines"][0]["findings"][0]["message"]


def test_a_loads_file_can_hold_the_robot_for_a_bom(tmp_path):
    request = yaml.safe_load((EXAMPLE / "arm6.yaml").read_text())
    (tmp_path / "bom.csv").write_text("id,part\n" + "".join(f"{n['id']},{n.pop('part')}\n" for n in request["lines"]))
    (tmp_path / "loads.yaml").write_text(yaml.safe_dump({key: request[key] for key in ("robot", "lines")}))
    for name in ("arm6.urdf", "pick-and-place.csv"):
        (tmp_path / name).write_bytes((EXAMPLE / name).read_bytes())
    assert gearproof.check(tmp_path / "bom.csv", loads=tmp_path / "loads.yaml").verdicts == ["pass"] * 6


def test_the_published_schemas_take_the_example(site):
    request = yaml.safe_load((EXAMPLE / "arm6.yaml").read_text())
    document = site.get("/openapi.json")
    for schema in (site.get("/v1/request-schema"), document["components"]["schemas"]["Request"]):
        jsonschema_rs.validate(schema, request)
        with pytest.raises(jsonschema_rs.ValidationError, match="payload_kg"):
            jsonschema_rs.validate(schema, request | {"robot": {"urdf": "a.urdf", "motion": "a.csv"}})
    form = document["paths"]["/v1/validations"]["post"]["requestBody"]["content"]["multipart/form-data"]["schema"]
    assert {"urdf", "motion"} <= form["properties"].keys()
    assert {"bound", "margin", "lacking"} <= document["components"]["schemas"]["Finding"]["properties"].keys()


def test_a_joint_without_a_robot_is_told_so():
    request = yaml.safe_load((EXAMPLE / "arm6.yaml").read_text())
    del request["robot"]
    first, second = (line["findings"][0]["message"] for line in gearproof.check(request).to_dict()["lines"][:2])
    assert "joint: is named, but the request has no `robot`" in first
    assert "face_offset_mm: places the face on a robot's joint" in second
