"""Reads the numbers of an edition that has no grammar: its listed parts, with any case and any separators."""

import re
from collections.abc import Iterable

from catalog.designations import Designation
from catalog.designations.suffixes import fullest_mention, special_and_piece

_WORD = re.compile(r"[A-Z]+|\d+(?:\.\d+)?")
_NEXT_WORD = re.compile(rf"[-_ /.]{{0,3}}({_WORD.pattern})")
_SUFFIX = re.compile(r"(?:[-_/+*#(.]*+[A-Z0-9]++\)?)*+(?: (?:- ?)?SP[-A-Z]?\d*(?![A-Z0-9]))?")


def words_of(part: str) -> tuple[str, ...]:
    """What is left of a number when case, separators and leading zeros are put aside."""
    return tuple(map(_bare, _WORD.findall(part.upper())))


def _bare(word: str) -> str:
    return word.lstrip("0") or "0"


class ListedNumbers:
    like_other_codes = False
    rank = 100

    def __init__(self, parts: Iterable[str]) -> None:
        self._parts = {words: part for part in parts if (words := words_of(part))}
        self._longest = max(map(len, self._parts), default=0)
        series = sorted(
            {re.escape(words[0]) + ("(?![A-Z])" if words[0].isalpha() else r"(?!\d)") for words in self._parts}
        )
        self.cue = ""
        self.pattern = re.compile(f"(?<![A-Z0-9])0*(?:{'|'.join(series) or '(?!)'})")

    def find(self, text: str) -> Designation | None:
        found, end = [], 0
        for start in self.pattern.finditer(text):
            if start.start() >= end and (read := self._read(text, start.start())):
                found.append(read[0])
                end = read[1]
        return fullest_mention(found)

    def _read(self, text: str, start: int) -> tuple[Designation, int] | None:
        """The longest listed number at `start`, and where it ends."""
        words: list[str] = []
        ends = [start]
        while len(words) < self._longest and (word := _NEXT_WORD.match(text, ends[-1])):
            words.append(_bare(word[1]))
            ends.append(word.end())
        for count in range(len(words), 0, -1):
            if (part := self._parts.get(tuple(words[:count]))) and (suffix := _SUFFIX.match(text, ends[count])):
                return Designation(part, *special_and_piece(suffix[0], text)), suffix.end()
        # A series with two figures after it is one of the maker's numbers, but a mere letter and figures are any code.
        if len(words) > 2 and words[0].isalpha() and len(words[0]) > 1 and words[1].isdigit() and words[2].isdigit():
            end = suffix.end() if (suffix := _SUFFIX.match(text, ends[3])) else ends[3]
            return Designation(re.sub("[-_ /]+", "-", text[start:end])), end
        return None
