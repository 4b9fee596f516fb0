"""How each family's part numbers are spelled. A module's `find` reads one out of upper-case text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Designation:
    part: str
    # A special-order suffix, which the catalog's figures may not cover.
    special: str = ""
    # Some part lists give the pieces of one reducer a line each.
    piece: str = ""
    # Shown if the part is in no table.
    remark: str = ""
