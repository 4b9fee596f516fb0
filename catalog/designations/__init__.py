"""Reads part numbers out of upper-case text, by an edition's grammar or from its list of parts alone."""

import re
from dataclasses import dataclass
from typing import Protocol


@dataclass(frozen=True)
class Designation:
    part: str
    # A special-order suffix, which the catalog's figures may not cover.
    special: str = ""
    # Some part lists give the pieces of one reducer a line each.
    piece: str = ""
    # Shown if the part is in no table.
    remark: str = ""
    # A maker's initials that are joined to the number.
    maker: str = ""
    # The line's inputs that an order code settles, with their values.
    options: tuple[tuple[str, str | float | bool], ...] = ()


class Reader(Protocol):
    # A text in which this finds nothing names no part.
    pattern: re.Pattern[str]
    # As in `GrammarSpec`.
    cue: str
    # The numbers look like other codes, so one that no table lists is no sign of a second reducer in a text.
    like_other_codes: bool
    # Of two readers that find something in one text, the lower rank is heard first.
    rank: int

    def find(self, text: str) -> Designation | None:
        """What looks like one of the edition's numbers, whether or not such a part exists."""
