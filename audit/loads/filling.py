"""A request's lines with the kept loads filled in."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from audit.loads.matching import Doubt, match, under_new_ids
from audit.loads.positions import (
    SOURCE,
    WHOLE_DUTIES,
    Kept,
    Line,
    Loads,
    loads_of,
    problems_of,
    seats_of,
    without_loads,
    without_problems_of,
)
from rules.columns.duty import DUTY_FIELDS
from rules.intake.request import Request, with_problem
from rules.language.fixed_fields import PLAIN_FIELDS, RESERVED
from rules.language.pack import Pack
from rules.phrases import listing

_NOTICE = "Kept loads: "
_MOST_NOTICES = 20
_MOST_NAMED = 12


def stands_alone(own: Loads, kept: Loads) -> bool:
    """Whether a line states its loads anew. One that gives only a few fields, as a PLM's column may, changes those."""
    return any(name in own for name in WHOLE_DUTIES) or 2 * len(own.keys() & kept.keys()) > len(kept)


def is_open(doubt: Doubt, own: Loads) -> bool:
    """A line that states its loads anew leaves no doubt about them."""
    return not (own and stands_alone(own, doubt.likely[0].loads))


def fill(request: Request, kept: Mapping[str, Kept], pack: Pack, *, overrule: bool = False) -> Request:
    """With `overrule`, for a stored revision, the kept loads also replace those that a line has: they are later."""
    lines = [_unfilled(line, kept) for line in request.lines]
    seats = seats_of(lines, pack.catalog)
    kept = under_new_ids(kept, lines, seats)
    matches = match(kept, seats)
    taken: dict[str, list[str]] = defaultdict(list)
    for at, line in enumerate(lines):
        position, own = line["id"], loads_of(line)
        if found := matches.sure.get(position):
            if overrule and (own, faults_of(line, pack) if own else ()) != (found.loads, found.faults):
                line, own = _without_faults(without_loads(line), pack), {}
            if found.origin and found.loads.keys() - own.keys() and not (own and stands_alone(own, found.loads)):
                line = _with_loads(line, found, own)
                taken[found.origin.statement].append(position)
            lines[at] = line
        elif (doubt := matches.doubts.get(position)) and is_open(doubt, own):
            lines[at] = with_problem(line, SOURCE, describe_doubt(doubt))
    notices = [f"{_NOTICE}{_named(positions)} from {statement}." for statement, positions in taken.items()]
    offered = {each.position for doubt in matches.doubts.values() for each in doubt.likely}
    present = {line["id"] for line in lines} | offered
    if left := [
        position
        for position, each in kept.items()
        if each.loads and position == each.was_at and position not in present
    ]:
        notices.insert(0, f"{_NOTICE}those of {_named(left)} were not used, since this revision has no such position.")
    others = [notice for notice in request.notices if not notice.startswith(_NOTICE)]
    return replace(request, lines=lines, notices=others + notices[:_MOST_NOTICES])


def _unfilled(line: Line, kept: Mapping[str, Kept]) -> Line:
    """A line that was filled before, as it came. If its loads have been edited since, they are now its own."""
    if SOURCE not in line:
        return without_problems_of(line, SOURCE)
    found = kept.get(line["id"])
    if found and found.loads == loads_of(line):
        return without_loads(line)
    return {name: value for name, value in line.items() if name != SOURCE}


def as_own(request: Request, kept: Mapping[str, Kept]) -> Request:
    """For a request that does not ask for kept loads: it may name them as a line's source only where that is true."""

    def true_source(line: Line) -> bool:
        found = kept.get(line["id"])
        return bool(found and found.loads == loads_of(line) and line[SOURCE] == str(found.origin))

    untrue = {line["id"] for line in request.lines if SOURCE in line and not true_source(line)}
    lines = [{k: v for k, v in line.items() if k != SOURCE} if line["id"] in untrue else line for line in request.lines]
    notices = [notice for notice in request.notices if not (untrue and notice.startswith(_NOTICE))]
    return replace(request, lines=lines, notices=notices)


def _with_loads(line: Line, kept: Kept, own: Loads) -> Line:
    changed = sorted(name for name in own if own[name] != kept.loads.get(name))
    source = str(kept.origin) + (f"; the line itself gives {listing(changed)}" if changed else "")
    line = kept.loads | {name: value for name, value in line.items() if value is not None} | {SOURCE: source[:2000]}
    for fault in kept.faults:
        line = with_problem(line, SOURCE, f"the kept loads came with a fault, so give them again. {fault}")
    return line


def _named(positions: list[str]) -> str:
    more = [f"{len(positions) - _MOST_NAMED:,} more"] if len(positions) > _MOST_NAMED else []
    return f"{'line' if len(positions) == 1 else 'lines'} {listing(positions[:_MOST_NAMED] + more)}"


def describe_doubt(doubt: Doubt) -> str:
    offers = [f"position {each.was_at} ({each.seat.traits.part})" for each in doubt.likely]
    likely = "likely match is" if len(offers) == 1 else "candidates are"
    return (
        f"{doubt.cause}, so no kept loads were taken. The {likely} the loads kept for {listing(offers)}. "
        "Confirm the match with `gearproof loads confirm` or on the machine's loads page, or give new loads"
    )


def _is_about_loads(problem: Mapping[str, object], pack: Pack) -> bool:
    name = str(problem.get("field")).partition(".")[0]
    return name not in PLAIN_FIELDS and (name in RESERVED or name in pack.inputs or name in DUTY_FIELDS)


def faults_of(line: Line, pack: Pack, *, any_field: bool = True) -> tuple[str, ...]:
    """On a line with loads any problem counts: a column that was not understood may have been one of them."""
    return tuple(
        ": ".join(str(problem[key]) for key in ("place", "field", "cause") if problem.get(key))
        for problem in problems_of(line)
        if any_field or _is_about_loads(problem, pack)
    )


def _without_faults(line: Line, pack: Pack) -> Line:
    """New loads answer for the fields that could not be read, but not for what is wrong with the BOM."""
    for problem in problems_of(line):
        if _is_about_loads(problem, pack):
            line = without_problems_of(line, problem["field"])
    return line
