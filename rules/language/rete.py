"""The only module that talks to durable-rules: which of some conditions does a set of facts meet?

The engine sees small integers only, because it misreads other values, and at most `MAX_CONDITIONS` rules at a time,
because about 70 matches on one fact overflow it. It is driven without `durable.engine.Host`, whose timer threads do not
survive a fork.
"""

import json
import os
import sys
import threading
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from importlib import import_module
from itertools import count
from typing import Any

MAX_CONDITIONS = 24

# The values that rule a condition out, for each fact in turn.
Exclusions = Sequence[Sequence[int]]


def _import_engine() -> Any:
    # The extension names a function that Python 3.13 dropped. We never reach it, so lazy binding lets any build load.
    flags = sys.getdlopenflags()
    sys.setdlopenflags(os.RTLD_LAZY)
    try:
        return import_module("durable_rules_engine")
    finally:
        sys.setdlopenflags(flags)


_engine = _import_engine()
_serial = count()
_lock = threading.Lock()


def match(conditions: Sequence[Exclusions], fact_sets: Iterable[Sequence[int]]) -> list[tuple[bool, ...]]:
    """For each set of facts, whether it meets each condition."""
    known = _answers(tuple(tuple(map(tuple, condition)) for condition in conditions))
    asked = list(map(tuple, fact_sets))
    if new := [facts for facts in asked if facts not in known]:
        known.update(zip(new, _ask(conditions, new), strict=True))
    return [known[facts] for facts in asked]


@lru_cache(maxsize=1024)
def _answers(conditions: Hashable) -> dict[tuple[int, ...], tuple[bool, ...]]:
    """Kept from pack to pack, since the engine loses memory with every network: about 15 MB for a whole pack."""
    return {}


def _ask(conditions: Sequence[Exclusions], fact_sets: Iterable[Sequence[int]]) -> list[tuple[bool, ...]]:
    definition = {}
    for number, condition in enumerate(conditions):
        tests = [{"$neq": {f"f{fact}": value}} for fact, values in enumerate(condition) for value in values]
        definition[f"r{number}"] = {"all": [{"m": {"$and": tests}}]}
    with _lock:
        ruleset = _engine.create_ruleset(f"gearproof{next(_serial)}", json.dumps(definition))
        try:
            fired = [_fire(ruleset, facts) for facts in fact_sets]
        finally:
            _engine.delete_ruleset(ruleset)
    return [tuple(name in names for name in definition) for names in fired]


def _fire(ruleset: int, facts: Sequence[int]) -> set[str]:
    message = json.dumps({f"f{fact}": value for fact, value in enumerate(facts)})
    outcome, state = _engine.assert_fact(ruleset, message)
    fired: set[str] = set()
    if outcome == 0:
        started = _engine.start_action_for_state(ruleset, state)
        action = started and started[1]
        while action:
            fired.update(json.loads(action))
            action = _engine.complete_and_start_action(ruleset, state)
        _engine.retract_fact(ruleset, message)
    elif outcome != 1:
        # 1 means that no rule matched. Taking anything else for that would silently drop rules.
        raise RuntimeError(f"durable-rules answered {outcome} to {message}")
    return fired
