"""Reading stored requests and reports back."""

from collections.abc import Sequence
from typing import NamedTuple

from sqlalchemy import Connection

from audit.database.blobs import get_blobs
from audit.errors import ConflictError
from audit.packs.stored import stored_pack
from audit.register.validations import Validation, get_validation
from rules.findings.report import Report
from rules.intake.request import Request


class StoredReport(NamedTuple):
    validation: Validation
    request: Request
    report: Report


def load_requests(db: Connection, validations: Sequence[Validation]) -> list[Request]:
    contents = get_blobs(db, (validation.request_hash for validation in validations))
    return [Request.from_bytes(contents[validation.request_hash]) for validation in validations]


def load_reports(db: Connection, validations: Sequence[Validation]) -> list[Report]:
    """Each with the pack of its day."""
    hashes = [report_hashes(validation) for validation in validations]
    contents = get_blobs(db, (report for report, _ in hashes))
    return [Report.from_bytes(contents[report], stored_pack(db, pack)) for report, pack in hashes]


def load_report(db: Connection, validation_id: str) -> StoredReport:
    validation = get_validation(db, validation_id)
    [report], [request] = load_reports(db, [validation]), load_requests(db, [validation])
    return StoredReport(validation, request, report)


def report_hashes(validation: Validation) -> tuple[str, str]:
    """The hashes of the report and its pack."""
    if validation.report_hash is None or validation.pack_hash is None:
        raise ConflictError(f"Validation {validation.id} has no report: its state is {validation.state}.")
    return validation.report_hash, validation.pack_hash
