"""Formulas in a catalog's own files. They are written like a rule's expressions, but work on one row or one text."""

import ast
from collections.abc import Callable, Collection, Mapping
from typing import Any

from catalog.errors import PackError
from catalog.spelling import did_you_mean

Names = Mapping[str, Any]
_ALLOWED = (
    *(ast.Expression, ast.Load, ast.List, ast.IfExp, ast.keyword),
    *(ast.BoolOp, ast.And, ast.Or, ast.UnaryOp, ast.Not, ast.USub),
    *(ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow),
    *(ast.Compare, ast.Eq, ast.NotEq, ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.In, ast.NotIn),
)
# The names that a formula's look-ups are turned into. No name in a formula can begin so.
CELL, DEFER = "_cell", "_defer"


class Formula:
    """`table.column` and `table(key=...).column` call the name `CELL` with the table, the column and the keys.

    A function in `deferring` is given, through the name `DEFER`, its arguments as formulas and not as values.
    """

    def __init__(
        self,
        text: str,
        place: str,
        names: Collection[str],
        functions: Mapping[str, Callable[..., Any]],
        deferring: Collection[str] = (),
    ) -> None:
        self.text, self.place = text, place
        self._names, self._functions, self._deferring = names, functions, deferring
        self.arguments: list[Formula] = []
        # Each look-up as its table, its column and the keys that it gives.
        self.cells: list[tuple[str, str, list[str]]] = []
        try:
            tree = self._rewrite(ast.parse(" ".join(text.splitlines()).strip(), mode="eval"))
            self._code = compile(ast.fix_missing_locations(tree), place, "eval")
        except (SyntaxError, RecursionError, OverflowError) as error:
            raise PackError(place, f"cannot read the formula {text!r}: {getattr(error, 'msg', error)}") from None
        self._globals: dict[str, Any] = {f"_{name}": function for name, function in functions.items()}
        self._globals["__builtins__"] = {}

    def __call__(self, names: Names) -> Any:
        try:
            # Only what `_rewrite` lets through is run: no attribute, subscript, import or builtin.
            return eval(self._code, self._globals, names)
        except PackError:
            raise
        except (TypeError, ValueError) as error:
            raise PackError(self.place, f"cannot work out {self.text!r}: {error}") from None

    def _rewrite(self, node: Any) -> Any:
        if isinstance(node, ast.Constant) and isinstance(node.value, str | int | float):
            # As floats, numbers can neither grow without end nor repeat a text.
            return ast.Constant(float(node.value)) if type(node.value) is int else node
        if isinstance(node, ast.Name):
            return self._name(node.id)
        if isinstance(node, ast.Attribute):
            return self._cell(node)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and not node.keywords:
            return self._call(node.func.id, node.args)
        if not isinstance(node, _ALLOWED):
            raise PackError(self.place, f"{ast.unparse(node) or type(node).__name__} is not allowed in a formula")
        for field, value in ast.iter_fields(node):
            if isinstance(value, list):
                setattr(node, field, [self._rewrite(item) for item in value])
            elif isinstance(value, ast.AST):
                setattr(node, field, self._rewrite(value))
        return node

    def _name(self, name: str) -> ast.expr:
        if name in ("true", "false"):
            return ast.Constant(name == "true")
        if name not in self._names or name.startswith("_"):
            raise PackError(self.place, f"unknown name {name}{did_you_mean(name, self._names)}")
        return ast.Name(name, ast.Load())

    def _call(self, name: str, arguments: list[ast.expr]) -> ast.expr:
        if name in self._deferring:
            start = len(self.arguments)
            for argument in arguments:
                self.arguments.append(Formula(ast.unparse(argument), self.place, self._names, self._functions))
                self.cells += self.arguments[-1].cells
            return _call_of(DEFER, [ast.Constant(each) for each in (name, start, len(self.arguments))])
        if name not in self._functions:
            known = [*self._functions, *self._deferring]
            raise PackError(self.place, f"unknown function {name}{did_you_mean(name, known)}")
        return _call_of(f"_{name}", [self._rewrite(argument) for argument in arguments])

    def _cell(self, node: ast.Attribute) -> ast.expr:
        call = node.value if isinstance(node.value, ast.Call) else ast.Call(node.value, [], [])
        keys = [str(keyword.arg) for keyword in call.keywords if keyword.arg]
        if (
            CELL not in self._names
            or not isinstance(call.func, ast.Name)
            or call.args
            or len(keys) < len(call.keywords)
        ):
            raise PackError(self.place, f"{ast.unparse(node)} is not allowed in a formula")
        self.cells.append((call.func.id, node.attr, keys))
        given = ast.Dict([ast.Constant(key) for key in keys], [self._rewrite(each.value) for each in call.keywords])
        return _call_of(CELL, [ast.Constant(call.func.id), ast.Constant(node.attr), given])


def _call_of(name: str, arguments: list[ast.expr]) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), arguments, [])
