"""The units that people write, and their conversion to the unit in a field's name."""

import re
from functools import lru_cache
from math import pi
from typing import NamedTuple

from formats.reading.cells.spelling import plain

_KGF, _POUND, _INCH, _FOOT = 9.80665, 0.45359237, 0.0254, 0.3048
_LBF = _POUND * _KGF

# Each dimension maps spellings, split at `|`, to their size in the dimension's first unit.
_SIZES: dict[str, dict[str, float]] = {
    "torque": {
        "Nm|newton metre|newton meter|牛米": 1,
        "kNm": 1000,
        "daNm": 10,
        "Ncm|cNm": 0.01,
        "Nmm|mNm": 0.001,
        "kgf m|kg m|kp m|m kgf": _KGF,
        "kgf cm|kg cm": _KGF / 100,
        "lbf ft|lb ft|lbs ft|ft lbf|ft lb|ft lbs": _LBF * _FOOT,
        "lbf in|lb in|lbs in|in lbf|in lb|in lbs": _LBF * _INCH,
        "ozf in|oz in|in oz": _LBF * _INCH / 16,
    },
    "force": {"N|newton": 1, "kN": 1000, "daN": 10, "kgf|kg|kp": _KGF, "lbf|lb|lbs": _LBF},
    "rotation speed": {
        "rpm|r/min|rev/min|1/min|min-1|U/min|UpM|tr/min|转/分|转/分钟|回/分": 1,
        "rad/s|rad/sec": 30 / pi,
        "deg/s|deg/sec|°/s|°/sec": 1 / 6,
        "rps|r/s|rev/s": 60,
    },
    "time": {
        "s|sec|secs|second|seconds|秒": 1,
        "ms|msec": 1e-3,
        "us|μs|usec": 1e-6,
        "ns": 1e-9,
        "min|mins|minute|minutes|分": 60,
        "h|hr|hrs|hour|hours|Std|Stunden|時間|小时": 3600,
    },
    "length": {"m": 1, "mm": 1e-3, "cm": 1e-2, "um|μm": 1e-6, 'in|inch|inches|"': _INCH, "ft": _FOOT},
    "angle": {
        "deg|degree|degrees|°|Grad": 1,
        "arcmin|arc minutes|'": 1 / 60,
        "arcsec|arc seconds|''|\"": 1 / 3600,
        "rad": 180 / pi,
        "mrad": 0.18 / pi,
        "rev|turn|turns": 360,
    },
    "power": {"W": 1, "kW": 1000, "hp": 550 * _LBF * _FOOT, "PS": 75 * _KGF},
    "mass": {"kg": 1, "g": 1e-3, "t": 1000, "lb|lbs": _POUND, "oz": _POUND / 16},
    "inertia": {"kg m2": 1, "kg cm2": 1e-4, "kg mm2": 1e-6, "g cm2": 1e-7, "lb ft2": _POUND * _FOOT**2},
    "volume": {"L|litre|liter|litres|liters": 1, "mL|cm3|cc": 1e-3},
    "speed": {"m/s|mps": 1, "mm/s": 1e-3, "m/min": 1 / 60, "ft/min|fpm": _FOOT / 60, "ft/s": _FOOT},
    "temperature": {"°C|C|deg C|Celsius": 1, "°F|F|deg F|Fahrenheit": 5 / 9, "K|kelvin": 1},
    "share": {"%|pct|percent|%RH": 1},
    "torque constant": {"Nm/A|Nm/Arms": 1, "mNm/A": 0.001, "Ncm/A": 0.01, "oz in/A": _LBF * _INCH / 16},
    "frequency": {"Hz": 1},
    "voltage": {"V|VAC": 1, "kV": 1000},
}
_ZEROS = {"°F": -160 / 9, "K": -273.15}
_MEGA = re.compile(r"M[NW]")


class Unit(NamedTuple):
    name: str
    size: float
    zero: float


def _key(text: str) -> str:
    text = plain(text).casefold().replace("′", "'")
    return re.sub(r"[\s·・⋅•∙.*×_/^-]", "", "1" + text if text.startswith("/") else text)


def _spelled(sizes: dict[str, float]) -> dict[str, Unit]:
    units = {}
    for spellings, size in sizes.items():
        names = spellings.split("|")
        units.update(dict.fromkeys(map(_key, names), Unit(names[0], size, _ZEROS.get(names[0], 0))))
    return units


_UNITS = {dimension: _spelled(sizes) for dimension, sizes in _SIZES.items()}


@lru_cache(maxsize=1024)
def dimension_of(unit: str) -> str | None:
    """What a unit measures. A spelling with two meanings goes to the one that is its usual name."""
    key = _key(unit)
    found = [dimension for dimension, units in _UNITS.items() if key in units]
    named = [dimension for dimension in found if _UNITS[dimension][key].name == unit]
    return next(iter(named or found), None)


@lru_cache(maxsize=4096)
def conversion(written: str, target: str) -> tuple[float, float] | None:
    """The factor and offset that turn a figure in the written unit into the target; None if they do not fit."""
    if _MEGA.match(plain(written)):
        return None  # Letter case is ignored, which would take mega for milli.
    if _key(written) == _key(target):
        return 1, 0
    units = _UNITS.get(dimension_of(target) or "", {})
    source, goal = units.get(_key(written)), units.get(_key(target))
    if source is None or goal is None:
        return None
    return source.size / goal.size, (source.zero - goal.zero) / goal.size


def convert(value: float, written: str, target: str) -> float:
    change = (1, 0) if written == target else conversion(written, target)
    if change is None:
        raise ValueError(f"'{written[:30]}' is not a unit that converts to {target}")
    if change == (1, 0):
        return value
    # Rounding makes 104 °F exactly 40 °C, so that a figure at a limit stays there.
    converted = value * change[0] + change[1]
    return float(f"{round(converted, 10) if change[1] else converted:.13g}")
