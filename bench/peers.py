"""Seven FLEXWAVE checks as other tools would do them. Each peer gives, for every line, the rules that fail.

The peers get their catalog figures from a ready dictionary and validate nothing, which favours them.
"""

import json
from collections.abc import Callable
from functools import cache
from typing import Any

from bench.fleet import Line
from rules.language.pack import shipped_pack
from rules.language.rete import match

Peer = Callable[[list[Line]], list[set[str]]]
RULES = (
    "wave.average_torque",
    "wave.peak_torque",
    "wave.average_speed",
    "wave.peak_speed",
    "wave.life",
    "bearing.moment",
    "bearing.life",
)
IMPACT_FACTORS = {"uniform": 1.0, "moderate": 1.2, "heavy": 1.5}


@cache
def figures(part: str) -> dict[str, Any]:
    edition = shipped_pack().catalog.edition_for(part)
    found = edition.attributes(part)
    for name in ("ratings", "speeds", "gear_types", "main_bearing"):
        table = edition[name]
        row = table.find(*(found[key] or "" for key in table.keys))
        found |= {column: table.cell(row, column).value for column in table.kinds}
    return found


def _utilisations(line: Line) -> list[float]:
    part, duty = figures(line["part"]), line["duty"]
    turns = [abs(s["speed_rpm"]) * s["time_s"] for s in duty]
    total = sum(turns)
    torque = (sum(w * abs(s["torque_nm"]) ** 3 for w, s in zip(turns, duty, strict=True)) / total) ** (1 / 3)
    speed = total / sum(s["time_s"] for s in duty)
    life = part["base_life_h"] * (part["nominal_torque_nm"] / torque) ** 3 * 2000 / (speed * part["ratio"])
    used = [
        torque / part["nominal_torque_nm"],
        max(abs(s["torque_nm"]) for s in duty) / part["maximum_torque_nm"],
        speed * part["ratio"] / part["average_rpm"],
        max(abs(s["speed_rpm"]) for s in duty) * part["ratio"] / part["maximum_rpm"],
        line["required_life_h"] / life,
    ]
    if "radial_arm_mm" not in line:
        return [*used, 0, 0]
    radial_arm, axial_arm = line["radial_arm_mm"] / 1000 + part["offset_m"], line["axial_arm_mm"] / 1000
    moment = max(s["radial_n"] for s in duty) * radial_arm + max(s["axial_n"] for s in duty) * axial_arm
    radial, axial = (
        (sum(w * s[force] ** (10 / 3) for w, s in zip(turns, duty, strict=True)) / total) ** 0.3
        for force in ("radial_n", "axial_n")
    )
    roller = radial + 2 * (radial * radial_arm + axial * axial_arm) / part["pitch_diameter_m"]
    load = roller + 0.45 * axial if axial <= 1.5 * roller else 0.67 * (roller + axial)
    life = 1e6 / (60 * speed) * (part["dynamic_rating_n"] / (IMPACT_FACTORS[line["load_class"]] * load)) ** (10 / 3)
    return [*used, moment / part["allowable_moment_nm"], line["required_life_h"] / life]


def plain_loop(lines: list[Line]) -> list[set[str]]:
    return [{rule for rule, used in zip(RULES, _utilisations(line), strict=True) if used > 1} for line in lines]


_ZEN_STEPS = {
    "turns": "sum(map(duty, abs(#.speed_rpm) * #.time_s))",
    "torque": "(sum(map(duty, abs(#.speed_rpm) * #.time_s * abs(#.torque_nm) ^ 3)) / $.turns) ^ (1 / 3)",
    "speed": "$.turns / sum(map(duty, #.time_s))",
    "life": "p.base_life_h * (p.nominal_torque_nm / $.torque) ^ 3 * 2000 / ($.speed * p.ratio)",
    "loaded": "radial_arm_mm != null",
    "lr": "$.loaded ? radial_arm_mm / 1000 + p.offset_m : 0",
    "la": "$.loaded ? axial_arm_mm / 1000 : 0",
    "fr": "$.loaded ? (sum(map(duty, abs(#.speed_rpm) * #.time_s * #.radial_n ^ (10 / 3))) / $.turns) ^ 0.3 : 0",
    "fa": "$.loaded ? (sum(map(duty, abs(#.speed_rpm) * #.time_s * #.axial_n ^ (10 / 3))) / $.turns) ^ 0.3 : 0",
    "roller": "$.loaded ? $.fr + 2 * ($.fr * $.lr + $.fa * $.la) / p.pitch_diameter_m : 0",
    "load": "$.fa <= 1.5 * $.roller ? $.roller + 0.45 * $.fa : 0.67 * ($.roller + $.fa)",
    "fw": 'load_class == "uniform" ? 1 : load_class == "moderate" ? 1.2 : 1.5',
    "f0": "$.torque > p.nominal_torque_nm",
    "f1": "max(map(duty, abs(#.torque_nm))) > p.maximum_torque_nm",
    "f2": "$.speed * p.ratio > p.average_rpm",
    "f3": "max(map(duty, abs(#.speed_rpm))) * p.ratio > p.maximum_rpm",
    "f4": "$.life < required_life_h",
    "f5": "$.loaded and max(map(duty, #.radial_n)) * $.lr + max(map(duty, #.axial_n)) * $.la > p.allowable_moment_nm",
    "f6": "$.loaded and 1000000 / (60 * $.speed) * (p.dynamic_rating_n / ($.fw * $.load)) ^ (10 / 3) < required_life_h",
}


@cache
def _zen_decision() -> Any:
    import zen

    steps = [{"id": key, "key": key, "value": value} for key, value in _ZEN_STEPS.items()]
    graph = {
        "nodes": [
            {"id": "in", "name": "line", "type": "inputNode"},
            {"id": "checks", "name": "checks", "type": "expressionNode", "content": {"expressions": steps}},
            {"id": "out", "name": "findings", "type": "outputNode"},
        ],
        "edges": [
            {"id": "a", "sourceId": "in", "targetId": "checks"},
            {"id": "b", "sourceId": "checks", "targetId": "out"},
        ],
    }
    return zen.ZenEngine().create_decision(json.dumps(graph))


def zen_engine(lines: list[Line]) -> list[set[str]]:
    results = (_zen_decision().evaluate(line | {"p": figures(line["part"])})["result"] for line in lines)
    return [{rule for number, rule in enumerate(RULES) if result[f"f{number}"]} for result in results]


def fact_per_line(lines: list[Line]) -> list[set[str]]:
    """The plain loop's arithmetic, with durable-rules deciding on one fact for each line."""
    # Fact n is 1 where check n is within its limit, and that value rules out condition n.
    conditions = [[[1] if fact == rule else [] for fact in range(len(RULES))] for rule in range(len(RULES))]
    answers = match(conditions, [tuple(int(used <= 1) for used in _utilisations(line)) for line in lines])
    return [{rule for rule, failed in zip(RULES, answer, strict=True) if failed} for answer in answers]
