import re

import pytest

from catalog.errors import PackError
from catalog.library import Catalog
from catalog.lint.figures import lint
from catalog.sheet import data_sheet


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("Nidec WPU-50-100-CR", "WPU-50-100-CR"),
        ("ＷＰＵ－５０－１００－ＣＲ", "WPU-50-100-CR"),
        ("WPU\u201350\u2011100\u2212CR\u200b", "WPU-50-100-CR"),
        ("Schneckengetriebe bp120-60", "BP120-60"),
        ("csd-20-100-2uh_wg", "CSD-20-100-2UH"),
    ],
)
def test_a_listed_part_is_found_however_it_is_typed(pack, text, part):
    identity = pack.catalog.identify(text)
    assert (identity.part, identity.known) == (part, True)


@pytest.mark.parametrize(
    "text",
    [
        "hfuc-8-100-2a-r",
        "CSF5-50-2XH-F",
        "RV-40E-121",
        "NMRV050",
        "Planetary gearbox with cover",
        "谐波减速器",
        "BH120-600",
    ],
)
def test_a_reducer_in_no_catalog_is_recognised(pack, text):
    assert pack.catalog.identify(text).known is False


@pytest.mark.parametrize("text", ["ISO 4762 M4x12", "6204-2RS", "410-0050", "Gearbox cover", "Pipe reducer 1/2", ""])
def test_other_things_are_no_reducers(pack, text):
    assert pack.catalog.identify(text) is None


def test_a_mistyped_code_is_never_corrected(pack):
    identity = pack.catalog.identify("nidec_wpc-50-100-dc_a")
    assert not identity.known
    assert "WPC-50-100-CD" in identity.remark


@pytest.mark.parametrize("other", ["or CSF-25-100-2UH", "/ HFUC-14-100", "CSF-5-50-2XH"])
def test_text_that_names_two_parts_is_not_rated_as_one(pack, other):
    assert not pack.catalog.identify(f"WPU-50-100-CR {other}").known


def test_the_shipped_tables_are_clean(pack):
    assert {name: lint(edition) for name, edition in pack.catalog.editions.items() if lint(edition)} == {}


def test_a_data_sheet_holds_the_parts_own_rows(pack):
    ratings = next(table for table in data_sheet(pack.catalog, "bp120-60")["tables"] if table["name"] == "ratings")
    assert len(ratings["rows"]) == 7
    assert (ratings["rows"][0]["keys"], ratings["rows"][0]["cells"]["torque_nm"]["value"]) == (
        {"speed_rpm": "1800"},
        478,
    )
    with pytest.raises(LookupError, match="listed in flexwave-cn, not in flexwave-de"):
        data_sheet(pack.catalog, "WPU-50-100-CR", "flexwave-de")


@pytest.mark.parametrize(
    ("rows", "cells", "error"),
    [
        ("1,5,S,printed\n1|2,6,S,printed", "", "t.csv:3: 1 already has a row"),
        ("1,5,S,repaired", "", "t.csv:2: trust is 'repaired', but by cells.csv it is printed"),
        ("1,5,,printed", "", "t.csv:2: the row has no source"),
        ("1,5,S,repaired", "t,1,x,repaired,0.5,,,", "cells.csv:2: an entry needs its evidence"),
        ("1,5,S,printed", "t,2,x,doubtful,,,,E", "cells.csv:2: t has no cell 2 x"),
    ],
)
def test_a_table_without_its_provenance_does_not_load(rows, cells, error):
    files = {
        "catalog/e/edition.yaml": "{maker: M, title: T, family: worm, tables: {t: {title: T, keys: [size]}}}",
        "catalog/e/t.csv": f"size,x,source,trust\n{rows}",
        "catalog/e/cells.csv": f"table,key,column,trust,printed,low,high,evidence\n{cells}",
    }
    with pytest.raises(PackError, match=re.escape(error)):
        Catalog(files).editions["e"]["t"].find(1)
