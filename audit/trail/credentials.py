"""The token or sign-in behind the request that is being served, for the log to note beside each of its acts.

Verification holds the note against the entry that issued the credential. A role that was raised in the database for
one act, and put back, then shows.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Changed in place, because a caller is recognised in one thread and acts in another, each with a copy of the context.
_notes: ContextVar[dict[str, dict[str, object]]] = ContextVar("credentials")


@contextmanager
def one_request() -> Iterator[None]:
    reset = _notes.set({})
    try:
        yield
    finally:
        _notes.reset(reset)


def note_credential(actor: str, credential_id: str, role: str, log_size: int) -> None:
    """`log_size` is that of the snapshot in which the credential was found valid."""
    _notes.get({})[actor] = {"credential": credential_id, "role": str(role), "admitted_at_size": log_size}


def credential_of(actor: str) -> dict[str, object] | None:
    return _notes.get({}).get(actor)
