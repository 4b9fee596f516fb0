"""The events that a finished validation gives rise to."""

from audit.outbox.events import REPORT_FINISHED, Event
from audit.register.recording import Recorded
from audit.register.validations import Validation


def report_finished(record: Recorded) -> Event:
    outcome = {"state": "done", "verdict": record.verdict, "pack": record.result.report.pack.hash, "error": None}
    # An overtaken revision says nothing about the machine's release.
    return _finished(record.result.validation, outcome | {"release": record.release if record.current else None})


def validation_failed(validation: Validation) -> Event:
    outcome = {"state": "error", "verdict": None, "pack": None, "error": validation.error, "release": None}
    return _finished(validation, outcome)


def _finished(validation: Validation, outcome: dict[str, str | None]) -> Event:
    data = {
        "validation": validation.id,
        "machine": validation.machine,
        "revision": validation.revision,
        "submitter": validation.submitter,
        "request_id": validation.request_id,
    }
    return Event(REPORT_FINISHED, validation.machine, data | outcome)
