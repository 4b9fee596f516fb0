"""Reading stored requests and reports back."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from audit.database.blobs import Content, content_hash, get_blobs, get_contents
from audit.errors import ConflictError, IntegrityError
from audit.packs.stored import stored_pack
from audit.register.validations import Validation, get_validation
from rules.findings.report import Report
from rules.intake.request import Request


class StoredReport(NamedTuple):
    validation: Validation
    request: Request
    report: Report


def load_requests(db: Connection, validations: Sequence[Validation]) -> list[Request]:
    return list(map(Request.from_bytes, request_contents(db, validations)))


def request_contents(db: Connection, validations: Sequence[Validation]) -> list[bytes]:
    contents = get_blobs(db, (validation.request_hash for validation in validations))
    return [contents[validation.request_hash] for validation in validations]


def load_reports(db: Connection, validations: Sequence[Validation]) -> list[Report]:
    """Each with the pack of its day."""
    return [
        Report.from_bytes(content.data, stored_pack(db, str(validation.pack_hash)))
        for validation, content in zip(validations, report_contents(db, validations), strict=True)
    ]


def report_contents(db: Connection, validations: Sequence[Validation]) -> list[Content]:
    """The very bytes that each validation's hash names, whether they are stored or a report points to its findings."""
    names = [validation.stored_as or report_hashes(validation)[0] for validation in validations]
    stored = get_contents(db, names)
    return [as_reported(stored[name], validation) for name, validation in zip(names, validations, strict=True)]


def as_reported(stored: Content, validation: Validation) -> Content:
    if validation.stored_as is None:
        return stored
    report_hash, pack_hash = report_hashes(validation)
    data = under_pack(stored.data, pack_hash)
    if content_hash(data) != report_hash:
        raise IntegrityError(f"The stored content {report_hash} has been altered.")
    return Content(report_hash, data, stored.base or stored)


def under_pack(report: bytes, pack_hash: str) -> bytes:
    """A stored report as it would be if another pack had given the same findings. It names its pack near the start."""
    before, key, rest = report.partition(b'"pack":"')
    return before + key + pack_hash.encode() + rest[len(pack_hash) :]


def load_report(db: Connection, validation_id: str) -> StoredReport:
    validation = get_validation(db, validation_id)
    [report], [request] = load_reports(db, [validation]), load_requests(db, [validation])
    return StoredReport(validation, request, report)


def report_hashes(validation: Validation) -> tuple[str, str]:
    """The hashes of the report and its pack."""
    if validation.report_hash is None or validation.pack_hash is None:
        raise ConflictError(f"Validation {validation.id} has no report: its state is {validation.state}.")
    return validation.report_hash, validation.pack_hash
