"""Finding, for many pairs of reports at once, those in which figures moved and no status did. Nothing is worded."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, compress, groupby
from operator import itemgetter, ne
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import orjson
from msgspec import Struct, json

from rules.findings.drift import cause_of
from rules.findings.record import REPORT_FORMAT, STATUS_OF, rule_id
from rules.findings.report import Report
from rules.language.pack import Pack

Block = Mapping[str, Any]
Cell = tuple[int, int, int]  # a block's number, and a row and a column in it
Remarks = dict[str, dict[str, dict[str, Any]]]

# Few enough for their texts to stay in the processor's cache.
_PAIRS_AT_ONCE = 25
# By the old pack and edition, then by rule. The first line on which a rule's figures moved speaks for the rest.
_CAUSES: WeakKeyDictionary[Pack, dict[tuple[str, str], dict[str, tuple[str, str]]]] = WeakKeyDictionary()


class _Head(Struct, gc=False):
    format: int
    pack: str
    ids: list[str]
    parts: list[str | None]
    limiting: list[str | None]
    utilisation: list[float | None]
    remarks: Remarks


_read_head = json.Decoder(_Head).decode


class _Cut(NamedTuple):
    """A report's bytes in parts. Its blocks are nearly all of it, and quicker compared as text than read."""

    head: bytes
    # Of each block: all up to its statuses, its values, and its limits.
    layouts: list[bytes]
    value: list[bytes]
    limit: list[bytes]


def _cut(data: bytes) -> _Cut | None:
    """None for JSON that is not laid out as `Report.to_bytes` does it. No text can hold a mark: quotes are escaped."""
    try:
        at = data.index(b',"blocks":[')
        cut = _Cut(data[:at] + b"}", [], [], [])
        # Looking for one byte is many times quicker than for several.
        while at := data.find(b"{", at) + 1:
            if not data.startswith(b'"edition":"', at):
                continue
            start = values = at
            for _ in ("lines", "rules", "status"):
                values = data.index(b"]", values) + 1
            limits = data.index(b"]", values) + 1
            at = data.index(b"]", limits) + 1
            if not (data.startswith(b',"value":[', values) and data.startswith(b',"limit":[', limits)):
                return None
            cut.layouts.append(data[start:values])
            cut.value.append(data[values + len(b',"value":') : limits])
            cut.limit.append(data[limits + len(b',"limit":') : at])
    except ValueError:
        return None
    return cut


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
    slices = (pairs[at : at + _PAIRS_AT_ONCE] for at in range(0, len(pairs), _PAIRS_AT_ONCE))
    return list(chain.from_iterable(map(_movements, slices)))


def _movements(pairs: Sequence[tuple[Written, Report]]) -> list[Movement | None]:
    found: list[Movement | None] = []
    cuts: list[tuple[_Cut, _Cut]] = []
    owners: list[tuple[Movement, Written, Report, Block]] = []
    for then, now in pairs:
        found.append(None)
        old, new = _cut(then.data), _cut(now.to_bytes())
        if old and new and old.layouts == new.layouts and _same_lines(head := _read_head(old.head), then, now):
            found[-1] = movement = Movement(set(), Counter(), list(zip(head.limiting, head.utilisation, strict=True)))
            cuts.append((old, new))
            owners += [(movement, then, now, block) for block in now.content["blocks"]]
    for number, cells in groupby(_moved_cells([block for *_, block in owners], cuts), itemgetter(0)):
        _count(cells, *owners[number])
    return found


def _same_lines(old: _Head, then: Written, now: Report) -> bool:
    def statuses(remarks: Remarks) -> dict[tuple[str, str], str]:
        return {(at, rule): each["status"] for at, line in remarks.items() for rule, each in line.items()}

    return (old.format, old.pack, old.ids, old.parts, statuses(old.remarks)) == (
        REPORT_FORMAT,
        then.pack.hash,
        now.ids,
        now.parts,
        statuses(now.content["remarks"]),
    )


def _count(cells: Iterable[Cell], movement: Movement, then: Written, now: Report, block: Block) -> None:
    causes = _CAUSES.setdefault(now.pack, {}).setdefault((then.pack.hash, block["edition"]), {})
    lines, keys, letters = block["lines"], block["rules"], block["status"]
    for _, row, column in cells:
        if (key := keys[column]) not in causes:
            causes[key] = rule_id(key), cause_of(rule_id(key), [], (then.report(), lines[row]), (now, lines[row]))[0]
        rule, cause = causes[key]
        movement.lines.add(lines[row])
        movement.findings[rule, STATUS_OF[letters[row][column]], cause] += 1


def _moved_cells(blocks: list[Block], cuts: list[tuple[_Cut, _Cut]]) -> Iterator[Cell]:
    """Each finding with another value or limit."""
    texts = ["".join(block["status"]) for block in blocks]
    starts = np.cumsum([0, *map(len, texts)])
    cells = np.flatnonzero(np.frombuffer("".join(texts).encode(), np.uint8) != ord("-"))
    counts, moved = np.diff(cells.searchsorted(starts)), np.zeros(len(cells), bool)
    for name in ("value", "limit"):
        old, new = ([text for pair in cuts for text in getattr(pair[side], name)] for side in (0, 1))
        if any(differ := list(map(ne, old, new))):
            then = np.fromiter(chain.from_iterable(map(orjson.loads, compress(old, differ))), float)
            now = np.concatenate([np.asarray(block[name], float) for block in compress(blocks, differ)])
            moved[np.repeat(differ, counts)] |= (then != now) & ~(np.isnan(then) & np.isnan(now))
    cells = cells[moved]
    owners = starts.searchsorted(cells, side="right") - 1
    rows, columns = np.divmod(cells - starts[owners], np.array([len(block["rules"]) for block in blocks], int)[owners])
    return zip(owners.tolist(), rows.tolist(), columns.tolist(), strict=True)
