"""Short documents drawn from a report, each for one reader: the brief to sign, and the sheet for assembly."""

from typing import Literal

from formats.reports.handouts.assembly import assembly_sheet
from formats.reports.handouts.brief import brief
from formats.reports.handouts.writers import WRITERS
from formats.reports.outline import Outline
from rules.errors import InputError, Problem
from rules.phrases import listing

HandoutName = Literal["brief", "assembly"]

_HANDOUTS = {"brief": brief, "assembly": assembly_sheet}


def chosen_handout(format: str, *, brief: bool, assembly: bool) -> HandoutName | None:
    """The handout that two flags ask for, if any. Refuses what cannot be made, so call it before any work."""
    if brief and assembly:
        raise InputError([Problem("report", "", "the brief and the assembly sheet are two files: ask for one")])
    name: HandoutName | None = "brief" if brief else "assembly" if assembly else None
    if name:
        _check_format(name, format)
    return name


def write_handout(name: str, format: str, outline: Outline) -> bytes:
    _check_format(name, format)
    return WRITERS[format](outline, _HANDOUTS[name](outline))


def _check_format(name: str, format: str) -> None:
    if format not in WRITERS:
        raise InputError([Problem("report", name, f"comes as {listing(list(WRITERS), 'or')}, not as {format}")])
