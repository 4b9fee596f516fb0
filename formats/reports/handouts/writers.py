"""A handout as a PDF, a web page or plain text."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from formats.reports.handouts.layout import Handout, Section
from formats.reports.outline import Outline
from formats.reports.screen import Cell, Screen
from formats.reports.wording import label


def _rows(section: Section) -> Iterator[Sequence[str]]:
    """A name in the first column is not repeated down the rows that it covers."""
    above = None
    for row in section.rows:
        yield ["", *row[1:]] if section.columns[0].kind == "name" and row[0] == above else row
        above = row[0]


def _sections(handout: Handout) -> list[dict[str, Any]]:
    return [
        asdict(section) | {"columns": [column._asdict() for column in section.columns], "rows": list(_rows(section))}
        for section in handout.sections
    ]


def _pdf(outline: Outline, handout: Handout) -> bytes:
    from formats.reports.pdf import typeset

    return typeset(outline, "handout.typ", vars(handout) | {"sections": _sections(handout)})


def _html(outline: Outline, handout: Handout) -> bytes:
    from formats.reports.page import standalone_page

    return standalone_page("handout.html", outline=outline, handout=handout, sections=_sections(handout))


def _text(outline: Outline, handout: Handout) -> bytes:
    written: list[str] = []
    screen = Screen(written.append)
    screen.paragraph(f"{handout.kind}: {outline.title}")
    screen.paragraph(f"{outline.tally} {outline.meaning}", lead=Cell(f"{outline.verdict.upper()}  "))
    for name, value in [*handout.provenance, *(("Notice", notice) for notice in outline.notices)]:
        screen.paragraph(value, lead=Cell(f"{name:<14}"))
    for section in handout.sections:
        screen.blank()
        screen.paragraph(section.title)
        if section.remark:
            screen.paragraph(section.remark, indent=2)
        for row in section.rows:
            cells = zip(section.columns, row, strict=True)
            texts = [label(text) if column.kind == "status" else text for column, text in cells if text]
            screen.paragraph(" | ".join(texts), lead=Cell("  - "))
    if handout.signers:
        screen.blank()
        screen.paragraph(handout.attestation)
    for role in handout.signers:
        screen.blank()
        screen.paragraph(f"Name {'_' * 20}  Date {'_' * 10}  Signature {'_' * 16}", lead=Cell(f"{role:<10}"))
    return "".join(f"{row}\n" for row in written).encode()


WRITERS: dict[str, Callable[[Outline, Handout], bytes]] = {"pdf": _pdf, "html": _html, "text": _text}
