"""A duty's segments, and their quick way into columns."""

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate, chain
from typing import Any

import numpy as np
from msgspec import Struct, msgpack, structs

from rules.columns.values import Floats, Indices, floats


class Segment(Struct, gc=False):
    time_s: float
    speed_rpm: float
    torque_nm: float
    radial_n: float | None = math.nan
    axial_n: float | None = math.nan
    moment_nm: float | None = math.nan


_NAMES = Segment.__struct_fields__
_PLAIN = np.dtype([(name, float) for name in _NAMES])
SEGMENT_BYTES = _PLAIN.itemsize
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


def as_bytes(duties: Sequence[Sequence[Segment] | None]) -> list[bytes | None]:
    """Each duty as the figures of its segments, `SEGMENT_BYTES` for each. None stays None."""
    data = _figures(list(chain.from_iterable(filter(None, duties)))).tobytes()
    ends = list(accumulate([len(duty) * SEGMENT_BYTES if duty else 0 for duty in duties]))
    return [data[start:end] or None for start, end in zip([0, *ends], ends, strict=False)]


def _figures(segments: list[Segment]) -> Floats:
    packed = msgpack.encode(segments)
    head = 1 if len(segments) < 2**4 else 3 if len(segments) < 2**16 else 5
    # A null is shorter, and would shift all that follows it.
    if len(packed) == head + len(segments) * len(_SAMPLE):
        return np.frombuffer(packed, _PACKED, offset=head).astype(_PLAIN).view(float)
    return floats(list(chain.from_iterable(map(structs.astuple, segments))))


def segment_columns(duties: Sequence[Any]) -> tuple[dict[str, Floats], Indices]:
    """The segments of all the duties end to end, and how many each has. A duty is `as_bytes`, or of valid dicts."""
    if others := [at for at, duty in enumerate(duties) if type(duty) is not bytes]:
        duties = list(duties)
        for at, data in zip(others, as_bytes([list(map(_of, duties[at])) for at in others]), strict=True):
            duties[at] = data
    figures = np.frombuffer(b"".join(duties)).reshape(-1, len(_NAMES))
    lengths = np.fromiter(map(len, duties), np.intp, len(duties)) // SEGMENT_BYTES
    return dict(zip(_NAMES, figures.T, strict=True)), lengths


def _of(segment: Mapping[str, Any]) -> Segment:
    return Segment(**{name: float(value) for name, value in segment.items() if value is not None})
