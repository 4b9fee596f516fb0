"""Answers about the whole fleet, kept for as long as they must still be right.

Whatever changes a machine, a report or a decision appends to the log in the same transaction, and the only thing
that changes by itself is that a decision expires. So the log's last hash and the next expiry name the fleet's state.
"""

import threading
from collections.abc import Callable, Hashable
from copy import deepcopy
from typing import Any, Concatenate, ParamSpec, TypeVar

from sqlalchemy import Connection, bindparam, func, select

from audit import clock
from audit.database.tables import decisions, log_entries, machines

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")

_KEPT = 256
_STATE = select(
    select(log_entries.c.hashes).order_by(log_entries.c.seq.desc()).limit(1).scalar_subquery(),
    select(func.min(decisions.c.expires_at)).where(decisions.c.expires_at > bindparam("now")).scalar_subquery(),
    # Rows that were loaded without the log, as for a trial of a large fleet, show too.
    select(func.max(machines.c.id)).scalar_subquery(),
)
_answers: dict[Hashable, Any] = {}
_lock = threading.Lock()


def remembered(
    ask: Callable[Concatenate[Connection, Arguments], Answer],
    db: Connection,
    *args: Arguments.args,
    **kwargs: Arguments.kwargs,
) -> Answer:
    """`ask(db, ...)`, asked again only if the store has changed. For small answers, and only inside `Store.read()`."""
    key = (db.engine.url, *db.execute(_STATE, {"now": clock.now()}).one(), ask, args, *kwargs.items())
    with _lock:
        known = _answers.get(key)
    if known is None:
        known = (ask(db, *args, **kwargs),)
        with _lock:
            _answers[key] = known
            while len(_answers) > _KEPT:
                del _answers[next(iter(_answers))]
    answer: Answer = deepcopy(known[0])
    return answer
