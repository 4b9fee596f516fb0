"""Faults in a deployment of `run api`, `run worker` and `run beat`. Each accepted request must end exactly once."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import count

import httpx
import pytest
from sqlalchemy import select
from sqlalchemy.exc import OperationalError

from audit import clock
from audit.database.tables import validations
from audit.outbox.webhooks import add_webhook, list_deliveries, remove_webhook
from audit.register.validations import select_validations
from tests.faults.broker import Broker
from tests.faults.processes import is_alive, wait_until_gone
from tests.faults.site import LONG_TASK_LINES
from tests.worker.fleet import conveyor, eventually, queue_settings
from tests.worker.receiver import Receiver
from worker.publish import Publisher


def kill_evaluating_process(deployment, validation_id, attempt=1):
    with deployment.mid_task(validation_id, attempt):
        started = deployment.worker.logged("validation started", validation=validation_id, attempt=attempt)
        [process] = [member for member in deployment.worker.family() if member.pid == started["process"]]
        process.kill()
        wait_until_gone([process])


def ids_of(deployment, machine):
    with deployment.store.read() as db:
        return [row.id for row in db.execute(select_validations()) if row.machine == machine]


def test_one_request_id_runs_from_route_to_worker(deployment):
    response = deployment.post(conveyor("traced"))
    request_id, validation_id = response.headers["x-request-id"], response.json()["id"]
    assert deployment.api.logged("validation accepted", validation=validation_id)["request_id"] == request_id
    assert deployment.worker.logged("report stored", validation=validation_id)["request_id"] == request_id
    assert deployment.worker.stdout == ""
    assert deployment.run("run", "health").wait() == 0


def test_kill_9_of_the_evaluating_process(deployment):
    validation_id = deployment.submit(conveyor("killed", lines=LONG_TASK_LINES))
    kill_evaluating_process(deployment, validation_id)
    deployment.assert_each_ends_once([validation_id])
    assert deployment.stored([validation_id])[0].attempts == 2


def test_kill_9_of_every_process_and_the_broker(deployment):
    validation_id = deployment.submit(conveyor("power-cut", lines=LONG_TASK_LINES))
    with deployment.mid_task(validation_id):
        deployment.worker.kill()
    ids = [validation_id, *deployment.submit_many("power-cut", 5)]
    for part in (deployment.api, deployment.beat, deployment.broker):
        part.kill()
    deployment.mend()
    deployment.assert_each_ends_once(ids)


def test_a_request_that_kills_its_worker_every_time(deployment):
    poison = deployment.submit(conveyor("poison", lines=LONG_TASK_LINES))
    kill_evaluating_process(deployment, poison, 1)
    kill_evaluating_process(deployment, poison, 2)
    kill_evaluating_process(deployment, poison, 3)
    innocent = deployment.submit_many("after-poison", 3)
    deployment.assert_each_ends_once([poison], "error")
    deployment.assert_each_ends_once(innocent)
    answer = deployment.http.get(f"/v1/validations/{poison}").json()
    assert (answer["state"], answer["release"], answer["report"]) == ("error", "blocked", None)
    assert answer["error"].startswith("No attempt out of 3 finished")


@pytest.mark.parametrize("fault", ["restarted", "flushed"])
def test_redis_loses_a_backlog(deployment, fault):
    # With the consumer of its queue frozen, the messages are surely in Redis when it loses them.
    ready = deployment.submit(conveyor(f"{fault}-first"))
    evaluating = deployment.worker.logged("report stored", validation=ready)["process"]
    [consumer] = [member.parent() for member in deployment.worker.family() if member.pid == evaluating]
    consumer.suspend()
    try:
        ids = deployment.submit_many(fault, 8)
        if fault == "flushed":
            deployment.broker.client.flushall()
        else:
            deployment.broker.kill()
            deployment.broker.start()
    finally:
        consumer.resume()
    deployment.assert_each_ends_once(ids + deployment.submit_many(f"after-{fault}", 2))


def test_redis_is_down_at_submission(deployment):
    deployment.broker.kill()
    ids = deployment.submit_many("no-redis", 4)
    assert deployment.http.get("/readyz").status_code == 503
    assert deployment.run("run", "health").wait() == 1
    assert {each.state for each in deployment.stored(ids)} == {"queued"}
    deployment.broker.start()
    deployment.assert_each_ends_once(ids)


def test_the_api_dies_between_commit_and_publish(deployment):
    request, key, broker = conveyor("unpublished"), {"Idempotency-Key": "unpublished"}, deployment.broker.client
    # A paused broker holds the API at its publish, and forgets the command when the connection drops.
    broker.client_pause(600_000, all=False)
    with ThreadPoolExecutor(1) as plm:
        call = plm.submit(deployment.post, request, **key)
        [validation_id] = eventually(lambda: ids_of(deployment, "unpublished"))
        deployment.api.kill()
        assert isinstance(call.exception(), httpx.TransportError | None)
    broker.client_unpause()
    deployment.assert_each_ends_once([validation_id])
    assert deployment.worker.logged("published again", oldest=validation_id)
    deployment.mend()
    assert deployment.submit(request, **key) == validation_id


def test_the_database_is_briefly_away(deployment, request):
    validation_id = deployment.submit(conveyor("outage", lines=LONG_TASK_LINES))
    if deployment.store.is_sqlite:
        # A file does not go away, but another program can keep it locked for longer than any lease.
        with ThreadPoolExecutor(1) as plm, deployment.mid_task(validation_id):
            meanwhile = plm.submit(deployment.submit_many, "after-outage", 3)
            with deployment.store.read() as db:
                lease_until = db.scalar(select(validations.c.lease_until).where(validations.c.id == validation_id))
            eventually(lambda: clock.now() > lease_until + timedelta(seconds=1))
        others = meanwhile.result()
    else:
        postgres = request.getfixturevalue("postgres")
        with pytest.raises(OperationalError), deployment.mid_task(validation_id):
            postgres.stop(crash=True)
        try:
            assert deployment.post(conveyor("refused")).status_code == 503
            deployment.worker.logged("database away; trying again", validation=validation_id)
        finally:
            postgres.start()
        others = deployment.submit_many("after-outage", 3)
        assert ids_of(deployment, "refused") == []
    deployment.assert_each_ends_once([validation_id, *others])


def test_a_task_is_delivered_twice_and_outlasts_the_visibility_timeout(deployment):
    broker = deployment.broker.client
    deployment.beat.kill()
    validation_id = deployment.submit(conveyor("twice", lines=LONG_TASK_LINES))
    with deployment.mid_task(validation_id):
        # A worker that starts takes over each message that has been out for longer than the timeout.
        def taken_at():
            return max(score for _, score in broker.zrange("gearproof:unacked_index", 0, -1, withscores=True))

        eventually(lambda: clock.now().timestamp() > taken_at() + 1)
        broker.delete("gearproof:unacked_mutex")
        second = deployment.run("run", "worker", "--queue", "validations", log_level="debug")
        second.until(lambda: any(b'"redelivered": true' in held for held in broker.hvals("gearproof:unacked")), "it")
        with Publisher(queue_settings(deployment.store, redis_url=deployment.broker.url)) as publisher:
            assert publisher.validation(validation_id)
    eventually(lambda: not broker.exists("gearproof:unacked", "gearproof:validations"), "all copies to be handled")
    second.kill()
    deployment.assert_each_ends_once([validation_id])


def test_sigterm_under_load(deployment):
    validation_id = deployment.submit(conveyor("stopping", lines=LONG_TASK_LINES))
    parts = (deployment.api, deployment.worker, deployment.beat)
    everyone = [member for part in parts for member in part.family()]
    ids = [validation_id]

    def keep_submitting():
        with pytest.raises(httpx.TransportError):
            for number in count():
                ids.append(deployment.submit(conveyor(f"stopping-{number}")))

    with ThreadPoolExecutor(1) as plm:
        with deployment.mid_task(validation_id):
            load = plm.submit(keep_submitting)
            deployment.worker.process.terminate()
        eventually(lambda: len(ids) > 15 or load.done())
        deployment.api.process.terminate()
        deployment.beat.process.terminate()
    load.result()
    assert [part.wait() for part in parts] == [0, 0, 0]
    assert not any(map(is_alive, everyone))
    assert [(each.state, each.attempts) for each in deployment.stored([validation_id])] == [("done", 1)]
    assert "running" not in {each.state for each in deployment.stored(ids)}
    deployment.mend()
    deployment.assert_each_ends_once(ids)


def test_receivers_that_are_down_or_slow_hold_up_nobody_else(deployment):
    store = deployment.store
    with Receiver(listening=False) as down, Receiver() as slow, Receiver() as sound:
        slow.behaviour = "stall"
        webhooks = [add_webhook(store, receiver.url, actor="admin")["id"] for receiver in (down, slow, sound)]

        def heard(receiver):
            return {event["data"]["validation"] for event in receiver.events()}

        ids = deployment.submit_many("announced", 12, lines=1)
        deployment.assert_each_ends_once(ids)
        eventually(lambda: heard(sound) == set(ids) and slow.calls, "the sound receiver's events")
        assert len(slow.calls) == 1
        eventually(lambda: "ConnectError" in str(list_deliveries(store, webhook_id=webhooks[0])[0]["error"]))
        down.listen()
        slow.behaviour = 204
        slow.closing.set()
        eventually(lambda: not list_deliveries(store, state="pending"), "the other two to catch up")
        assert heard(down) == heard(slow) == set(ids)
        assert len(sound.calls) == len(ids)
        for webhook_id in webhooks:
            remove_webhook(store, webhook_id, actor="admin")


def test_concurrent_submissions_with_one_idempotency_key(deployment):
    second_api = deployment.run("run", "api", "--port", 0)
    addresses = [api.logged("api started")["address"] + "v1/validations" for api in (deployment.api, second_api)]
    options = {"json": conveyor("raced"), "headers": {"Idempotency-Key": "raced"}}
    with ThreadPoolExecutor(16) as plm:
        answers = list(plm.map(lambda address: deployment.http.post(address, **options), addresses * 16))
    second_api.kill()
    [validation_id] = ids_of(deployment, "raced")
    assert {(answer.status_code, answer.json()["id"]) for answer in answers} == {(202, validation_id)}
    deployment.assert_each_ends_once([validation_id])


def test_a_worker_that_is_fully_busy_while_redis_is_away_takes_work_again(sqlite_site):
    site = sqlite_site
    with Broker() as broker:
        site.settings |= {"redis_url": broker.url, "worker_processes": 1}
        site.http.base_url = site.run("run", "api", "--port", 0).logged("api started")["address"]
        worker = site.run("run", "worker", "--queue", "validations")
        ids = [site.submit(conveyor("long", lines=LONG_TASK_LINES))]
        with site.mid_task(ids[0]):
            broker.kill()
        worker.until(lambda: "Couldn't ack" in worker.stderr, "the end of the task")
        broker.start()
        site.run("run", "worker", "--queue", "events")
        site.run("run", "beat")
        site.assert_each_ends_once([*ids, site.submit(conveyor("next"))])
