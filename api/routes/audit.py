"""The audit log: search, export, signed checkpoints and proofs."""

from typing import Annotated, Any, Literal

from fastapi import APIRouter, Depends, Query, Response
from fastapi.responses import PlainTextResponse, StreamingResponse

from api import bodies
from api.access import Viewer
from api.openapi import files
from api.parameters import Name, Period
from api.problems import Refusal, fault, invalid
from api.responses import JSON_LINES, MAX_SERIAL, CountCursor, Json, Limit, page, save_as
from api.schemas.audit import ConsistencyProof, InclusionProof, LogEntry, Verification
from api.schemas.common import Page
from api.service import ServiceDep
from audit.errors import StoreError
from audit.evidence.verify import verify_store
from audit.evidence.watch import report_failure
from audit.trail import checkpoints, proofs, search
from audit.trail.notes import PublicKey

router = APIRouter(prefix="/v1/audit", tags=["audit"])

Position = Annotated[int, Query(ge=0, le=MAX_SERIAL)]
Size = Annotated[int | None, Query(ge=0, le=MAX_SERIAL, description="A checkpoint's size. Left out, the whole log.")]


async def _query(
    period: Period,
    machine: Name = None,
    part: Name = None,
    rule: Name = None,
    status: Literal["pass", "fail", "review", "missing", "incomplete", "skipped"] | None = None,
    person: Name = None,
    kind: Annotated[str | None, Query(max_length=200, description="As `decision.made`, or `decision` for all.")] = None,
) -> search.Query:
    since, until = period
    return search.Query(
        machine=machine, part=part, rule=rule, status=status, person=person, kind=kind, since=since, until=until
    )


LogQuery = Annotated[search.Query, Depends(_query)]


@router.get("/entries", response_model=Page[LogEntry])
async def search_log(
    service: ServiceDep, _: Viewer, query: LogQuery, limit: Limit = 100, cursor: CountCursor = None
) -> Response:
    """The newest first."""

    def matches() -> list[dict[str, Any]]:
        with service.store.read() as db:
            entries = search.search_log(db, query, int(cursor) if cursor else None, limit + 1)
        return [entry | {"summary": search.summarise(entry)} for entry in entries]

    return page(await service.heavy(matches), limit, lambda entry: entry["seq"])


@router.get("/export", **files("text/csv", JSON_LINES))
def export_log(service: ServiceDep, _: Viewer, query: LogQuery, format: Literal["csv", "jsonl"] = "csv") -> Response:
    """Every match, the oldest first, streamed. A JSON line is exactly the bytes that were hashed."""
    return StreamingResponse(
        search.export_log(service.store, query, format),
        headers=save_as(f"audit-log.{format}"),
        media_type="text/csv" if format == "csv" else JSON_LINES,
    )


@router.get("/checkpoint", **files("text/plain"))
def get_checkpoint(service: ServiceDep, _: Viewer) -> Response:
    """The last signed checkpoint, in the C2SP format."""
    with service.store.read() as db:
        note = checkpoints.latest_checkpoint(db)
    if note is None:
        raise Refusal(404, "No checkpoint has been signed yet. POST to this route signs one.")
    return PlainTextResponse(note)


@router.post("/checkpoint", **files("text/plain"))
def sign_checkpoint(service: ServiceDep, _: Viewer) -> Response:
    """Sign the log as it is now. Keep the answer somewhere else: that is what proves a later cut or rewrite."""
    return PlainTextResponse(checkpoints.sign_checkpoint(service.store))


@router.get("/public-key", **files("text/plain"))
def get_public_key(service: ServiceDep, _: Viewer) -> Response:
    """The key that verifies checkpoints and evidence bundles."""
    return PlainTextResponse(checkpoints.public_key(service.store) + "\n")


@router.get("/proofs/inclusion", response_model=InclusionProof)
def prove_inclusion(seq: Position, service: ServiceDep, _: Viewer, size: Size = None) -> Response:
    """That entry `seq` is in the log of that size (RFC 9162)."""
    with service.store.read() as db:
        return Json(proofs.prove_inclusion(db, seq, size))


@router.get("/proofs/consistency", response_model=ConsistencyProof)
def prove_consistency(old_size: Position, service: ServiceDep, _: Viewer, size: Size = None) -> Response:
    """That the log of `size` entries starts with that of `old_size` (RFC 9162)."""
    with service.store.read() as db:
        return Json(proofs.prove_consistency(db, old_size, size))


@router.post("/verify", response_model=Verification)
async def verify_log(service: ServiceDep, _: Viewer, body: bodies.VerificationRequest | None = None) -> Response:
    """Check the whole log and every request, report and pack that it names. The answer is 200 either way."""
    body = body or bodies.VerificationRequest()
    if body.public_key is not None:
        try:
            PublicKey.parse(body.public_key)
        except StoreError as error:
            raise invalid(fault("body", "public_key", str(error), "#/public_key")) from error
    result = await service.heavy(verify_store, service.store, body.checkpoints, body.public_key)
    # A caller's own checkpoint or key may be the wrong one, and any viewer could raise the alarm with it.
    if not body.checkpoints and body.public_key is None:
        await service.light(report_failure, service.store, result)
    return Json(result.to_dict())
