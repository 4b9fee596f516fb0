"""The example robot through the API, and on a worker that has no MuJoCo."""

import sys
from pathlib import Path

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
