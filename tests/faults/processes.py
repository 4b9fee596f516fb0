"""Gearproof's commands as real processes."""

import contextlib
import json
import multiprocessing
import os
import sys

import psutil

from gearproof.cli.main import run
from tests.worker.fleet import DEADLINE_S, eventually

# Imports would be most of these tests' time. The tests of the wheel, the console and Compose start commands afresh.
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(["tests.faults.preloaded", __name__])

QUICK = {
    "GEARPROOF_LEASE_S": "2",
    "GEARPROOF_SWEEP_INTERVAL_S": "0.5",
    "GEARPROOF_NIGHTLY_TIME": "off",
    "GEARPROOF_SHUTDOWN_GRACE_S": "120",
    "GEARPROOF_RATE_PER_MINUTE": "1000000",
}


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("GEARPROOF_")}
    return inherited | QUICK | {f"GEARPROOF_{name.upper()}": str(value) for name, value in settings.items() if value}


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until_gone(processes):
    eventually(lambda: not any(map(is_alive, processes)), f"the end of {processes}")


def _become_command(arguments, env, folder, out, err):
    os.environ.clear()
    os.environ.update(env)
    os.chdir(folder)
    for number, path in enumerate((os.devnull, out, err)):
        os.dup2(os.open(path, os.O_RDWR), number)
    sys.argv = ["gearproof", *arguments]
    run()


class Command:
    """Its output goes to files in `folder`, which is also its working directory."""

    def __init__(self, folder, *arguments, env):
        number = len(list(folder.glob("*.err")))
        self._out, self._err = (folder / f"{number}-{arguments[0]}.{kind}" for kind in ("out", "err"))
        for file in (self._out, self._err):
            file.touch()
        given = (list(map(str, arguments)), env, folder, self._out, self._err)
        self._child = _FORKS.Process(target=_become_command, args=given)
        self._child.start()
        self.process = psutil.Process(self._child.pid)

    @property
    def stdout(self):
        return self._out.read_text()

    @property
    def stderr(self):
        return self._err.read_text()

    def logs(self, event, **fields):
        """The JSON log lines so far with this event and these fields."""
        lines = (json.loads(line) for line in self.stderr.splitlines() if line.startswith("{") and line.endswith("}"))
        return [line for line in lines if line["event"] == event and fields.items() <= line.items()]

    def until(self, condition, what):
        """Wait for something that this command brings about, and fail at once if it exits first."""

        def holds():
            running, value = is_alive(self.process), condition()
            assert value or running, f"it exited before {what}:\n{self.stderr}"
            return value

        return eventually(holds, what)

    def logged(self, event, **fields):
        return self.until(lambda: self.logs(event, **fields), f"the log line {event!r} {fields}")[-1]

    def family(self):
        # The fork server reaps a command at once, so it can go between any two calls.
        with contextlib.suppress(psutil.NoSuchProcess):
            if is_alive(self.process):
                return [self.process, *self.process.children(recursive=True)]
        return []

    def wait(self):
        self._child.join(DEADLINE_S)
        assert self._child.exitcode is not None, f"it did not end:\n{self.stderr}"
        return self._child.exitcode

    def kill(self):
        """kill -9 of the command and of all that it started. `serve` has a keeper that sees to the rest."""
        family = self.family()
        for member in family[:1] if "serve" in self._out.name else family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.kill()
        self.wait()
        wait_until_gone(family)
