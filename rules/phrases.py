"""Numbers and message templates as a report words them."""

import math
from collections.abc import Callable
from functools import lru_cache
from string import Formatter

from catalog.table import Figure

# Numbers of this size are written out in full.
WHOLE_FROM, WHOLE_BELOW = 99_999, 1e12


@lru_cache(maxsize=4096, typed=True)
def show(value: Figure | None, unit: str = "") -> str:
    """Five significant digits: 437.5, 2187.5, 3614, 909637."""
    if isinstance(value, bool | str):
        return str(value).lower() if isinstance(value, bool) else value
    if value is None or math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "unlimited"
    text = f"{value:.0f}" if WHOLE_FROM <= abs(value) < WHOLE_BELOW else f"{value + 0.0:.5g}"
    return f"{text} {unit}" if unit else text


@lru_cache(maxsize=4096)
def _pieces(template: str) -> list[tuple[str, str | None]]:
    return [(text, name) for text, name, _, _ in Formatter().parse(" ".join(template.split()))]


def fill(template: str, word_for: Callable[[str], str]) -> str:
    return "".join(text if name is None else text + word_for(name) for text, name in _pieces(template))


def listing(words: list[str], joint: str = "and") -> str:
    return f"{', '.join(words[:-1])} {joint} {words[-1]}" if len(words) > 1 else "".join(words)
