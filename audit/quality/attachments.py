"""Documents behind a decision, such as the maker's letter. The log entry, which has the file's hash, is the record."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Self

import orjson
from sqlalchemy import Connection, select

from audit.database.blobs import Blob, get_blob, put_blobs
from audit.database.bulk import batches
from audit.database.columns import storable
from audit.database.tables import log_entries
from audit.errors import ConflictError, NotFoundError
from audit.trail import log
from formats.reports.wording import shown
from rules.errors import InputError, Problem

ATTACHED = "decision.attached"
MAX_BYTES = 20 * 2**20
MAX_FILES = 10
_NAME_LENGTH = 120


class Attachment(NamedTuple):
    name: str
    size: int
    blob: Blob

    @classmethod
    def of(cls, name: str, content: bytes) -> Self:
        """Checked, hashed and compressed: make it before `Store.write()`."""
        # The end of a long name is kept, since it says what kind of file this is.
        name = shown(storable(re.split(r"[/\\]", name)[-1])).strip()[-_NAME_LENGTH:] or "attachment"
        if not 0 < len(content) <= MAX_BYTES:
            cause = f"is larger than the limit of {MAX_BYTES // 2**20} MiB" if content else "is empty"
            raise InputError([Problem("decision", "attachment", f"{name} {cause}")])
        return cls(name, len(content), Blob.of(content))


def attach(
    db: Connection, decisions: Sequence[Mapping[str, Any]], files: Sequence[Attachment], *, actor: str
) -> list[dict[str, Any]]:
    """Add each file to each decision, and return the decisions with all their attachments. A file is stored once."""
    entries = []
    for decision in with_attachments(db, decisions):
        known = {each["sha256"] for each in decision["attachments"]}
        new = {file.blob.hash: file for file in files if file.blob.hash not in known}
        if len(known) + len(new) > MAX_FILES:
            raise ConflictError(f"A decision takes at most {MAX_FILES} attachments.")
        about = {name: decision[name] for name in ("line", "part", "rule", "status")}
        for digest, file in new.items():
            data = about | {"attachment": digest, "name": file.name, "size": file.size}
            reason = f"Evidence for {decision['reference']}"
            entries.append(log.Entry(ATTACHED, actor, reason, decision["machine"], decision["id"], data))
    if entries:
        put_blobs(db, (file.blob for file in files))
        log.append(db, *entries)
    return with_attachments(db, decisions)


def with_attachments(db: Connection, decisions: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    found: dict[str, list[dict[str, Any]]] = {decision["id"]: [] for decision in decisions}
    for entry in _entries(db, {decision["machine"] for decision in decisions}):
        found.get(entry["subject"], []).append(describe_attachment(entry))
    return [{**decision, "attachments": found[decision["id"]]} for decision in decisions]


def _entries(db: Connection, machines: Iterable[str]) -> Iterable[dict[str, Any]]:
    column = log_entries.c
    for batch in batches(machines):
        # LIKE, so that the index by machine is used and not that by kind.
        query = select(column.body).where(column.machine.in_(batch), column.kind.like(ATTACHED))
        yield from map(orjson.loads, db.scalars(query.order_by(column.seq)).all())


def describe_attachment(entry: Mapping[str, Any]) -> dict[str, Any]:
    data = entry["data"]
    return {"name": data["name"], "size": data["size"], "sha256": data["attachment"]} | {
        name: entry[name] for name in ("actor", "time")
    }


def read_attachment(db: Connection, decision: Mapping[str, Any], sha256: str) -> tuple[str, bytes]:
    """The file's name and content. One that no longer has its hash is refused."""
    for each in with_attachments(db, [decision])[0]["attachments"]:
        if each["sha256"] == sha256:
            return each["name"], get_blob(db, sha256)
    raise NotFoundError(f"Decision {decision['id']} has no attachment {storable(sha256)}.")


def bundle_path(entry: Mapping[str, Any]) -> str:
    """Named by its hash, since a user's file name is no safe path. The suffix lets it be opened."""
    suffix = re.search(r"\.[A-Za-z0-9]{1,8}\Z", entry["data"]["name"])
    return f"attachments/{entry['data']['attachment']}{suffix[0].lower() if suffix else ''}"
