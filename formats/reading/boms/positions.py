"""Gives each entry its parent and an id of its own, and joins a loads sheet to the entries that it names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.boms.entries import PART_NUMBERS, Entry, table_of
from formats.reading.cells.spelling import plain, quoted, squeezed
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Context, Stray
from rules.errors import InputError, Problem

_LONGEST_ID = 150
_MAX_PROBLEMS = 50
_APART = "is also at {place}: give each line its own, and keep the rows of one duty together"


def assign_ids(entries: list[Entry]) -> None:
    """An id is the position; the path of positions if they repeat between assemblies; or else the part number."""
    _link_parents(entries)
    positions = [entry.position for entry in entries if entry.position]
    repeated = len(set(positions)) < len(positions)
    counts: dict[str, int] = {}
    loaded: dict[str, Entry] = {}
    for entry in entries:
        step, above = entry.position, entry.parent.path if entry.parent else ""
        if entry.steps == "part" or (entry.steps and entry.parent and not step):
            step = _number(entry)
        within = above and step and (entry.steps or not step.startswith(f"{above}."))
        entry.path = f"{above}.{step}"[-_LONGEST_ID:] if within else step
        if entry.exact:
            entry.id = step
            continue
        name = ((entry.path if repeated or entry.steps else step) or _number(entry))[:_LONGEST_ID]
        count = counts[name] = counts.get(name, 0) + 1
        entry.id = name if count == 1 else f"{name}#{count}"
        if entry.steps and step:
            entry.path = entry.id
        if entry.plain or entry.steps == "part":
            continue
        if entry.position and entry.has_loads and (first := loaded.setdefault(name, entry)) is not entry:
            entry.complain("id", f"{name} {_APART.format(place=first.place)}")
            if counts[name] < 10:
                first.complain("id", f"{name} {_APART.format(place=entry.place)}")


def _number(entry: Entry) -> str:
    line = entry.plain_line()
    return (line.get("item") if line else next(iter(entry.named("item")), "")) or entry.part or "line"


def _link_parents(entries: list[Entry]) -> None:
    stack: list[Entry] = []
    by_position: dict[str, Entry] = {}
    for entry in entries:
        if entry.level is None:
            stack.clear()
            if 0 < entry.position.count(".") < limits.NESTING and not entry.exact:
                entry.parent = by_position.get(entry.position.rpartition(".")[0] or "\n")
            by_position[entry.position] = entry
            continue
        while stack and (stack[-1].level or 0) >= entry.level:
            stack.pop()
        entry.parent = stack[-1] if stack else None
        stack.append(entry)
        if len(stack) > limits.NESTING:
            raise refusal(entry.place, f"nested deeper than the limit of {limits.NESTING} levels")


def _loose(position: str) -> str:
    """A position without letter case, leading zeros, or a decimal comma that a spreadsheet put in."""
    return re.sub(r"(?<![^.])0+(?=[0-9])", "", plain(position).casefold().replace(",", ".")).removesuffix(".0")


def _index(entries: list[Entry], keys: Callable[[Entry], Iterable[str]]) -> dict[str, list[Entry]]:
    index = defaultdict(list)
    for entry in entries:
        for key in set(keys(entry)):
            index[key].append(entry)
    index.pop("", None)
    return index


class _Finder:
    def __init__(self, entries: list[Entry]) -> None:
        self.reducers = [entry for entry in entries if entry.identity]
        self._entries = entries
        self._placed = [entry for entry in entries if entry.position or entry.path]
        self.by_path = _index(self._placed, lambda entry: (entry.path, entry.id))
        self.by_id = _index([entry for entry in entries if "#" in entry.id], lambda entry: (entry.id,))

    @cached_property
    def by_position(self) -> dict[str, list[Entry]]:
        return _index(self._placed, lambda entry: (_loose(entry.position), _loose(entry.path)))

    @cached_property
    def by_number(self) -> dict[str, list[Entry]]:
        return _index(self._entries, self._numbers)

    @staticmethod
    def _numbers(entry: Entry) -> list[str]:
        numbers = entry.named(*PART_NUMBERS) or [entry.part]
        return [number.casefold() for number in (*numbers, *([entry.identity.part] if entry.identity else ()))]

    def find(self, loads: Entry) -> Entry | str:
        """The entry that these loads belong to, or why there is none."""
        key = loads.position or next(iter(loads.named("item", "part", "mpn")), "")
        if not key:
            return "these loads name no position"
        number = (loads.identity.part if loads.identity and key == loads.part else key).casefold()
        placed = loads.position and (self.by_id.get(key) or self.by_path.get(key) or self.by_position.get(_loose(key)))
        found = placed or self.by_number.get(key.casefold()) or self.by_number.get(number) or []
        if loads.numeric_position and "." in key and f"{key}0" in self.by_path:
            return f"the position is stored as a number, so it may be {key} or {key}0: format the column as text"
        found = [entry for entry in found if entry.identity] or found
        if not found:
            hint = did_you_mean(key, [entry.id for entry in self.reducers[:500]])
            return f"the loads for {quoted(key)} match no line of the BOM{hint}"
        kinds = {(e.identity.part, e.identity.piece) for e in found if e.identity and e.identity.piece}
        pieces_of_one = len(kinds) == len(found) and len({part for part, _ in kinds}) == 1
        if len(found) > 1 and not pieces_of_one:
            ids = ", ".join(entry.id for entry in found[:5])
            return f"{quoted(key)} fits several lines of the BOM ({ids}): give each its own position"
        return found[0]


def join_loads(entries: list[Entry], sheet: list[Entry], context: Context) -> None:
    """Loads that belong to no line, or to one of several, make the whole input unusable."""
    finder = _Finder(entries)
    problems: list[Problem] = []
    joined: dict[tuple[Entry, str], Entry] = {}
    for loads in sheet:
        doubtful = (not column.field and context.might_be_load(column, raw) for column, raw in loads.cells())
        if not (loads.has_loads or loads.problems or any(doubtful)):
            if loads.identity and not loads.identity.by_word:
                _compare_unloaded(finder.find(loads), loads, context)
            continue
        entry = finder.find(loads)
        if isinstance(entry, str):
            problems += loads.problems or [Problem(loads.place, "id", entry)]
            if len(problems) >= _MAX_PROBLEMS:
                break
            continue
        first = joined.setdefault((entry, table_of(loads.place)), loads)
        if first is not loads and not _are_segments(first, loads):
            entry.complain("id", f"{entry.id} {_APART.format(place=first.place)}", loads.place)
        _compare_parts(entry, loads)
        entry.rows += [row._replace(cells=[c for c in row.cells if c.column.name != "quantity"]) for row in loads.rows]
        entry.problems += loads.problems
        entry.from_loads, entry.plain = True, False
    if problems:
        raise InputError(problems)


def _compare_unloaded(entry: Entry | str, loads: Entry, context: Context) -> None:
    """A row without loads may still name a reducer that the BOM does not have."""
    if isinstance(entry, Entry) and entry.identity:
        _compare_parts(entry, loads)
    else:
        name = loads.place.removeprefix(table_of(loads.place)).strip()
        why = "stands among the loads and matches no reducer of the BOM"
        context.strays.append(Stray(f"loads {name}", loads.place, loads.part, f"it {why}", echo=not loads.position))


def _are_segments(first: Entry, later: Entry) -> bool:
    """A sheet keyed by part number has no positions by which its rows could have been gathered."""
    return not (first.position or later.position) and any(cell.column.name == "time_s" for cell in later.cells())


def _compare_parts(entry: Entry, loads: Entry) -> None:
    """A loads sheet that names another part than the BOM may be out of date, or its positions may have moved."""
    items = {squeezed(text) for text in entry.named("item")}
    named = loads.identity if loads.identity and loads.identity.family else None
    # Another maker's number has no one spelling, so it is held only against a part of a loaded catalog.
    foreign = loads.identity and not (named or loads.identity.by_word or loads.identity.mentioned)
    if (named and not (entry.identity and f"{entry.identity.part}-".startswith(f"{named.part}-"))) or (
        foreign and entry.identity and entry.identity.family
    ):
        other = loads.part
    elif not named and items and loads.named("item") and squeezed(loads.named("item")[0]) not in items:
        other = loads.named("item")[0]
    else:
        return
    entry.complain("part", f"the loads are for {quoted(other)}, but the BOM has {quoted(entry.part)}", loads.place)
