"""An answer that is worked out piece by piece, so that a very long one is never in memory whole."""

from collections.abc import AsyncIterator, Iterable, Iterator, Mapping

from fastapi import Response
from fastapi.responses import StreamingResponse

from api.service import Service

# The full report on about 500 reducers. Up to here, an answer states its length and a fault gets its status code.
WHOLE_BYTES = 16 * 2**20
_TURN_BYTES = 2**20


def piecewise(service: Service, pieces: Iterable[bytes], media_type: str, headers: Mapping[str, str]) -> Response:
    """Call it off the event loop. A slow reader holds no thread, and none of the turns for heavy work."""
    rest = iter(pieces)
    first = _take(rest, WHOLE_BYTES)
    if following := _take(rest, _TURN_BYTES):
        return StreamingResponse(_turns(service, [first, following], rest), headers=headers, media_type=media_type)
    return Response(first, headers=headers, media_type=media_type)


async def _turns(service: Service, taken: list[bytes], rest: Iterator[bytes]) -> AsyncIterator[bytes]:
    while taken:
        yield taken.pop(0)
    while piece := await service.heavy(_take, rest, _TURN_BYTES):
        yield piece


def _take(pieces: Iterator[bytes], size: int) -> bytes:
    """At least `size` bytes, if there are that many."""
    taken = []
    for piece in pieces:
        taken.append(piece)
        if (size := size - len(piece)) <= 0:
            break
    return b"".join(taken)
