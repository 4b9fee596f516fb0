"""The operators and functions of rule expressions, on whole columns. What is unknown stays unknown."""

import ast
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from rules.columns.values import UNSURE, Column

# Equal to a limit passes, even when a cube root has left the value one bit above it.
TOLERANCE = 1e-9


def at_most(left: Any, right: Any) -> Any:
    holds = left <= right
    if _is_zero(left) or _is_zero(right):
        return holds
    return holds | (left - right <= TOLERANCE * np.minimum(np.abs(left), np.abs(right)))


def _is_zero(values: Any) -> bool:
    """Whether it is a scalar 0, such as the flags of a column that has none."""
    return not getattr(values, "ndim", 0) and bool(values == 0)


def _equal(left: Any, right: Any) -> Any:
    return at_most(left, right) & at_most(right, left)


def _step_up(value: Any, *steps: Any) -> Any:
    chosen = steps[-1]
    for step in reversed(steps[:-1]):
        chosen = np.where(at_most(value, step), step, chosen)
    return np.where(np.isnan(value), np.nan, chosen)


ARITHMETIC: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
}
COMPARISONS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.LtE: at_most,
    ast.GtE: lambda left, right: at_most(right, left),
    ast.Lt: lambda left, right: ~at_most(right, left),
    ast.Gt: lambda left, right: ~at_most(left, right),
    ast.Eq: _equal,
    ast.NotEq: lambda left, right: ~_equal(left, right),
}
# Each with the least and the most arguments it takes.
FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "min": (lambda *values: reduce(np.minimum, values), 2, 99),
    "max": (lambda *values: reduce(np.maximum, values), 2, 99),
    "abs": (np.abs, 1, 1),
    "sqrt": (np.sqrt, 1, 1),
    "floor": (np.floor, 1, 1),
    "ceil": (np.ceil, 1, 1),
    "step_up": (_step_up, 2, 99),
}


def apply(function: Callable[..., Any], *columns: Column) -> Column:
    flags = columns[0].flags
    for column in columns[1:]:
        flags = flags | column.flags
    return Column(function(*[column.values for column in columns]), flags)


def compare(test: Callable[[Any, Any], Any], left: Column, right: Column) -> Column:
    values = test(left.values, right.values).astype(float)
    for side in (left.values, right.values):
        if (unknown := np.isnan(side)).any():
            values = np.where(unknown, np.nan, values)
    return Column(values, left.flags | right.flags)


def negate(column: Column) -> Column:
    return Column(1.0 - column.values, column.flags)


def decides(column: Column, value: float) -> Any:
    """Where a truth value is surely this one."""
    return column.values == value if _is_zero(column.flags) else (column.values == value) & (column.flags & UNSURE == 0)


def both(left: Column, right: Column) -> Column:
    """`and`: one side that is surely false decides, whatever is wrong with the other."""
    return _joined(0.0, left, right, left.values * right.values)


def either(left: Column, right: Column) -> Column:
    return _joined(1.0, left, right, np.maximum(left.values, right.values))


def _joined(deciding: float, left: Column, right: Column, values: Any) -> Column:
    unknown = np.isnan(values).any()
    if not unknown and _is_zero(left.flags) and _is_zero(right.flags):
        return Column(values)
    left_decides, right_decides = decides(left, deciding), decides(right, deciding)
    flags = left.flags * (left_decides | ~right_decides) | right.flags * ~left_decides
    return Column(np.where(left_decides | right_decides, deciding, values) if unknown else values, flags)


def choose(test: Column, then: Column, otherwise: Column) -> Column:
    yes, no = test.values == 1, test.values == 0
    values = np.where(yes, then.values, otherwise.values)
    if not (known := yes | no).all():
        values = np.where(known, values, np.nan)
    flags = test.flags
    for taken, branch in ((yes, then), (no, otherwise)):
        flags = flags if _is_zero(branch.flags) else flags | taken * branch.flags
    return Column(values, flags)
