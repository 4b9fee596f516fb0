"""The inputs of a batch of lines, as columns."""

from dataclasses import dataclass

import numpy as np

from rules.columns.duty import Duties, Reduction, Spell
from rules.columns.values import Floats, Indices


@dataclass
class Lines:
    """`columns` holds the inputs that any line gives, and `special`."""

    parts: list[str]
    columns: dict[str, Floats]
    # The duties themselves and each line's row in them. A stored report has, among its columns and under their
    # formulas, only what was worked out from them.
    duties: tuple[Duties, Indices] | None = None

    def take(self, rows: Indices) -> "Lines":
        parts = [self.parts[row] for row in rows.tolist()]
        duties = self.duties and (self.duties[0], self.duties[1][rows])
        return Lines(parts, {name: column[rows] for name, column in self.columns.items()}, duties)

    def add_duties(self, duties: Duties) -> None:
        self.duties = duties, np.arange(len(self.parts))
        self.columns["duty"] = np.where(duties.present, 1.0, np.nan)

    def reduced(self, reduction: Reduction) -> Floats | None:
        """Worked out when a rule first needs it."""
        return self.duties[0].reduce(reduction)[self.duties[1]] if self.duties else self.columns.get(str(reduction))

    def spell(self, spell: Spell, *bounds: Floats) -> Floats | None:
        if self.duties is None:
            return self.columns.get(str(spell))
        duties, rows = self.duties
        return duties.spell(spell, rows, *(np.broadcast_to(bound, len(rows)) for bound in bounds))
