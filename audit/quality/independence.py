"""Nobody decides on an input that they have submitted, in whichever revision."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from sqlalchemy import Connection, select

from audit.access.people import same_person
from audit.database.blobs import get_blob
from audit.database.tables import revisions
from audit.errors import ForbiddenError
from audit.loads.kept import get_loads
from audit.loads.positions import SOURCE
from audit.register.machines import spelt_alike
from audit.register.reports import StoredReport
from audit.release.lapses import normal
from rules.findings.drift import LABELS
from rules.intake.request import Request

_NOT_THE_INPUT = frozenset({"id", "part", "maker", "edition", *LABELS})


def refuse_submitter(db: Connection, actor: str, stored: StoredReport, position: int) -> None:
    """The line counts under any id, and however its part is spelt or its duty laid out."""
    name = stored.validation.machine
    if same_person(db, actor, [stored.validation.submitter]):
        raise ForbiddenError(f"{actor} submitted this revision of {name}, so someone else must decide on it.")
    query = select(*revisions.c["submitter", "request_hash", "number"]).order_by(revisions.c.number)
    submitted: dict[str, dict[str, int]] = defaultdict(dict)
    for row in db.execute(query.where(revisions.c.machine_id.in_([each.id for each in spelt_alike(db, name)]))):
        submitted[row.submitter][row.request_hash] = row.number
    line, identify = stored.request.lines[position], stored.report.pack.catalog.identify

    if SOURCE in line:
        kept = get_loads(db, name, stored.report.pack).positions.get(line["id"])
        if kept and kept.origin and same_person(db, actor, [kept.origin.actor]):
            raise ForbiddenError(f"{actor} gave the kept loads of this line, so someone else must decide on it.")

    def part(of: Mapping[str, Any]) -> str:
        identity = identify(text := str(of.get("part")))
        return (identity and identity.part) or text

    for submitter, requests in submitted.items():
        for request_hash, number in requests.items() if same_person(db, actor, [submitter]) else ():
            others = Request.from_bytes(get_blob(db, request_hash)).lines
            if any(part(other) == part(line) and _input(other) == _input(line) for other in others):
                raise ForbiddenError(
                    f"{actor} submitted the same input for this line in revision no. {number} of {name}, "
                    "so someone else must decide on it."
                )


def _input(line: Mapping[str, Any]) -> Any:
    given = normal({name: value for name, value in line.items() if name not in _NOT_THE_INPUT})
    if isinstance(duty := given.get("duty"), list) and all(isinstance(segment, dict) for segment in duty):
        given["duty"] = {name: [segment.get(name) for segment in duty] for name in set().union(*duty)}
    return given
