"""A finding's value against its limit. A minimum, such as a life, is worded and drawn unlike a maximum."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from formats.reports.wording import percent, value_and_limit
from rules.language.pack import Pack
from rules.language.ruleset import ABOVE, BELOW

# A bar's track is 1.25 long. A maximum stands at 1, and a minimum early, to leave room for what lies beyond it.
TRACK, AT_MAXIMUM, AT_MINIMUM = 1.25, 1.0, 0.4


class Measure(NamedTuple):
    value: str
    # For a table's column, such as "min. 7000 h".
    limit: str
    # To follow the value in a sentence, such as ", minimum 7000 h".
    against: str
    is_minimum: bool
    # "80%" of a maximum, or "2.4× min." for a minimum. Empty where the figures measure no margin.
    reading: str
    # The bar's length and the place of its tick.
    length: float | None
    tick: float


def is_margin(finding: Mapping[str, Any]) -> bool:
    """Whether the utilisation measures a margin. That of an operating range, such as the ambient, does not."""
    return bool(finding["limiting"]) and finding["utilisation"] is not None


@lru_cache(maxsize=2)
def minimum_rules(pack: Pack) -> frozenset[str]:
    """For a ranking or a drift table, which has a rule's id but not its finding."""
    checks = [check for family in pack.families for check in pack.ruleset(family).checks]
    minimums, maximums = ({check.rule.id for check in checks if check.side == side} for side in (ABOVE, BELOW))
    return frozenset(minimums - maximums)


def of_utilisation(utilisation: float, is_minimum: bool = False) -> Measure:
    if not is_minimum:
        return Measure("", "", "", False, percent(utilisation), min(max(utilisation, 0), TRACK), AT_MAXIMUM)
    times = 1 / utilisation if utilisation > 0 else math.inf
    # Rounded down, so that a shortfall never reads as 1.
    digits = 2 if times < 2 else 1 if times < 10 else 0
    shown = ">99" if times > 99 else f"{math.floor(round(times * 10**digits, 5)) / 10**digits:g}"
    shown = "<0.01" if shown == "0" else shown
    return Measure("", "", "", True, f"{shown}× min.", min(times * AT_MINIMUM, TRACK), AT_MINIMUM)


def measure(finding: Mapping[str, Any]) -> Measure:
    value, limit = value_and_limit(finding)
    is_minimum, own = finding.get("bound") == "lower", "margin" in finding
    drawn = Measure("", "", "", is_minimum, "", None, AT_MAXIMUM)
    if is_margin(finding):
        drawn = of_utilisation(finding["utilisation"], is_minimum)
    if not limit:
        return drawn._replace(value=value)
    return drawn._replace(
        value=value or ("unlimited" if is_minimum and finding["utilisation"] == 0 else ""),
        limit=("min. " if is_minimum else "") + limit + (" (company)" if own else ""),
        against=f", {'company ' if own else ''}{'minimum' if is_minimum else 'limit'} {limit}",
    )


def only_past_margin(finding: Mapping[str, Any]) -> bool:
    """Whether the value is within the limit that the company's margin has tightened."""
    return "margin" in finding and 1 < (finding["utilisation"] or 0) <= finding["margin"] * (1 + 1e-7)
