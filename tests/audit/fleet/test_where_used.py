import csv

from audit.fleet.overview import fleet_lines
from audit.fleet.where_used import export_uses, use_totals
from tests.audit.conveyors import PASSING, submit

PARTS = ("BP120-60", "BP120-30", "BP100-30", "ABP120-60", "BP50-10", "WPU-50-100-CR", "WPU-50-100-CDH", "WPU-35-50-CR")
SEARCHES = {
    "BP120": {"BP120-60", "BP120-30"},
    " bp 120": {"BP120-60", "BP120-30"},
    "\uff22\uff30\uff11\uff12\uff10": {"BP120-60", "BP120-30"},
    "BP1": {"BP120-60", "BP120-30", "BP100-30"},
    "BP120-6": {"BP120-60"},
    "BP12-": set(),
    "wpu50": {"WPU-50-100-CR", "WPU-50-100-CDH"},
    "WPU-50-100-CR": {"WPU-50-100-CR"},
    "*120-60": {"BP120-60", "ABP120-60"},
    "120": set(),
    "%": set(),
    "[A-Z]*": set(),
}


def test_a_search_takes_any_leading_part_and_gives_totals(store):
    submit(store, *(PASSING | {"id": part, "part": part} for part in PARTS))
    submit(store, PASSING, machine="CV-2")
    with store.read() as db:
        assert {text: {line["part"] for line in fleet_lines(db, part=text)} for text in SEARCHES} == SEARCHES
        assert fleet_lines(db, part="BP120", exact=True) == []
        assert use_totals(db, "BP120") == {
            "machines": 2,
            "lines": 3,
            "parts": [{"part": "BP120-60", "machines": 2, "lines": 2}, {"part": "BP120-30", "machines": 1, "lines": 1}],
        }


def test_the_export_has_quantities_and_no_formula(sqlite_store):
    line = PASSING | {"id": "@SUM(A1)", "quantity": 4, "description": '+cmd|" /C calc"\n=1'}
    submit(sqlite_store, line, machine="=HYPERLINK(A1)", revision="-2+3")
    with sqlite_store.read() as db:
        [row] = csv.DictReader(export_uses(db, "BP120").decode("utf-8-sig").splitlines())
    assert (row["part"], float(row["quantity"]), row["release"]) == ("BP120-60", 4, "released")
    assert [row[name] for name in ("machine", "revision", "line", "description")] == [
        *("'=HYPERLINK(A1)", "'-2+3", "'@SUM(A1)", '\'+cmd|" /C calc" =1')
    ]
