"""Lines are taken in a few at a time, and no report may show where the cuts were."""

import pytest

from bench import fleet
from rules.engine import evaluate, evaluate_many
from rules.intake import batch
from rules.intake.request import parse_request

WAVE = fleet.lines(1, seed=1, families=["flexwave"])[0]
LOG = {"time_s": [1.0, 2.0], "speed_rpm": [5.0, -5.0], "torque_nm": [3.0, 4.0]}
ODD = [
    WAVE | {"id": "still", "place": "row 7", "duty": [{"time_s": 1, "speed_rpm": 0, "torque_nm": 1}]},
    {"id": "unloaded", "place": "row 8", "part": WAVE["part"], "joint": "j1"},
    WAVE | {"id": "sourced", "loads_source": "kept", "description": "Wrist"},
    WAVE | {"id": "bolted", "bolts": [{"joint": "internal_gear", "count": 6, "grade": 12.9}]},
    WAVE | {"id": "invalid", "ambient_c": "warm"},
    WAVE | {"id": "null", "duty": [segment | {"radial_n": None} for segment in WAVE["duty"]]},
    WAVE | {"id": "named", "edition": "flexwave-us"},
    WAVE | {"id": "logged", "duty": LOG},
    {"id": "screw", "part": "M6x20"},
    WAVE | {"id": "logged too", "duty": LOG},
]


@pytest.mark.parametrize("at_once", [1, 3, 7])
def test_the_reports_are_those_of_each_request_alone(pack, monkeypatch, at_once):
    machines = [fleet.lines(5, seed=2), ODD, [], ODD[::-1], fleet.lines(9, seed=3)]
    requests = [parse_request({"machine": f"M{n}", "lines": lines}) for n, lines in enumerate(machines)]
    alone = [evaluate(pack, request).to_bytes() for request in requests]
    monkeypatch.setattr(batch, "_LINES_AT_ONCE", at_once)
    reports = evaluate_many(pack, iter(requests))
    assert [report.to_bytes() for report in reports] == alone
    remarks = reports[1].content["remarks"]
    assert "line still (row 7): duty: never turns" in remarks["0"]["input.valid"]["detail"]
    assert "line unloaded (row 8): joint: is named" in remarks["1"]["input.valid"]["detail"]
    assert reports[3].content["sources"] == {"7": {"loads_source": "kept"}}
