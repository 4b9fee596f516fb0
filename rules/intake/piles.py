"""The valid lines that one edition rates, as columns. This is all of a request that evaluation sees."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from catalog.library import Identity
from rules.columns.duty import Duties
from rules.columns.lines import Lines
from rules.columns.values import Floats, Indices, Mask, encode, floats
from rules.intake.screening import Stated
from rules.language.fixed_fields import MECHANISM_FACTS
from rules.language.rule_format import InputSpec
from rules.language.ruleset import RuleSet


@dataclass
class Pile:
    edition: str
    # Where each line stands in the batch.
    positions: Indices
    lines: Lines
    # None for a family whose loads are steady.
    duties: Duties | None
    names_edition: Mask
    _stated_duties: Any

    def with_forces_persisting(self, rows: Indices) -> Duties:
        duties = Duties(self._stated_duties[rows].tolist())
        duties.assume_forces_persist()
        return duties


def pile_of(
    ruleset: RuleSet, edition: str, positions: list[int], stated: list[Stated], identities: Sequence[Identity]
) -> Pile:
    """`stated` hold the fields of the lines at `positions`, each of some of them."""
    places, count, inputs = np.array(positions, np.intp), len(positions), ruleset.names.inputs
    columns = {"special": np.array(list(map(bool, map(attrgetter("special"), identities))), float)}
    own_duties, named = np.full(count, None, object), np.zeros(count, bool)
    for numbers, fields in stated:
        rows = places.searchsorted(np.array(numbers, np.intp))
        for name, values in fields.items():
            if name in inputs or name in MECHANISM_FACTS:
                if name not in columns:
                    columns[name] = np.full(count, np.nan)
                columns[name][rows] = _column(values, inputs.get(name))
        if "duty" in fields:
            own_duties[rows] = np.fromiter(fields["duty"], object, len(rows))
        if "edition" in fields:
            named[rows] = list(map(bool, fields["edition"]))
    lines, duties = Lines(list(map(attrgetter("part"), identities)), columns), None
    if ruleset.names.is_input("duty"):
        duties = Duties(own_duties.tolist())
        lines.add_duties(duties)
    return Pile(edition, places, lines, duties, named, own_duties)


def _column(values: Sequence[Any], spec: InputSpec | None) -> Floats:
    if spec and spec.value_kind == "text":
        codes = {text: encode(text) for text in set(values)}
        return np.fromiter(map(codes.__getitem__, values), float, len(values))
    column = floats(values)
    return np.abs(column) if spec and spec.signed else column
