"""The nightly run on real processes."""

from datetime import timedelta

from audit import clock
from audit.nightly.runs import get_run, latest_run, list_runs, run_drift
from audit.outbox.events import NIGHTLY_FINISHED, VERDICT_CHANGED, poll
from tests.faults.broker import Broker
from tests.worker.fleet import conveyor, eventually, lower_the_rating, reported

MACHINES = 30


def test_two_schedulers_start_one_run_and_it_resumes_after_kill_9(site, pack):
    store, names = site.store, [f"CV-{number}" for number in range(MACHINES)]
    for name in names:
        reported(store, conveyor(name, lines=5))
    # The workers are installed with the shipped pack, so a failure can only come from the run's own.
    edited = lower_the_rating(store, pack)
    due = clock.now() + timedelta(seconds=1)
    # A tick before then would start a run for the new pack instead.
    eventually(lambda: clock.now() > due)
    with Broker() as broker:
        site.settings |= {"redis_url": broker.url, "nightly_time": f"{due:%H:%M:%S}", "timezone": "UTC"}
        site.settings |= {"chunk_lines": 5, "nightly_processes": 2}
        workers = [site.run("run", "worker", "--queue", "events") for _ in range(2)]
        nightly_worker = site.run("run", "worker", "--queue", "nightly")
        site.run("run", "beat")
        site.run("run", "beat")
        run = workers[0].until(lambda: latest_run(store), "the run")
        started = nightly_worker.logged("chunk stored")
        with store.write():
            assert next(each for each in nightly_worker.family() if each.pid == started["process"]).nice() > 0
            nightly_worker.kill()
        assert 0 < get_run(store, run["id"])["machines_done"] < MACHINES
        broker.client.flushall()
        site.run("run", "worker", "--queue", "nightly")
        eventually(lambda: poll(store, types=[NIGHTLY_FINISHED])["events"], "the end of the run")
        site.close()

    [run] = list_runs(store)
    assert (run["night"], run["pack"], run["state"]) == (due.date().isoformat(), edited.hash, "done")
    assert [run[count] for count in ("machines_done", "reports", "drifted", "errors")] == [MACHINES] * 3 + [0]
    assert sorted(entry["machine"] for entry in run_drift(store, run["id"])) == sorted(names)
    assert sorted(event["subject"] for event in poll(store, types=[VERDICT_CHANGED])["events"]) == sorted(names)
    assert len(poll(store, types=[NIGHTLY_FINISHED])["events"]) == 1
    site.assert_log_verifies()
