"""Finds a BOM's line again in a later revision, after its id has grown from a position into a path."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

Line = Mapping[str, Any]


def renamed_lines(old: Sequence[Line], new: Sequence[Line]) -> dict[str, str]:
    """The new id of each old line that is now read under a fuller path, as `0010#2` is under `0020.0010`.

    Only a reader makes up ids, so a request's own lines, which have no `place`, are never renamed.
    """
    before, after = ({line["id"]: line for line in lines if "place" in line} for lines in (old, new))
    if before.keys() == after.keys():
        return {}
    renamed = {}
    # The part tells lines of one position apart. A line whose part changed as well is known by its position alone.
    for likeness in (_part, lambda line: None):
        for was, now in _pairs(before, after, likeness):
            del before[was], after[now]
            if was != now:
                renamed[was] = now
    return renamed


def _part(line: Line) -> Hashable:
    return str(line.get("item")), str(line.get("part"))


def _pairs(
    before: Mapping[str, Line], after: Mapping[str, Line], likeness: Callable[[Line], Hashable]
) -> list[tuple[str, str]]:
    kept = {name for name, line in before.items() if name in after and likeness(line) == likeness(after[name])}
    groups: dict[Hashable, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, lines in enumerate((before, after)):
        for name, line in lines.items():
            if name not in kept:
                groups[_position(name).rpartition(".")[2], likeness(line)][side].append(name)
    # Where a look-alike came or went, the order no longer says which is which.
    paired = (pair for olds, news in groups.values() if len(olds) == len(news) for pair in zip(olds, news, strict=True))
    return [(name, name) for name in kept] + [
        (was, now) for was, now in paired if _position(now).endswith(f".{_position(was)}") or now == _position(was)
    ]


def _position(name: str) -> str:
    """An id without the count that tells repeated ones apart."""
    return re.sub("#[0-9]+", "", name)
