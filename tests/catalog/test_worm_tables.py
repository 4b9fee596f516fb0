from itertools import product

import pytest

from catalog.lint.figures import lint
from rules.language.pack import shipped_pack
from tests.catalog.numbers import RATIOS, SIZES, SPEEDS_RPM, defects_in, finder


@pytest.fixture(scope="module")
def edition():
    return shipped_pack().catalog.editions["worm-jp"]


def places(edition, table):
    return ((defect.table, defect.key) for defect in defects_in(edition, table))


def test_the_shipped_tables_are_sound(edition):
    assert lint(edition) == []


def test_all_136_pairs_are_there_at_seven_speeds(edition):
    assert len(edition["gear_sets"].rows) == 136
    for table in ("ratings", "efficiency", "overhung"):
        assert len(edition[table].rows) == 136 * 7


def test_the_torque_ranges_match_the_catalogs_summary(edition):
    def torques(sizes):
        figures = (edition["ratings"].number("torque_nm", *key) for key in product(sizes, RATIOS, SPEEDS_RPM))
        return [figure for figure in figures if figure]

    assert (round(min(torques(SIZES))), max(torques(SIZES))) == (47, 56600)
    assert max(torques(SIZES[:12])) == 8330


@pytest.mark.parametrize(
    ("part", "listed"),
    [
        ("B500-10", True),
        ("K500-60", True),
        ("W175-30", True),
        ("W200-30", False),
        ("AOKP250-30", True),
        ("AOKP300-30", False),
        ("BP80-30", False),
        ("WP135-30", True),
        ("WP155-30", False),
        ("K155B-40", True),
        ("K175E-40", False),
    ],
)
def test_each_form_ends_where_the_catalog_says(edition, part, listed):
    assert (part in edition.parts) == listed


def test_every_listed_part_is_read_as_itself(edition):
    for part in edition.parts:
        found = finder("worm-jp")(f"UNIT {part}")
        assert (found.part, found.special, found.remark) == (part, "", "")


def test_every_part_that_select_offers_has_a_weight(edition):
    for attributes in map(edition.attributes, edition.parts):
        if attributes["selectable"]:
            assert edition["housings"].number("weight_kg", attributes["form"], attributes["size"])


@pytest.mark.parametrize(
    ("table", "key", "column", "printed"),
    [
        ("overhung", "100/20/600", "load_kn", 2.35),
        ("overhung", "120/10/1500", "load_kn", 1.18),
        ("overhung", "350/20/900", "load_kn", 50.0),
        ("overhung", "200/60/1800", "load_kn", None),
        ("ratings", "100/15/300", "power_kw", 2.21),
        ("ratings", "100/15/100", "power_kw", 0.72),
        ("ratings", "60/50/900", "power_kw", 0.47),
        ("ratings", "155/30/300", "power_kw", 3.05),
        ("ratings", "50/60/600", "power_kw", 0.10),
        ("ratings", "70/40/100", "power_kw", 0.11),
        ("ratings", "70/50/100", "power_kw", 0.10),
        ("ratings", "350/60/1200", "power_kw", 29.0),
        ("ratings", "400/15/300", "power_kw", 69.3),
        ("ratings", "155/10/300", "power_kw", 8.14),
        ("ratings", "175/20/100", "torque_nm", 3380),
        ("ratings", "120/30/600", "torque_nm", 826),
        ("ratings", "70/40/300", "torque_nm", 246),
        ("ratings", "300/10/1500", "torque_nm", 6650),
        ("backlash", "500/10|15|30", "max_mrad", 2.26),
        ("motor_ratings", "135/60/3.7/50", "torque_nm", 775),
        ("motor_ratings", "135/50/3.7/60", "torque_nm", 571),
        ("motor_ratings", "80/25/1.5/50", "overpowers", False),
        ("motor_weights", "AOKP/80/1.5", "motor_unit_kg", 60),
    ],
)
def test_a_damaged_cell_is_caught_when_put_back(edition, table, key, column, printed):
    assert (table, key) in places(edition.with_cell(table, key, column, printed), table)


def test_a_slid_efficiency_label_is_caught(edition):
    # Size 80's row for ratio 40 is printed under size 100.
    assert ("ratings", "100/40/1800") in places(
        edition.with_cell("efficiency", "100/40/1800", "efficiency_pct", 64.9), "ratings"
    )


def test_size_70s_last_overhung_row_is_caught_under_size_60(edition):
    for speed_rpm in SPEEDS_RPM:
        edition = edition.with_cell("overhung", f"60/60/{speed_rpm}", "load_kn", 2.84 if speed_rpm == 1800 else 2.94)
    assert ("overhung", "60/60/1800") in places(edition, "overhung")
