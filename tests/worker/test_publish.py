"""Publishing and sweeping against a real broker with no worker, so that the messages can be counted."""

import pytest

from audit.nightly.runs import start_run
from audit.register.validations import claim, get_validation
from tests.faults.broker import Broker
from tests.worker.fleet import accepted, conveyor, eventually, queue_settings, reported
from worker.celery_app import Queue
from worker.embedded import services
from worker.publish import Publisher
from worker.sweeper import sweep


@pytest.fixture
def broker():
    with Broker() as started:
        yield started


@pytest.fixture
def publisher(store, broker):
    with Publisher(queue_settings(store, redis_url=broker.url, chunks_in_flight=3)) as opened:
        yield opened


def test_a_backlog_is_not_published_over_and_over(store, broker, publisher):
    ids = [accepted(store, conveyor(f"CV-{number}")) for number in range(5)]
    assert sweep(store, publisher, older_than_s=3600) == []
    assert sweep(store, publisher, older_than_s=0) == ids
    assert sweep(store, publisher, older_than_s=0) == []
    assert publisher.depths() == {"validations": 5, "nightly": 0, "events": 0}
    broker.client.flushall()
    assert sweep(store, publisher, older_than_s=0) == ids


def test_one_lost_message_is_found_behind_a_queue_that_is_not_empty(store, publisher, skip_ahead):
    held, lost, queued = (accepted(store, conveyor(f"CV-{number}")) for number in range(3))
    with store.write() as db:
        claim(db, held, lease_s=3600)
    publisher.validation(queued)
    assert sweep(store, publisher, older_than_s=0) == [lost]
    skip_ahead(hours=2)
    assert sweep(store, publisher, older_than_s=0) == [held]


def test_only_a_few_chunks_wait_in_the_broker(store, publisher):
    for number in range(6):
        reported(store, conveyor(f"CV-{number}"))
    start_run(store, actor="quality", chunk_lines=1)
    for _ in range(3):
        publisher.nightly(store)
    assert publisher.depths()["nightly"] == 3


def test_nothing_raises_while_the_broker_is_away(store, broker, publisher):
    validation_id = accepted(store, conveyor("CV-1"))
    assert publisher.validation(validation_id)
    broker.kill()
    publisher.nightly(store)
    assert (publisher.validation(validation_id), publisher.ping(), publisher.depths()) == (False, False, {})
    assert sweep(store, publisher, older_than_s=0) == []
    broker.start()
    assert eventually(lambda: sweep(store, publisher, older_than_s=0)) == [validation_id]


def test_a_submission_goes_before_bulk_work_also_after_redis_lost_both(sqlite_store, broker):
    settings = queue_settings(sqlite_store, redis_url=broker.url)
    imported = [accepted(sqlite_store, conveyor(f"CV-{number}"), bulk=True) for number in range(8)]
    awaited = accepted(sqlite_store, conveyor("RB-6"))
    with Publisher(settings) as publisher:
        assert sweep(sqlite_store, publisher, older_than_s=0) == [awaited, *imported]
        assert sweep(sqlite_store, publisher, older_than_s=0) == []
        last = accepted(sqlite_store, conveyor("RB-7"))
        publisher.validation(last)
        assert publisher.depths() == {"validations": 2, "bulk": 8, "nightly": 0, "events": 0}

    def finished():
        with sqlite_store.read() as db:
            places = {id_: get_validation(db, id_).log_seq for id_ in (*imported, awaited, last)}
        return all(places.values()) and sorted(places, key=places.get)

    with services(settings, [Queue.VALIDATIONS], scheduler=False):
        assert eventually(finished) == [awaited, last, *imported]
