"""Whose part a line means."""

import pytest

import gearproof

DUTY = [{"time_s": 1, "speed_rpm": rpm, "torque_nm": 10 if rpm else 0} for rpm in (15, 0, -15, 0)]
FHT, NIDEC, WORM = "CSG-25-100-2UH", "WPU-50-100-CR", "BP120-60"


def checked(pack, part, **fields):
    loads = {"duty": DUTY, "ambient_c": 25, "mounting": "horizontal", "required_life_h": 7000}
    loads = pack.families["worm"].example if WORM in part else loads
    return gearproof.check({"lines": [{**loads, "part": part, **fields}]}).to_dict()["lines"][0]


@pytest.mark.parametrize(
    ("part", "fields"),
    [
        (FHT, {"maker": "FHT"}),
        (FHT, {"maker": "FHT (Fenghua)"}),
        (FHT, {"maker": "fenghua transmission equipment (Shanghai) Co., Ltd."}),
        (FHT, {"maker": "鋒樺傳動設備(上海)有限公司"}),
        (FHT, {"maker": "n/a"}),
        (FHT, {"maker": " - "}),
        (FHT, {"maker": None}),
        (FHT, {"maker": "FHT", "description": "Harmonic drive, axis 2"}),
        (FHT, {"description": "For a Lenze servo motor"}),
        (FHT, {"description": "Harmonic reducer", "item": "HD-0042"}),
        (f"FHT harmonic drive {FHT}", {}),
        (f"FHT{FHT}", {}),
        (f"{FHT} with Harmonic grease", {}),
        (NIDEC, {"maker": "NIDEC-SHIMPO America Corporation"}),
        (NIDEC, {"maker": "尼得科传动技术（浙江）有限公司"}),
        (NIDEC, {"maker": "Nidec", "edition": "flexwave-cn"}),
        (NIDEC, {"description": "Harmonic drive, HD version of the arm, Halle Nord"}),
        (NIDEC, {"description": "Compatible with a 400 W motor"}),
        (f"Harmonic drive {NIDEC}", {}),
        (WORM, {"maker": "Some Gear Works"}),
    ],
)
def test_the_catalogs_own_part_passes(pack, part, fields):
    assert checked(pack, part, **fields)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("part", "fields", "said"),
    [
        (FHT, {"maker": "Harmonic Drive SE"}, "Harmonic Drive SE"),
        (FHT, {"maker": "ハーモニック・ドライブ・システムズ"}, "ハーモニック"),
        (FHT, {"maker": "Nobody We Know"}, "Nobody We Know"),
        (FHT, {"maker": "FHT / Acme"}, "Acme"),
        (FHT, {"maker": "not FHT"}, "not FHT"),
        (FHT, {"maker": "10023"}, "10023"),
        (FHT, {"maker": "Nidec", "edition": "fht-cn"}, "Nidec"),
        (FHT, {"description": "Harmonic Drive gear unit"}, "Harmonic Drive"),
        (FHT, {"description": "绿的谐波减速器", "maker": "FHT"}, "Leaderdrive"),
        (FHT, {"item": "HDSI-0042"}, "Harmonic Drive"),
        (f"HarmonicDrive® {FHT}", {}, "Harmonic Drive"),
        (f"Harmonic Drive {FHT}", {"maker": "FHT"}, "Harmonic Drive"),
        (f"{FHT} (Harmonic Drive)", {}, "Harmonic Drive"),
        (f"h-drive_{FHT.lower()}", {}, "Harmonic Drive"),
        (f"HD{FHT}", {}, "Harmonic Drive"),
        (f"{FHT}, FHT or Harmonic Drive", {}, "Harmonic Drive"),
        (f"{FHT}, FHT / Harmonic Drive", {}, "Harmonic Drive"),
        (f"FHT-compatible {FHT}", {}, "compatible"),
        (f"{NIDEC} clone", {}, "clone"),
        (f"Laifual {NIDEC}", {}, "Laifual"),
        (NIDEC, {"maker": "FHT"}, "FHT"),
        (WORM, {"maker": "SEW-Eurodrive GmbH & Co KG"}, "SEW"),
    ],
)
def test_another_makers_part_is_checked_for_guidance_only(pack, part, fields, said):
    line = checked(pack, part, **fields)
    (finding,) = (finding for finding in line["findings"] if finding["status"] == "review")
    assert (line["verdict"], finding["rule"]) == ("review", "part.maker")
    assert said in finding["message"]
    assert line["maker"] in finding["message"] or part == WORM
    assert sum(finding["status"] == "pass" and finding["value"] is not None for finding in line["findings"]) > 2


def test_a_maker_is_no_load_data():
    assert gearproof.check({"lines": [{"part": "ISO 4762 M4x12", "maker": "Bossard"}]}).verdict == "skipped"


@pytest.mark.parametrize("maker", [5, ["FHT"], {"name": "FHT"}, True])
def test_a_maker_that_is_no_text_is_a_fault(pack, maker):
    assert checked(pack, FHT, maker=maker)["verdict"] == "incomplete"


def test_a_search_keeps_to_the_maker_asked_for(pack):
    loads = {name: value for name, value in pack.families["fht"].example.items() if name != "part"}
    lines = [{**loads, "ratio": 100, "maker": maker} for maker in ("Nidec-Shimpo", "Harmonic Drive")]
    lines.append({**loads, "part": FHT, "maker": "HD", "description": "Harmonic Drive unit"})
    nidec, nobody, replacement = gearproof.select({"lines": lines})["lines"]
    assert {found["maker"] for found in nidec["candidates"]} == {"Nidec"}
    assert (nobody["candidates"], "Harmonic Drive" in nobody["problems"][0]) == ([], True)
    assert {"Nidec", "FHT (Fenghua)"} <= {found["maker"] for found in replacement["candidates"]}
