"""What a new revision's label says, beside the labels that its machine has had."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

import orjson
import zstandard
from sqlalchemy import Connection, Row, select

from audit.database.blobs import Blob, get_blob
from audit.database.names import name_key
from audit.database.tables import revisions
from audit.errors import IntegrityError

_PROVENANCE = ("place", "within_line", "duty_source", "loads_source", "part_source")
# Only in these two schemes is the order of two labels beyond doubt.
_ORDERED = (re.compile("[a-z]"), re.compile("[0-9]{1,4}"))
_DRESSING = re.compile(r"^(?:rev(?:ision)?(?:[ ._-]+(?=\w)|(?=[0-9])))?(?:0+(?=[0-9]))?")


class Placing(NamedTuple):
    number: int = 1
    follows: str | None = None  # the label of the revision that is current
    set_aside: bool = False
    goes_back: bool = False
    out_of_order: bool = False  # the label is new, and sorts before the current one
    differs_from: int | None = None  # the last revision with this label, if its content is another

    def facts(self) -> dict[str, Any]:
        """For the log. An ordinary revision has nothing to say here."""
        unusual = {name: value for name, value in self._asdict().items() if value and name not in ("number", "follows")}
        return unusual and unusual | {"follows": self.follows}


def place_revision(db: Connection, machine: Row[Any], label: str | None, content: Blob, *, go_back: bool) -> Placing:
    if not machine.latest_number:
        return Placing()
    columns = revisions.c["number", "label", "request_hash", "set_aside"]
    earlier = db.execute(select(*columns).where(revisions.c.machine_id == machine.id).order_by(columns[0])).all()
    in_line = [row for row in earlier if not row.set_aside]
    placing, key, current = Placing(earlier[-1].number + 1, in_line[-1].label), _key(label), in_line[-1]
    namesakes = [row for row in in_line if key and _key(row.label) == key]
    if not namesakes:
        return placing._replace(out_of_order=not go_back and _sorts_before(key, _key(current.label)))
    last = namesakes[-1]
    if last.request_hash != content.hash and not _same_lines(db, last.request_hash, content):
        placing = placing._replace(differs_from=last.number)
    return placing if last is current else placing._replace(set_aside=not go_back, goes_back=go_back)


def _key(label: str | None) -> str:
    """`Rev. B` is `B`, and `01` is `1`, as another export or a spreadsheet may write them."""
    return _DRESSING.sub("", name_key(label or ""))


def _sorts_before(key: str, other: str) -> bool:
    alike = any(scheme.fullmatch(key) and scheme.fullmatch(other) for scheme in _ORDERED)
    return alike and key.zfill(4) < other.zfill(4)


def _same_lines(db: Connection, stored_hash: str, content: Blob) -> bool:
    """The file's name, the order of its rows and what its reader remarked are no part of the content."""
    try:
        sides = get_blob(db, stored_hash), zstandard.decompress(content.data)
    except IntegrityError:
        return False
    old, new = (
        {
            line["id"]: {name: value for name, value in line.items() if name not in _PROVENANCE and value is not None}
            for line in orjson.loads(side)["lines"]
        }
        for side in sides
    )
    return old == new


def label_notices(data: Mapping[str, Any]) -> list[str]:
    """What to tell people of a revision, from the data of its `request.submitted` entry."""
    revision, follows = f"Revision {data['revision']}", data.get("follows") or "a revision without a label"
    earlier = data.get("differs_from")
    notices = {
        "set_aside": f"{revision} arrived again as no. {data['number']}, after the machine had moved on to {follows}. "
        "It is stored, but is not current. To return to it, submit it with go_back (--go-back).",
        "goes_back": f"The machine went back from {follows} to {data['revision']}.",
        "out_of_order": f"{revision} arrived after {follows}, and is current because its label is new.",
        "differs_from": f"{revision} (no. {data['number']}) has other content than it had as no. {earlier}.",
    }
    return [text for fact, text in notices.items() if data.get(fact)]
