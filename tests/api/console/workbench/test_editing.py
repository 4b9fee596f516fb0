"""What the workbench makes of what is typed."""

from urllib.parse import parse_qs, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api.console.workbench.controls import all_controls
from api.console.workbench.paste import with_pasted
from api.console.workbench.shelf import shelf
from api.console.workbench.study import Study
from api.console.workbench.texts import texts_of
from formats.reading import read_request
from gearproof.cli.serve import DEMO_FOLDER
from rules.advice.selection import select
from rules.intake.mechanisms.fields import KINDS
from rules.intake.request import parse_request
from tests.api.console.workbench.desk import Desk
from tests.api.site import conveyor, drive
from tests.formats.reports.samples import joint

COLUMNS = ("time_s", "speed_rpm", "torque_nm", "radial_n")
LOG = b"time [s],speed [rpm],torque [Nm]\n0,10,20\n1,10,120\n1.01,10,20\n3,0,0\n"


@pytest.fixture
def person(site, visitor):
    return visitor(site, "pat", "submitter")


def test_a_line_survives_its_way_through_the_form(pack):
    examples = [{"id": "1", **family.example} for family in pack.families.values()]
    demo = [read_request(file, pack).request for file in DEMO_FOLDER.glob("*.yaml")]
    odd = joint("J", 0.1 + 0.2, bolts=[{"joint": "flex_gear", "count": 6, "grade": 12.9}], item="4711", quantity=2)
    for line in [*examples, odd, *(line for request in demo for line in request.lines)]:
        assert Study(pack, texts_of(line), line).typed.line == line


def test_no_label_is_a_field_name(pack):
    assert [control.label for control in all_controls(pack).values() if "_" in control.label] == []


def test_the_parts_that_pass_are_those_that_select_gives(pack):
    loads = {name: value for name, value in joint("1").items() if name != "part"}
    listed = Study(pack, texts_of(loads) | {"_min_ratio": "100", "_max_ratio": "100:1"}, {}).search
    [selected] = select(pack, parse_request({"lines": [loads | {"ratio": 100}]}))["lines"]
    assert [each.offer.part for each in listed.with_verdict("pass")] == [c["part"] for c in selected["candidates"]]
    assert len(listed.by_maker("pass")) >= 3


@pytest.mark.parametrize(
    ("pasted", "at", "rows"),
    [
        ("1\t10\t20\r\n2\t0\t0\r\n", "", [["1", "10", "20"], ["2", "0", "0"]]),
        ("Step;Torque (kgf·m);Time (ms);Speed\nlift;1,5;200;10", "duty.2.time_s", [["200 ms", "10", "1,5 kgf·m"]]),
        ("Torque (kgf·m)\n13", "duty.1.torque_nm", [["9", "", "13 kgf·m"]]),
        ("30,5\n40", "duty.1.torque_nm", [["9", "", "30,5"], ["", "", "40"]]),
    ],
)
def test_pasted_cells_land_under_their_meaning(pack, pasted, at, rows):
    texts = with_pasted(pack, {"duty.1.time_s": "9"}, pasted, COLUMNS, at)
    cells = {f"duty.{n}.{column}": cell for n, row in enumerate(rows, 1) for column, cell in zip(COLUMNS, row)}  # noqa: B905
    assert texts == {name: cell for name, cell in cells.items() if cell}


@pytest.mark.parametrize(
    ("pasted", "cause"),
    [
        ("Time\tMotor speed (rpm)\tTorque\n1\t3000\t2", "none of the table's"),
        ("Time\tSpeed\tTorque\tShock (Nm)\n1\t30\t2\t400", "none of the table's"),
        ("0\t1\t1\n0.1\t1\t1\n0.2\t1\t1", "as a clock's do"),
        ("1\t2\t3\t4\t5", "more cells"),
        ("1\t1\t1\n" * 101, "1 to 100"),
        ("", "1 to 100"),
    ],
)
def test_a_doubtful_paste_is_refused(pack, pasted, cause):
    with pytest.raises(ValueError, match=cause):
        with_pasted(pack, {}, pasted, COLUMNS)


def test_a_value_that_cannot_be_used_stays_in_its_field_and_keeps_the_line_from_passing(person):
    desk = Desk(person, **texts_of(joint("1")))
    assert desk.verdict == "pass"
    for name, text in (("shock_torque_nm", "6oo"), ("duty.2.torque_nm", "1,450"), ("bore_mm", "-3"), ("torqe", "9")):
        before = desk.fields.get(name, "")
        assert (desk.type({name: text}).verdict, desk.fields[name]) == ("incomplete", text)
        assert "Cannot be used" in desk.text and desk.type({name: before}).verdict == "pass"
    assert "not taken" in desk.press("paste", _paste="Colour\n5").text and desk.fields["_paste"] == "Colour\n5"


@pytest.mark.parametrize(("header", "action"), [("Torque", ""), ("Torque (%)", "paste:duty.1.time_s")])
def test_pasted_rows_that_are_not_in_the_table_are_not_passed_over(site, person, header, action):
    site.validated({"machine": "RB", "lines": [joint("J"), joint("K")]})
    desk = Desk(person, machine="RB", line="J").type({"_paste": f"Time\tSpeed\t{header}\n1\t8\t900"}, action)
    assert desk.type({"ambient_c": "30"}).verdict == "incomplete" and "not in the table yet" in desk.text
    desk.press("open:K").press("review")
    assert "Line J has pasted rows" in desk.text and "save:revision" not in desk.buttons
    assert desk.type({}, "open:J").press("remove:_paste").verdict == "pass"
    assert desk.press("paste", _paste="1\t8\t900").verdict == "fail" and not desk.fields["_paste"]


@pytest.mark.parametrize("way", ["mechanism", "log"])
def test_a_steady_load_does_not_stand_in_for_another_way(person, way):
    desk = Desk(person, **texts_of(drive()))
    assert (desk.verdict, desk.type({"_loads": way}).verdict) == ("pass", "incomplete")


def test_a_stored_duty_beside_a_mechanism_is_dropped_only_by_hand(site, person):
    table = {"kind": "rotary_table", "mass_kg": 5, "diameter_mm": 200, "friction_torque_nm": 1, "own_bearings": True}
    table |= {"speed_rpm": 10, "accel_time_s": 1, "constant_time_s": 2, "dwell_time_s": 2}
    site.validated({"machine": "RB", "lines": [joint("J", 900, mechanism=table)]})
    desk = Desk(person, machine="RB", line="J")
    assert desk.verdict == "incomplete" and "both a duty and a mechanism" in desk.text
    assert desk.press("remove:problem").verdict == "pass"


def test_the_review_words_a_problem_of_the_file(site, person):
    site.validated({"machine": "RB", "lines": [joint("J", shock_torqe_nm=900)]})
    desk = Desk(person, machine="RB", line="J").type({"ambient_c": "30"}).press("review")
    assert "cannot be saved yet" in desk.text and "Problems 1" not in desk.text
    assert "Unreadable in the file shock_torqe_nm" in desk.type({}, "remove").press("review").text


def test_an_open_draft_tells_of_a_later_revision(site, person):
    site.validated(conveyor())
    desk = Desk(person, machine="CV-1", line="drive")
    assert "since you opened" not in desk.type({}).text
    site.validated(conveyor(revision="X", ambient_c=35))
    assert "has saved revision X since you opened" in desk.type({}).text


def test_a_load_that_the_new_kind_cannot_check_must_be_removed_by_hand(person):
    desk = Desk(person, **texts_of(drive(thrust_n=100))).type(texts_of(joint("1")))
    assert desk.verdict == "incomplete" and "is 100, but nothing here would check it" in desk.text
    assert desk.type({}, "remove").verdict == "pass"


def test_more_fields_are_asked_for_as_the_rules_need_them(person):
    desk = Desk(person, **texts_of(joint("1")))
    assert "Still needed" not in desk.text
    needs = desk.type({"duty.1.radial_n": "200"}).text.partition("Still needed")[2]
    assert needs.split("Margins")[0].count("Arm of the radial force (mm)") == 1 and desk.verdict == "incomplete"


def test_every_mechanism_has_a_sketch_with_the_letters_of_its_fields(person):
    for kind in KINDS:
        desk = Desk(person, **{"_loads": "mechanism", "mechanism.kind": kind, "part": "WPU-50-100-CR"})
        assert desk.answer.text.count('<svg class="sketch"') == 2 and "Moving mass m (kg)" in desk.text, kind


def test_a_log_is_sent_once_and_asked_for_again_when_the_server_has_lost_it(person, monkeypatch):
    desk = Desk(person, **texts_of(joint("1"))).type({"_loads": "log"}, files={"_file.trace.file": ("j.csv", LOG)})
    # The catalog's peak for this part is 107 Nm.
    assert desk.verdict == "fail" and "120 Nm , limit 107 Nm" in desk.text and "Needs a new log" in desk.text
    assert desk.type({"_loads": "table"}).verdict == "pass" and desk.type({"_loads": "log"}).verdict == "fail"
    monkeypatch.setattr(shelf, "get", lambda key: None)
    assert desk.type({}).verdict == "incomplete" and "no longer holds this file" in desk.text


def test_a_fix_is_applied_only_while_it_is_the_one_suggested(person):
    desk = Desk(person, **texts_of(joint("1", 120)))
    lighter = next(action for action in desk.buttons if "Reduce every torque" in action)
    assert "no longer suggested" in desk.type({"duty.1.torque_nm": "150"}, lighter).text
    assert desk.type({"duty.1.torque_nm": "120"}, lighter).verdict == "pass"
    assert float(desk.fields["duty.1.torque_nm"]) == pytest.approx(106.8)


def test_four_parts_are_compared(person):
    ticked = ("WPU-50-100-CR@flexwave-cn", "WPU-50-100-CN@flexwave-cn", "WPU-63-100-CR@flexwave-cn")
    ticked += ("CSF-25-100-2UH@fht-cn", "CSF-32-100-2UH@fht-cn")
    desk = Desk(person, **texts_of(joint("1")), **{f"_compare.{key}": 1 for key in ticked})
    table = desk.text.partition("Side by side")[2].partition("A dash")[0]
    assert "CSF-25-100-2UH" in table and "CSF-32-100-2UH" not in table
    assert "Size 50 50 63 25" in table and "Drop-in for WPU-50-100-CR Same part Yes No" in table
    assert all(row in table for row in ("Weight", "Life", "Backlash", "Average torque"))


def test_an_incomplete_line_links_to_its_fields_and_an_unread_cell_stays_until_it_is_given(site, person):
    unread = [{"field": "shock_torque_nm", "cause": "'6oo' is not a number"}]
    report = site.validated({"machine": "RB", "lines": [joint("J", ambient_c=None, problems=unread)]})
    page = person.get(f"/reports/{report}").text
    assert all(f"/workbench?machine=RB&amp;line=J#field-{name}" in page for name in ("ambient_c", "shock_torque_nm"))
    desk = Desk(person, machine="RB", line="J").type({"ambient_c": "25"})
    assert desk.verdict == "incomplete" and "'6oo' is not a number" in desk.text
    assert desk.type({"shock_torque_nm": "600"}).verdict == "fail"


@pytest.mark.parametrize("rows", [1, 100])
def test_nothing_typed_is_lost_when_the_sign_in_has_ended(site, person, rows):
    site.validated(conveyor())
    typed = {f"duty.{n}.{column}": "12.345" for n in range(1, rows + 1) for column in COLUMNS} | {"torque_nm": "333"}
    desk = Desk(person, machine="CV-1", line="drive")
    person.send_form("/sign-out")
    asked = parse_qs(urlsplit(str(desk.type(typed).answer.url)).query)
    answer = person.send_form("/sign-in", token=person.token, next=asked.get("next", "/"))
    desk = desk.take(answer) if asked else desk.type({})
    assert desk.fields.items() >= typed.items() and desk.verdict


def test_a_log_asks_for_its_side_and_takes_a_constant_force(person):
    at_motor = b"time [s],motor speed [rpm],motor torque [Nm]\n0,1000,0.3\n1,-1000,0.3\n2,0,0\n5,0,0\n"
    desk = Desk(person, **texts_of(joint("1"))).type({"_loads": "log"}, files={"_file.trace.file": ("m.csv", at_motor)})
    assert desk.verdict == "incomplete" and "Logged at :" in desk.text
    assert "Ratio while logging :" in desk.type({"trace.side": "motor"}).text
    assert "30 Nm 107 Nm" in desk.type({"trace.ratio": "100", "trace.efficiency": "1"}).text
    assert "Arm of the radial force" in desk.type({"trace.radial_n": "200"}).text.partition("Still needed")[2]


def test_no_text_in_any_field_breaks_the_page_or_is_lost(person, pack):
    names = [name.replace("duty.", "duty.1.") for name in all_controls(pack)] + ["_min_ratio", "_kind", "_loads"]
    texts = ("0", "-1", "1e300", "nan", "yes", "hoist", "log", "mechanism", "steady", "TQ-090-10", "<b>{0}", "9 kg")
    starts = [{}, *(texts_of(family.example) for family in pack.families.values())]

    @settings(max_examples=15)
    @given(st.sampled_from(starts), st.dictionaries(st.sampled_from(names), st.sampled_from(texts), min_size=3))
    def survives(start, typed):
        desk = Desk(person, **start | typed)
        assert desk.answer.status_code in (200, 422) and "<b>{0}" not in desk.answer.text
        assert desk.fields.items() >= {n: text for n, text in typed.items() if n not in ("_kind", "_loads")}.items()

    survives()


def test_a_ranking_draws_a_life_as_a_minimum(site, person):
    site.validated({"machine": "RB", "lines": [joint("J", required_life_h=10**7)]})
    assert all("× min." in person.read(path) for path in ("/machine?name=RB", "/margins", "/"))
    site.validated({"machine": "RB", "lines": [joint("J", required_life_h=10**9)]})
    assert "<0.01× min." in person.read("/").replace("&lt;", "<")
