"""The tables of a site's own edition, which a person fills in and a spreadsheet saves."""

import re
from collections.abc import Sequence

from catalog.table import Row, Table, read_rows

_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:[eE][-+]?\d+)?")
_TRUTHS = {"true": "true", "false": "false", "wahr": "true", "falsch": "false", "yes": "true", "no": "false"}


def read_typed_rows(path: str, text: str, required: Sequence[str]) -> tuple[list[str], list[Row]]:
    """Also with tabs or semicolons between the cells. Semicolons come with decimal commas."""
    delimiter = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    header, rows = read_rows(path, text, required, delimiter)
    for row in rows if delimiter == ";" else ():
        row.texts |= {
            name: cell.replace(",", ".") for name, cell in row.texts.items() if _DECIMAL_COMMA.fullmatch(cell)
        }
    return header, rows


def typed_table(name: str, title: str, keys: Sequence[str], path: str, text: str | None, model: Table | None) -> Table:
    """It has every column of the model's table, of the same kind. A column or a file that is left out is blank."""
    required = [*keys, "source"]
    header, rows = read_typed_rows(path, text, required) if text and text.strip() else (required, [])
    kinds = model.kinds if model else {}
    left_out = [column for column in kinds if column not in header]
    for row in rows:
        row.texts |= dict.fromkeys(left_out, "")
        for column, cell in row.texts.items():
            if kinds.get(column) == "boolean" or cell in ("TRUE", "FALSE"):
                row.texts[column] = _TRUTHS.get(cell.lower(), cell)
    table = Table(name, title, keys, [*header, *left_out], rows)
    table.kinds |= kinds
    return table
