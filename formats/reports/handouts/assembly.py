"""The sheet for assembly and service: each position's lubricant, bolts, tolerances and change intervals."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from formats.reports.handouts.layout import TRANSCRIBED, Column, Handout, Section, provenance_with_release
from formats.reports.outline import OPEN_STATUSES, Finding, Line, Outline, describe_decision
from formats.reports.stated import stated_inputs
from formats.reports.wording import label
from rules.advice.assembly import heading_of_finding, heading_of_input, headings

_COLUMNS = (Column("Topic", "name"), Column("Item"), Column("Instruction", "prose"))
_NOTHING = "This report has no instruction on it. See the maker's manual."

Row = tuple[str, str, str]


def assembly_sheet(outline: Outline) -> Handout:
    """Positions come in the BOM's order. Those with one part and the same instructions share a section."""
    positions: dict[tuple[str, str, tuple[Row, ...]], list[str]] = defaultdict(list)
    for line in map(outline.line, sorted(outline.order)):
        positions[line.part, _remark(line), (*_decisions(line), *_rows(line))].append(line.id)
    sections = [
        Section(f"{', '.join(ids)}: {part}".removesuffix(": "), remark, _COLUMNS, rows)
        for (part, remark, rows), ids in positions.items()
    ]
    closing = Section("What the figures rest on", TRANSCRIBED)
    return Handout("Assembly and service sheet", provenance_with_release(outline), [*sections, closing])


def _remark(line: Line) -> str:
    facts = [f"{line.maker}, catalog {line.edition}." if line.edition else "No catalog gives instructions for it."]
    if isinstance(mounting := line.inputs.get("mounting"), str):
        facts.append(f"Mounting: {mounting.replace('_', ' ')}.")
    if line.open:
        titles = "; ".join(finding["title"] for finding in line.attention)
        decided = all(any(map(_in_force, line.decisions_on(finding))) for finding in line.open)
        advice = "and quality has decided on that" if decided else "so ask quality before fitting it"
        facts.append(f"Its verdict is {line.verdict} ({titles}), {advice}.")
    if _decisions(line):
        facts.append("A condition in a decision comes before the catalog's instructions.")
    return " ".join(facts)


def _in_force(decision: Mapping[str, Any]) -> bool:
    return bool(decision["state"] == "active")


def _decisions(line: Line) -> list[Row]:
    """A maker's answer or a concession may rest on more oil, or on an early replacement."""
    titles = {finding["rule"]: finding["title"] for finding in line.findings}
    return [
        ("Decided by quality", titles.get(decision["rule"], decision["rule"]), describe_decision(decision))
        for decision in filter(_in_force, line.decisions)
    ]


def _rows(line: Line) -> list[Row]:
    if not line.edition:
        return []
    designed, items = defaultdict(list), defaultdict(list)
    for field, value in stated_inputs(line):
        designed[heading_of_input(field)].append(f"{field} = {value}")
    for finding in line.findings:
        items[heading_of_finding(finding["rule"], finding["status"])].append((finding["title"], _instruction(finding)))
    rows = []
    for heading in headings():
        stated = f"{'; '.join(designed[heading])}. The design was checked with these, in place of the catalog's."
        entries = ([("As designed", stated)] if designed[heading] else []) + items[heading]
        # A topic that is silent must not look as if there were nothing to do.
        if not entries and heading != headings()[-1]:
            entries = [("", _NOTHING)]
        rows += [(heading, item, text) for item, text in entries]
    return rows


def _instruction(finding: Finding) -> str:
    status = f"{label(finding['status'])}:" if finding["status"] in OPEN_STATUSES else ""
    doubts = (
        f"The catalog's {cell['name']} is {cell['trust']}: see the full report."
        for cell in finding["figures"]
        if cell["trust"] in ("repaired", "doubtful")
    )
    return " ".join(filter(None, (status, finding["message"], finding["remedy"], *doubts)))
