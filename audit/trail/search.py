"""Searching and exporting the log."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from itertools import islice
from typing import Any, Literal

import orjson
from sqlalchemy import ColumnElement, Connection, func, or_, select

from audit import clock
from audit.database.columns import storable
from audit.database.names import is_named
from audit.database.store import Store
from audit.database.tables import log_entries, machines
from formats.reports.wording import counted
from rules.errors import InputError, Problem

STATUSES = ("pass", "fail", "review", "missing", "incomplete", "skipped")
CSV_COLUMNS = ("seq", "time", "kind", "actor", "machine", "subject", "reason", "summary", "data")
_OF_A_LABEL = {
    "set_aside": "set aside, since the machine had moved past this label",
    "goes_back": "the machine goes back to this label",
    "out_of_order": "it arrived after {follows}",
    "differs_from": "same label as no. {differs_from}, with other content",
    "spelt": "sent as {spelt!a}",
}
_ENDS = {"fixed": "fixed", "removed": "removed with its line", "dropped": "no longer runs", "open": "still open"}
_PAGE = 500
_LAST_SEQ = 2**63 - 1


@dataclass(frozen=True)
class Query:
    """An entry must meet every condition given. Part, rule and status must hold for one and the same line."""

    machine: str | None = None
    part: str | None = None  # its start, in either case: "csf-40"
    rule: str | None = None  # of an open finding or a decision
    status: str | None = None  # or a verdict
    person: str | None = None  # who acted, or who submitted what was reported on
    kind: str | None = None  # "decision.made", or "decision" for all of them
    since: datetime | None = None
    until: datetime | None = None

    def __post_init__(self) -> None:
        if self.status and self.status not in STATUSES:
            raise InputError([Problem("search", "status", f"must be one of {', '.join(STATUSES)}")])


def parse_time(text: str, end: bool = False, field: str = "date") -> datetime:
    """An ISO 8601 date or time, in UTC unless it says otherwise. With `end`, a date means its last moment."""
    text = text.strip()
    try:
        try:
            return datetime.combine(date.fromisoformat(text), time.max if end else time.min, UTC)
        except ValueError:
            return clock.in_utc(datetime.fromisoformat(text))
    except (ValueError, OverflowError):
        cause = f"{text!r} is not a date such as 2031-06-30, or a time such as 2031-06-30T17:00+09:00"
        raise InputError([Problem("input", field, cause)]) from None


def search_log(db: Connection, query: Query, before: int | None = None, limit: int = 100) -> list[dict[str, Any]]:
    """Entries, the newest first. For the next page, pass the last one's `seq` as `before`."""
    return [entry for entry, _ in islice(_matching(db, query, newest_first=True, past=before), limit)]


def export_log(store: Store, query: Query, format: Literal["csv", "jsonl"] | str) -> Iterator[bytes]:
    """Every match, the oldest first. A JSON line is exactly the bytes that were hashed."""
    if format == "csv":
        # The byte order mark makes a spreadsheet read it as UTF-8.
        yield "\ufeff".encode() + _csv_row(CSV_COLUMNS)
    past = None
    while True:
        # A transaction for each page, so that a slow download holds no connection.
        with store.read() as db:
            page = list(islice(_matching(db, query, newest_first=False, past=past), _PAGE))
        if not page:
            return
        yield b"".join(_csv_entry(entry) if format == "csv" else body.encode() + b"\n" for entry, body in page)
        past = page[-1][0]["seq"]


def _matching(
    db: Connection, query: Query, *, newest_first: bool, past: int | None
) -> Iterator[tuple[dict[str, Any], str]]:
    seq = log_entries.c.seq
    rows = select(seq, log_entries.c.body).where(*_conditions(query)).order_by(seq.desc() if newest_first else seq)
    past = None if past is None else min(max(past, -1), _LAST_SEQ)
    while True:
        rest = rows if past is None else rows.where(seq < past if newest_first else seq > past)
        page = db.execute(rest.limit(_PAGE)).all()
        for row in page:
            if _matches(entry := orjson.loads(row.body), query):
                yield entry, row.body
        if len(page) < _PAGE:
            return
        past = page[-1].seq


def _conditions(query: Query) -> Iterator[ColumnElement[bool]]:
    column = log_entries.c
    if query.machine:
        spelt = select(machines.c.name).where(is_named(query.machine)).scalar_subquery()
        yield column.machine == func.coalesce(spelt, storable(query.machine))
    if query.kind:
        yield or_(column.kind == query.kind, column.kind.startswith(f"{query.kind}.", autoescape=True))
    if query.since:
        yield column.time >= query.since
    if query.until:
        yield column.time <= query.until
    # A cheap first sieve; `_matches` decides. The databases disagree on the case of letters beyond ASCII.
    for text in (query.part, query.rule, query.status, query.person):
        if text and text.isascii():
            opening = orjson.dumps(storable(text).lower()).decode()[:-1]
            yield func.lower(column.body).contains(opening, autoescape=True)


def _is_called(name: str | None, wanted: str) -> bool:
    """Someone who signed in through the provider is also found without the digest that ends their name."""
    return name is not None and wanted.lower() in (name.lower(), name.lower().partition(" (sso ")[0])


def _matches(entry: Mapping[str, Any], query: Query) -> bool:
    data = entry["data"]
    if query.person and not any(_is_called(name, query.person) for name in (entry["actor"], data.get("submitter"))):
        return False
    if not (query.part or query.rule or query.status):
        return True
    topics = [(part, rule, status) for _, part, rule, status in data.get("open", ())]
    topics += [
        (each["part"], each["rule"], None) for each in data.get("failures", ()) if entry["kind"] == "failures.followed"
    ]
    topics.append((data.get("part"), data.get("rule"), data.get("status") or data.get("verdict")))
    if query.part:
        topics += [(part, None, verdict) for verdict, parts in data.get("parts", {}).items() for part in parts]
    return any(
        (not query.part or (part or "").lower().startswith(query.part.lower()))
        and (not query.rule or rule == query.rule)
        and (not query.status or status == query.status)
        for part, rule, status in topics
    )


def summarise(entry: Mapping[str, Any]) -> str:
    """One line on what happened, to show beside who, when and why."""
    kind, data = entry["kind"], entry["data"]
    revision = f"Revision {data.get('revision') or '#' + str(data.get('number'))}"
    finding = f"{data.get('rule')} on line {data.get('line')}"
    match kind:
        case "request.submitted":
            return f"{revision} submitted, {counted(data['lines'], 'line')}" + "".join(
                f"; {text.format_map(data)}" for fact, text in _OF_A_LABEL.items() if data.get(fact)
            )
        case "failures.followed":
            ends = [f"{each['rule']} on line {each['line']} {_ENDS[each['outcome']]}" for each in data["failures"]]
            more = f" and {len(ends) - 3} more" if len(ends) > 3 else ""
            return f"Earlier failures: {', '.join(ends[:3]) or 'none known'}{more}"
        case "revalidation.failed":
            return f"Blocked: nightly run {data['run']} could not evaluate the machine"
        case "revalidation.recovered":
            return f"Nightly run {data['run']} could evaluate the machine again"
        case "reports.renewed":
            how = "carried over to" if data.get("carried") else "renewed under"
            return f"{counted(data['count'], 'report')} {how} pack {data['pack'][:12]}"
        case "term.set":
            return (
                f"Concessions capped at {counted(data['days'], 'day')}" if data["days"] else "Cap on concessions lifted"
            )
        case "report.recorded":
            rules = list(dict.fromkeys(rule for _, _, rule, _ in data["open"]))
            more = f" and {len(rules) - 3} more" if len(rules) > 3 else ""
            return f"{revision}: {data['verdict']}" + (f" ({', '.join(rules[:3])}{more})" if rules else "")
        case "decision.made":
            until = f" until {data['expires'][:10]}" if data["expires"] else ""
            return f"{data['decision'].capitalize()} for {finding}{until}, reference {data['reference']}"
        case "decision.attached":
            return f"{data['name']} attached to the decision on {finding}, SHA-256 {data['attachment'][:12]}"
        case "decision.moved":
            return f"Decision on {finding} carried over from line {data['was']}"
        case "decision.revoked" | "decision.lapsed":
            return f"Decision on {finding} ended: {data['cause'].replace('_', ' ')}"
        case "nightly.started" | "nightly.chunk" | "nightly.finished":
            return f"Nightly run {entry['subject']}: {kind.removeprefix('nightly.').replace('chunk', 'one chunk done')}"
        case "token.created" | "token.revoked":
            return f"Token {entry['subject']} of {data['name']} ({data['role']}) {kind.removeprefix('token.')}"
        case "person.registered":
            return f"Known to {data['issuer']} as {data['sub']}"
        case "person.signed_in":
            return f"Signed in as {data['role']}, through {', '.join(data['groups'])}"
        case "person.signed_out":
            return f"A sign-in of {data['name']} ended"
        case "person.linked":
            return f"{data['person']} also goes by {data['alias']}"
        case "loads.saved":
            return f"Kept loads changed at {', '.join(data['positions'][:8]) or 'no position'}" + _more(
                data["positions"], 8
            )
        case "items.named":
            named = [f"{item} is {part or 'no reducer'}" for item, part in data["items"].items()]
            return f"Item {', '.join(named[:3])}{_more(named, 3)}"
        case "plm.written":
            return f"Written back to the PLM: {data['release'].replace('_', ' ')}"
        case "plm.gone" | "plm.refused" | "plm.unread" | "plm.back":
            return f"{data['key']} in the PLM: {kind.removeprefix('plm.')}"
        case "pack.activated":
            return f"Pack {data['pack'][:12]} activated"
    return f"{kind.replace('.', ' ').replace('_', ' ').capitalize()} {entry['subject'] or ''}".strip()


def _more(names: list[str], shown: int) -> str:
    return f" and {len(names) - shown} more" if len(names) > shown else ""


def _csv_entry(entry: Mapping[str, Any]) -> bytes:
    cells = {**entry, "summary": summarise(entry), "data": orjson.dumps(entry["data"]).decode()}
    return _csv_row(tuple("" if cells[name] is None else str(cells[name]) for name in CSV_COLUMNS))


def _csv_row(cells: tuple[str, ...]) -> bytes:
    row = io.StringIO()
    # A spreadsheet would run a cell that starts like a formula.
    csv.writer(row).writerow(f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell for cell in cells)
    return row.getvalue().encode()
