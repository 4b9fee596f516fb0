"""The console's list pages on a fleet, and on one ten times as large."""

import asyncio
import math
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from statistics import median

import httpx

from api.app import create_app
from api.limits import Limits
from audit import clock
from audit.access.tokens import Role, create_token
from audit.database.bulk import batches
from audit.database.store import Store
from audit.nightly.runs import finish_run, start_run
from audit.packs.changes import activate
from audit.packs.stored import active_pack
from audit.quality.batches import MAX_FINDINGS, Batch, Chosen, record_batch
from audit.quality.queue import QueueFilter, review_queue
from audit.register.recording import Result, record_reports
from audit.register.validations import Submission, accept, get_validations
from audit.trail import log
from bench import fleet
from bench.figures import Figure
from rules.advice.standard import propose
from rules.engine import evaluate_many
from rules.intake.request import parse_request
from worker.revalidation import revalidate_next_chunk
from worker.settings import QueueSettings

PAGES = (
    "/",
    "/?search=M-00&verdict=fail",
    "/margins",
    "/margins?part=BP1",
    "/review",
    "/review?rule=torque",
    "/decisions",
    "/drift",
    "/audit",
)
_LINES = 5
# Each design is built many times under other names, as a fleet is. That also makes the fleet quick to store.
_DESIGNS = 200
_ROUNDS = 15


def store_fleet(settings: QueueSettings, machines: int) -> None:
    """A fleet with open findings, concessions on one machine in twenty, and a night after a tighter margin."""
    print(f"storing {machines:,} machines", file=sys.stderr)
    designs = [fleet.lines(_LINES, seed) for seed in range(_DESIGNS)]
    with Store.open(settings) as store:
        pack = active_pack(store)
        for numbers in batches(range(machines), 500):
            named = ({"machine": f"M-{n:05}", "revision": "A", "lines": designs[n % _DESIGNS]} for n in numbers)
            requests = list(map(parse_request, named))
            with store.write() as db:
                ids = [accept(db, Submission.of(request), submitter="plm").id for request in requests]
                accepted = get_validations(db, ids)
                record_reports(db, list(map(Result, map(accepted.get, ids), requests, evaluate_many(pack, requests))))
        with store.read() as db:
            failures = QueueFilter(rule="wave.peak_torque", status="fail")
            found = review_queue(db, failures, min(math.ceil(machines / 20), MAX_FINDINGS))
        if chosen := [Chosen(each["machine"], each["line"]) for each in found]:
            expiry = clock.now() + timedelta(days=20)
            record_batch(store, Batch("wave.peak_torque", "concession", chosen, "quality", "Trial", "DEV-1", expiry))
        activate(store, propose(pack, {"worm.torque": 1.6}, {}).pack, actor="quality", reason="A tighter margin")
        start_run(store, actor="quality")
        while revalidate_next_chunk(store, settings):
            pass
        finish_run(store)


class _Console:
    """The application in this process, so that a page's time is the processor time that it takes."""

    def __init__(self, folder: Path, machines: int) -> None:
        # No page publishes anything, so the broker's socket need not exist.
        settings = QueueSettings(data_dir=folder, database_url=None, redis_url=f"unix://{folder}/unused.sock")
        store_fleet(settings, machines)
        self.app = create_app(settings, Limits(rate_burst=10**6))
        self.store: Store = self.app.state.service.store
        self.client = httpx.AsyncClient(transport=httpx.ASGITransport(self.app), base_url="http://console")

    async def sign_in(self) -> None:
        with self.store.write() as db:
            token = create_token(db, "quality", Role.QUALITY, actor="bench")[1]
        [csrf] = set(re.findall(r'name="csrf" value="(\w+)"', (await self.client.get("/sign-in")).text))
        await self.client.post("/sign-in", data={"csrf": csrf, "token": token})

    async def seconds(self, path: str, *, after_a_change: bool) -> float:
        if after_a_change:
            with self.store.write() as db:
                log.append(db, log.Entry("bench.changed", "bench", "So that no answer is remembered"))
        start = time.process_time()
        (await self.client.get(path)).raise_for_status()
        taken = time.process_time() - start
        # The audit page starts a verification beside it, whose time is not that of the next page.
        while self.app.state.verifier.running:
            await asyncio.sleep(0.05)
        return taken


async def _measure(folder: Path, sizes: tuple[int, int]) -> list[Figure]:
    consoles = [_Console(folder / str(size), size) for size in sizes]
    for console in consoles:
        await console.sign_in()
    figures = []
    for path in PAGES:
        medians = []
        for changed in (False, True):
            times = [[await each.seconds(path, after_a_change=changed) for each in consoles] for _ in range(_ROUNDS)]
            medians.append([median(column) * 1000 for column in zip(*times, strict=True)])
        (small, large), (small_changed, large_changed) = medians
        detail = (
            f"{large:.0f} ms against {small:.0f} ms; first view after a change {large_changed / small_changed:.2g}x, "
            f"{large_changed:.0f} ms against {small_changed:.0f} ms"
        )
        figures.append(
            Figure(f"`{path}` on {sizes[1]:,} machines", f"On {sizes[0]:,}", large / small, "at most 2x", detail)
        )
    for console in consoles:
        console.app.state.service.close()
    return figures


def list_pages(scale: float) -> Iterator[Figure]:
    small = max(_DESIGNS, round(1000 * scale))
    with tempfile.TemporaryDirectory() as folder:
        yield from asyncio.run(_measure(Path(folder), (small, 10 * small)))
