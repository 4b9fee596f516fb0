"""Rule expressions: parsed with `ast`, held to a whitelist, type-checked, and turned into functions over a batch."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial, reduce
from itertools import pairwise
from typing import Any, NoReturn, Protocol

import numpy as np

from catalog.spelling import did_you_mean
from catalog.table import Kind
from rules.columns import operators
from rules.columns.duty import DUTY_FIELDS, REDUCTIONS, Reduction, Spell
from rules.columns.values import NO_FIGURE, UNSURE, Column, encode
from rules.errors import PackError

_CONSTANTS = {"pi": np.pi, "inf": np.inf}
# What longest_spell takes besides the field, with the defaults.
_SPELL = {"above": 0, "up_to": np.inf, "pause_s": 0, "recovery": 0, "one_way": False}


@dataclass(frozen=True, eq=False)
class Lookup:
    """A catalog cell. `row` names the table and its keys, so that cells of one row share the search."""

    table: str
    column: str
    keys: tuple["Term", ...]
    row: str


@dataclass(eq=False)
class Term:
    """A checked piece of an expression."""

    node: ast.expr
    kind: Kind
    evaluate: Callable[["Values"], Column]
    parts: tuple["Term", ...] = ()
    # What a leaf reads: a name, a catalog cell or a mean of the duty.
    reads: str | Lookup | Reduction | None = None
    # "given", "default", "listed" and "known" treat an absent argument in a way of their own.
    function: str = ""
    # The texts it can be, where they are known.
    choices: frozenset[str] = field(default_factory=frozenset)
    # How the working prints it, once that has been asked for.
    template: tuple[str, list["Term"]] | None = None

    @property
    def is_constant(self) -> bool:
        return self.reads is None and all(part.is_constant for part in self.parts)


class Values(Protocol):
    """What an expression is evaluated over: the value of each name, for a batch of `count` lines."""

    count: int

    def get(self, name: str) -> Column: ...
    def cell(self, lookup: Lookup) -> Column: ...
    def mean(self, reduction: Reduction) -> Column: ...
    def spell(self, spell: Spell, *bounds: Column) -> Column: ...
    def once(self, evaluate: Callable[["Values"], Column]) -> Column: ...


class Names(Protocol):
    """What an expression may refer to. Each method raises LookupError with the cause."""

    def meant(self, name: str, place: str) -> str: ...
    def kind_of(self, name: str) -> Kind: ...
    def choices_of(self, name: str) -> frozenset[str]: ...
    def is_input(self, name: str) -> bool: ...
    def table_keys(self, table: str) -> tuple[str, ...]: ...
    def column_kind(self, table: str, column: str) -> Kind: ...
    def keep(self, lookup: Lookup) -> None: ...
    def written_infinite(self, term: Term, scope: Values) -> Any: ...


def compile_expression(text: str, names: Names, place: str, kind: Kind | None = None) -> Term:
    compiler = _Compiler(names, place)
    try:
        return compiler.term(ast.parse(" ".join(text.split()), mode="eval").body, kind)
    except SyntaxError as error:
        raise PackError(place, f"cannot read {text!r}: {error.msg}") from None
    except LookupError as error:
        raise PackError(place, error.args[0]) from None
    except (RecursionError, MemoryError, OverflowError):
        raise PackError(place, "the expression is too large") from None


def _combine(node: ast.expr, kind: Kind, function: Callable[..., Column], *parts: Term) -> Term:
    steps = [part.evaluate for part in parts]
    return Term(node, kind, lambda scope: function(*[step(scope) for step in steps]), parts)


def _join(deciding: float, parts: tuple[Term, ...], scope: Values) -> Column:
    """`or` is decided by a 1, and `and` by a 0. Once every line is decided, the rest is not worked out."""
    result = parts[0].evaluate(scope)
    for part in parts[1:]:
        if operators.decides(result, deciding).all():
            break
        result = (operators.either if deciding else operators.both)(result, part.evaluate(scope))
    return result


def _branch(test: Term, then: Term, otherwise: Term, scope: Values) -> Column:
    """A branch that no line takes is not worked out."""
    truth = test.evaluate(scope)
    for value, taken in ((0, otherwise), (1, then)):
        if (truth.values == value).all():
            values, flags = taken.evaluate(scope)
            return Column(values, flags | truth.flags)
    return operators.choose(truth, then.evaluate(scope), otherwise.evaluate(scope))


def _chain(tests: list[Callable[[Any, Any], Any]], parts: list[Term], site: Names | None, scope: Values) -> Column:
    """For a comparison in a `site`'s file, two figures that have both overflowed or been divided by 0 have no order."""
    sides, results = pairwise((part, part.evaluate(scope)) for part in parts), []
    for test, ((left, one), (right, other)) in zip(tests, sides, strict=True):
        values, flags = operators.compare(test, one, other)
        if site is not None and (endless := np.isinf(one.values) & (one.values == other.values)).any():
            meant = site.written_infinite(left, scope) | site.written_infinite(right, scope)
            values = np.where(endless & ~meant, np.nan, values)
        results.append(Column(values, flags))
    return reduce(operators.both, results)


def _member(wanted: bool, subject: Column, *options: Column) -> Column:
    equal = partial(operators.compare, np.equal, subject)
    found = reduce(partial(operators.apply, np.maximum), map(equal, options))
    return found if wanted else operators.negate(found)


def _default(value: Column, fallback: Column) -> Column:
    return operators.choose(Column(np.isnan(value.values)), fallback, value)


class _Compiler:
    def __init__(self, names: Names, place: str) -> None:
        self.names = names
        self.place = place

    def refuse(self, node: ast.expr, cause: str) -> NoReturn:
        raise PackError(self.place, f"{ast.unparse(node)}: {cause}")

    def term(self, node: ast.expr, kind: Kind | None = None) -> Term:
        term = self._build(node)
        if kind is not None and term.kind != kind:
            self.refuse(node, f"this is a {term.kind}, where a {kind} is needed")
        return term

    def _build(self, node: ast.expr) -> Term:
        if isinstance(node, ast.Name):
            # In the tree itself, since an expression's text is the key under which its value is kept.
            node.id = self.names.meant(node.id, self.place)
        match node:
            case ast.Constant(value=bool() | int() | float() | str() as value):
                return self._constant(node, value)
            case ast.Name(id="true" | "false" as word):
                return self._constant(node, word == "true")
            case ast.Name(id="no_figure"):
                return Term(node, "number", lambda scope: Column(np.float64("nan"), np.uint8(NO_FIGURE)))
            case ast.Name(id=name):
                return self._constant(node, _CONSTANTS[name]) if name in _CONSTANTS else self._name(node, name)
            case ast.Attribute(value=ast.Attribute(value=ast.Name(id="bolts")) | ast.Name(id="mechanism")):
                return self._name(node, ast.unparse(node))
            case ast.Attribute(value=ast.Name(id=table), attr=column):
                return self._lookup(node, table, column, [])
            case ast.Attribute(value=ast.Call(func=ast.Name(id=table), args=[], keywords=keywords), attr=column):
                return self._lookup(node, table, column, keywords)
            case ast.BinOp(left, op, right) if type(op) in operators.ARITHMETIC:
                return self._numeric(node, operators.ARITHMETIC[type(op)], [left, right])
            case ast.UnaryOp(ast.USub(), operand):
                return self._numeric(node, np.negative, [operand])
            case ast.UnaryOp(ast.Not(), operand):
                return _combine(node, "boolean", operators.negate, self.term(operand, "boolean"))
            case ast.BoolOp(op, values):
                sides = tuple(self.term(value, "boolean") for value in values)
                return Term(node, "boolean", partial(_join, float(isinstance(op, ast.Or)), sides), sides)
            case ast.Compare(left, [ast.In() | ast.NotIn() as test], [ast.List(items) | ast.Tuple(items)]) if items:
                return _combine(node, "boolean", partial(_member, isinstance(test, ast.In)), *self._alike(left, items))
            case ast.Compare(left, tests, others) if all(type(test) in operators.COMPARISONS for test in tests):
                parts = self._alike(left, others)
                if parts[0].kind != "number" and not all(isinstance(test, ast.Eq | ast.NotEq) for test in tests):
                    self.refuse(node, f"a {parts[0].kind} has no order")
                exact = {ast.Eq: np.equal, ast.NotEq: np.not_equal} if parts[0].kind != "number" else {}
                functions = [(operators.COMPARISONS | exact)[type(test)] for test in tests]
                site = self.names if self.place.startswith("site/") else None
                return Term(node, "boolean", partial(_chain, functions, parts, site), tuple(parts))
            case ast.IfExp(condition, body, orelse):
                then = self.term(body)
                test_term, otherwise = self.term(condition, "boolean"), self.term(orelse, then.kind)
                return Term(node, then.kind, partial(_branch, test_term, then, otherwise), (test_term, then, otherwise))
            case ast.Call(func=ast.Name(id="longest_spell"), args=[subject], keywords=keywords):
                return self._spell(node, subject, keywords)
            case ast.Call(func=ast.Name(id=function), args=arguments, keywords=[]):
                return self._call(node, function, arguments)
        raise PackError(self.place, f"{ast.unparse(node)}: not allowed in a rule")

    def _constant(self, node: ast.expr, value: bool | float | str) -> Term:
        column = Column(np.float64(encode(value)))
        kind: Kind = "boolean" if isinstance(value, bool) else "text" if isinstance(value, str) else "number"
        return Term(node, kind, lambda scope: column)

    def _name(self, node: ast.expr, name: str) -> Term:
        kind = self.names.kind_of(name)
        return Term(node, kind, lambda scope: scope.get(name), reads=name, choices=self.names.choices_of(name))

    def _numeric(self, node: ast.expr, function: Callable[..., Any], arguments: list[ast.expr]) -> Term:
        parts = [self.term(argument, "number") for argument in arguments]
        return _combine(node, "number", partial(operators.apply, function), *parts)

    def _alike(self, first: ast.expr, others: list[ast.expr]) -> list[Term]:
        """Terms of one kind. A text that the first can never be is a slip that would switch a rule off."""
        subject = self.term(first)
        for other in others:
            text = other.value if isinstance(other, ast.Constant) else None
            if subject.choices and isinstance(text, str) and text not in subject.choices:
                self.refuse(first, f"is never {text!r}{did_you_mean(text, subject.choices)}")
        return [subject, *(self.term(other, subject.kind) for other in others)]

    def _lookup(self, node: ast.expr, table: str, column: str, keywords: list[ast.keyword]) -> Term:
        names = self.names.table_keys(table)
        given = {keyword.arg: keyword.value for keyword in keywords}
        if unknown := given.keys() - set(names):
            self.refuse(node, f"{table} has the keys {', '.join(names)}, not {unknown.pop()}")
        keys = tuple(self.term(given.get(name) or ast.Name(name)) for name in names)
        row = f"{table}({', '.join(ast.unparse(key.node) for key in keys)})"
        self.names.keep(lookup := Lookup(table, column, keys, row))
        return Term(node, self.names.column_kind(table, column), lambda scope: scope.cell(lookup), keys, lookup)

    def _call(self, node: ast.expr, function: str, arguments: list[ast.expr]) -> Term:
        if function in operators.FUNCTIONS:
            calculate, least, most = operators.FUNCTIONS[function]
            if not least <= len(arguments) <= most:
                self.refuse(node, f"wrong number of arguments for {function}")
            return self._numeric(node, calculate, arguments)
        if function in REDUCTIONS:
            return self._reduction(node, function, arguments)
        if function not in ("given", "default", "listed", "known"):
            known = [*operators.FUNCTIONS, *REDUCTIONS, "given", "default", "listed", "known"]
            self.refuse(node, f"unknown function{did_you_mean(function, known)}")
        if len(arguments) != 1 + (function == "default"):
            self.refuse(node, f"wrong number of arguments for {function}")
        subject, *rest = self._alike(arguments[0], arguments[1:])
        if function in ("listed", "known"):
            if subject.reads is None:
                self.refuse(node, f"{function} takes a catalog cell or a name")
            term = _combine(node, "boolean", _listed if function == "listed" else _known, subject)
        elif not (isinstance(subject.reads, str) and self.names.is_input(subject.reads)):
            self.refuse(node, f"{function} takes an input")
        elif function == "given":
            term = _combine(node, "boolean", lambda column: Column(1.0 - np.isnan(column.values)), subject)
        else:
            term = _combine(node, subject.kind, _default, subject, *rest)
            term.choices = subject.choices
        term.function = function
        return term

    def _reduction(self, node: ast.expr, function: str, arguments: list[ast.expr]) -> Term:
        name = ast.unparse(arguments[0]) if arguments else ""
        if name not in [f"duty.{field}" for field in DUTY_FIELDS] or len(arguments) != 1 + REDUCTIONS[function]:
            self.refuse(node, f"{function} takes a field such as duty.torque_nm and {REDUCTIONS[function]} numbers")
        self.names.kind_of("duty")
        powers = tuple(self._plain(argument, "number", "the power") for argument in arguments[1:])
        reduction = Reduction(function, name.removeprefix("duty."), powers)
        kind: Kind = "boolean" if function in ("reverses", "stated") else "number"
        return Term(node, kind, lambda scope: scope.mean(reduction), reads=reduction)

    def _plain(self, node: ast.expr, kind: Kind, what: str) -> float:
        term = self.term(node, kind)
        if not term.is_constant:
            self.refuse(node, f"{what} must be a plain {kind}")
        no_scope: Any = None
        return float(term.evaluate(no_scope).values)

    def _spell(self, node: ast.expr, subject: ast.expr, keywords: list[ast.keyword]) -> Term:
        field = ast.unparse(subject)
        stated = {str(keyword.arg): keyword.value for keyword in keywords}
        if field not in [f"duty.{name}" for name in DUTY_FIELDS] or stated.keys() - _SPELL.keys():
            self.refuse(node, f"longest_spell takes a field such as duty.torque_nm, and any of {', '.join(_SPELL)}")
        self.names.kind_of("duty")
        given = {name: ast.Constant(usual) for name, usual in _SPELL.items()} | stated
        bounds = tuple(self.term(given[name], "number") for name in ("above", "up_to", "pause_s"))
        recovery = self._plain(given["recovery"], "number", "recovery")
        one_way = bool(self._plain(given["one_way"], "boolean", "one_way"))
        spell = Spell("longest_spell", field.removeprefix("duty."), (), ast.unparse(node), recovery, one_way)
        return Term(node, "number", lambda s: s.spell(spell, *[b.evaluate(s) for b in bounds]), bounds, spell)


def _known(value: Column) -> Column:
    sure = (value.flags & UNSURE == 0) & ~np.isnan(value.values)
    return Column(np.where(sure, 1.0, 0.0), value.flags & (0xFF ^ UNSURE))


def _listed(cell: Column) -> Column:
    absent = cell.flags & NO_FIGURE != 0
    unknown = np.isnan(cell.values) & np.logical_not(absent)
    return Column(np.where(unknown, np.nan, 1.0 - absent), cell.flags & (0xFF ^ NO_FIGURE))
