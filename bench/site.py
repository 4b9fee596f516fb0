"""A stored fleet behind a real `gearproof serve`, driven as a PLM system and an administrator would."""

import os
import re
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import httpx
import psutil

from audit.access.tokens import Role, create_token
from audit.database.bulk import batches
from audit.database.store import Store
from audit.packs.stored import activate_pack, active_pack
from audit.register.recording import Result, record_reports
from audit.register.validations import Submission, accept, get_validations
from audit.settings import StoreSettings
from bench import fleet
from rules.engine import evaluate_many
from rules.intake.request import parse_request
from rules.language.pack import with_overlay

_DEADLINE_S = 3600


class Site:
    def __init__(self, folder: Path, lines: int, database_url: str | None = None) -> None:
        self.store = Store.open(StoreSettings(data_dir=folder, database_url=database_url))
        self.machines = max(1, lines // fleet.LINES_PER_MACHINE)
        self.lines = self.machines * fleet.LINES_PER_MACHINE
        self._changes = count(1)
        self._margin = 1.0
        print(f"storing {self.lines:,} lines", file=sys.stderr)
        pack = active_pack(self.store)
        for chunk in batches(fleet.machines(self.machines), 200):
            requests = [parse_request(machine) for machine in chunk]
            with self.store.write() as db:
                ids = [accept(db, Submission.of(request), submitter="bench").id for request in requests]
                accepted = get_validations(db, ids)
                record_reports(db, list(map(Result, map(accepted.get, ids), requests, evaluate_many(pack, requests))))
        with self.store.write() as db:
            self._token = create_token(db, "bench", Role.ADMIN, actor="bench")[1]

    def change_pack(self, *, every_line: bool) -> None:
        """Either way each machine gets a new report. With `every_line`, a limit of each line moves too."""
        step = next(self._changes)
        if every_line:
            self._margin += 0.01
        rules = {"flexwave": "wave.life", "fht": "wave.life", "worm": "worm.torque"}
        text = "# Change {}\nfamilies: [{}]\nmargins: {{{}: {}}}\n"
        files = {f"rules/{f}.yaml": text.format(step, f, rule, self._margin).encode() for f, rule in rules.items()}
        with self.store.write() as db:
            activate_pack(db, with_overlay(files), actor="bench", reason="Benchmark")

    def stored_bytes(self) -> int:
        with self.store.read() as db:
            pages, free, size = (
                db.exec_driver_sql(f"PRAGMA {name}").scalar_one()
                for name in ("page_count", "freelist_count", "page_size")
            )
        return int((pages - free) * size)

    @contextmanager
    def served(self, nightly_processes: int = 2) -> Iterator["Service"]:
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        settings = {"NIGHTLY_TIME": "off", "NIGHTLY_PROCESSES": str(nightly_processes), "LOG_LEVEL": "warning"}
        environment = (
            os.environ | self.store.settings.environment() | {f"GEARPROOF_{k}": v for k, v in settings.items()}
        )
        environment.pop("GEARPROOF_REDIS_URL", None)
        command = [sys.executable, "-m", "gearproof", "serve", "--port", str(port)]
        headers = {"Authorization": f"Bearer {self._token}"}
        with (
            subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process,
            httpx.Client(base_url=f"http://127.0.0.1:{port}", headers=headers, timeout=120, trust_env=False) as client,
        ):
            try:
                yield Service(psutil.Process(process.pid), client)
            finally:
                process.terminate()


class Service:
    def __init__(self, process: psutil.Process, client: httpx.Client) -> None:
        self._process = process
        self._client = client
        for _ in range(600):
            with suppress(httpx.TransportError):
                if client.get("/readyz").is_success:
                    break
            time.sleep(0.1)
        # The workers are up once one has answered.
        self.submit({"machine": "first", "lines": [{"part": "screw"}]})

    def _call(self, method: str, path: str, **options: Any) -> dict[str, Any]:
        answer: dict[str, Any] = self._client.request(method, path, **options).raise_for_status().json()
        return answer

    def submit(self, request: dict[str, Any]) -> float:
        """Seconds from sending a request to holding its verdict and each line's open findings."""
        start = time.perf_counter()
        if self._call("POST", "/v1/validations?wait=60&detail=summary", json=request)["state"] != "done":
            raise SystemExit("a validation did not finish")
        return time.perf_counter() - start

    def start_night(self) -> int:
        return int(self._call("POST", "/v1/nightly-runs", json={"reason": "Benchmark"})["id"])

    def run(self, number: int) -> dict[str, Any]:
        return self._call("GET", f"/v1/nightly-runs/{number}")

    def finish_night(self, number: int) -> dict[str, Any]:
        """The finished run, with its duration as `seconds`."""
        for _ in range(_DEADLINE_S * 2):
            run = self.run(number)
            if run["state"] == "done" and not run["errors"]:
                start, end = (datetime.fromisoformat(run[name]) for name in ("started_at", "finished_at"))
                return run | {"seconds": (end - start).total_seconds()}
            if run["errors"]:
                break
            time.sleep(0.5)
        raise SystemExit("the nightly run failed or did not end")

    def night(self) -> dict[str, Any]:
        return self.finish_night(self.start_night())

    def worker_peak_mb(self) -> float:
        """The highest resident size that any child process has had. Linux only."""
        statuses = (Path(f"/proc/{child.pid}/status").read_text() for child in self._process.children(recursive=True))
        return max(int(peak) for status in statuses for peak in re.findall(r"VmHWM:\s*(\d+)", status)) / 1024
