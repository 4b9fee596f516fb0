"""A seeded fleet: all families, no two lines alike, and about one line in ten overloaded."""

from collections.abc import Iterator, Sequence
from functools import cache
from random import Random
from typing import Any

from rules.advice.trials import Offer, offers, trial
from rules.language.pack import shipped_pack

Line = dict[str, Any]
FAMILY_SHARES = {"flexwave": 45, "fht": 25, "worm": 30}
LINES_PER_MACHINE = 20
_OVERLOADED = 0.085

_PROBES: dict[bool, Line] = {
    False: {
        "duty": [{"time_s": 1, "speed_rpm": 1, "torque_nm": 1, "radial_n": 1}],
        "radial_arm_mm": 0,
        "axial_arm_mm": 0,
    },
    True: {"input_speed_rpm": 1800, "torque_nm": 1, "hours_per_day": 8, "starts_per_hour": 1, "load_class": "uniform"},
}
_SIZED_ON = ("wave.average_torque", "wave.peak_torque", "wave.average_speed", "bearing.moment", "worm.torque")


@cache
def _rated(family: str) -> list[tuple[Offer, dict[str, float]]]:
    """The family's parts that have ratings, with the limits that a designer would size on."""
    parts = [offer for offer in offers(shipped_pack()) if offer.family == family]
    report = trial(shipped_pack(), [_PROBES[family == "worm"] | {"part": offer.part} for offer in parts])
    limits = (
        {o.rule: o.limit for o in report.outcomes(index) if o.rule in _SIZED_ON and o.status == "pass" and o.limit}
        for index in range(len(parts))
    )
    needed = {"worm.torque"} if family == "worm" else set(_SIZED_ON[:3])
    return [(offer, found) for offer, found in zip(parts, limits, strict=True) if needed <= found.keys()]


def _wave_line(random: Random, offer: Offer, limits: dict[str, float], load: float) -> Line:
    torque = min(limits["wave.average_torque"], limits["wave.peak_torque"] / 2) * load
    speed = limits["wave.average_speed"] / offer.ratio * random.uniform(0.3, 0.7)
    ramp_s = random.uniform(0.1, 0.4)
    phases = []
    for sign in (1, -1)[: random.randint(1, 2)]:
        phases += [
            (ramp_s, sign * speed / 2, sign * torque * random.uniform(1.3, 1.9)),
            (random.uniform(0.5, 4), sign * speed, sign * torque * random.uniform(0.8, 1)),
            (ramp_s, sign * speed / 2, -sign * torque * random.uniform(0.5, 1.4)),
        ]
    phases.append((random.uniform(0.5, 4), 0, torque * random.random()))
    duty = [{"time_s": round(t, 2), "speed_rpm": round(n, 2), "torque_nm": round(m, 2)} for t, n, m in phases]
    line: Line = {
        "duty": duty,
        "required_life_h": random.choice((5000, 7000, 10000, 20000)),
        "ambient_c": random.randint(15, 38),
        "mounting": random.choices(("horizontal", "output_up", "output_down"), (90, 6, 4))[0],
        "holds_load": False,
    }
    if "bearing.moment" in limits and random.random() < 0.6:
        arm_mm = random.randint(40, 150)
        force = limits["bearing.moment"] / (arm_mm / 1000 + 0.03) * random.uniform(0.05, 0.2)
        for segment in duty:
            segment |= {"radial_n": round(force * random.uniform(0.6, 1)), "axial_n": round(force / 2)}
        line |= {"radial_arm_mm": arm_mm, "axial_arm_mm": random.randint(0, 30)}
        line["load_class"] = random.choice(("uniform", "moderate", "heavy"))
    if random.random() < 0.4:
        line["shock_torque_nm"] = round(torque * random.uniform(2, 3), 1)
    if random.random() < 0.15:
        line["max_backlash_arcsec"] = random.choice((40, 60))
    if random.random() < 0.1:
        line["bolts"] = [{"joint": "internal_gear", "count": 6, "grade": 12.9}]
    if random.random() < 0.3:
        line |= {"holds_load": True, "brake": True}
    return line


def _worm_line(random: Random, limits: dict[str, float], load: float) -> Line:
    line: Line = {
        "input_speed_rpm": random.choices((1750, 1450, 1150, 950, 580), (30, 40, 14, 14, 2))[0],
        "torque_nm": round(limits["worm.torque"] * load, 1),
        "hours_per_day": random.choice((2, 8, 16, 24)),
        "starts_per_hour": random.choices((1, 4, 8, 20), (40, 30, 26, 4))[0],
        "load_class": random.choices(("uniform", "moderate", "heavy"), (6, 3, 1))[0],
        "holds_load": random.random() < 0.2,
        "ambient_c": random.randint(5, 45),
        "mounting": random.choices(("standard", "side"), (97, 3))[0],
    }
    if line["holds_load"]:
        line["brake"] = True
    if random.random() < 0.5:
        line["overhung_element"] = random.choice(("sprocket", "gear"))
        line["overhung_radius_mm"] = round(120 + limits["worm.torque"] ** 0.5 * random.uniform(5, 8))
        line["overhung_offset_mm"] = random.randint(-10, 15)
    if random.random() < 0.2:
        line["humidity_pct"] = random.randint(30, 80)
    return line


def lines(count: int, seed: int, families: Sequence[str] = tuple(FAMILY_SHARES)) -> list[Line]:
    random = Random(seed)
    made = []
    for number, family in enumerate(random.choices(families, [FAMILY_SHARES[f] for f in families], k=count), 1):
        offer, limits = random.choice(_rated(family))
        load = random.uniform(1.4, 2.2) if random.random() < _OVERLOADED else random.uniform(0.2, 0.55)
        line = _worm_line(random, limits, load) if family == "worm" else _wave_line(random, offer, limits, load)
        made.append({"id": str(number), "part": offer.part, **line})
    return made


def machines(count: int, first: int = 0) -> Iterator[dict[str, Any]]:
    """Requests of `LINES_PER_MACHINE` lines. A machine's number is its seed."""
    for number in range(first, first + count):
        yield {"machine": f"M-{number:07}", "revision": "A", "lines": lines(LINES_PER_MACHINE, number)}
