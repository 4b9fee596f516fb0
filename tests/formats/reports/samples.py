"""Requests that between them show every kind of finding."""

from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack
from tests.rules.lines import WORM

# The catalog allows WPU-50-100-CR an average of 52 Nm and a peak of 107 Nm.
JOINT = {"part": "WPU-50-100-CR", "ambient_c": 25, "mounting": "horizontal", "required_life_h": 7000}
JOINT |= {"holds_load": False}
# The worm catalog's worked example, which comes to 437.5 Nm, 2187.5 N and 3614 N.
CONVEYOR = {"id": "conveyor", **WORM, "ambient_c": 20}
RECORD = {
    "id": "0198f2a6c1d04e5b",
    "submitter": "plm",
    "time": "2031-03-04T05:06:07.000000Z",
    "engine": "0.1.0",
    "release": "blocked",
    "decisions": [
        {
            "kind": "concession",
            "line": "elbow",
            "rule": "wave.peak_torque",
            "actor": "quality",
            "time": "2031-03-05T08:00:00.000000Z",
            "expires": "2031-06-30T23:59:59.999999Z",
            "state": "active",
            "reference": "NCR-204",
            "reason": "Prototype only",
        }
    ],
}
FIXES = {
    "elbow": [
        {
            "kind": "part",
            "summary": "Use WPU-63-100-CR",
            "changes": {"part": "WPU-63-100-CR"},
            "drop_in": False,
            "limiting": "wave.peak_torque",
            "utilisation": 0.589,
        }
    ]
}


def joint(name, peak_nm=60, **changes):
    duty = [
        {"time_s": 0.05, "speed_rpm": 7, "torque_nm": peak_nm},
        {"time_s": 3, "speed_rpm": 14, "torque_nm": 20},
        {"time_s": 0.4, "speed_rpm": 7, "torque_nm": -25},
        {"time_s": 1, "speed_rpm": 0, "torque_nm": 5},
    ]
    return {"id": name, **JOINT, "duty": duty, **changes}


def machine():
    return [
        {"id": "screw", "part": "ISO 4762 M6x20"},
        joint("wrist", description="Wrist pitch"),
        joint("elbow", 120, description="Elbow"),
        joint("base", ambient_c=None),
        CONVEYOR,
        {**CONVEYOR, "id": "slow", "input_speed_rpm": 500},
    ]


def evaluated(lines, **envelope):
    """The first two arguments of `render`."""
    request = parse_request({"machine": "RB-6", "revision": "C", "lines": lines, **envelope})
    return evaluate(shipped_pack(), request), request
