"""The review queue: the `fail` and `review` findings of the fleet's current reports, filtered and grouped."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, and_, exists, func, select

from audit.database.names import is_named
from audit.database.tables import decisions, machine_lines, machines, open_findings, revisions
from audit.packs.stored import active_pack_hash, stored_pack
from audit.register.search import is_machine, name_has, text_has, uses_part
from audit.release.state import in_force_now
from formats.reports.wording import counted
from rules.phrases import listing

_FILTERS = ("machine", "part", "rule", "status")
_PARTS_NAMED = 6
_FINDING, _LINE = open_findings.c, machine_lines.c


@dataclass(frozen=True)
class QueueFilter:
    machine: str | None = None  # anywhere in the name
    part: str | None = None  # the start of the number
    rule: str | None = None  # anywhere in the id or the title
    status: str | None = None
    whole: frozenset[str] = frozenset()  # which of machine, part and rule must match as a whole
    undecided: bool = True

    def naming_whole(self, db: Connection) -> "QueueFilter":
        """For programs: the full name of a machine means that machine, and not those whose names contain it."""
        return replace(self, whole=self.whole | {"machine"}) if is_machine(db, self.machine or "") else self


EVERYTHING = QueueFilter()


def _decided() -> ColumnElement[bool]:
    return exists().where(
        decisions.c.machine_id == _FINDING.machine_id,
        decisions.c.line_id == _LINE.line_id,
        decisions.c.rule == _FINDING.rule,
        in_force_now(),
    )


def _rule_has(db: Connection, text: str) -> ColumnElement[bool]:
    rules = stored_pack(db, pack).rules if (pack := active_pack_hash(db)) else []
    titled = {rule.id for rule in rules if text.casefold() in rule.title.casefold()}
    return text_has(_FINDING.rule, text.replace(" ", "*")) | _FINDING.rule.in_(titled)


def _select(db: Connection, wanted: QueueFilter, *columns: Any) -> Select[*tuple[Any, ...]]:
    of_line = and_(_LINE.machine_id == _FINDING.machine_id, _LINE.position == _FINDING.position)
    query = select(*columns).select_from(open_findings).join(machine_lines, of_line).where(_FINDING.status != "missing")
    if wanted.machine:
        named = is_named(wanted.machine) if "machine" in wanted.whole else name_has(wanted.machine)
        query = query.where(_FINDING.machine_id.in_(select(machines.c.id).where(named).correlate(None)))
    if wanted.part:
        query = query.where(uses_part(db, wanted.part, exact="part" in wanted.whole))
    if wanted.rule:
        query = query.where(_FINDING.rule == wanted.rule if "rule" in wanted.whole else _rule_has(db, wanted.rule))
    if wanted.status:
        query = query.where(_FINDING.status == wanted.status)
    return query.where(~_decided()) if wanted.undecided else query


def review_queue(
    db: Connection, wanted: QueueFilter = EVERYTHING, limit: int | None = 100, offset: int = 0
) -> list[dict[str, Any]]:
    """In the order of the machines' arrival. A finding on an incomplete line is not `decidable`."""
    other = open_findings.alias().c
    incomplete = exists().where(
        other.machine_id == _FINDING.machine_id, other.position == _FINDING.position, other.status == "missing"
    )
    reported = and_(revisions.c.machine_id == machines.c.id, revisions.c.number == machines.c.reported_number)
    columns = (
        machines.c.name.label("machine"),
        machines.c.validation_id.label("validation"),
        revisions.c.submitter,
        _LINE.line_id.label("line"),
        *(_LINE.position, _LINE.part, _FINDING.rule, _FINDING.status),
        _decided().label("decided"),
        (~incomplete).label("decidable"),
    )
    query = _select(db, wanted, *columns).join(machines, machines.c.id == _FINDING.machine_id).join(revisions, reported)
    rows = db.execute(query.order_by(*_FINDING["machine_id", "position", "rule"]).limit(limit).offset(offset))
    # SQLAlchemy's names are a subclass of str, which orjson does not take as keys.
    return [{str(name): value for name, value in row.items()} for row in rows.mappings()]


def count_findings(db: Connection, wanted: QueueFilter = EVERYTHING) -> int:
    return int(db.execute(_select(db, wanted, func.count())).scalar_one())


def finding_groups(db: Connection, wanted: QueueFilter = EVERYTHING) -> list[dict[str, Any]]:
    """Like findings, which share a rule and a status: the largest group first.

    Each has its numbers of `findings`, `machines` and `parts`, and its `commonest_parts`.
    """
    like = _FINDING["rule", "status"]
    parts = defaultdict(list)
    for rule, status, part, count in db.execute(
        _select(db, wanted, *like, _LINE.part, func.count()).group_by(*like, _LINE.part)
    ):
        parts[rule, status].append({"part": part, "findings": count})
    totals = _select(db, wanted, *like, func.count(), func.count(_FINDING.machine_id.distinct())).group_by(*like)
    groups = [
        {
            "rule": rule,
            "status": status,
            "findings": findings,
            "machines": machine_count,
            "parts": len(parts[rule, status]),
            "commonest_parts": sorted(parts[rule, status], key=_commonest_first)[:_PARTS_NAMED],
        }
        for rule, status, findings, machine_count in db.execute(totals)
    ]
    return sorted(groups, key=lambda group: (-group["findings"], group["status"], group["rule"]))


def _commonest_first(use: dict[str, Any]) -> tuple[int, str]:
    return -use["findings"], use["part"] or ""


def why_empty(db: Connection, wanted: QueueFilter) -> dict[str, Any]:
    """For a list that came back empty: the `filters` to blame, the findings `waiting` without any, and a `message`."""
    unfiltered = QueueFilter(whole=wanted.whole, undecided=wanted.undecided)
    given: dict[str, Any] = {name: value for name in _FILTERS if (value := getattr(wanted, name))}
    waiting = count_findings(db, unfiltered)
    if not (waiting and given):
        return {"filters": [], "waiting": waiting, "message": "No finding waits for a decision."}
    blamed = [name for name in given if not count_findings(db, replace(unfiltered, **{name: given[name]}))]
    named = listing([f"{name} \u201c{given[name]}\u201d" for name in blamed or given])
    if not blamed:
        cause = f"The filters {named} each match some findings, but none matches them all."
    else:
        cause = f"No finding matches the filter{'s' if len(blamed) > 1 else ''} {named}."
    rest = f"Without filters, {counted(waiting, 'finding')} {'waits' if waiting == 1 else 'wait'} for a decision."
    return {"filters": blamed or list(given), "waiting": waiting, "message": f"{cause} {rest}"}
