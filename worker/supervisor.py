"""Runs a few functions as child processes, restarts those that die, and leaves none behind."""

import contextlib
import ctypes
import os
import select
import signal
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import structlog

log = structlog.get_logger(__name__)

PR_SET_PDEATHSIG = 1
PR_SET_CHILD_SUBREAPER = 36
RESTART_PAUSE_S = 1.0
STOP_SIGNALS = {signal.SIGTERM, signal.SIGINT}


@dataclass
class Child:
    name: str
    main: Callable[[], None]
    # The broker must outlive the workers, which hand their unfinished messages back to it.
    stops_last: bool = False
    pid: int | None = None
    next_start: float = 0.0
    starts: int = 0


class Supervisor:
    def __init__(
        self, children: Sequence[Child], grace_s: float, lifeline: int | None = None, most_starts: int | None = None
    ) -> None:
        """`lifeline` is a pipe whose other end the owner holds. When it closes, the children are killed at once.

        They are also given up when one has died `most_starts` times.
        """
        self._most_starts = most_starts
        self._children = children
        self._grace_s = grace_s
        self._lifeline = lifeline
        self._stopping = False

    def run(self) -> None:
        """Return once SIGTERM, SIGINT or the end of the lifeline has stopped every child."""
        _prctl(PR_SET_CHILD_SUBREAPER, 1)
        for number in STOP_SIGNALS:
            signal.signal(number, self._ask_to_stop)
        try:
            while not self._stopping:
                self._reap()
                for child in self._children:
                    if child.pid is None and time.monotonic() >= child.next_start:
                        if child.starts == self._most_starts:
                            log.error("process keeps ending; giving up", name=child.name)
                            return
                        child.starts += 1
                        self._start(child)
                if self._owner_left(within_s=0.25):
                    return
            self._finish_work()
        finally:
            self._kill()

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True

    def _owner_left(self, within_s: float) -> bool:
        watched = [] if self._lifeline is None else [self._lifeline]
        return any(not os.read(pipe, 4096) for pipe in select.select(watched, [], [], within_s)[0])

    def _start(self, child: Child) -> None:
        supervisor = os.getpid()
        # Blocked across the fork, or a child could swallow its SIGTERM in the handler that it inherits.
        signal.pthread_sigmask(signal.SIG_BLOCK, STOP_SIGNALS)
        pid = os.fork()
        if pid:
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
            child.pid, child.next_start = pid, time.monotonic() + RESTART_PAUSE_S
            log.debug("process started", name=child.name, pid=pid)
            return
        status = 1
        try:
            for number in STOP_SIGNALS:
                signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
            _prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
            if os.getppid() == supervisor:
                child.main()
            status = 0
        except SystemExit as stop:
            status = int(bool(stop.code))
        except Exception:
            log.exception("process failed", name=child.name)
        finally:
            os._exit(status)

    def _reap(self) -> bool:
        """Collect the processes that have ended, and say whether any descendant is left."""
        while True:
            try:
                pid, status = os.waitpid(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if not pid:
                return True
            for child in self._children:
                if child.pid == pid:
                    child.pid = None
                    if not self._stopping:
                        log.error("process ended; restarting", name=child.name, code=os.waitstatus_to_exitcode(status))

    def _finish_work(self) -> None:
        workers = [child for child in self._children if not child.stops_last]
        _send(workers, signal.SIGTERM)
        deadline = time.monotonic() + self._grace_s
        while any(child.pid for child in workers) and time.monotonic() < deadline and not self._owner_left(0.05):
            self._reap()

    def _kill(self) -> None:
        self._stopping = True
        # A worker that outlived the broker, even by a moment, would warn the user of a lost connection.
        _send(sorted(self._children, key=lambda child: child.stops_last), signal.SIGKILL)
        deadline = time.monotonic() + 5
        while self._reap() and time.monotonic() < deadline:
            time.sleep(0.01)


def _send(children: Sequence[Child], number: int) -> None:
    for child in children:
        if child.pid:
            with contextlib.suppress(ProcessLookupError):
                os.kill(child.pid, number)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *(ctypes.c_ulong(argument) for argument in (value, 0, 0, 0)))
