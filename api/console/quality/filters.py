"""The review queue's filters, as its pages carry them in the query."""

from typing import Annotated, Literal

from fastapi import Depends, Query

from audit.quality.queue import QueueFilter

Typed = Annotated[str, Query(max_length=400)]


def _filters(
    machine: Typed = "",
    part: Typed = "",
    rule: Typed = "",
    status: Literal["fail", "review", ""] = "",
    whole: Typed = "",
) -> QueueFilter:
    """A link names in `whole` the filters that it gives in full. What a person types may be any part."""
    return QueueFilter(machine.strip(), part.strip(), rule.strip(), status, frozenset(whole.split()))


QueueFilters = Annotated[QueueFilter, Depends(_filters)]
