"""A change of pack is said to reach a part whenever evaluating that part under both packs gives two answers."""

import csv
import io
from collections import defaultdict
from random import Random

import pytest

from catalog.table import as_number
from rules.advice.trials import offers
from rules.engine import evaluate_many
from rules.evaluation.reach import Reach
from rules.intake.request import parse_request
from rules.language.pack import Pack
from tests.rules.lines import WAVE, WORM, findings_of, segment

RATINGS = "catalog/worm-jp/ratings.csv"
SITE_RATING = "size,ratio,speed_rpm,torque_nm,source\n120,60,1800,600,Letter 9\n"


def edited(pack, path, old, new):
    assert old in pack.files[path]
    return Pack(pack.files | {path: pack.files[path].replace(old, new, 1)})


def reached(old, new):
    reach = Reach(old, new)
    return {part for edition in new.catalog.editions.values() for part in edition.parts if reach.reaches([part])}


def worm_parts(pack, **wanted):
    rows = csv.DictReader(io.StringIO(pack.files["catalog/worm-jp/parts.csv"]))
    return {row["part"] for row in rows if wanted.items() <= row.items()}


def test_a_rating_reaches_the_parts_of_its_size_and_ratio(pack):
    lowered = edited(pack, RATINGS, "120,60,1500,2.08,508,", "120,60,1500,2.08,430,")
    site_row = Pack(pack.files | {f"site/{RATINGS}": SITE_RATING})
    for old, new in ((pack, lowered), (pack, site_row), (site_row, pack)):
        assert reached(old, new) == worm_parts(pack, size="120", ratio="60")


def test_a_makers_figure_under_a_site_row_still_counts(pack):
    site_row = Pack(pack.files | {f"site/{RATINGS}": SITE_RATING})
    assert "BP120-60" in reached(site_row, edited(site_row, RATINGS, ",478,", ",400,"))


def test_a_table_that_goes_by_the_line_and_a_margin_reach_the_family(pack):
    factor = edited(pack, "catalog/worm-jp/overhung_factors.csv", "1.5", "1.6")
    margin = Pack(pack.files | {"site/rules/a.yaml": "families: [worm]\nmargins: {worm.torque: 1.25}\n"})
    assert reached(pack, factor) == reached(pack, margin) == reached(margin, pack) == worm_parts(pack)


def test_a_figure_of_one_edition_reaches_the_parts_that_another_rates(pack):
    """The Chinese edition rates these parts, and they need review where the American one would fail them."""
    slower = edited(pack, "catalog/flexwave-us/speeds.csv", "A,42,3000,7300,", "A,42,3000,10,")
    line = WAVE | {"part": "WPU-42-100-CN", "duty": [segment(1, 10, 5)]}
    assert [findings_of(line, each)[0] for each in (pack, slower)] == ["pass", "review"]
    assert reached(pack, slower) & {"WPU-42-100-CN", "WPU-50-100-CN", "WPU-42-100-CR"} == {"WPU-42-100-CN"}


@pytest.mark.parametrize(
    ("path", "text"),
    [
        ("site/catalog/worm-jp/parts.csv", "part,form,size,ratio,source\nACME-7,BP,120,60,Drawing 7\n"),
        ("site/catalog/worm-jp/parts.csv", "part,ratio,source\nBP120-60,50,Drawing 7\n"),
        ("site/catalog/worm-jp/edition.yaml", "maker_names: [Acme]\n"),
        ("site/rules/a.yaml", "families: [worm]\ninputs:\n  washdown: {kind: boolean, about: It is hosed down.}\n"),
        ("catalog/makers.yaml", "# Changed\n"),
        ("catalog/worm-jp/numbers.yaml", "# Changed\n"),
        ("rules/worm/family.yaml", "# Changed\n"),
    ],
)
def test_a_change_to_how_lines_are_read_reaches_even_a_screw(pack, path, text):
    assert Reach(pack, Pack(pack.files | {path: pack.files.get(path, "") + text})).reaches(["M8 screw"])


@pytest.fixture(scope="module")
def machines(pack):
    """One for each part: with the rules' examples on it, which between them read every table, and a plain duty."""
    by_part = defaultdict(list)
    for example in (example for placed in pack.placed_rules for example in placed.examples):
        by_part[str(example.get("part"))].append({name: value for name, value in example.items() if name != "expect"})
    loaded = {
        "duty": [segment(0.5, 10, 55, radial_n=300, axial_n=100), segment(2, -20, 28, radial_n=300, axial_n=100)],
        **{"radial_arm_mm": 40, "axial_arm_mm": 10, "load_class": "uniform", "shock_torque_nm": 90},
        "max_backlash_arcsec": 30,
    }
    for offer in Random(1).sample(offers(pack), 600):
        by_part[offer.part].append((WORM if offer.family == "worm" else WAVE | loaded) | {"part": offer.part})
    requests = [parse_request({"lines": lines}) for lines in by_part.values()]
    return requests, findings_under(pack, requests)


def findings_under(pack, requests):
    reports = evaluate_many(pack, requests)
    return [(report.parts, report.to_bytes().replace(pack.hash.encode(), b"")) for report in reports]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def change_a_row(random, pack, files):
    """Scales its figures, drops it, doubts one of its cells, or lays a site's row over it."""
    edition = random.choice(list(pack.catalog.editions.values()))
    read = {lookup.table for lookup in pack.ruleset(edition.family).names.lookups}
    table = edition[random.choice(sorted(read & edition.specs.keys()))]
    path, notes = (f"{edition.folder}/{name}.csv" for name in (table.name, "cells"))
    plain = [number for number, row in enumerate(table.rows) if not row.annotated]
    if not plain or files[path] != pack.files[path]:
        return
    number, rows, factor = random.choice(plain), [dict(row.texts) for row in table.rows], random.choice((0.01, 9))
    row, how = rows[number], random.choice(("scale", "drop", "doubt", "site"))
    scaled = {name: f"{as_number(row[name]) * factor:g}" for name in table.kinds if as_number(row[name])}
    scaled = {name: text for name, text in scaled.items() if table.kinds[name] == "number"}
    if how == "site" and "*" not in table.label(number):
        own = {name: random.choice(row[name].split("|")) for name in table.keys} | scaled | {"source": "Letter 9"}
        files[f"site/{path}"] = as_csv([own, own.values()])
    elif how == "doubt" and scaled and notes in files:
        row["trust"] = "doubtful"
        files[notes] += as_csv(
            [[table.name, table.label(number), random.choice(list(scaled)), "doubtful", "", 0, "", "?"]]
        )
    elif how == "drop" and len(rows) > 5:
        del rows[number]
    else:
        row |= scaled
    files[path] = as_csv([table.header, *(row.values() for row in rows)])


@pytest.mark.parametrize("seed", [0, 1, 2, 4, 5])
def test_no_part_is_spared_whose_findings_change(pack, machines, seed):
    random, files, (requests, before) = Random(seed), dict(pack.files), machines
    for _ in range(10):
        change_a_row(random, pack, files)
    new = Pack(files)
    changed = [then[0] for then, now in zip(before, findings_under(new, requests), strict=True) if then != now]
    for reach in (Reach(pack, new), Reach(new, pack)):
        assert changed and all(map(reach.reaches, changed))
        assert not all(reach.reaches(parts) for parts, _ in before)
