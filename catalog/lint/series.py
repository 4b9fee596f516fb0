"""Checks that suit any family's tables. They look at usable cells only: a doubtful one is already marked."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from catalog.lint import Defect
from catalog.table import Table, as_number


def monotonic(table: Table, column: str, along: str, *, rising: bool = True, slack: float = 0.0) -> Iterator[Defect]:
    """With the other keys fixed, `column` never falls (or never rises) as the key `along` grows, bar `slack`."""
    position = table.keys.index(along)
    series = defaultdict(list)
    for number, row in enumerate(table.rows):
        for key in table.keys_of(row):
            step, figure = as_number(key[position]), table.number(column, *key)
            if step is not None and figure is not None:
                series[key[:position] + key[position + 1 :]].append((step, figure, table.label(number)))
    for points in series.values():
        for (_, before, first), (_, after, second) in pairwise(sorted(points)):
            if after < before * (1 - slack) if rising else after > before * (1 + slack):
                trend = f"should {'rise' if rising else 'fall'} with {along}"
                # Either of the two can be the damaged one.
                yield Defect(table.name, first, column, f"{before:g} is followed by {after:g} at {second}; {trend}")
                yield Defect(table.name, second, column, f"{after:g} follows {before:g} at {first}; {trend}")


def agrees(
    table: Table, row: int, column: str, expected: float | None, why: str, *, share: float, margin: float = 0.0
) -> Iterator[Defect]:
    """A cell is within `share` of what `why` gives, plus `margin` for the rounding of the print."""
    cell = table.cell(row, column)
    if expected is None or not cell.usable or not isinstance(cell.value, float):
        return
    if abs(cell.value - expected) > share * abs(expected) + margin:
        yield Defect(table.name, table.label(row), column, f"{cell.value:g}, but {why} gives {expected:.4g}")
