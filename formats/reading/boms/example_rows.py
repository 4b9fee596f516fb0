"""The template's example rows. Left as they are, they are not read; changed but still marked, they cannot pass."""

from collections.abc import Iterable, Mapping
from typing import Any

from formats.reading.boms.entries import Entry
from formats.reading.boms.header import Table
from formats.reading.meaning.columns import Context
from rules.language.families import Family

MARK = "EXAMPLE-"
DESCRIPTION = "Example: replace or delete"


def example_rows(family: Family) -> list[dict[str, Any]]:
    """By the field's name. The first row has the line's fields, and each has a segment."""
    fields: dict[str, Any] = {}
    for name, value in family.example.items():
        if isinstance(value, Mapping):
            fields |= {f"{name}.{key}": inner for key, inner in value.items()}
        elif not isinstance(value, list):
            fields[name] = ("yes" if value else "no") if isinstance(value, bool) else value
    first, *others = family.example.get("duty") or [{}]
    rows = [fields | {"description": DESCRIPTION} | first, *others] if fields else []
    return [row | {"id": MARK + family.name} for row in rows]


def without_examples(table: Table, context: Context) -> Table:
    at = next((index for index, column in enumerate(table.columns) if column.name == "id"), None)
    marked = [row for row in table.rows if at is not None and "".join(row[1][at : at + 1]).startswith(MARK)]
    found = [_comparable(zip((column.name for column in table.columns), cells, strict=False)) for _, cells in marked]
    examples = ([_comparable(row.items()) for row in example_rows(each)] for each in context.pack.families.values())
    if not marked or found not in examples or any(len(cells) > len(table.columns) for _, cells in marked):
        return table
    rows = [row for row in table.rows if row not in marked]
    if rows:
        context.notices.append(f"{table.name} row {marked[0][0]} starts the template's example, which was not read.")
    return table._replace(rows=rows)


def _comparable(cells: Iterable[tuple[str, Any]]) -> list[tuple[str, str]]:
    return sorted((name, str(value).removesuffix(".0")) for name, value in cells if value != "")


def doubt_examples(entries: Iterable[Entry]) -> None:
    for entry in entries:
        if entry.position.startswith(MARK) or any(cell.raw == DESCRIPTION for cell in entry.names):
            cause = "is still marked as the template's example: give it your own id and description, or delete it"
            entry.complain("id", cause)
