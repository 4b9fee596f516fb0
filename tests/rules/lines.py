"""Request lines that pass, and ways to look at what becomes of their variations."""

from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack


def segment(time_s, speed_rpm, torque_nm, **forces):
    return {"time_s": time_s, "speed_rpm": speed_rpm, "torque_nm": torque_nm, **forces}


WAVE = {
    "part": "WPU-50-100-CR",
    "duty": [segment(0.5, 10, 55), segment(2, 20, 28), segment(1, 0, 0)],
    "ambient_c": 25,
    "mounting": "horizontal",
    "required_life_h": 10000,
}
# The worm catalog's worked example.
WORM = {
    "part": "BP120-60",
    "input_speed_rpm": 1800,
    "torque_nm": 350,
    "hours_per_day": 24,
    "starts_per_hour": 1,
    "load_class": "uniform",
    "holds_load": False,
    "ambient_c": 25,
    "mounting": "standard",
    "overhung_element": "sprocket",
    "overhung_radius_mm": 200,
    "overhung_offset_mm": 20,
}


def without(line, *names):
    return {name: value for name, value in line.items() if name not in names}


def report_on(*lines, pack=None):
    return evaluate(pack or shipped_pack(), parse_request({"machine": "M", "lines": list(lines)}))


def findings_of(line, pack=None):
    """The line's verdict, and its findings by rule."""
    result = report_on(line, pack=pack).line(0)
    return result["verdict"], {finding["rule"]: finding for finding in result["findings"]}
