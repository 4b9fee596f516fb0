from datetime import timedelta

from audit import clock
from audit.outbox.retention import prune_events
from audit.register.validations import BACKLOG
from tests.api.site import conveyor


def test_a_callers_backlog_goes_behind_other_callers(site):
    before = site.service.publisher.depths()
    for number in range(BACKLOG + 3):
        site.accept(conveyor(f"CV-{number}"))
    site.accept(conveyor("RB-6"), site.quality)
    assert site.quality.post("/v1/validations?bulk=true", json=conveyor("RB-7")).status_code == 202
    after = site.service.publisher.depths()
    assert [after[lane] - before.get(lane, 0) for lane in ("validations", "bulk")] == [BACKLOG + 1, 4]


def test_a_reader_behind_the_retention_learns_that_it_missed_events(site, monkeypatch):
    site.validated(conveyor("CV-1"))
    behind = site.get("/v1/events")["cursor"]
    site.validated(conveyor("CV-2"))
    rare = site.get("/v1/events", type="gearproof.nightly.finished")["cursor"]
    later = clock.now() + timedelta(days=91)
    monkeypatch.setattr(clock, "now", lambda: later)
    assert prune_events(site.store, keep_days=90) == 2
    site.validated(conveyor("CV-3"))
    gone = site.viewer.get("/v1/events", params={"cursor": behind})
    assert (gone.status_code, gone.headers["gearproof-cursor"]) == (410, "2")
    assert site.viewer.get("/v1/events", params={"cursor": 99}).status_code == 410
    for cursor, missed in ((0, 2), (2, None), (rare, None)):
        page = site.get("/v1/events", cursor=cursor)
        assert ([event["subject"] for event in page["events"]], page.get("missed")) == (["CV-3"], missed)
