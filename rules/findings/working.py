"""The working behind a finding: each formula with its numbers, and the cells and assumptions that it rests on."""

import ast
import re
from collections.abc import Callable, Hashable, Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from catalog.table import Cell, Figure
from rules.columns.duty import CYCLE_TIME, MEAN_SPEED, Reduction, Spell
from rules.columns.values import DOUBTFUL, Column, decode
from rules.evaluation.scope import Scope
from rules.language.expression import Lookup, Term
from rules.language.namespace import Fact
from rules.phrases import show


class CellRead(NamedTuple):
    lookup: Lookup
    cell: Cell


@dataclass(slots=True)
class Working:
    """Dictionaries serve as ordered sets. A step has the term that it works out, and a lack the field that fills it."""

    steps: dict[str, Term | None] = field(default_factory=dict)
    assumed: dict[str, None] = field(default_factory=dict)
    lacking: dict[str, str] = field(default_factory=dict)
    cells: dict[str, CellRead] = field(default_factory=dict)

    def include(self, other: "Working") -> None:
        self.steps.update(other.steps)
        self.assumed.update(other.assumed)
        self.lacking.update(other.lacking)
        self.cells.update(other.cells)


def as_operand(number: str) -> str:
    return f"({number})" if number.startswith("-") else number


def span_of(cell: Cell, word: Callable[[str], str] | None = None) -> str:
    """The range of a damaged cell. `word` gives the text for its "low" or its "high"."""
    low, high = (
        None if end is None else word(name) if word else show(end)
        for name, end in (("low", cell.low), ("high", cell.high))
    )
    if low and high:
        return f"between {low} and {high}"
    return f"at least {low}" if low else f"at most {high}" if high else ""


def _is_slot(term: Term) -> bool:
    return term.reads is not None or bool(term.function) or isinstance(term.node, ast.IfExp)


def _template(term: Term) -> tuple[str, list[Term]]:
    """The term's text with a `{}` for each part that varies from line to line, and those parts."""
    if term.template is None:
        slots: list[Term] = []
        pending = [term]
        while pending:
            part = pending.pop()
            if _is_slot(part):
                slots.append(part)
            else:
                pending += part.parts
        # The memo makes the copy take a numbered name in place of each slot's node.
        blanked = deepcopy(term.node, {id(slot.node): ast.Name(f"\0{n}\0") for n, slot in enumerate(slots)})
        text = ast.unparse(blanked).replace("{", "{{").replace("}", "}}")
        for plain, sign in ((" ** ", "^"), (" * ", " × "), (" <= ", " ≤ "), (" >= ", " ≥ ")):
            text = text.replace(plain, sign)
        order = [slots[int(number)] for number in re.findall("\0(\\d+)\0", text)]
        term.template = re.sub("\0\\d+\0", "{}", text), order
    return term.template


class Tracer:
    """Follows terms through the branches that one line takes.

    All that it learns of the line goes through `word`, `number`, `known`, `pick`, `span` and `distinct`. A subclass
    can therefore tell which other lines read the same but for their numbers.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.row = 0
        self._columns: dict[Term, Column] = {}
        self._made: dict[Hashable, Any] = {}
        self._named: dict[str, Working | None] = {}

    def start_line(self, row: int) -> None:
        self.row, self._named = row, {}

    def column(self, term: Term) -> Column:
        if term not in self._columns:
            with np.errstate(all="ignore"):
                self._columns[term] = term.evaluate(self.scope)
        return self._columns[term]

    def made(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """Worked out once for all lines."""
        if key not in self._made:
            with np.errstate(all="ignore"):
                self._made[key] = make()
        return self._made[key]

    def _item(self, values: Any) -> Any:
        """This line's entry of a column, or the scalar that stands for all."""
        return values.item(self.row) if getattr(values, "ndim", 0) else values

    def _value(self, term: Term) -> Figure | None:
        return decode(self._item(self.column(term).values), term.kind)

    def word(self, term: Term, *, operand: bool = False) -> str:
        text = show(self._value(term))
        return as_operand(text) if operand else text

    def number(self, key: Hashable, make: Callable[[], Any], unit: str = "") -> str:
        return show(float(self._item(self.made(key, make))), unit)

    def known(self, term: Term) -> bool:
        return self._value(term) is not None

    def pick(self, key: Hashable, make: Callable[[], Any]) -> Any:
        """This line's entry of a column of a few distinct values, on which the choice of words depends."""
        return self._item(self.made(key, make))

    def distinct(self, texts: Iterable[str]) -> list[str]:
        return list(dict.fromkeys(texts))

    def span(self, read: CellRead) -> str:
        return span_of(read.cell)

    def truth(self, term: Term) -> bool | None:
        return (False, True, None)[self.pick(("truth", term), lambda: _truths(self.column(term).values))]

    def flagged(self, term: Term, flags: int = DOUBTFUL) -> bool:
        return bool(self.pick((flags, term), lambda: self.column(term).flags & flags != 0))

    def formula(self, term: Term, into: Working) -> tuple[str, str]:
        """The term in names and in numbers. What it reads goes into the working."""
        if term.reads is None and not term.parts:
            return (self.word(term),) * 2
        if _is_slot(term):
            return self._slot(term, into, alone=True)
        template, slots = _template(term)
        if not slots:
            return (template.format(),) * 2
        names, numbers = zip(*[self._slot(slot, into, alone=False) for slot in slots], strict=True)
        return template.format(*names), template.format(*numbers)

    def _slot(self, term: Term, into: Working, alone: bool) -> tuple[str, str]:
        if isinstance(term.reads, str):
            if (working := self._behind(term)) is not None:
                into.include(working)
            return term.reads, self.word(term, operand=not alone)
        if isinstance(term.node, ast.IfExp):
            test, then, otherwise = term.parts
            names, _ = self.formula(test, into)
            if (truth := self.truth(test)) is None:
                return f"(depends on {names})", self.word(term)
            branch = then if truth else otherwise
            names, numbers = self.formula(branch, into)
            return (names, numbers) if alone or not branch.parts or _is_slot(branch) else (f"({names})", f"({numbers})")
        if term.function == "default":
            name = str(term.parts[0].reads)
            if not self.known(term.parts[0]):
                self.formula(term.parts[1], into)
                into.assumed[f"{name} is not given, and is taken as {self.word(term)}."] = None
            return name, self.word(term)
        if term.function:
            return f"{term.function}({_label(term.parts[0])})", self.word(term)
        if isinstance(term.reads, Spell):
            return self._spell(term, term.reads, into)
        if isinstance(term.reads, Reduction):
            return self._mean(term, term.reads, into)
        assert isinstance(term.reads, Lookup)
        self._cell(term.reads, into)
        return _label(term), self.word(term, operand=not alone)

    def _behind(self, term: Term) -> Working | None:
        """How a name's value came about, unless it is simply given."""
        name = str(term.reads)
        if name not in self._named:
            self._named[name] = self._work_out(name, term)
        return self._named[name]

    def _work_out(self, name: str, term: Term) -> Working | None:
        derived, working = self.scope.names.derived.get(name), Working()
        if isinstance(derived, Fact):
            for fact in derived.parts:
                self.formula(fact, working)
            working.steps[f"{name} = {self.word(term)}"] = term
        elif derived is not None:
            sides = [name, *self.formula(derived, working), self.word(term)]
            working.steps[" = ".join(self.distinct(sides))] = term
        elif self.known(term):
            return None
        elif name in self.scope.names.attributes:
            working.lacking[f"the {name} in the part number"] = "part"
        else:
            working.lacking[name] = name
        return working

    def table_rows(self, lookup: Lookup) -> Any:
        return self.scope.rows(lookup, self.scope.figures).values

    def _cell(self, lookup: Lookup, into: Working) -> None:
        for key in lookup.keys:
            self.formula(key, into)
        if all(map(self.known, lookup.keys)):
            keys = f" ({', '.join(map(self.word, lookup.keys))})" if lookup.keys else ""
            into.cells[f"{lookup.table}.{lookup.column}{keys}"] = CellRead(lookup, self._read(lookup))

    def _read(self, lookup: Lookup) -> Cell:
        return self.scope.figures.cell(lookup.table, self._item(self.table_rows(lookup)), lookup.column)

    def _spell(self, term: Term, spell: Spell, into: Working) -> tuple[str, str]:
        above, up_to, pause = term.parts
        bounds = [
            ("above", above),
            *([] if up_to.is_constant and self.word(up_to) == "unlimited" else [("up to", up_to)]),
        ]
        within = " and ".join([f"{word} {self.formula(bound, into)[0]}" for word, bound in bounds])
        self.formula(pause, into)
        if not self.pick("duty", lambda: self.scope.get("duty").values == 1):
            into.lacking["duty"] = "duty"
        way = " in one direction" if spell.one_way else ""
        return f"longest spell of {spell.field}{way} {within}", self.word(term)

    def _mean(self, term: Term, reduction: Reduction, into: Working) -> tuple[str, str]:
        if not (known := self.known(term)):
            into.lacking["duty"] = "duty"
        if not known or "mean" not in reduction.function:
            return str(reduction), self.word(term)
        value, time_s = self.column(term).values, self.scope.mean(CYCLE_TIME).values
        if reduction.function == "time_mean":
            total, cycle = self.number(reduction, lambda: value * time_s), self.number(CYCLE_TIME, lambda: time_s)
            return f"Σ(t × |{reduction.field}|) / Σt", f"{total} / {cycle}"
        power = reduction.arguments[0]
        turns = self.made("turns", lambda: time_s * self.scope.mean(MEAN_SPEED).values)
        raised, root = f"^{power:.4g}", f"^(1/{power:.4g})"
        total = self.number(reduction, lambda: np.power(value, power) * turns)
        return (
            f"(Σ(n × t × |{reduction.field}|{raised}) / Σ(n × t)){root}",
            f"({total} / {self.number('turns', lambda: turns)}){root}",
        )


def _truths(values: Any) -> Any:
    return np.where(np.isnan(values), 2, values != 0).astype(np.int8)


def _label(term: Term) -> str:
    reads = term.reads
    return f"{reads.table}.{reads.column}" if isinstance(reads, Lookup) else str(reads)
