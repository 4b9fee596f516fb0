"""The one way of a batch's lines into the engine: identified, derived, validated, and put into columns."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from operator import attrgetter
from typing import Any

from catalog.edition import Edition
from rules.columns.status import REVIEW
from rules.intake.line_schema import line_validator
from rules.intake.piles import Pile, pile_of
from rules.intake.remarks import Remarks
from rules.intake.request import storable_text
from rules.intake.screening import Stated
from rules.intake.triage import identify_lines, set_aside
from rules.intake.validation import Intake, Line, flat_bolts, problem, with_plain_booleans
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
        self.parts: list[str | None] = [identity.part if identity else None for identity in self._identities]
        by_edition: dict[str, list[int]] = defaultdict(list)
        for position, identity in enumerate(self._identities):
            if identity and identity.edition:
                by_edition[identity.edition].append(position)
            else:
                self.parts[position] = set_aside(pack, lines[position], identity, position, self.remarks)
        # What the screen lets through is valid as it stands. The other lines are taken one by one.
        self._valid: dict[int, Line] = {}
        stated: dict[str, list[Stated]] = defaultdict(list)
        rated: dict[str, list[int]] = defaultdict(list)
        rewritten: dict[str, list[int]] = defaultdict(list)
        for edition, positions in by_edition.items():
            passed, bolts = self._screen(edition, positions)
            stated[edition] += passed, bolts
            rated[edition] += passed.numbers
            for position in _others(positions, passed.numbers):
                if name := self._rewrite(position, pack.catalog.editions[edition]):
                    rewritten[name].append(position)
        for name, positions in rewritten.items():
            stated[name].append(Stated.of(positions, [self._valid[position] for position in positions]))
            rated[name] += positions
        self.piles = [self._pile(name, sorted(rated[name]), stated[name]) for name in sorted(rated) if rated[name]]

    def _screen(self, edition: str, positions: list[int]) -> tuple[Stated, Stated]:
        """The lines that need no rewriting, and the figures of their bolts."""
        lines = _picked(self._lines, positions)
        screen = line_validator(self._pack.ruleset(self._pack.catalog.editions[edition].family)).screen
        passed = screen.passed(positions, lines)
        # An order code's options are added to the line, and a named edition may be another one.
        others = set(compress(positions, map(attrgetter("options"), _picked(self._identities, positions))))
        others.update(compress(passed.numbers, passed.fields.get("edition", ())))
        bolted = compress(passed.numbers, passed.fields.get("bolts", ()))
        bolts = {position: flat_bolts(self._lines[position]["bolts"]) for position in bolted}
        others.update(position for position, (_, twice) in bolts.items() if twice)
        return passed.without(others), Stated.of(list(bolts), [flat for flat, _ in bolts.values()]).without(others)

    def _rewrite(self, position: int, edition: Edition) -> str | None:
        """Reduce a line to its valid fields, and return the edition that rates it."""
        line, part = with_plain_booleans(self._lines[position]), str(self.parts[position])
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

    def _pile(self, edition: str, positions: list[int], stated: list[Stated]) -> Pile:
        rated_by = self._pack.catalog.editions[edition]
        identities = _picked(self._identities, positions)
        pile = pile_of(self._pack.ruleset(rated_by.family), edition, positions, stated, identities)
        for position in compress(positions, map(attrgetter("doubt"), identities)):
            whose = f"of {rated_by.maker}" if rated_by.maker_known else f"of the catalog {edition}"
            guidance = f"The checks use the figures {whose}, and are for guidance only."
            self.remarks.add(position, "part.maker", REVIEW, f"{self._identities[position].doubt} {guidance}")
        for position in positions if rated_by.draft else ():
            self.remarks.add(position, "catalog.draft", REVIEW, edition)
        for position in pile.positions[pile.duties.never_turns()].tolist() if pile.duties else ():
            cause = "never turns; give at least one segment with a speed and a time"
            self.remarks.complain(position, [problem(self._lines[position], "duty", cause)])
        for position in _joints_without_loads(self._lines, stated):
            cause = "is named, but the request has no `robot` to take its loads from: give one, or a duty or a trace"
            self.remarks.complain(position, [problem(self._lines[position], "joint", cause)])
        return pile


def _joints_without_loads(lines: Sequence[Line], stated: list[Stated]) -> list[int]:
    """A robot or a log that could not be read has left its own problems."""
    named = (position for each in stated for position in compress(each.numbers, each.fields.get("joint", ())))
    sources = ("duty", "torque_nm", "mechanism", "trace", "problems")
    return [position for position in named if all(lines[position].get(name) is None for name in sources)]


def _others(positions: list[int], some: Sequence[int]) -> list[int]:
    return [] if len(some) == len(positions) else sorted(set(positions).difference(some))


def _picked(items: Sequence[Any], positions: list[int]) -> Sequence[Any]:
    return items if len(positions) == len(items) else [items[position] for position in positions]
