import pytest

from tests.formats.reading.samples import WAVE, WORM, lines, problems, reading, refused, table, verdicts, without


def test_the_samples_pass_so_that_each_other_verdict_has_one_cause(pack):
    assert verdicts(pack, table({"id": "a"} | WAVE, {"id": "b"} | WORM)) == {"a": "pass", "b": "pass"}


def test_torque_is_a_segments_on_a_wave_line_and_the_lines_on_a_worm(pack):
    wave, worm = lines(pack, table(WAVE, WORM))
    assert (wave["duty"], "torque_nm" in wave) == ([{"time_s": 2, "speed_rpm": 15, "torque_nm": 20}], False)
    assert (worm["torque_nm"], "duty" in worm) == (300, False)


@pytest.mark.parametrize("repeated", [{"id": "J1"}, {}, {"id": "J1", **WAVE}, {"description": "brake"}, WAVE])
def test_rows_that_continue_a_duty(pack, repeated):
    (line,) = lines(pack, table({"id": "J1"} | WAVE, repeated | {"time_s": "1", "speed_rpm": "-5", "torque_nm": "9"}))
    assert [segment["torque_nm"] for segment in line["duty"]] == [20, 9]
    assert not problems(line)


@pytest.mark.parametrize(
    ("header", "cell", "newton_metres"),
    [
        ("Torque (kgf·m)", "10", 98.0665),
        ("torque_lbf_ft", "100", 135.5818),
        ("Output torque in kNm", "0.3", 300),
        ("TORQUE_NM", "10 kgf·m", 98.0665),
        ("Torque", "300 N·m", 300),
        ("トルク［N・m］", "３００", 300),
        ("输出扭矩Nm", "300", 300),
    ],
)
def test_units_in_headers_and_cells(pack, header, cell, newton_metres):
    (line,) = lines(pack, table(without(WORM, "torque_nm") | {header: cell}))
    assert line["torque_nm"] == pytest.approx(newton_metres)


def test_a_row_of_units_below_the_header(pack):
    (line,) = lines(pack, "part,torque,ambient,mounting\n,[kgf·m],°F,-\nBP120-60,10,104,standard")
    assert (line["torque_nm"], line["ambient_c"], line["mounting"]) == (98.0665, 40, "standard")


def test_a_group_name_above_the_header_says_which_torque(pack):
    header = ",Shock,Motor,Rated,Output\npart,Torque [Nm],Torque [Nm],Torque [Nm],Torque [Nm]\n"
    (line,) = lines(pack, header + "BP120-60,900,7,480,300")
    assert (line["shock_torque_nm"], line["motor_torque_nm"], line["torque_nm"]) == (900, 7, 300)
    assert "Rated Torque" in problems(line)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"input_speed_rpm": "1,450"}, "bom.csv row 2, column D: input_speed_rpm: '1,450' is ambiguous"),
        ({"thrust_n": "n/a"}, "'n/a' is not a number"),
        ({"thrust_n": "#REF!"}, "'#REF!' is not a number"),
        ({"thrust_n": "5 Nm"}, "'Nm' is not a unit that converts to N"),
        ({"Thrust": "5"}, "has no unit"),
        ({"brake": "maybe"}, "is not yes or no"),
        ({"mounting": "standard?"}, "is not one of"),
        ({"Torque [Nm]": "900"}, "is '900' here but '300'"),
        ({"speed_rpm": "25"}, "a worm line has none"),
    ],
)
def test_a_bad_cell_stops_its_line_alone(pack, change, cause):
    bom = table({"id": "bad"} | WORM | change, {"id": "good"} | WORM)
    assert cause in problems(lines(pack, bom)[0])
    assert verdicts(pack, bom) == {"bad": "incomplete", "good": "pass"}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Peak torque", "high"),
        ("thrsut_n", "9000"),
        ("Spitzenmoment", "900"),
        ("T2max", "900"),
        ("Remarks", "900 Nm"),
        ("Unit", "kgf·m"),
        ("Lage", "inverted"),
        ("Lifts", "yes"),
        ("Position", "inverted"),
        ("Required life (min)", "20000"),
        ("Thrust [furlong]", "3"),
        ("", "900"),
    ],
)
def test_a_column_that_may_be_a_load_keeps_its_line_from_passing(pack, header, cell):
    bom = table({"id": "a"} | WORM | {header: cell}, {"id": "b"} | WORM)
    assert verdicts(pack, bom) == {"a": "incomplete", "b": "pass"}
    assert verdicts(pack, bom, mapping=f"ignore: ['{header or 'column K'}']") == {"a": "pass", "b": "pass"}


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Unit Price", "12.5"), ("Weight [kg]", "40"), ("Lead time", "6"), ("Buyer", "Kim"), ("Last modified", "2026")],
)
def test_another_column_is_only_reported(pack, header, cell):
    bom = table({"id": "a"} | WORM | {header: cell})
    assert verdicts(pack, bom) == {"a": "pass"}
    assert header in reading(pack, bom).request.notices[0]


def test_other_parts_are_not_troubled_by_their_own_attributes(pack):
    bom = table({"id": "a", "part": "R-100", "mounting": "SMD", "qty": "as needed", "size": "0603", "Rated speed": "9"})
    assert verdicts(pack, bom) == {"a": "skipped"}


def test_loads_on_a_part_in_no_catalog_need_review(pack):
    assert verdicts(pack, table({"id": "a"} | WORM | {"part": "XQ-9"})) == {"a": "review"}


def test_one_bad_segment_withholds_the_whole_duty(pack):
    (line,) = lines(pack, table({"id": "a"} | WAVE, {"id": "a", "time_s": "1", "speed_rpm": "5"}))
    assert "duty" not in line
    assert "row 3: torque_nm: is required" in problems(line)


def test_a_duty_whose_rows_are_apart_does_not_pass(pack):
    found = verdicts(pack, table({"id": "a"} | WAVE, {"id": "b"} | WAVE, {"id": "a"} | WAVE))
    assert found == {"a": "incomplete", "b": "pass", "a#2": "incomplete"}


@pytest.mark.parametrize("row", ["BP120-60,1,450,25", "BP120-60,1,450,"])
def test_an_unquoted_comma_that_shifts_the_cells(pack, row):
    assert "more cells than the header" in problems(lines(pack, f"part,thrust_n,ambient_c\n{row}\n")[0])


def test_bolts_in_dotted_columns(pack):
    bolts = {
        "bolts.output_flange.count": "4",
        "Bolts.Output_Flange.Tightening [kgf·cm]": "100",
        "bolts.flex_gear.pins": "y",
    }
    assert lines(pack, table(WAVE | bolts))[0]["bolts"] == [
        {"joint": "output_flange", "count": 4, "tightening_nm": 9.80665},
        {"joint": "flex_gear", "pins": True},
    ]


def test_a_search_passes_through_but_a_ratio_beside_a_part_does_not(pack):
    search = without(WORM, "part") | {"Family": "Worm", "ratio": "60", "Max weight [lb]": "100"}
    first, second, named = lines(pack, table(search, search, WORM | {"ratio": "60"}))
    assert (first["family"], first["ratio"], first["max_weight_kg"], first["torque_nm"]) == ("worm", 60, 45.359237, 300)
    assert "part" not in second
    assert "ratio" not in named


def test_a_sites_own_input_becomes_a_column():
    from rules.language.pack import with_overlay

    site = "families: [worm]\ninputs:\n  belt_pull_n: {unit: N, context: true, about: Pull of the belt}\n"
    pack = with_overlay({"rules/belt.yaml": site.encode()})
    assert lines(pack, table(WORM | {"Belt pull [kN]": "2"}))[0]["belt_pull_n"] == 2000


def test_page_headers_comments_and_a_total_are_no_lines(pack):
    bom = "sep=;\npos;part;qty\n1;BP120-60;1\n# page 2\npos;part;qty\n2;Chain;2\nTotal;;3\n"
    assert [line["id"] for line in lines(pack, bom)] == ["1", "2"]


def test_a_line_break_inside_quotes_is_kept_in_its_cell(pack):
    first, second = lines(pack, 'pos,description,qty\n1,"Chain,\n1/2"" pitch",1\n2,Pipe 1/2",1\n')
    assert (first["description"], second["place"]) == ('Chain, 1/2" pitch', "bom.csv row 3")


@pytest.mark.parametrize(
    ("bom", "cause"),
    [
        ('pos,description,qty\n1,"Chain,1\n2,BP120-60,1\n', "row 2: a quotation mark is not closed"),
        ('pos,description,qty\n1,",1\n2,BP120-60,1\n3,",1\n', "row 2: a quotation mark is not closed"),
        ("Stelle,Typ\n1,BP120-60\n", "seem to be 'Stelle', 'Typ'"),
        ("pos,part\n", "no rows below the header"),
        ("pos,part\n1,BP120-60\n\nid,torque_nm,ambient_c\n1,300,25\n", "row 4: a second table"),
        ("pos,part,qty\n1,BP120-60,1\n\nid,torque_nm\n1,300\n", "row 4: a second table"),
        ("<html><table>", "HTML are not read"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old .xls"),
    ],
)
def test_unusable_tables(pack, bom, cause):
    assert cause in refused(pack, bom)


@pytest.mark.parametrize("filler", ["N/A", "0", "-"])
def test_defaults_in_the_load_columns_of_other_parts(pack, filler):
    screw = dict.fromkeys(WORM, filler) | {"id": "b", "part": "Screw"}
    assert verdicts(pack, table({"id": "a"} | WORM, screw)) == {"a": "pass", "b": "skipped"}


def test_not_applicable_in_the_columns_of_another_family(pack):
    blank = dict.fromkeys(WAVE | WORM, "n/a")
    bom = table(blank | {"id": "a", "load_class": "", "holds_load": ""} | WAVE, blank | {"id": "b"} | WORM)
    assert verdicts(pack, bom) == {"a": "pass", "b": "incomplete"}
    assert verdicts(pack, bom, mapping="values: {required_life_h: {n/a: null}}") == {"a": "pass", "b": "pass"}


def test_a_data_row_is_not_taken_for_the_header(pack):
    bom = "Stelle,description,Art,Kauf,Bauteil\n1,BP120-60,Gearbox,no,Component\n"
    assert lines(pack, bom)[0]["part"] == "BP120-60"


def test_levels_that_a_data_frame_wrote(pack):
    found = lines(pack, "level,pos,part\n1.0,1,Left\n2.0,1,BP120-60\n1.0,2,Right\n2.0,1,BP120-60\n")
    assert [line["id"] for line in found] == ["1", "1.1", "2", "2.1"]


def test_a_block_about_the_top_assembly_is_a_title(pack):
    bom = "Part Number,Description\nA-1,Labeller\n\nlevel,pos,part,qty\n1,1,BP120-60,1\n"
    assert [line["part"] for line in lines(pack, bom)] == ["BP120-60"]


def test_a_mechanism_in_dotted_columns(pack):
    hoist = {"mechanism.kind": "Hoist", "Mechanism mass [t]": "0.3", "mechanism.diameter_mm": "20 cm"}
    hoist |= {"mechanism.speed [m/min]": "18", "mechanism.efficiency_pct": "95 %", "mechanism.own_bearings": "yes"}
    assert lines(pack, table({"part": "BP135-50"} | hoist))[0]["mechanism"] == {
        "kind": "hoist",
        "mass_kg": 300,
        "diameter_mm": 200,
        "speed_m_s": 0.3,
        "efficiency_pct": 95,
        "own_bearings": True,
    }


def test_a_column_without_a_unit_is_named_once_for_a_duty(pack):
    (line,) = lines(pack, "id,part,time_s,speed_rpm,Torque\n1,WPU-50-100-CR,1,10,20\n1,,2,10,30\n")
    assert problems(line).count("has no unit") == 1
    assert "duty" not in line


def test_a_bolts_column_is_told_how_a_table_gives_bolts(pack):
    (line,) = lines(pack, table(WAVE | {"bolts": "2"}))
    assert problems(line).endswith("a table gives bolts in columns such as bolts.output_flange.count")
