"""Holding the store's other tables to the log: an intact log is worth little beside an edited verdict."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, Select, func, select

from audit import clock
from audit.blobs import sound_blobs
from audit.columns import storable
from audit.lapses import DECISIONS, unended_decisions
from audit.release import BLOCKED, Release, work_out_release
from audit.tables import decisions, log_entries, machines, pack_activations, revisions, validations
from audit.validations import select_validations

_MACHINES_AT_ONCE = 500


class Fault(NamedTuple):
    seq: int | None
    text: str


class _Record(NamedTuple):
    """The row that one kind of entry was committed with."""

    name: str
    rows: Select[Any]
    key: str  # the column that holds the entry's number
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
        _VALIDATIONS.add_columns(revisions.c.log_seq.label("submitted_seq")).where(validations.c.run_id.is_(None)),
        "submitted_seq",
        _VALIDATION
        | {"submitter": "actor", "submitted_at": "time", "revision_number": "number", "revision": "revision"},
        ("request",),
    ),
    "report.recorded": _Record(
        "validation",
        _VALIDATIONS.where(validations.c.state == "done"),
        "log_seq",
        _VALIDATION
        | _same("engine", "verdict", "submitter")
        | {"report_hash": "report", "pack_hash": "pack", "finished_at": "time", "revision_number": "number"},
        ("report", "pack"),
    ),
    "validation.failed": _Record(
        "failed validation", _VALIDATIONS.where(validations.c.state == "error"), "log_seq", _VALIDATION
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
        _same("machine", "actor", "reason", "reference", "part", "rule", "status", "finding")
        | {"id": "subject", "kind": "decision", "line_id": "line", "validation_id": "validation"}
        | {"input_hash": "input", "expires_at": "expires", "decided_at": "time"},
    ),
    "decision.ended": _Record(
        "end of a decision", DECISIONS.where(decisions.c.ended_at.is_not(None)), "end_seq", _ENDING
    ),
}
_SAME_RECORD = {"decision.revoked": "decision.ended", "decision.lapsed": "decision.ended"}


class Crosscheck:
    def __init__(self, db: Connection) -> None:
        self._db = db
        self._counts: Counter[str] = Counter()
        self._sound_packs: set[str] = set()

    def entries(self, entries: Sequence[dict[str, Any]]) -> Iterator[Fault]:
        """Check the rows and contents that a run of consecutive entries name."""
        for kind, record in _RECORDS.items():
            of_kind = [entry for entry in entries if _SAME_RECORD.get(entry["kind"], entry["kind"]) == kind]
            if not of_kind:
                continue
            self._counts[kind] += len(of_kind)
            rows = self._rows(record, of_kind)
            flat = [entry | entry["data"] if isinstance(entry.get("data"), dict) else entry for entry in of_kind]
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
        column, name = (columns["id"], "subject") if "id" in record.columns else (columns[record.key], "seq")
        rows = self._db.execute(record.rows.where(column.in_([entry[name] for entry in entries]))).mappings()
        return {row[record.key]: row for row in rows}

    def leftovers(self) -> Iterator[Fault]:
        """After the last entry: rows that no entry accounts for, and each machine's state."""
        for kind, record in _RECORDS.items():
            count = self._db.execute(select(func.count()).select_from(record.rows.subquery())).scalar_one()
            if (extra := count - self._counts[kind]) > 0:
                yield Fault(None, f"{extra} stored {record.name} row(s) have no entry in the log.")
        query = _machine_states().order_by(machines.c.id).limit(_MACHINES_AT_ONCE)
        page = self._db.execute(query).all()
        while page:
            unended = unended_decisions(self._db, (machine.id for machine in page))
            for machine in page:
                for column in _wrong_columns(machine, unended.get(machine.id, [])):
                    yield Fault(None, f"Machine {machine.name}: its stored {column} does not follow from the log.")
            page = self._db.execute(query.where(machines.c.id > page[-1].id)).all()


def _differences(record: _Record, fields: Mapping[str, Any], row: Mapping[Any, Any] | None) -> Iterator[str]:
    if row is None:
        yield f"the {record.name} that it records is missing."
        return
    for column, name in record.columns.items():
        stored = clock.stamp(row[column]) if isinstance(row[column], datetime) else row[column]
        if stored != fields.get(name):
            yield f"the stored {record.name} has {column} {stored!r}, but the log has {fields.get(name)!r}."


def _machine_states() -> Select[Any]:
    def last_entry(*kinds: str) -> Select[Any]:
        of_machine = log_entries.c.machine == machines.c.name
        # The concatenation keeps the planner on the machine's few entries and off the index of kinds.
        return select(log_entries.c.kind).where(of_machine, (log_entries.c.kind + "").in_(kinds))

    own = revisions.c.machine_id == machines.c.id
    newest_report = (
        select(log_entries.c.body)
        .select_from(revisions.join(validations).join(log_entries, log_entries.c.seq == validations.c.log_seq))
        .where(own, validations.c.state == "done")
        .order_by(revisions.c.number.desc(), validations.c.log_seq.desc())
    )
    retirement = last_entry("machine.retired", "machine.reinstated").order_by(log_entries.c.seq.desc())
    return select(
        machines,
        select(func.max(revisions.c.number)).where(own).scalar_subquery().label("last_number"),
        newest_report.limit(1).scalar_subquery().label("report_entry"),
        retirement.limit(1).scalar_subquery().label("retirement"),
    )


def _wrong_columns(machine: Any, unended: Sequence[Mapping[Any, Any]]) -> Iterator[str]:
    now = clock.now()
    try:
        entry = orjson.loads(machine.report_entry or '{"subject": null, "data": {"number": 0, "verdict": null}}')
        report = entry["data"]
        findings = [(storable(line), rule, status) for line, _, rule, status in report.get("open", [])]
        in_force = [each for each in unended if each["expires_at"] is None or each["expires_at"] > now]
        expected = {
            "latest_number": machine.last_number,
            "reported_number": report["number"],
            "validation_id": entry["subject"],
            "verdict": report["verdict"],
        }
    except (LookupError, AttributeError):
        yield "report"
        return
    yield from (column for column, value in expected.items() if getattr(machine, column) != value)
    if (machine.retired_at is not None) != (machine.retirement == "machine.retired"):
        yield "retirement"
    if machine.retired_at or machine.reported_number != machine.latest_number:
        return  # Blocked, whatever is stored.
    expired = machine.release_until is not None and machine.release_until <= now
    stored = Release(BLOCKED) if expired else Release(machine.release, machine.release_until)
    if stored != work_out_release(report["verdict"], findings, in_force):
        yield "release state"
