"""Texts with blanks for the numbers, which one line's working gives and every line on the same path can fill."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import repeat
from operator import attrgetter
from typing import Any, NamedTuple
from weakref import proxy

import numpy as np
import orjson
from numpy.typing import NDArray

from catalog.table import Cell, Kind
from rules.columns.values import Floats, Indices, decode, distinct_rows
from rules.evaluation.scope import Scope
from rules.findings.working import CellRead, Tracer, Working, as_operand, span_of
from rules.language.expression import Lookup, Term
from rules.phrases import WHOLE_BELOW, WHOLE_FROM, show

Objects = NDArray[np.object_]
# For some lines, whether they take the same branch as the line that was traced.
Branch = Callable[[Indices], Any]

_BLANK = re.compile("\0([0-9]+)\0")
_BLANK_IN_JSON = re.compile(rb'\\u0000([0-9]+)\\u0000|"\\u0001"')
_NUMBER = re.compile("[0-9]|unknown|unlimited")
# Stands in a JSON template for a value that is given as JSON already.
RAW = "\1"


class _Blank(NamedTuple):
    values: Floats
    kind: Kind
    unit: str
    operand: bool

    def one(self, value: float) -> str:
        text = show(decode(value, self.kind), self.unit)
        return as_operand(text) if self.operand else text

    def many(self, rows: Indices, as_json: bool = False) -> Objects:
        levels, places = _levels(self.values[rows] + 0.0)
        if self.kind != "number":
            texts = map(self.one, levels.tolist())
            return objects((orjson.dumps(text)[1:-1] for text in texts) if as_json else texts, len(levels))[places]
        # The levels are sorted, so those that `show` words in one way stand together, and one call words them.
        start, large, stop = levels.searchsorted((0, WHOLE_FROM, WHOLE_BELOW)).tolist()
        unit = f" {self.unit}".rstrip().replace("%", "%%")
        usual = (f"%.5g{unit}\0" * (large - start) + f"%.0f{unit}\0" * (stop - large)) % (*levels[start:stop].tolist(),)
        below, above = (map(self.one, odd.tolist()) for odd in (levels[:start], levels[stop:]))
        words = [*below, *usual.split("\0")[:-1], *above]
        return objects(orjson.dumps(words)[2:-2].split(b'","') if as_json else words, len(levels))[places]


def _levels(values: Floats) -> tuple[Floats, Indices]:
    """The distinct values in order, and where each value is among them. A path's lines often share one."""
    if (values == values[0]).all():
        return values[:1], np.zeros(len(values), np.intp)
    return np.unique(values, return_inverse=True)


def objects(items: Iterable[Any], count: int) -> Objects:
    return np.fromiter(items, object, count)


def _repeated(item: Any, count: int) -> Objects:
    """`np.full` would make a copy of a text for each place."""
    items = np.empty(count, object)
    items.fill(item)
    return items


def _damage(cell: Cell) -> float:
    return 1 + (cell.trust == "doubtful") + 2 * (cell.low is None) + 4 * (cell.high is None)


class PathTracer(Tracer):
    """Traces one line with a blank for each number, and keeps the branches that it took."""

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self._blanks: list[_Blank] = []
        self._blank_of: dict[Hashable, str] = {}
        self._filled: dict[Hashable, tuple[Objects, Any]] = {}
        self._varies: dict[Hashable, bool] = {}
        self._branches: dict[Hashable, Branch] = {}
        # The first lines of a block stand for many paths, so what lies behind their names is kept.
        self._traced: dict[tuple[int, str], tuple[Working | None, dict[Hashable, Branch]]] = {}

    def start_line(self, row: int) -> None:
        self.row, self._branches = row, {}

    def same_path(self, rows: Indices) -> Indices:
        """Those of the lines that take every branch taken since `start_line`."""
        for branch in self._branches.values():
            if len(rows) > 1:
                rows = rows[branch(rows)]
        return rows

    def word(self, term: Term, *, operand: bool = False) -> str:
        key = (term.reads if isinstance(term.reads, str) else term, operand)
        if key not in self._blank_of:
            values = self.column(term).values
            plain = operand and term.kind == "number" and not np.any(values < 0)
            self._blank_of[key] = self.word(term) if plain else self._blank(_Blank(values, term.kind, "", operand))
        return self._blank_of[key]

    def number(self, key: Hashable, make: Callable[[], Any], unit: str = "") -> str:
        if (key, unit) not in self._blank_of:
            self._blank_of[key, unit] = self._blank(_Blank(self.made(key, make), "number", unit, False))
        return self._blank_of[key, unit]

    def _blank(self, blank: _Blank) -> str:
        if not np.ndim(blank.values):
            return blank.one(float(blank.values))
        self._blanks.append(blank)
        return f"\0{len(self._blanks) - 1}\0"

    def known(self, term: Term) -> bool:
        key = term.reads if isinstance(term.reads, str) else term
        return not self.pick(("unknown", key), lambda: np.isnan(self.column(term).values))

    def pick(self, key: Hashable, make: Callable[[], Any]) -> Any:
        values = self.made(key, make)
        if key not in self._varies:
            self._varies[key] = bool(np.ndim(values) and (values != values[0]).any())
        own = self._item(values)
        if self._varies[key]:
            self._branches[key] = lambda rows: values[rows] == own
        return own

    def distinct(self, texts: Iterable[str]) -> list[str]:
        kept: dict[str, str] = {}
        for text in dict.fromkeys(texts):
            # Most pairs differ before their first blank.
            head = text.partition("\0")[0]
            alike = [other for other, start in kept.items() if start.startswith(head) or head.startswith(start)]
            if not any(self._match(text, other) for other in alike):
                kept[text] = head
        return list(kept)

    def _match(self, text: str, other: str) -> bool:
        if not self._could_match(text, other):
            return False
        same = self._fill_one(text) == self._fill_one(other)
        # A cycle would keep all of a report's texts until a full collection, to which a server seldom comes.
        tracer = proxy(self)
        self._branches[text, other] = lambda rows: tracer._read_alike(text, other, rows) == same
        return same

    def _read_alike(self, text: str, other: str, rows: Indices) -> Any:
        alike = np.zeros(len(rows), bool)
        if _BLANK.fullmatch(text) and _BLANK.fullmatch(other):
            one, two = (self._blanks[int(each[1:-1])] for each in (text, other))
            alike = (one.values[rows] == two.values[rows]) & (one[1:] == two[1:])
        if len(rest := rows[~alike]):
            alike[~alike] = self.fill(text, rest) == self.fill(other, rest)
        return alike

    def _could_match(self, text: str, other: str) -> bool:
        """Whether two different texts may read the same once they are filled in. A blank within a text is one word."""
        alone = any(map(_BLANK.fullmatch, (text, other)))
        words = ([text], [other]) if alone else (text.split(" "), other.split(" "))
        return len(words[0]) == len(words[1]) and all(map(self._could_be_one_word, *words))

    def _could_be_one_word(self, *words: str) -> bool:
        plain, blanked = sorted(words, key=lambda word: "\0" in word)
        if "\0" not in blanked:
            return plain == blanked
        numeric = all(self._blanks[int(number)].kind == "number" for number in _BLANK.findall(blanked))
        if "\0" in plain:
            return " " not in plain + blanked
        return not numeric or (" " not in plain and bool(_NUMBER.search(plain)))

    def _behind(self, term: Term) -> Working | None:
        key = (self.row, str(term.reads))
        if key not in self._traced:
            outer, self._branches = self._branches, {}
            self._traced[key] = self._work_out(key[1], term), self._branches
            self._branches = outer
        working, branches = self._traced[key]
        self._branches.update(branches)
        return working

    def _read(self, lookup: Lookup) -> Cell:
        """A message says what is wrong with a cell that cannot be used, so each kind of damage is a path of its own."""
        self.pick((lookup.row, lookup.column), partial(self._of_cells, lookup, _damage))
        return super()._read(lookup)

    def span(self, read: CellRead) -> str:
        def end(name: str) -> str:
            of_each = partial(self._of_cells, read.lookup, attrgetter(name))
            return self.number((read.lookup.row, read.lookup.column, name), of_each)

        return span_of(read.cell, end)

    def _of_cells(self, lookup: Lookup, figure: Callable[[Cell], float | None]) -> Any:
        """A figure of each line's cell. It is 0 for a cell that can be used."""
        rows, figures = self.table_rows(lookup), self.scope.figures
        found = np.zeros(np.shape(rows))
        damaged = ~figures.usable(lookup.table, rows, lookup.column)
        levels, places = np.unique(rows[damaged], return_inverse=True)
        cells = (figures.cell(lookup.table, row, lookup.column) for row in levels.tolist())
        found[damaged] = np.array(list(map(figure, cells)), float)[places]
        return found

    def cell_codes(self, lookup: Lookup) -> Indices:
        """Lines with the same code look the cell up under the same keys."""
        keys = [self.column(key).values for key in lookup.keys]
        codes: Indices = self.made(("keys", lookup.row), lambda: distinct_rows(keys, self.scope.count)[1])
        return codes

    def _fill_one(self, text: str) -> str:
        return _BLANK.sub(lambda at: (blank := self._blanks[int(at[1])]).one(blank.values[self.row]), text)

    def fill(self, text: str, rows: Indices) -> Objects:
        """The text as it reads for each of the lines."""
        if "\0" not in text:
            return _repeated(text, len(rows))
        return self.once(text, rows, partial(self._fill, text))

    def once(self, key: Hashable, rows: Indices, make: Callable[[Indices], Objects]) -> Objects:
        """One object for each line, made when it is first needed. Many findings of a line share a step."""
        if key not in self._filled:
            self._filled[key] = np.empty(self.scope.count, object), np.ones(self.scope.count, bool)
        made, wanting = self._filled[key]
        if len(new := rows[wanting[rows]]):
            made[new], wanting[new] = make(new), False
        return made[rows]

    def _fill(self, text: str, rows: Indices) -> Objects:
        pieces = _BLANK.split(text)
        if len(pieces) == 3 and not pieces[0] and not pieces[2]:
            return self._blanks[int(pieces[1])].many(rows)
        pattern = "%s".join(piece.replace("%", "%%") for piece in pieces[::2])
        words = [self.fill(f"\0{number}\0", rows).tolist() for number in pieces[1::2]]
        return objects(map(pattern.__mod__, zip(*words, strict=True)), len(rows))

    def fill_json(self, template: Any, raws: list[list[bytes]], rows: Indices) -> Iterator[orjson.Fragment]:
        """Anything that JSON can hold, as JSON for each of the lines. `raws` take the places of `RAW`, in order."""
        pieces = _BLANK_IN_JSON.split(orjson.dumps(template))
        if len(pieces) == 1:
            return repeat(orjson.Fragment(pieces[0]), len(rows))
        pattern, given = b"%b".join(piece.replace(b"%", b"%%") for piece in pieces[::2]), iter(raws)
        words = [next(given) if number is None else self._json_words(int(number), rows) for number in pieces[1::2]]
        return map(orjson.Fragment, map(pattern.__mod__, zip(*words, strict=True)))

    def _json_words(self, number: int, rows: Indices) -> list[bytes]:
        words: list[bytes] = self.once(number, rows, partial(self._blanks[number].many, as_json=True)).tolist()
        return words
