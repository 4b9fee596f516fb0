"""What every form of a report says, and in which order: the worst first, then the thinnest margin."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from formats.reports.measures import is_margin, only_past_margin
from formats.reports.wording import MEANINGS, counted, label, moment, percent, shown
from rules.findings.report import Report
from rules.intake.request import Request
from rules.phrases import listing
from rules.version import ENGINE_VERSION

Record = Mapping[str, Any]
Fixes = Mapping[str, Sequence[Mapping[str, Any]]]
Finding = Mapping[str, Any]

VERDICT_ORDER = ("fail", "incomplete", "review", "pass")
OPEN_STATUSES = ("fail", "missing", "review")
# At about three pages a line, a longer document is of no use to a reader and takes minutes to set.
DETAILED_LINES = 200
# A headline names up to this many lines, and counts more.
_NAMED = 3


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(text for text in texts if text))


def _tightest_first(finding: Finding) -> float:
    return -finding["utilisation"] if is_margin(finding) else 1


def _lacking(findings: Sequence[Finding]) -> Finding:
    """Without figures or working, which would say little but "unknown"."""
    bare = {**findings[0], **dict.fromkeys(("value", "limit", "utilisation")), "working": (), "figures": ()}
    if len(findings) == 1:
        return bare
    return bare | {
        "source": "",
        "title": counted(len(findings), "check"),
        "rule": ", ".join(finding["rule"] for finding in findings),
    }


class Line:
    """One reducer's findings, grouped as a reader wants them."""

    def __init__(self, outline: "Outline", index: int) -> None:
        content = outline.report.line(index)
        self.index = index
        self.inputs: Mapping[str, Any] = outline.request.lines[index]
        self.id: str = content["id"]
        self.part: str = content["part"] or ""
        self.verdict: str = content["verdict"]
        self.utilisation: float | None = content["utilisation"]
        self.description: str = content.get("description") or ""
        self.maker: str = content.get("maker") or ""
        self.edition: str = content.get("edition") or ""
        self.derivation: Sequence[str] = content.get("derivation") or ()
        self.left_out: Sequence[str] = content["left_out"]
        self.findings: list[Finding] = content["findings"]
        self.fixes = self.with_titles(outline.fixes.get(self.id, ()))
        self.decisions = [decision for decision in outline.decisions if decision["line"] == self.id]

        ranked = sorted(self.findings, key=_tightest_first)
        self.open = [finding for status in OPEN_STATUSES for finding in ranked if finding["status"] == status]
        self.passed = [finding for finding in ranked if finding["status"] == "pass"]
        self.notes = [finding for finding in self.findings if finding["status"] == "note"]
        self.not_checked = [finding for finding in self.findings if finding["status"] == "not_checked"]
        self.limiting = next((finding for finding in self.findings if finding["rule"] == content["limiting"]), None)

    @property
    def attention(self) -> list[Finding]:
        """The open findings for a reader. One absent input can stop a dozen checks, which then make one entry."""
        groups: dict[tuple[str, str], list[Finding]] = {}
        for finding in self.open:
            key = finding["message"] if finding["status"] == "missing" else finding["rule"]
            groups.setdefault((finding["status"], key), []).append(finding)
        return [_lacking(group) if status == "missing" else group[0] for (status, _), group in groups.items()]

    @property
    def checks(self) -> list[Finding]:
        return self.open + self.passed

    @property
    def margins(self) -> list[Finding]:
        return [finding for finding in self.passed if is_margin(finding)]

    @property
    def decidable(self) -> bool:
        """No decision can stand in for a required input."""
        return all(finding["status"] != "missing" for finding in self.open)

    @property
    def assumptions(self) -> list[str]:
        return _distinct(text for finding in self.checks + self.notes for text in finding["assumed"])

    @property
    def log(self) -> str:
        """The file, columns, units and side that the duty was read from, if it was read from a log."""
        return "; ".join(self.derivation) if self.inputs.get("duty_columns") else ""

    @property
    def origin(self) -> str:
        """Where the line came from, and what it was checked against."""
        item, quantity = self.inputs.get("item"), self.inputs.get("quantity")
        facts = [
            self.maker,
            self.edition and f"catalog {self.edition}",
            item and f"item {item}",
            quantity not in (None, 1) and f"quantity {quantity}",
            self.inputs.get("place"),
        ]
        return " · ".join(shown(fact) for fact in facts if fact)

    def with_titles(self, fixes: Sequence[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
        """The fixes, each with the title of the check that would then limit the line, if the line has it now."""
        titles = {finding["rule"]: finding["title"] for finding in self.findings} if fixes else {}
        return [{**fix, "check": titles.get(fix.get("limiting"))} for fix in fixes]

    def decisions_on(self, finding: Finding) -> list[Mapping[str, Any]]:
        return [decision for decision in self.decisions if decision["rule"] == finding["rule"]]


class Outline:
    """Lines are worded one at a time and only when asked for, since a BOM may hold 100,000."""

    def __init__(
        self, report: Report, request: Request, record: Record | None = None, fixes: Fixes | None = None
    ) -> None:
        self.report = report
        self.request = request
        self.record = record or {}
        self.fixes = fixes or {}
        self.verdict: str = report.verdict
        self.superseded: str = f"Superseded. {why}" if (why := self.record.get("superseded")) else ""
        self.notices = [*filter(None, [self.superseded]), *self.record.get("gate", ()), *request.notices]
        self.decisions: Sequence[Mapping[str, Any]] = self.record.get("decisions") or ()

    @property
    def title(self) -> str:
        return self.request.machine + (f", revision {self.request.revision}" if self.request.revision else "")

    @cached_property
    def order(self) -> list[int]:
        """The positions of the lines that hold a reducer."""
        summaries = self.report.summaries
        return sorted(
            (index for index, summary in enumerate(summaries) if summary.verdict != "skipped"),
            key=lambda index: (VERDICT_ORDER.index(summaries[index].verdict), -(summaries[index].utilisation or 0)),
        )

    @cached_property
    def counts(self) -> Counter[str]:
        return Counter(summary.verdict for summary in self.report.summaries)

    @property
    def tally(self) -> str:
        """Such as "6 reducers: 1 fail, 5 pass. 12 other lines skipped."."""
        verdicts = ", ".join(f"{self.counts[verdict]:,} {verdict}" for verdict in VERDICT_ORDER if self.counts[verdict])
        reducers = f"{counted(len(self.order), 'reducer')}: {verdicts}." if verdicts else "No reducer found."
        skipped = counted(self.counts["skipped"], "other line" if verdicts else "line")
        return f"{reducers} {skipped} skipped." if self.counts["skipped"] else reducers

    @cached_property
    def left_out(self) -> str:
        """Such as "Not checked for lack of input: bearing loads on J1 and J2; shock on 12 lines.", or nothing."""
        checks = [
            name
            if len(self.order) == 1
            else f"{name} on {listing(ids) if len(ids) <= _NAMED else counted(len(ids), 'line')}"
            for name, ids in self.report.left_out.items()
        ]
        return shown(f"Not checked for lack of input: {'; '.join(checks)}.") if checks else ""

    @cached_property
    def meaning(self) -> str:
        """What the verdict says, and what it leaves out."""
        return f"{self._verdict_meaning()} {self.left_out}".rstrip()

    def _verdict_meaning(self) -> str:
        """A failure is laid at the catalog's door only if its own limit is exceeded."""
        pack = self.report.pack
        if self.verdict != "fail" or not pack.overlay_files:
            return MEANINGS[self.verdict]
        own = {placed.name for file in pack.definitions() for placed in file.rules if placed.from_site}
        of_the_company = all(
            only_past_margin(f) or f["rule"] in own or any(cell["trust"] == "site" for cell in f["figures"])
            for index in self.order[: min(self.counts["fail"], DETAILED_LINES)]
            for f in self.report.open_findings(index)
            if f["status"] == "fail"
        )
        return "At least one check is past a limit that the company has set." if of_the_company else MEANINGS["fail"]

    @property
    def provenance(self) -> list[tuple[str, str]]:
        """What identifies this report, for a reader who must trace or repeat it."""
        record = self.record
        facts = [
            ("Report", record.get("id") or "Not recorded in an audit trail"),
            ("Submitted by", record.get("submitter")),
            ("Evaluated", moment(record.get("time"))),
            ("Release", record.get("release") and label(record["release"])),
            ("Engine", f"Gearproof {record.get('engine') or ENGINE_VERSION}"),
            ("Figures of", "; ".join(self.catalogs)),
            ("Rule pack", self.report.pack.hash),
        ]
        return [(name, shown(value)) for name, value in facts if value]

    @property
    def catalogs(self) -> list[str]:
        """The makers whose figures were used, each with its edition."""
        editions = self.report.pack.catalog.editions
        used = {name for index in self.order if (name := self.report.edition(index))}
        return sorted(f"{editions[name].maker}, {name}" for name in used)

    def line(self, index: int) -> Line:
        return Line(self, index)

    def lines(self) -> Iterator[Line]:
        return map(self.line, self.order)


def in_detail(lines: Sequence[Line]) -> tuple[Sequence[Line], str]:
    """The lines that a document gives a section each, and what it must say if those are not all."""
    if len(lines) <= DETAILED_LINES:
        return lines, ""
    return lines[:DETAILED_LINES], (
        f"Only the {DETAILED_LINES} worst of the {len(lines):,} reducers have a section here. "
        "The XLSX, CSV and JSON reports hold every finding of every line."
    )


def describe_fix(fix: Mapping[str, Any]) -> str:
    facts = []
    if fix.get("utilisation") is not None:
        facts.append(f"tightest then: {fix.get('check') or fix['limiting']}, {percent(fix['utilisation'])} used")
    if fix.get("drop_in") is not None:
        facts.append("drop-in" if fix["drop_in"] else "not a drop-in")
    return f"{fix['summary'].rstrip('.')} ({'; '.join(facts)})." if facts else str(fix["summary"])


def describe_decision(decision: Mapping[str, Any]) -> str:
    state = decision.get("state", "active")
    if state == "active":
        state = f"expires {moment(decision['expires'])}" if decision.get("expires") else "no expiry"
    files = "".join(
        f"; attached {each['name']}, SHA-256 {each['sha256'][:16]}" for each in decision.get("attachments", ())
    )
    return (
        f"{label(decision['kind'])} by {decision['actor']} on {moment(decision['time'])} "
        f"({decision['reference']}; {state}{files}): {decision['reason']}"
    )


def cautions(finding: Finding) -> list[str]:
    """The catalog figures behind a finding that are not simply as printed."""
    return _distinct(
        f"{cell['name']} is {cell['trust']}. {cell.get('evidence') or ''}".strip()
        for cell in finding["figures"]
        if cell["trust"] in ("repaired", "doubtful")
    )
