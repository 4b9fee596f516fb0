"""How long one submission waits while an import is being worked off."""

import tempfile
from pathlib import Path
from statistics import median

from audit.register.validations import Submission, accept
from bench import fleet
from bench.figures import Figure
from bench.site import Site
from rules.intake.request import parse_request
from worker.embedded import find_services
from worker.publish import Publisher
from worker.settings import QueueSettings


def behind_an_import(scale: float) -> list[Figure]:
    count = max(50, round(1000 * scale))
    with tempfile.TemporaryDirectory() as folder:
        site = Site(Path(folder), 0)
        with site.served() as service:
            idle = median(map(service.submit, fleet.machines(5, first=1)))
            _queue(site, count, first=100, bulk=True)
            behind_bulk = median(map(service.submit, fleet.machines(5, first=10)))
            _queue(site, count, first=100 + count, bulk=False)
            behind_others = service.submit(next(fleet.machines(1, first=20)))
    waits = f"{behind_bulk:.2f} s against"
    measure = f"One submission during an import of {count:,} machines"
    return [
        Figure(measure, "on an idle service", behind_bulk / idle, "", f"{waits} {idle:.2f} s"),
        Figure(measure, "first come, first served", behind_bulk / behind_others, "", f"{waits} {behind_others:.1f} s"),
    ]


def _queue(site: Site, count: int, *, first: int, bulk: bool) -> None:
    submissions = [Submission.of(parse_request(machine)) for machine in fleet.machines(count, first)]
    with site.store.write() as db:
        ids = [accept(db, submission, submitter="import", bulk=bulk).id for submission in submissions]
    settings = find_services(QueueSettings(**site.store.settings.model_dump(), redis_url=None))
    assert settings, "the service has gone"
    with Publisher(settings) as publisher:
        for validation_id in ids:
            publisher.validation(validation_id, bulk=bulk)
