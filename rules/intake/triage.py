"""Says what each line is: no reducer, a reducer that no catalog rates, or a part of some edition."""

from collections.abc import Sequence
from itertools import repeat
from typing import Any

from catalog.attribution import Said
from catalog.library import Catalog, Identity
from catalog.spelling import did_you_mean
from rules.columns.status import MISSING, REVIEW
from rules.intake.remarks import Remarks
from rules.intake.request import storable_text
from rules.intake.validation import Line, problem, stated_problems
from rules.language.fixed_fields import PLAIN_FIELDS, RESERVED
from rules.language.pack import Pack


class BareNumbers(dict[str, Identity | None]):
    """A bare number of a single maker's leaves nothing to attribute, and a long BOM repeats it."""

    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog

    def __missing__(self, text: str) -> Identity | None:
        return self.setdefault(text, self._catalog.identify(text)) if text in self._catalog.unshared_parts else None


def identify_lines(catalog: Catalog, lines: Sequence[Line], bare: BareNumbers | None = None) -> list[Identity | None]:
    """Several calls for one batch may share `bare`."""
    texts: list[Any] = list(map(dict.get, lines, repeat("part")))
    plain, bare = set(map(type, texts)) == {str}, BareNumbers(catalog) if bare is None else bare
    found: list[Identity | None] = list(map(bare.__getitem__, texts)) if plain else [None] * len(lines)
    for position, (line, identity) in enumerate(zip(lines, found, strict=True)):
        if identity is None or "description" in line or "maker" in line or "item" in line:
            found[position] = _attributed(catalog, line)
    return found


def _attributed(catalog: Catalog, line: Line) -> Identity | None:
    identity = (type(text := line.get("part")) is str and catalog.identify(text)) or _identify(catalog, line)
    return (
        catalog.attribute(identity, said_by(line))
        if catalog.knows_makers and identity and identity.edition
        else identity
    )


def said_by(line: Line) -> Said:
    part, description, item, maker, edition = (
        text if isinstance(text := line.get(name), str) else ""
        for name in ("part", "description", "item", "maker", "edition")
    )
    return Said(part, f"{description}; {item}" if item else description, maker, edition)


def _identify(catalog: Catalog, line: Line) -> Identity | None:
    """For a line whose `part` is not plain text that names a reducer."""
    text = line.get("part")
    for name in ("part", "description", "item"):
        if isinstance(other := line.get(name), str) and (identity := catalog.identify(str(other))):
            # Words that only sound like a reducer are no part number.
            remark = identity.remark if identity.mentioned else ""
            return identity if identity.family or not isinstance(text, str) else Identity(text, None, remark=remark)
    # R37 is a reducer if SEW made it.
    if isinstance(text, str) and isinstance(maker := line.get("maker"), str) and catalog.names_maker(maker):
        return Identity(text, None) if catalog.identify(f"{text} {line.get('description') or ''} for {maker}") else None
    return None


def set_aside(pack: Pack, line: Line, identity: Identity | None, position: int, remarks: Remarks) -> str | None:
    """Says what is in doubt about a line that no edition rates, and returns the part that the report shows for it."""
    problems = stated_problems(line)
    if isinstance(line.get("part"), list | tuple | dict):
        problems.append(problem(line, "part", "must be text"))
    unknown = set() if pack.catalog.knows_makers else {"maker"}
    plain = PLAIN_FIELDS - unknown if unknown else PLAIN_FIELDS
    others = sorted(str(name) for name, value in line.items() if name not in plain and value is not None)
    known = (RESERVED - unknown) | pack.inputs.keys() if others else RESERVED
    problems += [
        problem(line, name, "unknown field" + did_you_mean(name, known)) for name in others if name not in known
    ]
    remarks.complain(position, problems)
    has_loads = any(name in known for name in others)
    if identity is not None:
        remarks.add(position, "part.known", REVIEW, identity.remark or "It looks like a reducer.")
    elif not str(line.get("part") or "").strip():
        if has_loads or not (line.get("description") or line.get("item")):
            remarks.add(position, "part.known", MISSING, "The line names no part.")
    elif has_loads:
        remarks.add(position, "part.known", REVIEW, "The line has load data.")
    text = (identity and identity.part) or line.get("part")
    return storable_text(str(text)) if text else identity.part if identity else None
