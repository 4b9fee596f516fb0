import json
import math
from copy import deepcopy
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.engine import evaluate, evaluate_many
from rules.findings.drift import drift
from rules.findings.report import Report
from rules.intake.request import Request, parse_request
from rules.language.pack import shipped_pack, with_overlay
from tests.rules.lines import WAVE, WORM, findings_of, report_on, without
from tests.rules.strategies import lines, wave_lines

SEVERITY = ["pass", "review", "incomplete", "fail"]
LOADS = ("torque_nm", "radial_n", "axial_n", "shock_torque_nm", "thrust_n", "start_torque_nm")
MEANS = ("wave.average_torque", "wave.average_speed", "wave.life", "bearing.life")


def heavier(line, name, factor):
    line = deepcopy(line)
    for record in (line, *line.get("duty", [])):
        if name in record:
            record[name] *= factor
    return line


@given(lines, st.floats(1, 5))
def test_more_load_never_improves_a_verdict(line, factor):
    before, *after = report_on(line, *(heavier(line, name, factor) for name in LOADS)).verdicts
    assert all(SEVERITY.index(verdict) >= SEVERITY.index(before) for verdict in after)


@given(wave_lines, st.floats(0.1, 0.9), st.randoms())
def test_splitting_or_reordering_segments_changes_no_mean(line, share, random):
    pieces = [{**row, "time_s": row["time_s"] * part} for row in line["duty"] for part in (share, 1 - share)]
    random.shuffle(pieces)
    columns = {name: [piece[name] for piece in pieces] for name in pieces[0]}
    report = report_on(line, line | {"duty": pieces}, line | {"duty": columns})
    whole, split, logged = (
        {o.rule: o.value for o in report.outcomes(i) if o.rule in MEANS and o.value is not None} for i in range(3)
    )
    assert "wave.average_speed" in whole
    assert split == pytest.approx(whole, rel=1e-8)
    assert logged == split


@given(st.lists(lines, min_size=2, max_size=4))
def test_a_request_gets_the_same_bytes_alone_and_in_a_batch(batch):
    requests = [parse_request({"lines": [line]}) for line in batch]
    together = evaluate_many(shipped_pack(), requests)
    assert [report.to_bytes() for report in together] == [evaluate(shipped_pack(), r).to_bytes() for r in requests]


@given(lines)
def test_a_stored_report_reads_back_whole(line):
    report = report_on(line)
    stored = Report.from_bytes(report.to_bytes(), report.pack)
    assert stored.to_dict() == json.loads(json.dumps(report.to_dict(), allow_nan=False))
    assert stored.to_bytes() == report.to_bytes()


def _numeric_fields():
    bases = {name: family.example for name, family in shipped_pack().families.items()}
    for name, spec in sorted(shipped_pack().inputs.items()):
        if spec.kind in ("number", "integer"):
            yield from (bases[family] | {name: bad} for family in spec.families for bad in (math.nan, math.inf))
    for name in ("time_s", "speed_rpm", "torque_nm", "radial_n", "axial_n"):
        yield WAVE | {"duty": [WAVE["duty"][0] | {name: math.nan}, *WAVE["duty"][1:]]}
        yield WAVE | {"duty": {"time_s": [1, 1], "speed_rpm": [5, 5], "torque_nm": [5, 5], name: [1, math.nan]}}
    for name in ("count", "tightening_nm", "grade"):
        yield WAVE | {"bolts": [{"joint": "output_flange", name: math.nan}]}


def test_no_field_passes_on_nan_even_after_storage(pack):
    assert report_on(WAVE, WORM).verdict == "pass"
    request = parse_request({"lines": list(_numeric_fields())})
    direct, stored = (evaluate(pack, r) for r in (request, Request.from_bytes(request.to_bytes())))
    assert all(("input.valid", "missing") in summary.open for summary in direct.summaries)
    assert stored.to_bytes() == direct.to_bytes()


@pytest.mark.parametrize(
    ("line", "name"),
    [
        (base, name)
        for base in (WAVE, WAVE | {"part": "CSF-25-100-2UH"}, WORM)
        for name in base
        if name not in ("overhung_offset_mm",)
    ],
)
def test_leaving_out_a_required_field_never_passes(line, name):
    assert findings_of(without(line, name))[0] == "incomplete"


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["time_s", "joint", "kind", "x"]), inner)
    ),
    max_leaves=6,
)
FIELDS = st.sampled_from([*WAVE, *WORM, "id", "bolts", "mechanism", "edition", "problems", "description", "trace"])


@given(st.lists(st.tuples(st.sampled_from([WAVE, WORM, {}]), FIELDS, JUNK), min_size=5, max_size=10))
def test_junk_in_some_lines_never_stops_the_others(damage):
    request = parse_request({"lines": [{"id": "good", **WORM}, *(base | {name: junk} for base, name, junk in damage)]})
    for candidate in (request, Request.from_bytes(request.to_bytes())):
        report = evaluate(shipped_pack(), candidate)
        content = json.loads(json.dumps(Report.from_bytes(report.to_bytes(), report.pack).to_dict(), allow_nan=False))
        assert content["lines"][0]["verdict"] == "pass"
        assert len({line["id"] for line in content["lines"]}) == len(damage) + 1


@cache
def _stricter_pack():
    rules = """
families: [flexwave, fht, worm]
required: [motor_torque_nm]
rules: [{id: site.warm, title: T, require: ambient_c < 20, message: M, source: {edition: DS-1, section: S}}]
"""
    return with_overlay({"rules/a.yaml": rules.encode(), "rules/b.yaml": b"families: [fht]\nmargins: {wave.life: 2}"})


@given(st.lists(lines, min_size=1, max_size=3), st.floats(1, 2))
def test_drift_is_the_same_whether_or_not_the_reports_line_up(batch, factor):
    old = parse_request({"lines": batch})
    changed = [heavier(line, "torque_nm", factor) for line in old.lines]
    found = []
    for extra in ([], [{"id": "extra", "part": "screw"}]):
        new = parse_request({"lines": extra + changed})
        changes = drift(old, evaluate(shipped_pack(), old), new, evaluate(_stricter_pack(), new))
        found.append([line | {"findings": {f["rule"]: f for f in line["findings"]}} for line in changes])
    assert len(found[0]) == len(batch)
    assert found[0] == found[1]
