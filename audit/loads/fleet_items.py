"""Item numbers across the stored fleet: learning them from it, and recognising them in it."""

from collections.abc import Iterator, Mapping

from sqlalchemy import func, select

from audit.database.blobs import get_blobs
from audit.database.marks import get_mark, set_mark
from audit.database.store import Store
from audit.database.tables import machines, revisions
from audit.loads.items import learn_items, name_items, named_in, with_parts
from audit.loads.kept import get_loads, loads_version
from audit.loads.positions import SOURCE
from audit.loads.submitting import brought_up_to_date, differs
from audit.packs.stored import active_pack
from audit.register.validations import Accepted, Submission, accept
from audit.trail.log import SYSTEM_ACTOR
from rules.intake.request import Request

_LEARNED = "items.learned_from_fleet"
_MACHINES_AT_ONCE = 20


def learn_from_fleet(store: Store) -> None:
    """Once for a store, whose machines may be from before item numbers were kept."""
    with store.read() as db:
        if get_mark(db, _LEARNED):
            return
        empty = not db.scalar(select(func.count()).select_from(machines))
    for machine, request in () if empty else _current_requests(store):
        catalog = active_pack(store).catalog
        if named := named_in(request, catalog):
            with store.write() as db:
                learn_items(db, machine, named, catalog, actor=SYSTEM_ACTOR)
    with store.write() as db:
        set_mark(db, _LEARNED, True)


def name_in_fleet(store: Store, named: Mapping[str, str], *, actor: str, reason: str = "") -> list[Accepted]:
    """State these items' parts, and recognise them in the stored machines."""
    learn_from_fleet(store)
    catalog = active_pack(store).catalog
    with store.write() as db:
        name_items(db, named, catalog, actor=actor, reason=reason)
    return recognise_in_fleet(store, actor=actor)


def recognise_in_fleet(store: Store, *, actor: str) -> list[Accepted]:
    """Submit again each machine in service for which the item numbers now say something else. The caller publishes."""
    pack, accepted = active_pack(store), []
    for machine, request in _current_requests(store):
        with store.read() as db:
            if not differs(request, with_parts(db, request, pack.catalog)):
                continue
            kept = get_loads(db, machine, pack)
            revised = brought_up_to_date(db, kept, pack, loads=any(SOURCE in line for line in request.lines))
        if submission := revised and Submission.of(revised):
            with store.write() as db:
                # A revision that has come meanwhile has had its item numbers looked up.
                if loads_version(db, machine) == kept.version:
                    reason = "An item number of this machine was named"
                    accepted.append(accept(db, submission, submitter=actor, reason=reason, bulk=True))
    return accepted


def _current_requests(store: Store) -> Iterator[tuple[str, Request]]:
    query = select(machines.c.id, machines.c.name, revisions.c.request_hash).join_from(machines, revisions)
    query = query.where(revisions.c.number == machines.c.latest_number, machines.c.retired_at.is_(None))
    last = 0
    while True:
        with store.read() as db:
            rows = db.execute(query.where(machines.c.id > last).order_by(machines.c.id).limit(_MACHINES_AT_ONCE)).all()
            contents = get_blobs(db, (row.request_hash for row in rows))
        if not rows:
            return
        yield from ((row.name, Request.from_bytes(contents[row.request_hash])) for row in rows)
        last = rows[-1].id
