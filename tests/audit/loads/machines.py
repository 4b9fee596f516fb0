"""Conveyors whose torque says which drive a line's loads came from."""

from audit.loads.kept import get_loads
from audit.loads.positions import loads_of
from audit.loads.submitting import submit_request
from audit.packs.stored import active_pack
from audit.register.reports import load_report
from rules.intake.request import parse_request
from tests.audit.conveyors import PASSING, record, result_of

LOADS = loads_of(PASSING)


def drive(position, part="BP120-60", torque=None, **more):
    return {"id": position, "part": part, **more} | (LOADS | {"torque_nm": torque} if torque else {})


def bolt(position, size=8):
    return {"id": position, "part": f"ISO 4762 M{size}x30"}


def judged(store, validation_id):
    record(store, result_of(store, validation_id))
    with store.read() as db:
        return load_report(db, validation_id)


def send(store, *lines, machine="CV-1", revision="", ask=True, submitter="sam", **options):
    request = parse_request({"machine": machine, "revision": revision, "lines": list(lines)})
    accepted = submit_request(store, request, active_pack(store), submitter=submitter, kept_loads=ask, **options)
    return judged(store, accepted.id)


def torques(stored):
    return {line["id"]: line["torque_nm"] for line in stored.request.lines if "torque_nm" in line}


def causes(stored, position):
    [line] = [line for line in stored.report.to_dict()["lines"] if line["id"] == position]
    return " ".join(each["message"] for each in line["findings"] if each["rule"] == "input.valid")


def kept(store, machine="CV-1"):
    pack = active_pack(store)
    with store.read() as db:
        return get_loads(db, machine, pack)
