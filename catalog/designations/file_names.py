"""CAD file names made from a listed part number: with a prefix, padded figures, other gaps or none, and a suffix."""

import re
from collections import defaultdict
from collections.abc import Iterable

_LISTED = re.compile(r"([A-Z]{2,})-?0*(\d+)[A-Z]?-0*(\d+)(.*)")
_CODE = re.compile(r"([A-Z]{2,})[-_ .]{0,3}(?=\d)")
_GAP = "[-_ ./]{0,3}"


class FileNames:
    def __init__(self, parts: Iterable[str]) -> None:
        # By series, and by size and ratio: what follows them in each part, and the part.
        self._series: dict[str, dict[tuple[str, str], dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
        for part in parts:
            if found := _LISTED.fullmatch(part.upper()):
                self._series[found[1]][found[2], found[3]][re.sub(r"\W", "", found[4])] = part

    def _series_in(self, letters: str) -> list[str]:
        """A longer series may have a prefix run into it, or one more letter. A short one is too much like any word."""
        ends = (word[-size:] for word in (letters, letters[:-1]) for size in (5, 4, 3) if len(word) >= size)
        return [series for series in dict.fromkeys((letters, *ends)) if series in self._series]

    def may_name(self, text: str) -> bool:
        return any(self._series_in(code[1]) for code in _CODE.finditer(text))

    def source(self, text: str) -> str | None:
        """The listed part that upper-case text seems to be made from."""
        for code in _CODE.finditer(text):
            rest = text[code.end() :]
            for series in self._series_in(code[1]):
                for (size, ratio), endings in self._series[series].items():
                    if size in rest and (found := re.match(rf"0*{size}{_GAP}[A-Z]?{_GAP}0*{ratio}", rest)):
                        after = re.sub(r"[\W_]", "", rest[found.end() :])
                        parts = [part for ending, part in endings.items() if ending and after.startswith(ending)]
                        if parts or not rest[found.end() : found.end() + 1].isdigit():
                            return max(parts, key=len) if parts else next(iter(endings.values()))
        return None
