"""The rate of Celery tasks that do nothing: on the same Redis-protocol server, with Celery's default settings."""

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


def _drain(sender: Celery, marker: Path) -> None:
    sender.send_task("touch", [str(marker)], ignore_result=True)
    deadline = time.monotonic() + 600
    while not marker.exists():
        if time.monotonic() > deadline:
            raise SystemExit("the worker of the empty tasks did not answer")
        time.sleep(0.005)


def tasks_per_second(count: int, processes: int) -> float:
    with (
        tempfile.TemporaryDirectory() as folder,
        services(QueueSettings(data_dir=Path(folder), redis_url=None), [], scheduler=False) as settings,
    ):
        url = settings.broker().replace("unix://", "redis+socket://")
        sender = Celery(broker=url, set_as_current=False)
        command = [
            sys.executable,
            "-m",
            "celery",
            "-A",
            __name__,
            "worker",
            f"--concurrency={processes}",
            "--without-mingle",
        ]
        environment = os.environ | {"BENCH_BROKER": url}
        with subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as worker:
            try:
                _drain(sender, Path(folder, "warm"))
                start = time.perf_counter()
                for _ in range(count):
                    sender.send_task("nothing", ignore_result=True)
                _drain(sender, Path(folder, "done"))
                return count / (time.perf_counter() - start)
            finally:
                worker.terminate()
                sender.close()
