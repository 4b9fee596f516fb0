"""A maker or a family that a site adds, as docs/add-a-maker.md describes."""

import csv
import io
import re
import shlex
from pathlib import Path

import pytest
import yaml
from typer.testing import CliRunner

import gearproof
from gearproof.cli.main import build_app
from rules.advice.fixes import suggest_fixes
from rules.advice.selection import select
from rules.advice.trials import trial
from rules.authoring.new_edition import new_edition
from rules.errors import PackError
from rules.intake.request import parse_request
from rules.language.pack import load_pack, shipped_pack, with_overlay

DOCS = Path(__file__).parents[2] / "docs"
MODELS = ("flexwave-cn", "fht-cn", "worm-jp", "planetary-tq")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text("utf-8"), re.DOTALL)


def run(command):
    return CliRunner().invoke(build_app(), shlex.split(command.removeprefix("gearproof")))


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def acme(tmp_path, monkeypatch):
    """The edition's folder, with the page followed up to its last step."""
    monkeypatch.chdir(tmp_path)
    assert run(blocks("add-a-maker.md", "sh")[0]).exit_code == 0
    folder = Path("company/catalog/acme")
    declaration, feeder = blocks("add-a-maker.md", "yaml")[:2]
    (folder / "edition.yaml").write_text(declaration.replace("draft: true\n", ""))
    Path("feeder.yaml").write_text(feeder)
    for text in blocks("add-a-maker.md", "csv")[:5]:
        (file,) = (file for file in folder.glob("*.csv") if file.read_text() == text.splitlines(True)[0])
        file.write_text(text)
    return folder


def feeder(**fields):
    line = yaml.safe_load(Path("feeder.yaml").read_text())["lines"][0] | fields
    return gearproof.check({"lines": [line]}, overlay="company").to_dict()["lines"][0]


def test_the_page_leads_to_a_pass_under_the_makers_own_name(acme):
    assert run("catalog lint --overlay company").exit_code == 0
    line = feeder()
    peak = next(finding for finding in line["findings"] if finding["rule"] == "planetary.peak_torque")
    assert (line["verdict"], line["part"], line["maker"]) == ("pass", "AP-80-10", "Acme Drives")
    assert (peak["value"], peak["limit"]) == (100, 120)
    assert "Bonfiglioli" not in str(line)
    assert "Acme Drives" in run("catalog show ap80-10 --overlay company").output


def test_a_draft_a_special_and_a_near_miss_do_not_pass(acme):
    assert [feeder(part=part)["verdict"] for part in ("AP-80-10-X1", "AP-80-100", "AP-80-10.5")] == ["review"] * 3
    assert feeder(maker="Bonfiglioli")["verdict"] == "review"
    assert feeder(maker="V20417")["verdict"] == "pass"
    edit(acme / "edition.yaml", "family:", "draft: true\nfamily:")
    assert feeder()["limiting"] == "catalog.draft"
    assert "edition.yaml:4: the edition is a draft" in run("catalog lint --overlay company").output


def test_lint_names_all_faults_at_once(acme):
    edit(acme / "ratings.csv", "176", "17.6")
    result = run("catalog lint --overlay company")
    assert (result.exit_code, blocks("add-a-maker.md", "text")[0] in result.output) == (1, True)
    edit(acme / "ratings.csv", "225", "225 Nm")
    edit(acme / "speeds.csv", "5|10", "5")
    edit(acme / "bearings.csv", "p. 7", "")
    edit(acme / "conditions.csv", "max_housing_c", "max_housing")
    (acme / "rating.csv").write_text("x")
    result = run("catalog lint --overlay company")
    places = set(re.findall(r"company/catalog/acme/(\S+): ", result.output))
    expected = {"ratings.csv:2", "ratings.csv:3", "parts.csv:3", "bearings.csv:2", "conditions.csv:1", "rating.csv:1"}
    assert (result.exit_code, places) == (2, expected)


@pytest.mark.parametrize(
    ("file", "right", "slip", "named"),
    [
        ("ratings.csv", "75,120", "75,1200", "acceleration_nm"),
        ("ratings.csv", "225,96", "225,0.96", "efficiency_pct"),
        ("conditions.csv", "1.8", "0.55", "max_cycle_factor"),
        ("parts.csv", "AP,80,10", "AP,80,5", "the part number says otherwise"),
    ],
)
def test_no_line_passes_on_a_cell_that_lint_names(acme, file, right, slip, named):
    edit(acme / file, right, slip)
    line = feeder()
    assert (line["verdict"], line["limiting"]) == ("review", "catalog.site_figure")
    assert named in str(line["findings"])


def test_a_slip_spares_other_parts_and_unread_cells_and_hides_no_failure(acme):
    edit(acme / "ratings.csv", "176", "17.6")
    edit(acme / "bearings.csv", "2800,", "2800,0.056")
    assert [feeder(part=part)["verdict"] for part in ("AP-80-10", "AP-80-5")] == ["pass", "fail"]
    assert "offset_mm: 0.056, but it is given in mm" in run("catalog lint --overlay company").output


def test_a_family_that_does_not_suit_the_tables_is_named_in_the_sites_file(acme):
    edit(acme / "edition.yaml", "family: planetary", "family: fht")
    with pytest.raises(PackError, match=r"acme/edition\.yaml:4: .* whose family is planetary"):
        feeder()


def test_tables_as_a_german_spreadsheet_saves_them(acme):
    for file in acme.glob("*.csv"):
        text = file.read_text().replace(",", ";").replace("1.8", "1,8").replace("true", "WAHR")
        file.write_bytes((text + ";;;\n").replace("\n", "\r\n").encode("utf-8-sig"))
    assert feeder()["verdict"] == "pass"
    assert load_pack(Path("company")).catalog.editions["acme"]["conditions"].number("max_cycle_factor", "AP") == 1.8


def test_the_documented_grammar_reads_an_option(acme):
    (acme / "numbers.yaml").write_text(blocks("catalog-format.md", "yaml")[0])
    assert run("catalog lint --overlay company").exit_code == 0
    assert [feeder(part=f"AP 080-010 {code}")["limiting"] for code in ("SB", "HB")] == [
        "planetary.peak_torque",
        "planetary.bearings",
    ]
    edit(acme / "numbers.yaml", "output_bearings", "output_bearing")
    assert "numbers.yaml:7: planetary has no input output_bearing" in run("catalog lint --overlay company").output


@pytest.mark.parametrize("formula", ["size.__class__", "__import__('os')", "text[0]", "(lambda: 1)()", "sise"])
def test_a_formula_is_no_program(acme, formula):
    (acme / "numbers.yaml").write_text(f'pattern: AP(?P<size>\\d+)\npart: "{formula}"')
    with pytest.raises(PackError, match=r"numbers\.yaml:2"):
        load_pack(Path("company"))


def test_new_overwrites_nothing(acme):
    before = (acme / "ratings.csv").read_text()
    assert run("catalog new company --like fht-cn --name acme").exit_code == 2
    assert run("catalog new company --like fht --name other").exit_code == 2
    assert run("catalog new company --like fht-cn --name worm-jp").exit_code == 2
    assert (acme / "ratings.csv").read_text() == before


def twin(model, filled=(), family=None):
    """A new maker with one of the model's part numbers, and the model's rows in the tables that are `filled`."""
    pack = shipped_pack()
    edition = pack.catalog.editions[model]
    line = dict(pack.families[edition.family].example)
    files = new_edition(pack, model, "twin", "Twin Gears", family)
    files["catalog/twin/edition.yaml"] = files["catalog/twin/edition.yaml"].replace("draft: true", "")
    files["catalog/twin/edition.yaml"] = files["catalog/twin/edition.yaml"].replace("title:", "title: Catalog")
    for name in ("parts", *filled):
        table, text = edition[name], io.StringIO()
        writer = csv.DictWriter(text, [column for column in table.header if column != "trust"], extrasaction="ignore")
        writer.writeheader()
        writer.writerows(row.texts for row in table.rows if name != "parts" or row.texts["part"] == line["part"])
        files[f"catalog/twin/{name}.csv"] = text.getvalue()
    return {path: text.encode() for path, text in files.items() if not path.endswith(".md")}, line


@pytest.mark.parametrize("model", MODELS)
def test_empty_tables_inherit_no_figure(model):
    files, line = twin(model)
    report = trial(with_overlay(files), [line | {"maker": "Twin"}, line | {"edition": model}])
    assert (report.verdicts, report.edition(0)) == (["review", "pass"], "twin")
    figures = [figure for finding in report.line(0)["findings"] for figure in finding["figures"]]
    assert {figure["value"] for figure in figures} == {None}


def test_two_makers_of_one_designation():
    files, line = twin("fht-cn", shipped_pack().catalog.editions["fht-cn"].specs.keys() - {"parts"})
    ratings = files["catalog/twin/ratings.csv"].decode()
    files["catalog/twin/ratings.csv"] = re.sub(r"(?m)^(CSF,25,100),[^,]*,[^,]*,[^,]*", r"\1,20,25,28", ratings).encode()
    # The lowered ratings break their trend, and rightly so.
    files["catalog/twin/checks.yaml"] = b""
    pack, part = with_overlay(files), line["part"]
    said = [{}, {"maker": "FHT"}, {"maker": "Twin Gears Ltd"}, {"part": f"TWIN {part}"}, {"edition": "twin"}]
    report = trial(pack, [line | fields for fields in [*said, {"edition": "fht-cn", "maker": "Twin"}]])
    assert report.verdicts == ["review", "pass", "fail", "fail", "fail", "review"]
    assert "FHT (Fenghua) and Twin Gears each list" in report.open_findings(0)[0]["message"]
    assert "FHT" not in str(report.line(2))
    fixes = [fix["changes"] for fix in suggest_fixes(pack, line | {"maker": "Twin"})]
    assert fixes[0] == {"part": "CSF-20-100-2UH", "maker": "FHT (Fenghua)"}
    light = line | {"duty": [segment | {"torque_nm": 5} for segment in line["duty"]], "holds_load": False}
    (found,) = select(pack, parse_request({"lines": [light]}))["lines"]
    assert {entry["maker"] for entry in found["candidates"] if entry["part"] == part} == {"FHT (Fenghua)", "Twin Gears"}


def test_a_word_that_would_skip_checks_does_not_load():
    files, _ = twin("flexwave-cn")
    files["catalog/twin/parts.csv"] = files["catalog/twin/parts.csv"].replace(b"cup_unit", b"cup unit")
    with pytest.raises(PackError, match=r"parts\.csv:2: style is 'cup unit'.*did you mean cup_unit"):
        with_overlay(files)


def test_one_designation_has_one_spelling():
    files, _ = twin("fht-cn")
    files["catalog/twin/parts.csv"] = files["catalog/twin/parts.csv"].replace(b"CSF-25-100", b"csf25-100")
    with pytest.raises(PackError, match=r"parts\.csv:2: csf25-100-2UH is the number that fht-cn spells CSF-25-100-2UH"):
        with_overlay(files)


def test_a_name_cannot_be_taken_from_another_maker():
    files, _ = twin("planetary-tq")
    files["catalog/twin/edition.yaml"] = files["catalog/twin/edition.yaml"].replace(b"[]", b"[Fenghua]")
    with pytest.raises(PackError, match=r"edition\.yaml:5: Fenghua is already a name of FHT"):
        with_overlay(files)


def test_a_new_family_can_begin_with_anothers_rules():
    files, line = twin("planetary-tq", ("ratings", "speeds", "conditions"), family="bevel")
    found = trial(with_overlay(files), [line | {"maker": "Twin"}]).line(0)
    assert (found["verdict"], found["family"], found["maker"]) == ("pass", "bevel", "Twin Gears")


def test_a_site_adds_names_to_shipped_makers(pack):
    named = with_overlay(
        {
            "catalog/fht-cn/edition.yaml": b"maker_names: [V10023]",
            "catalog/worm-jp/edition.yaml": b"maker_names: [Wormco]",
        }
    )
    fht, worm = pack.families["fht"].example, pack.families["worm"].example
    lines = [fht | {"maker": "V10023"}, worm | {"maker": "Wormco Ltd"}, worm | {"maker": "Some Gear Works"}]
    assert trial(named, lines).verdicts == ["pass", "pass", "review"]


@pytest.fixture(scope="module")
def cycloidal():
    """The files of the page's own family."""
    section = (DOCS / "add-a-maker.md").read_text("utf-8").partition("## A new family")[2]
    found = re.findall(r"^`(\S+)` .*\n\n```\w+\n([^`]*)```", section, re.MULTILINE)
    return {path: text.encode() for path, text in found}


def test_a_family_of_five_files_is_checked_searched_and_fixed(cycloidal):
    pack = with_overlay(cycloidal)
    duty = [{"time_s": 1, "speed_rpm": rpm, "torque_nm": 500 if rpm else 0} for rpm in (10, 0, -10, 0)]
    line = {"part": "oc 40 59", "duty": duty}
    table = {"kind": "rotary_table", "mass_kg": 40, "diameter_mm": 800, "friction_torque_nm": 2, "own_bearings": True}
    table |= {"angle_deg": 90, "accel_time_s": 0.5, "constant_time_s": 1, "dwell_time_s": 2}
    lines = [line, line | {"part": "OC-20-59"}, {"part": "OC-20-59", "mechanism": table}]
    assert trial(pack, lines).verdicts == ["pass", "fail", "pass"]
    assert suggest_fixes(pack, lines[1])[0]["changes"] == {"part": "OC-40-59"}
    (found,) = select(pack, parse_request({"lines": [{"family": "cycloidal", "ratio": 59, "duty": duty}]}))["lines"]
    assert [entry["part"] for entry in found["candidates"]] == ["OC-40-59"]

    forces = [{"duty": [segment | {name: 100} for segment in duty]} for name in ("radial_n", "axial_n", "moment_nm")]
    for unrated in (*forces, {"shock_torque_nm": 5000}, {"required_life_h": 1e6}):
        assert ("input.unused", "review") in trial(pack, [line | unrated]).summaries[0].open, unrated


def test_a_family_without_rules_does_not_load(cycloidal):
    with pytest.raises(PackError, match=r"orbit/edition\.yaml:3: no rule of cycloidal"):
        with_overlay({path: text for path, text in cycloidal.items() if "-ratings" not in path})
