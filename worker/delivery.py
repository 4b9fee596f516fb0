"""Sending events to webhooks, signed to the Standard Webhooks specification."""

import asyncio
import ssl
import time
from functools import cache

import httpx
import structlog
from standardwebhooks import Webhook

from audit import clock
from audit.database.store import Store
from audit.outbox.deliveries import Delivery, claim_delivery, record_attempt
from rules.version import ENGINE_VERSION
from worker.attempts import stated
from worker.settings import QueueSettings

log = structlog.get_logger(__name__)

# After this long a sender gives its thread back, so that other webhooks and a shutdown get their turn.
TURN_S = 3.0


def deliver(store: Store, settings: QueueSettings, webhook_id: int) -> bool:
    """Send what is due for one webhook, for one turn. True if more may be due."""
    end_of_turn = time.monotonic() + TURN_S
    while time.monotonic() < end_of_turn:
        with store.write() as db:
            delivery = claim_delivery(db, webhook_id, lease_s=settings.webhook_timeout_s + settings.lease_s)
        if delivery is None:
            return False
        error = asyncio.run(_post(delivery, settings.webhook_timeout_s))
        with store.write() as db:
            state = record_attempt(db, delivery, error, retries_s=settings.webhook_retries_s)
        about = log.bind(webhook=webhook_id, event_id=delivery.event_id, attempt=delivery.attempts + 1)
        if state == "delivered":
            about.info("event delivered")
        elif state == "pending":
            about.warning("event not delivered; will try again", cause=error)
        else:
            about.error("event not delivered; now a dead letter", cause=error)
    return True


async def _post(delivery: Delivery, timeout_s: float) -> str | None:
    """Why the receiver did not take the event, or None if it did."""
    now = clock.now()
    headers = {
        "content-type": "application/cloudevents+json; charset=utf-8",
        "user-agent": f"gearproof/{ENGINE_VERSION}",
        "webhook-id": delivery.event_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(delivery.secret).sign(delivery.event_id, now, delivery.body),
    }
    try:
        # One limit for the whole exchange: a limit for each read would let a receiver drip bytes for ever.
        # The answer's body is never read.
        async with (
            httpx.AsyncClient(verify=_certificates(), timeout=None, follow_redirects=False) as client,
            asyncio.timeout(timeout_s),
            client.stream("POST", delivery.url, content=delivery.body.encode(), headers=headers) as response,
        ):
            if response.is_success:
                return None
            return f"HTTP {response.status_code}" + ("; redirects are not followed" if response.is_redirect else "")
    except TimeoutError:
        return f"No answer within {timeout_s:g} s"
    except Exception as error:  # Whatever it is, it must count as an attempt, or this event would block the rest.
        return stated(error)


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
