"""A duty's segments, and their quick way into columns."""

import math
from collections.abc import Mapping, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np
from msgspec import Struct, msgpack, structs

from rules.columns.values import Floats, floats


class Segment(Struct, gc=False):
    time_s: float
    speed_rpm: float
    torque_nm: float
    radial_n: float | None = math.nan
    axial_n: float | None = math.nan
    moment_nm: float | None = math.nan


_NAMES = Segment.__struct_fields__
# In MessagePack, every segment of six floats has one length, with each figure in the same eight bytes.
_SAMPLE = msgpack.encode(Segment(*[0.0] * len(_NAMES)))
_PACKED = np.dtype(
    {
        "names": _NAMES,
        "formats": [">f8"] * len(_NAMES),
        "offsets": [_SAMPLE.index(name.encode()) + len(name) + 1 for name in _NAMES],
        "itemsize": len(_SAMPLE),
    }
)


def segment_columns(duties: Sequence[Sequence[Any]]) -> dict[str, Floats]:
    """The segments of all the duties, end to end. Each duty is of screened `Segment`s, or of valid dicts."""
    if not all(issubclass(kind, Segment) for kind in set(map(type, map(itemgetter(0), duties)))):
        duties = [duty if isinstance(duty[0], Segment) else list(map(_of, duty)) for duty in duties]
    segments = list(chain.from_iterable(duties))
    packed = msgpack.encode(segments)
    head = 1 if len(segments) < 2**4 else 3 if len(segments) < 2**16 else 5
    # A null is shorter, and would shift all that follows it.
    if len(packed) == head + len(segments) * len(_SAMPLE):
        records = np.frombuffer(packed, _PACKED, offset=head)
        return {name: records[name].astype(float) for name in _NAMES}
    figures = floats(list(chain.from_iterable(map(structs.astuple, segments))))
    return dict(zip(_NAMES, figures.reshape(-1, len(_NAMES)).T, strict=True))


def _of(segment: Mapping[str, Any]) -> Segment:
    return Segment(**{name: float(value) for name, value in segment.items() if value is not None})
