"""Accepting a request with what the store knows put into it. The stored request is whole, so replay needs no more."""

from collections.abc import Callable
from typing import Any

import orjson
from sqlalchemy import Connection, select

from audit.database.blobs import content_hash
from audit.database.columns import storable
from audit.database.store import Store
from audit.database.tables import validations
from audit.loads.filling import as_own, fill
from audit.loads.items import PART_SOURCE, learn_items, named_in, with_parts
from audit.loads.kept import KeptLoads, get_loads, loads_version
from audit.loads.positions import SOURCE, Line, problems_of
from audit.register.reports import load_requests
from audit.register.validations import Accepted, KeyReusedError, Submission, accept, get_validation
from rules.findings.drift import changed_fields
from rules.intake.request import Request
from rules.language.pack import Pack


def completed(db: Connection, request: Request, pack: Pack, *, kept_loads: bool) -> tuple[Request, int | None]:
    """With the parts of its item numbers and, if asked, the kept loads. Also the version of those that it rests on."""
    request = with_parts(db, request, pack.catalog)
    if not (kept_loads or any(SOURCE in line for line in request.lines)):
        return request, None
    kept = get_loads(db, request.machine, pack)
    return fill(request, kept.positions, pack) if kept_loads else as_own(request, kept.positions), kept.version


def submit_request(
    store: Store,
    request: Request,
    pack: Pack,
    *,
    submitter: str,
    kept_loads: bool = False,
    accepting: Callable[..., Accepted] = accept,
    **options: Any,
) -> Accepted:
    """`accepting` is called in place of `accept`, inside the transaction, with `options`. The caller publishes."""
    named = named_in(request, pack.catalog)
    while True:
        with store.read() as db:
            whole, version = completed(db, request, pack, kept_loads=kept_loads)
        submission = Submission.of(whole)
        with store.write() as db:
            if version is not None and version != loads_version(db, request.machine):
                continue  # Someone has just changed the loads, and the older ones must not come back.
            try:
                accepted = accepting(db, submission, submitter=submitter, **options)
            except KeyReusedError:
                if earlier := _sent_before(db, request, submitter, options.get("idempotency_key")):
                    return earlier
                raise
            if accepted.created and not accepted.set_aside:
                learn_items(db, accepted.machine, named, pack.catalog, actor=submitter)
            return accepted


def _sent_before(db: Connection, request: Request, submitter: str, key: str | None) -> Accepted | None:
    """A retry is the same request, even though the store would now put something else into it."""
    digest = content_hash(orjson.dumps([storable(submitter), storable(key or "")]))
    if not key or not (found := db.scalar(select(validations.c.id).where(validations.c.idempotency_key == digest))):
        return None
    earlier = get_validation(db, found)
    [stored], sent = load_requests(db, [earlier]), Request.from_bytes(request.to_bytes())
    same = (stored.machine, stored.revision, len(stored.lines)) == (sent.machine, sent.revision, len(sent.lines))
    if same and all(map(_came_from, stored.lines, sent.lines)):
        return Accepted(earlier.id, earlier.state, False, earlier.machine, bool(earlier.set_aside))
    return None


def _came_from(stored: Line, sent: Line) -> bool:
    added = {"problems", *(("part", "item", PART_SOURCE) if PART_SOURCE in stored else ())}
    names = sent.keys() if SOURCE in stored else sent.keys() | stored.keys()
    item = stored.get("item") in (sent.get("item"), sent.get("part"))
    return item and all(stored.get(name) == sent.get(name) for name in names - added)


def brought_up_to_date(db: Connection, kept: KeptLoads, pack: Pack, *, loads: bool = True) -> Request | None:
    """The current revision with the item numbers and loads as they are now, unless that changes nothing that counts."""
    if kept.request is None:
        return None
    request = with_parts(db, kept.request, pack.catalog)
    request = fill(request, kept.positions, pack, overrule=True) if loads else request
    return request if differs(kept.request, request) else None


def differs(old: Request, new: Request) -> bool:
    """In anything that a verdict could rest on, which leaves out where a line stood and whence its loads came."""
    return len(old.lines) != len(new.lines) or any(
        before != after and (set(changed_fields(before, after)) - {"problems"} or _causes(before) != _causes(after))
        for before, after in zip(old.lines, new.lines, strict=True)
    )


def _causes(line: Line) -> set[bytes]:
    return {orjson.dumps([problem.get("field"), problem.get("cause")]) for problem in problems_of(line)}
