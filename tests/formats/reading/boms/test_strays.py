"""A reducer planted anywhere in a file is checked or named, and the machine never passes without it."""

import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rules.engine import evaluate
from rules.errors import InputError
from tests.formats.reading.samples import WAVE, delimited, problems, reading, table, verdicts, without, workbook
from tests.formats.reading.structures import (
    ARM,
    LAYOUTS,
    Part,
    nested,
    onshape,
    plain_rows,
    plmxml,
    sap_list,
    sap_rows,
    text_file,
)

LOADS = table({"part number": "4010"} | without(WAVE, "part"))
REDUCERS = st.sampled_from(["BP120-60", "csf-25-100-2uh", "WPU-63-100-CR", "RV-40E-121", "nidec_wp063c080cd_a"])


def assert_noticed(pack, bom, reducer):
    request = reading(pack, bom, loads=LOADS).request
    report = evaluate(pack, request)
    open_lines = [
        line for line, verdict in zip(request.lines, report.verdicts, strict=True) if verdict not in ("pass", "skipped")
    ]
    assert report.verdict in ("incomplete", "review")
    assert any(reducer in str(line) for line in open_lines)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_without_it_the_machine_passes(pack, layout):
    assert evaluate(pack, reading(pack, LAYOUTS[layout](ARM), loads=LOADS).request).verdict == "pass"


@settings(max_examples=120)
@given(st.sampled_from(list(LAYOUTS)), REDUCERS, st.integers(0, 4), st.sampled_from(Part._fields[1:]), st.booleans())
def test_in_any_cell_of_any_layout(pack, layout, reducer, row, field, added):
    parts = list(ARM)
    if added or (row, field) in ((1, "number"), (1, "name")):
        parts.insert(row := row + 1, Part(ARM[row - 1].level, "0090", "9000", "Drive"))
    parts[row] = parts[row]._replace(**{field: reducer})
    if (layout, field) != ("onshape", "position"):
        assert_noticed(pack, LAYOUTS[layout](parts), reducer)


@settings(max_examples=120)
@given(
    layout=st.sampled_from(["csv", "sap", "sap list", "xlsx", "another sheet"]),
    reducer=REDUCERS,
    row=st.integers(0, 6),
    column=st.integers(0, 8),
    how=st.sampled_from(["own row", "pushed in", "comment"]),
)
def test_anywhere_around_a_table(pack, layout, reducer, row, column, how):
    rows = (sap_rows if "sap" in layout else plain_rows)(ARM)
    if layout == "another sheet":
        bom = workbook({"BOM": rows, "Other": [*[["Bought in"]] * row, [*[""] * column, reducer]]})
        return assert_noticed(pack, bom, reducer)
    if how == "pushed in" and 0 < row < len(rows):
        # Not before the part number, by which the loads find their line.
        rows[row].insert(max(column, 3), reducer)
    else:
        rows.insert(row, [f"# {reducer}"] if how == "comment" else [*[""] * column, reducer])
    if layout == "xlsx":
        return assert_noticed(pack, workbook({"BOM": rows}), reducer)
    return assert_noticed(pack, text_file("bom.txt", sap_list(rows) if "list" in layout else delimited(rows)), reducer)


@given(REDUCERS)
def test_outside_the_structure(pack, reducer):
    for text in (
        onshape(ARM, topLevelAssemblyRow={"headerIdToValue": {"h2": reducer}}),
        nested(ARM, meta={"spares": [reducer]}),
        f'{{"header": {{"remark": "{reducer}"}}, "bom": [{nested(ARM)}]}}',
        plmxml(ARM, f'<Product id="x" productId="{reducer}"/>'),
        plmxml(ARM, f'<Form id="x"><UserData><UserValue title="a" value="{reducer}"/></UserData></Form>'),
    ):
        assert_noticed(pack, text_file("bom", text), reducer)


def test_in_a_configuration_or_an_items_type(pack):
    document = json.loads(onshape(ARM))
    document["rows"][-1]["itemSource"] = {"configuration": "Model%3DBP120-60"}
    assert_noticed(pack, text_file("bom", json.dumps(document)), "BP120-60")
    document["rows"][-1]["children"] = [{"headerIdToValue": {"h2": "Gearbox"}}]
    with pytest.raises(InputError, match="holds further rows"):
        reading(pack, text_file("bom", json.dumps(document)))
    typed = plmxml([*ARM, Part(1, "0090", "9000", "Drive")]).replace(
        'productId="9000"', 'productId="9000" subType="Gearbox"'
    )
    assert_noticed(pack, text_file("bom", typed), "Gearbox")


def test_the_message_names_the_cell_and_a_mapping_can_skip_it(pack):
    bom = workbook({"BOM": plain_rows(ARM), "Spares": [["Kept in stock"], ["2 pcs", "WPU-50-100-CR"]]})
    assert "bom.xlsx sheet Spares row 2, column B" in problems(reading(pack, bom, loads=LOADS).request.lines[-1])
    for skip in ("Spares", "Spares!B2"):
        assert set(verdicts(pack, bom, loads=LOADS, mapping=f"skip: [{skip}]").values()) == {"pass", "skipped"}


@pytest.mark.parametrize(
    ("above", "passes"),
    [
        *(([title], True) for title in ("Gearbox test rig", "Bill of materials: worm gearbox", "Drawing A100-7")),
        (["Description", "Gearbox assembly", "Revision", "2"], True),
        (["Drawing", "A50-10"], True),
        (["7", "P-7", "Worm gearbox", "1"], False),
        (["B100-30"], False),
    ],
)
def test_a_title_is_no_reducer(pack, above, passes):
    assert (
        "incomplete" not in verdicts(pack, delimited([above, [], *plain_rows(ARM)]), loads=LOADS).values()
    ) == passes


def test_a_reducer_that_only_the_loads_name(pack):
    loads = table({"part number": "4010"} | without(WAVE, "part"), {"part number": "BP120-60"})
    assert "loads.csv row 3" in problems(reading(pack, LAYOUTS["csv"](ARM), loads=loads).request.lines[-1])
