from collections import Counter

import pytest

from catalog.lint.figures import lint
from rules.language.pack import shipped_pack
from tests.catalog.numbers import defects_in

CN, US, DE = "flexwave-cn", "flexwave-us", "flexwave-de"


def edition(name):
    return shipped_pack().catalog.editions[name]


def parts(name):
    return [part for part in map(edition(name).attributes, edition(name).parts) if part["selectable"]]


@pytest.mark.parametrize(
    ("name", "forms", "types"),
    [
        (CN, 18, {"B2": 110, "A": 154, "D": 95, "gearhead": 22}),
        (US, 7, {"A": 154}),
        (DE, 11, {"A": 133, "D": 76}),
    ],
)
def test_each_edition_lists_its_own_parts(name, forms, types):
    assert Counter(part["gear_type"] for part in parts(name)) == types
    assert len({part["form"] for part in parts(name)}) == forms


def test_standard_bolts_are_weaker_than_the_gear_on_74_parts():
    ratings, joints = edition(CN)["ratings"], edition(CN)["bolt_joints"]
    weaker = set()
    for part in parts(CN):
        emergency_nm = ratings.number("emergency_torque_nm", part["gear_type"], part["size"], part["ratio"])
        for joint in ("output_flange", "internal_gear", "flex_gear"):
            bolts_nm = joints.number("torque_nm", part["form"], part["size"], joint)
            if emergency_nm and bolts_nm and bolts_nm < emergency_nm:
                weaker.add(part["part"])
    assert len(weaker) == 74


@pytest.mark.parametrize(("name", "disagreeing"), [(US, {"bodies"}), (DE, {"main_bearing"})])
def test_the_editions_agree_but_for_rounded_inertia_and_the_german_main_bearing(name, disagreeing):
    found = set()
    for table in edition(name).tables.values():
        for row in table.rows if table.name in edition(CN) else ():
            for key in table.keys_of(row):
                for column in table.kinds:
                    if table.get(column, *key).value not in (None, edition(CN)[table.name].get(column, *key).value):
                        found.add(table.name)
    assert found == disagreeing


@pytest.mark.parametrize("name", [CN, US, DE])
def test_lint_finds_nothing_in_the_shipped_tables(name):
    assert lint(edition(name)) == []


@pytest.mark.parametrize(
    ("name", "table", "key", "column", "damaged"),
    [
        (CN, "stiffness", "WPU-CN/35/100", "k1_nm_rad", 5500.0),
        (CN, "stiffness", "WPU-CN/63/120", "k3_nm_rad", 70000.0),
        (CN, "stiffness", "WPU-CN/80/160", "theta2_arcmin", 5.5),
        (CN, "bodies", "WPU-CR/35", "inertia_kgcm2", 0.0362e8),
        (CN, "bodies", "WPU-SNJ/80", "inertia_kgcm2", 1.74e8),
        (CN, "starting", "WPU-SRH/80/160", "output_nm", 0.993),
        (CN, "starting", "WPU-SRJ/35/50", "output_nm", 0.029),
        (US, "accuracy", "A/35/50", "backlash_arcsec", 27.0 * 60),
        (US, "accuracy", "A/80/160", "backlash_arcsec", 5.0 * 60),
        *((DE, "speeds", f"A/{size}", "maximum_rpm", 3000.0) for size in (42, 50, 63, 80)),
        (CN, "bolt_joints", "WPU-CF/50/internal_gear", "torque_nm", 430.0),
        (CN, "bolt_joints", "WPC-CD/50/flex_gear", "tightening_nm", 8.7),
        (CN, "ratings", "gearhead/80/160", "maximum_torque_nm", 494.0),
        (CN, "ratings", "D/35/100", "nominal_torque_nm", 54.0),
        (CN, "main_bearing", "WPU-CDH/80", "allowable_moment_nm", 5800.0),
    ],
)
def test_lint_catches_damage_that_is_put_back(name, table, key, column, damaged):
    defects = defects_in(edition(name).with_cell(table, key, column, damaged), table)
    row = edition(name)[table].find(*key.split("/"))
    assert (table, edition(name)[table].label(row), column) in {(d.table, d.key, d.column) for d in defects}


def test_lint_catches_every_doubtful_stiffness_row_once_it_is_trusted():
    trusting, stiffness = edition(CN), edition(CN)["stiffness"]
    doubted = {stiffness.label(n): row for n, row in enumerate(stiffness.rows) if row.texts["trust"] == "doubtful"}
    for key, row in doubted.items():
        for column, cell in row.annotated.items():
            trusting = trusting.with_cell("stiffness", key, column, cell.value)
    assert len(doubted) == 12
    assert {defect.key for defect in lint(trusting)} == set(doubted)
