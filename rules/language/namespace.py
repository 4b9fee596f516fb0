"""The names that one family's rules can use, and what each stands for."""

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from catalog.edition import Edition
from catalog.spelling import did_you_mean
from catalog.table import Kind
from rules.columns import operators
from rules.columns.figures import Figures
from rules.columns.values import Column, Indices, encode
from rules.errors import PackError
from rules.language.conditions import Condition, Conditions
from rules.language.expression import Lookup, Term, Values, compile_expression
from rules.language.families import Family
from rules.language.fixed_fields import BOLT_INPUTS, MECHANISM_FACTS, RESERVED
from rules.language.rule_file import Definitions, Placed
from rules.language.rule_format import Case, InputSpec
from rules.language.site_names import same_field, was_free

_BUILT_IN = ("catalog_maker", "no_figure")


def _declared(file: Definitions) -> list[Placed[Any]]:
    return [*file.inputs, *file.quantities, *file.facts]


@dataclass(frozen=True)
class Fact:
    """A value that the first matching case concludes."""

    kind: Kind
    cases: list[tuple[Condition, float]]

    def evaluate(self, scope: Values) -> Column:
        result = Column(np.float64("nan"))
        for condition, value in reversed(self.cases):
            result = operators.choose(condition.evaluate(scope), Column(value), result)
        return result

    @property
    def parts(self) -> list[Term]:
        return [fact for condition, _ in self.cases for fact in condition.facts]


class Namespace:
    def __init__(self, family: Family, editions: Sequence[Edition], files: Sequence[Definitions]) -> None:
        self.family = family.name
        self.editions = editions
        self.conditions = Conditions(self)
        # Every look-up that was compiled. Evaluation reads a table, other than `parts`, through these alone.
        self.lookups: list[Lookup] = []
        # For each part of an edition, the row that a look-up finds in that edition's figures or in a rival's.
        self.rows_by_part: dict[tuple[Figures, str, Figures], Indices] = {}
        self.attributes: dict[str, Kind] = {"part": "text"}
        for edition in reversed(editions):
            self.attributes |= edition["parts"].kinds
        self._kinds: dict[str, Kind] = dict.fromkeys(("family", "edition", "catalog_maker"), "text")
        self._kinds |= {"special": "boolean", **MECHANISM_FACTS, **self.attributes}
        self.inputs: dict[str, InputSpec] = {}
        if family.has_cycle:
            self.inputs |= BOLT_INPUTS
            self._kinds["duty"] = "boolean"
        self.written: dict[str, Placed[Any]] = {}
        # For the site's files and for the shipped ones, the names that stand for another.
        self._renamed: dict[str, dict[str, str]] = {"site": {}, "shipped": {}}
        # The site's namesakes of shipped defaults, until something reads them.
        self.idle: dict[str, Placed[Any]] = {}
        self._declare_all(family, files)
        self._kinds |= {name: spec.value_kind for name, spec in self.inputs.items()}
        self._choices: dict[str, frozenset[str]] = {}
        self._compiling: list[str] = []
        self.derived: dict[str, Term | Fact] = {}
        for name in self.written:
            self.kind_of(name)
        # A pack of version 0.1 has no rules on mechanisms, and its lines are taken in as they were then.
        self.reads_mechanism = any(leaf.reads in MECHANISM_FACTS for leaf in self._quantity_leaves())

    def _quantity_leaves(self) -> list[Term]:
        return self.leaves(derived for derived in self.derived.values() if isinstance(derived, Term))

    def _declare_all(self, family: Family, files: Sequence[Definitions]) -> None:
        written = [(placed, was_free(placed, file)) for file in files for placed in _declared(file)]
        defaults = [placed for file in files for placed in file.defaults]
        for placed in (placed for placed, free in written if not free and not self._now_shipped(placed)):
            self._declare(placed)
        for placed in defaults:
            own = self.written.get(placed.name)
            if own is None and placed.name not in self._kinds:
                self._declare(placed)
            elif own and own.from_site and not placed.from_site and not family.place.startswith("site/"):
                raise PackError(own.place(), f"{own.name} is already defined at {placed.place()}")
        taken = {*self.written, *(placed.name for placed, _ in written)}
        for placed in (placed for placed, free in written if free and not self._now_shipped(placed)):
            name, earlier = placed.name, self.written.get(placed.name)
            is_shipped = earlier is not None and not earlier.from_site
            if isinstance(placed.item, InputSpec):
                # Lines carry an input's name, so it is the shipped name that gives way.
                if is_shipped:
                    self._declare(self._rename(self.written.pop(name), "shipped", taken))
                self._declare(placed, reserved=frozenset())
            elif is_shipped or name in RESERVED or name in _BUILT_IN:
                self._declare(self._rename(placed, "site", taken))
                if any(default.name == name for default in defaults):
                    self.idle[name] = placed
            else:
                self._declare(placed)
        self.inputs |= {name: each.item for name, each in self.written.items() if isinstance(each.item, InputSpec)}

    def _rename(self, placed: Placed[Any], side: str, taken: set[str]) -> Placed[Any]:
        name = f"{side}_{placed.name}"
        while name in taken:
            name += "_"
        self._renamed[side][placed.name] = name
        item = placed.item.model_copy(update={"name": name}) if isinstance(placed.item, InputSpec) else placed.item
        return replace(placed, name=name, item=item)

    def meant(self, name: str, place: str) -> str:
        """What a name stands for in the file at `place`."""
        side = "site" if place.startswith("site/") else "shipped"
        if side == "site":
            self.idle.pop(name, None)
        return self._renamed[side].get(name, name)

    def _now_shipped(self, placed: Placed[Any]) -> bool:
        """Whether an overlay declares a field that the shipped rules have too, as one written before them may."""
        shipped = self.written.get(placed.name)
        if shipped is None or not placed.from_site or shipped.from_site:
            return False
        own = placed.item
        return isinstance(shipped.item, InputSpec) and isinstance(own, InputSpec) and same_field(shipped.item, own)

    def _declare(self, placed: Placed[Any], reserved: frozenset[str] = RESERVED) -> None:
        name = placed.name
        if not name.isidentifier() or not name.isascii():
            raise PackError(placed.place(), f"{name!r} is not a name: use letters, digits and underscores")
        if name in self.written:
            raise PackError(placed.place(), f"{name} is already defined at {self.written[name].place()}")
        if name in self._kinds or name in reserved:
            raise PackError(placed.place(), f"{name} is taken by the parts table or the request")
        self.written[name] = placed

    def kind_of(self, name: str) -> Kind:
        if name not in self._kinds:
            if name not in self.written:
                raise LookupError(
                    f"unknown name {name} in {self.family}{did_you_mean(name, [*self._kinds, *self.written])}"
                )
            placed = self.written[name]
            if name in self._compiling:
                raise PackError(placed.place(), f"circular definition: {' -> '.join([*self._compiling, name])}")
            self._compiling.append(name)
            is_quantity = isinstance(placed.item, str)
            derived = compile_expression(placed.item, self, placed.place()) if is_quantity else self._fact(placed)
            self._compiling.pop()
            self.derived[name], self._kinds[name] = derived, derived.kind
        return self._kinds[name]

    def _fact(self, placed: Placed[list[Case]]) -> Fact:
        types = {type(case.value) for case in placed.item}
        if len(types) != 1:
            raise PackError(placed.place(), f"the cases of {placed.name} must all be texts, numbers or booleans")
        kind: Kind = "text" if str in types else "boolean" if bool in types else "number"
        if kind == "text":
            self._choices[placed.name] = frozenset(str(case.value) for case in placed.item)
        return Fact(kind, [(self.conditions.add(c.when, placed.place()), encode(c.value)) for c in placed.item])

    def choices_of(self, name: str) -> frozenset[str]:
        if name not in self._choices:
            choices: Iterable[str] = ()
            derived = self.derived.get(name)
            if name in self.inputs:
                choices = self.inputs[name].choices
            elif self.attributes.get(name) == "text":
                choices = {row.texts.get(name, "") for edition in self.editions for row in edition["parts"].rows} - {""}
            elif name == "edition":
                choices = [edition.name for edition in self.editions]
            elif isinstance(derived, Term):
                choices = derived.choices
            self._choices[name] = frozenset(choices)
        return self._choices[name]

    def is_input(self, name: str) -> bool:
        return name in self.inputs or name in MECHANISM_FACTS or (name == "duty" and name in self._kinds)

    def table_keys(self, table: str) -> tuple[str, ...]:
        keys = {tuple(edition.specs[table].keys) for edition in self.editions if table in edition}
        if not keys:
            tables = {name for edition in self.editions for name in edition.specs}
            raise LookupError(f"unknown table {table}{did_you_mean(table, tables)}")
        if len(keys) > 1:
            raise LookupError(f"the editions give {table} different keys")
        return keys.pop()

    def column_kind(self, table: str, column: str) -> Kind:
        columns: list[str] = []
        for edition in self.editions:
            if table in edition:
                if column in edition[table].kinds:
                    return edition[table].kinds[column]
                columns += edition[table].kinds
        raise LookupError(f"{table} has no column {column}{did_you_mean(column, columns)}")

    def keep(self, lookup: Lookup) -> None:
        self.lookups.append(lookup)

    def written_infinite(self, term: Term, scope: Values) -> Any:
        """The lines on which a term is infinite because a rule file says `inf`."""
        derived = self.derived.get(term.reads) if isinstance(term.reads, str) else None
        if isinstance(derived, Term):
            return self.written_infinite(derived, scope)
        infinite = np.isinf(term.evaluate(scope).values)
        if derived or term.reads is not None or not term.parts:
            return infinite & (derived is not None or term.reads is None)
        written = [self.written_infinite(part, scope) for part in term.parts]
        match term.node:
            case ast.IfExp():
                return np.where(term.parts[0].evaluate(scope).values == 1, *written[1:])
            case ast.Call(func=ast.Name(id="default")):
                return infinite & written[1]
            case ast.Call(func=ast.Name(id="min" | "max")):
                # Not if the other argument is as infinite, and might be the true one.
                own = [part.evaluate(scope).values == term.evaluate(scope).values for part in term.parts]
                return infinite & reduce(
                    np.logical_and, (~same | each for same, each in zip(own, written, strict=True))
                )
        return infinite & reduce(np.logical_or, written)

    def leaves(self, terms: Iterable[Term]) -> list[Term]:
        """Every term that reads something, in these terms and in the quantities and facts behind them."""
        found, seen = [], set()
        pending = list(terms)
        while pending:
            term = pending.pop()
            pending += term.parts
            if term.reads is not None and term.reads not in seen:
                seen.add(term.reads)
                found.append(term)
                if isinstance(term.reads, str) and (derived := self.derived.get(term.reads)):
                    pending += [derived] if isinstance(derived, Term) else derived.parts
        return found
