"""A duty's segments, and their quick way into columns."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

from msgspec import Struct, structs

from rules.columns.values import Floats, floats


class Segment(Struct, gc=False):
    time_s: float
    speed_rpm: float
    torque_nm: float
    radial_n: float | None = math.nan
    axial_n: float | None = math.nan
    moment_nm: float | None = math.nan


def segment_columns(duties: Sequence[Sequence[Any]]) -> dict[str, Floats]:
    """The segments of all the duties, end to end. Each duty is of `Segment`s, or of valid dicts."""
    if not all(issubclass(kind, Segment) for kind in set(map(type, map(itemgetter(0), duties)))):
        duties = [duty if isinstance(duty[0], Segment) else list(map(_of, duty)) for duty in duties]
    names = Segment.__struct_fields__
    figures = floats(list(chain.from_iterable(map(structs.astuple, chain.from_iterable(duties)))))
    return dict(zip(names, figures.reshape(-1, len(names)).T, strict=True))


def _of(segment: Mapping[str, Any]) -> Segment:
    return Segment(**segment)
