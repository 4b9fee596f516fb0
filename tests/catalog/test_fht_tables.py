"""FHT's tables: what is listed, how much is usable, and that the lint sees the damage when it is put back."""

from collections import Counter

import pytest

from catalog.lint.figures import lint
from rules.language.pack import shipped_pack
from tests.catalog.numbers import defects_in, same_interface

TORQUES = ("rated_torque_nm", "peak_torque_nm", "average_torque_nm", "shock_torque_nm")


@pytest.fixture(scope="module")
def edition():
    return shipped_pack().catalog.editions["fht-cn"]


def units(edition):
    return [found for part in edition.parts if (found := edition.attributes(part))["selectable"]]


def usable(edition, unit, *, bounded=False):
    series, size, ratio = unit["series"], unit["size"], unit["ratio"]
    cells = [edition["ratings"].get(column, series, size, ratio) for column in TORQUES]
    cells += [edition["speeds"].get(column, series, size) for column in ("maximum_grease_rpm", "average_grease_rpm")]
    return all(cell.usable or (bounded and cell.low) for cell in cells)


def test_units_and_the_documented_share_with_usable_ratings(edition):
    listed = Counter(unit["series"] for unit in units(edition))
    rated = Counter(unit["series"] for unit in units(edition) if usable(edition, unit))
    assert listed == {"CSG": 44, "CSF": 52, "SHG": 4 * 44, "SHF": 4 * 47, "CSD": 19 + 16, "SHD": 16}
    assert rated == {"CSG": 42, "CSF": 31, "SHG": 4 * 42, "SHF": 4 * 31, "CSD": 35, "SHD": 16}
    unbounded = {(u["series"], u["size"], u["ratio"]) for u in units(edition) if not usable(edition, u, bounded=True)}
    assert unbounded == {("CSF", 50, 50), ("CSF", 58, 50), ("CSF", 65, 50), ("SHF", 50, 50), ("SHF", 58, 50)}
    assert sum(usable(edition, unit, bounded=True) for unit in units(edition)) == 500


def test_the_lower_bound_of_a_lost_row_is_below_what_every_surviving_pair_suggests(edition):
    ratings = edition["ratings"]
    keys = {(unit["size"], unit["ratio"]) for unit in units(edition) if unit["series"] == "CSG"}
    pairs = [[ratings.get(column, series, *key) for series in ("CSG", "CSF")] for key in keys for column in TORQUES]
    factors = [strong.value / weak.value for strong, weak in pairs if strong.usable and weak.usable]
    assert len(factors) == 108 and min(factors) > 1.27 and max(factors) < 1.38
    for strong, weak in pairs:
        if weak.printed == "(lost)" and not weak.usable:
            assert weak.low == int((strong.value if strong.usable else strong.low) / 1.4 + 1e-9)


def test_every_gear_has_a_row_without_a_form_that_is_never_offered(edition):
    for unit in units(edition):
        bare = edition.attributes(f"{unit['series']}-{unit['size']:g}-{unit['ratio']:g}")
        assert (bare["form"], bare["selectable"]) == (None, False)


def test_every_repair_keeps_its_print_and_two_supports(edition):
    cells = [cell for table in edition.tables.values() for row in table.rows for cell in row.annotated.values()]
    repairs = [cell for cell in cells if cell.trust == "repaired"]
    assert repairs
    assert [cell for cell in repairs if not cell.printed or len(cell.evidence.split("; ")) < 2] == []


@pytest.mark.parametrize(
    ("key", "torques"),
    [
        (("CSF", 40, 120), (294, 617, 451, 1180)),
        (("CSG", 25, 100), (87, 204, 140, 369)),
        # The size labels slid down by one row or more, onto larger sizes.
        (("SHF", 20, 160), (40, 92, 49, 147)),
        (("SHG", 32, 160), (178, 484, 281, 892)),
        # The CSD table has size 40's row in the place of this one.
        (("CSD", 32, 100), (96, 233, 151, 420)),
        # The SHD table prints size 40's rows beside size 32.
        (("SHD", 32, 50), (53, 151, 75, 268)),
    ],
)
def test_rows_that_a_literal_reading_gets_wrong(edition, key, torques):
    assert tuple(edition["ratings"].number(column, *key) for column in TORQUES) == torques


def test_weights_of_the_csd_2uf_stand_under_their_own_sizes(edition):
    weights = [edition["bodies"].number("weight_kg", "CSD-2UF", size) for size in (14, 17, 20, 32, 40)]
    assert weights == [0.5, 0.66, 0.94, 3.3, 5.7]


@pytest.mark.parametrize(
    ("part", "other", "fits"),
    [
        ("SHF-20-100-2UH", "WPU-50-100-SRH", True),
        ("SHG-25-100-2UJ", "WPU-63-100-SRJ", True),
        ("SHF-25-100-2SO", "WPS-63-100-SR", True),
        ("CSD-20-100-2UF", "WPU-50-100-CDH", True),
        ("SHF-20-100-2UH", "WPU-50-100-SRJ", False),
        ("CSF-20-100-2UH", "WPU-50-100-CF", False),
    ],
)
def test_drop_ins_across_makers_need_a_dimension_table(part, other, fits):
    assert bool(same_interface(shipped_pack().catalog, part, other)) is fits


def test_shipped_tables_are_clean(edition):
    assert lint(edition) == []


@pytest.mark.parametrize(
    ("table", "key", "column", "printed"),
    [
        ("ratings", "SHG/14/50", "peak_torque_nm", 2.3),
        ("ratings", "CSG/25/100", "rated_torque_nm", 8.7),
        ("ratings", "SHG/17/50", "rated_torque_nm", 31),
        ("ratings", "SHG/32/80", "rated_torque_nm", 163),
        ("ratings", "CSF/20/50", "peak_torque_nm", 96),
        ("ratings", "SHF/17/120", "shock_torque_nm", 110),
        ("ratings", "SHF/32/80", "rated_torque_nm", 148),
        ("ratings", "SHF/32/120", "peak_torque_nm", 383),
        ("ratings", "CSD/32/100", "peak_torque_nm", 281),
        ("ratings", "SHD/32/50", "shock_torque_nm", 480),
        ("speeds", "CSF/20", "maximum_grease_rpm", 8500),
        ("speeds", "SHG/65", "average_grease_rpm", 3000),
        ("overloads", "CSD/20/100", "ratcheting_nm", 6.4),
        ("overloads", "CSD/20/100", "buckling_nm", 60),
        ("overloads", "CSG/25/160", "ratcheting_nm", 280),
        ("main_bearing", "CSG-2UH|CSF-2UH/20", "dynamic_rating_n", 6760),
        ("main_bearing", "CSG-2UH|CSF-2UH/65", "allowable_moment_nm", 1960),
        ("bolt_joints", "CSF-2UH/32/output_flange", "torque_nm", 1108),
        ("bolt_joints", "CSD-2UF/20/output_flange", "torque_nm", 187),
        ("bolt_joints", "CSD-2UF/32/output_flange", "torque_nm", 765),
        ("stiffness", "CSG|CSF|SHG|SHF/25/50", "t1_nm", 1.4),
        ("bodies", "CSD-2UF/14", "outer_diameter_mm", 80),
        ("interface", "CSD-2UF/32", "housing_pilot_mm", 110),
        ("stiffness", "CSD/14/50", "theta1_rad", 0.00059),
    ],
)
def test_lint_catches_damage_that_is_put_back(edition, table, key, column, printed):
    defects = defects_in(edition.with_cell(table, key, column, float(printed)), table)
    assert (table, key, column) in {(defect.table, defect.key, defect.column) for defect in defects}
