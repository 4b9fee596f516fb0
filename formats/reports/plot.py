"""A duty cycle against the catalog's limits, as SVG that both a browser and Typst draw."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from formats.reports.outline import Finding, Line
from formats.reports.wording import figure
from rules.columns.values import Floats
from rules.intake.duty import duty_columns

_WIDTH, _LEFT, _RIGHT = 860, 56, 664
_PANEL, _HEADING, _AXIS = 112, 28, 38
_LABEL_GAP = 13
INK, GRID, TRACE, LIMIT, MEAN = "#4a5565", "#e3e7ec", "#1d5fa8", "#b42318", "#1b2430"
FONTS = "Inter, 'Segoe UI', 'Helvetica Neue', Arial, 'Liberation Sans', 'DejaVu Sans', 'Libertinus Serif', sans-serif"
# Past this, a float has no room left for the plot's own arithmetic.
LARGEST = 1e30


class Level(NamedTuple):
    name: str
    value: float
    colour: str
    dashes: str


class Panel(NamedTuple):
    title: str
    values: Floats
    levels: Sequence[Level] = ()


def duty_plot(line: Line, limits: bool = True) -> str | None:
    """Holds figures and fixed words only, never a user's text."""
    duty = duty_columns(line.inputs)
    if duty is None or not all(np.all(np.abs(column) < LARGEST) for column in duty.values()):
        return None
    edges_s = np.concatenate([[0.0], np.cumsum(duty["time_s"])])
    total_s = float(edges_s[-1])
    if not total_s > 1 / LARGEST:
        return None
    panels = _panels(duty, by_role(line.findings if limits else ()))
    x = _LEFT + edges_s / total_s * (_RIGHT - _LEFT)
    bottom = len(panels) * (_HEADING + _PANEL)
    shapes = [shape for n, panel in enumerate(panels) for shape in _draw(panel, x, n * (_HEADING + _PANEL) + _HEADING)]
    for tick in ticks(0, total_s, 8):
        position = _LEFT + tick / total_s * (_RIGHT - _LEFT)
        shapes.append(f'<path d="M{position:.1f} {bottom}v4" stroke="{INK}"/>')
        shapes.append(text(position, bottom + 17, figure(tick), "middle"))
    shapes.append(text((_LEFT + _RIGHT) / 2, bottom + 33, "Time (s)", "middle"))
    peaks = "; ".join(f"{panel.title} peaks at {figure(float(np.abs(panel.values).max()))}" for panel in panels)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {bottom + _AXIS}" role="img" '
        f'aria-label="Duty cycle of {figure(total_s)} s. {peaks}." font-family="{FONTS}" font-size="11.5">'
        f"{''.join(shapes)}</svg>"
    )


def by_role(findings: Sequence[Finding]) -> dict[str, Finding]:
    """By the last part of the rule's id, which the families share: `wave.peak_torque` is the `peak_torque`."""
    return {finding["rule"].partition(".")[2]: finding for finding in reversed(findings)}


def thinned(x: Floats, values: Floats) -> list[tuple[float, list[float]]]:
    """For each column of pixels, where it starts and its first, lowest, highest and last value.

    That draws the same picture as every sample would, so a spike of one sample in a million is still there.
    """
    starts = np.flatnonzero(np.diff(np.floor(x), prepend=-1))
    ends = np.append(starts[1:], len(values)) - 1
    corners = [values[starts], np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts), values[ends]]
    return list(zip(x[starts].tolist(), np.column_stack(corners).tolist(), strict=True))


def _panels(duty: Mapping[str, Floats], findings: Mapping[str, Finding]) -> list[Panel]:
    # The catalogs limit the input speed, and the duty is at the output.
    peak_input_rpm = findings.get("peak_speed", {}).get("value")
    to_output = float(np.abs(duty["speed_rpm"]).max()) / peak_input_rpm if peak_input_rpm else None
    forces = {"radial_n": "Radial force (N)", "axial_n": "Axial force (N)", "moment_nm": "Tilting moment (Nm)"}
    return [
        Panel("Output torque (Nm)", duty["torque_nm"], _levels(findings, "torque", "Cubic mean", 1.0)),
        Panel("Output speed (rpm)", duty["speed_rpm"], _levels(findings, "speed", "Mean", to_output)),
        *(Panel(title, duty[field]) for field, title in forces.items() if field in duty and duty[field].any()),
    ]


def _levels(findings: Mapping[str, Finding], quantity: str, mean: str, scale: float | None) -> list[Level]:
    peak, average = findings.get(f"peak_{quantity}", {}), findings.get(f"average_{quantity}", {})
    levels = [
        ("Peak limit", peak.get("limit"), LIMIT, "none"),
        (f"Limit of the {mean.lower()}", average.get("limit"), LIMIT, "6 4"),
        (mean, average.get("value"), MEAN, "1.5 3"),
    ]
    return [Level(name, value * scale, colour, dashes) for name, value, colour, dashes in levels if value and scale]


def _draw(panel: Panel, x: Floats, top: float) -> Iterator[str]:
    reach = 1.08 * max(float(np.abs(panel.values).max()), *(level.value for level in panel.levels), 1e-6)
    signs = (1, -1) if panel.values.min() < 0 else (1,)
    low = -reach if -1 in signs else 0.0

    def y(value: float) -> float:
        return round(top + (reach - value) / (reach - low) * _PANEL, 1)

    yield text(_LEFT, top - 8, panel.title, colour=MEAN, weight=600)
    for tick in ticks(low, reach, 5):
        yield f'<path d="M{_LEFT} {y(tick)}H{_RIGHT}" stroke="{GRID if tick else INK}"/>'
        yield text(_LEFT - 7, y(tick) + 4, figure(tick), "end")
    yield f'<path d="M{_LEFT} {top}v{_PANEL}H{_RIGHT}" fill="none" stroke="{INK}"/>'
    steps = "".join(
        f"H{start:.1f}" + "".join(f"V{y(value)}" for n, value in enumerate(corners) if not n or value != corners[n - 1])
        for start, corners in thinned(x[:-1], panel.values)
    )
    path = f"M{_LEFT} {y(0)}{steps}H{_RIGHT}"
    stroke = 1.8 if len(panel.values) < 100 else 1
    yield f'<path d="{path}V{y(0)}Z" fill="{TRACE}" fill-opacity="0.1"/>'
    yield f'<path d="{path}" fill="none" stroke="{TRACE}" stroke-width="{stroke}" stroke-linejoin="round"/>'

    levels = sorted(panel.levels, key=lambda level: -level.value)
    label_y = -math.inf
    for number, level in enumerate(levels):
        label_y = min(max(y(level.value), label_y + _LABEL_GAP), top + _PANEL - (len(levels) - 1 - number) * _LABEL_GAP)
        lines = "".join(f"M{_LEFT} {y(sign * level.value)}H{_RIGHT}" for sign in signs)
        yield f'<path d="{lines}" stroke="{level.colour}" stroke-dasharray="{level.dashes}" stroke-width="1.2"/>'
        yield f'<path d="M{_RIGHT} {y(level.value)}L{_RIGHT + 9} {label_y:.1f}" stroke="{level.colour}"/>'
        yield text(_RIGHT + 13, label_y + 4, f"{level.name} {figure(level.value, 4)}", colour=level.colour)


def ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(decade * factor for factor in (1, 2, 2.5, 5, 10, 20) if decade * factor >= rough)
    return [step * number for number in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]


def text(x: float, y: float, words: str, anchor: str = "start", colour: str = INK, weight: int = 400) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" fill="{colour}" font-weight="{weight}">{words}</text>'
