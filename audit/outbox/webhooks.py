"""Registering webhooks, and looking after their deliveries."""

import base64
import secrets
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import func, select, update

from audit import clock
from audit.database.store import Store
from audit.outbox.destinations import (
    DELIVERY_STATES,
    WEBHOOK,
    add_destination,
    enable_destination,
    list_destinations,
    remove_destination,
)
from audit.outbox.tables import deliveries, events, webhooks
from audit.trail import log
from rules.errors import InputError, Problem

MAX_URL_LENGTH = 2000


def add_webhook(store: Store, url: str, *, actor: str, types: Iterable[str] = ()) -> dict[str, Any]:
    """Register a destination for the events from now on. This is the only answer that holds its secret."""
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    added = add_destination(store, WEBHOOK, _checked(url), actor=actor, types=types, secret=secret)
    return added | {"secret": secret}


def list_webhooks(store: Store) -> list[dict[str, Any]]:
    return list_destinations(store, WEBHOOK)


def remove_webhook(store: Store, webhook_id: int, *, actor: str) -> bool:
    return remove_destination(store, webhook_id, actor=actor, kind=WEBHOOK)


def list_deliveries(
    store: Store, *, state: str | None = None, webhook_id: int | None = None, limit: int = 100, after: int = 0
) -> list[dict[str, Any]]:
    """Oldest first. `after` is the last id of the page before."""
    query = select(deliveries, events.c.id.label("event"), events.c.type).join_from(deliveries, events)
    if state is not None:
        query = query.where(deliveries.c.state == state)
    if webhook_id is not None:
        query = query.where(deliveries.c.webhook_id == webhook_id)
    with store.read() as db:
        return [
            {
                "id": row.id,
                "webhook": row.webhook_id,
                "event": row.event,
                "type": row.type,
                "state": row.state,
                "attempts": row.attempts,
                "last_attempt_at": clock.stamp(row.last_attempt_at),
                "next_attempt_at": clock.stamp(row.next_attempt_at),
                "error": row.last_error,
            }
            for row in db.execute(query.where(deliveries.c.id > after).order_by(deliveries.c.id).limit(limit))
        ]


def retry_dead(store: Store, *, actor: str, webhook_id: int | None = None, delivery_id: int | None = None) -> int:
    """Give dead letters a fresh round of attempts, and return how many there were.

    A destination that said it was gone is left alone, unless `webhook_id` names it: then it gets events again.
    """
    enabled = select(webhooks.c.id).where(webhooks.c.disabled_at.is_(None))
    revival = update(deliveries).where(deliveries.c.state == "dead", deliveries.c.webhook_id.in_(enabled))
    if webhook_id is not None:
        revival = revival.where(deliveries.c.webhook_id == webhook_id)
    if delivery_id is not None:
        revival = revival.where(deliveries.c.id == delivery_id)
    with store.write() as db:
        if webhook_id is not None:
            enable_destination(db, webhook_id, actor=actor)
        count = db.execute(revival.values(state="pending", attempts=0, next_attempt_at=clock.now())).rowcount
        if count:
            data = {"webhook": webhook_id, "delivery": delivery_id, "count": count}
            log.append(db, log.Entry("webhook.retried", actor, "Dead letters are sent again", data=data))
    return count


def delivery_counts(store: Store) -> dict[str, int]:
    with store.read() as db:
        counts = db.execute(select(deliveries.c.state, func.count()).group_by(deliveries.c.state))
        return dict.fromkeys(DELIVERY_STATES, 0) | {row[0]: row[1] for row in counts}


def _checked(url: str) -> str:
    cause = "must be an http:// or https:// address with a host, and no spaces"
    try:
        parts = urlsplit(url)
        if len(url) > MAX_URL_LENGTH:
            cause = f"must be at most {MAX_URL_LENGTH} characters"
        elif "@" in parts.netloc:
            cause = "must not hold a user name or password; the signature identifies the sender"
        elif parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and _is_one_word(url):
            return url
    except ValueError:
        cause = "has a host or port that cannot be read"
    raise InputError([Problem("request", "url", cause)])


def _is_one_word(text: str) -> bool:
    return text.isprintable() and " " not in text
