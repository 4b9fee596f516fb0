"""The inputs of a batch of lines, as columns."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from rules.duty import Duties, Reduction
from rules.spec import InputSpec
from rules.values import Floats, Indices, column_of, encode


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


def input_columns(lines: Sequence[dict[str, Any]], inputs: Mapping[str, InputSpec]) -> dict[str, Floats]:
    columns = {}
    for name in inputs.keys() & set().union(*lines):
        if inputs[name].value_kind == "text":
            texts = list(map(dict.get, lines, repeat(name)))
            codes = {text: encode(text) for text in set(texts)}
            columns[name] = np.fromiter(map(codes.__getitem__, texts), float, len(texts))
        else:
            columns[name] = np.abs(column_of(lines, name)) if inputs[name].signed else column_of(lines, name)
    return columns
