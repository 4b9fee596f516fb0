"""The sheet for assembly and service: each position's lubricant, bolts, tolerances and change intervals."""

from collections import defaultdict

from formats.reports.handouts.layout import TRANSCRIBED, Column, Handout, Section, provenance_with_release
from formats.reports.outline import OPEN_STATUSES, Finding, Line, Outline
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
        positions[line.part, _remark(line), tuple(_rows(line))].append(line.id)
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
        facts.append(f"Its verdict is {line.verdict} ({titles}), so ask quality before fitting it.")
    return " ".join(facts)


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
