"""An evaluation in the forms in which it is stored."""

from functools import cached_property
from typing import Any

import orjson

from audit.database.blobs import Blob, Content, content_hash
from audit.register.line_index import IndexRows, index_rows
from audit.register.reports import under_pack
from audit.register.validations import Validation
from rules.findings.movement import Movement
from rules.findings.report import Report
from rules.intake.request import Request


class Result:
    """Build it before `Store.write()`: this is where the time goes.

    `validation` is the claimed validation or, in a nightly run, the current one that was evaluated again. Then a
    form is made only when it is asked for, since most reports need few of them.
    """

    def __init__(
        self, validation: Validation, request: Request | bytes, report: Report, stored: Content | None = None
    ) -> None:
        """`stored` is a report that has been read already. If it is the validation's, it spares a second hash."""
        self.validation, self._request, self.report, self._stored = validation, request, report, stored
        self.content = report.to_bytes()
        self.report_hash = content_hash(self.content)
        self.unchanged = self.report_hash == validation.report_hash
        # What moved since the stored report that this one replaces, if someone has found that no status did.
        self.movement: Movement | None = None
        if validation.report_hash is None:
            _ = self.blob, self.index_hash, self.facts

    @cached_property
    def request(self) -> Request:
        return Request.from_bytes(self._request) if isinstance(self._request, bytes) else self._request

    @cached_property
    def same_findings(self) -> bool:
        """Whether it differs from the stored report in nothing but the pack that it names."""
        if (before := self.validation.pack_hash) is None:
            return False
        as_before = under_pack(self.content, before)
        if self._stored and self._stored.hash == self.validation.report_hash:
            return as_before == self._stored.data
        return content_hash(as_before) == self.validation.report_hash

    @cached_property
    def blob(self) -> Blob:
        return Blob.of(self.content, self.report_hash)

    @cached_property
    def index(self) -> IndexRows:
        return index_rows(self.validation.machine_id, self.report)

    @cached_property
    def index_hash(self) -> str:
        return content_hash(orjson.dumps(self.index, default=tuple))

    @property
    def utilisation(self) -> float | None:
        return max((used for used in self.report.content["utilisation"] if used is not None), default=None)

    def moved_lines(self) -> list[tuple[int, int, str | None, float | None]]:
        """Machine, position, limiting check and utilisation of each line whose row in the fleet's index may differ."""
        now = list(zip(self.report.content["limiting"], self.report.content["utilisation"], strict=True))
        then = self.movement.limiting_before if self.movement else [None] * len(now)
        return [(self.validation.machine_id, at, *each) for at, each in enumerate(now) if each != then[at]]

    @cached_property
    def facts(self) -> dict[str, Any]:
        """What the log says of a report: enough for the gate, and to search the trail by part, rule and status."""
        lines, findings = self.index
        parts: dict[str, set[str]] = {}
        for line in lines:
            parts.setdefault(line.verdict, set()).add(line.part or "")
        by_position = {line.position: line for line in lines}
        return {
            "verdict": self.report.verdict,
            "parts": {verdict: sorted(names) for verdict, names in parts.items()},
            "open": [[by_position[at].line_id, by_position[at].part, rule, status] for _, at, rule, status in findings],
        }
