"""A part's data sheet: every table row that concerns it, with sources and trust."""

from collections.abc import Mapping
from typing import Any

from catalog.attribution import Said
from catalog.library import Catalog
from catalog.table import ANY, Figure, Table, key_text


def data_sheet(catalog: Catalog, part: str, edition: str | None = None) -> dict[str, Any]:
    """Raises LookupError, with a sentence for the user, for a part or edition that is not listed."""
    identity = catalog.identify(part)
    if identity is None or not identity.known:
        raise LookupError(f"{part} is in no loaded catalog. {identity.remark if identity else ''}".strip())
    editions = [name for name, candidate in catalog.editions.items() if identity.part in candidate.parts]
    if edition is not None and edition not in editions:
        raise LookupError(f"{identity.part} is listed in {', '.join(editions)}, not in {edition}.")
    meant = catalog.attribute(identity, Said(part)).edition if catalog.knows_makers else None
    chosen = catalog.editions[edition or meant or editions[0]]
    attributes = chosen.attributes(identity.part)
    tables = [_extract(table, attributes) for name, table in chosen.tables.items() if name != "parts"]
    return {
        "part": identity.part,
        "family": chosen.family,
        "maker": chosen.maker,
        "edition": chosen.name,
        "title": chosen.title,
        "editions": editions,
        "attributes": attributes,
        "tables": [table for table in tables if table["rows"]],
    }


def _extract(table: Table, attributes: Mapping[str, Figure | None]) -> dict[str, Any]:
    """The rows whose keys match the part. Keys that the part does not fix, such as a speed, label the rows."""
    fixed = {name: key_text(attributes[name] or "") for name in table.keys if name in attributes}
    rows = []
    for number, row in enumerate(table.rows):
        for key in table.keys_of(row):
            wanted = [fixed.get(name, text) for name, text in zip(table.keys, key, strict=True)]
            if (
                all(text in (ANY, want) for text, want in zip(key, wanted, strict=True))
                and table.find(*wanted) == number
            ):
                cells = {column: table.cell(number, column) for column in table.kinds}
                rows.append(
                    {
                        "keys": {name: row.texts[name] for name in table.keys if name not in fixed},
                        "source": row.texts["source"],
                        "cells": {
                            column: {
                                "value": cell.value,
                                "trust": cell.trust,
                                "printed": cell.printed,
                                "evidence": cell.evidence,
                                "site": cell.site,
                            }
                            for column, cell in cells.items()
                        },
                    }
                )
                break
    return {"name": table.name, "title": table.title, "columns": list(table.kinds), "rows": rows}
