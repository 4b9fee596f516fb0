"""Checks on the FLEXWAVE tables: series, bolt friction, twist against stiffness, and figures printed twice."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from catalog.edition import Edition
from catalog.lint import Defect
from catalog.lint.series import agrees, monotonic
from catalog.table import Table

_ARCMIN_PER_RAD = 10800 / math.pi
_SPRINGS = ("k1_nm_rad", "k2_nm_rad", "k3_nm_rad")
_ANGLES = ("theta1_arcmin", "theta2_arcmin")
_RISING_WITH_SIZE = {
    "ratings": ("nominal_torque_nm", "maximum_torque_nm", "emergency_torque_nm"),
    "overloads": ("ratcheting_nm", "buckling_nm"),
    "main_bearing": ("pitch_diameter_m", "offset_m", "allowable_moment_nm", "rigidity_nm_rad"),
    "input_bearings": ("a_dynamic_n", "a_static_n", "b_dynamic_n", "b_static_n"),
    "bolt_joints": ("bolt_circle_mm", "torque_nm"),
    "bores": ("standard_bore_mm", "maximum_bore_mm", "minimum_thickness_mm"),
    "stiffness": ("t1_nm", "t2_nm", *_SPRINGS),
    "grease_amounts": ("a_g", "b_g", "c_horizontal_g", "c_output_up_g", "c_output_down_g", "d_g"),
    "tolerances": tuple(f"{letter}_mm" for letter in "abcdefg"),
    "flange": ("diameter_mm", "radius_mm", "thickness_mm"),
    "clearance": ("cz_mm",),
    "bodies": ("weight_kg", "inertia_kgcm2", "outer_diameter_mm"),
}
_RISING_ALONG_ROW = {
    "ratings": ("nominal_torque_nm", "maximum_torque_nm", "emergency_torque_nm"),
    "speeds": ("average_rpm", "maximum_rpm"),
    "main_bearing": ("dynamic_rating_n", "static_rating_n"),
    "bores": ("standard_bore_mm", "maximum_bore_mm"),
    "stiffness": _ANGLES,
    "grease_amounts": ("c_horizontal_g", "c_output_up_g", "c_output_down_g"),
}


def checks(edition: Edition) -> Iterator[Defect]:
    yield from _completeness(edition)
    yield from _series(edition)
    yield from _twins(edition)
    yield from _bolt_friction(edition["bolt_joints"])
    yield from _twist(edition["stiffness"])
    yield from _stiffness_by_ratio(edition["stiffness"])
    yield from _magnitudes(edition)


def _rows(table: Table) -> Iterator[tuple[int, dict[str, str], dict[str, float]]]:
    """Each row's number, its texts and its usable figures."""
    for number, row in enumerate(table.rows):
        cells = {column: table.cell(number, column) for column in table.kinds}
        yield (
            number,
            row.texts,
            {c: cell.value for c, cell in cells.items() if cell.usable and type(cell.value) is float},
        )


def _within(table: Table, row: int, column: str, low: float, high: float, why: str) -> Iterator[Defect]:
    cell = table.cell(row, column)
    if cell.usable and isinstance(cell.value, float) and not low <= cell.value <= high:
        yield Defect(table.name, table.label(row), column, f"{cell.value:g}, but {why} allows {low:.4g} to {high:.4g}")


def _completeness(edition: Edition) -> Iterator[Defect]:
    """Every part finds a row in the tables that its required checks read."""
    for part in edition.parts:
        known = edition.attributes(part) | {"joint": "internal_gear"}
        bearing = () if known["style"] == "cup_component" else ("main_bearing",)
        for name in ("gear_types", "ratings", "speeds", "bolt_joints", "interface", *bearing):
            if edition[name].find(*(known[key] or "" for key in edition[name].keys)) is None:
                yield Defect("parts", part, "form", f"{name} has no row for this part")


def _series(edition: Edition) -> Iterator[Defect]:
    for name, columns in _RISING_WITH_SIZE.items():
        for column in columns if name in edition else ():
            yield from monotonic(edition[name], column, "size")
    yield from monotonic(edition["speeds"], "maximum_rpm", "size", rising=False)
    yield from monotonic(edition["ratings"], "nominal_torque_nm", "ratio")
    yield from monotonic(edition["ratings"], "maximum_torque_nm", "ratio")
    for column in edition["accuracy"].kinds:
        yield from monotonic(edition["accuracy"], column, "ratio", rising=False)
        yield from monotonic(edition["accuracy"], column, "size", rising=False)
    for name, columns in _RISING_ALONG_ROW.items():
        for row, _, figures in _rows(edition[name]):
            for lower, higher in pairwise(column for column in columns if column in figures):
                if figures[higher] <= figures[lower]:
                    cause = f"{higher} ({figures[higher]:g}) should be above {lower} ({figures[lower]:g})"
                    yield from (Defect(name, edition[name].label(row), column, cause) for column in (lower, higher))


def _twins(edition: Edition) -> Iterator[Defect]:
    """The gearhead is a closed unit of type B2, and all types of a size share one elastic bearing's speeds."""
    twins = {
        "ratings": {"gearhead": "B2"},
        "main_bearing": {"WPG-CR": "WPU-CR"},
        "bolt_joints": {"WPG-CR": "WPU-CR"},
        "speeds": {"B2": "A", "A": "D", "D": "A", "gearhead": "B2"},
    }
    for name, pairs in twins.items():
        table = edition[name]
        for row, texts, figures in _rows(table):
            first, *rest = (texts[key] for key in table.keys)
            for column in figures if first in pairs else ():
                yield from agrees(table, row, column, table.number(column, pairs[first], *rest), pairs[first], share=0)


def _bolt_friction(joints: Table) -> Iterator[Defect]:
    """A bolt of one size is always tightened alike, and so holds the same force at any radius."""
    patterns = defaultdict(list)
    for row, texts, figures in _rows(joints):
        if len(figures) == len(joints.kinds) - 1:
            patterns[texts["bolt_size"]].append((row, figures["bolt_count"] * figures["bolt_circle_mm"], figures))
    for size, rows in patterns.items():
        tightening_nm = median(figures["tightening_nm"] for _, _, figures in rows)
        grip = median(figures["torque_nm"] / leverage for _, leverage, figures in rows)
        for row, leverage, _ in rows:
            yield from agrees(joints, row, "tightening_nm", tightening_nm, f"every other {size} joint", share=0)
            yield from agrees(joints, row, "torque_nm", grip * leverage, "count x bolt circle", share=0.005, margin=0.6)


def _twist(stiffness: Table) -> Iterator[Defect]:
    """θ = T/K. Angles and rates are averaged apart, and all three editions print them up to 19% from each other."""
    for row, _, figures in _rows(stiffness):
        if {"t1_nm", "t2_nm", "k1_nm_rad", "k2_nm_rad"} <= figures.keys():
            first = figures["t1_nm"] / figures["k1_nm_rad"] * _ARCMIN_PER_RAD
            second = first + (figures["t2_nm"] - figures["t1_nm"]) / figures["k2_nm_rad"] * _ARCMIN_PER_RAD
            yield from agrees(stiffness, row, "theta1_arcmin", first, "T1/K1", share=0.2)
            yield from agrees(stiffness, row, "theta2_arcmin", second, "T1/K1 + (T2 - T1)/K2", share=0.2)


def _stiffness_by_ratio(stiffness: Table) -> Iterator[Defect]:
    """Types A and D have one row from ratio 80 up. In any type, stiffer springs cannot twist further."""
    for row, texts, figures in _rows(stiffness):
        if float(texts["ratio"]) <= 80:
            continue
        form = texts["form"].split("|")[0]
        base = {column: stiffness.number(column, form, texts["size"], 80) for column in figures}
        stiffer = all(figures.get(rate, 0) > (base.get(rate) or math.inf) for rate in _SPRINGS[:2])
        for column in figures:
            if form != "WPU-CR":
                yield from agrees(stiffness, row, column, base[column], "the row of ratio 80", share=0)
            elif stiffer and column in _ANGLES:
                yield from _within(stiffness, row, column, 0, base[column] or math.inf, "being stiffer than ratio 80")


def _magnitudes(edition: Edition) -> Iterator[Defect]:
    """Wide physical bounds, which a wrong unit or a lost decimal point breaks."""
    bodies, starting = edition["bodies"], edition["starting"]
    accuracy, bearing = edition["accuracy"], edition["main_bearing"]
    for row, _, figures in _rows(bodies):
        if {"weight_kg", "outer_diameter_mm"} <= figures.keys():
            ring_kgcm2 = figures["weight_kg"] * (figures["outer_diameter_mm"] / 20) ** 2
            yield from _within(bodies, row, "inertia_kgcm2", ring_kgcm2 / 500, ring_kgcm2, "weight x radius²")
    for row, texts, figures in _rows(starting):
        if "input_cnm" in figures:
            geared_nm = figures["input_cnm"] / 100 * float(texts["ratio"])
            yield from _within(starting, row, "output_nm", geared_nm / 5, geared_nm * 5, "input torque x ratio")
    for row, _, figures in _rows(accuracy):
        if "hysteresis_arcmin" in figures:
            yield from _within(accuracy, row, "backlash_arcsec", 0, figures["hysteresis_arcmin"] * 60, "the hysteresis")
    for row, _, figures in _rows(bearing):
        if {"static_rating_n", "pitch_diameter_m"} <= figures.keys():
            static_nm = figures["static_rating_n"] * figures["pitch_diameter_m"] / 2
            yield from _within(bearing, row, "allowable_moment_nm", static_nm / 10, static_nm / 2, "the static rating")
