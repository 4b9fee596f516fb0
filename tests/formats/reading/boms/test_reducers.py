"""No reducer ends up `skipped` or passes as another, wherever and however the file names it."""

import json

import pytest

from tests.formats.reading.samples import WAVE, WORM, lines, problems, table, verdicts

DRIVE = {"Pos": "1", "Part Number": "100-1", "Description": "Drive"}
SCREW = {"Pos": "2", "Part Number": "100-2", "Description": "Screw"}


@pytest.mark.parametrize("header", ["Notes", "Manufacturer Code", "Supplier reference", "Material", "Type"])
@pytest.mark.parametrize(("part", "verdict"), [("WPU-50-100-CR", "incomplete"), ("HFUC-20-100-2UH", "review")])
def test_a_reducer_in_an_unread_column_is_not_skipped(pack, header, part, verdict):
    assert verdicts(pack, table(DRIVE | {header: part}, SCREW)) == {"1": verdict, "2": "skipped"}


@pytest.mark.parametrize(
    "aside", [{"Long text": "Planetary gearbox i=10"}, {"Notes": "Worm 30:1"}, {"Commodity": "Gearbox"}]
)
def test_a_remark_may_say_what_the_part_is(pack, aside):
    assert verdicts(pack, table(DRIVE | aside, SCREW)) == {"1": "review", "2": "skipped"}


@pytest.mark.parametrize(("number", "skipped"), [("SHF20", True), ("SHF-20-100", False), ("RV-40E", False)])
def test_a_shaft_support_is_no_strain_wave_gear(pack, number, skipped):
    bom = table(DRIVE | {"Part Number": number, "Description": "Shaft support"})
    assert (verdicts(pack, bom)["1"] == "skipped") == skipped


def test_a_category_makes_an_unknown_part_a_reducer(pack):
    bom = table(DRIVE | {"Category": "Gearbox"}, SCREW | {"Category": "Fastener"})
    assert verdicts(pack, bom) == {"1": "review", "2": "skipped"}


@pytest.mark.parametrize(
    "aside",
    [
        {"Notes": "Holds the WPU-50-100-CR"},
        {"Notes": "Tighten against the gearbox"},
        {"Notes": "Only for the gearbox 30:1"},
        {"Parent": "WPU-63-100-CR"},
        {"Location": "A50-10"},
    ],
)
def test_a_reference_to_a_reducer_is_none(pack, aside):
    bom = table(DRIVE | {"Description": "WPU-50-100-CR"}, SCREW | aside)
    assert verdicts(pack, bom) == {"1": "incomplete", "2": "skipped"}


def test_the_id_column_may_hold_the_part_number(pack):
    found = lines(pack, "No.,Description,Qty\nWPU-50-100-CR,Drive,1\nA50-10,Screw,2\n")
    assert [line["part"] for line in found] == ["WPU-50-100-CR", "Screw"]


@pytest.mark.parametrize(
    "inside",
    [
        {"parts": {"WPU-50-100-CR": 1, "screw": 4}},
        {"parts": {"WPU-50-100-CR": {"qty": 1}}},
        {"Part BOM": [{"quantity": 1, "related_id": "WPU-50-100-CR"}]},
        {"Part BOM": [{"quantity": 1, "related_id": "C" * 32, "related_id@aras.keyed_name": "WPU-50-100-CR"}]},
    ],
)
def test_a_reducer_in_a_key_or_a_link_is_not_skipped(pack, inside):
    assert "incomplete" in verdicts(pack, json.dumps({"name": "Arm"} | inside), "bom.json").values()


@pytest.mark.parametrize(("ratio", "verdict"), [("100", "pass"), ("101:1", "pass"), ("1:50", "incomplete")])
def test_a_ratio_column_must_agree_with_the_part(pack, ratio, verdict):
    assert verdicts(pack, table({"id": "1", "Ratio": ratio} | WAVE)) == {"1": verdict}


def test_a_contradicting_ratio_is_named(pack):
    (line,) = lines(pack, table(WORM | {"Ratio": "30"}))
    assert problems(line).endswith("ratio: is '30', but BP120-60 has the ratio 60")


@pytest.mark.parametrize(
    "part",
    ["CSF-20-100-2UH / CSF-14-100-2UH", "CSF-20-100-2UH (SP)", "WPU-50-100-CR (SP)", "WPU-50-100-CR, special grease"],
)
def test_a_doubtful_part_number_does_not_pass(pack, part):
    assert verdicts(pack, table({"id": "1"} | WAVE | {"part": part})) == {"1": "review"}


@pytest.mark.parametrize(
    ("description", "verdict"),
    [
        *((text, "review") for text in ("Shaft mount reducer", "Oil-filled gearbox", "Gearbox oil filled")),
        *((text, "review") for text in ("Worm gearbox aluminium housing", "Geared motor", "WPU-5O-100-CR")),
        *((text, "skipped") for text in ("Cover for gearbox", "Bracket, gearbox", "Gearbox mounting plate")),
        *((text, "skipped") for text in ("Worm gearbox oil", 'Reducer 1/2" x 1/4" NPT')),
    ],
)
def test_reducers_are_told_from_their_accessories(pack, description, verdict):
    assert verdicts(pack, table(DRIVE | {"Description": description})) == {"1": verdict}
