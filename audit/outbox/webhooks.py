"""Registering webhooks, and looking after their deliveries."""

import base64
import secrets
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

from sqlalchemy import Row, delete, func, insert, select, update

from audit import clock
from audit.database.store import Store
from audit.outbox.events import known_types
from audit.outbox.tables import deliveries, events, webhooks
from audit.trail import log
from rules.errors import InputError, Problem

DELIVERY_STATES = ("pending", "delivered", "dead")
MAX_URL_LENGTH = 2000


def add_webhook(store: Store, url: str, *, actor: str, types: Iterable[str] = ()) -> dict[str, Any]:
    """Register a destination for the events from now on. This is the only answer that holds its secret."""
    origin, wanted = _origin(url), known_types(types)
    secret = "whsec_" + base64.b64encode(secrets.token_bytes(32)).decode()
    values = {"url": url, "types": " ".join(wanted), "secret": secret, "created_by": actor, "created_at": clock.now()}
    with store.write() as db:
        row = db.execute(insert(webhooks).returning(webhooks), values).one()
        data = {"origin": origin, "types": wanted}
        log.append(db, log.Entry("webhook.added", actor, f"Events go to {origin}", subject=str(row.id), data=data))
    return _describe(row) | {"secret": secret}


def list_webhooks(store: Store) -> list[dict[str, Any]]:
    with store.read() as db:
        rows = db.execute(select(webhooks).where(webhooks.c.removed_at.is_(None)).order_by(webhooks.c.id))
        return [_describe(row) for row in rows]


def remove_webhook(store: Store, webhook_id: int, *, actor: str) -> bool:
    """Stop sending to a destination, and drop what it has not received. False if there is no such webhook."""
    removal = update(webhooks).where(webhooks.c.id == webhook_id, webhooks.c.removed_at.is_(None))
    with store.write() as db:
        url = db.scalar(removal.values(removed_at=clock.now(), secret=None).returning(webhooks.c.url))
        if url is None:
            return False
        unsent = delete(deliveries).where(deliveries.c.webhook_id == webhook_id, deliveries.c.state != "delivered")
        data = {"origin": _origin(url), "undelivered": db.execute(unsent).rowcount}
        reason = f"Events no longer go to {data['origin']}"
        log.append(db, log.Entry("webhook.removed", actor, reason, subject=str(webhook_id), data=data))
    return True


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
    """Give dead letters a fresh round of attempts, and return how many there were."""
    revival = update(deliveries).where(deliveries.c.state == "dead")
    if webhook_id is not None:
        revival = revival.where(deliveries.c.webhook_id == webhook_id)
    if delivery_id is not None:
        revival = revival.where(deliveries.c.id == delivery_id)
    with store.write() as db:
        count = db.execute(revival.values(state="pending", attempts=0, next_attempt_at=clock.now())).rowcount
        if count:
            data = {"webhook": webhook_id, "delivery": delivery_id, "count": count}
            log.append(db, log.Entry("webhook.retried", actor, "Dead letters are sent again", data=data))
    return count


def delivery_counts(store: Store) -> dict[str, int]:
    with store.read() as db:
        counts = db.execute(select(deliveries.c.state, func.count()).group_by(deliveries.c.state))
        return dict.fromkeys(DELIVERY_STATES, 0) | {row[0]: row[1] for row in counts}


def _describe(row: Row[Any]) -> dict[str, Any]:
    return {
        "id": row.id,
        "url": row.url,
        "types": row.types.split(),
        "created_by": row.created_by,
        "created_at": clock.stamp(row.created_at),
    }


def _origin(url: str) -> str:
    """Check a destination, and return the part that may be logged: a path or query often holds a key."""
    cause = "must be an http:// or https:// address with a host, and no spaces"
    try:
        parts = urlsplit(url)
        if len(url) > MAX_URL_LENGTH:
            cause = f"must be at most {MAX_URL_LENGTH} characters"
        elif "@" in parts.netloc:
            cause = "must not hold a user name or password; the signature identifies the sender"
        elif parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and _is_one_word(url):
            return f"{parts.scheme}://{parts.netloc}"
    except ValueError:
        cause = "has a host or port that cannot be read"
    raise InputError([Problem("request", "url", cause)])


def _is_one_word(text: str) -> bool:
    return text.isprintable() and " " not in text
