"""Whether one part bolts into another's place."""

from catalog.edition import Edition
from catalog.table import Figure

DIMENSIONS = (
    "style",
    "housing_bolt_circle_mm",
    "housing_bolt_count",
    "housing_bolt_size",
    "output_bolt_circle_mm",
    "output_bolt_count",
    "output_bolt_size",
    "housing_pilot_mm",
    "output_pilot_mm",
    "length_mm",
)


def interface_of(edition: Edition, part: str) -> list[Figure | None] | None:
    """The part's mounting dimensions, or None unless the catalog gives every one of them reliably."""
    if "interface" not in edition:
        return None
    table, attributes = edition["interface"], edition.attributes(part)
    row = table.find(*(attributes[key] or "" for key in table.keys))
    cells = [table.cell(row, column) for column in DIMENSIONS]
    return [cell.value for cell in cells] if all(cell.usable for cell in cells) else None
