"""A handout as headed tables of plain text, which every writer can lay out."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from formats.reports.outline import Outline

TRANSCRIBED = (
    "The catalog tables behind this report are model-labelled transcriptions of the makers' catalogs, not data that "
    "the makers supplied or approved. Graphs and drawings were not read. Where safety depends on a selection, have "
    "an engineer confirm its figures against the printed catalog."
)


class Column(NamedTuple):
    title: str
    # A `status` cell holds a status or a verdict, or nothing. `prose` takes the width that the others leave.
    kind: Literal["name", "text", "prose", "number", "status"] = "text"


@dataclass(frozen=True)
class Section:
    title: str
    remark: str = ""
    columns: Sequence[Column] = ()
    rows: Sequence[Sequence[str]] = ()


@dataclass(frozen=True)
class Handout:
    kind: str
    provenance: Sequence[tuple[str, str]]
    sections: Sequence[Section]
    attestation: str = ""
    signers: Sequence[str] = field(default_factory=tuple)


def provenance_with_release(outline: Outline) -> list[tuple[str, str]]:
    """Whoever signs or builds must not take a silence on the release state for a release."""
    facts = outline.provenance
    if "Release" in dict(facts):
        return facts
    why = "this is not the machine's current report" if outline.record else "only a submitted machine can be released"
    return [("Release", f"None: {why}"), *facts]
