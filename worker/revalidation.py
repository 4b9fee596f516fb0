"""Evaluating one chunk of the nightly run."""

import time
from collections.abc import Callable
from functools import partial

import structlog

from audit.database.blobs import Blob
from audit.database.store import Store
from audit.nightly.carrying import carry_over
from audit.nightly.chunks import Chunk, claim_chunk, extend_chunk_lease
from audit.nightly.drift import Revalidation, load_chunk
from audit.nightly.results import Snapshot, record_chunk
from audit.packs.stored import stored_pack
from audit.register.recording import Result
from audit.register.reports import load_requests, report_contents, request_contents
from rules.columns.collector import collector_paused
from rules.engine import evaluate_many
from rules.findings.drift import drift
from rules.findings.movement import Written, movements
from rules.intake.request import Request
from worker.attempts import DATABASE_AWAY, given_up, patiently, renewing, stated
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

# A report in which more of the lines changed is stored whole, and is what later ones are stored as differences from.
MOST_CHANGED = 0.25


def revalidate_next_chunk(store: Store, settings: QueueSettings) -> bool:
    """False if there was no chunk for this worker."""
    with store.write_aside() as db:
        chunk = claim_chunk(db, lease_s=settings.lease_s, max_attempts=settings.max_attempts)
    if chunk is None:
        return False
    with (
        structlog.contextvars.bound_contextvars(request_id=chunk.request_id, run=chunk.run_id),
        renewing(store, partial(extend_chunk_lease, chunk=chunk, lease_s=settings.lease_s), settings.lease_s),
    ):
        log.info("chunk started", first_machine_id=chunk.first_machine_id, attempt=chunk.attempts + 1)
        with collector_paused():
            patiently(partial(_revalidate, store, chunk, give_up=chunk.attempts >= settings.max_attempts))
    return True


def _revalidate(store: Store, chunk: Chunk, *, give_up: bool) -> None:
    started, locked_s = time.monotonic(), store.locked_s
    with store.read() as db:
        found = load_chunk(db, chunk)
        snapshot = Snapshot(db, found)
    if give_up:
        for each in found:
            each.error = given_up(chunk.attempts)
    else:
        _carry_over(store, chunk.pack_hash, found, snapshot)
        reached = [each for each in found if not each.carried_as]
        _together_or_singly(partial(_evaluate, store, chunk.pack_hash), reached, "The evaluation failed")
        changed = [each for each in found if each.result and _differs(each, each.result)]
        _together_or_singly(partial(_compare, store), changed, "The comparison with the last run failed")
    stored = record_chunk(store, chunk, found, snapshot)
    log.info(
        "chunk stored" if stored else "chunk no longer wanted",
        machines=len(found),
        carried=sum(bool(each.carried_as) for each in found),
        lines=chunk.lines,
        duration_s=round(time.monotonic() - started, 4),
        locked_s=round(store.locked_s - locked_s, 4),
    )


def _carry_over(store: Store, pack_hash: str, found: list[Revalidation], snapshot: Snapshot) -> None:
    try:
        with store.read() as db:
            carry_over(db, stored_pack(db, pack_hash), found, snapshot.ledgers)
    except DATABASE_AWAY:
        raise
    except Exception:
        # What was not carried over is evaluated, and that finds the machine at fault.
        log.exception("reports not carried over")


def _differs(each: Revalidation, result: Result) -> bool:
    if each.baseline.id == each.current.id:
        return not (result.unchanged or result.same_findings)
    return (each.baseline.report_hash, each.baseline.request_hash) != (result.report_hash, each.current.request_hash)


def _together_or_singly(step: Callable[[list[Revalidation]], None], found: list[Revalidation], failure: str) -> None:
    """One machine that cannot be read or evaluated gets an error; the others in its batch do not."""
    if not found:
        return
    try:
        step(found)
    except DATABASE_AWAY:
        raise
    except Exception as error:
        if len(found) == 1:
            log.exception("machine not revalidated", machine=found[0].current.machine)
            found[0].error = f"{failure}. {stated(error)}"
        else:
            _together_or_singly(step, found[: len(found) // 2], failure)
            _together_or_singly(step, found[len(found) // 2 :], failure)


def _evaluate(store: Store, pack_hash: str, found: list[Revalidation]) -> None:
    with store.read() as db:
        # The run's pack comes from the store, whatever pack this worker was installed with.
        pack = stored_pack(db, pack_hash)
        requests = request_contents(db, [each.current for each in found])
    reports = evaluate_many(pack, map(Request.from_bytes, requests))
    for each, request, report in zip(found, requests, reports, strict=True):
        each.result = Result(each.current, request, report, each.stored)


def _compare(store: Store, found: list[Revalidation]) -> None:
    results = [each.result for each in found if each.result]
    revised = [each.baseline for each in found if each.baseline.request_hash != each.current.request_hash]
    with store.read() as db:
        read = iter(report_contents(db, [each.baseline for each in found if not each.stored]))
        contents = [each.stored or next(read) for each in found]
        packs = {name: stored_pack(db, str(name)) for name in {each.baseline.pack_hash for each in found}}
        old_requests = dict(zip((baseline.id for baseline in revised), load_requests(db, revised), strict=True))
    old = [Written(content.data, packs[each.baseline.pack_hash]) for each, content in zip(found, contents, strict=True)]
    moved = movements([(then, result.report) for then, result in zip(old, results, strict=True)])
    for each, result, content, then, movement in zip(found, results, contents, old, moved, strict=True):
        if movement and each.baseline.id not in old_requests:
            each.moved, changed = [(*kind, count) for kind, count in movement.findings.items()], len(movement.lines)
            result.movement = movement if each.baseline.id == each.current.id else None
        else:
            old_request = old_requests.get(each.baseline.id, result.request)
            lines = drift(old_request, then.report(), result.request, result.report)
            each.keep_changed_lines(lines)
            changed = len(lines)
        if changed <= MOST_CHANGED * each.current.line_count and not result.unchanged:
            result.blob = Blob.beside(content, result.content)
