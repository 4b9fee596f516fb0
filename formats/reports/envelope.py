"""A line's operating points on its part's torque and speed limits, as SVG."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from formats.reports.outline import Line
from formats.reports.plot import FONTS, GRID, INK, LARGEST, LIMIT, MEAN, TRACE, by_role, text, ticks
from formats.reports.wording import figure
from rules.advice.trials import trial
from rules.columns.values import Floats
from rules.intake.duty import duty_columns
from rules.language.pack import Pack

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 860, 290, 56, 640, 28, 250
_STEPS = 72
Point = tuple[float, float]


class _Curve(NamedTuple):
    name: str
    points: list[Point]
    dashes: str


class _Chart(NamedTuple):
    speed_title: str
    torque_title: str
    points_name: str
    speeds: Floats
    torques: Floats
    curves: list[_Curve]
    mean: Point | None = None


def envelope_plot(pack: Pack, line: Line) -> str | None:
    """Holds figures and fixed words only, never a user's text."""
    family = pack.catalog.editions[line.edition].family if line.edition else None
    chart = family and (_of_a_cycle(line) if pack.families[family].has_cycle else _of_a_steady_load(pack, line))
    if not chart or not chart.curves:
        return None
    corners = [point for curve in chart.curves for point in curve.points]
    speed, torque = (1.08 * max(float(own.max()), *(p[n] for p in corners)) for n, own in enumerate(chart[3:5]))
    if not 0 < speed < LARGEST or not 0 < torque < LARGEST:
        return None
    peaks = f"up to {figure(float(chart.torques.max()))} Nm and {figure(float(chart.speeds.max()))} rpm"
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" font-family="{FONTS}" '
        f'font-size="11.5" aria-label="Operating points, {peaks}. {". ".join(c.name for c in chart.curves)}.">'
        f"{''.join(_draw(chart, speed, torque))}</svg>"
    )


def _of_a_cycle(line: Line) -> _Chart | None:
    duty, found = duty_columns(line.inputs), by_role(line.findings)
    peak_input_rpm = found.get("peak_speed", {}).get("value")
    if duty is None or not peak_input_rpm:
        return None
    speeds, torques = np.abs(duty["speed_rpm"]), np.abs(duty["torque_nm"])
    # The catalogs limit the input speed, and the duty is at the output.
    scale = float(speeds.max()) / peak_input_rpm

    def corner(which: str, key: str) -> Point | None:
        speed, torque = (found.get(f"{which}_{quantity}", {}).get(key) for quantity in ("speed", "torque"))
        return None if speed is None or torque is None else (speed * scale, torque)

    curves = [
        _Curve(f"{name} {figure(at[1], 4)} Nm, {figure(at[0], 4)} rpm", [(0, at[1]), at, (at[0], 0)], dashes)
        for name, which, dashes in (("Peak limit", "peak", "none"), ("Mean limit", "average", "6 4"))
        if (at := corner(which, "limit"))
    ]
    titles = ("Output speed (rpm)", "Output torque (Nm)", "Segments of the duty")
    return _Chart(*titles, speeds, torques, curves, corner("average", "value"))


def _of_a_steady_load(pack: Pack, line: Line) -> _Chart | None:
    """The rating falls with the speed in the catalog's steps, so the rule itself is asked at each speed."""
    found = by_role(line.findings)
    torque, speed = found.get("torque", {}), found.get("max_speed", {})
    if torque.get("value") is None or speed.get("value") is None or not speed.get("limit"):
        return None
    speeds = np.linspace(0, speed["limit"], _STEPS + 1).tolist()
    loads = {name: value for name, value in line.inputs.items() if name != "mechanism"}
    report = trial(pack, [loads | {"input_speed_rpm": each} for each in speeds[1:]])
    points: list[Point] = []
    for step in range(_STEPS):
        limit = next((each.limit for each in report.outcomes(step) if each.rule == torque["rule"]), None)
        if limit is not None:
            points += [(speeds[step], limit), (speeds[step + 1], limit)]
    curves = [_Curve("Rated torque", [*points, (points[-1][0], 0)], "none")] if points else []
    titles = ("Input speed (rpm)", "Output torque with the service factor (Nm)", "Operating point")
    return _Chart(*titles, np.array([speed["value"]]), np.array([torque["value"]]), curves)


def _draw(chart: _Chart, most_speed: float, most_torque: float) -> Iterator[str]:
    def x(speed: float) -> float:
        return round(_LEFT + speed / most_speed * (_RIGHT - _LEFT), 1)

    def y(torque: float) -> float:
        return round(_BOTTOM - torque / most_torque * (_BOTTOM - _TOP), 1)

    yield text(_LEFT, _TOP - 10, chart.torque_title, colour=MEAN, weight=600)
    yield text((_LEFT + _RIGHT) / 2, _BOTTOM + 34, chart.speed_title, "middle")
    for tick in ticks(0, most_torque, 6):
        yield f'<path d="M{_LEFT} {y(tick)}H{_RIGHT}" stroke="{GRID}"/>' + text(
            _LEFT - 7, y(tick) + 4, figure(tick), "end"
        )
    for tick in ticks(0, most_speed, 8):
        yield f'<path d="M{x(tick)} {_TOP}V{_BOTTOM}" stroke="{GRID}"/>' + text(
            x(tick), _BOTTOM + 17, figure(tick), "middle"
        )
    yield f'<path d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}" fill="none" stroke="{INK}"/>'
    legend = []
    for curve in chart.curves:
        path = "L".join(f"{x(speed)} {y(torque)}" for speed, torque in curve.points)
        stroke = f'fill="none" stroke="{LIMIT}" stroke-width="1.4" stroke-dasharray="{curve.dashes}"'
        yield f'<path d="M{path}H{x(curve.points[0][0])}Z" fill="#17703f" fill-opacity="0.06"/>'
        yield f'<path d="M{path}" {stroke}/>'
        legend.append((f'<path d="M-9 0h18" {stroke}/>', curve.name))
    # One dot for each small cell that any sample falls in, so that a lone spike in a long log is still drawn.
    grid = np.round(np.column_stack([chart.speeds / most_speed, chart.torques / most_torque]) * 200) @ [201, 1]
    firsts = np.unique(grid, return_index=True)[1]
    dots = "".join(f"M{x(chart.speeds[n])} {y(chart.torques[n])}h0" for n in firsts.tolist())
    dot = f'stroke="{TRACE}" stroke-linecap="round" stroke-width="{9 if len(firsts) < 60 else 3}"'
    yield f'<path d="{dots}" {dot}/>'
    legend.append((f'<path d="M0 0h0" {dot}/>', chart.points_name))
    if chart.mean:
        diamond = f'<path d="M0-6 6 0 0 6-6 0Z" fill="#fff" stroke="{MEAN}" stroke-width="1.8"/>'
        yield f'<g transform="translate({x(chart.mean[0])} {y(chart.mean[1])})">{diamond}</g>'
        legend.append((diamond, f"Mean {figure(chart.mean[1], 4)} Nm, {figure(chart.mean[0], 4)} rpm"))
    for row, (mark, name) in enumerate(legend):
        yield f'<g transform="translate({_RIGHT + 22} {_TOP + 8 + 20 * row})">{mark}{text(15, 4, name)}</g>'
