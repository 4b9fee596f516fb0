"""A running service as a PLM and an auditor see it."""

import time
from collections import Counter
from contextlib import contextmanager

import httpx
from sqlalchemy import select

from audit.access.tokens import Role, create_token
from audit.database.tables import log_entries
from audit.evidence.verify import verify_store
from audit.outbox.events import REPORT_FINISHED, poll
from audit.register.validations import get_validations
from tests.faults.processes import Command, environment
from tests.worker.fleet import DEADLINE_S, conveyor, eventually

# Enough lines that a worker is busy with them for a good many of our looks.
LONG_TASK_LINES = 10_000


class Site:
    def __init__(self, folder, store):
        self.folder, self.store = folder, store
        self.settings = {"data_dir": store.settings.data_dir, "database_url": store.settings.database_url}
        self.commands = []
        with store.write() as db:
            _, self.token = create_token(db, "plm", Role.ADMIN, actor="admin")
        self.http = httpx.Client(headers={"Authorization": f"Bearer {self.token}"}, timeout=DEADLINE_S, trust_env=False)

    def run(self, *arguments, **settings):
        self.commands.append(Command(self.folder, *arguments, env=environment(**self.settings | settings)))
        return self.commands[-1]

    def close(self):
        self.http.close()
        for command in self.commands:
            command.kill()

    def serve(self, *arguments, **settings):
        command = self.run("serve", "--port", 0, *arguments, **settings)
        command.until(lambda: "token create" in command.stdout, "its greeting")
        self.http.base_url = command.stdout.split()[3]
        return command

    def post(self, request, **headers):
        return self.http.post("/v1/validations", json=request, headers=headers)

    def submit(self, request, **headers):
        response = self.post(request, **headers)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def submit_many(self, name, count, lines=20):
        return [self.submit(conveyor(f"{name}-{number}", lines=lines)) for number in range(count)]

    def stored(self, ids):
        with self.store.read() as db:
            return list(get_validations(db, ids).values())

    @contextmanager
    def mid_task(self, validation_id, attempt=1):
        """A block during which a worker has claimed this validation and cannot commit, since we are the writer."""
        deadline = time.monotonic() + DEADLINE_S
        while time.monotonic() < deadline:
            with self.store.write() as db:
                validation = get_validations(db, [validation_id])[validation_id]
                assert not validation.finished_at, "it finished before it could be caught"
                if validation.attempts == attempt:
                    yield
                    return
            time.sleep(0.02)
        raise AssertionError("no worker took it")

    def assert_each_ends_once(self, ids, state="done"):
        """The promise: one report or one stated error, with one log entry and one event."""
        eventually(lambda: all(validation.finished_at for validation in self.stored(ids)), "the reports")
        verdict = "pass" if state == "done" else None
        assert [(each.state, each.verdict) for each in self.stored(ids)] == [(state, verdict)] * len(ids)
        endings = log_entries.c.kind.in_(["report.recorded", "validation.failed"]) & log_entries.c.subject.in_(ids)
        with self.store.read() as db:
            assert Counter(db.scalars(select(log_entries.c.subject).where(endings))) == Counter(ids)
        events = poll(self.store, limit=100_000, types=[REPORT_FINISHED])["events"]
        assert Counter(id_ for event in events if (id_ := event["data"]["validation"]) in ids) == Counter(ids)

    def assert_log_verifies(self):
        assert verify_store(self.store).problems == []


class Deployment(Site):
    """The production processes. One set serves a module's tests, and is mended between them."""

    def __init__(self, folder, store, broker):
        super().__init__(folder, store)
        self.broker = broker
        self.settings |= {"redis_url": broker.url, "max_attempts": 3, "visibility_timeout_s": 1, "chunk_lines": 100}
        self.settings |= {"webhook_timeout_s": 600, "webhook_retries_s": ",".join(["0.2"] * 1000)}
        self.api = self.worker = self.beat = None

    def mend(self):
        self.broker.start()
        for name, options in (("api", ("--port", 0)), ("worker", ()), ("beat", ())):
            command = getattr(self, name)
            if command is None or not command.family():
                setattr(self, name, self.run("run", name, *options))
        self.http.base_url = self.api.logged("api started")["address"]
        self.worker.logged("worker started")
