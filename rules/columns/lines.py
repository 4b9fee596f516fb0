"""The inputs of a batch of lines, as columns."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from rules.columns.duty import Duties, Reduction, Spell
from rules.columns.values import Floats, Indices


@dataclass
class Lines:
    """`columns` holds the inputs that any line gives, `special`, and the duty's means under their formulas."""

    parts: list[str]
    columns: dict[str, Floats]
    # The duties themselves and each line's row in them. A stored report has only what was worked out from them.
    duties: tuple[Duties, Indices] | None = None

    def take(self, rows: Indices) -> "Lines":
        parts = [self.parts[row] for row in rows.tolist()]
        duties = self.duties and (self.duties[0], self.duties[1][rows])
        return Lines(parts, {name: column[rows] for name, column in self.columns.items()}, duties)

    def add_duties(self, duties: Duties, reductions: Iterable[Reduction]) -> None:
        self.duties = duties, np.arange(len(self.parts))
        self.columns["duty"] = np.where(duties.present, 1.0, np.nan)
        # Nothing is averaged over a duty that never turns, but its peaks can still break a gear.
        still = duties.never_turns()
        for reduction in reductions:
            values = duties.reduce(reduction)
            self.columns[str(reduction)] = np.where(still, np.nan, values) if "mean" in reduction.function else values

    def spell(self, spell: Spell, *bounds: Floats) -> Floats | None:
        """Kept among the columns, from which a stored report is worded."""
        if self.duties:
            duties, rows = self.duties
            self.columns[str(spell)] = duties.spell(spell, rows, *(np.broadcast_to(b, len(rows)) for b in bounds))
        return self.columns.get(str(spell))
