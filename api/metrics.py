"""Prometheus metrics. Those about work are read from the database at each scrape, so workers need no port."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.metrics_core import GaugeMetricFamily, Metric
from sqlalchemy import func, select

from api.problems import METHODS
from audit import clock
from audit.database.store import Store
from audit.database.tables import log_entries, validations
from audit.fleet.overview import fleet_summary
from audit.nightly import runs
from audit.outbox.webhooks import delivery_counts
from audit.packs.stored import active_pack_hash
from audit.trail.checkpoints import signing_fault
from audit.trail.log import log_size
from rules.version import ENGINE_VERSION
from worker.publish import Publisher

_SECONDS = (0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 10, 30, 120)


class Metrics:
    def __init__(self, store: Store, publisher: Publisher) -> None:
        self._store, self._publisher = store, publisher
        self.registry = CollectorRegistry()
        self._requests = Counter(
            "gearproof_http_requests", "Requests answered.", ("method", "route", "status"), registry=self.registry
        )
        self._durations = Histogram(
            "gearproof_http_request_duration_seconds",
            "Time to answer, with any ?wait=.",
            ("method", "route"),
            buckets=_SECONDS,
            registry=self.registry,
        )
        ProcessCollector(registry=self.registry)
        self.registry.register(self)

    def observe(self, method: str, route: str, status: int, duration_s: float) -> None:
        # A caller may invent methods, and each new label value is kept for ever.
        method = method if method in METHODS else "other"
        self._requests.labels(method, route, status).inc()
        self._durations.labels(method, route).observe(duration_s)

    def collect(self) -> Iterator[Metric]:
        depths = self._publisher.depths()
        yield _gauge("broker_up", "Whether Redis answers.", bool(depths))
        yield _labelled("queue_messages", "Messages waiting in Redis.", "queue", depths)
        yield from self._work()
        yield from self._nightly()

    def _work(self) -> Iterator[Metric]:
        column = validations.c
        waiting = select(column.state, func.count(), func.min(column.created_at)).where(column.finished_at.is_(None))
        failed = select(func.count()).where(log_entries.c.kind == "validation.failed")
        with self._store.read() as db:
            unfinished = db.execute(waiting.group_by(column.state)).all()
            errors, fleet = db.execute(failed).scalar_one(), fleet_summary(db)
            entries, pack = log_size(db), active_pack_hash(db)
        oldest_s = max(((clock.now() - created).total_seconds() for *_, created in unfinished), default=0)
        states = {"queued": 0, "running": 0} | {state: count for state, count, _ in unfinished}
        yield _labelled("validations_unfinished", "Accepted and not yet finished.", "state", states)
        yield _gauge("validation_oldest_seconds", "Age of the oldest unfinished validation.", oldest_s)
        yield _gauge("validation_errors", "Validations that ever ended without a report.", errors)
        yield _labelled("machines", "Machines in service.", "verdict", fleet["verdicts"])
        yield _labelled("machine_releases", "Machines in service.", "release", fleet["releases"])
        yield _gauge("log_entries", "Size of the audit log. It must never fall.", entries)
        yield _gauge("signing_ready", "Whether this API could sign a checkpoint.", not signing_fault(self._store))
        yield _labelled("webhook_deliveries", "Webhook deliveries.", "state", delivery_counts(self._store))
        info = GaugeMetricFamily("gearproof_info", "This API's version and the active pack.", labels=("engine", "pack"))
        info.add_metric((ENGINE_VERSION, pack or ""), 1)
        yield info

    def _nightly(self) -> Iterator[Metric]:
        recent = runs.list_runs(self._store, limit=10)
        left = sum(run["lines"] - run["lines_done"] for run in recent if run["state"] == "running")
        yield _gauge("nightly_lines_left", "Lines that the running nightly run has yet to evaluate.", left)
        if done := next((run for run in recent if run["state"] == "done"), None):
            started, finished = (datetime.fromisoformat(done[key]).timestamp() for key in ("started_at", "finished_at"))
            yield _gauge("nightly_finished_timestamp_seconds", "When the last finished run ended.", finished)
            yield _gauge("nightly_duration_seconds", "How long it took.", finished - started)
            yield _gauge("nightly_drifted_machines", "Machines that changed in it.", done["drifted"])
            yield _gauge("nightly_errors", "Machines that it could not evaluate.", done["errors"])


def _gauge(name: str, about: str, value: float) -> Metric:
    return GaugeMetricFamily(f"gearproof_{name}", about, value=float(value))


def _labelled(name: str, about: str, label: str, values: Mapping[str, int]) -> Metric:
    family = GaugeMetricFamily(f"gearproof_{name}", about, labels=(label,))
    for key, value in values.items():
        family.add_metric((key,), value)
    return family
