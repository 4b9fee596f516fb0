"""Physics and redundancy in FHT's tables: sister series, kgf twins, bolt friction and spring rates."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from catalog.edition import Edition
from catalog.lint import Defect
from catalog.lint.series import agrees, monotonic
from catalog.table import Table

_NEWTONS_PER_KGF = 9.80665
_TORQUES = ("rated_torque_nm", "average_torque_nm", "peak_torque_nm", "shock_torque_nm")
_SPEEDS = ("maximum_oil_rpm", "maximum_grease_rpm", "average_oil_rpm", "average_grease_rpm")
# Each hat series has the gear of a cup series.
_SISTERS = {"CSG": "SHG", "SHG": "CSG", "CSF": "SHF", "SHF": "CSF", "CSD": "SHD", "SHD": "CSD"}
# The catalog states that the G series carry 30% more than the F series.
_OTHER_CLASS = {"CSG": ("CSF", 1.3), "SHG": ("SHF", 1.3), "CSF": ("CSG", 1 / 1.3), "SHF": ("SHG", 1 / 1.3)}
# Printed under every bolt table.
_TORQUE_COEFFICIENT, _JOINT_FRICTION = 0.2, 0.15


def checks(edition: Edition) -> Iterator[Defect]:
    yield from _ratings(edition["ratings"])
    yield from _overloads(edition["overloads"], edition["ratings"])
    yield from _speeds(edition["speeds"])
    yield from _main_bearing(edition["main_bearing"])
    yield from _bolts(edition["bolt_joints"])
    yield from _stiffness(edition["stiffness"])
    yield from monotonic(edition["accuracy"], "backlash_arcsec", "ratio", rising=False)
    yield from monotonic(edition["accuracy"], "backlash_arcsec", "size", rising=False)
    yield from monotonic(edition["starting"], "input_cnm", "size")
    yield from monotonic(edition["starting"], "input_cnm", "ratio", rising=False)
    yield from monotonic(edition["starting"], "output_nm", "size")
    yield from monotonic(edition["bodies"], "weight_kg", "size")
    yield from _diameters(edition["bodies"], edition["interface"])
    yield from monotonic(edition["continuous_running"], "rated_load_min", "size", rising=False)
    for column in edition["grease_amounts"].kinds:
        yield from monotonic(edition["grease_amounts"], column, "size")


def _rows(table: Table) -> Iterator[tuple[int, tuple[str, ...]]]:
    for number, row in enumerate(table.rows):
        yield number, next(table.keys_of(row))


def _in_order(table: Table, row: int, columns: tuple[str, ...]) -> Iterator[Defect]:
    key = next(table.keys_of(table.rows[row]))
    figures = [(name, figure) for name in columns if (figure := table.number(name, *key)) is not None]
    for (lower, low), (upper, high) in pairwise(figures):
        if low > high:
            for column in (lower, upper):
                yield Defect(table.name, table.label(row), column, f"{lower} {low:g} is above {upper} {high:g}")


def _like_other_class(table: Table, row: int, column: str, share: float) -> Iterator[Defect]:
    series, *rest = next(table.keys_of(table.rows[row]))
    if series in _OTHER_CLASS:
        other, factor = _OTHER_CLASS[series]
        if (figure := table.number(column, other, *rest)) is not None:
            why = f"{other} with the stated 30% between the series"
            yield from agrees(table, row, column, figure * factor, why, share=share, margin=0.5)


def _ratings(table: Table) -> Iterator[Defect]:
    for column in _TORQUES:
        yield from monotonic(table, column, "size")
    # The momentary limit is left out: the catalog's own falls at ratio 120 in size 17.
    for column in ("rated_torque_nm", "average_torque_nm", "peak_torque_nm"):
        yield from monotonic(table, column, "ratio")
    for row, (series, size, ratio) in _rows(table):
        yield from _in_order(table, row, _TORQUES)
        for column in _TORQUES:
            sister = table.number(column, _SISTERS.get(series, series), size, ratio)
            yield from agrees(table, row, column, sister, "the sister series", share=0.04, margin=0.5)
            yield from _like_other_class(table, row, column, 0.06)


def _overloads(table: Table, ratings: Table) -> Iterator[Defect]:
    for column in ("ratcheting_nm", "buckling_nm"):
        yield from monotonic(table, column, "size")
        for row, key in _rows(table):
            limit, shock = table.number(column, *key), ratings.number("shock_torque_nm", *key)
            if limit is not None and shock is not None and limit <= shock:
                yield Defect(table.name, table.label(row), column, f"{limit:g} is not above the momentary {shock:g}")
    for row, (series, size, ratio) in _rows(table):
        yield from _like_other_class(table, row, "ratcheting_nm", 0.1)
        sister = table.number("ratcheting_nm", "CSF" if series == "CSD" else _SISTERS.get(series, series), size, ratio)
        yield from agrees(table, row, "ratcheting_nm", sister, "the sister series", share=0.045)


def _speeds(table: Table) -> Iterator[Defect]:
    for column in _SPEEDS:
        yield from monotonic(table, column, "size", rising=False)
    for row, (series, size) in _rows(table):
        yield from _in_order(table, row, ("average_grease_rpm", "maximum_grease_rpm", "maximum_oil_rpm"))
        yield from _in_order(table, row, ("average_grease_rpm", "average_oil_rpm", "maximum_oil_rpm"))
        other = "SHG" if series == "CSG" else "CSG"
        for column in _SPEEDS:
            yield from agrees(table, row, column, table.number(column, other, size), f"{other} of this size", share=0)


def _main_bearing(table: Table) -> Iterator[Defect]:
    twins = {
        "dynamic_rating_n": "dynamic_rating_kgf",
        "static_rating_n": "static_rating_kgf",
        "allowable_moment_nm": "allowable_moment_kgfm",
    }
    for column in (*twins, "pitch_diameter_m", "rigidity_nm_rad"):
        yield from monotonic(table, column, "size")
    for row, key in _rows(table):
        for column, twin in twins.items():
            if (kgf := table.number(twin, *key)) is not None:
                yield from agrees(table, row, column, kgf * _NEWTONS_PER_KGF, "its kgf twin", share=0.008, margin=0.5)
    # The same pitch circle and static rating mean the same bearing, whichever unit it is built into.
    bearings = defaultdict(list)
    for row, key in _rows(table):
        bearings[table.number("pitch_diameter_m", *key), table.number("static_rating_n", *key)].append((row, key))
    for same in bearings.values():
        for row, _ in same:
            for _, key in same:
                rating, why = table.number("dynamic_rating_n", *key), f"the same bearing in {'/'.join(key)}"
                yield from agrees(table, row, "dynamic_rating_n", rating, why, share=0.005)


def _friction_torque_nm(table: Table, key: tuple[str, ...]) -> float | None:
    count, circle_mm, tightening_nm = (
        table.number(column, *key) for column in ("bolt_count", "bolt_circle_mm", "tightening_nm")
    )
    if count is None or circle_mm is None or tightening_nm is None:
        return None
    diameter_mm = float(str(table.get("bolt_size", *key).value).removeprefix("M"))
    return count * tightening_nm / (_TORQUE_COEFFICIENT * diameter_mm) * _JOINT_FRICTION * circle_mm / 2


def _bolts(table: Table) -> Iterator[Defect]:
    """The catalog allows a share of what friction gives. It differs between tables, but not from size to size."""
    joints = defaultdict(list)
    for row, (form, size, joint) in _rows(table):
        full_nm = _friction_torque_nm(table, (form, size, joint))
        allowed_nm = table.number("torque_nm", form, size, joint)
        if full_nm and allowed_nm:
            joints[form, joint].append((row, allowed_nm, allowed_nm / full_nm))
    for rows in joints.values():
        for row, allowed_nm, share in rows:
            alike = any(other != row and abs(share / theirs - 1) < 0.045 for other, _, theirs in rows)
            cell = table.cell(row, "torque_nm")
            # A print that was kept, with its reason, because it is the lowest reading.
            kept_low = cell.trust == "printed" and cell.evidence and share <= min(theirs for _, _, theirs in rows)
            if share > 1 or not (alike or kept_low):
                cause = f"{allowed_nm:g} is {share:.0%} of what the bolts' friction gives, unlike the other sizes"
                yield Defect(table.name, table.label(row), "torque_nm", cause)


def _diameters(bodies: Table, interface: Table) -> Iterator[Defect]:
    """A flange is a little wider than its bolt circle, so a row read one column out of place shows."""
    for table, column in ((bodies, "outer_diameter_mm"), (interface, "housing_pilot_mm")):
        for row, key in _rows(table):
            diameter_mm, circle_mm = table.number(column, *key), interface.number("housing_bolt_circle_mm", *key)
            if diameter_mm and circle_mm and not circle_mm < diameter_mm < 1.2 * circle_mm:
                cause = f"{diameter_mm:g} does not suit a bolt circle of {circle_mm:g}"
                yield Defect(table.name, table.label(row), column, cause)


def _stiffness(table: Table) -> Iterator[Defect]:
    rates = ("k1_nm_rad", "k2_nm_rad", "k3_nm_rad")
    for column in ("t1_nm", "t2_nm", *rates):
        yield from monotonic(table, column, "size")
    for row, key in _rows(table):
        yield from _in_order(table, row, rates)
        torque_nm, rate = table.number("t1_nm", *key), table.number("k1_nm_rad", *key)
        if torque_nm and rate:
            yield from agrees(table, row, "theta1_rad", torque_nm / rate, "T1 / K1", share=0.05)
