"""The long-running Celery processes: a worker for each queue, and beat."""

import ctypes
import gc
import os
import platform
import socket
import sys
import warnings
from collections.abc import Iterable
from functools import partial

from celery import Celery, signals
from celery.exceptions import CPendingDeprecationWarning, SecurityWarning

from rules.language.pack import shipped_pack
from worker.acknowledging import free_places_without_redis
from worker.celery_app import Queue, create_celery
from worker.settings import QueueSettings
from worker.supervisor import Child
from worker.tasks import register_tasks

# Not the lowest: a starved process that holds the write lock would keep submissions waiting.
NIGHTLY_NICENESS = 10
DELIVERY_THREADS = 8
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3
_KEPT_BYTES, _LARGEST_KEPT_BLOCK = 256 * 2**20, 32 * 2**20


def warm_up() -> None:
    """Load the whole pack before the forks, so that the processes share it and no first request has to wait."""
    shipped_pack().load_everything()
    # Otherwise each full collection walks the pack again, and copies its pages into every process.
    gc.freeze()


def workers(settings: QueueSettings, queues: Iterable[Queue]) -> list[Child]:
    return [Child(f"{queue} worker", partial(_run_worker, settings, queue)) for queue in queues]


def beat(settings: QueueSettings) -> Child:
    return Child("beat", partial(_run_beat, settings))


def _run_worker(settings: QueueSettings, queue: Queue) -> None:
    app = _service_app(settings)
    register_tasks(app, settings)
    free_places_without_redis()
    if queue is Queue.NIGHTLY:
        os.nice(NIGHTLY_NICENESS)
        # A chunk's objects live until it ends, so looking for garbage every 700 of them wastes a seventh of its time.
        gc.set_threshold(50_000)
        _keep_freed_memory()
    # Evaluation runs in child processes, which can be timed out and replaced. Delivery only waits on sockets.
    pool, concurrency = {
        Queue.VALIDATIONS: ("prefork", settings.worker_processes),
        Queue.NIGHTLY: ("prefork", settings.nightly_processes),
        Queue.EVENTS: ("threads", DELIVERY_THREADS),
    }[queue]
    worker = app.Worker(
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue.value],
        pool_cls=pool,
        concurrency=concurrency,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
        quiet=True,
    )
    worker.start()
    sys.exit(worker.exitcode)


def _keep_freed_memory() -> None:
    """The next chunk needs as much again, and glibc would hand it back to the system to be cleared page by page."""
    if platform.libc_ver()[0] == "glibc":
        for option, size in ((_M_TRIM_THRESHOLD, _KEPT_BYTES), (_M_MMAP_THRESHOLD, _LARGEST_KEPT_BLOCK)):
            ctypes.CDLL(None).mallopt(option, size)


def _run_beat(settings: QueueSettings) -> None:
    _service_app(settings).Beat(quiet=True, max_interval=1).run()


def _service_app(settings: QueueSettings) -> Celery:
    # Celery leaves logging alone when this signal has a receiver.
    signals.setup_logging.connect(lambda **_: None, weak=False)
    # It prints its farewell to standard output, and warns root against pickles, which we do not accept.
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    warnings.filterwarnings("ignore", category=SecurityWarning)
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning)
    app = create_celery(settings)
    app.set_current()
    app.set_default()
    return app
