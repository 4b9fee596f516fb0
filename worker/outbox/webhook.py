"""Sending events to webhooks, signed to the Standard Webhooks specification."""

import asyncio
import ssl
from email.utils import parsedate_to_datetime
from functools import cache

import httpx
from standardwebhooks import Webhook

from audit import clock
from audit.database.store import Store
from audit.outbox.deliveries import Attempt, Delivery
from rules.version import ENGINE_VERSION
from worker.settings import QueueSettings


def send(_: Store, settings: QueueSettings, delivery: Delivery) -> Attempt:
    return asyncio.run(_post(delivery, settings.webhook_timeout_s))


async def _post(delivery: Delivery, timeout_s: float) -> Attempt:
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
            return _outcome(response)
    except TimeoutError:
        return Attempt(f"No answer within {timeout_s:g} s")


def _outcome(response: httpx.Response) -> Attempt:
    if response.is_success:
        return Attempt()
    if response.status_code == httpx.codes.GONE:
        return Attempt("HTTP 410; the receiver is gone, so the webhook was disabled", gone=True)
    error = f"HTTP {response.status_code}" + ("; redirects are not followed" if response.is_redirect else "")
    return Attempt(error, retry_after_s(response.headers.get("retry-after", "")))


def retry_after_s(header: str) -> float:
    """The header gives seconds or a date. One that is neither asks for nothing."""
    if header.strip().isdecimal():
        return float(header)
    try:
        return (clock.in_utc(parsedate_to_datetime(header)) - clock.now()).total_seconds()
    except (ValueError, OverflowError):
        return 0


@cache
def _certificates() -> ssl.SSLContext:
    return httpx.create_ssl_context()
