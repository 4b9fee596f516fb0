"""The process that holds the embedded broker, workers and scheduler for as long as its owner lives.

It reads its orders as one line of JSON on standard input, which keeps secrets off the command line. The end of
that input means that the owner has gone, however it went.
"""

import json
import os
import shutil
import signal
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from worker import processes
from worker.broker_program import become_broker
from worker.celery_app import Queue
from worker.logs import configure_logging
from worker.publish import Publisher
from worker.settings import QueueSettings
from worker.supervisor import Child, Supervisor

BROKER_START_S = 30.0
MOST_STARTS = 5


def _after_broker(settings: QueueSettings, main: Callable[[], None]) -> None:
    """A first connection that failed would cost Celery two seconds and the user an error in the log."""
    Publisher(settings).wait_for_broker(BROKER_START_S)
    main()


def main() -> None:
    orders = json.loads(sys.stdin.readline())
    socket = Path(orders["socket"]) if orders["socket"] else None
    try:
        settings = QueueSettings(**orders["settings"])
        configure_logging(settings.log_level, settings.log_format)
        children = processes.workers(settings, map(Queue, orders["queues"]))
        if orders["scheduler"]:
            processes.warm_up()  # Worth it for a service; a single command loads only the families that it meets.
            children.append(processes.beat(settings))
        if socket:
            children = [Child(child.name, partial(_after_broker, settings, child.main)) for child in children]
            children.insert(0, Child("broker", partial(become_broker, socket), stops_last=True))
        # A service tries for ever. Someone is waiting for a command, and must be told.
        most_starts = None if orders["scheduler"] else MOST_STARTS
        Supervisor(children, settings.shutdown_grace_s, sys.stdin.fileno(), most_starts).run()
    finally:
        if socket:
            shutil.rmtree(socket.parent, ignore_errors=True)
    # Only Linux ends a pool process with its parent. Elsewhere the group is the way to reach it.
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main()
