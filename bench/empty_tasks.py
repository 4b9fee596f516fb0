"""The rate of Celery tasks that do nothing: one worker process, the same Redis-protocol server, default settings."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from celery import Celery

from worker.embedded import services
from worker.settings import QueueSettings

app = Celery("empty", broker=os.environ.get("BENCH_BROKER"))
app.conf.task_ignore_result = True


@app.task(name="nothing")
def nothing() -> None:
    pass


@app.task(name="touch")
def touch(path: str) -> None:
    Path(path).touch()


def _drain(marker: Path) -> None:
    touch.delay(str(marker))
    deadline = time.monotonic() + 600
    while not marker.exists():
        if time.monotonic() > deadline:
            raise SystemExit("the worker of the empty tasks did not answer")
        time.sleep(0.005)


def tasks_per_second(count: int) -> float:
    with (
        tempfile.TemporaryDirectory() as folder,
        services(QueueSettings(data_dir=Path(folder), redis_url=None), [], scheduler=False) as settings,
    ):
        app.conf.broker_url = settings.broker().replace("unix://", "redis+socket://")
        command = [sys.executable, "-m", "celery", "-A", __name__, "worker", "--concurrency", "1", "--without-mingle"]
        environment = os.environ | {"BENCH_BROKER": app.conf.broker_url}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as worker:
            try:
                _drain(Path(folder, "warm"))
                start = time.perf_counter()
                for _ in range(count):
                    nothing.delay()
                _drain(Path(folder, "done"))
                return count / (time.perf_counter() - start)
            finally:
                worker.terminate()
                app.close()
