"""The stored form of findings, which docs/architecture.md describes: one block of columns for each edition."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import orjson

from rules.columns.lines import Lines
from rules.columns.status import STATUSES
from rules.columns.values import Floats, Indices, Mask, decode, encode, significant
from rules.evaluation.group import Group

REPORT_FORMAT = 1
# One letter for each of STATUSES.
LETTERS = "-upnrmf"
STATUS_OF = dict(zip(LETTERS, STATUSES, strict=True))
_ASCII = np.frombuffer(LETTERS.encode(), np.uint8)
_CODES = np.array([max(0, LETTERS.find(chr(byte))) for byte in range(256)], np.uint8)
# JSON has no infinity, and null already stands for an unknown value.
_INFINITY = 1e308


class Outcome(NamedTuple):
    rule: str
    status: str
    value: float | None
    limit: float | None


def write_blocks(group: Group, bounds: Indices) -> Iterator[tuple[int, dict[str, Any]]]:
    """The stored form of a group's lines, by the number of their request. `bounds` are where the requests meet.

    The whole group is laid out at once, so that each request's share is a few slices.
    """
    edges = group.positions.searchsorted(bounds)
    numbers = np.flatnonzero(np.diff(edges))
    firsts, counts = edges[numbers], np.diff(edges)[numbers]
    checks = np.flatnonzero(group.findings.status.any(axis=1))
    status = np.ascontiguousarray(group.findings.status[checks].T)
    listed = status != 0
    used = _any_in_each(listed, firsts)
    widths = used.sum(axis=1)
    keys = np.broadcast_to(np.array([check.key for check in group.ruleset.checks], object)[checks], used.shape)[used]
    letters = _ASCII.take(status[used.repeat(counts, axis=0)]).tobytes().decode()
    figures = np.add.reduceat(np.count_nonzero(listed, axis=1), firsts)
    # Indexing a transposed array is slow, so it is done once for both.
    cells = (np.arange(len(status))[:, None] + checks * len(status))[listed]
    fields = {
        "edition": [group.figures.edition.name] * len(numbers),
        "lines": _pieces((group.positions - bounds[numbers].repeat(counts)).tolist(), counts),
        "rules": _pieces(keys.tolist(), widths),
        "status": _pieces(_pieces(letters, widths.repeat(counts)), counts),
        "value": _pieces(_storable(significant(group.findings.value.take(cells), 10)), figures),
        "limit": _pieces(_storable(significant(group.findings.limit.take(cells), 10)), figures),
        "inputs": _inputs(group, firsts, counts),
    }
    blocks = (dict(zip(fields, block, strict=True)) for block in zip(*fields.values(), strict=True))
    return zip(numbers.tolist(), blocks, strict=True)


def _inputs(group: Group, firsts: Indices, counts: Indices) -> Iterator[orjson.Fragment]:
    """A block holds the columns for which one of its lines has a value.

    They are JSON already, since writing many short arrays takes far longer than cutting up one long one.
    """
    inputs, specs = group.inputs(), group.ruleset.names.inputs
    names = sorted(inputs)
    stated = _storable(np.array([inputs[name] for name in names]))
    given = _any_in_each(~np.isnan(stated.T), firsts)
    blocks, columns = np.nonzero(given)
    starts, lengths = columns * stated.shape[1] + firsts[blocks], counts[blocks]
    cells = (starts - lengths.cumsum() + lengths).repeat(lengths) + np.arange(lengths.sum())
    arrays = _json_pieces(stated.take(cells), lengths)
    for column, name in enumerate(names):
        if name in specs and specs[name].value_kind == "text":
            texts = compress(_pieces(_texts(stated[column]), counts), given[:, column].tolist())
            for at, piece in zip(np.flatnonzero(columns == column).tolist(), texts, strict=True):
                arrays[at] = orjson.dumps(piece)[1:-1]
    parts = arrays * 2
    parts[::2] = np.array([b"],%b:[" % orjson.dumps(name) for name in names], object)[columns].tolist()
    parts[1::2] = arrays
    # Every block has a column, since `special` is always given.
    return (orjson.Fragment(b"{%b]}" % b"".join(own)[2:]) for own in _pieces(parts, 2 * given.sum(axis=1)))


def _json_pieces(numbers: Floats, lengths: Indices) -> list[bytes]:
    """The numbers as JSON arrays of these lengths, without their brackets. No length is 0."""
    text = np.frombuffer(orjson.dumps(numbers, option=orjson.OPT_SERIALIZE_NUMPY), np.uint8)[1:-1].copy()
    text[np.flatnonzero(text == ord(","))[lengths.cumsum()[:-1] - 1]] = ord(" ")
    return text.tobytes().split(b" ")


def _any_in_each(mask: Mask, firsts: Indices) -> Mask:
    """For each run of rows, the columns that are true in one of them."""
    return np.logical_or.reduceat(mask, firsts, axis=0)


def _pieces(whole: Any, lengths: Indices) -> list[Any]:
    ends = lengths.cumsum().tolist()
    return list(map(whole.__getitem__, map(slice, [0, *ends], ends)))


def _storable(numbers: Floats) -> Floats:
    return numbers.clip(-_INFINITY, _INFINITY, out=numbers)


def _texts(codes: Any) -> list[Any]:
    distinct, which = np.unique(codes, return_inverse=True)
    texts: list[Any] = np.array([decode(code, "text") for code in distinct.tolist()], object).take(which).tolist()
    return texts


def _numbers(stored: Any) -> Any:
    values = np.array(stored, float)
    return np.where(np.abs(values) >= _INFINITY, np.copysign(math.inf, values), values)


class Block:
    """Reads what `write_blocks` wrote, before or after a trip through JSON."""

    def __init__(self, content: Mapping[str, Any]) -> None:
        self._content = content
        self.edition: str = content["edition"]
        self.positions: list[int] = content["lines"]
        self.keys: list[str] = content["rules"]
        self.status: list[str] = content["status"]

    @cached_property
    def grid(self) -> tuple[Any, Any]:
        """The status codes by line and rule, and the values and the limits laid out alike."""
        letters = np.frombuffer("".join(self.status).encode(), np.uint8)
        status = _CODES.take(letters).reshape(len(self.positions), len(self.keys))
        numbers = np.full((2, *status.shape), np.nan)
        numbers[:, status != 0] = _numbers([self._content["value"], self._content["limit"]])
        return status, numbers

    def _grid_for(self, keys: list[str]) -> tuple[Any, Any]:
        """With a column for each of `keys`, which include this block's own."""
        if keys == self.keys:
            return self.grid
        columns = list(map({key: column for column, key in enumerate(keys)}.__getitem__, self.keys))
        status = np.zeros((len(self.positions), len(keys)), np.uint8)
        numbers = np.full((2, *status.shape), np.nan)
        status[:, columns], numbers[:, :, columns] = self.grid
        return status, numbers

    def findings(self, row: int) -> list[tuple[str, str, float, float]]:
        """One line's findings as key, status, value and limit. NaN is an unknown number."""
        status, numbers = self.grid
        cells = zip(self.keys, status[row].tolist(), *numbers[:, row].tolist(), strict=True)
        return [(key, STATUSES[code], value, limit) for key, code, value, limit in cells if code]

    def with_one_rule_twice(self) -> list[int]:
        """The positions of the lines to which several rules of one id apply."""
        listed, ids = self.grid[0] != 0, np.array([rule_id(key) for key in self.keys])
        shared = [name for name, count in Counter(ids.tolist()).items() if count > 1]
        rows = {row for name in shared for row in np.flatnonzero(listed[:, ids == name].sum(axis=1) > 1).tolist()}
        return [self.positions[row] for row in rows]

    def changes_since(self, old: "Block") -> Iterator[tuple[int, Outcome | None, Outcome | None]]:
        """For a block on the same lines: the position of each finding that differs, as it was and as it is."""
        keys = list(dict.fromkeys(self.keys + old.keys))
        (status_then, numbers_then), (status, numbers) = grids = old._grid_for(keys), self._grid_for(keys)
        moved = (numbers != numbers_then) & ~(np.isnan(numbers) & np.isnan(numbers_then))
        rows, columns = np.nonzero((status != status_then) | moved[0] | moved[1])
        rules = [rule_id(keys[column]) for column in columns.tolist()]
        before, after = (
            [
                Outcome(rule, STATUSES[code], finite(value), finite(limit)) if code else None
                for rule, code, value, limit in zip(
                    rules, codes[rows, columns].tolist(), *figures[:, rows, columns].tolist(), strict=True
                )
            ]
            for codes, figures in grids
        )
        return zip([self.positions[row] for row in rows.tolist()], before, after, strict=True)

    def lines(self, parts: Sequence[str]) -> Lines:
        inputs = self._content["inputs"]
        if isinstance(inputs, orjson.Fragment):
            inputs = orjson.loads(orjson.dumps(inputs))
        columns = {
            name: _numbers(list(map(encode, stored)) if str in set(map(type, stored)) else stored)
            for name, stored in inputs.items()
        }
        return Lines([parts[position] for position in self.positions], columns)


def rule_id(key: str) -> str:
    return key.partition("#")[0]


def finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
