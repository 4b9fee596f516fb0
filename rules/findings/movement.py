"""Finding, for many pairs of reports at once, those in which figures moved and no status did. Nothing is worded."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, compress
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import orjson
from msgspec import Raw, Struct, json

from rules.findings.drift import cause_of
from rules.findings.record import REPORT_FORMAT, STATUS_OF, rule_id
from rules.findings.report import Report
from rules.language.pack import Pack

Block = Mapping[str, Any]
Remarks = dict[str, dict[str, dict[str, Any]]]

# By the old pack, the edition and the rule. The first line on which a rule's figures moved speaks for the rest.
_CAUSES: WeakKeyDictionary[Pack, dict[tuple[str, str, str], tuple[str, str]]] = WeakKeyDictionary()


class _OldBlock(Struct, gc=False):
    edition: str
    lines: list[int]
    rules: list[str]
    status: list[str]
    value: Raw
    limit: Raw


class _Skimmed(Struct, gc=False):
    """A stored report with its figures left as text. They are most of it, and most of them do not move."""

    format: int
    pack: str
    ids: list[str]
    parts: list[str | None]
    limiting: list[str | None]
    utilisation: list[float | None]
    remarks: Remarks
    blocks: list[_OldBlock]


_skim = json.Decoder(_Skimmed).decode


class Written(NamedTuple):
    data: bytes
    pack: Pack

    def report(self) -> Report:
        return Report.from_bytes(self.data, self.pack)


class Movement(NamedTuple):
    lines: set[int]
    findings: Counter[tuple[str, str, str]]  # by rule, status and cause
    # Each line's limiting check and utilisation, as they were.
    limiting_before: list[tuple[str | None, float | None]]


def movements(pairs: Sequence[tuple[Written, Report]]) -> list[Movement | None]:
    """For an old and a new report on the same request. None where more than figures changed."""
    found: list[Movement | None] = []
    blocks: list[tuple[_OldBlock, Block]] = []
    owners: list[tuple[Movement, Written, Report]] = []
    for then, now in pairs:
        old = _skim(then.data)
        if (old.format, old.pack) != (REPORT_FORMAT, then.pack.hash) or not _same_statuses(old, now.content):
            found.append(None)
            continue
        found.append(movement := Movement(set(), Counter(), list(zip(old.limiting, old.utilisation, strict=True))))
        blocks += zip(old.blocks, now.content["blocks"], strict=True)
        owners += [(movement, then, now)] * len(old.blocks)
    for number, cell, letter in _moved_cells(blocks):
        block, (movement, then, now) = blocks[number][0], owners[number]
        row, column = divmod(cell, len(block.rules))
        line, key = block.lines[row], (then.pack.hash, block.edition, block.rules[column])
        if key not in (causes := _CAUSES.setdefault(now.pack, {})):
            causes[key] = rule_id(key[2]), cause_of(rule_id(key[2]), [], (then.report(), line), (now, line))[0]
        rule, cause = causes[key]
        movement.lines.add(line)
        movement.findings[rule, STATUS_OF[letter], cause] += 1
    return found


def _same_statuses(old: _Skimmed, new: Mapping[str, Any]) -> bool:
    def statuses(remarks: Remarks) -> dict[tuple[str, str], str]:
        return {(at, rule): each["status"] for at, line in remarks.items() for rule, each in line.items()}

    then = [(block.edition, block.lines, block.rules, block.status) for block in old.blocks]
    now = [(block["edition"], block["lines"], block["rules"], block["status"]) for block in new["blocks"]]
    return (old.ids, old.parts, statuses(old.remarks), then) == (
        new["ids"],
        new["parts"],
        statuses(new["remarks"]),
        now,
    )


def _moved_cells(blocks: list[tuple[_OldBlock, Block]]) -> Iterator[tuple[int, int, str]]:
    """Each finding with another value or limit: its block, its place among that block's letters, and its letter."""
    texts = ["".join(old.status) for old, _ in blocks]
    letters, starts = "".join(texts), np.cumsum([0, *map(len, texts)])
    cells = np.flatnonzero(np.frombuffer(letters.encode(), np.uint8) != ord("-"))
    counts, moved = np.diff(cells.searchsorted(starts)), np.zeros(len(cells), bool)
    for name in ("value", "limit"):
        sides = [(bytes(getattr(old, name)), new[name]) for old, new in blocks]
        # Writing figures is quicker than reading them.
        differ = [old != orjson.dumps(new, option=orjson.OPT_SERIALIZE_NUMPY) for old, new in sides]
        if sides := list(compress(sides, differ)):
            then = np.fromiter(chain.from_iterable(orjson.loads(old) for old, _ in sides), float)
            now = np.concatenate([np.asarray(new, float) for _, new in sides])
            moved[np.repeat(differ, counts)] |= (then != now) & ~(np.isnan(then) & np.isnan(now))
    cells = cells[moved]
    owners = starts.searchsorted(cells, side="right") - 1
    return zip(
        owners.tolist(), (cells - starts[owners]).tolist(), map(letters.__getitem__, cells.tolist()), strict=True
    )
