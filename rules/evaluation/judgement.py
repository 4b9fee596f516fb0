"""Evaluates checks over a batch, on one reading of the catalog: a status, value and limit for each rule and line."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rules.columns import operators
from rules.columns.status import CODES, FAIL, MISSING, NONE, NOT_CHECKED, NOTE, PASS, REVIEW
from rules.columns.values import NO_INPUT, UNSURE, Column, Floats
from rules.evaluation.scope import Scope
from rules.language.ruleset import ABOVE, BELOW, Check, RuleSet

Codes = NDArray[np.uint8]
_NOTHING = Column(np.float64("nan"))


@dataclass
class Findings:
    """A row for each check of the rule set and a column for each line. Without a status, a number means nothing."""

    status: Codes
    flags: Codes
    value: Floats
    limit: Floats


class Judgement(NamedTuple):
    status: Any
    flags: Any
    value: Any
    limit: Any
    # The status that each requirement alone gives.
    outcomes: list[Any]


def _by_state(breach: int) -> Codes:
    """The status for each state of a requirement: its UNSURE flags, plus 8 if it holds, or 16 if it is NaN."""
    advisory = breach == NOTE
    table = np.full(24, NOTE if advisory else REVIEW, np.uint8)
    table[np.arange(24) & NO_INPUT != 0] = NOT_CHECKED if advisory else MISSING
    table[0], table[8] = breach, PASS
    return table


_BY_STATE = {breach: _by_state(breach) for breach in range(FAIL + 1)}


def _outcome(holds: Column, breach: int) -> Any:
    state = (holds.flags & UNSURE) + np.uint8(8) * (holds.values == 1) + np.uint8(16) * np.isnan(holds.values)
    return _BY_STATE[breach].take(state)


def judge_check(check: Check, scope: Scope) -> Judgement | None:
    """None if the check applies to no line."""
    applies = check.when.evaluate(scope)
    relevant = applies.values != 0
    if not relevant.any():
        return Judgement(NONE, applies.flags, np.nan, np.nan, []) if applies.flags.any() else None
    value, limit = _value_and_limit(check, scope)
    flags = applies.flags
    given = reduce(np.logical_or, (term.evaluate(scope).values for term in check.optional), not check.optional)
    if not np.any(given):
        return Judgement(np.uint8(NOT_CHECKED) * relevant, flags, value.values, limit.values, [])
    outcomes = []
    for number, requirement in enumerate(check.requirements):
        holds = requirement.term.evaluate(scope)
        if number == 0 and check.margin != 1:
            sides = (value, limit) if check.side == BELOW else (limit, value)
            holds = operators.both(holds, operators.compare(operators.at_most, *sides))
        flags = flags | holds.flags
        outcomes.append(_outcome(holds, requirement.breach))
    always = CODES[check.rule.always] if check.rule.always else NONE
    status: Any = np.uint8(always)
    for outcome in outcomes:
        status = np.maximum(status, outcome)
    unsure = np.isnan(applies.values)
    if always not in (NOTE, NOT_CHECKED) and unsure.any():
        # The rule may or may not apply, so it can neither pass nor fail.
        advisory = not always and all(requirement.breach == NOTE for requirement in check.requirements)
        status = np.where(unsure, _outcome(applies, NOTE if advisory else REVIEW), status)
    if check.optional:
        status = np.where(given, status, np.uint8(NOT_CHECKED))
    return Judgement(status * relevant, flags * relevant | applies.flags, value.values, limit.values, outcomes)


def _value_and_limit(check: Check, scope: Scope) -> tuple[Column, Column]:
    value = check.value.evaluate(scope) if check.value else _NOTHING
    limit = check.limit.evaluate(scope) if check.limit else _NOTHING
    if check.upper is not None:
        upper = check.upper.evaluate(scope)
        limit = operators.choose(Column(value.values < (limit.values + upper.values) / 2), limit, upper)
    if check.margin != 1:
        # Below zero, it is the other factor that tightens.
        factor = np.where(limit.values < 0, check.margin**check.side, check.margin**-check.side)
        limit = Column(limit.values * factor, limit.flags)
    return value, limit


def judge_checks(ruleset: RuleSet, scope: Scope, only: Iterable[int] | None = None) -> Findings:
    """All checks, or those numbered in `only`, on one reading of the catalog."""
    shape = (len(ruleset.checks), scope.count)
    found = Findings(*np.zeros((2, *shape), np.uint8), *np.zeros((2, *shape)))
    with np.errstate(all="ignore"):
        for number in range(shape[0]) if only is None else only:
            if result := judge_check(ruleset.checks[number], scope):
                found.status[number], found.flags[number], found.value[number], found.limit[number] = result[:4]
    return found


def utilisation(value: Floats | float, limit: Floats | float, sides: Any) -> Floats:
    """The share of the limit that is used: above 1 is past it. NaN where that has no meaning."""
    used, available = np.where(sides == ABOVE, limit, value), np.where(sides == ABOVE, value, limit)
    with np.errstate(all="ignore"):
        return np.where((sides != 0) & (used >= 0) & (available >= 0), np.where(used == 0, 0, used / available), np.nan)
