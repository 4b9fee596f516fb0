"""The report for a terminal: the verdict, each line's limiting check, then what needs attention."""

import sys
from collections.abc import Sequence

from formats.reports.measures import measure
from formats.reports.outline import (
    DETAILED_LINES,
    Finding,
    Fixes,
    Line,
    Outline,
    Record,
    cautions,
    describe_decision,
    describe_fix,
)
from formats.reports.screen import Cell, Screen
from formats.reports.wording import counted, label, percent
from rules.findings.report import Report
from rules.intake.request import Request

# Up to this many reducers, each shows all its margins and names its notes.
_FEW_LINES = 2
# Past this many, a line that passes has only its row in the table.
_MANY_LINES = 25
_TIGHTEST = 3
_LEAD = 9


def print_report(
    report: Report, request: Request, *, record: Record | None = None, fixes: Fixes | None = None, verbose: bool = False
) -> None:
    _report(Screen.on(sys.stdout), Outline(report, request, record, fixes), verbose)


def write(outline: Outline, verbose: bool = True) -> bytes:
    """A file is read at leisure, so by default it holds every finding."""
    rows: list[str] = []
    _report(Screen(rows.append), outline, verbose)
    return "".join(f"{row}\n" for row in rows).encode()


def _report(screen: Screen, outline: Outline, verbose: bool) -> None:
    # Wording a line takes milliseconds, so the thousands of a large BOM would take minutes.
    worded = len(outline.order) if verbose else DETAILED_LINES
    lines = list(map(outline.line, outline.order[:worded]))
    verdict = Cell(f"{outline.verdict.upper()}  ", outline.verdict)
    screen.paragraph(outline.title, "bold", lead=verdict)
    screen.paragraph(outline.tally, indent=len(verdict.text))
    if outline.left_out:
        screen.paragraph(outline.left_out, indent=len(verdict.text))
    if lines:
        screen.blank()
        _overview(screen, lines, _summary_rows(screen, outline.report, outline.order[worded:]))
    if outline.notices:
        screen.blank()
    for notice in outline.notices:
        screen.paragraph(notice, lead=Cell("Notice  ", "review"))
    for line in lines:
        if verbose or line.open or line.log or len(lines) <= _MANY_LINES:
            screen.blank()
            _line(screen, line, verbose, few=len(lines) <= _FEW_LINES)
    screen.blank()
    if len(lines) < len(outline.order):
        screen.paragraph(f"Only the {len(lines)} worst of the {len(outline.order):,} reducers are shown in detail.")
    if lines and not verbose:
        screen.paragraph("--verbose shows every check with its working, the notes and the assumptions.", "dim")
    for name, value in outline.provenance:
        screen.paragraph(value, "dim", lead=Cell(f"{name:<14}", "dim"))
    screen.blank()
    screen.paragraph(outline.tally, lead=verdict)


def _summary_rows(screen: Screen, report: Report, indices: Sequence[int]) -> list[list[Cell]]:
    """Rows for the overview that need no wording, and so have no value and limit."""
    titles = {rule.id: rule.title for rule in report.pack.rules} if indices else {}
    return [
        [
            *(Cell(line.verdict.upper(), line.verdict), Cell(line.id, "bold"), Cell(line.part or "")),
            *(Cell(titles.get(line.limiting or "", "")), Cell(""), Cell("")),
            Cell("" if line.utilisation is None else _used(screen, line.utilisation), line.verdict),
        ]
        for line in map(report.summaries.__getitem__, indices)
    ]


def _overview(screen: Screen, lines: Sequence[Line], further: list[list[Cell]]) -> None:
    rows = [[Cell(name, "dim") for name in ("Verdict", "Line", "Part", "Limiting check", "Value", "Limit", "Used")]]
    for line in lines:
        names = [Cell(line.verdict.upper(), line.verdict), Cell(line.id, "bold"), Cell(line.part)]
        rows.append(names + (_measure(screen, line.limiting) if line.limiting else [Cell("")] * 4))
    rows += further
    if screen.width < 100:
        screen.table([row[:4] + row[6:] for row in rows], "<<<<<", wrap=(1, 2, 3))
    else:
        screen.table(rows, "<<<<>><", wrap=(1, 2, 3))


def _used(screen: Screen, utilisation: float) -> str:
    return f"{screen.bar(utilisation)} {percent(utilisation):>4}"


def _measure(screen: Screen, finding: Finding) -> list[Cell]:
    measured = measure(finding)
    used = measured.reading if measured.is_minimum else measured.reading and _used(screen, finding["utilisation"])
    return [Cell(finding["title"]), Cell(measured.value), Cell(measured.limit), Cell(used, finding["status"])]


def _line(screen: Screen, line: Line, verbose: bool, few: bool) -> None:
    screen.paragraph("  ".join(filter(None, (line.id, line.part, line.description))), "bold")
    if line.origin and (verbose or line.open):
        screen.paragraph(line.origin, "dim")
    if line.log and not verbose:
        _entry(screen, "Log", line.log)
    for finding in line.attention:
        _finding(screen, line, finding, verbose)
    for fix in line.fixes:
        _entry(screen, "Fix", describe_fix(fix), "pass")
    if verbose:
        _in_full(screen, line)
    else:
        _condensed(screen, line, few)


def _finding(screen: Screen, line: Line, finding: Finding, verbose: bool) -> None:
    measured = measure(finding)
    figures = f": {measured.value}{measured.against}" if measured.value else ""
    used = f", {measured.reading}" if measured.reading else ""
    status = finding["status"]
    lead = Cell(f"{status.upper():<{_LEAD}}", status)
    screen.paragraph(f"{finding['title']}{figures}{used}  [{finding['rule']}]", "bold", indent=2, lead=lead)
    details = [("", finding["message"], "")]
    if verbose or status == "fail":
        details += [("", step, "dim") for step in finding["working"]]
    details += [("Catalog: ", caution, "") for caution in cautions(finding)]
    details.append(("Remedy: ", finding["remedy"], ""))
    details += [("Decision: ", describe_decision(decision), "") for decision in line.decisions_on(finding)]
    if verbose or status != "missing":
        details.append(("Source: ", finding["source"], "dim"))
    for name, text, style in details:
        if text:
            screen.paragraph(name + text, style, indent=2 + _LEAD)


def _condensed(screen: Screen, line: Line, few: bool) -> None:
    margins = line.margins if few else line.margins[:_TIGHTEST]
    if margins:
        rows = [[Cell(f"{'pass':<{_LEAD - 2}}", "pass"), *_measure(screen, finding)] for finding in margins]
        screen.table(rows, "<<>><", indent=2, wrap=(1,))
    others = len(line.passed) - len(margins)
    rest = [
        others and counted(others, "more check" if margins else "check") + " passed",
        line.not_checked and f"{len(line.not_checked)} not checked",
        line.assumptions and counted(len(line.assumptions), "assumption"),
        line.notes and counted(len(line.notes), "note"),
    ]
    if any(rest):
        screen.paragraph(", ".join(str(count) for count in rest if count), "dim", indent=2 + _LEAD)
    if few:
        for name, findings in (("Not checked", line.not_checked), ("Notes", line.notes)):
            if findings:
                titles = "; ".join(finding["title"] for finding in findings)
                screen.paragraph(f"{name}: {titles}", "dim", indent=2 + _LEAD)


def _in_full(screen: Screen, line: Line) -> None:
    for step in line.derivation:
        _entry(screen, "Load", step)
    for finding in line.passed + line.notes:
        _finding(screen, line, finding, verbose=True)
    for assumption in line.assumptions:
        _entry(screen, "Assumed", assumption)
    if line.not_checked:
        screen.paragraph(label("not_checked"), "bold", indent=2)
    for finding in line.not_checked:
        screen.paragraph(f"{finding['title']}: {finding['message']}  [{finding['rule']}]", "dim", indent=2 + _LEAD)


def _entry(screen: Screen, name: str, text: str, style: str = "") -> None:
    screen.paragraph(text, indent=2, lead=Cell(f"{name:<{_LEAD}}", style))
