"""Numbers as typed: decimal points or commas, grouped digits, and a unit after them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import isfinite
from typing import NamedTuple

from formats.reading.cells.spelling import plain, quoted

_NUMBER = re.compile(
    r"(?P<sign>[+-]?) ?(?P<digits>[0-9]{1,3}(?:[ '’][0-9]{3})+(?![0-9])(?:[.,][0-9]+)?|[0-9][0-9.,]*|[.,][0-9]+)"
    r"(?P<exponent>[eE][+-]?[0-9]{1,4})?(?P<unit> 1/.+| ?[^0-9 .,+^:-].*)?"
)
# Most numbers: a point that is not followed by just three digits can only be a decimal point.
_BARE = re.compile(r"-?[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}
_LONGEST = 100


class Numeral(str):
    """A number that its file stores as one, in JSON's syntax. It keeps its spelling, since `10.10` may be an id."""

    __slots__ = ()


class Decimals(NamedTuple):
    """What is known of the decimal mark, for a number such as `1,450` that does not show it."""

    stated: str | None = None
    column: frozenset[str] = frozenset()
    file: frozenset[str] = frozenset()
    usual: str | None = None

    def mark_for(self, digits: str) -> str | None:
        shown = digits[-4]
        if self.stated:
            return self.stated
        if len(self.file) > 1:
            return None
        if not self.file:
            return shown if shown == self.usual else None
        (mark,) = self.file
        if self.column or mark == shown == self.usual:
            return mark
        # Other columns may have been typed by someone else, so they decide only where the digits agree with them:
        # a fraction seldom ends in a zero, and grouped thousands often end in two.
        plausible = not digits.endswith("0") if mark == shown else digits.endswith("00")
        return mark if plausible else None


def read_number(text: str, decimals: Decimals) -> tuple[float, str]:
    """The number and the unit written after it, if any. Raises ValueError with the cause."""
    if isinstance(text, Numeral) or _BARE.fullmatch(text):
        value, unit = float(text), ""
    else:
        match = _NUMBER.fullmatch(plain(text)) if len(text) <= _LONGEST else None
        if not match:
            raise ValueError(f"{quoted(text)} is not a number")
        digits = match["digits"]
        mark = decimals.mark_for(digits) if _is_ambiguous(digits, match["exponent"]) else _shown_mark(digits) or "."
        if mark is None:
            whole, small = re.sub("[.,]", "", digits), f"{float(digits.replace(',', '.')):g}"
            raise ValueError(
                f"{quoted(text)} is ambiguous: it may be {whole} or {small}. "
                "Write it without a thousands separator, or set `decimal` in a mapping file"
            )
        value = _value(text, digits, mark, match["sign"], match["exponent"] or "")
        unit = (match["unit"] or "").strip()
    if not isfinite(value):
        raise ValueError(f"{quoted(text)} is not a finite number")
    return value, unit


def bare_numbers(texts: Iterable[str]) -> dict[str, float]:
    """Of the texts that are nothing but a number of one meaning, that number."""
    bare = list(filter(_BARE.fullmatch, texts))
    return {
        text: int(value) if value.is_integer() else value for text, value in zip(bare, map(float, bare), strict=True)
    }


def unit_after_number(text: str) -> str | None:
    """The text after a leading number, which may be empty; None if the text does not start with one."""
    match = _NUMBER.fullmatch(plain(text)) if len(text) <= _LONGEST else None
    return (match["unit"] or "").strip() if match else None


def marks_shown(cells: Iterable[str]) -> frozenset[str]:
    """The decimal marks that these cells prove to be in use."""
    marks: set[str | None] = set()
    for cell in cells:
        if cell.isdigit() or ("." in marks and "," not in cell and cell.isascii() and cell.count(".") < 2):
            continue
        if not isinstance(cell, Numeral) and len(cell) <= _LONGEST:
            marks.add(_proven_mark(cell))
    return frozenset(filter(None, marks))


@lru_cache(maxsize=4096)
def _proven_mark(text: str) -> str | None:
    match = _NUMBER.fullmatch(plain(text))
    if not match or _is_ambiguous(match["digits"], match["exponent"]):
        return None
    mark = _shown_mark(match["digits"])
    try:
        _value(text, match["digits"], mark or ".", "", "")
    except ValueError:
        return None
    return mark


def _is_ambiguous(digits: str, exponent: str | None) -> bool:
    return not exponent and len(digits) <= 7 and any(grouped.fullmatch(digits) for grouped in _GROUPED.values())


def _shown_mark(digits: str) -> str | None:
    last = max(digits.rfind("."), digits.rfind(","))
    if last < 0:
        return None
    return digits[last] if digits.count(digits[last]) == 1 else _OTHER[digits[last]]


def _value(text: str, digits: str, mark: str, sign: str, exponent: str) -> float:
    whole, _, fraction = re.sub("[ '’]", "", digits).partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    if not (whole + fraction).isdigit():
        raise ValueError(f"{quoted(text)} is not a number: its separators are out of place")
    return float(f"{sign}{whole}.{fraction}{exponent}")
