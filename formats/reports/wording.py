"""How figures, statuses and outside text are written, the same in every form of a report."""

import math
import re
from collections.abc import Mapping
from typing import Any

from rules.phrases import show

LABELS = {
    "fail": "Fail",
    "missing": "Missing",
    "incomplete": "Incomplete",
    "review": "Review",
    "pass": "Pass",
    "note": "Note",
    "not_checked": "Not checked",
    "skipped": "Skipped",
    "released": "Released",
    "released_by_concession": "Released by concession",
    "blocked": "Blocked",
}
MEANINGS = {
    "fail": "At least one check is past a catalog limit.",
    "incomplete": "A required input is absent or invalid, so the selection is not shown to be safe.",
    "review": "The catalog does not settle at least one check. The maker's answer is needed.",
    "pass": "Every check that was made is within the catalog's limits.",
    "skipped": "No line holds a reducer, so nothing was checked.",
}

_DIGITS = 5
# Control codes, direction overrides (which can make a part number read backwards) and what XML cannot hold.
_UNSHOWABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_LINE_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def shown(text: object) -> str:
    """One line of text in which a character that would act, rather than show, is spelt out."""
    written = "" if text is None else str(text)
    if written.isprintable():
        return written
    return _UNSHOWABLE.sub(lambda match: code_point(match[0]), _LINE_BREAKS.sub(" ", written))


def label(word: str) -> str:
    return LABELS.get(word) or word.replace("_", " ").capitalize()


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def figure(value: Any, digits: int = _DIGITS) -> str:
    """As the findings' messages write it, unless other `digits` are asked for."""
    if not isinstance(value, int | float) or (isinstance(value, int) and value.bit_length() > 63):
        return shown(value)
    if isinstance(value, bool) or digits == _DIGITS or not math.isfinite(value) or 10**digits <= abs(value) < 1e12:
        return show(value)
    return f"{value + 0.0:.{digits}g}"


def value_and_limit(finding: Mapping[str, Any]) -> tuple[str, str]:
    """With their unit, and with enough digits to tell them apart when a check did not hold."""
    value, limit = finding.get("value"), finding.get("limit")
    digits = _DIGITS
    while finding.get("status") != "pass" and value != limit and digits < 12:
        if figure(value, digits) != figure(limit, digits):
            break
        digits += 1
    unit = f" {finding['unit']}" if finding.get("unit") else ""
    first, second = ("" if number is None else figure(number, digits) + unit for number in (value, limit))
    return first or ("missing" if second and finding.get("status") == "missing" else ""), second


def percent(utilisation: float | None) -> str:
    """Rounded up, so that a margin is never overstated and an overload never reads as 100%."""
    if utilisation is None or math.isnan(utilisation):
        return ""
    return ">9999%" if utilisation > 99.99 else f"{math.ceil(round(utilisation * 100, 7))}%"


def moment(stamp: object) -> str:
    """A stored time, which is in UTC, to the minute."""
    text = shown(stamp)
    return f"{text[:10]} {text[11:16]} UTC" if len(text) >= 16 else text
