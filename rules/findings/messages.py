"""Puts words to stored findings. Status, value and limit are taken as stored; only the texts are worked out here."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from catalog.table import Cell
from rules.columns.lines import Lines
from rules.columns.status import CODES, FAIL, MISSING, NOT_CHECKED, NOTE, PASS, REVIEW
from rules.columns.values import UNSURE, Column
from rules.evaluation.judge import Judgement, judge_check, utilisation
from rules.evaluation.scope import Scope
from rules.findings.record import finite
from rules.findings.working import Tracer, Working
from rules.language.pack import Pack
from rules.language.rule_format import Rule
from rules.language.ruleset import ABOVE, BELOW, Check, Requirement
from rules.phrases import fill, listing, show


def _finding(rule: Rule, status: str, message: str, remedy: str, source: str) -> dict[str, Any]:
    return {
        "rule": rule.id,
        "title": rule.title,
        "status": status,
        "value": None,
        "limit": None,
        "unit": rule.unit,
        "utilisation": None,
        "limiting": False,
        "message": message,
        "remedy": remedy,
        "source": source,
        "working": [],
        "assumed": [],
        "figures": [],
    }


def remark_finding(pack: Pack, name: str, remark: Mapping[str, Any]) -> dict[str, Any]:
    rule = pack.engine_rules[name]
    message = fill(rule.message, lambda _: remark["detail"])
    finding = _finding(rule, remark["status"], message, rule.remedy, pack.cite(rule.sources[0]))
    return finding | ({"problems": remark["problems"]} if "problems" in remark else {})


def _utilisation(value: float, limit: float, side: int) -> float | None:
    return finite(float(f"{utilisation(value, limit, side):.8g}"))


class Explainer:
    def __init__(self, pack: Pack, edition: str, lines: Lines) -> None:
        self._pack = pack
        self._edition = pack.catalog.editions[edition]
        self.ruleset = pack.ruleset(self._edition.family)
        self._scope = Scope(self.ruleset.names, pack.figures(edition), lines)
        self._tracer = Tracer(self._scope)
        self._applies: dict[Check, Column] = {}
        self._judgements: dict[Check, Judgement | None] = {}

    def findings(self, row: int, stored: Sequence[tuple[str, str, float, float]]) -> list[dict[str, Any]]:
        self._tracer.start_line(row)
        checks, numbers = self.ruleset.checks, self.ruleset.by_key
        return [self._explain(checks[numbers[key]], status, value, limit) for key, status, value, limit in stored]

    def cells(self, row: int, rule: str) -> dict[str, Cell]:
        """The catalog cells that a rule reads for one line."""
        self._tracer.start_line(row)
        working = Working()
        for term in (term for check in self.ruleset.checks if check.rule.id == rule for term in check.terms):
            self._tracer.formula(term, working)
        return working.cells

    def _explain(self, check: Check, status: str, value: float, limit: float) -> dict[str, Any]:
        rule, code = check.rule, CODES[status]
        working = Working() if code == NOT_CHECKED and rule.optional else self._working(check)

        def word_for(name: str) -> str:
            own = {"value": value, "limit": limit}
            return show(own[name] if name in own else self._tracer.value(check.placeholders[name]))

        message, remedy = self._texts(check, code, working, value, limit)
        if check.margin != 1 and code in (PASS, *(r.breach for r in check.requirements[:1])):
            message += f" The limit includes the site's margin of {check.margin:g}."
        source = next((source for source in rule.sources if source.edition == self._edition.name), rule.sources[0])
        finding = _finding(rule, status, fill(message, word_for), fill(remedy, word_for), self._pack.cite(source))
        finding.update(value=finite(value), limit=finite(limit), limiting=rule.limiting and bool(check.side))
        if code != NOT_CHECKED:
            finding.update(
                utilisation=_utilisation(value, limit, check.side),
                working=list(working.steps),
                assumed=list(working.assumed),
                figures=[
                    {
                        "name": name,
                        "value": cell.value,
                        "trust": "site" if cell.site else cell.trust,
                        "source": cell.source if cell.site else f"{self._edition.name}, {cell.source}".rstrip(", "),
                        "evidence": (f"Printed as {cell.printed}. " if cell.printed else "") + cell.evidence,
                    }
                    for name, cell in working.cells.items()
                ],
            )
        return finding

    def _working(self, check: Check) -> Working:
        tracer, working, grounds = self._tracer, Working(), Working()
        # What decides that the rule applies is no step of the check, but may be what the line lacks.
        for fact in check.when.facts:
            tracer.formula(fact, grounds)
        working.cells = {name: cell for name, cell in grounds.cells.items() if not cell.usable}
        compared = [part for requirement in check.requirements[:1] for part in requirement.term.parts]
        for term in (t for t in (check.value, check.limit, *check.placeholders.values()) if t and t not in compared):
            shown = Working()
            tracer.formula(term, shown)
            working.cells |= shown.cells
            working.assumed |= shown.assumed
            if not check.requirements and term in (check.value, check.limit):
                working.steps |= shown.steps
        for number, requirement in enumerate(check.requirements):
            own = Working()
            names, numbers = tracer.formula(requirement.term, own)
            holds = tracer.value(requirement.term)
            if number == 0 or not holds:
                outcome = {True: "holds", False: "does not hold"}[bool(holds)] if holds is not None else "is unknown"
                own.steps[f"{names}: {numbers} {outcome}" if requirement.term.parts else f"{names} {outcome}"] = None
            else:
                own.steps = {}
            working.include(own)
        # Until it is known that the rule applies, its other inputs may not be needed at all.
        working.lacking = grounds.lacking or working.lacking
        return working

    def _texts(self, check: Check, code: int, working: Working, value: float, limit: float) -> tuple[str, str]:
        """The message and the remedy, as templates."""
        rule = check.rule
        broken = self._broken(check) if code > PASS else []
        if check not in self._applies:
            self._applies[check] = check.when.evaluate(self._scope)
        applies = code <= NOTE or self._tracer.item(self._applies[check].values) == 1
        stated = [(r.message, r.remedy) for r in broken if applies]
        if rule.always and CODES[rule.always] == code and applies:
            stated.insert(0, (rule.message, rule.remedy))
        elif code == PASS:
            return rule.passed or _passed(check, value, limit), ""
        elif code == NOT_CHECKED:
            wanted = listing(rule.optional, "or") or listing(list(working.lacking))
            return f"Not checked without {wanted}.", f"Give {wanted} to have it checked."
        elif not (stated and broken[0].breach == code):
            # A lesser breach is worded with figures that a missing input would leave unknown.
            stated = [_undecided(rule, code, working), *(stated if code != MISSING else [])]
        messages, remedies = zip(*stated, strict=True)
        return " ".join(messages), " ".join(dict.fromkeys(filter(None, remedies)))

    def _broken(self, check: Check) -> list[Requirement]:
        """The requirements that surely do not hold, the gravest first."""
        if check not in self._judgements:
            with np.errstate(all="ignore"):
                self._judgements[check] = judge_check(check, self._scope)
        judgement, tracer = self._judgements[check], self._tracer
        broken = [
            requirement
            for requirement, outcome in zip(check.requirements, judgement.outcomes if judgement else [], strict=False)
            if tracer.item(outcome) == requirement.breach
            and tracer.value(requirement.term) is not None
            and not tracer.item(tracer.column(requirement.term).flags) & UNSURE
        ]
        return sorted(broken, key=lambda requirement: -requirement.breach)


def _passed(check: Check, value: float, limit: float) -> str:
    unit = check.rule.unit
    if math.isnan(value) or math.isnan(limit):
        return "The condition is met."
    if math.isinf(value):
        return f"Unlimited under these loads; {show(limit, unit)} is required."
    if check.side == BELOW:
        return f"{show(value, unit)} is within the limit of {show(limit, unit)}."
    if check.side == ABOVE:
        return f"{show(value, unit)} meets the required {show(limit, unit)}."
    return f"{show(value, unit)} is within what is allowed."


def _undecided(rule: Rule, code: int, working: Working) -> tuple[str, str]:
    """The texts for a check that lacks an input or a reliable figure."""
    if code == MISSING and working.lacking:
        wanted = listing(list(working.lacking))
        return f"Cannot be checked without {wanted}.", f"Give {wanted}."
    gaps = [f"{name} is {cell.trust}" for name, cell in working.cells.items() if not cell.usable]
    about = f"In the catalog, {listing(gaps)}".replace("{", "{{").replace("}", "}}")
    if code == FAIL:
        return (
            f"{rule.message} {about}, but the check fails on every plausible reading." if gaps else rule.message,
            rule.remedy,
        )
    if code in (REVIEW, NOTE) and (gaps or rule.doubt):
        return rule.doubt or f"{about}, so this cannot be decided.", "Ask the maker for the figure."
    return "This cannot be worked out from the line's figures.", "Check the line's loads, or ask the maker."
