"""The lines of a batch that one edition rates, with their findings in columns."""

from functools import cached_property

import numpy as np

from rules.columns.status import PASS, REVIEW
from rules.columns.values import Floats, Indices, significant
from rules.evaluation.judge import judge
from rules.evaluation.judgement import utilisation
from rules.evaluation.scope import Scope
from rules.intake.piles import Pile
from rules.language.expression import Lookup
from rules.language.pack import Pack


class Group:
    def __init__(self, pack: Pack, pile: Pile) -> None:
        self.pack = pack
        self.figures = pack.figures(pile.edition)
        self.ruleset = pack.ruleset(self.figures.edition.family)
        self.pile = pile
        self.positions = pile.positions
        self.lines = pile.lines
        self._scope = Scope(self.ruleset.names, self.figures, self.lines)
        self.findings = judge(self.ruleset, self._scope)
        # The flags of all of a line's findings together.
        self.line_flags = np.bitwise_or.reduce(self.findings.flags, axis=0)

    def rows(self, lookup: Lookup) -> Indices:
        """Each line's row in a table."""
        with np.errstate(all="ignore"):
            return np.broadcast_to(self._scope.rows(lookup, self.figures).values, len(self.positions))

    def inputs(self) -> dict[str, Floats]:
        """What a report keeps for its working. A message may quote a figure of the duty that no check asked for."""
        with np.errstate(all="ignore"):
            reduced = {str(reduction): self._scope.mean(reduction).values for reduction in self.ruleset.reductions}
            spells = {str(spell.reads): spell.evaluate(self._scope).values for spell in self.ruleset.spells}
        return self.lines.columns | reduced | spells

    @cached_property
    def limiting(self) -> tuple[Indices, Floats]:
        """Each line's limiting check and its utilisation: the worst open finding, or else the thinnest margin."""
        status = self.findings.status
        margins = np.flatnonzero((self.ruleset.sides != 0) & self.ruleset.limiting)
        used = utilisation(
            self.findings.value[margins], self.findings.limit[margins], self.ruleset.sides[margins, None]
        )
        counts = ((status[margins] == PASS) & ~np.isnan(used)) | (status[margins] >= REVIEW)
        score = status * (status >= REVIEW) * 1e7
        score[margins] += counts * (1 + np.fmin(np.fmax(used, 0), 1e6))
        check, lines = score.argmax(axis=0), np.arange(status.shape[1])
        has_one = score[check, lines] > 0
        chosen = np.full(len(lines), np.nan)
        margin, line = np.nonzero((margins[:, None] == check) & has_one)
        chosen[line] = used[margin, line]
        return np.where(has_one, check, -1), significant(chosen, 8)
