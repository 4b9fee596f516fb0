"""The one way of a batch's lines into the engine: identified, derived, validated, and put into columns."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import compress, islice, repeat
from operator import attrgetter
from typing import Any

from catalog.edition import Edition
from rules.columns.status import REVIEW
from rules.intake.line_schema import line_validator
from rules.intake.piles import Pile, Share, pile_of
from rules.intake.remarks import Remarks
from rules.intake.request import storable_text
from rules.intake.screening import Stated
from rules.intake.triage import BareNumbers, identify_lines, set_aside
from rules.intake.validation import Intake, Line, flat_bolts, problem, with_plain_booleans
from rules.language.fixed_fields import SOURCE_FIELDS
from rules.language.pack import Pack
from rules.phrases import show

# Few enough to stay in the processor's cache through every step, and enough to be worth the calls to NumPy.
_LINES_AT_ONCE = 400
# A robot or a log that could not be read has left its own problems.
_LOAD_SOURCES = ("duty", "torque_nm", "mechanism", "trace", "problems")


class TakenIn:
    """Evaluation reads the piles, and sends nothing back. No line is kept, so they need not all be in memory."""

    def __init__(self, pack: Pack, lines: Iterable[Line]) -> None:
        self._pack = pack
        self._intake = Intake(pack)
        self.remarks = Remarks()
        self.derivations: dict[int, list[str]] = {}
        self.parts: list[str | None] = []
        self.labels: dict[str, list[Any]] = {"id": [], "place": [], "description": []}
        self.sources: dict[int, dict[str, str]] = {}
        self._bare = BareNumbers(pack.catalog)
        self._identities: list[Any] = []
        self._shares: dict[str, list[Share]] = defaultdict(list)
        self._rated: dict[str, list[int]] = defaultdict(list)
        self._joints_without_loads: set[int] = set()
        rest = iter(lines)
        while some := list(islice(rest, _LINES_AT_ONCE)):
            self._take(some)
        self.piles = [self._pile(name, sorted(self._rated[name])) for name in sorted(self._rated) if self._rated[name]]

    def _take(self, some: list[Line]) -> None:
        pack, lines = self._pack, dict(enumerate(some, len(self.parts)))
        identities = identify_lines(pack.catalog, some, self._bare)
        self._identities += identities
        self.parts += [identity.part if identity else None for identity in identities]
        for name, values in self.labels.items():
            values += map(dict.get, some, repeat(name))
        by_edition: dict[str, list[int]] = defaultdict(list)
        for (position, line), identity in zip(lines.items(), identities, strict=True):
            if "loads_source" in line or "part_source" in line:
                self.sources[position] = {n: storable_text(str(line[n])) for n in SOURCE_FIELDS if line.get(n)}
            if identity and identity.edition:
                by_edition[identity.edition].append(position)
            else:
                self.parts[position] = set_aside(pack, line, identity, position, self.remarks)
        # What the screen lets through is valid as it stands. The other lines are taken one by one.
        rewritten: dict[str, dict[int, Line]] = defaultdict(dict)
        for edition, positions in by_edition.items():
            passed, bolts = self._screen(edition, positions, lines)
            self._keep(edition, lines, passed, bolts)
            for position in _others(positions, passed.numbers):
                if found := self._rewrite(position, lines[position], pack.catalog.editions[edition]):
                    rewritten[found[0]][position] = found[1]
        for edition, valid in rewritten.items():
            self._keep(edition, lines, Stated.of(list(valid), list(valid.values())))

    def _keep(self, edition: str, lines: Mapping[int, Line], stated: Stated, *more: Stated) -> None:
        """`more` are further fields of the same lines."""
        ruleset = self._pack.ruleset(self._pack.catalog.editions[edition].family)
        self._rated[edition] += stated.numbers
        self._shares[edition] += [Share.of(ruleset, each) for each in (stated, *more) if each.numbers]
        for position in compress(stated.numbers, stated.fields.get("joint", ())):
            if all(lines[position].get(name) is None for name in _LOAD_SOURCES):
                self._joints_without_loads.add(position)

    def _screen(self, edition: str, positions: list[int], lines: Mapping[int, Line]) -> tuple[Stated, Stated]:
        """The lines that need no rewriting, and the figures of their bolts."""
        screen = line_validator(self._pack.ruleset(self._pack.catalog.editions[edition].family)).screen
        passed = screen.passed(positions, _picked(lines, positions))
        # An order code's options are added to the line, and a named edition may be another one.
        others = set(compress(positions, map(attrgetter("options"), _picked(self._identities, positions))))
        others.update(compress(passed.numbers, passed.fields.get("edition", ())))
        bolted = compress(passed.numbers, passed.fields.get("bolts", ()))
        bolts = {position: flat_bolts(lines[position]["bolts"]) for position in bolted}
        others.update(position for position, (_, twice) in bolts.items() if twice)
        return passed.without(others), Stated.of(list(bolts), [flat for flat, _ in bolts.values()]).without(others)

    def _rewrite(self, position: int, line: Line, edition: Edition) -> tuple[str, Line] | None:
        """The edition that rates a line, and the line's valid fields."""
        line, part = with_plain_booleans(line), str(self.parts[position])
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
        self.remarks.complain(position, problems)
        named: str = valid.get("edition") or edition.name
        if part in self._pack.catalog.editions[named].parts:
            return named, valid | shown
        self.remarks.add(position, "part.known", REVIEW, f"{named} does not list it; {edition.name} does.")
        return None

    def _pile(self, edition: str, positions: list[int]) -> Pile:
        rated_by = self._pack.catalog.editions[edition]
        identities = _picked(self._identities, positions)
        pile = pile_of(self._pack.ruleset(rated_by.family), edition, positions, self._shares.pop(edition), identities)
        for position in compress(positions, map(attrgetter("doubt"), identities)):
            whose = f"of {rated_by.maker}" if rated_by.maker_known else f"of the catalog {edition}"
            guidance = f"The checks use the figures {whose}, and are for guidance only."
            self.remarks.add(position, "part.maker", REVIEW, f"{self._identities[position].doubt} {guidance}")
        for position in positions if rated_by.draft else ():
            self.remarks.add(position, "catalog.draft", REVIEW, edition)
        for position in pile.positions[pile.duties.never_turns()].tolist() if pile.duties else ():
            cause = "never turns; give at least one segment with a speed and a time"
            self._complain(position, "duty", cause)
        for position in self._joints_without_loads.intersection(positions):
            cause = "is named, but the request has no `robot` to take its loads from: give one, or a duty or a trace"
            self._complain(position, "joint", cause)
        return pile

    def _complain(self, position: int, field: str, cause: str) -> None:
        line = {name: values[position] for name, values in self.labels.items()}
        self.remarks.complain(position, [problem(line, field, cause)])


def _others(positions: list[int], some: Sequence[int]) -> list[int]:
    return [] if len(some) == len(positions) else sorted(set(positions).difference(some))


def _picked(items: Sequence[Any] | Mapping[int, Any], positions: list[int]) -> list[Any]:
    return list(map(items.__getitem__, positions))
