"""The one way of a batch's lines into the engine: identified, derived, validated, and put into columns."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from catalog.edition import Edition
from rules.columns.status import REVIEW
from rules.intake.line_schema import line_validator
from rules.intake.piles import Pile, pile_of
from rules.intake.remarks import Remarks
from rules.intake.request import storable_text
from rules.intake.triage import identify_lines, set_aside
from rules.intake.validation import Intake, Line, problem, with_flat_bolts
from rules.language.pack import Pack
from rules.phrases import show


class TakenIn:
    """Evaluation reads the piles, and sends nothing back."""

    def __init__(self, pack: Pack, lines: Sequence[Line]) -> None:
        self._pack = pack
        self._lines = lines
        self._intake = Intake(pack)
        self.remarks = Remarks()
        self.derivations: dict[int, list[str]] = {}
        self._identities: list[Any] = identify_lines(pack.catalog, lines)
        self.parts: list[str | None] = [identity and identity.part for identity in self._identities]
        by_edition: dict[str | None, list[int]] = defaultdict(list)
        for position, identity in enumerate(self._identities):
            by_edition[identity and identity.edition].append(position)
        for position in by_edition.pop(None, []):
            self.parts[position] = set_aside(pack, lines[position], self._identities[position], position, self.remarks)
        self._valid = list(lines)
        self._duties: list[Any] = [None] * len(lines)
        rated: dict[str, list[int]] = defaultdict(list)
        for edition, positions in by_edition.items():
            self._validate(pack.catalog.editions[str(edition)], positions, rated)
        self.piles = [self._pile(name, sorted(positions)) for name, positions in sorted(rated.items()) if positions]

    def _validate(self, edition: Edition, positions: list[int], rated: dict[str, list[int]]) -> None:
        """Most lines are valid as they stand, and are checked together. The others are taken one by one."""
        lines = [self._lines[position] for position in positions]
        records = line_validator(self._pack.ruleset(edition.family)).screen.passed(lines)
        for position, line, record in zip(positions, lines, records, strict=True):
            if record is not None and "bolts" in line:
                self._valid[position], twice = with_flat_bolts(line)
                record = None if twice else record
            # An order code's options are added to the line, and a named edition may be another one.
            if record is not None and "edition" not in line and not self._identities[position].options:
                self._duties[position] = record.duty
                rated[edition.name].append(position)
            elif name := self._rewrite(position, edition):
                self._duties[position] = self._valid[position].get("duty")
                rated[name].append(position)

    def _rewrite(self, position: int, edition: Edition) -> str | None:
        """Reduce a line to its valid fields, and return the edition that rates it."""
        line, part = self._lines[position], str(self.parts[position])
        for name, value in self._identities[position].options:
            if line.get(name) not in (None, value):
                cause = f"is {line[name]!r}, but the order code says {show(value)}"
                self.remarks.complain(position, [problem(line, name, cause)])
            line = line | {name: value}
        ruleset = self._pack.ruleset(edition.family)
        shown: dict[str, float | bool] = {}
        if "mechanism" in line:
            from rules.intake.mechanisms import with_derived_loads

            line, self.derivations[position], faults, shown = with_derived_loads(line, ruleset.names, edition, part)
            self.remarks.complain(position, [problem(line, *fault) for fault in faults])
        if isinstance(columns := line.get("duty_columns"), str):
            self.derivations[position] = [
                storable_text(str(text)) for text in (line.get("duty_source"), columns) if text
            ]
        valid, problems = self._intake.validate(line, line_validator(ruleset))
        self._valid[position] = valid | shown
        self.remarks.complain(position, problems)
        named: str = self._valid[position].get("edition") or edition.name
        if part in self._pack.catalog.editions[named].parts:
            return named
        self.remarks.add(position, "part.known", REVIEW, f"{named} does not list it; {edition.name} does.")
        return None

    def _pile(self, edition: str, positions: list[int]) -> Pile:
        ruleset = self._pack.ruleset(self._pack.catalog.editions[edition].family)
        whole = len(positions) == len(self._lines)
        valid, duties, identities = (
            each if whole else [each[position] for position in positions]
            for each in (self._valid, self._duties, self._identities)
        )
        pile = pile_of(ruleset, edition, positions, valid, duties, identities)
        rated_by = self._pack.catalog.editions[edition]
        for position, identity in zip(positions, identities, strict=True):
            if identity.doubt:
                whose = f"of {rated_by.maker}" if rated_by.maker_known else f"of the catalog {edition}"
                guidance = f"The checks use the figures {whose}, and are for guidance only."
                self.remarks.add(position, "part.maker", REVIEW, f"{identity.doubt} {guidance}")
        for position in positions if rated_by.draft else ():
            self.remarks.add(position, "catalog.draft", REVIEW, edition)
        for position in pile.positions[pile.duties.never_turns()].tolist() if pile.duties else ():
            cause = "never turns; give at least one segment with a speed and a time"
            self.remarks.complain(position, [problem(self._lines[position], "duty", cause)])
        return pile
