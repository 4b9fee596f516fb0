"""Worm-driven conveyors with known findings, and the shortest way to put them in a store."""

from datetime import timedelta

from sqlalchemy import text

from audit import clock
from audit.packs.stored import active_pack
from audit.quality.decisions import decide
from audit.register.machines import get_machine
from audit.register.recording import Result, record_reports
from audit.register.reports import load_requests
from audit.register.validations import accept, current_validations, get_validation
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.pack import with_overlay

PASSING = {
    "id": "belt",
    "part": "BP120-60",
    "ambient_c": 20,
    "mounting": "standard",
    "input_speed_rpm": 1500,
    "torque_nm": 200,
    "hours_per_day": 8,
    "starts_per_hour": 1,
    "load_class": "uniform",
    "holds_load": False,
}
# The catalog allows some 500 Nm.
OVERLOADED = PASSING | {"torque_nm": 900}
# The catalog says to ask the maker at 600 rpm and below.
SLOW = PASSING | {"id": "turner", "part": "BP100-30", "torque_nm": 100, "input_speed_rpm": 600}
INCOMPLETE = {name: value for name, value in PASSING.items() if name != "ambient_c"}
BOLT = {"id": "bolt", "part": "ISO 4762 M8x30"}


def sprocket(radius_mm):
    return {"overhung_element": "sprocket", "overhung_radius_mm": radius_mm}


def site_pack(limit_nm):
    """The shipped pack with a company's own limit on torque."""
    rule = f"""
families: [worm]
rules:
  - id: site.torque
    title: Company limit on torque
    require: torque_nm <= {limit_nm}
    unit: Nm
    otherwise: fail
    message: "{{value}} Nm against the company's {{limit}} Nm."
    remedy: Lower the load.
    source: {{edition: Design manual, section: Drives}}
"""
    return with_overlay({"rules/site.yaml": rule.encode()})


def queue(store, *lines, machine="CV-1", revision="A", submitter="sam", **options):
    request = parse_request({"machine": machine, "revision": revision, "lines": list(lines)})
    with store.write() as db:
        return accept(db, request, submitter=submitter, **options).id


def result_of(store, validation_id, pack=None):
    pack = pack or active_pack(store)
    with store.read() as db:
        validation = get_validation(db, validation_id)
        [request] = load_requests(db, [validation])
    return Result(validation, request, evaluate(pack, request))


def record(store, *results, run_id=None):
    with store.write() as db:
        return record_reports(db, results, run_id=run_id)


def submit(store, *lines, **options):
    [recorded] = record(store, result_of(store, queue(store, *lines, **options)))
    return recorded


def revalidate(store, pack=None):
    with store.read() as db:
        current = current_validations(db, 0, 10**9)
    return record(store, *(result_of(store, validation.id, pack) for validation in current), run_id="1")


def grant(store, line="belt", rule="worm.torque", machine="CV-1", days=30, **changes):
    details = {"actor": "quinn", "reason": "Prototype only", "reference": "DEV-1"}
    details["expires"] = days and clock.now() + timedelta(days=days)
    with store.write() as db:
        return decide(db, machine, line, rule, **details | changes)


def machine_state(store, name="CV-1"):
    with store.read() as db:
        machine = get_machine(db, name)
    return machine.verdict, machine.release


def tamper(store, *statements, **parameters):
    """Run statements as the database's owner could, with the triggers out of the way."""
    with store.write() as db:
        if store.is_sqlite:
            for name in db.scalars(text("SELECT name FROM sqlite_master WHERE type = 'trigger'")).all():
                db.execute(text(f"DROP TRIGGER {name}"))
        else:
            db.execute(text("SET LOCAL session_replication_role = replica"))
        for statement in statements:
            db.execute(text(statement), parameters)
