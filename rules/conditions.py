"""`when` conditions, grouped by the facts they test so that each Rete network sees few distinct sets of facts."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from catalog.spelling import did_you_mean
from catalog.table import Figure
from rules.errors import PackError
from rules.expression import Names, Term, compile_expression
from rules.rete import MAX_CONDITIONS, Network
from rules.values import UNSURE, Column, encode

if TYPE_CHECKING:
    from rules.scope import Scope

# How a fact reaches the network: unknown, a value that no condition names, or the n-th named value.
_UNKNOWN, _OTHER, _FIRST = 0, 1, 2
_PYTHON_TYPES = {"number": (int, float), "boolean": (bool,), "text": (str,)}


@dataclass(frozen=True)
class Test:
    values: frozenset[float]
    negated: bool = False

    def excludes(self, other: "Test") -> bool:
        if self.negated:
            return not other.negated and other.values <= self.values
        return self.values <= other.values if other.negated else not self.values & other.values


@dataclass(eq=False)
class Shard:
    """Conditions on the same facts."""

    facts: list[Term]
    conditions: list[tuple[Test, ...]] = field(default_factory=list)
    _compiled: tuple[list[list[float]], Network] | None = None

    def evaluate(self, scope: "Scope") -> Column:
        """A row for each condition and a column for each line: 1 if it is met, 0 if not, NaN if it may be."""
        named, network = self._compiled = self._compiled or self._compile()
        flags: Any = 0
        codes = np.empty((len(self.facts), scope.count), np.intp)
        combined = np.zeros(scope.count, np.intp)
        for row, (fact, values) in enumerate(zip(self.facts, named, strict=True)):
            column = fact.evaluate(scope)
            codes[row] = _OTHER
            for code, value in enumerate(values, _FIRST):
                np.putmask(codes[row], np.broadcast_to(column.values == value, scope.count), code)
            codes[row] *= ~(np.isnan(column.values) | (column.flags & UNSURE != 0))
            combined = combined * (len(values) + _FIRST) + codes[row]
            flags = flags | column.flags
        _, first, inverse = np.unique(combined, return_index=True, return_inverse=True)
        distinct = codes[:, first]
        met = np.array(network.match([tuple(facts) for facts in distinct.T.tolist()])).T
        answers = np.where(met, np.where(distinct.all(axis=0), 1.0, np.nan), 0.0)
        return Column(answers[:, inverse], flags)

    def _compile(self) -> tuple[list[list[float]], Network]:
        named = [sorted({v for test in tests for v in test.values}) for tests in zip(*self.conditions, strict=True)]
        exclusions = [
            [
                [code for code, value in enumerate(values, _FIRST) if (value in test.values) == test.negated]
                + ([] if test.negated else [_OTHER])
                for test, values in zip(tests, named, strict=True)
            ]
            for tests in self.conditions
        ]
        return named, Network(exclusions)


@dataclass(frozen=True, eq=False)
class Condition:
    tests: dict[str, Test]
    shard: Shard | None = None
    row: int = 0

    @property
    def facts(self) -> list[Term]:
        return self.shard.facts if self.shard else []

    def evaluate(self, scope: "Scope") -> Column:
        if self.shard is None:
            return Column(np.float64(1))
        answers = scope.shard(self.shard)
        values = answers.values[self.row]
        # A fact that rules the condition out is sure, whatever is wrong with the others.
        return Column(values, np.where(values == 0, answers.flags & (0xFF ^ UNSURE), answers.flags))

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
            facts[name] = compile_expression(name, self._names, place)
            tests[name] = _test(name, facts[name], wanted, place)
        if not tests:
            return Condition({})
        order = tuple(sorted(tests))
        row = tuple(tests[name] for name in order)
        shards = self.shards.setdefault(order, [])
        shard = next((shard for shard in shards if row in shard.conditions), None)
        if shard is None:
            if not shards or len(shards[-1].conditions) == MAX_CONDITIONS:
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
