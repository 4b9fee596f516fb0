"""Which lines are reducers, and which loads are theirs."""

import pytest

from tests.formats.reading.samples import WAVE, WORM, lines, problems, reading, refused, table, verdicts, without

WAVE_LOADS, WORM_LOADS = without(WAVE, "part"), without(WORM, "part")
REPEATED = "level,find no,part\n1,10,Left\n2,10,BP120-60\n2,20,Chain\n1,20,Right\n2,10,BP120-60\n"


def test_find_numbers_that_repeat_are_joined_to_their_assemblys(pack):
    found = verdicts(pack, REPEATED, loads=table({"id": "20.10"} | WORM_LOADS))
    assert found == {"10": "skipped", "10.10": "incomplete", "10.20": "skipped", "20": "skipped", "20.10": "pass"}


@pytest.mark.parametrize(("position", "key"), [("0010", "10"), ("10.1", "10,1"), ("J2", "j2"), ("10.1", "１０．１")])
def test_a_position_as_a_spreadsheet_respells_it(pack, position, key):
    assert verdicts(pack, f"pos,part\n{position},BP120-60", loads=table({"pos": key} | WORM_LOADS)) == {
        position: "pass"
    }


def test_the_loads_key_picks_among_the_boms_columns(pack):
    bom = "ID,Pos,part\n2,1,BP120-60\n1,2,BP120-60\n"
    assert verdicts(pack, bom, loads=table({"Pos": "1"} | WORM_LOADS)) == {"1": "pass", "2": "incomplete"}


@pytest.mark.parametrize(
    ("bom", "key", "cause"),
    [
        ("pos,part\n10.1,BP120-60", "10.10", "loads.csv row 2: id: the loads for '10.10' match no line"),
        ("pos,part\n1,BP120-60\n1,BP100-60", "1", "fits several lines"),
        ("part number,mpn\nP-1,BP120-60\nP-1,BP120-60", "P-1", "fits several lines"),
        ("part\nBP120-60", "1", "match no line"),
        ("pos,part\n1,BP120-60", "", "name no position"),
    ],
)
def test_loads_without_one_line_are_an_error(pack, bom, key, cause):
    assert cause in refused(pack, bom, loads=table({"id": key} | WORM_LOADS))


@pytest.mark.parametrize(
    ("loads", "cause"),
    [
        ({"part": "BP135-60"}, "the loads are for 'BP135-60', but the BOM has 'BP120-60'"),
        ({"part number": "P-2"}, "the loads are for 'P-2'"),
        ({"ambient_c": "30"}, "is '30' here but '25'"),
    ],
)
def test_a_loads_sheet_that_contradicts_the_bom(pack, loads, cause):
    bom = "pos,part number,mpn,ambient_c\n1,P-1,BP120-60,25"
    assert cause in problems(lines(pack, bom, loads=table({"id": "1"} | WORM_LOADS | loads))[0])


def test_a_duty_in_both_files_is_not_added_up(pack):
    (line,) = lines(pack, table({"id": "1"} | WAVE), loads=table({"id": "1"} | WAVE_LOADS))
    assert "loads.csv row 2: duty: is also given at bom.csv row 2" in problems(line)


@pytest.mark.parametrize(
    ("names", "verdict"),
    [
        ({"part number": "P-1", "description": "Gearbox", "mpn": "wpu 50 100 cr"}, "pass"),
        ({"part number": "P-1", "description": "Nidec WPU-50-100-CR, greased"}, "pass"),
        ({"description": "WPU-50-100", "mpn": "WPU-50-100-CR"}, "pass"),
        ({"description": "WPU-50-100-CR-SP", "mpn": "WPU-50-100-CR"}, "review"),
        ({"description": "WPU-63-100-CR", "mpn": "WPU-50-100-CR"}, "incomplete"),
        ({"description": "Replaces WPU-50-100-CR", "mpn": "HFUC-20-100-2UH"}, "review"),
        ({"description": "Replaces Harmonic Drive CSF-25-100-2UH", "mpn": "WPU-50-100-CR"}, "pass"),
        ({"description": "Replaces WPU-50-100-CR", "part number": "P-1"}, "review"),
        ({"description": "Replaced by WPU-63-100-CR", "mpn": "WPU-50-100-CR"}, "incomplete"),
        ({"Manufacturer 1 MPN": "WPU-50-100-CR", "Manufacturer 2 MPN": "WPU-42-100-CR"}, "incomplete"),
    ],
)
def test_the_reducer_is_found_in_any_name_unless_they_disagree(pack, names, verdict):
    assert verdicts(pack, table({"id": "1"} | names | WAVE_LOADS)) == {"1": verdict}


def test_a_reducer_in_a_column_that_was_not_understood_is_not_skipped(pack):
    assert verdicts(pack, "pos,part number,Typ\n1,P-1,BP120-60\n2,P-2,M5x16") == {"1": "incomplete", "2": "skipped"}


def pieces(*suffixes):
    return table(*({"pos": n, "part": f"WPU-50-100-CR_{suffix}"} for n, suffix in enumerate(suffixes, 1)))


def test_pieces_are_one_reducer_whichever_has_the_loads(pack):
    bom, loads = pieces("cs", "wg", "fs"), table({"id": "2"} | WAVE_LOADS)
    assert verdicts(pack, bom, loads=loads) == {"1": "skipped", "2": "pass", "3": "skipped"}
    assert "is a piece of the reducer on line 2" in reading(pack, bom, loads=loads).request.notices[0]


@pytest.mark.parametrize("order", [("cs", "wg", "cs", "wg"), ("cs", "cs", "wg", "wg")])
def test_two_sets_of_pieces_are_two_reducers(pack, order):
    found = verdicts(pack, pieces(*order), loads=table({"id": "1"} | WAVE_LOADS))
    assert sorted(found.values()) == ["incomplete", "pass", "skipped", "skipped"]


def test_pieces_with_different_loads_are_each_checked(pack):
    loads = table({"id": "1"} | WAVE_LOADS, {"id": "2"} | WAVE_LOADS | {"torque_nm": "900"})
    assert verdicts(pack, pieces("cs", "wg"), loads=loads) == {"1": "pass", "2": "fail"}


@pytest.mark.parametrize(
    ("rows", "counted"),
    [
        ("1,WPU-50-100-CR\n1.1,WPU-50-100-CR_cs\n1.2,WPU-50-100-CR_wg", ["1"]),
        ("1,Housing\n1.1,WPU-50-100-CR_cs\n2,Motor\n2.1,WPU-50-100-CR_wg", ["1.1"]),
        ("1,Gearbox assembly\n1.1,BP120-60", ["1.1"]),
        ("1,Joint with WPU-50-100-CR\n1.1,WPU-50-100-CR", ["1.1"]),
        ("1,Motor flange for BP120-60\n2,BP120-60 with flange", ["2"]),
        ("1,BP120-60\n1.1,WPU-50-100-CR", ["1", "1.1"]),
    ],
)
def test_each_reducer_is_counted_once(pack, rows, counted):
    assert [
        name for name, verdict in verdicts(pack, f"pos,description\n{rows}").items() if verdict != "skipped"
    ] == counted
