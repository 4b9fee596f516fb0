"""A product structure as a request. It goes through the BOM reader, so reducers are found as in any export."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import orjson

from formats.reading import Upload, read_upload
from rules.intake.request import Request
from rules.language.pack import Pack

MOST_LEVELS = 25
MOST_LINES = 100_000
# The id of the line that says what is wrong with the structure as a whole.
STRUCTURE = "structure"
HIDDEN = "the PLM hides parts here from this account, and a reducer may be among them"


@dataclass
class Node:
    position: str = ""  # within its parent
    item: str = ""
    name: str = ""
    makers_numbers: Sequence[str] = ()
    maker: str = ""
    quantity: float | None = None
    faults: list[str] = field(default_factory=list)
    # The same for each use of one assembly.
    identity: Hashable = None
    # Called with the node's path, and only once it is known that this leads to no cycle.
    children: Callable[[str], Iterable["Node"]] = lambda path: ()


def request_of(root: Node, pack: Pack, *, plm: str, machine: str, revision: str = "") -> Request:
    """A line's id is its path, and its quantity that in the assembly above it, as in any other BOM."""
    faults, rows = root.faults, list[dict[str, Any]]()
    for row in _rows(root, "", [root.identity], pack):
        if len(rows) == MOST_LINES:
            faults = [*faults, f"the structure was cut short at {MOST_LINES:,} lines"]
            break
        rows.append(row)
    if not (rows or faults):
        faults = ["the PLM shows no part of this machine"]
    if faults:
        rows.append({"id": STRUCTURE, "level": 1, "description": "The structure as a whole"} | _problems(faults))
    upload = Upload(f"{plm}.json", orjson.dumps(rows))
    request = read_upload(upload, pack, machine=machine, revision=revision).request
    return replace(request, lines=[_placed(line, plm) for line in request.lines])


def _rows(parent: Node, path: str, above: list[Hashable], pack: Pack) -> Iterator[dict[str, Any]]:
    seen: Counter[str] = Counter()
    for node in parent.children(path):
        step = node.position.replace(".", "_")[:40] or "line"
        seen[step] += 1
        position = ".".join(filter(None, [path, step if seen[step] == 1 else f"{step}#{seen[step]}"]))
        quantity, stop = 1.0 if node.quantity is None else node.quantity, []
        if node.identity is not None and node.identity in above:
            stop = [f"{node.item or node.name} contains itself, so the structure has a cycle"]
        elif len(above) >= MOST_LEVELS:
            stop = [f"the structure was cut short at {MOST_LEVELS} levels"]
        row = {"id": position, "level": len(above), "item": node.item, "description": node.name, "quantity": quantity}
        row |= {"manufacturer_parts": list(node.makers_numbers)}
        row |= {"maker": node.maker} if pack.catalog.knows_makers else {}
        yield {name: value for name, value in row.items() if value not in ("", [])} | _problems(node.faults + stop)
        if not stop:
            yield from _rows(node, position, [*above, node.identity], pack)


def _problems(faults: Sequence[str]) -> dict[str, Any]:
    return {"problems": [{"field": "", "cause": fault} for fault in dict.fromkeys(faults)]} if faults else {}


def _placed(line: dict[str, Any], plm: str) -> dict[str, Any]:
    """The reader names a row of the list that it was given, which nobody has seen."""
    problems = [problem | {"place": plm} for problem in line.get("problems", ())]
    return line | {"place": plm} | ({"problems": problems} if problems else {})
