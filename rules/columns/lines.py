"""The inputs of a batch of lines, as columns."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rules.columns.duty import Duties, Reduction
from rules.columns.values import Floats, Indices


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
