"""The weighty checks that a line had no input for, so that a pass does not look wider than it is."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rules.columns.status import NOT_CHECKED
from rules.findings.record import Block
from rules.language.pack import Pack


def left_out_of(block: Block, pack: Pack) -> Iterator[tuple[str, int]]:
    """Each `left_out_as` whose rules checked nothing on a line, with that line's position."""
    ruleset = pack.ruleset(pack.catalog.editions[block.edition].family)
    columns = defaultdict(list)
    for column, key in enumerate(block.keys):
        if name := ruleset.checks[ruleset.by_key[key]].rule.left_out_as:
            columns[name].append(column)
    for name, own in sorted(columns.items()):
        for row in np.flatnonzero(block.grid[0][:, own].max(axis=1) == NOT_CHECKED).tolist():
            yield name, block.positions[row]
