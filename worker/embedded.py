"""Embedded mode: a real Redis-protocol server, workers and the scheduler, as children of one command."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Self

from audit.database.store import Store
from audit.errors import StoreError
from worker.celery_app import Queue
from worker.publish import Publisher
from worker.settings import QueueSettings

ADDRESS_FILE = "broker.url"
START_TIMEOUT_S = 120.0
# A socket's whole path must fit in 104 bytes on macOS and 108 on Linux, and we write it into a URL.
PLAIN_SHORT_FOLDER = re.compile(r"[A-Za-z0-9_./-]{1,64}")


class ServicesError(StoreError):
    """The embedded services could not start, or ended on their own."""


class EmbeddedServices:
    """Starts on entry and stops on exit. With `redis_url` set, that server is used and none is started."""

    def __init__(self, settings: QueueSettings, queues: Iterable[Queue] = Queue, *, scheduler: bool = True) -> None:
        self.settings = settings
        self._queues = list(queues)
        self._scheduler = scheduler
        self._socket: Path | None = None

    def __enter__(self) -> Self:
        if not self.settings.redis_url:
            self._socket = _private_folder() / "broker.sock"
            self.settings = self.settings.model_copy(update={"redis_url": f"unix://{self._socket}"})
        orders = {
            "settings": self.settings.for_child(),
            "socket": self._socket and str(self._socket),
            "queues": self._queues,
            "scheduler": self._scheduler,
        }
        # -P keeps a folder named `rules` or `worker` in the user's directory from shadowing ours. In a session of
        # its own, the keeper survives a signal to our process group for long enough to clear up.
        self._keeper = subprocess.Popen(
            [sys.executable, "-P", "-m", "worker.keeper"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        assert self._keeper.stdin
        self._lifeline = self._keeper.stdin
        try:
            self._lifeline.write(json.dumps(orders).encode() + b"\n")
            self._lifeline.flush()
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def check(self) -> None:
        if self._keeper.poll() is not None:
            raise ServicesError(f"The embedded services ended unexpectedly (code {self._keeper.returncode}).")

    def wait_for_end(self) -> None:
        # Polled, because a blocking wait would hold the lock that `check` and `finish_work` need.
        while self._keeper.poll() is None:
            time.sleep(0.5)

    def finish_work(self) -> None:
        """Let the workers end the tasks that they hold. Without this, leaving kills them at once."""
        self._keeper.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._keeper.wait(self.settings.shutdown_grace_s + 10)

    @contextlib.contextmanager
    def announced(self) -> Iterator[None]:
        """Tell other commands on this data folder where the broker is."""
        address = self.settings.data_dir / ADDRESS_FILE
        if self._socket:
            address.write_text(self.settings.broker())
        try:
            yield
        finally:
            with contextlib.suppress(FileNotFoundError):
                if address.read_text() == self.settings.broker():
                    address.unlink()

    def wait_for_broker(self) -> None:
        """Entry does not wait, so that the caller can load its own pack while the workers load theirs."""
        if not self._socket:
            return
        with Publisher(self.settings) as publisher:
            for _ in range(int(START_TIMEOUT_S)):
                self.check()
                if publisher.wait_for_broker(1.0):
                    return
        raise ServicesError(f"The embedded broker did not start within {START_TIMEOUT_S:.0f} s.")

    def _stop(self) -> None:
        with contextlib.suppress(BrokenPipeError):
            self._lifeline.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._keeper.wait(10)
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._keeper.pid, signal.SIGKILL)
        self._keeper.wait()
        if self._socket:
            shutil.rmtree(self._socket.parent, ignore_errors=True)


@contextlib.contextmanager
def services(
    settings: QueueSettings, queues: Iterable[Queue] = Queue, *, scheduler: bool = True
) -> Iterator[QueueSettings]:
    """Run the services for the length of the block, which gets the settings that reach them."""
    Store.open(settings).close()
    with EmbeddedServices(settings, queues, scheduler=scheduler) as running:
        running.wait_for_broker()
        yield running.settings


def find_services(settings: QueueSettings) -> QueueSettings | None:
    """The settings that reach a configured broker, or that of a `serve` running on this data folder."""
    if settings.redis_url:
        return settings
    try:
        url = (settings.data_dir / ADDRESS_FILE).read_text()
    except OSError:
        return None
    found = settings.model_copy(update={"redis_url": url})
    with Publisher(found) as publisher:
        # After a kill -9 the file stays, so only an answer counts.
        return found if url.startswith("unix://") and publisher.ping() else None


def _private_folder() -> Path:
    """Apart from the data folder, whose path may be too long for a socket or on a disk that cannot hold one."""
    usual = tempfile.gettempdir()
    return Path(tempfile.mkdtemp(prefix="gearproof-", dir=usual if PLAIN_SHORT_FOLDER.fullmatch(usual) else "/tmp"))
