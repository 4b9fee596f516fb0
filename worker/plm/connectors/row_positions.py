"""Positions for a BOM whose rows have none: 10, 20, 30 as they come, and kept for as long as the row is."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

STEP = 10
# The row's id and that of what it holds.
Row = tuple[int, int]


class RowPositions:
    def __init__(self, remembered: Mapping[str, Any]) -> None:
        # By the path of the assembly: its rows with their positions, and the highest position that it ever had.
        self.remembered = dict(remembered)

    def assign(self, path: str, rows: Sequence[Row]) -> list[int]:
        before = self.remembered.get(path, {"rows": [], "highest": 0})
        old = {(row, held): position for row, held, position in before["rows"]}
        by_id = {row: position for (row, _), position in old.items()}
        found = {row: by_id[row[0]] for row in rows if row[0] in by_id}
        taken = set(found.values())
        gone, new = [row for row in old if old[row] not in taken], [row for row in rows if row not in found]
        found |= {now: old[was] for was, now in _successors(gone, new, copied=not found)}
        highest = before["highest"]
        for row in rows:
            if row not in found:
                highest = found[row] = highest + STEP
        self.remembered[path] = {"rows": [[*row, found[row]] for row in rows], "highest": highest}
        return [found[row] for row in rows]


def _successors(gone: list[Row], new: list[Row], *, copied: bool) -> list[tuple[Row, Row]]:
    """Rows that were entered again, one by one or in a copy of the BOM. Where it is not plain, there are none."""
    if copied and len(gone) == len(new) and sum(was[1] != now[1] for was, now in zip(gone, new, strict=True)) <= 1:
        return list(zip(gone, new, strict=True))
    old_counts, new_counts = (Counter(held for _, held in side) for side in (gone, new))
    singles = {was[1]: was for was in gone if old_counts[was[1]] == new_counts[was[1]] == 1}
    pairs = [(singles[now[1]], now) for now in new if now[1] in singles]
    left = [[row for row in side if row[1] not in singles] for side in (gone, new)]
    # One row out and one in is a change of part.
    return [*pairs, (left[0][0], left[1][0])] if len(left[0]) == len(left[1]) == 1 else pairs
