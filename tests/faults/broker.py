"""A Redis-protocol server that a test can kill and start again at the same address."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from tests.worker.fleet import eventually
from worker.broker_program import server_program


class Broker:
    """`options` go to the server. Its socket stays open beside any port, for the test's own use."""

    def __init__(self, *options, program=None):
        self._options, self._program = options, program or server_program()

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="gearproof-redis-"))
        self.url = f"unix://{self._folder}/socket"
        self.client = redis.Redis.from_url(self.url, retry=Retry(NoBackoff(), 1))
        self._process = None
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()
        shutil.rmtree(self._folder)

    def start(self):
        """It starts empty. Does nothing if it is running."""
        if not self._process:
            options = ["--port", "0", "--unixsocket", self._folder / "socket", "--save", "", "--dir", self._folder]
            self._process = subprocess.Popen(
                [self._program, *options, *map(str, self._options)], stdout=subprocess.DEVNULL
            )
            eventually(self._answers, "the broker")

    def kill(self):
        if self._process:
            self._process.kill()
            self._process.wait()
            self._process = None

    def _answers(self):
        try:
            return self.client.ping()
        except redis.ConnectionError:
            return False
