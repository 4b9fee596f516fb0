"""A production deployment in small: PostgreSQL with fsync, a broker, and workers that share nothing else."""

import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import orjson
import psutil

from audit.nightly.runs import Run, get_run, start_run
from audit.trail.checkpoints import public_key
from bench.site import Service, Site, client_of, free_port, peak_mb
from tests.servers import PostgresServer
from worker.embedded import services
from worker.publish import Publisher
from worker.settings import QueueSettings

_DEADLINE_S = 3600


class Night(NamedTuple):
    run: Run
    seconds: float
    stored_bytes: int
    chunk_s: float  # of all its chunks together
    locked_s: float  # how much of that they held the write lock

    @property
    def rate(self) -> float:
        return float(self.run["lines"] / self.seconds)


class Deployment:
    def __init__(self, site: Site, folder: Path, broker: str) -> None:
        self.site, self._folder, self._broker = site, folder, broker
        self._logs: list[Path] = []
        self._workers: list[subprocess.Popen[bytes]] = []
        public_key(site.store)

    @contextmanager
    def _process(self, *words: str) -> Iterator[subprocess.Popen[bytes]]:
        """With a data folder of its own, and its own copy of the signing key."""
        home = self._folder / f"host-{len(self._logs)}"
        home.mkdir()
        shutil.copy(self.site.store.settings.key_path, home)
        self._logs.append(home / "log")
        settings = {
            "DATA_DIR": str(home),
            "DATABASE_URL": str(self.site.store.settings.database_url),
            "REDIS_URL": self._broker,
            "NIGHTLY_PROCESSES": "1",
            "LOG_FORMAT": "json",
        }
        environment = {name: value for name, value in os.environ.items() if not name.startswith("GEARPROOF_")}
        environment |= {f"GEARPROOF_{name}": value for name, value in settings.items()}
        command = [sys.executable, "-m", "gearproof", "run", *words]
        with (
            self._logs[-1].open("wb") as log,
            subprocess.Popen(command, env=environment, stdout=log, stderr=log) as process,
        ):
            try:
                yield process
            finally:
                process.terminate()

    @contextmanager
    def nightly_worker(self) -> Iterator[None]:
        with self._process("worker", "--queue", "nightly") as process:
            # The supervisor, Celery's parent, and the process that does the work.
            while len(psutil.Process(process.pid).children(recursive=True)) < 2:
                if process.poll() is not None:
                    raise SystemExit(self._logs[-1].read_text())
                time.sleep(0.1)
            time.sleep(0.5)
            self._workers.append(process)
            yield
            self._workers.remove(process)

    @contextmanager
    def api(self) -> Iterator[Service]:
        port = free_port()
        with (
            self._process("worker", "--queue", "validations"),
            self._process("api", "--port", str(port)),
            client_of(port, self.site.token) as client,
        ):
            yield Service(client)

    def worker_peak_mb(self) -> float:
        """Of the worker that was started last."""
        return peak_mb(psutil.Process(self._workers[-1].pid))

    def start_night(self) -> int:
        run = start_run(self.site.store, actor="bench")
        with Publisher(QueueSettings(redis_url=self._broker)) as publisher:
            publisher.nightly(self.site.store)
        return int(run["id"])

    def is_done(self, number: int) -> Run | None:
        run = get_run(self.site.store, number)
        if run is None or run["errors"]:
            raise SystemExit(f"the nightly run failed: {run}")
        return run if run["state"] == "done" else None

    def night(self) -> Night:
        before = self.site.stored_bytes()
        number, deadline = self.start_night(), time.monotonic() + _DEADLINE_S
        while not (run := self.is_done(number)):
            if time.monotonic() > deadline:
                raise SystemExit("the nightly run did not end")
            time.sleep(0.25)
        start, end = (datetime.fromisoformat(run[name]) for name in ("started_at", "finished_at"))
        stored = self.site.stored_bytes() - before
        lines = (line for log in self._logs for line in log.read_bytes().splitlines() if b'"chunk stored"' in line)
        chunks = [each for each in map(orjson.loads, lines) if each["run"] == number]
        times = (sum(each[name] for each in chunks) for name in ("duration_s", "locked_s"))
        return Night(run, (end - start).total_seconds(), stored, *times)


@contextmanager
def deployed(folder: Path, lines: int) -> Iterator[Deployment]:
    server = PostgresServer(fsync=True)
    with ExitStack() as exits:
        exits.callback(shutil.rmtree, server.folder)
        exits.callback(server.stop)
        site = Site(folder / "data", lines, server.create_database())
        exits.enter_context(site.store)
        broker = QueueSettings(data_dir=folder / "broker", database_url=None, redis_url=None)
        yield Deployment(site, folder, exits.enter_context(services(broker, [], scheduler=False)).broker())
