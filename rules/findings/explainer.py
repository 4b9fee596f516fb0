"""Words the stored findings of one edition's lines, a line at a time."""

from collections.abc import Sequence

import numpy as np

from catalog.table import Cell
from rules.columns.lines import Lines
from rules.columns.status import CODES, NOT_CHECKED
from rules.evaluation.judgement import utilisation
from rules.evaluation.scope import Scope
from rules.findings.messages import Finding, Stored, Wording, figure, frame
from rules.findings.record import finite
from rules.findings.working import Tracer, Working
from rules.language.pack import Pack
from rules.language.ruleset import Check
from rules.phrases import show


class Explainer:
    def __init__(self, pack: Pack, edition: str, lines: Lines) -> None:
        self.pack = pack
        self.edition = edition
        self.ruleset = pack.ruleset(pack.catalog.editions[edition].family)
        self.scope = Scope(self.ruleset.names, pack.figures(edition), lines)
        self._tracer = Tracer(self.scope)

    def check(self, key: str) -> Check:
        return self.ruleset.checks[self.ruleset.by_key[key]]

    def findings(self, row: int, stored: Sequence[tuple[str, str, float, float]]) -> list[Finding]:
        self._tracer.start_line(row)
        return [self._finding(self.check(key), CODES[status], value, limit) for key, status, value, limit in stored]

    def cells(self, row: int, rule: str) -> dict[str, Cell]:
        """The catalog cells that a rule reads for one line."""
        self._tracer.start_line(row)
        working = Working()
        for term in (term for check in self.ruleset.checks if check.rule.id == rule for term in check.terms):
            self._tracer.formula(term, working)
        return {name: read.cell for name, read in working.cells.items()}

    def _finding(self, check: Check, code: int, value: float, limit: float) -> Finding:
        stored = Stored(code, value, limit, lambda name, unit: show(value if name == "value" else limit, unit))
        texts = Wording(self._tracer, check, stored).texts()
        used = float(utilisation(value, limit, check.side)) if check.side and code != NOT_CHECKED else np.nan
        numbers = {"value": finite(value), "limit": finite(limit), "utilisation": finite(float(f"{used:.8g}"))}
        figures = [figure(self.edition, name, read.cell) for name, read in texts.cells.items()]
        return frame(self.pack, self.edition, check, code) | numbers | texts.fields(figures)
