"""The short report: all that a signature vouches for, without the working."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby

from formats.reports.handouts.layout import TRANSCRIBED, Column, Handout, Section, provenance_with_release
from formats.reports.measures import measure
from formats.reports.outline import Line, Outline, describe_decision

# Lines are named by their ids while those fit in so many characters, and otherwise by their rows.
_ROOM_FOR_IDS = 36
_NOT_TO_SIGN = "This report is superseded. Sign the machine's current report."


def brief(outline: Outline) -> Handout:
    lines = list(outline.lines())
    return Handout(
        "Short validation report",
        provenance_with_release(outline),
        [
            *([_reducers(lines)] if lines else []),
            _open_findings(lines),
            _decisions(outline),
            _not_checked(lines),
            *([_logs(lines)] if any(line.log for line in lines) else []),
            Section("What the figures rest on", TRANSCRIBED),
            *([Section("Sign-off", _NOT_TO_SIGN)] if outline.superseded else []),
        ],
        "The verdict holds for the inputs as stated. The full report lists them, with each assumption and the working.",
        () if outline.superseded else ("Prepared", "Checked", "Approved"),
    )


def _reducers(lines: Sequence[Line]) -> Section:
    columns = [
        *(Column("Row", "number"), Column("Verdict", "status"), Column("Line", "name"), Column("Part")),
        *(Column("Limiting check", "prose"), *(Column(title, "number") for title in ("Value", "Limit", "Used"))),
    ]
    rows = [[str(row), line.verdict, line.id, line.part, *_limiting(line)] for row, line in enumerate(lines, 1)]
    return Section("Reducers, worst first", "", columns, rows)


def _limiting(line: Line) -> list[str]:
    if (finding := line.limiting) is None:
        return [""] * 4
    measured = measure(finding)
    return [finding["title"], measured.value, measured.limit, measured.reading]


def _open_findings(lines: Sequence[Line]) -> Section:
    rows = []
    for line in lines:
        for finding in line.attention:
            in_force = [each["reference"] for each in line.decisions_on(finding) if each["state"] == "active"]
            text = f"{finding['title']} ({finding['rule']}). {finding['message']}"
            rows.append([finding["status"], line.id, text, ", ".join(in_force) or "None"])
    columns = [Column("Status", "status"), Column("Line", "name"), Column("Finding", "prose"), Column("Decision")]
    return Section("Open findings", "" if rows else "None.", columns, rows)


def _decisions(outline: Outline) -> Section:
    rows = [[each["line"], each["rule"], describe_decision(each)] for each in outline.decisions]
    columns = [Column("Line", "name"), Column("Check"), Column("Decision", "prose")]
    return Section("Decisions", "" if rows else "None.", columns, rows)


def _not_checked(lines: Sequence[Line]) -> Section:
    rows_by_check: dict[str, list[int]] = defaultdict(list)
    for row, line in enumerate(lines, 1):
        for title in dict.fromkeys(finding["title"] for finding in line.not_checked):
            rows_by_check[title].append(row)
    checks_by_rows: dict[tuple[int, ...], list[str]] = defaultdict(list)
    for title, rows in rows_by_check.items():
        checks_by_rows[tuple(rows)].append(title)
    table = [
        [f"{'; '.join(titles)}.", _named(rows, lines)]
        for rows, titles in sorted(checks_by_rows.items(), key=lambda item: -len(item[0]))
    ]
    unrated = [row for row, line in enumerate(lines, 1) if not line.edition]
    lacking = [row for row, line in enumerate(lines, 1) if line.edition and not line.decidable]
    remarks = [
        not lines and "Nothing was checked.",
        unrated and f"No check was made against a catalog on: {_named(unrated, lines)}.",
        lacking and f"Checks that lack a required input are among the open findings of: {_named(lacking, lines)}.",
        table and "These checks were not made, for want of an optional input.",
    ]
    remark = " ".join(text for text in remarks if isinstance(text, str)) or "No check was left out."
    return Section("Not checked", remark, [Column("Check", "prose"), Column("On", "prose")], table)


def _logs(lines: Sequence[Line]) -> Section:
    rows = [[line.id, str(line.inputs["duty_columns"])] for line in lines if line.log]
    return Section("How the logs were read", "", [Column("Line", "name"), Column("Columns", "prose")], rows)


def _named(rows: Sequence[int], lines: Sequence[Line]) -> str:
    if len(rows) == len(lines) > 1:
        return "Every reducer"
    if len(ids := ", ".join(lines[row - 1].id for row in rows)) <= _ROOM_FOR_IDS:
        return ids
    runs = ([row for _, row in run] for _, run in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]))
    spans = ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"{'Rows' if len(rows) > 1 else 'Row'} {spans}"
