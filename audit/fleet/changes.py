"""What changed across the fleet, worst first and grouped by cause: in a nightly run, or under a proposed pack."""

import threading
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from sqlalchemy import func, select

from audit.database.store import Store
from audit.database.tables import validations
from audit.errors import NotFoundError
from audit.fleet.impact import fleet_impact
from audit.nightly.runs import get_run, run_drift
from audit.register.validations import select_current
from audit.release.lapses import CAUSES
from audit.release.state import BLOCKED
from formats.reports.wording import counted, label
from rules.language.pack import Pack
from rules.phrases import listing

# A group counts every line, and lists the worst of them.
MOST_LISTED = 2000
_DETAILS = 3
# Figures that only moved are worded on the first page of a night, for examples, and counted on the others.
_PAGE = 100
_GRAVITY = {"fail": 3, "missing": 2, "incomplete": 2, "review": 1}
_WHY = {
    "rule": "a rule or margin changed",
    "catalog": "the catalog changed",
    "input": "the input changed",
    "engine": "the engine changed",
}


class Cause(NamedTuple):
    kind: str  # finding, line, decision or error
    rule: str | None = None
    cause: str | None = None
    before: str | None = None
    after: str | None = None

    @property
    def key(self) -> str:
        return ":".join(part or "" for part in self)

    @property
    def rank(self) -> int | None:
        """Lower is worse. None for a change that asks nothing of anyone, such as a figure that moved."""
        was, now = (_GRAVITY.get(status or "", 0) for status in (self.before, self.after))
        if self.kind in ("error", "decision"):
            return 1 if self.kind == "error" else 4
        if now > was:
            return {3: 0, 2: 2, 1: 3}[now]
        if now == was:
            return None
        # An open finding that went away without passing deserves a look.
        return 5 if self.after in (None, "not_checked", "skipped") else 6

    @property
    def title(self) -> str:
        if self.kind == "error":
            return "Could not be evaluated"
        if self.kind == "decision":
            return f"Decisions on {self.rule} ended" + (
                f": {CAUSES.get(self.cause, self.cause).lower()}" if self.cause else ""
            )
        return f"{self.rule or 'Whole lines'}: {self._step()}, because {_WHY.get(self.cause or '', self.cause)}"

    def _step(self) -> str:
        before, after = (label(status or "").lower() for status in (self.before, self.after))
        if not (before and after):
            return f"new, with the status {after}" if after else f"gone, having had the status {before}"
        return f"figures moved within {after}" if before == after else f"{before} to {after}"


@dataclass
class _Group:
    machines: int = 0
    newly_blocked: int = 0
    lines: int = 0
    details: Counter[str] = field(default_factory=Counter)
    items: list[dict[str, Any]] = field(default_factory=list)

    def keep_worst(self, most: int) -> None:
        self.items.sort(key=lambda item: (not item["newly_blocked"], -_excess(item["after"]), item["machine"]))
        del self.items[most:]


def _excess(outcome: Mapping[str, Any] | None) -> float:
    """How far past its limit an open finding is, whether that limit is a maximum or a minimum."""
    if not outcome or outcome["status"] not in _GRAVITY or not (outcome.get("value") and outcome.get("limit")):
        return 0
    ratio: float = abs(outcome["value"] / outcome["limit"])
    return max(ratio, 1 / ratio) if ratio else 0


class Changes:
    """Takes the entries of a drift report or of an impact, one machine at a time."""

    def __init__(self) -> None:
        self._groups: dict[Cause, _Group] = {}
        self._verdicts: Counter[tuple[str, str]] = Counter()
        self._totals = dict.fromkeys(("machines", "newly_blocked", "newly_released", "errors", "only_minor"), 0)

    def add(self, entry: Mapping[str, Any]) -> None:
        was, now = entry.get("release_before"), entry.get("release_after")
        blocked = was not in (None, BLOCKED) and now == BLOCKED
        about = {"machine": entry["machine"], "validation": entry["validation"], "newly_blocked": blocked}
        met = set()
        for cause, detail, item in _parts_of(entry):
            group = self._groups.setdefault(cause, _Group())
            if cause not in met:
                met.add(cause)
                group.machines += 1
                group.newly_blocked += blocked
            group.lines += item["line"] is not None
            if detail and (detail in group.details or len(group.details) < MOST_LISTED):
                group.details[detail] += 1
            if cause.rank is not None or len(group.items) < _DETAILS * 10:
                group.items.append(about | item | {"detail": detail})
            if len(group.items) > 2 * MOST_LISTED:
                group.keep_worst(MOST_LISTED)
        for rule, status, why, lines in entry.get("moved", ()):
            group = self._groups.setdefault(Cause("finding", rule, why, status, status), _Group())
            group.machines += 1
            group.newly_blocked += blocked
            group.lines += lines
        if entry.get("before") and entry.get("after") and entry["before"] != entry["after"]:
            self._verdicts[entry["before"], entry["after"]] += 1
        self._totals["machines"] += 1
        self._totals["newly_blocked"] += blocked
        self._totals["newly_released"] += was == BLOCKED and now not in (None, BLOCKED)
        self._totals["errors"] += bool(entry.get("error"))
        self._totals["only_minor"] += all(cause.rank is None for cause in met)

    def summary(self, listed: int = 10) -> dict[str, Any]:
        """`causes` call for attention, and `minor` are those to fold away. Each lists its `listed` worst lines."""
        ranked = sorted(
            self._groups.items(), key=lambda each: (each[0].rank or 0, -each[1].newly_blocked, -each[1].machines)
        )
        causes = [_describe(cause, group, listed) for cause, group in ranked if cause.rank is not None]
        steps = sorted(self._verdicts.items(), key=lambda each: _furthest_fall_first(*each[0]))
        return self._totals | {
            "matters": bool(causes or steps or self._totals["newly_blocked"] or self._totals["newly_released"]),
            "verdicts": [{"before": before, "after": after, "machines": count} for (before, after), count in steps],
            "causes": causes,
            "minor": [_describe(cause, group, listed) for cause, group in ranked if cause.rank is None],
        }


def _furthest_fall_first(before: str, after: str) -> tuple[bool, int, int]:
    was, now = _GRAVITY.get(before, 0), _GRAVITY.get(after, 0)
    return now <= was, -now, was


def _parts_of(entry: Mapping[str, Any]) -> Iterator[tuple[Cause, str, dict[str, Any]]]:
    nothing = dict.fromkeys(("line", "part", "before", "after"))
    if entry.get("error"):
        yield Cause("error"), entry["error"], nothing
    for line in entry.get("lines", ()):
        where = {"line": line["id"], "part": line["part"]}
        for finding in line["findings"]:
            outcomes = {side: finding[side] for side in ("before", "after")}
            statuses = (outcome and outcome["status"] for outcome in outcomes.values())
            yield Cause("finding", finding["rule"], finding["cause"], *statuses), finding["detail"], where | outcomes
        if not line["findings"]:
            verdicts = {
                side: line[side] and {"status": line[side], "value": None, "limit": None}
                for side in ("before", "after")
            }
            yield Cause("line", None, "input", line["before"], line["after"]), "", where | verdicts
    for decision in (*entry.get("lapsed", ()), *entry.get("lapsing", ())):
        where = {"line": decision["line"], "part": decision["part"]}
        yield Cause("decision", decision["rule"], decision["cause"]), decision["reference"], nothing | where


def _describe(cause: Cause, group: _Group, listed: int) -> dict[str, Any]:
    if listed:
        group.keep_worst(MOST_LISTED)
    return {
        "key": cause.key,
        "title": cause.title,
        **cause._asdict(),
        **{name: getattr(group, name) for name in ("machines", "newly_blocked", "lines")},
        "details": [detail for detail, _ in group.details.most_common(_DETAILS)],
        "items": group.items[:listed],
    }


def impact_changes(store: Store, pack: Pack, progress: Callable[[int, int], None] | None = None) -> dict[str, Any]:
    """The summary of what a pack would change, with how many machines were `evaluated` or are `unreported`.

    `stale` counts those that have not met the active pack yet, whose changes are in part that pack's.
    """
    changes = Changes()
    for item in fleet_impact(store, pack):
        if item["type"] in ("machine", "error"):
            changes.add(item)
        elif item["type"] == "progress" and progress:
            progress(item["machines_done"], item["machines"])
    with store.read() as db:
        behind = select_current().where(validations.c.pack_hash != item["active_pack"]).order_by(None)
        stale = db.scalar(select(func.count()).select_from(behind.subquery()))
    return changes.summary() | {"evaluated": item["machines"], "unreported": item["unreported"], "stale": stale}


@dataclass
class _Night:
    """A run's drift report only grows, so each entry is read once however often the summary is asked for."""

    changes: Changes = field(default_factory=Changes)
    read_to: int = 0
    lock: threading.Lock = field(default_factory=threading.Lock)


@lru_cache(maxsize=4)
def _night(location: str, run_id: int, started_at: str) -> _Night:
    return _Night()


def night_changes(store: Store, run_id: int, listed: int = 10) -> dict[str, Any]:
    """The summary of a run, as far as it has come."""
    if (run := get_run(store, run_id)) is None:
        raise NotFoundError(f"There is no nightly run {run_id}.")
    night = _night(store.location, run_id, run["started_at"])
    with night.lock:
        while entries := run_drift(store, run_id, limit=_PAGE, after=night.read_to, word_moved=not night.read_to):
            for entry in entries:
                night.changes.add(entry)
            night.read_to = entries[-1]["cursor"]
        return {"run": run_id} | night.changes.summary(listed)


def in_words(summary: Mapping[str, Any]) -> list[str]:
    """A summary as lines of plain text, for a terminal or a message."""
    lines = [
        f"{counted(step['machines'], 'machine')}: {step['before']} to {step['after']}." for step in summary["verdicts"]
    ]
    if summary["newly_blocked"] or summary["newly_released"]:
        lines.append(f"Newly blocked: {summary['newly_blocked']:,}. Newly released: {summary['newly_released']:,}.")
    for group in summary["causes"]:
        names = list(dict.fromkeys(item["machine"] for item in group["items"]))
        others = [f"{group['machines'] - len(names):,} more"] if names and group["machines"] > len(names) else []
        size = counted(group["machines"], "machine") + (
            f", {counted(group['lines'], 'line')}" if group["lines"] else ""
        )
        lines += ["", f"{group['title']} ({size})", *(f"  {detail}" for detail in group["details"])]
        lines += [f"  On {listing(names + others)}"] if names else []
    if stale := summary.get("stale"):
        lines += ["", f"The active pack has yet to reach {counted(stale, 'machine')}, so its changes are counted too."]
    if summary["only_minor"]:
        quiet = counted(summary["only_minor"], "machine")
        lines += [*([""] if lines else []), f"On {quiet}, only figures, notes or passed checks changed."]
    return lines or ["Nothing changed."]
