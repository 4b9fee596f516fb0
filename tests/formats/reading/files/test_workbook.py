import io
import zipfile
from datetime import date

import pytest
from python_calamine import CalamineWorkbook
from typer.testing import CliRunner

from formats.reading import Upload
from formats.reading.boms.template import template_workbook
from gearproof.cli.main import build_app
from rules.errors import InputError
from tests.formats.reading.samples import WAVE, WORM, lines, problems, reading, refused, verdicts, workbook

THRUST = {"BOM": [["id", "part", "thrust_n"], ["a", "BP120-60"], ["b", "BP120-60"]]}


def rewritten(upload, old, new):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(upload.data)) as source, zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return Upload(upload.name, buffer.getvalue())


def test_an_error_cell_is_not_taken_for_an_empty_one(pack):
    book = workbook(THRUST, lambda _, sheet: sheet.write_formula("C2", "=1/0", None, "#DIV/0!"))
    assert "sheet BOM row 2, column C: thrust_n: the cell holds a spreadsheet error" in problems(lines(pack, book)[0])


def test_a_formula_gives_its_result_and_one_without_is_a_problem(pack):
    book = workbook(THRUST, lambda _, sheet: sheet.write_formula("C2", "=2*450", None, 900))
    assert lines(pack, book)[0]["thrust_n"] == 900
    for uncalculated in (b"", b"<v/>", b"<v>0</v>"):
        assert "never calculated" in problems(lines(pack, rewritten(book, b"<v>900</v>", uncalculated))[0])


@pytest.mark.parametrize(
    ("header", "stored", "code", "value"),
    [
        ("humidity_pct", 0.95, "0%", 95),
        ("thrust_n", 1.125, '0.0 "kN"', 1125),
        ("thrust_n", 1450.125, "#,##0", 1450.125),
    ],
)
def test_a_cell_means_what_it_shows(pack, header, stored, code, value):
    def edit(book, sheet):
        sheet.write(1, 1, stored, book.add_format({"num_format": code}))

    assert lines(pack, workbook({"BOM": [["part", header], ["BP120-60"]]}, edit))[0][header] == value


def test_a_merged_cell_speaks_for_each_of_its_rows(pack):
    book = workbook(THRUST, lambda book, sheet: sheet.merge_range("C2:C3", 900, book.add_format()))
    assert [line["thrust_n"] for line in lines(pack, book)] == [900, 900]


def test_a_position_that_became_a_date(pack):
    book = workbook(
        THRUST, lambda book, sheet: sheet.write("A2", date(2026, 1, 10), book.add_format({"num_format": 14}))
    )
    assert "the date or time 2026-01-10" in problems(lines(pack, book)[0])


def test_a_position_that_may_have_lost_its_zero(pack):
    bom = [["pos", "part"], ["1.1", "BP120-60"], ["1.10", "BP120-60"]]
    assert "may be 1.1 or 1.10" in refused(pack, workbook({"BOM": bom, "Loads": [["pos", "thrust_n"], [1.10, 5]]}))


def test_a_sheet_for_each_family(pack):
    sheets = {name: [["id", *line], [name, *line.values()]] for name, line in {"arm": WAVE, "belt": WORM}.items()}
    assert verdicts(pack, workbook(sheets)) == {"arm": "pass", "belt": "pass"}


def test_a_hidden_sheet_is_read_only_if_a_mapping_names_it(pack):
    book = workbook(THRUST | {"Old": [["id", "thrust_n"], ["a", 5]]}, lambda book, _: book.worksheets()[1].hide())
    assert reading(pack, book).request.notices == ["bom.xlsx sheet Old was not read: it is hidden."]
    assert lines(pack, book, mapping="sheets: {loads: old}")[0]["thrust_n"] == 5


def test_a_loads_sheet_without_positions_is_not_passed_over(pack):
    assert "sheet Loads: no header row names the position" in refused(
        pack, workbook(THRUST | {"Loads": [["Stelle", "shock_torque_nm"], ["a", 900]]})
    )


def test_a_cut_off_workbook(pack):
    assert "not a readable .xlsx" in refused(pack, workbook(THRUST).data[:900], "bom.xlsx")


def template_sheets(pack):
    book = CalamineWorkbook.from_filelike(io.BytesIO(template_workbook(pack)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_template_has_a_short_sheet_for_each_family_and_explains_every_input(pack):
    *sheets, guide = template_sheets(pack).values()
    assert len(sheets) == len(pack.families) and all(len(rows[0]) <= 18 and len(rows) > 1 for rows in sheets)
    units = {row[0]: row[1] for row in guide}
    assert all(units[name] == spec.unit for name, spec in pack.inputs.items())
    sheet = zipfile.ZipFile(io.BytesIO(template_workbook(pack))).read("xl/worksheets/sheet1.xml").decode()
    assert '"horizontal,output_up,output_down"' in sheet and 'promptTitle="In Nm"' in sheet


def test_each_example_passes_once_it_is_made_ones_own(pack):
    sheets = template_sheets(pack)
    for rows in list(sheets.values())[:-1]:
        for row in rows[1:]:
            row[0], row[2] = row[0].removeprefix("EXAMPLE-"), ""
    assert verdicts(pack, workbook(sheets)) == dict.fromkeys(pack.families, "pass")
    assert reading(pack, workbook(sheets)).request.notices == []


def test_an_example_that_is_left_in_never_passes(pack):
    sheets = template_sheets(pack)
    with pytest.raises(InputError, match="only the template's examples"):
        reading(pack, workbook(sheets))
    rows = sheets[pack.families["worm"].title]
    rows.append([({"id": "b"} | WORM).get(name) for name in rows[0]])
    assert verdicts(pack, workbook(sheets)) == {"b": "pass"}
    rows[1][rows[0].index("torque_nm")] = 250
    assert verdicts(pack, workbook(sheets)) == {"EXAMPLE-worm": "incomplete", "b": "pass"}
    rows[1][0] = "a"
    assert verdicts(pack, workbook(sheets)) == {"a": "incomplete", "b": "pass"}


def test_an_id_that_two_sheets_of_the_template_share_does_not_pass(pack):
    sheets = template_sheets(pack)
    for family in ("flexwave", "worm"):
        for row in sheets[pack.families[family].title][1:]:
            row[0], row[2] = "1", ""
    assert "incomplete" in verdicts(pack, workbook(sheets)).values()


def test_the_template_command_does_not_overwrite_unasked(tmp_path):
    def run(*options):
        return CliRunner().invoke(build_app(("template",)), ["template", str(file), *options]).exit_code

    file = tmp_path / "loads.xlsx"
    file.write_text("filled in")
    assert (run(), file.read_text()) == (2, "filled in")
    assert (run("--force"), zipfile.is_zipfile(file)) == (0, True)
