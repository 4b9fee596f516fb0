"""Puts words to one stored finding. Status, value and limit are taken as stored; only the texts are worked out here."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from catalog.table import Cell
from rules.columns.status import CODES, FAIL, MISSING, NOT_CHECKED, NOTE, PASS, REVIEW, STATUSES
from rules.columns.values import UNSURE
from rules.evaluation.judgement import judge_check
from rules.findings.working import CellRead, Tracer, Working
from rules.language.pack import Pack
from rules.language.rule_format import Rule
from rules.language.ruleset import ABOVE, BELOW, Check, Requirement
from rules.phrases import fill, listing

Finding = dict[str, Any]
_BOUNDS = {BELOW: "upper", ABOVE: "lower"}

_UNIT = re.compile(r"_(nm_rad|c?nm|rpm|k?n|mm|m|k?g|h|l|kw|pct|arc(min|sec)|kgcm2|rad|deg)$")
_SENTENCE_END = re.compile(r"(?<=\.) (?=[A-Z])")


class Stored(NamedTuple):
    code: int
    value: float
    limit: float
    # Words "value" or "limit", with a unit or none.
    say: Callable[[str, str], str]


class Texts(NamedTuple):
    message: str
    remedy: str
    working: list[str]
    assumed: list[str]
    cells: dict[str, CellRead]
    lacking: list[str]

    def fields(self, figures: list[Any]) -> Finding:
        """As a finding holds them."""
        fields = {"message": self.message, "remedy": self.remedy, "working": self.working, "assumed": self.assumed}
        return fields | {"figures": figures} | ({"lacking": self.lacking} if self.lacking else {})


def _blank(rule: Rule, status: str, source: str) -> Finding:
    return {
        "rule": rule.id,
        "title": rule.title,
        "status": status,
        "value": None,
        "limit": None,
        "unit": rule.unit,
        "utilisation": None,
        "limiting": False,
        "message": "",
        "remedy": rule.remedy,
        "source": source,
        "working": [],
        "assumed": [],
        "figures": [],
    }


def remark_finding(pack: Pack, name: str, remark: Mapping[str, Any]) -> Finding:
    rule = pack.engine_rules[name]
    finding = _blank(rule, remark["status"], pack.cite(rule.sources[0]))
    finding["message"] = fill(rule.message, lambda _: remark["detail"])
    return finding | ({"problems": remark["problems"]} if "problems" in remark else {})


def _cited(pack: Pack, edition: str, rule: Rule) -> str:
    source = next((source for source in rule.sources if source.edition == edition), rule.sources[0])
    own = pack.catalog.editions[edition]
    if own.is_own and source.edition != edition and source.edition in pack.catalog.editions:
        # The figures are the site's edition's. Only the method is the other catalog's.
        return f"{own.citation}, by the method of {source.edition}, {source.section}"
    return pack.cite(source)


def frame(pack: Pack, edition: str, check: Check, code: int) -> Finding:
    """What a check's findings of one status share."""
    rule = check.rule
    finding = _blank(rule, STATUSES[code], _cited(pack, edition, rule)) | {
        "limiting": rule.limiting and bool(check.side)
    }
    if check.side:
        finding["bound"] = _BOUNDS[check.side]
    if check.margin != 1:
        finding["margin"] = check.margin
    return finding


def figure(edition: str, name: str, cell: Cell) -> dict[str, Any]:
    return {
        "name": name,
        "value": cell.value,
        "trust": "site" if cell.site else cell.trust,
        "source": cell.source if cell.site else f"{edition}, {cell.source}".rstrip(", "),
        "evidence": (f"Printed as {cell.printed}. " if cell.printed else "") + cell.evidence,
    }


class Wording:
    """The texts of one finding, for the line at which the tracer stands."""

    def __init__(self, tracer: Tracer, check: Check, stored: Stored) -> None:
        self._tracer, self._check, self._stored = tracer, check, stored
        self._rule = check.rule

    def texts(self) -> Texts:
        tracer, check, (code, _, _, say) = self._tracer, self._check, self._stored
        working = Working() if code == NOT_CHECKED and self._rule.optional else self._working()
        cells = {name: working.cells[name] for name in tracer.distinct(working.cells)}
        gaps = {name: cell for name, (_, cell) in cells.items() if not cell.usable}
        if gaps and code in (PASS, NOTE) and self._judged("status", lambda found: found.status) == REVIEW:
            message, remedy = self._within_bounds(gaps, working)
        else:
            message, remedy = self._templates(working, gaps)

        def word_for(name: str) -> str:
            return say(name, "") if name in ("value", "limit") else tracer.word(check.placeholders[name])

        message, remedy = fill(self._without_blanks(message), word_for), fill(remedy, word_for)
        lacking = list(dict.fromkeys(working.lacking.values())) if code in (MISSING, NOT_CHECKED) else []
        if code in (MISSING, NOT_CHECKED):
            lacking = lacking or list(self._rule.asks_for)
        if code == NOT_CHECKED:
            return Texts(message, remedy, [], [], {}, list(self._rule.optional) or lacking)
        return Texts(message, remedy, tracer.distinct(working.steps), tracer.distinct(working.assumed), cells, lacking)

    def _judged(self, key: object, part: Callable[[Any], Any]) -> Any:
        """A part of the check's judgement on the cells as they are stated, or None if it applies to no line."""
        tracer, check = self._tracer, self._check
        found = tracer.made(check, lambda: judge_check(check, tracer.scope))
        return tracer.pick((check, key), lambda: part(found)) if found and (found.outcomes or key == "status") else None

    def _working(self) -> Working:
        tracer, check, working, grounds = self._tracer, self._check, Working(), Working()
        # What decides that the rule applies is no step of the check, but may be what the line lacks.
        for fact in check.when.facts:
            tracer.formula(fact, grounds)
        working.cells = {name: read for name, read in grounds.cells.items() if not read.cell.usable}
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
            holds = tracer.truth(requirement.term)
            if number == 0 and holds is not None and check.margin != 1:
                names, numbers = f"{names}, with the site's margin of {check.margin:g}", self._comparison()
                holds = holds and not self._past_margin_only()
            if number == 0 or not holds:
                outcome = {True: "holds", False: "does not hold", None: "is unknown"}[holds]
                step = f"{names}: {numbers} {outcome}" if requirement.term.parts else f"{names} {outcome}"
                own.steps[step] = requirement.term
            else:
                own.steps = {}
            working.include(own)
        # Until it is known that the rule applies, its other inputs may not be needed at all.
        working.lacking = grounds.lacking or working.lacking
        return working

    def _comparison(self) -> str:
        say = self._stored.say
        return f"{say('value', '')} {'≤' if self._check.side == BELOW else '≥'} {say('limit', '')}"

    def _is_broken(self, number: int) -> bool:
        tracer, requirement = self._tracer, self._check.requirements[number]
        return (
            self._judged(number, lambda found: found.outcomes[number]) == requirement.breach
            and tracer.known(requirement.term)
            and not tracer.flagged(requirement.term, UNSURE)
        )

    def _past_margin_only(self) -> bool:
        check = self._check
        return check.margin != 1 and bool(self._tracer.truth(check.requirements[0].term)) and self._is_broken(0)

    def _broken(self) -> list[Requirement]:
        """The requirements that surely do not hold, the gravest first."""
        broken = [each for number, each in enumerate(self._check.requirements) if self._is_broken(number)]
        return sorted(broken, key=lambda requirement: -requirement.breach)

    def _templates(self, working: Working, gaps: dict[str, Cell]) -> tuple[str, str]:
        """The message and the remedy."""
        tracer, check, rule, code = self._tracer, self._check, self._rule, self._stored.code
        broken = self._broken() if code > PASS else []
        applies = code <= NOTE or tracer.pick((check, "when"), lambda: check.when.evaluate(tracer.scope).values == 1)
        stated = [self._breach(requirement) for requirement in broken if applies]
        if rule.always and CODES[rule.always] == code and applies:
            stated.insert(0, (rule.message, rule.remedy))
        elif code == PASS:
            return (rule.passed or self._passed()) + self._margin_note(), ""
        elif code == NOT_CHECKED:
            wanted = listing(rule.optional, "or") or listing(list(working.lacking))
            return f"Not checked without {wanted}.", f"Give {wanted} to have it checked."
        elif not (stated and broken[0].breach == code):
            # A lesser breach is worded with figures that a missing input would leave unknown.
            stated = [_undecided(rule, code, working, gaps), *(stated if code != MISSING else [])]
        messages, remedies = zip(*stated, strict=True)
        past_both = check.margin != 1 and code == check.requirements[0].breach and not self._past_margin_only()
        message = " ".join(messages) + (self._margin_note() if past_both else "")
        return message, " ".join(dict.fromkeys(filter(None, remedies)))

    def _without_blanks(self, message: str) -> str:
        """Less the sentences whose figures are not known."""
        terms = {name: term for name, term in self._check.placeholders.items() if f"{{{name}}}" in message}
        unknown = [name for name, term in terms.items() if not self._tracer.known(term)]
        unknown += [name for name in ("value", "limit") if math.isnan(getattr(self._stored, name))]
        if not any(f"{{{name}}}" in message for name in unknown):
            return message
        kept = [part for part in _SENTENCE_END.split(message) if not any(f"{{{name}}}" in part for name in unknown)]
        behind = Working()
        for term in terms.values():
            self._tracer.formula(term, behind)
        wanted = listing(list(behind.lacking))
        return " ".join(
            [*kept, f"Give {wanted} to see the figures." if wanted else "Not every figure for this is known."]
        )

    def _breach(self, requirement: Requirement) -> tuple[str, str]:
        check, unit = self._check, self._rule.unit
        if requirement is not check.requirements[0] or not self._past_margin_only():
            return requirement.message, requirement.remedy
        value, limit = self._stored.say("value", unit), self._stored.say("limit", unit)
        own = requirement.term.parts[1]
        plain = self._tracer.number((own, "limit"), lambda: self._tracer.column(own).values, unit)
        margin = f"the site's margin of {check.margin:g}"
        if check.side == BELOW:
            return f"{value} is within the limit of {plain}, but {margin} allows only {limit}.", requirement.remedy
        return f"{value} meets the required {plain}, but {margin} asks for {limit}.", requirement.remedy

    def _margin_note(self) -> str:
        margin = self._check.margin
        return f" The limit includes the site's margin of {margin:g}." if margin != 1 else ""

    def _passed(self) -> str:
        _, value, limit, say = self._stored
        unit, side = self._rule.unit, self._check.side
        if math.isnan(value) or math.isnan(limit):
            return "The condition is met."
        if math.isinf(value):
            return f"Unlimited under these loads; {say('limit', unit)} is required."
        if side == BELOW:
            return f"{say('value', unit)} is within the limit of {say('limit', unit)}."
        if side == ABOVE:
            return f"{say('value', unit)} meets the required {say('limit', unit)}."
        return f"{say('value', unit)} is within what is allowed."

    def _within_bounds(self, gaps: dict[str, Cell], working: Working) -> tuple[str, str]:
        """For a check that holds however its damaged cells are read. It replaces the steps that rest on them."""
        tracer, check = self._tracer, self._check
        working.steps = {step: term for step, term in working.steps.items() if not (term and tracer.flagged(term))}
        if check.side and tracer.flagged(compared := check.requirements[0].term):
            names = tracer.formula(compared, Working())[0]
            working.steps[f"{names}: {self._comparison()} holds on the least favourable reading"] = None
        bounds = [f"{_in_words(name)} is {span}" for name in gaps if (span := tracer.span(working.cells[name]))]
        bounded = _unbraced(f"The catalog is damaged here, but {listing(bounds)}, and every such reading passes.")
        notes = [(each.message, each.remedy) for each in self._broken()]
        messages, remedies = zip((self._passed() + self._margin_note(), ""), (bounded, ""), *notes, strict=True)
        return " ".join(messages), " ".join(filter(None, remedies))


def _in_words(cell_name: str) -> str:
    """`ratings.peak_torque_nm (CSF, 20, 50)` is the peak torque (CSF, 20, 50)."""
    path, _, keys = cell_name.partition(" ")
    table, _, column = path.partition(".")
    words = _UNIT.sub("", column).replace("_", " ")
    return f"the {words if ' ' in words else f'{words} in the table of {table}'.replace('_', ' ')} {keys}".rstrip()


def _unbraced(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _undecided(rule: Rule, code: int, working: Working, gaps: dict[str, Cell]) -> tuple[str, str]:
    """The texts for a check that lacks an input or a reliable figure."""
    if code == MISSING and working.lacking:
        wanted = listing(list(working.lacking))
        return f"Cannot be checked without {wanted}.", f"Give {wanted}."
    states = [
        f"{_in_words(name)} is {'doubtful' if cell.trust == 'doubtful' else 'not given'}" for name, cell in gaps.items()
    ]
    about = _unbraced(f"In the catalog, {listing(states)}")
    if code == FAIL:
        return (
            f"{rule.message} {about}, but the check fails on every plausible reading." if gaps else rule.message,
            rule.remedy,
        )
    if code in (REVIEW, NOTE) and (gaps or rule.doubt):
        return rule.doubt or f"{about}, so this cannot be decided.", "Ask the maker for the figure."
    return "This cannot be worked out from the line's figures.", "Check the line's loads, or ask the maker."
