"""The working behind a finding: each formula with its numbers, and the cells and assumptions that it rests on."""

import ast
import re
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from catalog.table import Cell, Figure
from rules.columns.duty import CYCLE_TIME, MEAN_SPEED, Reduction
from rules.columns.values import Column, decode
from rules.evaluation.scope import Scope
from rules.language.expression import Lookup, Term
from rules.language.namespace import Fact
from rules.phrases import show


@dataclass(slots=True)
class Working:
    """Dictionaries serve as ordered sets."""

    steps: dict[str, None] = field(default_factory=dict)
    assumed: dict[str, None] = field(default_factory=dict)
    lacking: dict[str, None] = field(default_factory=dict)
    cells: dict[str, Cell] = field(default_factory=dict)

    def include(self, other: "Working") -> None:
        self.steps.update(other.steps)
        self.assumed.update(other.assumed)
        self.lacking.update(other.lacking)
        self.cells.update(other.cells)


def _operand(number: str) -> str:
    return f"({number})" if number.startswith("-") else number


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
    """Follows terms through the branches that one line takes."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._columns: dict[Term, Column] = {}
        self._row = 0
        self._values: dict[Term, Figure | None] = {}
        self._named: dict[str, tuple[str, Working | None]] = {}

    def start_line(self, row: int) -> None:
        self._row = row
        self._named, self._values = {}, {}

    def column(self, term: Term) -> Column:
        if term not in self._columns:
            with np.errstate(all="ignore"):
                self._columns[term] = term.evaluate(self.scope)
        return self._columns[term]

    def item(self, values: Any) -> Any:
        """This line's entry of a column, or the scalar that stands for all."""
        return values.item(self._row) if getattr(values, "ndim", 0) else values

    def value(self, term: Term) -> Figure | None:
        if term not in self._values:
            self._values[term] = decode(self.item(self.column(term).values), term.kind)
        return self._values[term]

    def formula(self, term: Term, into: Working) -> tuple[str, str]:
        """The term in names and in numbers. What it reads goes into the working."""
        if term.reads is None and not term.parts:
            return (show(self.value(term)),) * 2
        if _is_slot(term):
            return self._slot(term, into, alone=True)
        template, slots = _template(term)
        if not slots:
            return (template.format(),) * 2
        names, numbers = zip(*[self._slot(slot, into, alone=False) for slot in slots], strict=True)
        return template.format(*names), template.format(*numbers)

    def _slot(self, term: Term, into: Working, alone: bool) -> tuple[str, str]:
        if isinstance(term.reads, str):
            number, working = self._named.get(term.reads) or self._name(term)
            if working is not None:
                into.include(working)
            return term.reads, number if alone else _operand(number)
        number = show(self.value(term))
        if isinstance(term.node, ast.IfExp):
            test, then, otherwise = term.parts
            names, _ = self.formula(test, into)
            if self.value(test) is None:
                return f"(depends on {names})", number
            branch = then if self.value(test) else otherwise
            names, numbers = self.formula(branch, into)
            return (names, numbers) if alone or not branch.parts or _is_slot(branch) else (f"({names})", f"({numbers})")
        if term.function == "default":
            name = str(term.parts[0].reads)
            if self.value(term.parts[0]) is None:
                self.formula(term.parts[1], into)
                into.assumed[f"{name} is not given, and is taken as {number}."] = None
            return name, number
        if term.function:
            return f"{term.function}({self._label(term.parts[0])})", number
        if isinstance(term.reads, Reduction):
            return self._mean(term.reads, self.value(term), into)
        assert isinstance(term.reads, Lookup)
        self._cell(term.reads, into)
        return self._label(term), number if alone else _operand(number)

    def _label(self, term: Term) -> str:
        reads = term.reads
        return f"{reads.table}.{reads.column}" if isinstance(reads, Lookup) else str(reads)

    def _name(self, term: Term) -> tuple[str, Working | None]:
        """A name's value as text, and how it came about, unless it is simply given."""
        name, value = str(term.reads), self.value(term)
        derived, number = self.scope.names.derived.get(name), show(value)
        working = None
        if isinstance(derived, Fact):
            working = Working()
            for fact in derived.parts:
                self.formula(fact, working)
            working.steps[f"{name} = {number}"] = None
        elif derived is not None:
            working = Working()
            sides = [name, *self.formula(derived, working), number]
            working.steps[" = ".join(dict.fromkeys(sides))] = None
        elif value is None:
            working = Working(
                lacking={f"the {name} in the part number" if name in self.scope.names.attributes else name: None}
            )
        self._named[name] = number, working
        return number, working

    def _cell(self, lookup: Lookup, into: Working) -> None:
        for key in lookup.keys:
            self.formula(key, into)
        keys = [self.value(key) for key in lookup.keys]
        if None not in keys:
            row = self.item(self.scope.rows(lookup, self.scope.figures).values)
            name = f"{lookup.table}.{lookup.column}" + (f" ({', '.join(map(show, keys))})" if keys else "")
            into.cells[name] = self.scope.figures.cell(lookup.table, row, lookup.column)

    def _mean(self, reduction: Reduction, value: Figure | None, into: Working) -> tuple[str, str]:
        if value is None:
            into.lacking["duty"] = None
        if not isinstance(value, float) or "mean" not in reduction.function:
            return str(reduction), show(value)
        time_s, speed_rpm = (self.item(self.scope.mean(kept).values) for kept in (CYCLE_TIME, MEAN_SPEED))
        if reduction.function == "time_mean":
            return f"Σ(t × |{reduction.field}|) / Σt", f"{show(value * time_s)} / {show(time_s)}"
        power, turns = reduction.arguments[0], time_s * speed_rpm
        raised, root = f"^{power:.4g}", f"^(1/{power:.4g})"
        with np.errstate(all="ignore"):
            total = float(np.power(value, power)) * turns
        return (
            f"(Σ(n × t × |{reduction.field}|{raised}) / Σ(n × t)){root}",
            f"({show(total)} / {show(turns)}){root}",
        )
