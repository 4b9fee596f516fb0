"""Checks on the worm tables: power against torque and efficiency, series, and figures printed twice."""

import math
from collections.abc import Iterator
from itertools import product
from statistics import median

from catalog.designations.worm import RATIOS, SIZES
from catalog.edition import Edition
from catalog.lint import Defect
from catalog.lint.series import agrees, monotonic

SPEEDS_RPM = (100, 300, 600, 900, 1200, 1500, 1800)
# Bearing life gives an overhung load that rises with the cube root of falling speed: 10% from 1200 to 900 rpm.
_STEEPEST_OVERHUNG_EXPONENT = 0.45


def checks(edition: Edition) -> Iterator[Defect]:
    yield from _series(edition)
    yield from _completeness(edition)
    yield from _power_balance(edition)
    yield from _overhung_steps(edition)
    yield from _overhung_ceilings(edition)
    yield from _gear_sets(edition)
    yield from _motor_torques(edition)
    yield from _backlash_twins(edition)
    yield from _weights(edition)


def _series(edition: Edition) -> Iterator[Defect]:
    ratings, overhung = edition["ratings"], edition["overhung"]
    yield from monotonic(ratings, "torque_nm", "speed_rpm", rising=False)
    yield from monotonic(ratings, "torque_nm", "size")
    yield from monotonic(ratings, "power_kw", "speed_rpm")
    yield from monotonic(ratings, "power_kw", "size")
    yield from monotonic(overhung, "load_kn", "speed_rpm", rising=False)
    # Ratio 30 has the coarse pitch of ratio 10, and allows a little less than ratio 25.
    yield from monotonic(overhung, "load_kn", "ratio", slack=0.04)
    yield from monotonic(edition["efficiency"], "efficiency_pct", "speed_rpm", slack=0.002)
    yield from monotonic(edition["thrust"], "allowed_n", "size")
    yield from monotonic(edition["service_factors"], "factor", "daily_hours")
    yield from monotonic(edition["sizes"], "bearing_distance_mm", "size")
    yield from monotonic(edition["sizes"], "no_load_torque_nm", "size")
    yield from monotonic(edition["brakes"], "torque_nm", "motor_kw")
    yield from monotonic(edition["shafts"], "output_diameter_mm", "size")
    yield from monotonic(edition["housings"], "weight_kg", "size")
    yield from monotonic(edition["housings"], "oil_l", "size")


def _completeness(edition: Edition) -> Iterator[Defect]:
    """The starred speeds are blank in all three tables, and any other blank is accounted for in `cells.csv`."""
    columns = (
        ("ratings", "torque_nm"),
        ("ratings", "power_kw"),
        ("efficiency", "efficiency_pct"),
        ("overhung", "load_kn"),
    )
    for key in product(SIZES, RATIOS, SPEEDS_RPM):
        starred = edition["ratings"].get("forced_cooling", *key).value
        for table, column in columns:
            cell, label = edition[table].get(column, *key), "/".join(map(str, key))
            if starred and cell.usable and not cell.site:
                yield Defect(table, label, column, "a figure at a speed that needs forced cooling")
            if not starred and cell.value is None and not cell.evidence:
                yield Defect(table, label, column, "blank, with no entry in cells.csv")


def _power_balance(edition: Edition) -> Iterator[Defect]:
    """P = T·n / (9550·i·η). The maker worked some rows with the nominal ratio, but none with both."""
    ratings = edition["ratings"]
    for size, ratio in product(SIZES, RATIOS):
        cells = []
        for speed_rpm in SPEEDS_RPM:
            row = ratings.find(size, ratio, speed_rpm)
            torque_nm, power_kw = (ratings.number(name, size, ratio, speed_rpm) for name in ("torque_nm", "power_kw"))
            efficiency_pct = edition["efficiency"].number("efficiency_pct", size, ratio, speed_rpm)
            if row is not None and torque_nm and power_kw and efficiency_pct:
                why = f"{torque_nm:g} Nm at {efficiency_pct:g}% efficiency"
                cells.append((row, power_kw, torque_nm * speed_rpm / (95.5 * efficiency_pct), why))
        true_ratio = edition["gear_sets"].number("true_ratio", size, ratio)
        if not (cells and true_ratio):
            continue
        implied_ratio = median(ungeared_kw / power_kw for _, power_kw, ungeared_kw, _ in cells)
        worked_ratio = true_ratio if abs(true_ratio - implied_ratio) < abs(ratio - implied_ratio) else ratio
        for row, _, ungeared_kw, why in cells:
            yield from agrees(ratings, row, "power_kw", ungeared_kw / worked_ratio, why, share=0.02, margin=0.01)


def _overhung_steps(edition: Edition) -> Iterator[Defect]:
    """Below 600 rpm the torque stops rising and frees bearing capacity, so only the faster columns are held to this."""
    table = edition["overhung"]
    for size, ratio, (slow, fast) in product(SIZES, RATIOS, ((600, 900), (900, 1200), (1200, 1500), (1500, 1800))):
        slow_kn, fast_kn = (table.number("load_kn", size, ratio, speed) for speed in (slow, fast))
        if slow_kn and fast_kn and slow_kn > fast_kn * (fast / slow) ** _STEEPEST_OVERHUNG_EXPONENT:
            cause = f"{slow_kn:g} is too far above {fast_kn:g} at {fast} rpm"
            yield Defect(table.name, f"{size}/{ratio}/{slow}", "load_kn", cause)


def _overhung_ceilings(edition: Edition) -> Iterator[Defect]:
    """The output shaft's strength caps a size's overhung load, and ratio 50 at 100 rpm always reaches the cap."""
    table = edition["overhung"]
    for size, ratio, speed_rpm in product(SIZES, RATIOS, SPEEDS_RPM):
        load_kn, ceiling_kn = table.number("load_kn", size, ratio, speed_rpm), table.number("load_kn", size, 50, 100)
        if load_kn and ceiling_kn and load_kn > ceiling_kn:
            cause = f"{load_kn:g} is above this size's ceiling of {ceiling_kn:g}"
            yield Defect(table.name, f"{size}/{ratio}/{speed_rpm}", "load_kn", cause)


def _gear_sets(edition: Edition) -> Iterator[Defect]:
    table = edition["gear_sets"]
    for size, ratio in product(SIZES, RATIOS):
        row = table.find(size, ratio)
        if row is not None:
            yield from agrees(table, row, "true_ratio", ratio, "the nominal ratio", share=0.07)
        starting_pct = table.number("starting_efficiency_pct", size, ratio)
        running_pct = edition["efficiency"].number("efficiency_pct", size, ratio, SPEEDS_RPM[0])
        if starting_pct and running_pct and starting_pct >= running_pct:
            cause = f"{starting_pct:g}% is not below the running efficiency of {running_pct:g}%"
            yield Defect(table.name, f"{size}/{ratio}", "starting_efficiency_pct", cause)


def _motor_torques(edition: Edition) -> Iterator[Defect]:
    """A unit with motor gives what the motor's power makes at synchronous speed, up to the gear's rating."""
    table = edition["motor_ratings"]
    for number, row in enumerate(table.rows):
        size, ratio, motor_kw, mains_hz = (float(row.texts[name]) for name in table.keys)
        speed_rpm = 30 * mains_hz
        rated_nm = edition["ratings"].number("torque_nm", size, ratio, speed_rpm)
        efficiency_pct = edition["efficiency"].number("efficiency_pct", size, ratio, speed_rpm)
        true_ratio = edition["gear_sets"].number("true_ratio", size, ratio)
        if not (rated_nm and efficiency_pct and true_ratio and table.cell(number, "torque_nm").usable):
            continue
        motor_nm = 95.5 * motor_kw * efficiency_pct * true_ratio / speed_rpm
        why = "the lesser of the motor's torque and the gear's rating"
        yield from agrees(table, number, "torque_nm", min(motor_nm, rated_nm), why, share=0.03)
        if table.cell(number, "overpowers").value != (motor_nm > rated_nm):
            cause = f"the motor gives {motor_nm:.0f} Nm and the gear is rated for {rated_nm:g} Nm"
            yield Defect(table.name, table.label(number), "overpowers", cause)


def _backlash_twins(edition: Edition) -> Iterator[Defect]:
    table = edition["backlash"]
    for row, end in product(range(len(table.rows)), ("min", "max")):
        degrees = table.cell(row, f"{end}_deg").value
        if isinstance(degrees, float):
            expected_mrad = 1000 * math.radians(degrees)
            yield from agrees(table, row, f"{end}_mrad", expected_mrad, f"{degrees:g} degrees", share=0, margin=0.011)


def _weights(edition: Edition) -> Iterator[Defect]:
    """A motor adds weight to the bare unit, and a brake takes none away."""
    table = edition["motor_weights"]
    for number, row in enumerate(table.rows):
        form, size, motor_kw = (row.texts[name] for name in table.keys)
        bare_kg = edition["housings"].number("weight_kg", form, size) or 0
        motor_kg, brake_kg = (table.number(name, form, size, motor_kw) for name in ("motor_unit_kg", "brake_unit_kg"))
        if motor_kg and brake_kg and not bare_kg < motor_kg <= brake_kg:
            cause = f"{motor_kg:g} is not between the bare unit's {bare_kg:g} and the brake unit's {brake_kg:g}"
            yield Defect(table.name, table.label(number), "motor_unit_kg", cause)
