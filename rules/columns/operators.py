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
    return (left <= right) | (left - right <= TOLERANCE * np.minimum(np.abs(left), np.abs(right)))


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
    unknown = np.isnan(left.values) | np.isnan(right.values)
    return Column(np.where(unknown, np.nan, test(left.values, right.values)), left.flags | right.flags)


def negate(column: Column) -> Column:
    return Column(1.0 - column.values, column.flags)


def both(left: Column, right: Column) -> Column:
    """`and`: one side that is surely false decides, whatever is wrong with the other."""
    left_decides = (left.values == 0) & (left.flags & UNSURE == 0)
    right_decides = (right.values == 0) & (right.flags & UNSURE == 0)
    values = np.where(left_decides | right_decides, 0.0, left.values * right.values)
    flags = np.where(left_decides, left.flags, np.where(right_decides, right.flags, left.flags | right.flags))
    return Column(values, flags)


def either(left: Column, right: Column) -> Column:
    return negate(both(negate(left), negate(right)))


def choose(test: Column, then: Column, otherwise: Column) -> Column:
    yes, no = test.values == 1, test.values == 0
    values = np.where(yes, then.values, np.where(no, otherwise.values, np.nan))
    return Column(values, test.flags | yes * then.flags | no * otherwise.flags)
