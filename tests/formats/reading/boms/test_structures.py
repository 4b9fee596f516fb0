"""SAP, Onshape and Teamcenter: a line's id is its path, and a fault is named by its true cause."""

import pytest

from audit.fleet.exports import find_exports
from tests.formats.reading.samples import WAVE, lines, problems, reading, refused, table, verdicts, without, workbook
from tests.formats.reading.structures import ARM, LAYOUTS, Part, onshape, plmxml, sap_rows

LOADS = table({"part number": "4010"} | without(WAVE, "part"))
PATHS = {"sap": "0010.0010", "sap list": "0010.0010", "plmxml": "0010.0010", "onshape": "4000.4010"}


def checked(pack, bom, **options):
    return {name: verdict for name, verdict in verdicts(pack, bom, **options).items() if verdict != "skipped"}


@pytest.mark.parametrize(("layout", "path"), PATHS.items())
def test_an_inserted_row_shifts_no_id(pack, layout, path):
    before = [Part(1, "0005", "3000", "Frame"), Part(2, "0010", "3010", "Plate")]
    for parts in (ARM, ARM[:2], before + ARM, [ARM[0], Part(2, "0005", "4005", "Pin"), *ARM[1:]]):
        assert checked(pack, LAYOUTS[layout](parts), loads=LOADS) == {path: "pass"}
    assert checked(pack, LAYOUTS[layout](ARM), loads=table({"id": path} | WAVE)) == {path: "pass"}


def test_sap_after_a_spreadsheet_took_its_levels_and_items_for_numbers(pack):
    header, *rows = sap_rows(ARM)
    bom = workbook({"Sheet1": [header, *([0.1 if r[0] == ".1" else r[0], int(r[1]), *r[2:]] for r in rows)]})
    assert [line["id"] for line in lines(pack, bom)] == ["10", "10.10", "10.20", "20", "20.10"]


def test_a_quotation_mark_in_a_printed_list_is_text(pack):
    found = lines(pack, LAYOUTS["sap list"]([Part(1, "0005", "1", '"T" piece, 1/2'), *ARM]))
    assert [line["description"] for line in found[:2]] == ['"T" piece, 1/2', "Wrist assembly"]


def test_a_manufacturer_column_gives_the_maker(pack):
    rows = [WAVE | {"id": "1", "Manufacturer": "Nidec"}, WAVE | {"id": "2", "Manufacturer": "Laifual"}]
    rows += [
        {"id": "3", "part": "R37", "Manufacturer": "SEW"},
        {"id": "4", "part": "Grease", "Manufacturer": "Nabtesco"},
    ]
    assert lines(pack, table(*rows))[0]["maker"] == "Nidec"
    assert verdicts(pack, table(*rows)) == {"1": "pass", "2": "review", "3": "review", "4": "skipped"}


def test_plm_xml_names_its_machine_and_packs_like_occurrences(pack):
    request = reading(pack, plmxml([*ARM[:2], ARM[1], ARM[1]]), "bom.xml").request
    assert (request.machine, request.revision) == ("ARM-1", "C")
    assert [(line["id"], line["quantity"]) for line in request.lines] == [("ARM-1", 1), ("0010", 1), ("0010.0010", 3)]


GRAPH = """<PLMXML><Product id="p" productId="ARM-1"/><ProductRevision id="r" masterRef="#p" revision="A"/>
<Product id="gp" productId="4010"/><ProductRevision id="gr" masterRef="#gp">
<AssociatedForm id="af" formRef="#f"/></ProductRevision>
<Form id="f"><UserData><UserValue title="Manufacturer Part Number" value="WPU-50-100-CR"/></UserData></Form>
<InstanceGraph id="g"><ProductRevisionView id="top" revisionRef="#r" instanceRefs="i"/>
<ProductInstance id="i" partRef="#gear" sequenceNumber="30"/>
<ProductRevisionView id="gear" revisionRef="#gr"/></InstanceGraph></PLMXML>"""


def test_plm_xml_with_only_a_graph_of_instances(pack):
    assert checked(pack, GRAPH, name="bom.xml", loads=LOADS) == {"30": "pass"}


@pytest.mark.parametrize(
    ("old", "new"),
    [('instancedRef="#r5"', 'instancedRef="other.xml#r5"'), ('id="o4"', 'id="o4" occurrenceRefs="gone"')],
)
def test_a_part_that_is_not_in_the_file_may_be_a_reducer(pack, old, new):
    bom = plmxml(ARM).replace(old, new)
    assert "is not in this file" in problems(lines(pack, bom, "bom.xml", loads=LOADS)[-1])
    assert "incomplete" in verdicts(pack, bom, "bom.xml", loads=LOADS).values()


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("b.xml", '<!DOCTYPE a [<!ENTITY b "c">]><PLMXML>&b;</PLMXML>', "declares a document type"),
        ("b.xml", '<!DOCTYPE PLMXML SYSTEM "other.dtd"><PLMXML/>', "declares a document type"),
        ("b.xml", "<PLMXML>" + "<a>" * 100, "nested deeper than the limit of 100"),
        ("b.xml", plmxml(ARM)[:-3], "b.xml line 2: not valid XML"),
        ("b.xml", "<robot/>", "this is <robot>"),
        ("b.xml", '<PLMXML><Product id="p"/></PLMXML>', "no Occurrence"),
        ("b.xml", plmxml(ARM).replace('id="o2"', 'id="o2" occurrenceRefs="o1"'), "inside itself"),
        ("b.xml", plmxml(ARM).replace('id="o2"', 'id="o1"'), "two elements have this id"),
        ("b.json", onshape(ARM, headers=None), "needs its list of headers"),
        ("b.json", onshape(ARM).replace('"indentLevel": 1', '"indentLevel": "x"'), "rows[1]: indentLevel"),
    ],
    ids=range(10),
)
def test_a_refusal_names_the_cause(pack, name, text, cause):
    assert cause in refused(pack, text, name)


def test_valid_json_is_not_blamed_on_a_comma(pack):
    (line,) = lines(pack, '[{"part": "BP120-60", "57aa": null, "2nd source": null}]', "bom.json")
    assert "comma" not in problems(line)


def test_a_folder_of_exports_may_hold_them_beside_notes(tmp_path):
    files = {"a.xml": plmxml(ARM).encode(), "b.txt": LAYOUTS["sap list"](ARM).data, "c.xml": b"<a/>", "d.txt": b"Notes"}
    for name, data in files.items():
        (tmp_path / name).write_bytes(data)
    assert [export.bom.name for export in find_exports(tmp_path)] == ["a.xml", "b.txt"]
