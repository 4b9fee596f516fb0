import pytest

from formats.reading import read_request
from rules.engine import evaluate
from tests.formats.reading.samples import EXAMPLES, WAVE, WORM, lines, problems, reading, refused, table, verdicts


def test_the_example(pack):
    request = read_request(EXAMPLES / "antriebe.csv", pack, mapping=EXAMPLES / "antriebe-mapping.yaml").request
    (line,) = request.lines
    assert line["torque_nm"] == pytest.approx(30.5 * 9.80665)
    assert (line["id"], line["load_class"], line["mounting"], line["holds_load"]) == (
        "2.1",
        "uniform",
        "standard",
        False,
    )
    assert (evaluate(pack, request).verdict, request.notices) == ("pass", [])


@pytest.mark.parametrize(("mark", "speed"), [("point", 1450), ("','", 1.45)])
def test_the_decimal_mark_settles_an_ambiguous_number(pack, mark, speed):
    bom = table(WORM | {"input_speed_rpm": "1,450"})
    assert lines(pack, bom, mapping=f"decimal: {mark}")[0]["input_speed_rpm"] == speed


def test_a_stated_encoding(pack):
    bom = "pos,description\n1,Редуктор BP120-60".encode("cp1251")
    assert lines(pack, bom, mapping="encoding: cp1251")[0]["description"] == "Редуктор BP120-60"


def test_a_skipped_line_is_reported_and_one_with_loads_cannot_be_skipped(pack):
    bom, mapping = table({"id": "spare", "part": "BP120-60"}, {"id": "belt"} | WORM), "skip: [spare, belt]"
    assert verdicts(pack, bom, mapping=mapping) == {"spare": "skipped", "belt": "incomplete"}
    assert "skipped by the mapping file" in reading(pack, bom, mapping=mapping).request.notices[0]


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [
        ("colums: {}", "did you mean columns?"),
        ("columns: {T2: torque}", "did you mean torque_nm?"),
        ("columns: {T2: {field: torque_nm, unit: N}}", "'N' is not a unit of torque_nm"),
        ("columns: {'T2 [dyn]': torque_nm}", "'dyn' is not a unit of torque_nm"),
        ("columns: {T2: torque_nm, t2: thrust_n}", "named twice"),
        ("decimal: x", "must be point or comma"),
        ("encoding: zlib", "no text encoding"),
        ("version: 2", "only version 1"),
        ("[a]", "must be a mapping"),
    ],
)
def test_a_faulty_mapping(pack, mapping, cause):
    assert cause in refused(pack, table(WORM), mapping=mapping)


def test_a_mapping_may_leave_out_the_headers_unit_but_not_contradict_it(pack):
    bom = table({"id": "a", "part": "BP120-60", "F [kN]": "2"})
    assert lines(pack, bom, mapping="columns: {F: thrust_n}")[0]["thrust_n"] == 2000
    (line,) = lines(pack, bom, mapping="columns: {F: {field: thrust_n, unit: lbf}}")
    assert ("thrust_n" in line, line["problems"][0]["field"]) == (False, "F [kN]")


@pytest.mark.parametrize(
    ("header", "hint"),
    [
        *((header, "ambient_c") for header in ("Temperature (C)", "Temp", "Temperatur [°C]", "Operating temperature")),
        ("Housing temp (C)", "housing_temperature_c"),
        ("Force [N]", "radial_n or axial_n"),
        ("shock_torqe_nm", "shock_torque_nm"),
    ],
)
def test_the_hint_for_an_unknown_column_names_the_likely_field(pack, header, hint):
    (line,) = lines(pack, table(WAVE | {header: "30"}))
    assert problems(line).endswith(f"did you mean {hint}?")
