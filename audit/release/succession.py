"""Which line of a later revision stands for a line of an earlier one, when ids may have shifted or changed."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import orjson

from audit.database.columns import storable
from audit.database.names import name_key
from rules.findings.drift import LABELS
from rules.intake.line_ids import renamed_lines

Line = Mapping[str, Any]

_WHENCE = dict.fromkeys(("id", "place", "within_line", "duty_source", "loads_source", "part_source"))


class Succession:
    def __init__(self, old: list[dict[str, Any]], new: list[dict[str, Any]]) -> None:
        self._old, self._new = old, new
        self._old_at = {storable(line["id"]): position for position, line in enumerate(old)}
        new_at = {line["id"]: position for position, line in enumerate(new)}
        renamed = {} if old is new else renamed_lines(old, new)
        self._namesakes = [new_at.get(renamed.get(line["id"], line["id"])) for line in old]
        if None in self._namesakes:
            taken = set(self._namesakes)
            respelt = {_loose(name): at for name, at in new_at.items() if at not in taken}
            self._namesakes = [
                respelt.get(_loose(line["id"])) if at is None else at
                for line, at in zip(old, self._namesakes, strict=True)
            ]

    def old_line(self, line_id: str) -> Line:
        return self._old[self._old_at[line_id]]

    def successor(self, line_id: str, *, had_left: bool = False) -> int | None:
        """A position among the new lines. If the line `had_left` the machine, its id alone does not bring it back."""
        position = self._old_at[line_id]
        if self._old is self._new:
            return position
        if position in self._unchanged:
            return self._unchanged[position]
        line, namesake = self._old[position], self._namesakes[position]
        ranked = (
            (_likeness(line, self._new[at], same_id=at == namesake, had_left=had_left), at == namesake, -at)
            for at in self._changed
            if at == namesake or not self._continues_another(at, line)
        )
        likeness, same_id, found = max(ranked, default=(0, False, 0))
        if likeness or (same_id and not had_left):
            return -found
        return None if had_left else self._folded_into(position)

    def _folded_into(self, position: int) -> int | None:
        """An assembly of the line that is still there and now shows nothing inside, as in an export of one level."""
        for above in assemblies_of(self._old, self._old[position]):
            if (at := self._namesakes[self._old_at[storable(above["id"])]]) is not None:
                assembly = self._new[at]
                filled = any(_is_within(line, assembly["id"]) for line in self._new)
                return at if not filled and _likeness(above, assembly) else None
        return None

    @cached_property
    def _unchanged(self) -> dict[int, int]:
        """Old positions and new ones of the lines that are as they were: under their own id, or else under any."""
        old, new = _contents(self._old), _contents(self._new)
        pairs = {was: now for was, now in enumerate(self._namesakes) if now is not None and old[was] == new[now]}
        taken, free = set(pairs.values()), defaultdict(list)
        for now in reversed(range(len(new))):
            if now not in taken:
                free[new[now]].append(now)
        return pairs | {was: free[text].pop() for was, text in enumerate(old) if was not in pairs and free[text]}

    @cached_property
    def _changed(self) -> list[int]:
        return sorted(set(range(len(self._new))) - set(self._unchanged.values()))

    @cached_property
    def _claims(self) -> dict[int | None, Line]:
        return {now: self._old[was] for was, now in enumerate(self._namesakes) if was not in self._unchanged}

    def _continues_another(self, position: int, rival: Line) -> bool:
        """Whether a changed line is at least as much like the old line of its own id."""
        own, line = self._claims.get(position), self._new[position]
        return own is not None and _likeness(own, line) >= _likeness(rival, line)


def assemblies_of(lines: Sequence[Line], line: Line) -> list[Line]:
    """The lines of a BOM that hold this one, the nearest first."""
    rows = {each["id"]: each for each in lines if "place" in each and each is not line}
    found: list[Line] = []
    while True:
        path = line["id"].split(".")
        names = (str(line.get("within_line")), *(".".join(path[:end]) for end in reversed(range(1, len(path)))))
        if (name := next((each for each in names if each in rows), None)) is None:
            return found
        found.append(line := rows.pop(name))


def _is_within(line: Line, assembly_id: str) -> bool:
    return line.get("within_line") == assembly_id or bool(line["id"].startswith(f"{assembly_id}."))


def _loose(line_id: str) -> str:
    """An id as another export may write it: in another case, or without leading zeros."""
    return re.sub("(?<![0-9])0+(?=[0-9])", "", name_key(line_id))


def _contents(lines: Sequence[Line]) -> list[bytes]:
    options = orjson.OPT_SORT_KEYS | orjson.OPT_SERIALIZE_NUMPY
    return [orjson.dumps({**line, **_WHENCE}, default=str, option=options) for line in lines]


def _likeness(old: Line, new: Line, *, same_id: bool = False, had_left: bool = False) -> int:
    """0 if nothing but perhaps the id ties the two."""

    def names(line: Line, *fields: str) -> set[str]:
        return {name_key(str(line[field])) for field in fields if line.get(field)}

    numbered = bool(names(old, "part", "item") & names(new, "part", "item"))
    described = bool(names(old, "description") & names(new, "description"))
    given = {name: value for name, value in new.items() if name not in ("id", "part", *LABELS) and value is not None}
    no_new_input = all(old.get(name) == value for name, value in given.items())
    if had_left and not (same_id or no_new_input):
        return 0
    same_loads = len(given) > 2 and no_new_input
    return 2 * numbered + described + same_loads
