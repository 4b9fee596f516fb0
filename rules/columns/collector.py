"""A pause in garbage collection, for work that makes a great many containers and no cycles."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 10_000
_seen_frozen = False


def _something_is_frozen() -> bool:
    """Counting the frozen objects walks them all, so a yes is remembered."""
    global _seen_frozen
    _seen_frozen = _seen_frozen or gc.get_freeze_count() > 0
    return _seen_frozen


@contextmanager
def collector_paused() -> Iterator[None]:
    """The collector would walk all of them again and again, which takes longer than making them."""
    if not gc.isenabled():
        yield
        return
    young = gc.get_count()[0]
    gc.disable()
    try:
        yield
    finally:
        # Left young, they would all be walked at the next allocation. Thawing puts them in the oldest generation.
        if gc.get_count()[0] - young > _MANY and not _something_is_frozen():
            gc.freeze()
            gc.unfreeze()
        gc.enable()
