import numpy as np
import pytest
from hypothesis import given, settings

import gearproof
from tests.catalog.numbers import same_interface
from tests.rules.lines import WAVE, WORM, report_on, segment, without
from tests.rules.strategies import lines


def selected(line, **filters):
    return gearproof.select({"lines": [without(line, "part") | filters]})["lines"][0]


def parts(entries):
    return [entry["part"] for entry in entries]


def test_the_worm_catalogs_example_picks_size_120():
    found = selected(WORM, family="worm", ratio=60)
    first = found["candidates"][0]
    assert (first["part"], first["limiting"]) == ("BP120-60", "worm.torque")
    assert first["margin"] == pytest.approx(1 - 437.5 / 478)
    assert "B200-60" in parts(found["review"])
    assert found["near_misses"][0]["size"] == 100
    assert "307 Nm" in found["near_misses"][0]["reasons"][0]["message"]


def test_candidates_come_lightest_first_from_all_makers():
    found = selected(WAVE, ratio=100)["candidates"]
    weights = [entry["weight_kg"] for entry in found if entry["weight_kg"]]
    assert weights == sorted(weights)
    assert {entry["family"] for entry in found} == {"flexwave", "fht", "planetary"}


def test_filters_narrow_the_search():
    # A cubic mean of 33.8 Nm rules out size 42 (31 Nm).
    assert parts(selected(WAVE, form="WPU-CR", ratio=100, max_size=63)["candidates"]) == [
        "WPU-50-100-CR",
        "WPU-63-100-CR",
    ]
    found = selected(WAVE, family="flexwave", min_ratio=80, max_ratio=100, max_weight_kg=1)["candidates"]
    assert {entry["ratio"] for entry in found} == {80, 100}
    assert max(entry["weight_kg"] for entry in found) <= 1


@pytest.mark.parametrize(
    ("filters", "problem"),
    [
        ({"family": "wave"}, "family: must be flexwave, fht, worm or planetary"),
        ({"ratio": "many"}, "must be a number"),
        ({"ratio": 8}, "no catalog part"),
        ({"form": "WPU-RC"}, "did you mean WPU-CR?"),
        ({"ratio": 100, "required_life_h": None}, "required_life_h"),
        ({"ratio": 100, "ratoi": 3}, "unknown field"),
    ],
)
def test_a_faulty_line_offers_nothing_and_says_why(filters, problem):
    found = selected(WAVE, **filters)
    assert found["candidates"] == found["review"] == []
    assert problem in " ".join(found["problems"])


@settings(max_examples=12)
@given(lines)
def test_every_part_offered_passes_check(line):
    offered = parts(gearproof.select({"lines": [line]})["lines"][0]["candidates"])
    assert report_on(*(line | {"part": part} for part in offered)).verdicts == ["pass"] * len(offered)


def fixes_by_kind(line):
    return {fix["kind"]: fix for fix in reversed(gearproof.suggest_fixes(line))}


def test_the_small_fixes():
    bolts = WAVE | {"bolts": [{"joint": "output_flange", "count": 1}]}
    assert fixes_by_kind(bolts)["bolts"]["changes"] == {"bolts": None}
    assert fixes_by_kind(WORM | {"holds_load": True})["brake"]["changes"] == {"brake": True}
    # The standard bore of size 50 is 12 mm, and only a larger one is surely rigid.
    oldham = WAVE | {"bore_mm": 10, "max_backlash_arcsec": 5}
    assert fixes_by_kind(oldham)["bore"]["changes"] == {"bore_mm": 13}
    assert fixes_by_kind(oldham | bolts)["combined"]["changes"] == {"bore_mm": 13, "bolts": None}
    assert gearproof.suggest_fixes(WAVE) == []


def test_another_part_or_less_load():
    fixes = fixes_by_kind(WORM | {"part": "BP100-60"})
    assert (fixes["part"]["changes"], fixes["part"]["drop_in"]) == ({"part": "BP120-60"}, False)
    # 307 Nm / 437.5 Nm is 70.2%.
    assert fixes["load"]["changes"] == {"torque_nm": 245}


def test_a_fix_says_what_it_leaves_open():
    fix = fixes_by_kind(WORM | {"holds_load": True, "mounting": "side"})["brake"]
    assert fix["verdict"] == "review"
    assert fix["summary"].endswith("stays review on worm.mounting.")


def test_a_servo_log_is_scaled_but_not_repeated():
    log = {"time_s": np.full(500, 0.01), "speed_rpm": np.full(500, 10.0), "torque_nm": [100.0] * 500}
    fix = fixes_by_kind(WAVE | {"duty": log})["load"]
    assert (fix["factor"], fix["changes"]) == (0.52, {})


def test_a_drop_in_has_the_same_bolts_pilots_and_length(pack):
    # Type B2 is the stronger gear in the body of type A.
    fix = fixes_by_kind(WAVE | {"part": "WPU-50-100-CN", "duty": [segment(1, 10, 50)]})["part"]
    assert (fix["changes"], fix["drop_in"]) == ({"part": "WPU-50-100-CR"}, True)
    assert not same_interface(pack.catalog, "WPU-50-100-CN", "WPU-50-100-CF")
    assert not same_interface(pack.catalog, "BP120-60", "BP120-50"), "the worm drawings are lost"


@settings(max_examples=15)
@given(lines)
def test_every_fix_gives_the_verdict_it_claims(line):
    fixes = gearproof.suggest_fixes(line)
    assert report_on(*(line | fix["changes"] for fix in fixes)).verdicts == [fix["verdict"] for fix in fixes]
    assert "fail" not in [fix["verdict"] for fix in fixes]


def test_a_line_that_names_an_edition_is_offered_only_its_parts():
    assert selected(WAVE, edition="flexwave-de", ratio=160)["problems"] == [
        "line 1: no part of flexwave-de is of that family, form, ratio, size and weight"
    ]
    line = WAVE | {"edition": "flexwave-us"}
    offered = parts(selected(line, ratio=100)["candidates"])
    assert set(report_on(*(line | {"part": part} for part in offered)).verdicts) == {"pass"}


def test_when_every_part_fails_one_check_the_near_misses_fail_only_that():
    found = selected(WAVE | {"ambient_c": 90}, form="WPU-CR", ratio=100)["near_misses"]
    assert [r["rule"] for r in found[0]["reasons"] if r["status"] == "fail"] == ["grease.ambient"]


def test_a_mistyped_filter_gets_a_suggestion():
    assert selected(WAVE, ratoi=100)["problems"] == ["line 1: ratoi: unknown field; did you mean ratio?"]


def test_no_reducer_is_selected_for_a_screw():
    found = gearproof.select({"lines": [{"id": "screw", "part": "ISO 4762 M4x12"}, {"id": "drive"} | WORM]})
    assert [line["id"] for line in found["lines"]] == ["drive"]
