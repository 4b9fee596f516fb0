"""The valid lines that one edition rates, as columns. This is all of a request that evaluation sees."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, NamedTuple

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


class Share(NamedTuple):
    """Some of a pile's lines, in columns that hold on to nothing of the request."""

    positions: Indices
    columns: dict[str, Floats]
    duties: Sequence[Any] | None
    editions: Sequence[str | None] | None

    @classmethod
    def of(cls, ruleset: RuleSet, stated: Stated) -> "Share":
        inputs, fields = ruleset.names.inputs, stated.fields
        columns = {
            name: _column(values, inputs.get(name))
            for name, values in fields.items()
            if name in inputs or name in MECHANISM_FACTS
        }
        return cls(np.array(stated.numbers, np.intp), columns, fields.get("duty"), fields.get("edition"))


def pile_of(
    ruleset: RuleSet, edition: str, positions: list[int], shares: list[Share], identities: Sequence[Identity]
) -> Pile:
    """`shares` hold the fields of the lines at `positions`, each of some of them."""
    places, count = np.array(positions, np.intp), len(positions)
    columns = {"special": np.array(list(map(bool, map(attrgetter("special"), identities))), float)}
    own_duties, named = np.full(count, None, object), np.zeros(count, bool)
    for share in shares:
        rows = places.searchsorted(share.positions)
        for name, values in share.columns.items():
            if name not in columns:
                columns[name] = np.full(count, np.nan)
            columns[name][rows] = values
        if share.duties:
            own_duties[rows] = np.fromiter(share.duties, object, len(rows))
        if share.editions:
            named[rows] = list(map(bool, share.editions))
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
