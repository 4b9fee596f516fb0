"""The stored form of findings, which docs/architecture.md describes: one block of columns for each edition."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rules.columns.lines import Lines
from rules.columns.status import STATUSES
from rules.columns.values import decode, encode, significant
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


class BlockWriter:
    """Lays a whole group out line by line once, so that each report's share is a few slices."""

    def __init__(self, group: Group) -> None:
        ruleset, inputs, findings = group.ruleset, group.inputs(), group.findings
        self._edition = group.figures.edition.name
        self._positions: list[int] = group.positions.tolist()
        self._keys = np.array([check.key for check in ruleset.checks], object)
        self._status = np.ascontiguousarray(findings.status.T)
        listed = self._status != 0
        self._offsets = [0, *listed.sum(axis=1).cumsum().tolist()]
        self._value, self._limit = (
            significant(numbers.T[listed], 10).clip(-_INFINITY, _INFINITY)
            for numbers in (findings.value, findings.limit)
        )
        self._letters = _ASCII.take(self._status)
        self._names = sorted(inputs)
        stated = np.array([inputs[name] for name in self._names]).clip(-_INFINITY, _INFINITY)
        self._given = np.ascontiguousarray(~np.isnan(stated).T)
        # Texts are decoded once for the group, and a slice of either kind of column costs no copy of note.
        texts = {name for name, spec in ruleset.names.inputs.items() if spec.value_kind == "text"}
        self._inputs = [_texts(row) if name in texts else row for name, row in zip(self._names, stated, strict=True)]

    def block(self, start: int, stop: int) -> dict[str, Any] | None:
        """The stored form of the group's lines among the batch's positions `start` to `stop`."""
        first, last = bisect_left(self._positions, start), bisect_left(self._positions, stop)
        if first == last:
            return None
        rows = slice(first, last)
        used = np.logical_or.reduce(self._status[rows]).nonzero()[0]
        letters, width = self._letters[rows].take(used, axis=1).tobytes().decode(), len(used)
        given = np.logical_or.reduce(self._given[rows]).nonzero()[0].tolist()
        numbers = slice(self._offsets[first], self._offsets[last])
        return {
            "edition": self._edition,
            "lines": [position - start for position in self._positions[rows]],
            "rules": self._keys.take(used).tolist(),
            "status": [letters[row * width : (row + 1) * width] for row in range(last - first)],
            "value": self._value[numbers],
            "limit": self._limit[numbers],
            "inputs": {self._names[column]: self._inputs[column][rows] for column in given},
        }


def _texts(codes: Any) -> list[Any]:
    distinct, which = np.unique(codes, return_inverse=True)
    texts: list[Any] = np.array([decode(code, "text") for code in distinct.tolist()], object).take(which).tolist()
    return texts


def _numbers(stored: Any) -> Any:
    values = np.array(stored, float)
    return np.where(np.abs(values) >= _INFINITY, np.copysign(math.inf, values), values)


class Block:
    """Reads what `BlockWriter` wrote, before or after a trip through JSON."""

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
        columns = {
            name: _numbers([encode(value) for value in stored] if isinstance(stored, list) else stored)
            for name, stored in self._content["inputs"].items()
        }
        return Lines([parts[position] for position in self.positions], columns)


def rule_id(key: str) -> str:
    return key.partition("#")[0]


def finite(number: float) -> float | None:
    return number if math.isfinite(number) else None
