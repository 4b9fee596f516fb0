"""Sorts a batch's lines: no reducer, a reducer that no catalog rates, or one to check against an edition."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import Any

from catalog.edition import Edition
from catalog.library import Identity
from catalog.spelling import did_you_mean
from rules.columns.status import MISSING, REVIEW, STATUSES
from rules.errors import Problem
from rules.intake.line_schema import line_validator
from rules.intake.request import storable_text
from rules.intake.validation import Intake, Line, problem, stated_problems
from rules.language.fixed_fields import PLAIN_FIELDS, RESERVED
from rules.language.pack import Pack


@dataclass
class Pile:
    """The valid fields of the lines that one edition rates, and where each stands in the batch."""

    positions: list[int]
    lines: list[Line]
    parts: list[str]
    special: list[bool]


# A line with one of these is more than validated: it is rewritten, or goes to another edition.
_REWRITTEN = frozenset({"problems", "bolts", "mechanism", "edition"})


class Triage:
    def __init__(self, pack: Pack, lines: Sequence[Line]) -> None:
        self.pack = pack
        self.lines = lines
        self._intake = Intake(pack)
        # By position: what the engine has to say of a line besides the rules' findings, as the report stores it.
        self.remarks: dict[int, dict[str, dict[str, Any]]] = defaultdict(dict)
        self.derivations: dict[int, list[str]] = {}
        identify = pack.catalog.identify
        identities: list[Any] = [
            (type(text := line.get("part")) is str and identify(text)) or self._identify(line) for line in lines
        ]
        self.parts: list[str | None] = [identity and identity.part for identity in identities]
        by_edition: dict[str | None, list[int]] = defaultdict(list)
        for position, identity in enumerate(identities):
            by_edition[identity and identity.edition].append(position)
        for position in by_edition.pop(None, []):
            self._unrated(position, lines[position], identities[position])
        self._valid = list(lines)
        rated: dict[str, list[int]] = defaultdict(list)
        for edition, positions in by_edition.items():
            self._validate(pack.catalog.editions[str(edition)], positions, rated)
        self.piles = {}
        for edition, positions in sorted(rated.items()):
            if positions:
                positions.sort()
                found = [identities[position] for position in positions]
                valid = [self._valid[position] for position in positions]
                self.piles[edition] = Pile(positions, valid, [i.part for i in found], [i.special != "" for i in found])

    def _identify(self, line: Line) -> Identity | None:
        """For a line whose `part` is not plain text that names a reducer."""
        text = line.get("part")
        for name in ("part", "description", "item"):
            if isinstance(other := line.get(name), str) and (identity := self.pack.catalog.identify(str(other))):
                # Words that only sound like a reducer are no part number.
                return identity if identity.family or not isinstance(text, str) else Identity(text, None)
        return None

    def _validate(self, edition: Edition, positions: list[int], rated: dict[str, list[int]]) -> None:
        """Most lines are valid as they stand, and are checked together. The others are taken one by one."""
        lines = self.lines
        plain = [p for p in positions if _REWRITTEN.isdisjoint(lines[p]) and type(lines[p].get("duty", [])) is list]
        faulty = line_validator(self.pack.ruleset(edition.family)).faulty([lines[position] for position in plain])
        accepted = set(plain).difference(plain[number] for number in faulty)
        rated[edition.name] += accepted
        for position in positions if len(accepted) < len(positions) else ():
            if position not in accepted and (name := self._rewrite(position, edition)):
                rated[name].append(position)

    def remark(self, position: int, rule: str, status: int, detail: str) -> None:
        self.remarks[position][rule] = {"status": STATUSES[status], "detail": detail}

    def complain(self, position: int, problems: Sequence[Problem]) -> None:
        if problems:
            listed = self.remarks[position].get("input.valid", {}).get("problems", [])
            listed += [{"place": entry.place, "field": entry.field, "cause": entry.cause} for entry in problems]
            self.remark(position, "input.valid", MISSING, _sentences(listed))
            self.remarks[position]["input.valid"]["problems"] = listed

    def _rewrite(self, position: int, edition: Edition) -> str | None:
        """Reduce a line to its valid fields, and return the edition that rates it."""
        line, part = self.lines[position], str(self.parts[position])
        if "mechanism" in line:
            from rules.intake.mechanisms import with_derived_loads

            line, self.derivations[position], faults = with_derived_loads(line, edition, part)
            self.complain(position, [problem(line, *fault) for fault in faults])
        self._valid[position], problems = self._intake.validate(line, line_validator(self.pack.ruleset(edition.family)))
        self.complain(position, problems)
        named: str = self._valid[position].get("edition") or edition.name
        if part in self.pack.catalog.editions[named].parts:
            return named
        self.remark(position, "part.known", REVIEW, f"{named} does not list it; {edition.name} does.")
        return None

    def _unrated(self, position: int, line: Line, identity: Identity | None) -> None:
        if text := self.parts[position] or line.get("part"):
            self.parts[position] = storable_text(str(text))
        problems = stated_problems(line)
        if isinstance(line.get("part"), list | tuple | dict):
            problems.append(problem(line, "part", "must be text"))
        others = sorted(str(name) for name, value in line.items() if name not in PLAIN_FIELDS and value is not None)
        known = RESERVED | self.pack.inputs.keys() if others else RESERVED
        problems += [
            problem(line, name, "unknown field" + did_you_mean(name, known)) for name in others if name not in known
        ]
        self.complain(position, problems)
        has_loads = any(name in known for name in others)
        if identity is not None:
            self.remark(position, "part.known", REVIEW, identity.remark or "It looks like a reducer.")
        elif not str(line.get("part") or "").strip():
            if has_loads or not (line.get("description") or line.get("item")):
                self.remark(position, "part.known", MISSING, "The line names no part.")
        elif has_loads:
            self.remark(position, "part.known", REVIEW, "The line has load data.")


def _sentences(problems: list[dict[str, str]]) -> str:
    """Each place once, followed by its faults."""
    sentences = []
    for place, found in groupby(problems, key=itemgetter("place")):
        for entry in found:
            sentence = str(Problem(place, entry["field"], entry["cause"]))
            sentences.append(sentence if sentence.endswith((".", "?")) else f"{sentence}.")
            place = ""
    return " ".join(sentences)
