"""The valid lines that one edition rates, as columns. This is all of a request that evaluation sees."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import repeat
from typing import Any

import numpy as np

from catalog.library import Identity
from rules.columns.duty import Duties
from rules.columns.lines import Lines
from rules.columns.values import Floats, Indices, Mask, columns_of, encode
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
    _stated_duties: list[Any]

    def with_forces_persisting(self, rows: Indices) -> Duties:
        duties = Duties([self._stated_duties[row] for row in rows.tolist()])
        duties.assume_forces_persist()
        return duties


def pile_of(
    ruleset: RuleSet,
    edition: str,
    positions: list[int],
    valid: list[dict[str, Any]],
    stated: list[Any],
    identities: list[Identity],
) -> Pile:
    """`stated` are the lines' duties."""
    given = set().union(*valid)
    inputs = {name: spec for name, spec in ruleset.names.inputs.items() if name in given}
    lines = Lines([identity.part for identity in identities], _input_columns(valid, inputs))
    lines.columns["special"] = np.array([identity.special != "" for identity in identities], float)
    lines.columns |= columns_of(valid, list(MECHANISM_FACTS.keys() & given))
    duties = None
    if ruleset.names.is_input("duty"):
        duties = Duties(stated)
        lines.add_duties(duties)
    named = (
        np.array([bool(line.get("edition")) for line in valid]) if "edition" in given else np.zeros(len(valid), bool)
    )
    return Pile(edition, np.array(positions, np.intp), lines, duties, named, stated)


def _input_columns(lines: Sequence[dict[str, Any]], inputs: Mapping[str, InputSpec]) -> dict[str, Floats]:
    numeric = [name for name, spec in inputs.items() if spec.value_kind != "text"]
    columns = {
        name: np.abs(column) if inputs[name].signed else column for name, column in columns_of(lines, numeric).items()
    }
    for name in inputs.keys() - set(numeric):
        texts = list(map(dict.get, lines, repeat(name)))
        codes = {text: encode(text) for text in set(texts)}
        columns[name] = np.fromiter(map(codes.__getitem__, texts), float, len(texts))
    return columns
