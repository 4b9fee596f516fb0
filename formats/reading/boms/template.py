"""A workbook to fill in: a short sheet with an example for each family, and a guide to the other fields."""

import io
import re
from typing import Any

import xlsxwriter

from formats.reading.boms.example_rows import example_rows
from formats.reading.boms.sources import GUIDE_SHEET
from formats.reading.cells.fields import SEGMENT_FIELDS, Field, Vocabulary
from formats.reading.cells.spelling import column_letter
from rules.columns.duty import REQUIRED_FIELDS
from rules.language.families import Family
from rules.language.pack import Pack

_ROWS = 2000
_SPARE_COLUMNS = 12
# Excel's limits for a drop-down's own list, a prompt's title, a prompt and a sheet's name.
_LIST_LENGTH, _TITLE_LENGTH, _PROMPT_LENGTH, _NAME_LENGTH = 255, 32, 255, 31
_GUIDE_COLUMNS = (("Field", 36), ("Unit", 9), ("For", 26), ("Meaning", 90), ("Choices", 14))


def template_workbook(pack: Pack) -> bytes:
    fields = {name: field for name, field in Vocabulary(pack).fields.items() if field.about}
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    taken = {GUIDE_SHEET.casefold()}
    for number, family in enumerate(pack.families.values(), 1):
        name = re.sub(r"[][:*?/\\']", " ", family.title)[:_NAME_LENGTH].strip()
        name = name if name and name.casefold() not in taken else f"{family.name[:25]} {number}"
        taken.add(name.casefold())
        _family_sheet(book, book.add_worksheet(name), pack, family, fields)
    guide, bold = book.add_worksheet(GUIDE_SHEET), book.add_format({"bold": True, "bottom": 1})
    for index, (title, width) in enumerate(_GUIDE_COLUMNS):
        guide.write_string(0, index, title, bold)
        guide.set_column(index, index, width)
    for row, field in enumerate(fields.values(), 1):
        guide.write_row(row, 0, [field.name, field.unit, _served(field, pack), field.about, *_choices(field)])
    guide.freeze_panes(1, 1)
    book.close()
    return buffer.getvalue()


def _family_sheet(book: Any, sheet: Any, pack: Pack, family: Family, fields: dict[str, Field]) -> None:
    rows, inputs = example_rows(family), pack.ruleset(family.name).names.inputs
    segment = (*REQUIRED_FIELDS, "radial_n", "axial_n") if family.has_cycle else ()
    wanted = ["id", "part", "description", *segment, *family.main_inputs, *(name for row in rows for name in row)]
    # Any duty with a torque at rest must say what holds it.
    wanted += [name for name in ("holds_load", "brake") if name in inputs]
    names = [name for name in dict.fromkeys(wanted) if name in fields]
    header = book.add_format({"bold": True, "bottom": 1, "bg_color": "#DDEBF7"})
    # As text, position 10.10 stays 10.10 and 1.2 does not become a date.
    text, sample = book.add_format({"num_format": "@"}), {"italic": True, "font_color": "#6B7280"}
    for index, name in enumerate(names):
        field = fields[name]._replace(choices=inputs[name].choices) if name in inputs else fields[name]
        is_text = field.kind == "text"
        sheet.write_string(0, index, name, header)
        sheet.set_column(index, index, max(len(name) + 3, 25 if is_text else 12), text if is_text else None)
        sheet.data_validation(1, index, _ROWS, index, _validation(field, guide_row=list(fields).index(name) + 2))
        style = book.add_format(sample | ({"num_format": "@"} if is_text else {}))
        for number, row in enumerate(rows, 1):
            if name in row:
                sheet.write(number, index, row[name], style)
    more = {
        "validate": "list",
        "source": f"={GUIDE_SHEET}!$A$2:$A${len(fields) + 1}",
        "input_title": "Another column",
        "input_message": f"Pick any further field. The sheet {GUIDE_SHEET} explains each.",
        "show_error": False,
    }
    sheet.data_validation(0, len(names), 0, len(names) + _SPARE_COLUMNS - 1, more)
    sheet.set_column(len(names), len(names) + _SPARE_COLUMNS - 1, 20)
    sheet.freeze_panes(1, 2)


def _choices(field: Field) -> tuple[str, ...]:
    return ("yes", "no") if field.kind == "boolean" else field.choices


def _served(field: Field, pack: Pack) -> str:
    """The families that take a field."""
    families = set(pack.inputs[field.name].families) if field.name in pack.inputs else set()
    if field.name in SEGMENT_FIELDS or field.name.startswith(("bolts.", "trace.")):
        families.update(pack.cycle_families)
    if not families or families >= pack.families.keys():
        return "any"
    return ", ".join(name for name in pack.families if name in families)


def _validation(field: Field, guide_row: int) -> dict[str, Any]:
    """A prompt with the unit and meaning, and a drop-down for choices. Figures stay free, to allow `35 kgf·m`."""
    title = f"In {field.unit}" if field.unit else field.name
    prompt = {"input_title": title[:_TITLE_LENGTH], "input_message": field.about[:_PROMPT_LENGTH]}
    choices = _choices(field)
    if not choices:
        return {"validate": "any", **prompt}
    if len(",".join(choices)) <= _LIST_LENGTH:
        return {"validate": "list", "source": list(choices), **prompt}
    first, last = (column_letter(len(_GUIDE_COLUMNS) - 1 + offset) for offset in (0, len(choices) - 1))
    return {"validate": "list", "source": f"={GUIDE_SHEET}!${first}${guide_row}:${last}${guide_row}", **prompt}
