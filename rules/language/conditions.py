"""`when` conditions, grouped by the facts they test so that each Rete network sees few distinct sets of facts."""

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from catalog.spelling import did_you_mean
from catalog.table import Figure
from rules.columns.values import NO_FLAGS, UNSURE, Column, Floats, Indices, encode
from rules.errors import PackError
from rules.language.expression import Names, Term, Values, compile_expression
from rules.language.rete import MAX_CONDITIONS, match

# How a fact reaches the network: unknown, a value that no condition names, or the n-th named value.
_UNKNOWN, _OTHER, _FIRST = 0, 1, 2
_UNASKED = -1.0
# A shard's answers are a table over every possible set of its facts.
_USUAL_FACT_SETS, _MOST_FACT_SETS = 4096, 1_000_000
# Up to this many named values, comparing with each is quicker than searching.
_FEW_VALUES = 12
_PYTHON_TYPES = {"number": (int, float), "boolean": (bool,), "text": (str,)}


@dataclass(frozen=True)
class Test:
    values: frozenset[float]
    negated: bool = False

    def excludes(self, other: "Test") -> bool:
        if self.negated:
            return not other.negated and other.values <= self.values
        return self.values <= other.values if other.negated else not self.values & other.values


def _named_values(conditions: list[tuple[Test, ...]]) -> list[list[float]]:
    """For each fact, the values that any of the conditions names."""
    return [sorted({value for test in tests for value in test.values}) for tests in zip(*conditions, strict=True)]


def _fact_sets(conditions: list[tuple[Test, ...]]) -> int:
    return prod(len(values) + _FIRST for values in _named_values(conditions))


def _code(fact: Column, named: Floats) -> Any:
    values, flags = fact
    if len(named) <= _FEW_VALUES:
        code = sum(
            ((values == value) * np.uint8(n) for n, value in enumerate(named, _FIRST - _OTHER)), np.uint8(_OTHER)
        )
    else:
        nearest = named.searchsorted(values)
        code = np.where(named.take(nearest, mode="clip") == values, nearest + _FIRST, _OTHER)
    return code * ((values == values) & (flags & UNSURE == 0))


def _may_meet(test: Test, given: Column) -> bool:
    return bool(np.ndim(given.values)) or (float(given.values) in test.values) != test.negated


@dataclass(eq=False)
class Shard:
    """Conditions on the same facts, with the network's answer kept for each set of facts that has been met."""

    facts: list[Term]
    conditions: list[tuple[Test, ...]] = field(default_factory=list)

    def has_room_for(self, condition: tuple[Test, ...]) -> bool:
        return len(self.conditions) < MAX_CONDITIONS and _fact_sets([*self.conditions, condition]) <= _USUAL_FACT_SETS

    @cached_property
    def _named(self) -> list[Floats]:
        return [np.array(values) for values in _named_values(self.conditions)]

    @cached_property
    def _answers(self) -> Floats:
        return np.full((len(self.conditions), _fact_sets(self.conditions)), _UNASKED)

    def evaluate(self, scope: Values) -> Column:
        """The number of each line's set of facts. The network is asked about those that are new."""
        flags: Any = NO_FLAGS
        fact_set: Any = np.intp(0)
        for fact, named in zip(self.facts, self._named, strict=True):
            column = fact.evaluate(scope)
            fact_set = fact_set * (len(named) + _FIRST) + _code(column, named)
            flags = flags | column.flags
        if (unasked := self._answers[0].take(fact_set) == _UNASKED).any():
            self._ask(np.unique(np.extract(unasked, fact_set)))
        return Column(fact_set, flags)

    def answers(self, condition: int, fact_sets: Any) -> Any:
        """1 where the condition is met, 0 where it is not, and NaN where it may be."""
        return self._answers[condition].take(fact_sets)

    def _ask(self, fact_sets: Indices) -> None:
        exclusions = [
            [
                [code for code, value in enumerate(named.tolist(), _FIRST) if (value in test.values) == test.negated]
                + ([] if test.negated else [_OTHER])
                for test, named in zip(tests, self._named, strict=True)
            ]
            for tests in self.conditions
        ]
        codes = np.array(np.unravel_index(fact_sets, [len(named) + _FIRST for named in self._named]))
        met = np.array(match(exclusions, codes.T.tolist())).T
        answers = np.where(met, np.where((codes != _UNKNOWN).all(axis=0), 1.0, np.nan), 0.0)
        # The first row tells another thread that a set has been asked about, so it is written last.
        self._answers[1:, fact_sets] = answers[1:]
        self._answers[0, fact_sets] = answers[0]


@dataclass(frozen=True, eq=False)
class Condition:
    tests: dict[str, Test]
    shard: Shard | None = None
    row: int = 0

    @property
    def facts(self) -> list[Term]:
        return self.shard.facts if self.shard else []

    @cached_property
    def _on_presence(self) -> list[tuple[Test, Term]]:
        """Most inputs are given by no line of a batch, and the other facts of their rules then need no working out."""
        tests = (self.tests[name] for name in sorted(self.tests))
        return [(test, fact) for test, fact in zip(tests, self.facts, strict=True) if fact.function == "given"]

    def evaluate(self, scope: Values) -> Column:
        if self.shard is None:
            return Column(np.float64(1))
        if any(not _may_meet(test, fact.evaluate(scope)) for test, fact in self._on_presence):
            return Column(np.float64(0))
        fact_sets, flags = scope.once(self.shard.evaluate)
        values = self.shard.answers(self.row, fact_sets)
        # A fact that rules the condition out is sure, whatever is wrong with the others.
        return Column(values, flags & ~((values == 0) * np.uint8(UNSURE)) if flags.any() else NO_FLAGS)

    def excludes(self, other: "Condition") -> bool:
        return any(test.excludes(other.tests[fact]) for fact, test in self.tests.items() if fact in other.tests)


class Conditions:
    def __init__(self, names: Names) -> None:
        self._names = names
        self.shards: dict[tuple[str, ...], list[Shard]] = {}

    def add(self, when: Mapping[str, Any], place: str) -> Condition:
        facts: dict[str, Term] = {}
        tests: dict[str, Test] = {}
        for name, wanted in when.items():
            if wanted in ("given", "absent"):
                name, wanted = f"given({name})", wanted == "given"
            fact = compile_expression(name, self._names, place)
            meant = ast.unparse(fact.node)
            facts[meant], tests[meant] = fact, _test(name, fact, wanted, place)
        if not tests:
            return Condition({})
        order = tuple(sorted(tests))
        row = tuple(tests[name] for name in order)
        shards = self.shards.setdefault(order, [])
        shard = next((shard for shard in shards if row in shard.conditions), None)
        if shard is None:
            if _fact_sets([row]) > _MOST_FACT_SETS:
                raise PackError(place, "when: too many names and values; name a part of it as a fact first")
            if not shards or not shards[-1].has_room_for(row):
                shards.append(Shard([facts[name] for name in order]))
            shard = shards[-1]
            shard.conditions.append(row)
        return Condition(tests, shard, shard.conditions.index(row))


def _test(name: str, fact: Term, wanted: Any, place: str) -> Test:
    negated = isinstance(wanted, dict) and list(wanted) == ["not"]
    wanted = wanted["not"] if negated else wanted
    values: list[Figure] = wanted if isinstance(wanted, list) else [wanted]
    if not values:
        raise PackError(place, f"when: {name} needs a value")
    for value in values:
        if type(value) not in _PYTHON_TYPES[fact.kind]:
            raise PackError(place, f"when: {name} is a {fact.kind}, and {value!r} is not")
        if fact.choices and value not in fact.choices:
            raise PackError(place, f"when: {name} is never {value!r}{did_you_mean(str(value), fact.choices)}")
    return Test(frozenset(map(encode, values)), negated)
