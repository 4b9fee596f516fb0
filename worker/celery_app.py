"""The Celery application. Messages carry ids only, and no task has a result: the database holds all state."""

from datetime import UTC, datetime
from enum import StrEnum

from celery import Celery

from worker.broker_address import BrokerAddress
from worker.settings import QueueSettings


class Queue(StrEnum):
    """Each queue has worker processes of its own, so that none can hold up another."""

    VALIDATIONS = "validations"
    NIGHTLY = "nightly"
    EVENTS = "events"


class Task(StrEnum):
    VALIDATE = "gearproof.validate"
    REVALIDATE_CHUNK = "gearproof.revalidate_chunk"
    DISPATCH_EVENTS = "gearproof.dispatch_events"
    DELIVER = "gearproof.deliver"
    UPKEEP = "gearproof.upkeep"


ROUTES = {
    Task.VALIDATE: Queue.VALIDATIONS,
    Task.REVALIDATE_CHUNK: Queue.NIGHTLY,
    Task.DISPATCH_EVENTS: Queue.EVENTS,
    Task.DELIVER: Queue.EVENTS,
    Task.UPKEEP: Queue.EVENTS,
}
KEY_PREFIX = "gearproof:"
# Kombu keeps a list for each priority of a queue, and empties that of 0 first. The separator is its default.
BULK_PRIORITY = 9
BULK_LIST = f"{Queue.VALIDATIONS}\x06\x16{BULK_PRIORITY}"
SOCKET_TIMEOUT_S = 5.0


def create_celery(settings: QueueSettings) -> Celery:
    url = BrokerAddress.parse(settings.broker()).for_kombu
    app = Celery("gearproof", set_as_current=False)
    app.conf.update(
        # Named apart, because Celery would let a CELERY_BROKER_URL meant for another program override `broker_url`.
        broker_read_url=url,
        broker_write_url=url,
        broker_transport_options={
            "global_keyprefix": KEY_PREFIX,
            "visibility_timeout": settings.visibility_timeout_s,
            "socket_connect_timeout": SOCKET_TIMEOUT_S,
            "socket_keepalive": True,
        },
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        task_routes={task.value: {"queue": queue.value} for task, queue in ROUTES.items()},
        task_default_queue=Queue.VALIDATIONS.value,
        task_ignore_result=True,
        task_time_limit=settings.task_timeout_s,
        accept_content=["json"],
        worker_prefetch_multiplier=1,
        worker_proc_alive_timeout=60,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_redirect_stdouts=False,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        # Beat keeps no state of its own. Its tick asks the database what is due, the nightly run included.
        beat_scheduler="celery.beat:Scheduler",
        beat_schedule={
            "upkeep": {
                "task": Task.UPKEEP.value,
                "schedule": settings.sweep_interval_s,
                "last_run_at": datetime.fromtimestamp(0, UTC),
                "options": {"expires": max(60.0, settings.sweep_interval_s)},
            }
        },
    )
    return app
