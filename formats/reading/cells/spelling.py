"""One spelling for text that people type in many."""

import re
import unicodedata
from collections.abc import Collection

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]")
# The katakana length mark counts only before a digit or Latin letter, where an input method put it for a hyphen.
_DASHES = re.compile("[\u2010-\u2015\u2212\u00ad]|(?<![\u3040-\u30ff])\u30fc(?=[0-9A-Za-z])")
# NFKC alone would turn 10² into 102.
_POWER = re.compile(r"(?<=\d)(?=[⁰¹²³⁴⁵⁶⁷⁸⁹⁻])")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_WORD = re.compile(r"[a-z0-9]+|[^\W_a-z0-9]+|[%#]")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def tidy(text: str) -> str:
    """The text as typed, on one line and without invisible characters."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    elif " " not in text:
        return text
    return " ".join(text.split())


def all_tidy(texts: Collection[str]) -> bool:
    """Whether all are ASCII and as `tidy` would leave them, and none starts with `>`, found in one go."""
    joined = f"|{'|'.join(texts)}|"
    return joined.isascii() and joined.isprintable() and not any(map(joined.__contains__, ("  ", " |", "| ", "|>")))


def plain(text: str) -> str:
    """The text with ordinary letters, digits and dashes for full-width and typographic ones."""
    if text.isascii():
        return tidy(text)
    return tidy(_DASHES.sub("-", unicodedata.normalize("NFKC", _POWER.sub("^", text).replace("º", "°"))))


def words(text: str) -> list[str]:
    return _WORD.findall(_CAMEL.sub(" ", plain(text)).casefold().translate(_UMLAUTS))


def squeezed(text: str) -> str:
    """What is left of a name without letter case, spaces and punctuation."""
    return "".join(words(text))


def quoted(value: object) -> str:
    text = tidy(str(value))
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"


def column_letter(index: int) -> str:
    """A spreadsheet's name for the column at this index: A for 0, AA for 26."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + chr(ord("A") + last)
