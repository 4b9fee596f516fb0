"""Judges a batch. A check on a doubtful cell fails past every plausible reading of it, and passes within all."""

from collections.abc import Iterable
from functools import cache
from itertools import combinations
from typing import Any

import numpy as np

from rules.columns.status import FAIL, NOTE, REVIEW
from rules.columns.values import BOUNDED, DOUBTFUL, NO_FIGURE, Indices, Mask
from rules.evaluation.judgement import Findings, judge_check, judge_checks, utilisation
from rules.evaluation.monotony import dependence
from rules.evaluation.scope import CellKey, Scope
from rules.language.expression import Term
from rules.language.ruleset import Check, RuleSet

# A pack without this rule passes nothing on a doubtful cell.
BOUNDED_RULE = "catalog.bounded"
# Each doubles the readings. A check that rests on more damaged cells than this stays `review`.
_MOST_CELLS = 4


def judge(ruleset: RuleSet, scope: Scope, only: Iterable[int] | None = None) -> Findings:
    """All checks, or those numbered in `only`."""
    found = judge_checks(ruleset, scope, only)
    doubted = (found.status == REVIEW) & (found.flags & (DOUBTFUL | NO_FIGURE) == DOUBTFUL)
    if len(rows := np.flatnonzero(doubted.any(axis=0))):
        readings = _Readings(scope, rows)
        with np.errstate(all="ignore"):
            for number in np.flatnonzero(doubted.any(axis=1)).tolist():
                check, unsettled = ruleset.checks[number], doubted[number, rows]
                if BOUNDED_RULE in ruleset.engine_rules:
                    readings.settle(check, unsettled, found, number)
                else:
                    readings.fail_at_both_ends(check, unsettled, found, number)
    return found


class _Readings:
    """The lines `rows` of a batch, with their doubtful cells at the ends of their ranges."""

    def __init__(self, stated: Scope, rows: Indices) -> None:
        self._stated, self._rows = stated, rows
        self._with_high = cache(lambda high: stated.narrowed(rows, "low", high))
        self._all_high = cache(lambda: stated.narrowed(rows, "high"))

    def fail_at_both_ends(self, check: Check, unsettled: Mask, found: Findings, number: int) -> None:
        status, value, limit = self._judged(check, [self._all_high(), self._with_high(frozenset())])
        self._fail(check, unsettled & (status == FAIL).all(axis=0), (value, limit), 1, found, number)

    def settle(self, check: Check, unsettled: Mask, found: Findings, number: int) -> None:
        """At every corner of the cells' ranges, since one cell may hurt when it is low and another when it is high."""
        cells, turns = dependence(check, self._stated.names)
        doubtful = {key: self._is_doubtful(term) & unsettled for key, term in sorted(cells.items())}
        doubtful = {key: lines for key, lines in doubtful.items() if lines.any()}
        if not doubtful:
            return
        sets = np.array(list(doubtful.values())).T
        few = sets.sum(axis=1) <= _MOST_CELLS
        if not few.all():
            self.fail_at_both_ends(check, ~few, found, number)
        corners = _corners(list(doubtful), np.unique(sets[few & unsettled], axis=0))
        scopes = [self._with_high(corner) for corner in corners]
        status, value, limit = self._judged(check, scopes)
        self._fail(check, unsettled & few & (status == FAIL).all(axis=0), (value, limit), 0, found, number)
        within = unsettled & few & (status <= NOTE).all(axis=0) & (status == status[0]).all(axis=0)
        for moved_by, turn in turns:
            if within.any() and not moved_by.isdisjoint(doubtful):
                first, *others = (np.asarray(turn(scope), float) for scope in scopes)
                for other in others:
                    within &= (other == first) | (np.isnan(other) & np.isnan(first))
        # The finding shows the least favourable reading.
        worst = np.nan_to_num(utilisation(value, limit, check.side), nan=-1).argmax(axis=0)
        self._keep(within, status[0, within], worst, (value, limit), found, number)
        found.flags[number, self._rows[within]] |= BOUNDED

    def _is_doubtful(self, cell: Term) -> Mask:
        flags = np.broadcast_to(cell.evaluate(self._stated).flags, self._stated.count)
        doubtful: Mask = flags[self._rows] & DOUBTFUL != 0
        return doubtful

    def _judged(self, check: Check, scopes: list[Scope]) -> Any:
        """Status, value and limit, each by reading and line."""
        results = np.zeros((3, len(scopes), len(self._rows)))
        for index, scope in enumerate(scopes):
            if result := judge_check(check, scope):
                results[0, index], results[1, index], results[2, index] = result.status, result.value, result.limit
        return results

    def _fail(
        self, check: Check, failing: Mask, numbers: tuple[Any, Any], lowest: int, found: Findings, number: int
    ) -> None:
        # The finding shows the kindest reading, which is the one that it takes to fail, or else the `lowest`.
        used = utilisation(*numbers, check.side)
        kindest = np.where(np.isnan(used).any(axis=0), lowest, used.argmin(axis=0))
        self._keep(failing, FAIL, kindest, numbers, found, number)

    def _keep(
        self, lines: Mask, status: Any, reading: Indices, numbers: tuple[Any, Any], found: Findings, number: int
    ) -> None:
        rows, columns = self._rows[lines], np.flatnonzero(lines)
        found.status[number, rows] = status
        found.value[number, rows], found.limit[number, rows] = (each[reading[lines], columns] for each in numbers)


def _corners(cells: list[CellKey], sets: Mask) -> list[frozenset[CellKey]]:
    """Which cells are high in each reading. Every line meets all its own corners, and only those."""
    corners: set[tuple[CellKey, ...]] = {()}
    for own in ([cell for cell, doubtful in zip(cells, each, strict=True) if doubtful] for each in sets.tolist()):
        corners.update(corner for size in range(len(own) + 1) for corner in combinations(own, size))
    return [frozenset(corner) for corner in sorted(corners, key=lambda corner: (len(corner), corner))]
