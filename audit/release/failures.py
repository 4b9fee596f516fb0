"""Following a failure until it is known how it ended: by a fix, with its line, or because its check no longer runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any

from audit.database.columns import storable
from audit.release.ledger import FOLLOWED, Entry, Failure
from audit.release.succession import Line, Succession
from audit.trail import log
from formats.reports.wording import counted
from rules.columns.status import CODES
from rules.engine import evaluate
from rules.findings.drift import LABELS
from rules.findings.report import Report
from rules.intake.request import Request
from rules.phrases import listing

_NO_INPUT = frozenset({"id", "part", "problems", *LABELS})
_LOAD_UNITS = ("_n", "_nm", "_kw")
_NOT_RUN = (None, "not_checked")


def failures_in(entry: Entry | None) -> list[Failure]:
    """The failed checks of a `report.recorded` entry."""
    if entry is None:
        return []
    return [
        Failure(storable(line), part, rule, entry["subject"], storable(line))
        for line, part, rule, status in entry["data"]["open"]
        if status == "fail"
    ]


def follow(
    failures: Iterable[Failure], request_of: Callable[[str], Request], request: Request, report: Report, number: int
) -> list[Failure]:
    """How each stands in the report on revision `number`. `request_of` gives a validation's request.

    One whose check fails there too is left out, unless the line has since lost an input or got another part: the new
    failure may be mended while the old one stays hidden. So a check can have several failures.

    Old fixes are left out too, unless another part made them: the line may yet go back to a part that is too small.
    """
    successions = cache(lambda validation_id: Succession(request_of(validation_id).lines, request.lines))
    found = []
    failing = {
        (storable(line.id), rule): position
        for position, line in enumerate(report.summaries)
        for rule, status in line.open
        if status == "fail"
    }
    for failure in failures:
        followed: Failure | None = failure
        if failure.outcome != "fixed":
            followed = _follow_one(failure, successions(failure.validation), request, report, number)
        elif failure.revision_number != number:
            followed = _watch(failure, successions(failure.validation), request, report, number)
        if followed and not followed.is_away and (at := failing.get((followed.line, followed.rule))) is not None:
            lost = _lost(successions(failure.validation).old_line(failure.line_then), request.lines[at])
            own = lost or report.summaries[at].part != failure.part
            followed = followed._replace(outcome="open", detail=lost, refitted=False) if own else None
        if followed:
            found.append(followed)
    return found


def _follow_one(failure: Failure, lines: Succession, request: Request, report: Report, number: int) -> Failure:
    position = lines.successor(failure.line_then, had_left=failure.outcome == "removed")
    if position is None:
        line, (outcome, detail) = failure.line, ("removed", "The line is no longer in the machine.")
    else:
        line = storable(report.ids[position])
        outcome, detail = _outcome(
            failure.rule, lines.old_line(failure.line_then), request.lines[position], report, position
        )
    since = failure.revision_number if outcome == failure.outcome and failure.revision_number else number
    refitted = outcome == "fixed" and position is not None and report.summaries[position].part != failure.part
    return failure._replace(line=line, outcome=outcome, detail=detail, revision_number=since, refitted=refitted)


def _watch(fix: Failure, lines: Succession, request: Request, report: Report, number: int) -> Failure | None:
    """A fix by another part is undone if the line would fail again, given the inputs that it has since lost."""
    if not fix.refitted:
        return None
    position = lines.successor(fix.line_then, had_left=fix.line_left)
    fix = fix._replace(line_left=position is None)
    if position is None:
        return fix
    old, new, line = lines.old_line(fix.line_then), request.lines[position], storable(report.ids[position])
    if left_out := dict(_left_out(old, new)):
        [tried] = evaluate(report.pack, Request("", "", [{**new, **left_out}])).summaries
        if (fix.rule, "fail") in tried.open:
            detail = _would_fail(left_out, old, new)
            return fix._replace(line=line, outcome="dropped", detail=detail, revision_number=number, refitted=False)
    return fix._replace(line=line) if report.summaries[position].part != fix.part else None


def _outcome(rule: str, old: Line, new: Line, report: Report, position: int) -> tuple[str, str]:
    summary = report.summaries[position]
    if (rule, "fail") in summary.open:
        return "open", ""
    statuses = _statuses(report, position)
    status = statuses.get(rule)
    if status in ("missing", "review") or "missing" in statuses.values():
        return "open", _lost(old, new)
    if report.edition(position) is None:
        return "dropped", f"The line is now {summary.part or 'without a part'}, which no catalog rates."
    left_out = dict(_left_out(old, new))
    if status == "not_checked":
        return "dropped", f"The line no longer gives {listing(list(left_out))}." if left_out else _NO_LONGER_RUN
    if status is not None and not left_out:
        return "fixed", "The check passes."
    # A check can also pass, or cease to apply, on less than it was given before. So give that back, and see.
    trials = [old, {**new, **left_out}, *({**new, name: value} for name, value in left_out.items())]
    tried = evaluate(report.pack, Request("", "", [{**line, "id": str(at)} for at, line in enumerate(trials)]))
    if status is None and _statuses(tried, 0).get(rule) in _NOT_RUN:
        return "dropped", _NO_LONGER_RUN

    def fails_again(at: int) -> bool:
        failed = {name for name, found in tried.summaries[at].open if found == "fail" and statuses.get(name) != "fail"}
        # Another family has another name for the check.
        return rule in failed if status else bool(failed)

    needed = [name for at, name in enumerate(left_out, 2) if fails_again(at)]
    if needed or (left_out and fails_again(1)):
        return "dropped", _would_fail(needed or left_out, old, new)
    return "fixed", "The check passes." if status else "The check does not apply to the line as it is now."


_NO_LONGER_RUN = "The rules no longer make this check."


def _lost(old: Line, new: Line) -> str:
    names = [_named(name, old, new) for name, _ in _left_out(old, new)]
    return f"The line no longer gives {listing(names)}." if names else ""


def _would_fail(fields: Iterable[str], old: Line, new: Line) -> str:
    names = listing([_named(name, old, new) for name in fields])
    return f"The line no longer gives {names}, with which it would still fail."


def _statuses(report: Report, position: int) -> dict[str, str]:
    return {each.rule: each.status for each in sorted(report.outcomes(position), key=lambda each: CODES[each.status])}


def _left_out(old: Line, new: Line) -> Iterator[tuple[str, Any]]:
    """Each field of which the new line gives less than the old, with what is missing put back."""
    for name, value in old.items():
        if name not in _NO_INPUT and (whole := _put_back(value, new.get(name), name)) != new.get(name):
            yield name, whole


def _put_back(old: Any, new: Any, field: str = "") -> Any:
    # Many an export writes 0 for an empty cell, and a load of nothing checks nothing.
    if new is None or (new == 0 and field.endswith(_LOAD_UNITS) and old is not None):
        return old
    if isinstance(old, Mapping) and isinstance(new, Mapping):
        return {
            **new,
            **{name: _put_back(value, new.get(name), name) for name, value in old.items() if value is not None},
        }
    if not (_is_table(old) and _is_table(new)):
        return new
    if all("joint" in row for row in old + new):
        then, now = ({str(row["joint"]): row for row in rows} for rows in (old, new))
        return list(_put_back(then, now).values())
    if len(old) == len(new):
        return list(map(_put_back, old, new))
    # The segments of a duty cannot be paired, so each gets the largest of a load that none of them gives any more.
    gone = _columns(old) - _columns(new)
    largest = {name: max((row[name] for row in old if row.get(name) is not None), key=_size) for name in gone}
    return [row | largest for row in new]


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(row, dict) for row in value)


def _columns(value: Any, counts: Callable[[Any], bool] = lambda cell: cell is not None) -> set[str]:
    rows = value if _is_table(value) else [value] if isinstance(value, Mapping) else []
    return {name for row in rows for name, cell in row.items() if counts(cell)}


def _size(value: Any) -> float:
    return abs(value) if isinstance(value, int | float) else 0


def _named(field: str, old: Line, new: Line) -> str:
    if not isinstance(new.get(field), list | dict):
        return field
    gone = sorted(_columns(old[field], bool) - _columns(new[field], bool))
    return f"{listing(gone)} in {field}" if gone else f"all of {field}"


def followed_entry(machine: str, failures: list[Failure], awaiting: list[int]) -> log.Entry:
    outcomes = [failure.outcome for failure in failures]
    counts = [f"{outcomes.count(outcome)} {outcome}" for outcome in dict.fromkeys(outcomes)]
    counts += [f"{counted(len(awaiting), 'revision')} still to be evaluated"] if awaiting else []
    data = {"failures": [failure._asdict() for failure in failures], "awaiting": awaiting}
    reason = f"Earlier failures: {', '.join(counts) or 'none is left to follow'}"
    return log.Entry(FOLLOWED, log.SYSTEM_ACTOR, reason, machine, data=data)
