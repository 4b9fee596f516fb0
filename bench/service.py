"""The nightly run through Redis and Celery: its rate, growth, storage, and what it does to a waiting caller."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from operator import itemgetter
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from bench import fleet
from bench.empty_tasks import tasks_per_second
from bench.figures import Figure
from bench.site import Service, Site
from tests.servers import PostgresServer

_LATENCY_SAMPLES = 200
_PAUSE_S = 0.05


@contextmanager
def _site(lines: float, database_url: str | None = None) -> Iterator[Site]:
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), round(lines), database_url)
        with site.store:
            yield site


def _changed_night(site: Site, service: Service, *, every_line: bool) -> dict[str, Any]:
    site.change_pack(every_line=every_line)
    run = service.night()
    if run["reports"] < site.machines or (run["drifted"] >= site.machines) != every_line:
        raise SystemExit(f"the run did not do the work that was meant: {run}")
    return run | {"rate": site.lines / run["seconds"]}


def nightly(scale: float) -> Iterator[Figure]:
    empty = max(tasks_per_second(round(10_000 * scale), processes) for processes in (1, 2))
    with _site(100_000 * scale) as site, site.served() as service:
        before = site.stored_bytes()
        renewed = _changed_night(site, service, every_line=False)
        first_night = site.stored_bytes() - before
        service.night()
        quiet_night = site.stored_bytes() - before - first_night
        runs = [_changed_night(site, service, every_line=True)]
        # After as many changes of pack as the large fleet will have had, since a worker keeps the last few compiled.
        small_mb = service.worker_peak_mb()
        # The middle one of three, because a run this short shows every spell of a shared machine.
        runs += [_changed_night(site, service, every_line=True) for _ in range(2)]
        moved = sorted(runs, key=itemgetter("rate"))[1]
    for what, run in (("", renewed), (", and a limit moved on every line", moved)):
        measure = f"Rate of a nightly run of {site.lines:,} lines, every report changed{what}"
        rates = f"{run['rate']:,.0f} lines/s against {empty:,.0f} tasks/s"
        yield Figure(measure, "Empty Celery tasks, one per line", run["rate"] / empty, "at least 5x; aim 20x", rates)
    sizes = f"{quiet_night / 1e6:.2f} MB against {first_night / 1e6:.1f} MB"
    yield Figure(
        "Storage for a night when nothing changed", "The first night", quiet_night / first_night, "at most 0.05x", sizes
    )

    with _site(1_000_000 * scale) as large, large.served() as service:
        _changed_night(large, service, every_line=False)
        grown = _changed_night(large, service, every_line=True)
        large_mb = service.worker_peak_mb()
        beside = f"{site.lines:,} lines"
        times = f"{grown['seconds']:.1f} s against {moved['seconds']:.1f} s"
        yield Figure(
            f"Time of that last run on {large.lines:,} lines",
            beside,
            grown["seconds"] / moved["seconds"],
            "at most 11x",
            times,
        )
        memory = f"{large_mb:.0f} MB against {small_mb:.0f} MB"
        yield Figure(
            "A worker's peak memory in it", beside, large_mb / small_mb, "at most 1.2x, and under 400 MB", memory
        )
        yield _latency(large, service)


def _latency(site: Site, service: Service) -> Figure:
    requests = fleet.machines(3 * _LATENCY_SAMPLES, first=site.machines)

    def sample() -> float:
        time.sleep(_PAUSE_S)
        return service.submit(next(requests))

    site.change_pack(every_line=True)
    for _ in range(20):
        sample()
    idle = [sample() for _ in range(_LATENCY_SAMPLES)]
    night, busy = service.start_night(), []
    while len(busy) < _LATENCY_SAMPLES and service.run(night)["state"] != "done":
        busy.append(sample())
    idle_s, busy_s = (quantiles(samples, n=20, method="inclusive")[-1] for samples in (idle, busy))
    detail = f"{busy_s * 1000:.0f} ms against {idle_s * 1000:.0f} ms, in {len(busy)} and {len(idle)} submissions"
    return Figure(
        "p95 from submitting 20 lines to their report, during such a run", "Idle", busy_s / idle_s, "at most 4x", detail
    )


def two_workers(scale: float) -> Iterator[Figure]:
    server = PostgresServer()
    try:
        with _site(100_000 * scale, server.create_database()) as site:
            runs: dict[int, list[float]] = {1: [], 2: []}
            for processes in (1, 2, 2, 1, 1, 2):
                with site.served(processes) as service:
                    runs[processes].append(_changed_night(site, service, every_line=True)["rate"])
            rates = [median(found) for found in runs.values()]
    finally:
        server.stop()
        shutil.rmtree(server.folder)
    detail = f"{rates[1]:,.0f} against {rates[0]:,.0f} lines/s"
    yield Figure(
        f"Rate of two nightly workers on PostgreSQL, {site.lines:,} lines", "One", rates[1] / rates[0], "none", detail
    )
