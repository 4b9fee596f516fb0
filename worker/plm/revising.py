"""Whether a BOM from a PLM makes a new revision, and what that revision holds."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, Row

from audit.database.blobs import content_hash
from audit.loads.filling import fill, stands_alone
from audit.loads.items import PART_SOURCE, items_version, with_parts
from audit.loads.kept import KeptLoads, get_loads
from audit.loads.matching import match
from audit.loads.positions import SOURCE, Line, loads_of, problems_of, seats_of, text_of, without_loads
from audit.loads.submitting import brought_up_to_date
from audit.plm.links import remembered
from audit.register.machines import get_machine
from audit.release.lapses import normal
from rules.findings.drift import changed_fields
from rules.intake.request import Request
from rules.intake.triage import identify_lines
from rules.language.pack import Pack

# An export that is made again, with another title row or under another name, is the same BOM.
_INCIDENTAL = {"place", "problems", "duty_source", SOURCE, PART_SOURCE}


class Plan(NamedTuple):
    machine: str
    revision: Request | None  # None: the machine's current revision will do
    current: Request | None
    bom_changed: bool
    bom_hash: str
    reducers_hash: str
    loads_version: int
    items_version: int


def plan_revision(db: Connection, bom: Request, link: Row[Any] | None, pack: Pack, *, loads_apart: bool) -> Plan:
    kept, named, bom_hash = get_loads(db, bom.machine, pack), with_parts(db, bom, pack.catalog), _hash(bom)
    changed = link is None or link.bom_hash != bom_hash or kept.request is None
    reducers = _reducers(named, pack)
    before = remembered(link, "loads")
    if loads_apart and kept.request and own_loads(bom) == before:
        named = _without_stray_loads(named, kept, pack)
    named = _without_outdated_loads(named, kept, before)
    revision = _whole(named, kept, pack) if changed else _for_the_same_bom(db, named, reducers, kept, pack)
    return Plan(
        kept.machine, revision, kept.request, changed, bom_hash, _digest(reducers), kept.version, items_version(db)
    )


def own_loads(bom: Request) -> dict[str, str]:
    """A digest of the loads that each line brings with it."""
    return {
        line["id"]: content_hash(
            Request("", "", [{k: v for k, v in loads.items() if k not in _INCIDENTAL}]).to_bytes()
        )[:16]
        for line in bom.lines
        if (loads := loads_of(line))
    }


def _without_stray_loads(bom: Request, kept: KeptLoads, pack: Pack) -> Request:
    """A sheet that has not changed knows nothing of rows that have moved, so it counts only where the match is sure."""
    bare = [without_loads(line) for line in bom.lines]
    sure = match(kept.positions, seats_of(bare, pack.catalog)).sure
    loaded = {position for position, each in sure.items() if each.loads}
    lines = [line if line["id"] in loaded else without for line, without in zip(bom.lines, bare, strict=True)]
    return replace(bom, lines=lines)


def _without_outdated_loads(
    bom: Request,
    kept: KeptLoads,
    before: Mapping[str, str],
) -> Request:
    """A sheet that has lain beside the export all along must not undo loads that someone has given since."""
    repeated = {position for position, digest in own_loads(bom).items() if before.get(position) == digest}
    if not repeated:
        return bom
    lines = Request.from_bytes(bom.to_bytes()).lines
    for at, line in enumerate(lines):
        later = kept.positions.get(line["id"]) if line["id"] in repeated else None
        if not (later and later.loads) or problems_of(line):
            continue
        own = loads_of(line)
        if stands_alone(own, later.loads):
            lines[at] = without_loads(line) if changed_fields(later.loads, own) else line
        elif later.state == "placed":
            lines[at] = line | {name: later.loads[name] for name in own.keys() & later.loads.keys()}
    return replace(bom, lines=lines)


def _whole(bom: Request, kept: KeptLoads, pack: Pack) -> Request | None:
    whole = fill(bom, kept.positions, pack)
    return None if kept.request and _hash(whole) == _hash(kept.request) else whole


def _for_the_same_bom(
    db: Connection, bom: Request, reducers: dict[str, str], kept: KeptLoads, pack: Pack
) -> Request | None:
    """Loads or item numbers may have come since, and so may a revision by hand."""
    if kept.request is None or get_machine(db, kept.machine).retired_at:
        return None
    updated = brought_up_to_date(db, kept, pack)
    current = _reducers(updated or kept.request, pack)
    if current != reducers and current.keys() <= reducers.keys():
        # Someone has given loads by submitting some of the reducers, or fewer of them. The machine still has them all.
        return _whole(replace(bom, revision=kept.request.revision), kept, pack)
    return updated if current == reducers else None


def reducers_and_loads(request: Request, pack: Pack) -> Iterator[dict[str, str]]:
    """Each reducer with where its loads would come from, and each other line that has a problem."""
    for line, identity in zip(request.lines, identify_lines(pack.catalog, request.lines), strict=True):
        problems = [str(problem.get("cause")) for problem in problems_of(line)]
        loads = "kept" if SOURCE in line else "given" if loads_of(line) else "none"
        if identity or problems:
            part = identity.part if identity else text_of(line, "part")
            yield {"line": line["id"], "part": part, "loads": "; ".join([loads, *problems])}


def reducers_hash(request: Request, pack: Pack) -> str:
    """A revision by hand speaks for the PLM's BOM only while this is the same for both."""
    return _digest(_reducers(request, pack))


def _reducers(request: Request, pack: Pack) -> dict[str, str]:
    """Which reducer is where, with its maker and quantity, and where the structure could not be seen."""
    found = {}
    for line, identity in zip(request.lines, identify_lines(pack.catalog, request.lines), strict=True):
        if identity:
            details = f"{text_of(line, 'maker')} {normal(line.get('quantity', 1))}"
            found[f"{line['id']} {identity.part} {identity.special}"] = details
        elif any(problem.get("field") != SOURCE for problem in problems_of(line)):
            found[line["id"]] = ""
    return found


def _digest(reducers: Mapping[str, str]) -> str:
    return content_hash(orjson.dumps(reducers, option=orjson.OPT_SORT_KEYS))


def _hash(request: Request) -> str:
    lines = sorted(map(_essential, request.lines), key=lambda line: str(line["id"]))
    return content_hash(Request(request.machine, request.revision, lines).to_bytes())


def _essential(line: Line) -> Line:
    problems = sorted(str(problem.get("field")) for problem in problems_of(line))
    essential = {name: value for name, value in line.items() if name not in _INCIDENTAL} | {"problems": problems}
    # A part that comes from the item number follows it, and one that the line names does not.
    return essential | ({PART_SOURCE: True} if PART_SOURCE in line else {})
