from audit.fleet.overview import MachineFilter, fleet_lines, list_machines
from tests.audit.conveyors import OVERLOADED, PASSING, submit


def test_a_failure_without_a_utilisation_ranks_above_what_passes(store):
    submit(store, PASSING, machine="belt")
    submit(store, PASSING | {"torque_nm": 50, "holds_load": True, "brake": False}, machine="hoist")
    submit(store, OVERLOADED, machine="mixer")
    with store.read() as db:
        used = fleet_lines(db, part="BP120-60")
        machines = list_machines(db, MachineFilter(), order="utilisation")
    assert [line["machine"] for line in used] == [each["name"] for each in machines] == ["mixer", "hoist", "belt"]
