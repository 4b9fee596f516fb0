"""Sorts a batch's lines: no reducer, a reducer that no catalog rates, or one to check against an edition."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from operator import itemgetter
from typing import Any

from catalog.library import Identity
from catalog.spelling import did_you_mean
from rules.errors import Problem
from rules.fields import PLAIN_FIELDS, RESERVED
from rules.intake import Intake, Line, problem, stated_problems
from rules.pack import Pack
from rules.request import storable_text
from rules.status import MISSING, REVIEW, STATUSES


@dataclass
class Pile:
    """The valid fields of the lines that one edition rates, and where each stands in the batch."""

    positions: list[int] = field(default_factory=list)
    lines: list[Line] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)
    special: list[bool] = field(default_factory=list)


class Triage:
    def __init__(self, pack: Pack, lines: Sequence[Line]) -> None:
        self.pack = pack
        self.lines = lines
        self._intake = Intake(pack)
        self.parts: list[str | None] = []
        self.piles: dict[str, Pile] = defaultdict(Pile)
        # By position: what the engine has to say of a line besides the rules' findings, as the report stores it.
        self.remarks: dict[int, dict[str, dict[str, Any]]] = defaultdict(dict)
        self.derivations: dict[int, list[str]] = {}
        for position, line in enumerate(lines):
            text = line.get("part")
            identity = pack.catalog.identify(text) if isinstance(text, str) else None
            if identity is None and isinstance(description := line.get("description"), str):
                identity = pack.catalog.identify(description)
                if identity and not identity.family and isinstance(text, str):
                    identity = Identity(text, None, known=False)
            if identity is not None and identity.known:
                self.parts.append(identity.part)
                self._rated(position, line, identity)
            else:
                self.parts.append(storable_text(identity.part if identity else str(text)) if identity or text else None)
                self._unrated(position, line, identity)

    def remark(self, position: int, rule: str, status: int, detail: str) -> None:
        self.remarks[position][rule] = {"status": STATUSES[status], "detail": detail}

    def complain(self, position: int, problems: Sequence[Problem]) -> None:
        if problems:
            listed = self.remarks[position].get("input.valid", {}).get("problems", [])
            listed += [{"place": entry.place, "field": entry.field, "cause": entry.cause} for entry in problems]
            self.remark(position, "input.valid", MISSING, _sentences(listed))
            self.remarks[position]["input.valid"]["problems"] = listed

    def _rated(self, position: int, line: Line, identity: Identity) -> None:
        edition = self.pack.catalog.edition_for(identity.part)
        if "mechanism" in line:
            from rules.mechanisms import with_derived_loads

            line, self.derivations[position], faults = with_derived_loads(line, edition, identity.part)
            self.complain(position, [problem(line, *fault) for fault in faults])
        valid, problems = self._intake.validate(line, self.pack.ruleset(edition.family).validator)
        self.complain(position, problems)
        if named := valid.get("edition"):
            if identity.part not in self.pack.catalog.editions[named].parts:
                self.remark(position, "part.known", REVIEW, f"{named} does not list it; {edition.name} does.")
                return
            edition = self.pack.catalog.editions[named]
        pile = self.piles[edition.name]
        pile.positions.append(position)
        pile.lines.append(valid)
        pile.parts.append(identity.part)
        pile.special.append(bool(identity.special))

    def _unrated(self, position: int, line: Line, identity: Identity | None) -> None:
        problems = stated_problems(line)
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
