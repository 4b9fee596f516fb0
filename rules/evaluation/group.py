"""The lines of a batch that one edition rates, with their findings in columns."""

from functools import cached_property

import numpy as np

from rules.columns.duty import Duties
from rules.columns.lines import Lines
from rules.columns.status import PASS, REVIEW
from rules.columns.values import Floats, Indices, significant
from rules.evaluation.judge import judge, utilisation
from rules.evaluation.scope import Scope
from rules.intake.inputs import input_columns
from rules.intake.triage import Pile
from rules.language.pack import Pack


class Group:
    def __init__(self, pack: Pack, edition: str, pile: Pile) -> None:
        self.pack = pack
        self.figures = pack.figures(edition)
        self.ruleset = pack.ruleset(self.figures.edition.family)
        self.pile = pile
        self.positions = np.array(pile.positions, np.intp)
        self.lines = Lines(pile.parts, input_columns(pile.lines, self.ruleset.names.inputs))
        self.lines.columns["special"] = np.array(pile.special, float)
        self.never_turns = self.forces_left_out = np.zeros(len(pile.lines), bool)
        if self.ruleset.names.is_input("duty"):
            duties = Duties([line.get("duty") for line in pile.lines])
            self.lines.add_duties(duties, self.ruleset.reductions)
            self.never_turns, self.forces_left_out = duties.never_turns(), duties.forces_left_out()
        self.findings = judge(self.ruleset, Scope(self.ruleset.names, self.figures, self.lines))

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
