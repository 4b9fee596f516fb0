"""Suggestions for a mistyped name."""

from collections.abc import Iterable
from difflib import get_close_matches


def nearest(name: str, known: Iterable[str]) -> str | None:
    names = sorted(known)
    # Two swapped letters are the likeliest slip, and difflib ranks them no higher than a changed one.
    reordered = [other for other in names if len(other) == len(name) and sorted(other) == sorted(name)]
    matches = get_close_matches(name, reordered, n=1, cutoff=0.8) or get_close_matches(name[:200], names, n=1)
    return matches[0] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a sentence that names the nearest known word, or nothing."""
    match = nearest(name, known)
    return f"; did you mean {match}?" if match else ""
