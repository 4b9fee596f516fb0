from audit.fleet.overview import MachineFilter, fleet_lines, list_machines
from tests.audit.conveyors import INCOMPLETE, OVERLOADED, PASSING, SLOW, submit


def test_a_failure_without_a_utilisation_ranks_above_what_passes(store):
    submit(store, PASSING, machine="belt")
    submit(store, PASSING | {"torque_nm": 50, "holds_load": True, "brake": False}, machine="hoist")
    submit(store, OVERLOADED, machine="mixer")
    with store.read() as db:
        used = fleet_lines(db, part="BP120-60")
        machines = list_machines(db, MachineFilter(), order="utilisation")
    assert [line["machine"] for line in used] == [each["name"] for each in machines] == ["mixer", "hoist", "belt"]


def test_pages_of_the_fleets_lines_follow_the_order_of_the_whole_list(store):
    hoist = PASSING | {"holds_load": True, "brake": False}
    kinds = [PASSING, OVERLOADED, hoist, SLOW, INCOMPLETE, {"part": "CSF5-50-2XH-F"}, PASSING | {"torque_nm": 500}]
    for name in "AB":
        submit(store, *(line | {"id": str(number)} for number, line in enumerate(kinds)), machine=name)
    with store.read() as db:
        whole = fleet_lines(db, limit=None)
        assert [line["line"] for line in whole[:6]] == ["1", "1", "2", "2", "6", "6"]
        assert [line for offset in range(0, 15, 3) for line in fleet_lines(db, limit=3, offset=offset)] == whole
