"""An empty workbook with a column for each field of the pack, to fill in and check."""

import io
from typing import Any

import xlsxwriter

from formats.reading.boms.sources import GUIDE_SHEET
from formats.reading.cells.fields import SEGMENT_FIELDS, Field, Vocabulary
from formats.reading.cells.spelling import column_letter
from rules.language.pack import Pack

_ROWS = 2000
# What nearly every line needs comes first, so that it fits on one screen.
_FIRST = (
    *("id", "part", "description", "time_s", "speed_rpm", "torque_nm", "required_life_h", "ambient_c", "mounting"),
    *("load_class", "input_speed_rpm", "hours_per_day", "starts_per_hour", "holds_load", "brake"),
)
_COLOURS = {"any": "#E7E6E6", "cycle": "#DDEBF7", "steady": "#FCE4D6"}
# Excel's limits for a drop-down's own list, a prompt's title and a prompt.
_LIST_LENGTH, _TITLE_LENGTH, _PROMPT_LENGTH = 255, 32, 255
_GUIDE_COLUMNS = (("Field", 36), ("Unit", 9), ("For", 26), ("Meaning", 90), ("Choices", 14))


def template_workbook(pack: Pack) -> bytes:
    known = Vocabulary(pack).fields
    names = dict.fromkeys([*_FIRST, *(name for name, field in known.items() if field.about)])
    fields = [known[name] for name in names if name in known]
    buffer = io.BytesIO()
    book = xlsxwriter.Workbook(buffer, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False})
    sheet, guide = book.add_worksheet("Reducers"), book.add_worksheet(GUIDE_SHEET)
    # As text, position 10.10 stays 10.10 and 1.2 does not become a date.
    text = book.add_format({"num_format": "@"})
    bold = book.add_format({"bold": True, "bottom": 1})
    for index, (title, width) in enumerate(_GUIDE_COLUMNS):
        guide.write_string(0, index, title, bold)
        guide.set_column(index, index, width)
    for index, field in enumerate(fields):
        served, duty = _served(field, pack)
        header = book.add_format({"bold": True, "bottom": 1, "bg_color": _COLOURS[duty]})
        sheet.write_string(0, index, field.name, header)
        is_text = field.kind == "text"
        sheet.set_column(
            index, index, max(len(field.name) + 3, 22 if is_text and index else 10), text if is_text else None
        )
        sheet.data_validation(1, index, _ROWS, index, _validation(field, guide_row=index + 2))
        guide.write_row(index + 1, 0, [field.name, field.unit, served, field.about, *_choices(field)])
    sheet.freeze_panes(1, 2)
    guide.freeze_panes(1, 1)
    book.close()
    return buffer.getvalue()


def _choices(field: Field) -> tuple[str, ...]:
    return ("yes", "no") if field.kind == "boolean" else field.choices


def _served(field: Field, pack: Pack) -> tuple[str, str]:
    """The families that take a field, and their kind of duty if they have one in common."""
    families = set(pack.inputs[field.name].families) if field.name in pack.inputs else set()
    if field.name in SEGMENT_FIELDS or field.name.startswith(("bolts.", "trace.")):
        families.update(pack.cycle_families)
    if not families or families >= pack.families.keys():
        return "any", "any"
    duties = {pack.families[name].duty for name in families}
    return ", ".join(name for name in pack.families if name in families), duties.pop() if len(duties) == 1 else "any"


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
