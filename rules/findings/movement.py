"""Finding, for many pairs of reports at once, those in which figures moved and no status did. Nothing is worded."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rules.findings.drift import cause_of
from rules.findings.record import STATUS_OF, rule_id
from rules.findings.report import Report
from rules.language.pack import Pack

Block = Mapping[str, Any]

# By the old pack, the edition and the rule. The first line on which a rule's figures moved speaks for the rest.
_CAUSES: WeakKeyDictionary[Pack, dict[tuple[str, str, str], tuple[str, str]]] = WeakKeyDictionary()


class Movement(NamedTuple):
    lines: set[int]
    findings: Counter[tuple[str, str, str]]  # by rule, status and cause


def movements(pairs: Sequence[tuple[Report, Report]]) -> list[Movement | None]:
    """For an old and a new report on the same request. None where more than figures changed."""
    found = [Movement(set(), Counter()) if _same_statuses(*pair) else None for pair in pairs]
    owners = [at for at, pair in enumerate(pairs) if found[at] for _ in pair[0].content["blocks"]]
    old, new = (
        [block for at in dict.fromkeys(owners) for block in pairs[at][side].content["blocks"]] for side in (0, 1)
    )
    for number, cell, letter in _moved_cells(old, new):
        block, (then, now), movement = new[number], pairs[owners[number]], found[owners[number]]
        row, column = divmod(cell, len(block["rules"]))
        line, key = block["lines"][row], (then.pack.hash, block["edition"], block["rules"][column])
        if key not in (causes := _CAUSES.setdefault(now.pack, {})):
            causes[key] = rule_id(key[2]), cause_of(rule_id(key[2]), [], (then, line), (now, line))[0]
        rule, cause = causes[key]
        assert movement
        movement.lines.add(line)
        movement.findings[rule, STATUS_OF[letter], cause] += 1
    return found


def _same_statuses(old: Report, new: Report) -> bool:
    def statuses(report: Report) -> Any:
        content = report.content
        remarks = {(at, rule): each["status"] for at, line in content["remarks"].items() for rule, each in line.items()}
        blocks = [(block["edition"], block["lines"], block["rules"], block["status"]) for block in content["blocks"]]
        return content["ids"], content["parts"], remarks, blocks

    return bool(statuses(old) == statuses(new))


def _moved_cells(old: list[Block], new: list[Block]) -> Iterator[tuple[int, int, str]]:
    """Each finding with another value or limit: its block, its place among that block's letters, and its letter."""
    if not new:
        return iter(())
    moved: Any = False
    for name in ("value", "limit"):
        then = np.fromiter(chain.from_iterable(block[name] for block in old), float)
        now = np.concatenate([np.asarray(block[name], float) for block in new])
        moved = moved | ((then != now) & ~(np.isnan(then) & np.isnan(now)))
    texts = ["".join(block["status"]) for block in new]
    letters = "".join(texts)
    cells = np.flatnonzero(np.frombuffer(letters.encode(), np.uint8) != ord("-"))[moved]
    starts = np.cumsum([0, *map(len, texts)])
    blocks = starts.searchsorted(cells, side="right") - 1
    return zip(
        blocks.tolist(), (cells - starts[blocks]).tolist(), map(letters.__getitem__, cells.tolist()), strict=True
    )
