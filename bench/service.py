"""The nightly run on PostgreSQL: its rate, growth, storage and lock, and what it does to a waiting caller."""

import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from statistics import median, quantiles

from audit.evidence.verify import Verified, verify_store
from audit.nightly.chunks import CHUNK_LINES
from audit.nightly.runs import run_drift
from audit.trail import log
from bench import fleet
from bench.deployment import Deployment, Night, deployed
from bench.empty_tasks import tasks_per_second
from bench.figures import Figure

# A whole chunk for each of two workers.
SMALL_LINES = 2 * CHUNK_LINES
PLANNED_LINES = 100_000_000
_TOUCHED = 0.01
_TURNS = 5
_LATENCY_SAMPLES = 80
_PAUSE_S = 0.05


def _after_every_limit_moved(deployment: Deployment) -> Night:
    deployment.site.move_every_limit()
    night = deployment.night()
    if min(night.run["reports"], night.run["drifted"]) < deployment.site.machines:
        raise SystemExit(f"the run did not do the work that was meant: {night.run}")
    return night


def _after_few_limits_moved(deployment: Deployment) -> tuple[Night, int]:
    """Also gives how many lines changed."""
    site = deployment.site
    site.correct_ratings(_TOUCHED)
    night = deployment.night()
    drift = run_drift(site.store, night.run["id"], limit=site.machines, word_moved=False)
    touched = sum(len(each["lines"]) or max(count for *_, count in each["moved"]) for each in drift)
    if night.run["reports"] < site.machines or touched < _TOUCHED * site.lines:
        raise SystemExit(f"the run changed {touched} lines, and did not do the work that was meant: {night.run}")
    return night, touched


def _in_turns(large: Deployment, small: Deployment, tasks: int) -> tuple[Night, Night, Night, float, int]:
    """The median night of each kind and the median rate of empty tasks, so that a busy spell hits all alike."""
    every, few, tenth, empty = [], [], [], []
    for _ in range(_TURNS):
        tenth.append(_after_every_limit_moved(small))
        every.append(_after_every_limit_moved(large))
        empty.append(max(tasks_per_second(tasks, processes) for processes in (1, 2)))
        night, touched = _after_few_limits_moved(large)
        few.append(night)
        rates = ", ".join(f"{each[-1].rate:,.0f}" for each in (tenth, every, few))
        print(f"{rates} lines/s; {empty[-1]:,.0f} tasks/s", file=sys.stderr)
    return _median(every), _median(few), _median(tenth), median(empty), touched


def _median(nights: list[Night]) -> Night:
    return sorted(nights, key=lambda night: night.seconds)[len(nights) // 2]


def nightly(scale: float) -> Iterator[Figure]:
    with ExitStack() as exits:
        small, large = (
            exits.enter_context(deployed(Path(exits.enter_context(tempfile.TemporaryDirectory())), lines))
            for lines in (round(SMALL_LINES * scale), 10 * round(SMALL_LINES * scale))
        )
        for deployment in (small, small, large):
            exits.enter_context(deployment.nightly_worker())
        _after_every_limit_moved(small)
        # This night also leaves the free space in rewritten tables that later nights use again.
        alone = _after_every_limit_moved(large)
        exits.enter_context(large.nightly_worker())
        verification = _verification(large)
        # After one night each, since a worker keeps the last few packs compiled.
        small_mb, large_mb = small.worker_peak_mb(), large.worker_peak_mb()
        every, few, tenth, empty, touched = _in_turns(large, small, round(5000 * scale))
        quiet = large.night()
        yield from _figures(every, few, quiet, alone, empty, touched)
        beside, times = f"{small.site.lines:,} lines", f"{every.seconds:.1f} s against {tenth.seconds:.2f} s"
        growth = every.seconds / tenth.seconds
        yield Figure(f"Time of that run on {large.site.lines:,} lines", beside, growth, "at most 11x", times)
        memory = f"{large_mb:.0f} MB against {small_mb:.0f} MB"
        yield Figure("A worker's peak memory in it", beside, large_mb / small_mb, "at most 1.2x", memory)
        yield verification
        yield _latency(large)
    yield from _estimate(every, few, quiet)


def _figures(every: Night, few: Night, quiet: Night, alone: Night, empty: float, touched: int) -> Iterator[Figure]:
    lines, all_moved = every.run["lines"], "One with a limit moved on every line"
    yield Figure(
        f"Rate of a nightly run of {lines:,} lines with a limit moved on every line, two workers",
        "Empty Celery tasks, one per line",
        every.rate / empty,
        "at least 20x; aim 30x",
        f"{every.rate:,.0f} lines/s against {empty:,.0f} tasks/s",
    )
    rates = f"{every.rate:,.0f} against {alone.rate:,.0f} lines/s"
    yield Figure("Rate of those two workers", "One worker", every.rate / alone.rate, "none", rates)
    spread = few.run["drifted"] / few.run["machines"]
    changed = f"a change that touches {touched / lines:.1%} of the lines, on {spread:.0%} of the machines"
    for night, what, storage, duration in (
        (few, changed, "at most 0.1x; aim 0.02x", "at most 0.5x; aim 0.2x"),
        (quiet, "no change", "at most 0.05x", "none"),
    ):
        sizes = f"{night.stored_bytes / 1e6:.2f} MB against {every.stored_bytes / 1e6:.1f} MB"
        yield Figure(
            f"Storage for a night after {what}", all_moved, night.stored_bytes / every.stored_bytes, storage, sizes
        )
        times = f"{night.seconds:.1f} s against {every.seconds:.1f} s"
        yield Figure(f"Time of a night after {what}", all_moved, night.seconds / every.seconds, duration, times)
    for night, what in ((every, "a limit moved on every line"), (few, "few lines touched")):
        yield Figure(
            f"Time under the log's write lock, commit included, with {what}",
            "The chunks' whole time",
            night.locked_s / night.chunk_s,
            "at most 0.05x; aim 0.02x",
            f"{night.locked_s:.2f} s of {night.chunk_s:.1f} s",
        )


def _verification(deployment: Deployment) -> Figure:
    """The verification of what is new follows each run, in one process, and is no part of the run's own time."""
    store = deployment.site.store
    with store.read() as db:
        before = Verified(size := log.log_size(db), log.root_hash(db, size).hex())
    night, start = _after_every_limit_moved(deployment), time.perf_counter()
    if problems := verify_store(store, since=before).problems:
        raise SystemExit(f"the store does not verify: {problems[0]}")
    seconds = time.perf_counter() - start
    times = f"{seconds:.1f} s against {night.seconds:.1f} s"
    return Figure("Time to verify what that run added", "The run", seconds / night.seconds, "none", times)


def _latency(deployment: Deployment) -> Figure:
    requests = fleet.machines(3 * _LATENCY_SAMPLES, first=deployment.site.machines)
    with deployment.api() as service:

        def sample() -> float:
            time.sleep(_PAUSE_S)
            return service.submit(next(requests))

        deployment.site.move_every_limit()
        idle = [sample() for _ in range(10 + _LATENCY_SAMPLES)][10:]
        night, busy = deployment.start_night(), [sample(), sample()]
        while len(busy) < _LATENCY_SAMPLES and not deployment.is_done(night):
            busy.append(sample())
    idle_s, busy_s = (quantiles(samples, n=20, method="inclusive")[-1] for samples in (idle, busy))
    detail = f"{busy_s * 1000:.0f} ms against {idle_s * 1000:.0f} ms, in {len(busy)} and {len(idle)} submissions"
    return Figure(
        "p95 from submitting 20 lines to their report, during a run", "Idle", busy_s / idle_s, "at most 4x", detail
    )


def _estimate(every: Night, few: Night, quiet: Night) -> Iterator[Figure]:
    """On paper: each measured night, scaled. The lock is held by one worker at a time, so its time is a floor."""
    factor = PLANNED_LINES / every.run["lines"]
    for night, what in ((every, "every line touched"), (few, "1% touched"), (quiet, "no change")):
        detail = (
            f"{night.seconds * factor / 3600:.2f} h on two workers, {night.chunk_s * factor / 3600:.1f} worker hours, "
            f"{night.stored_bytes * factor / 1e9:.1f} GB; the lock allows {night.chunk_s / night.locked_s:.0f} workers "
            f"and no less than {night.locked_s * factor / 60:.1f} min"
        )
        yield Figure(f"Estimate for {PLANNED_LINES:,} lines, {what}", "The night measured", factor, "none", detail)
