"""The inputs of a batch of lines, as columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from rules.duty import Duties, Reduction
from rules.spec import InputSpec
from rules.values import Floats, Indices, encode


@dataclass
class Lines:
    """`columns` holds the inputs that any line gives, `special`, and the duty's means under their formulas."""

    parts: list[str]
    columns: dict[str, Floats]

    def take(self, rows: Indices) -> "Lines":
        parts = [self.parts[row] for row in rows.tolist()]
        return Lines(parts, {name: column[rows] for name, column in self.columns.items()})

    def add_duties(self, duties: Duties, reductions: Iterable[Reduction]) -> None:
        self.columns["duty"] = np.where(duties.present, 1.0, np.nan)
        # Nothing is averaged over a duty that never turns, but its peaks can still break a gear.
        still = duties.never_turns()
        for reduction in reductions:
            values = duties.reduce(reduction)
            self.columns[str(reduction)] = np.where(still, np.nan, values) if "mean" in reduction.function else values


def input_columns(lines: Sequence[Mapping[str, Any]], inputs: Mapping[str, InputSpec]) -> dict[str, Floats]:
    columns = {}
    for name in inputs.keys() & set(chain.from_iterable(lines)):
        values = [line.get(name, np.nan) for line in lines]
        if inputs[name].value_kind == "text":
            codes = {value: encode(value) for value in set(values)}
            values = [codes[value] for value in values]
        column = np.array(values, float)
        columns[name] = np.abs(column) if inputs[name].signed else column
    return columns
