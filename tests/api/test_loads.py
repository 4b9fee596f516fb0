from tests.api.site import conveyor, drive
from tests.audit.loads.machines import LOADS

SHEET = ("id," + ",".join(LOADS) + "\ndrive," + ",".join(map(str, LOADS.values())) + "\n").encode()
PATH = "/v1/machines/CV-1/loads"


def bare(machine="CV-1", position="drive", **more):
    return {"machine": machine, "lines": [{"id": position, "part": "BP120-60", **more}]}


def verdict(site, answer):
    assert answer.is_success, answer.text
    site.work(validation := answer.json().get("validation") or answer.json()["id"])
    return site.get(f"/v1/validations/{validation}")["verdict"]


def test_loads_are_given_changed_copied_and_confirmed(any_site):
    site = any_site
    site.validated(bare())
    assert [(row["line"], row["lacks"]) for row in site.every("/v1/fleet/missing-loads")] == [("drive", "all")]
    assert verdict(site, site.plm.post(f"{PATH}/sheet", files={"loads": ("loads.csv", SHEET)})) == "pass"
    assert site.every("/v1/fleet/missing-loads") == []

    change = {"version": site.get(PATH)["version"], "positions": {"drive": LOADS | {"torque_nm": 900}}}
    assert verdict(site, site.plm.post(PATH, json=change)) == "fail"
    assert site.quality.post(PATH, json=change).status_code == 409
    assert [each["positions"]["drive"]["torque_nm"] for each in site.every(f"{PATH}/history")] == [200, 900]

    assert site.plm.post("/v1/machines/CV-2/loads/copy", json={"source": "CV-1"}).json()["changed"] == ["drive"]
    asking = {"url": "/v1/validations", "params": {"kept_loads": True}}
    assert verdict(site, site.plm.post(**asking, json=bare("CV-2"))) == "fail"
    assert verdict(site, site.plm.post(**asking, json=bare("CV-2", "belt"))) == "incomplete"
    assert [(each["id"], each["likely"]) for each in site.get("/v1/machines/CV-2/loads")["doubts"]] == [
        ("belt", ["drive"])
    ]
    assert verdict(site, site.plm.post("/v1/machines/CV-2/loads/confirm", json={})) == "fail"


def test_a_sheet_that_cannot_be_used_names_its_cell_and_changes_nothing(site):
    site.validated(conveyor())
    for sheet, words in ((SHEET.replace(b",200,", b",2OO,"), "row 2"), (SHEET.replace(b"drive", b"driev"), "driev")):
        answer = site.plm.post(f"{PATH}/sheet", files={"loads": ("loads.csv", sheet)})
        assert (answer.status_code, words in answer.text) == (422, True), answer.text
    assert site.get(PATH)["version"] == 1
    assert site.viewer.get("/v1/machines/CV-9/loads").status_code == 404


def test_naming_an_item_judges_the_machines_that_use_it(site):
    site.validated({"machine": "CV-1", "lines": [drive(), {"id": "turner", "part": "4711-0815"}]})
    [validation] = site.plm.post("/v1/items", json={"items": {"4711-0815": "BP100-30"}}).json()["validations"]
    site.work(validation)
    assert site.get("/v1/machines/CV-1/release")["verdict"] == "incomplete"
    assert [(each["item"], each["part"]) for each in site.every("/v1/items")] == [("4711-0815", "BP100-30")]
