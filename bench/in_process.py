"""The engine beside its peers, long reports, selection, and the start-up of the command."""

import json
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import gearproof
from bench import fleet, peers
from bench.figures import Figure, seconds
from formats.reports import render, render_in_pieces
from rules.advice.trials import offers
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import shipped_pack

_TURN_S = 3.0
_PEERS: list[tuple[str, peers.Peer, str]] = [
    ("GoRules ZEN, seven checks", peers.zen_engine, "at least 30x; aim 50x"),
    ("A plain Python loop, seven checks, no validation", peers.plain_loop, "aim above 1x"),
    ("One durable-rules fact per line, seven checks", peers.fact_per_line, "none"),
]


def engine(scale: float) -> Iterator[Figure]:
    lines = fleet.lines(round(10_000 * scale), seed=1, families=["flexwave"])
    report = gearproof.check({"lines": lines})
    outcomes = [report.outcomes(index) for index in range(len(lines))]
    failing = [{o.rule for o in found if o.status == "fail" and o.rule in peers.RULES} for found in outcomes]
    for name, peer, _ in _PEERS:
        if peer(lines) != failing:
            raise SystemExit(f"{name} disagrees with Gearproof on which checks fail")
    shares = ", ".join(f"{count / len(lines):.0%} {verdict}" for verdict, count in Counter(report.verdicts).items())
    print(f"{sum(map(len, outcomes)) / len(lines):.0f} findings a line; {shares}", file=sys.stderr)
    del report, outcomes
    jobs = [lambda: gearproof.check({"lines": lines}).verdicts, *(partial(peer, lines) for _, peer, _ in _PEERS)]
    ours, *theirs = seconds(*jobs, rounds=5, turn_s=_TURN_S * scale)
    for (name, _, target), taken in zip(_PEERS, theirs, strict=True):
        rates = f"{len(lines) / ours:,.0f} against {len(lines) / taken:,.0f} lines/s"
        yield Figure(
            f"Rate of `gearproof.check` on {len(lines):,} strain wave lines", name, taken / ours, target, rates
        )


def report(scale: float) -> Iterator[Figure]:
    request = {"lines": fleet.lines(round(10_000 * scale), seed=5)}

    def as_json(form: Callable[..., Any]) -> Any:
        parsed = parse_request(request)
        return form("json", evaluate(shipped_pack(), parsed), parsed)

    def streamed() -> int:
        return sum(map(len, as_json(render_in_pieces)))

    forms = {
        f"JSON ({streamed() / 1e6:.0f} MB), piece by piece as the command and the API send it": streamed,
        "JSON, whole in memory from `render`": partial(as_json, render),
        "`to_dict()`": lambda: gearproof.check(request).to_dict(),
    }
    checking, *wording = seconds(
        lambda: gearproof.check(request).verdicts, *forms.values(), rounds=5, turn_s=_TURN_S * scale
    )
    for form, taken in zip(forms, wording, strict=True):
        measure = f"Time to check {len(request['lines']):,} reducers and give the full report as {form}"
        detail = f"{taken:.2f} s against {checking:.2f} s"
        yield Figure(measure, "Checking them", taken / checking, "at most 15x; aim 5x", detail)


def selection(_: float) -> Iterator[Figure]:
    table = {"kind": "rotary_table", "mass_kg": 60, "diameter_mm": 500, "friction_torque_nm": 12, "speed_rpm": 15}
    move = {"accel_time_s": 0.3, "constant_time_s": 1, "dwell_time_s": 2}
    wave = {"mechanism": table | move, "load_class": "uniform", "required_life_h": 10000, "mounting": "horizontal"}
    worm = {k: v for k, v in fleet.lines(1, seed=3, families=["worm"])[0].items() if k != "part"}
    request = {"lines": [wave | {"id": "wave", "ambient_c": 25}, worm]}
    searched = sum(line["searched"] for line in gearproof.select(request)["lines"])
    if searched != len(offers(shipped_pack())):
        raise SystemExit("the search left parts out")
    (taken,) = seconds(partial(gearproof.select, request), rounds=5)
    yield Figure(
        f"Time of `select` over all {searched:,} parts, once loaded", "One second", taken, "under 1x", f"{taken:.2f} s"
    )


def start_up(_: float) -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        commands = [[sys.executable, "-c", "import numpy; from pydantic import BaseModel"]]
        for family in fleet.FAMILY_SHARES:
            lines = fleet.lines(20, seed=2, families=[family])
            file = Path(folder, f"{family}.json")
            file.write_text(json.dumps({"lines": [lines[gearproof.check({"lines": lines}).verdicts.index("pass")]]}))
            commands.append([sys.executable, "-m", "gearproof", "check", str(file)])
        jobs = [partial(subprocess.run, command, stdout=subprocess.DEVNULL, check=True) for command in commands]
        imports, *checks = seconds(*jobs, rounds=11)
    for family, taken in zip(fleet.FAMILY_SHARES, checks, strict=True):
        measure, detail = f"Time of `gearproof check` on one {family} line", f"{taken:.3f} s against {imports:.3f} s"
        yield Figure(measure, "Importing NumPy and pydantic", taken / imports, "at most 3x", detail)
