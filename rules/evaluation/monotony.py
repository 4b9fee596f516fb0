"""Which catalog cells a check reads, and whether judging it at the ends of their ranges covers what lies between.

It does if the check only rises or falls with each cell. A comparison, a sign or a divisor that turns over inside the
ranges could hide a failure between two passes, as a resonance does. So each must be the same at every end.
"""

import ast
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from rules.columns.duty import Spell
from rules.columns.operators import COMPARISONS
from rules.evaluation.scope import CellKey, Scope
from rules.language.expression import Lookup, Term
from rules.language.namespace import Namespace
from rules.language.ruleset import Check

Turn = Callable[[Scope], Any]


class Dependence(NamedTuple):
    cells: dict[CellKey, Term]
    # What must not differ between the ends, each with the cells that can move it.
    turns: list[tuple[frozenset[CellKey], Turn]]


_KNOWN: WeakKeyDictionary[Check, Dependence] = WeakKeyDictionary()


def dependence(check: Check, names: Namespace) -> Dependence:
    if check not in _KNOWN:
        walk = _Walk(names)
        for term in [*(requirement.term for requirement in check.requirements), *check.when.facts]:
            walk.cells_under(term)
        for fact in check.when.facts:
            walk.hold_still(fact)
        _KNOWN[check] = walk.found
    return _KNOWN[check]


class _Walk:
    def __init__(self, names: Namespace) -> None:
        self._names = names
        self._under: dict[object, frozenset[CellKey]] = {}
        self.found = Dependence({}, [])

    def cells_under(self, term: Term) -> frozenset[CellKey]:
        name = term.reads if isinstance(term.reads, str) else term
        if name not in self._under:
            derived = self._names.derived.get(name) if isinstance(name, str) else None
            parts = term.parts if derived is None else [derived] if isinstance(derived, Term) else derived.parts
            cells: frozenset[CellKey] = frozenset().union(*map(self.cells_under, parts))
            if isinstance(term.reads, Lookup) or name in self._names.attributes:
                key = (term.reads.row, term.reads.column) if isinstance(term.reads, Lookup) else ("parts", str(name))
                self.found.cells[key] = term
                cells |= {key}
            self._under[name] = cells
            # A key or a fact picks a case, and a spell's upper end shuts a band: none of them may move at all.
            picks = isinstance(term.reads, Lookup) or not (derived is None or isinstance(derived, Term))
            for part in parts if picks else term.parts[1:2] if isinstance(term.reads, Spell) else ():
                self.hold_still(part)
            self.found.turns.extend((cells, turn) for turn in _turns(term) if cells)
        return self._under[name]

    def hold_still(self, term: Term) -> None:
        if cells := self.cells_under(term):
            self.found.turns.append((cells, lambda scope: term.evaluate(scope).values))


def _turns(term: Term) -> Iterator[Turn]:
    match term.node:
        case ast.Compare(ops=[ast.In() | ast.NotIn()]):
            yield from (partial(_between, _side, term.parts[0], option) for option in term.parts[1:])
        case ast.Compare(ops=tests):
            for test, left, right in zip(tests, term.parts, term.parts[1:], strict=False):
                ordering = not isinstance(test, ast.Eq | ast.NotEq)
                yield partial(_between, COMPARISONS[type(test)] if ordering else _side, left, right)
        case ast.Call(func=ast.Name(id="abs")) | ast.BinOp(op=ast.Pow()):
            yield lambda scope: term.parts[0].evaluate(scope).values < 0
        case ast.BinOp(op=ast.Div()):
            yield lambda scope: term.parts[1].evaluate(scope).values < 0


def _side(left: Any, right: Any) -> Any:
    return np.sign(left - right)


def _between(relation: Callable[[Any, Any], Any], left: Term, right: Term, scope: Scope) -> Any:
    return relation(left.evaluate(scope).values, right.evaluate(scope).values)
