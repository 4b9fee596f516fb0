"""What a new report does to its machine's earlier failures and to the decisions on it. Nothing here writes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from audit import clock
from audit.database.tables import validations
from audit.errors import IntegrityError
from audit.packs.changes import list_activations
from audit.register.reports import load_report, load_requests
from audit.register.validations import Validation, get_validation
from audit.release.failures import failures_in, follow
from audit.release.lapses import Decision, lapse_causes, quantity_rose
from audit.release.ledger import Entry, Failure, Ledger, latest_validation
from audit.release.moves import moves
from audit.release.state import DROPPED
from audit.trail import log
from rules.findings.report import Report
from rules.intake.request import Request


class Present(NamedTuple):
    request: Request
    report: Report
    validation: Validation  # any of this revision's


class Aftermath:
    def __init__(self, db: Connection, requests: Mapping[str, Request] | None = None) -> None:
        """`requests` are those at hand, by validation."""
        self._db = db
        self._requests = dict(requests or {})

    def failures(self, ledger: Ledger, earlier: Entry | None, present: Present) -> list[Failure]:
        """Those that the machine is following, and those of the report that was current until now."""
        if earlier and earlier["data"]["request"] == present.validation.request_hash:
            self._requests[earlier["subject"]] = present.request
        followed = self._follow(ledger.failures + failures_in(earlier), present)
        return [self._undone_by_rollback(failure, present) or failure for failure in followed]

    def late_failures(self, ledger: Ledger, late: Entry, present: Present | None) -> list[Failure]:
        """With those of a revision that a later one overtook in the queue."""
        if not (found := failures_in(late)):
            return ledger.failures
        if present is None and (reported := latest_validation(self._db, ledger)):
            validation, request, report = load_report(self._db, reported.id)
            present = Present(request, report, validation)
        assert present
        return self._follow(found + ledger.failures, present)

    def _follow(self, failures: list[Failure], present: Present) -> list[Failure]:
        if not failures:
            return []
        lost = {id_ for id_ in {failure.validation for failure in failures} if not self._is_readable(id_)}
        # A damaged record must neither stop the machine's later revisions nor clear its failures.
        unknown = {"outcome": "dropped", "detail": "The request in which it failed can no longer be read."}
        kept = [each._replace(**unknown) for each in failures if each.validation in lost and each.outcome != "fixed"]  # type: ignore[arg-type]
        readable = (failure for failure in failures if failure.validation not in lost)
        number = present.validation.revision_number
        return kept + follow(readable, self.request_of, present.request, present.report, number)

    def _is_readable(self, validation_id: str) -> bool:
        try:
            self.request_of(validation_id)
        except IntegrityError:
            return False
        return True

    def _undone_by_rollback(self, failure: Failure, present: Present) -> Failure | None:
        """A check that came with a pack goes with it, if this very revision had been judged without it before."""
        if failure.outcome != "dropped":
            return None
        column, pack = validations.c, present.report.pack.hash
        first_use = select(column.pack_hash, func.min(column.log_seq)).group_by(column.pack_hash)
        first = dict(
            map(tuple, self._db.execute(first_use.where(column.revision_id == present.validation.revision_id)))
        )
        if pack not in first:
            return None
        failed, active = get_validation(self._db, failure.validation), list_activations(self._db)[0]
        same_revision = failed.revision_id == present.validation.revision_id
        if same_revision and first[pack] < first[failed.pack_hash] and active["rollback"] and active["pack"] == pack:
            return failure._replace(outcome="fixed", detail="The pack that brought this check was rolled back.")
        return None

    def moves(self, unended: Sequence[Decision], earlier: Entry | None, present: Present) -> list[log.Entry]:
        """The decisions that follow their lines from the report that was current until now."""
        if not (unended and earlier) or earlier["data"]["request"] == present.validation.request_hash:
            return []
        if not self._is_readable(earlier["subject"]):
            return []
        return list(moves(unended, self.request_of(earlier["subject"]), present.request, present.report))

    def lapses(
        self, unended: Iterable[Decision], failures: list[Failure], present: Present
    ) -> Iterator[tuple[Decision, str]]:
        """The decisions that do not carry over, each with the cause."""
        dropped = {(failure.line, failure.rule) for failure in failures if failure.outcome == "dropped"}
        for decision, cause in lapse_causes(unended, present.request, present.report, clock.now()):
            if not cause and decision["status"] == DROPPED and (decision["line_id"], decision["rule"]) not in dropped:
                cause = "finding_changed"
            if not cause and quantity_rose(decision, present.request, self.request_of):
                cause = "quantity_rose"
            if cause:
                yield decision, cause

    def request_of(self, validation_id: str) -> Request:
        if validation_id not in self._requests:
            [self._requests[validation_id]] = load_requests(self._db, [get_validation(self._db, validation_id)])
        return self._requests[validation_id]
