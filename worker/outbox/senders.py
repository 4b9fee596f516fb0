"""The sender for each kind of destination."""

from collections.abc import Callable
from pkgutil import resolve_name

from audit.database.store import Store
from audit.errors import StoreError
from audit.outbox.deliveries import Attempt, Delivery
from worker.settings import QueueSettings

Sender = Callable[[Store, QueueSettings, Delivery], Attempt]

# By name, so that a process loads only the libraries of the kinds in use.
SENDERS = {
    "webhook": "worker.outbox.webhook:send",
    "message": "worker.outbox.messages:send",
    "plm": "worker.plm.write_back:send",
}


def sender_for(kind: str) -> Sender:
    if kind not in SENDERS:
        raise StoreError(f"This worker cannot deliver to a destination of the kind {kind}. Upgrade it.")
    sender: Sender = resolve_name(SENDERS[kind])
    return sender
