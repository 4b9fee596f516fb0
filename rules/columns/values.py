"""Columns of values. Numbers, booleans and texts are all float64, with NaN for what is unknown."""

import math
import struct
import threading
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.table import Figure, Kind

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# Why a value cannot be relied on.
NO_INPUT, NO_FIGURE, DOUBTFUL = 1, 2, 4
UNSURE = NO_INPUT | NO_FIGURE | DOUBTFUL
# Why it needs a second evaluation: another edition differs, or a site supplied it.
DISPUTED, FROM_SITE = 8, 16
# Of a finding: its cells are doubtful, but it holds however they are read.
BOUNDED = 32
NO_FLAGS = np.uint8(0)


class Column(NamedTuple):
    """Values with the flags above. Either may be a scalar that stands for every line."""

    values: Any
    flags: Any = NO_FLAGS


_texts: list[str] = []
_codes: dict[str, float] = {}
_lock = threading.Lock()


def encode(figure: Figure | None) -> float:
    """A value as a column holds it. A text becomes a code that is good in this process only."""
    if not isinstance(figure, str):
        return math.nan if figure is None else float(figure)
    if figure not in _codes:
        with _lock:
            if figure not in _codes:
                _texts.append(figure)
                _codes[figure] = len(_texts) - 1.0
    return _codes[figure]


def decode(value: float, kind: Kind) -> Figure | None:
    if value != value:
        return None
    if kind == "text":
        return _texts[int(value)]
    return bool(value) if kind == "boolean" else float(value)


def floats(values: Sequence[float | None]) -> Floats:
    """With NaN for None. Without any, `struct` takes Python's numbers quicker than NumPy does."""
    try:
        return np.frombuffer(struct.pack(f"{len(values)}d", *values))
    except struct.error:
        return np.fromiter(values, float, len(values))


def flag_where(mask: Any, flag: int) -> Any:
    return or_none(mask * np.uint8(flag))


def or_none(flags: Any) -> Any:
    """A scalar in place of a column without flags, which spares all that is worked out from it a pass."""
    return flags if flags.any() else NO_FLAGS


_POWERS_OF_TEN = np.array([float(10**exponent) for exponent in range(23)])


def significant(values: Floats, digits: int) -> Floats:
    """Rounded, so that what is stored does not depend on the last bits of one processor's `pow`."""
    rounded = values.copy()
    where = np.flatnonzero((np.abs(values) < 1e15) & (np.abs(values) > 1e-12))
    ordinary = values.take(where)
    scale = _POWERS_OF_TEN[(digits - 1 - np.floor(np.log10(np.abs(ordinary)))).clip(0, 22).astype(np.intp)]
    rounded.put(where, np.rint(ordinary * scale) / scale)
    return rounded


def distinct_rows(columns: list[Any], count: int) -> tuple[list[tuple[float, ...]], Indices]:
    """The distinct combinations of some columns' values, and for each line the number of its own."""
    varying = [column for column in columns if np.ndim(column)]
    combined = np.zeros(count, np.intp)
    first = np.zeros(1, np.intp)
    for column in varying if count > 1 else ():
        levels = np.unique(column)
        _, first, combined = np.unique(
            combined * len(levels) + np.searchsorted(levels, column), return_index=True, return_inverse=True
        )
    picked = [column[first].tolist() if np.ndim(column) else [float(column)] * len(first) for column in columns]
    return list(zip(*picked, strict=True)) or [()], combined
