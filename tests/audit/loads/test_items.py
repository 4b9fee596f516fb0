import pytest

from audit.errors import ForbiddenError
from audit.evidence.verify import verify_store
from audit.loads.fleet_items import learn_from_fleet, name_in_fleet
from audit.loads.lacking import lacking_loads
from audit.loads.saving import save_loads
from rules.errors import InputError
from tests.audit.conveyors import grant, submit, tamper
from tests.audit.loads.machines import LOADS, bolt, causes, drive, judged, send

ITEM = "4711-0815"


def name_it(store, part="BP120-60", machine="CV-1"):
    send(store, drive("10", part, item=ITEM), machine=machine, ask=False)


def use_it(store, **more):
    return send(store, drive("10", ITEM, 200, **more), machine="CV-9", ask=False)


def test_an_item_that_one_machine_names_is_recognised_in_another(store):
    assert use_it(store).report.verdict == "review"
    name_it(store, "bp 120-60")
    [line] = use_it(store).report.to_dict()["lines"]
    assert (line["part"], line["verdict"]) == ("BP120-60", "pass")
    assert line["part_source"].startswith(f"Item {ITEM} is bp 120-60, as named in CV-1 on ")


def test_machines_that_disagree_leave_the_item_in_doubt_until_a_person_says(sqlite_store):
    store = sqlite_store
    name_it(store)
    name_it(store, "B70-60", "CV-2")
    assert "BP120-60 in CV-1 and B70-60 in CV-2" in causes(use_it(store), "10")
    [again] = name_in_fleet(store, {ITEM: "B70-60"}, actor="erin")
    assert judged(store, again.id).report.verdict == "fail"
    name_it(store)
    assert use_it(store).report.verdict == "fail"
    [again] = name_in_fleet(store, {ITEM: ""}, actor="erin")
    assert judged(store, again.id).report.parts == [ITEM]
    assert verify_store(store).intact


def test_a_part_that_changes_under_its_item_number_changes_no_other_machine_unasked(sqlite_store):
    name_it(sqlite_store)
    name_it(sqlite_store, "B70-60")
    assert "BP120-60 in CV-1 and B70-60 in CV-1 (later)" in causes(use_it(sqlite_store), "10")
    name_it(sqlite_store)
    assert use_it(sqlite_store).report.verdict == "pass"
    assert verify_store(sqlite_store).intact


def test_an_item_keeps_its_special_suffix_and_yields_to_no_other_part_number(sqlite_store):
    name_it(sqlite_store, "SHG17-80-2SH-SP")
    stored = send(sqlite_store, drive("1", ITEM), drive("2", "6205-2RS", item=ITEM), drive("3", item=ITEM), machine="X")
    assert ("part.special", "review") in stored.report.summaries[0].open
    assert "but this line has 6205-2RS" in causes(stored, "2")
    assert stored.report.parts[2] == "BP120-60"


def test_only_a_reducer_can_be_named(sqlite_store):
    with pytest.raises(InputError, match="not the part number of a reducer"):
        name_in_fleet(sqlite_store, {ITEM: "ISO 4762 M8x30"}, actor="erin")


def test_a_store_from_before_learns_from_its_machines(sqlite_store):
    submit(sqlite_store, drive("10", item=ITEM))
    learn_from_fleet(sqlite_store)
    assert use_it(sqlite_store).report.verdict == "pass"


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE item_numbers SET part = 'BP135-60'",
        "UPDATE item_numbers SET settled = 1",
        "DELETE FROM item_numbers",
        "DELETE FROM blobs WHERE hash IN (SELECT body ->> '$.data.loads' FROM log_entries)",
    ],
)
def test_verify_sees_an_edit_of_an_item_or_of_saved_loads(sqlite_store, edit):
    name_it(sqlite_store)
    judged(sqlite_store, save_loads(sqlite_store, "CV-1", {"10": LOADS}, actor="erin").validation)
    assert verify_store(sqlite_store).intact
    tamper(sqlite_store, edit)
    assert not verify_store(sqlite_store).intact


def test_whoever_gave_the_kept_loads_may_not_concede_their_failure(sqlite_store):
    send(sqlite_store, drive("10", torque=200), submitter="quinn")
    send(sqlite_store, drive("10", "B70-60"), submitter="plm")
    with pytest.raises(ForbiddenError, match="gave the kept loads"):
        grant(sqlite_store, line="10")


def test_the_list_has_each_reducer_that_lacks_loads_and_no_other(store):
    send(store, drive("50", "BP100-30", 100), machine="CV-2")
    some = {name: value for name, value in drive("30", torque=900).items() if name != "ambient_c"}
    lines = [bolt("5"), drive("10", torque=900), drive("20"), some, drive("40", "hfuc-8-100-2a-r")]
    send(store, *lines)
    send(store, drive("60", "BP100-30"), machine="CV-2")
    with store.read() as db:
        assert [(row["machine"], row["line"], row["lacks"], row["fields"]) for row in lacking_loads(db)] == [
            ("CV-1", "20", "all", []),
            ("CV-1", "30", "some", ["ambient_c"]),
            ("CV-1", "40", "all", []),
            ("CV-2", "60", "match", []),
        ]
        assert [row["line"] for row in lacking_loads(db, limit=2, offset=2)] == ["40", "60"]
