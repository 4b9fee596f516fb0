"""Holding the store's other tables to the log: an intact log is worth little beside an edited verdict."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import Connection, Select, and_, func, or_, select

from audit import clock
from audit.access.people import aliases, people
from audit.access.tokens import FINGERPRINT_LENGTH, tokens
from audit.database.blobs import sound_blobs
from audit.database.tables import decisions, pack_activations, revisions, validations
from audit.evidence.loads_check import item_faults, saved_loads_faults
from audit.evidence.machine_check import machine_faults
from audit.evidence.renewal_check import renewal_faults, unlogged_renewals
from audit.quality.attachments import ATTACHED
from audit.register.renewals import RENEWED
from audit.register.validations import select_validations
from audit.release.lapses import DECISIONS
from audit.release.moves import logged_moves


class Fault(NamedTuple):
    seq: int | None
    text: str


class _Record(NamedTuple):
    """The row that one kind of entry was committed with."""

    name: str
    rows: Select[Any]
    key: str | None  # the column that holds the entry's number, if there is one
    columns: Mapping[str, str]  # each column, and the field of the entry or its data that it must equal
    contents: tuple[str, ...] = ()  # fields that name a blob


def _same(*names: str) -> dict[str, str]:
    return {name: name for name in names}


_VALIDATIONS = select_validations()
_VALIDATION = {"id": "subject", "machine": "machine", "request_hash": "request"}
_ENDING = {"id": "subject", "ended_at": "time", "end_cause": "cause"}
_RECORDS = {
    "request.submitted": _Record(
        "revision",
        _VALIDATIONS.add_columns(revisions.c.log_seq.label("submitted_seq"), revisions.c.differs_from).where(
            validations.c.run_id.is_(None)
        ),
        "submitted_seq",
        _VALIDATION
        | {"submitter": "actor", "submitted_at": "time", "revision_number": "number", "revision": "revision"}
        | {"line_count": "lines"}
        | _same("set_aside", "differs_from"),
        ("request",),
    ),
    "report.recorded": _Record(
        "validation",
        _VALIDATIONS.where(validations.c.state == "done", validations.c.repeats_seq.is_(None)),
        "log_seq",
        _VALIDATION
        | _same("engine", "verdict", "submitter")
        | {"report_hash": "report", "pack_hash": "pack", "finished_at": "time", "revision_number": "number"}
        | {"run_id": "run", "stored_as": "stored_as"},
        ("report", "pack"),
    ),
    "validation.failed": _Record(
        "failed validation",
        _VALIDATIONS.where(validations.c.state == "error"),
        "log_seq",
        _VALIDATION | {"error": "reason"},
    ),
    "pack.activated": _Record(
        "pack activation",
        select(pack_activations),
        "log_seq",
        _same("actor", "reason", "engine") | {"pack_hash": "pack", "shipped_hash": "shipped", "activated_at": "time"},
        ("pack",),
    ),
    "decision.made": _Record(
        "decision",
        DECISIONS,
        "log_seq",
        _same("machine", "actor", "reason", "reference", "part", "rule", "status", "finding", "quantity")
        | {"id": "subject", "kind": "decision", "line_id": "line", "validation_id": "validation"}
        | {"input_hash": "input", "expires_at": "expires", "decided_at": "time"},
    ),
    "decision.ended": _Record(
        "end of a decision", DECISIONS.where(decisions.c.ended_at.is_not(None)), "end_seq", _ENDING
    ),
    "token.created": _Record(
        "token",
        select(tokens, func.substr(tokens.c.secret_hash, 1, FINGERPRINT_LENGTH).label("fingerprint")),
        None,
        _same("name", "role", "fingerprint") | {"id": "subject", "created_by": "actor", "expires_at": "expires"},
    ),
    "person.registered": _Record(
        "person", select(people), None, _same("name", "issuer") | {"id": "subject", "subject": "sub"}
    ),
    "person.linked": _Record("link of two names", select(aliases), "log_seq", _same("person", "alias")),
    "token.revoked": _Record(
        "revocation of a token",
        select(tokens).where(tokens.c.revoked_at.is_not(None)),
        None,
        {"id": "subject", "revoked_at": "time"},
    ),
}
# No worker would take such a row, or a reader would take it for a result.
_NEITHER_OPEN_NOR_LOGGED = and_(
    validations.c.state.not_in(("done", "error")),
    or_(
        validations.c.state.not_in(("queued", "running")),
        *(validations.c[name].is_not(None) for name in ("finished_at", "verdict", "run_id")),
    ),
)
_UNLOGGED_ERROR = and_(validations.c.state != "error", validations.c.error.is_not(None))
# Lists and reports would show it as ended, while the gate still counts it.
_HALF_ENDED = and_(
    decisions.c.ended_at.is_(None), or_(decisions.c.end_cause.is_not(None), decisions.c.end_seq.is_not(None))
)
_SAME_RECORD = {"decision.revoked": "decision.ended", "decision.lapsed": "decision.ended"}


class Crosscheck:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._counts: Counter[str] = Counter()
        self._sound_packs: set[str] = set()

    def pass_over(self, counts: Mapping[str, int]) -> None:
        """Account for the rows of this many entries of each kind, which an earlier verification has checked."""
        self._counts.update(counts)

    def entries(self, entries: Sequence[dict[str, Any]]) -> Iterator[Fault]:
        """Check the rows and contents that a run of consecutive entries name."""
        yield from _attachment_faults(self._db, [entry for entry in entries if entry["kind"] == ATTACHED])
        yield from (Fault(*fault) for fault in saved_loads_faults(self._db, entries))
        for entry in entries:
            for cause in renewal_faults(self._db, entry) if entry["kind"] == RENEWED else ():
                yield Fault(entry["seq"], f"Entry {entry['seq']} ({entry['kind']} {entry['subject']}): {cause}")
        for kind, record in _RECORDS.items():
            of_kind = [entry for entry in entries if _SAME_RECORD.get(entry["kind"], entry["kind"]) == kind]
            if not of_kind:
                continue
            self._counts[kind] += len(of_kind)
            rows = self._rows(record, of_kind)
            flat = [entry | entry["data"] if isinstance(entry.get("data"), dict) else entry for entry in of_kind]
            if kind == "decision.made":
                moved = logged_moves(self._db, [entry["subject"] for entry in of_kind])
                flat = [fields | moved.get(fields["subject"], [{}])[-1] for fields in flat]
            named = {str(fields.get(name)) for fields in flat for name in record.contents}
            sound = self._sound_packs | sound_blobs(self._db, named - self._sound_packs)
            self._sound_packs |= sound & {str(fields.get("pack")) for fields in flat}
            for entry, fields in zip(of_kind, flat, strict=True):
                causes = list(_differences(record, fields, rows.get(entry["seq"])))
                causes += [
                    f"the stored {name} {fields.get(name)} has been altered or removed."
                    for name in record.contents
                    if str(fields.get(name)) not in sound
                ]
                for cause in causes:
                    yield Fault(entry["seq"], f"Entry {entry['seq']} ({entry['kind']} {entry['subject']}): {cause}")

    def _rows(self, record: _Record, entries: list[dict[str, Any]]) -> dict[int, Mapping[Any, Any]]:
        columns = record.rows.selected_columns
        # By id where there is one, since the entry's number is not indexed.
        column, name = (columns["id"], "subject") if "id" in record.columns else (columns["log_seq"], "seq")
        rows = self._db.execute(record.rows.where(column.in_([entry[name] for entry in entries]))).mappings()
        if record.key:
            return {row[record.key]: row for row in rows}
        by_id = {row["id"]: row for row in rows}
        return {entry["seq"]: by_id[entry["subject"]] for entry in entries if entry["subject"] in by_id}

    def leftovers(self) -> Iterator[Fault]:
        """After the last entry: rows that no entry accounts for, and each machine's state."""
        for kind, record in _RECORDS.items():
            count = self._db.execute(select(func.count()).select_from(record.rows.subquery())).scalar_one()
            if (extra := count - self._counts[kind]) > 0:
                yield Fault(None, f"{extra} stored {record.name} row(s) have no entry in the log.")
        if stray := unlogged_renewals(self._db):
            yield Fault(None, f"{stray} stored renewed report(s) have no entry in the log.")
        for table, wrong, text in (
            (validations, or_(_NEITHER_OPEN_NOR_LOGGED, _UNLOGGED_ERROR), "validation(s) have an outcome"),
            (decisions, _HALF_ENDED, "decision(s) have an end"),
        ):
            if unlogged := self._db.scalar(select(func.count()).select_from(table).where(wrong)):
                yield Fault(None, f"{unlogged} {text} that is not in the log.")
        yield from (Fault(None, text) for text in machine_faults(self._db))
        yield from (Fault(None, text) for text in item_faults(self._db))


def _attachment_faults(db: Connection, entries: Sequence[dict[str, Any]]) -> Iterator[Fault]:
    """An attachment has no row: its entry is the record, and names the content."""
    sound = sound_blobs(db, {entry["data"]["attachment"] for entry in entries})
    for entry in entries:
        if entry["data"]["attachment"] not in sound:
            cause = f"the attachment {entry['data']['name']} has been altered or removed."
            yield Fault(entry["seq"], f"Entry {entry['seq']} ({entry['kind']} {entry['subject']}): {cause}")


def _differences(record: _Record, fields: Mapping[str, Any], row: Mapping[Any, Any] | None) -> Iterator[str]:
    if row is None:
        yield f"the {record.name} that it records is missing."
        return
    for column, name in record.columns.items():
        stored = clock.stamp(row[column]) if isinstance(row[column], datetime) else row[column]
        if stored != fields.get(name):
            yield f"the stored {record.name} has {column} {stored!r}, but the log has {fields.get(name)!r}."
