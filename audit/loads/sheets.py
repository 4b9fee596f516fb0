"""Loads as people give them for a machine in the store: in a sheet, or typed field by field."""

import json
from collections.abc import Callable, Sequence
from typing import Any

from audit.loads.kept import KeptLoads
from audit.loads.positions import OF_A_DUTY, WHOLE_DUTIES, loads_of, without_loads
from formats.reading import Reading, Upload, read_upload
from rules.errors import InputError, Problem
from rules.intake.request import Request
from rules.language.pack import Pack


def loads_in_sheet(kept: KeptLoads, pack: Pack, read: Callable[[Upload | None], Reading]) -> dict[str, dict[str, Any]]:
    """By position. `read` reads the sheet as the loads of that BOM, or as a BOM itself for a machine that has none."""
    bom = None
    if kept.request:
        bare = [{k: v for k, v in without_loads(line).items() if k != "problems"} for line in kept.request.lines]
        bom = Upload("the current revision.json", Request(kept.machine, "", bare).to_bytes())
    try:
        lines = read(bom).request.lines
    except InputError as error:
        if bom:
            raise
        cause = f"{kept.machine} has no revision yet, so the sheet must name the part at each position"
        raise InputError([Problem("", "", cause), *error.problems]) from error
    sure = kept.matches(pack).sure
    if not (given := {line["id"]: line for line in lines if loads_of(line) or line.get("problems")}):
        raise InputError([Problem("", "", "the sheet holds no loads")])
    for position, line in given.items():
        # Loads that have no field in common, such as a PLM's column and an engineer's sheet, add up.
        before = sure[position].loads if position in sure and not sure[position].faults else {}
        if before.keys().isdisjoint(loads_of(line)) and not all(side.keys() & WHOLE_DUTIES for side in (before, line)):
            given[position] = before | line
    return given


def loads_in_upload(
    kept: KeptLoads, pack: Pack, sheet: Upload, mapping: Upload | None, traces: Sequence[Upload]
) -> dict[str, dict[str, Any]]:
    return loads_in_sheet(
        kept, pack, lambda bom: read_upload(bom or sheet, pack, loads=bom and sheet, mapping=mapping, traces=traces)
    )


def typed_loads(kept: KeptLoads, position: str, assignments: Sequence[str], pack: Pack) -> dict[str, Any]:
    """The position's loads with each `FIELD=VALUE` applied. Values are read as in a request, units included."""
    typed = {}
    for name, equals, value in (text.partition("=") for text in assignments):
        if not equals:
            raise InputError([Problem(name, "", "must be FIELD=VALUE")])
        typed[name.strip()] = value.strip()
    current = next((line for line in (kept.request.lines if kept.request else ()) if line["id"] == position), None)
    found = kept.matches(pack).sure.get(position) if current else kept.positions.get(position)
    known = {"part": current.get("part")} if current else {"part": found.seat.traits.part} if found else {}
    fields = "".join(
        f"\n    {json.dumps(name)}: {value if value[0] in '[{' else json.dumps(value)}"
        for name, value in (known | typed).items()
        if value
    )
    document = f"lines:\n  - id: {json.dumps(position)}{fields}\n"
    [line] = read_upload(Upload("the command line.yaml", document.encode()), pack).request.lines
    before = {name: value for name, value in (found.loads if found else {}).items() if typed.get(name) != ""}
    if found and found.faults:
        cause = f"its kept loads came with a fault, so give them whole, in a sheet. {found.faults[0]}"
        raise InputError([Problem(f"position {position}", "", cause)])
    if any(name in line for name in WHOLE_DUTIES):
        before = {name: value for name, value in before.items() if name not in (*WHOLE_DUTIES, *OF_A_DUTY)}
    return before | line
