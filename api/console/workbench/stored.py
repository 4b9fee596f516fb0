"""The stored revision that a draft starts from, and the one that it would follow."""

from functools import lru_cache
from typing import NamedTuple

from audit.database.blobs import get_blobs
from audit.database.store import Store
from audit.errors import NotFoundError
from audit.fleet.history import list_revisions
from audit.register.machines import get_machine
from audit.register.validations import Validation, get_validation
from rules.intake.request import Request
from rules.intake.validation import Line


class Revision(NamedTuple):
    validation: Validation
    request: Request
    lines: dict[str, Line]

    @property
    def number(self) -> int:
        return self.validation.revision_number

    @property
    def name(self) -> str:
        label = self.validation.revision
        return f"revision {label}" if label else f"revision number {self.number}"


def revision_of(store: Store, machine: str, number: int | None = None) -> Revision:
    """The current one, unless a number is given."""
    with store.read() as db:
        number = number or get_machine(db, machine).latest_number
        found = list_revisions(db, machine, before=number + 1, limit=1)
        if not found or found[0]["number"] != number:
            raise NotFoundError(f"{machine} has no revision number {number}.")
        validation = get_validation(db, found[0]["validation"])
    return Revision(validation, *_content(store, validation.request_hash))


def current_revision(store: Store, machine: str) -> Revision | None:
    try:
        return revision_of(store, machine)
    except NotFoundError:
        return None


@lru_cache(maxsize=4)
def _content(store: Store, request_hash: str) -> tuple[Request, dict[str, Line]]:
    """Kept, since every keystroke asks for it."""
    with store.read() as db:
        request = Request.from_bytes(get_blobs(db, [request_hash])[request_hash])
    return request, {line["id"]: line for line in request.lines}
