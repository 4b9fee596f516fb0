"""Statuses as small integers, ordered so that the worst of several is their maximum."""

from collections.abc import Iterable

NONE, NOT_CHECKED, PASS, NOTE, REVIEW, MISSING, FAIL = range(7)
STATUSES = ("none", "not_checked", "pass", "note", "review", "missing", "fail")
CODES = {name: code for code, name in enumerate(STATUSES)}
# A line's verdict, by its worst status.
VERDICTS = ("skipped", "pass", "pass", "pass", "review", "incomplete", "fail")


def worst_verdict(verdicts: Iterable[str]) -> str:
    return max(set(verdicts), key=VERDICTS.index, default="skipped")
