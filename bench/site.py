"""A stored fleet, the changes of pack that a benchmark makes to it, and a real `gearproof serve` in front of it."""

import os
import re
import socket
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from random import Random
from typing import Any

import httpx
import psutil
from sqlalchemy import func, select

from audit.access.tokens import Role, create_token
from audit.database.bulk import batches
from audit.database.store import Store
from audit.database.tables import machine_lines
from audit.packs.stored import activate_pack, active_pack
from audit.register.recording import Result, record_reports
from audit.register.validations import Submission, accept, get_validations
from audit.settings import StoreSettings
from bench import fleet
from rules.columns.collector import collector_paused
from rules.engine import evaluate_many
from rules.intake.request import parse_request
from rules.language.pack import Pack, with_overlay

_RATINGS = "catalog/worm-jp/ratings.csv"


class Site:
    def __init__(self, folder: Path, lines: int, database_url: str | None = None) -> None:
        self.store = Store.open(StoreSettings(data_dir=folder, database_url=database_url))
        self.machines = self.lines = 0
        self._margin = 1.0
        self._fill(max(lines, fleet.LINES_PER_MACHINE))
        with self.store.write() as db:
            self.token = create_token(db, "bench", Role.ADMIN, actor="bench")[1]

    def _fill(self, lines: int) -> None:
        print(f"storing {lines:,} lines", file=sys.stderr)
        pack, count = active_pack(self.store), lines // fleet.LINES_PER_MACHINE
        for chunk in batches(fleet.machines(count), 200):
            requests = [parse_request(machine) for machine in chunk]
            with collector_paused(), self.store.write() as db:
                ids = [accept(db, Submission.of(request), submitter="bench").id for request in requests]
                accepted = get_validations(db, ids)
                record_reports(db, list(map(Result, map(accepted.get, ids), requests, evaluate_many(pack, requests))))
            self.machines += len(chunk)
            # What autovacuum would do over the months in which a fleet grows.
            if self.machines.bit_length() > (self.machines - len(chunk)).bit_length():
                self._vacuum()
        self.lines = self.machines * fleet.LINES_PER_MACHINE

    def move_every_limit(self) -> None:
        """Raise the site's margins by a hundredth."""
        self._margin += 0.01
        rules = {"flexwave": "wave.life", "fht": "wave.life", "worm": "worm.torque"}
        text = "families: [{}]\nmargins: {{{}: {}}}\n"
        self._activate(
            with_overlay({f"rules/{f}.yaml": text.format(f, rule, self._margin).encode() for f, rule in rules.items()})
        )

    def correct_ratings(self, share: float) -> None:
        """Lower by a hundredth the torque ratings of enough worm gears to touch this share of the lines."""
        with self.store.read() as db:
            uses = db.execute(select(machine_lines.c.part, func.count()).group_by(machine_lines.c.part)).all()
        pack, by_gear = active_pack(self.store), Counter[tuple[str, ...]]()
        for part, count in uses:
            if worm := re.fullmatch(r"[A-Z]+(\d+)-(\d+)", part):
                by_gear[worm.groups()] += count
        gears: set[tuple[str, ...]] = set()
        for gear in Random(1).sample(sorted(by_gear), len(by_gear)):
            if sum(by_gear[each] for each in gears) < share * self.lines:
                gears.add(gear)
        head, *rows = (row.split(",") for row in pack.files[_RATINGS].splitlines())
        torque = head.index("torque_nm")
        for row in rows:
            if tuple(row[:2]) in gears and row[torque]:
                row[torque] = f"{float(row[torque]) * 0.99:.4g}"
        self._activate(Pack(pack.files | {_RATINGS: "".join(",".join(row) + "\n" for row in (head, *rows))}))

    def _activate(self, pack: Pack) -> None:
        with self.store.write() as db:
            activate_pack(db, pack, actor="bench", reason="Benchmark")

    def _vacuum(self) -> None:
        if not self.store.is_sqlite:
            with self.store.engine.connect().execution_options(isolation_level="AUTOCOMMIT") as db:
                db.exec_driver_sql("VACUUM ANALYZE")

    def stored_bytes(self) -> int:
        """On PostgreSQL: tables and indexes, once the space of rewritten rows is free for use again."""
        self._vacuum()
        with self.store.read() as db:
            return int(db.exec_driver_sql("SELECT pg_database_size(current_database())").scalar_one())

    @contextmanager
    def served(self) -> Iterator["Service"]:
        port, environment = free_port(), os.environ | self.store.settings.environment()
        environment |= {"GEARPROOF_NIGHTLY_TIME": "off", "GEARPROOF_LOG_LEVEL": "warning"}
        environment.pop("GEARPROOF_REDIS_URL", None)
        command = [sys.executable, "-m", "gearproof", "serve", "--port", str(port)]
        with (
            subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
            client_of(port, self.token) as client,
        ):
            try:
                yield Service(client)
            finally:
                process.terminate()


class Service:
    def __init__(self, client: httpx.Client) -> None:
        self._client = client
        for _ in range(600):
            with suppress(httpx.TransportError):
                if client.get("/readyz").is_success:
                    break
            time.sleep(0.1)
        # The workers are up once one has answered.
        self.submit({"machine": "first", "lines": [{"part": "screw"}]})

    def submit(self, request: dict[str, Any]) -> float:
        """Seconds from sending a request to holding its verdict and each line's open findings."""
        start = time.perf_counter()
        answer = self._client.post("/v1/validations?wait=60&detail=summary", json=request).raise_for_status()
        for _ in range(10):
            if answer.json()["state"] in ("queued", "running"):
                path = f"/v1/validations/{answer.json()['id']}?wait=60&detail=summary"
                answer = self._client.get(path).raise_for_status()
        if answer.json()["state"] != "done":
            raise SystemExit("a validation did not finish")
        return time.perf_counter() - start


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def client_of(port: int, token: str) -> httpx.Client:
    headers = {"Authorization": f"Bearer {token}"}
    return httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=120, trust_env=False)


def peak_mb(parent: psutil.Process) -> float:
    """The highest resident size that any child process has had. Linux only."""
    statuses = (Path(f"/proc/{child.pid}/status").read_text() for child in parent.children(recursive=True))
    return max(int(peak) for status in statuses for peak in re.findall(r"VmHWM:\s*(\d+)", status)) / 1024
