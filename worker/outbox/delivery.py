"""Working through the deliveries that are due for one destination, whatever its kind."""

import time
from functools import partial

import structlog

from audit.database.sealing import unseal
from audit.database.store import Store
from audit.errors import StoreError
from audit.outbox.deliveries import Attempt, Delivery, claim_delivery, extend_delivery_lease, record_attempt
from worker.attempts import renewing, stated
from worker.outbox.senders import sender_for
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

# After this long a sender gives its thread back, so that other destinations and a shutdown get their turn.
TURN_S = 3.0


def deliver(store: Store, settings: QueueSettings, webhook_id: int) -> bool:
    """Send what is due for one destination, for one turn. True if more may be due."""
    end_of_turn = time.monotonic() + TURN_S
    lease_s = settings.webhook_timeout_s + settings.lease_s
    while time.monotonic() < end_of_turn:
        with store.write() as db:
            delivery = claim_delivery(db, webhook_id, lease_s=lease_s)
        if delivery is None:
            return False
        # A mail server or a PLM takes several exchanges, which together may outlast the lease.
        with renewing(store, partial(extend_delivery_lease, delivery=delivery, lease_s=lease_s), lease_s):
            attempt = _attempt(store, settings, delivery)
        with store.write() as db:
            state = record_attempt(db, delivery, attempt, retries_s=settings.webhook_retries_s)
        about = log.bind(webhook=webhook_id, event_id=delivery.event_id, attempt=delivery.attempts + 1)
        if state == "delivered":
            about.info("event delivered")
        elif state == "pending":
            about.warning("event not delivered; will try again", cause=attempt.error)
        else:
            about.error("event not delivered; now a dead letter", cause=attempt.error)
    return True


def _attempt(store: Store, settings: QueueSettings, delivery: Delivery) -> Attempt:
    try:
        opened = delivery._replace(secret=unseal(store.settings.key_path, delivery.secret))
        return sender_for(delivery.kind)(store, settings, opened)
    except StoreError as error:
        return Attempt(str(error))
    except Exception as error:  # Whatever it is, it must count as an attempt, or this event would block the rest.
        return Attempt(stated(error))
