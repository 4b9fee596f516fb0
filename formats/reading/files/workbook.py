"""XLSX worksheets as rows of text, with what a cell shows where that differs from what it stores."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from typing import NamedTuple
from xml.parsers import expat

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook

from formats.reading import limits
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.units import dimension_of
from formats.reading.cells.values import Damaged
from formats.reading.files.delimited import Row
from formats.reading.files.upload import Upload, refusal
from rules.errors import InputError

_REFERENCE = re.compile(r"([A-Za-z]{1,3})([0-9]{1,8})")
_BUILT_IN_FORMATS = {"2": "0.00", "9": "0%", "10": "0.00%"}
_FIXED_POINT = re.compile(r"0+(?:\.(0+))?")


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: list[Row]


@dataclass
class _Survey:
    """What calamine does not tell of a sheet: it gives an empty cell for an error, and no number formats."""

    height: int = 0
    width: int = 0
    # A program that cannot calculate stores 0 for each formula, and asks the spreadsheet to calculate on opening.
    awaits_calculation: bool = False
    damaged: dict[tuple[int, int], str] = field(default_factory=dict)
    formats: dict[tuple[int, int], str] = field(default_factory=dict)


def read_workbook(upload: Upload, max_rows: int) -> list[Sheet]:
    try:
        surveys = _survey_sheets(upload, max_rows)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(upload.data))
        return [
            Sheet(name, hidden, _rows(workbook.get_sheet_by_name(name), survey) if survey.height else [])
            for name, hidden, survey in surveys
        ]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        expected = (CalamineError, zipfile.BadZipFile, zlib.error, expat.ExpatError, LookupError, ValueError, OSError)
        # A panic inside calamine arrives as a BaseException whose class cannot be imported.
        if isinstance(error, (*expected, EOFError, RuntimeError, OverflowError)) or "Panic" in type(error).__name__:
            raise refusal(upload.name, f"not a readable .xlsx workbook ({error})") from error
        raise


def _survey_sheets(upload: Upload, max_rows: int) -> list[tuple[str, bool, _Survey]]:
    archive = zipfile.ZipFile(io.BytesIO(upload.data))
    parts = archive.infolist()
    if len(parts) > limits.WORKBOOK_PARTS:
        raise refusal(upload.name, f"the workbook has more than the limit of {limits.WORKBOOK_PARTS:,} parts")
    if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
        megabytes = limits.UNPACKED_BYTES // limits.MEGABYTE
        raise refusal(upload.name, f"the workbook unpacks to more than the limit of {megabytes} MB")
    if "xl/workbook.xml" not in archive.namelist():
        raise refusal(upload.name, "this archive is not an .xlsx workbook: save it as .xlsx or CSV")
    if len({part.filename.lower() for part in parts}) < len(parts):
        raise ValueError("two parts have one name")
    # The sizes above are only claims, and calamine does not hold a part to its own.
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} is damaged")
    links = {link["Id"]: link["Target"] for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")}
    formats = _number_formats(archive)
    calculation = _elements(archive, "xl/workbook.xml", "calcPr")
    surveys, cells = [], 0
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        target = links[{key.rpartition(":")[2]: value for key, value in sheet.items()}["id"]]
        survey = _survey(archive, posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"), formats)
        survey.awaits_calculation = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in calculation)
        # Calamine allocates the whole rectangle, so one value in a far corner would exhaust memory.
        cells += survey.height * survey.width
        for size, limit, what in (
            (survey.height, max_rows, "rows"),
            (survey.width, limits.COLUMNS, "columns"),
            (cells, limits.CELLS, "cells"),
        ):
            if size > limit:
                raise refusal(f"{upload.name} sheet {sheet['name']}", f"more than the limit of {limit:,} {what}")
        surveys.append((sheet["name"], sheet.get("state", "visible") != "visible", survey))
    return surveys


def _walk(archive: zipfile.ZipFile, part: str, visit: Callable[[str, dict[str, str]], None]) -> None:
    def refuse_doctype(*_: object) -> None:
        raise ValueError(f"{part} declares a document type")

    parser = expat.ParserCreate()
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler = visit
    with archive.open(part) as file:
        parser.ParseFile(file)


def _elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []
    _walk(archive, part, lambda tag, attributes: found.append(attributes) if _local(tag) == wanted else None)
    return found


def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _number_formats(archive: zipfile.ZipFile) -> dict[str, str]:
    """The number format of each cell style that has one of interest, by the style's index."""
    codes, styles, section = dict(_BUILT_IN_FORMATS), [], ""

    def visit(tag: str, attributes: dict[str, str]) -> None:
        nonlocal section
        tag = _local(tag)
        if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
            section = tag
        elif (section, tag) == ("numFmts", "numFmt"):
            codes[attributes["numFmtId"]] = attributes["formatCode"]
        elif (section, tag) == ("cellXfs", "xf"):
            styles.append(attributes.get("numFmtId", "0"))

    if "xl/styles.xml" in archive.namelist():
        _walk(archive, "xl/styles.xml", visit)
    return {str(index): codes[style] for index, style in enumerate(styles) if style in codes}


def _survey(archive: zipfile.ZipFile, part: str, formats: dict[str, str]) -> _Survey:
    survey = _Survey()
    row = column = 0
    cell: dict[str, str] | None = None
    columns: dict[str, int] = {}

    def visit(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, cell
        tag = tag.rpartition(":")[2]
        if tag == "c":
            cell, column = attributes, column + 1
            if "r" in attributes:
                reference = _REFERENCE.fullmatch(attributes["r"])
                if not reference:
                    raise ValueError("a cell has no valid reference")
                letters, row = reference[1], int(reference[2])
                if letters not in columns:
                    columns[letters] = sum((ord(c) - 64) * 26**i for i, c in enumerate(reversed(letters.upper())))
                column = columns[letters]
        elif tag == "row":
            row, column = int(attributes.get("r", row + 1)), 0
        elif cell is None:
            return
        elif tag in ("v", "is", "f"):
            survey.height, survey.width = max(survey.height, row), max(survey.width, column)
            if tag == "f":
                survey.damaged[row, column] = "a formula that was never calculated: open the workbook and save it"
            elif cell.get("t") == "e":
                survey.damaged[row, column] = "a spreadsheet error such as #REF! or #DIV/0!"
            elif cell.get("t") == "str":
                survey.damaged.pop((row, column), None)  # A formula may rightly give an empty text.
            elif cell.get("s") in formats:
                survey.formats[row, column] = formats[cell["s"]]
        elif tag == "extLst":
            cell = None

    _walk(archive, part, visit)
    return survey


def _rows(sheet: CalamineSheet, survey: _Survey) -> list[Row]:
    values = sheet.to_python(skip_empty_area=False)
    grid = [[value if type(value) is str else _text(value) for value in cells] for cells in values]
    grid += [[] for _ in range(survey.height - len(grid))]
    for cells in grid:
        cells += [""] * (survey.width - len(cells))
    for (row, column), cause in survey.damaged.items():
        if grid[row - 1][column - 1] in (("", "0") if survey.awaits_calculation else ("",)):
            grid[row - 1][column - 1] = Damaged(cause)
    for (row, column), code in survey.formats.items():
        if isinstance(grid[row - 1][column - 1], Numeral):
            grid[row - 1][column - 1] = _as_shown(grid[row - 1][column - 1], code)
    # A cell merged over several rows speaks for each of them.
    filled = 0
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        below = grid[top + 1 : bottom + 1] if left < survey.width else []
        filled += len(below)
        if filled > limits.CELLS:
            raise ValueError("merged cells overlap")
        for cells in below:
            cells[left] = cells[left] or grid[top][left]
    return [(number, cells) for number, cells in enumerate(grid, 1) if any(cells)]


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return Numeral(f"{value:.15g}")
    if isinstance(value, date | time | timedelta):
        return Damaged(f"the date or time {value}: format the cell as text and type it again")
    return str(value)


def _as_shown(number: str, code: str) -> str:
    """A number with the percent sign, unit or padding zeros of its format."""
    code = code.partition(";")[0]
    literal = "".join(text or letter for text, letter in re.findall(r'"([^"]*)"|\\(.)', code)).strip()
    if "%" in re.sub(r'"[^"]*"|\\.', "", code):
        return f"{float(number) * 100:.13e} %"
    if dimension_of(literal):
        return f"{float(number):.14e} {literal}"
    if fixed := _FIXED_POINT.fullmatch(code):
        padded = f"{float(number):0{len(code)}.{len(fixed[1] or '')}f}"
        return Numeral(padded) if float(padded) == float(number) else number
    return number
