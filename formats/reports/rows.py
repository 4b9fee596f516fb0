"""A finding as one row of a table, for both kinds of spreadsheet."""

from formats.reports.outline import Finding, Line, cautions, describe_decision

Value = str | float | None

FINDING_COLUMNS = (
    *("line", "part", "verdict", "rule", "title", "status", "value", "limit", "unit", "utilisation"),
    *("message", "remedy", "working", "assumed", "catalog_remarks", "decisions", "source"),
)
# These come last in every table, where they move no column that a program reads by its place.
LIMIT_COLUMNS = ("limit_is", "company_margin")


def finding_rows(line: Line) -> list[list[Value]]:
    return [_row(line, finding) + kind_of_limit(finding) for finding in line.checks + line.not_checked + line.notes]


def kind_of_limit(finding: Finding) -> list[Value]:
    return [{"upper": "maximum", "lower": "minimum"}.get(finding.get("bound", "")), finding.get("margin")]


def _row(line: Line, finding: Finding) -> list[Value]:
    cells = {
        **finding,
        "line": line.id,
        "part": line.part,
        "verdict": line.verdict,
        "working": "; ".join(finding["working"]),
        "assumed": " ".join(finding["assumed"]),
        "catalog_remarks": " ".join(cautions(finding)),
        "decisions": " ".join(map(describe_decision, line.decisions_on(finding))),
    }
    return [cells[column] for column in FINDING_COLUMNS]
