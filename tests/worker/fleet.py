"""Small machines with known answers, and ways to put them through the workers' functions without a broker.

BP120-60 is rated 508 Nm at 1500 rpm (worm catalog, B-16), and this duty has a service factor of 1.25.
"""

import time

from audit.nightly.runs import finish_run, run_drift, start_run
from audit.packs.stored import activate_pack
from audit.register.validations import accept
from rules.intake.request import parse_request
from rules.language.pack import Pack
from worker.revalidation import revalidate_next_chunk
from worker.settings import QueueSettings
from worker.validation import validate

PASSING_NM = 350  # 437.5 Nm against 508
FAILING_NM = 450  # 562.5 Nm against 508
DEADLINE_S = 180


def conveyor(name, torque_nm=PASSING_NM, *, lines=1, revision="A"):
    line = {
        "part": "BP120-60",
        "ambient_c": 20,
        "mounting": "standard",
        "input_speed_rpm": 1450,
        "torque_nm": torque_nm,
        "hours_per_day": 10,
        "starts_per_hour": 1,
        "load_class": "moderate",
        "holds_load": False,
    }
    return {"machine": name, "revision": revision, "lines": [{"id": f"drive-{n}", **line} for n in range(lines)]}


def queue_settings(store, **changes):
    return QueueSettings(**store.settings.model_dump() | changes)


def accepted(store, request, **details):
    with store.write() as db:
        return accept(db, parse_request(request), submitter="plm", **details).id


def reported(store, request):
    validation_id = accepted(store, request)
    validate(store, queue_settings(store), validation_id)
    return validation_id


def work_through(store, **changes):
    while revalidate_next_chunk(store, queue_settings(store, **changes)):
        pass
    return finish_run(store)


def night(store, **options):
    """A whole run, and its drift by machine."""
    start_run(store, actor="quality", **options)
    run = work_through(store)
    return run, {entry["machine"]: entry for entry in run_drift(store, run["id"])}


def activate_edited(store, pack, path, old, new):
    assert old in pack.files[path]
    edited = Pack(pack.files | {path: pack.files[path].replace(old, new)})
    with store.write() as db:
        activate_pack(db, edited, actor="admin", reason="A correction")
    return edited


def lower_the_rating(store, pack, torque_nm=430):
    row = "120,60,1500,2.08,{},"
    return activate_edited(store, pack, "catalog/worm-jp/ratings.csv", row.format(508), row.format(torque_nm))


def eventually(condition, what="the condition"):
    deadline = time.monotonic() + DEADLINE_S
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value
