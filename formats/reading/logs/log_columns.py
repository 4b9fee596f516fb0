"""Reads the wanted columns of a servo log into arrays, a block of rows at a time."""

import io
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from catalog.spelling import did_you_mean
from formats.reading import limits
from formats.reading.cells.fields import split_unit
from formats.reading.cells.numerals import Decimals, Numeral, marks_shown, read_number, unit_after_number
from formats.reading.cells.spelling import column_letter, plain, quoted, squeezed, tidy, words
from formats.reading.cells.units import conversion, convert, dimension_of
from formats.reading.cells.values import Damaged
from formats.reading.files.delimited import HEAD_CHARACTERS, Row, delimited_rows, find_separator
from formats.reading.files.encoding import find_encoding
from formats.reading.files.upload import Upload, check_size, is_workbook, refusal
from formats.reading.meaning.columns import Context

Floats = NDArray[np.float64]

UNITS = {"time": "s", "speed": "rpm", "position": "rev", "torque": "Nm", "radial": "N", "axial": "N"}
_USUAL_NAMES = {
    "time": r"^t$|time|zeit|時間|時刻|时间",
    "speed": r"speed|\bvel|drehzahl|速度|回転数|转速",
    "position": r"\bpos|angle|winkel|位置|角度",
    "torque": r"torque|\btrq\b|effort|moment|トルク|扭矩|转矩",
}
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)")
_STAMP = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-9]{2}:")
_BLOCK_CELLS = 20_000


class Log(NamedTuple):
    """Each column in the unit that `UNITS` gives it, with its header; and the file's row of each sample."""

    values: dict[str, Floats]
    headers: dict[str, str]
    rows: NDArray[np.int32]


class _Column(NamedTuple):
    role: str
    at: int
    header: str
    unit: str


def read_log(upload: Upload, trace: dict[str, str], context: Context) -> Log:
    """`trace` names columns (`torque`) and units (`torque_unit`). Raises InputError."""
    check_size(upload.name, len(upload.data), limits.TRACE_BYTES)
    rows, separator, encoding = _rows(upload, trace, context)
    top = list(islice(rows, limits.TITLE_ROWS + 2))
    if not top:
        raise refusal(upload.name, "the file is empty")
    scores = [_recognised(cells, trace) for _, cells in top]
    at = scores.index(max(scores))
    headers, body = [_header(cell) for cell in top[at][1]], top[at + 1 :]
    if body and _is_units_row(body[0][1]):
        units = dict(enumerate(plain(cell).strip("[]()") for cell in body.pop(0)[1]))
        for index, name in enumerate(headers):
            if units.get(index, "").strip("-") not in ("", split_unit(name)[1]):
                headers[index] = f"{name} [{units[index]}]"
    columns = _columns(f"{upload.name} row {top[at][0]}", headers, trace)
    if body and encoding and all(column.unit for column in columns):
        shown = marks_shown(cells[column.at] for _, cells in body for column in columns if column.at < len(cells))
        mark = _decimals(shown, separator, context).mark_for("1.000")
        lines = islice(_text(upload, encoding), body[0][0] - 1, None)
        if (
            mark
            and mark != separator
            and (log := _plain_log(lines, body[0][0], separator, mark, len(headers), columns))
        ):
            return log
    rows = chain(body, rows)
    blocks: dict[str, list[Floats]] = {column.role: [] for column in columns}
    numbers, count, width = [], 0, 0
    marks: frozenset[str] = frozenset()
    while block := list(islice(rows, max(_BLOCK_CELLS // len(headers), 100))):
        count += len(block)
        if count > limits.TRACE_SAMPLES:
            raise refusal(upload.name, f"more than the limit of {limits.TRACE_SAMPLES:,} samples")
        block = [row for row in block if row[1][0][:1] != "#" and (len(row[1]) > 1 or row[1][0].strip())]
        if not block:
            continue
        width = width or len(block[0][1])
        _check_widths(upload.name, block, width, len(headers), max(column.at for column in columns))
        cells = {column: [texts[column.at] for _, texts in block] for column in columns}
        marks = marks or marks_shown(chain.from_iterable(texts[:2000] for texts in cells.values()))
        decimals = _decimals(marks, separator, context)
        for column, texts in cells.items():
            blocks[column.role].append(_figures(upload.name, column, texts, block, decimals))
        numbers.append(np.array([number for number, _ in block], np.int32))
    if sum(map(len, numbers)) < 2:
        raise refusal(upload.name, "a log needs at least two samples")
    values = {column.role: np.concatenate(blocks.pop(column.role)) for column in columns}
    return Log(values, {column.role: column.header for column in columns}, np.concatenate(numbers))


def _decimals(marks: frozenset[str], separator: str, context: Context) -> Decimals:
    """One program wrote every column, so any of them shows the decimal mark of all."""
    return Decimals(context.mapping.decimal, marks, marks, "." if separator == "," else None)


def _plain_log(
    lines: Iterator[str], row: int, separator: str, mark: str, width: int, columns: list[_Column]
) -> Log | None:
    """The quick way, for full rows of bare numbers from `row` on. None if anything needs a closer look."""
    wanted, first = [column.at for column in columns], row
    blocks = []
    while block := list(islice(lines, max(_BLOCK_CELLS // width, 100))):
        text = "".join(block).rstrip()
        if not text or (mark == "," and "." in text) or row - first + len(block) > limits.TRACE_SAMPLES:
            return None
        rows = text.replace(mark, ".").split("\n")
        try:
            table = np.loadtxt(rows, delimiter=separator, comments=None, ndmin=2)
        except (ValueError, TypeError):
            return None
        if table.shape != (len(rows), width) or not np.isfinite(table[:, wanted]).all():
            return None
        blocks.append((table[:, wanted], np.arange(row, row + len(rows), dtype=np.int32)))
        row += len(block)
    values = {
        column.role: np.concatenate([table[:, index] for table, _ in blocks]) * change[0]
        for index, column in enumerate(columns)
        if blocks and (change := conversion(column.unit, UNITS[column.role]))
    }
    if len(values.get("time", ())) < 2:
        return None
    return Log(values, {column.role: column.header for column in columns}, np.concatenate([n for _, n in blocks]))


def _text(upload: Upload, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(upload.data), encoding, newline="")


def _rows(upload: Upload, trace: dict[str, str], context: Context) -> tuple[Iterator[Row], str, str]:
    """With the separator and the encoding, which a workbook lacks."""
    if is_workbook(upload):
        from formats.reading.files.workbook import read_workbook

        check_size(upload.name, len(upload.data), limits.FILE_BYTES)
        sheets = [
            sheet.rows for sheet in read_workbook(upload, limits.TRACE_SAMPLES) if sheet.rows and not sheet.hidden
        ]
        if len(sheets) > 1:
            raise refusal(upload.name, "a workbook that holds a log must have just one worksheet")
        return iter(sheets[0] if sheets else []), "", ""
    encoding = find_encoding(upload, context.mapping.encoding, context.notices)
    text = _text(upload, encoding)
    separator = find_separator(text.read(HEAD_CHARACTERS), lambda cells: _recognised(cells, trace))
    text.seek(0)
    return delimited_rows(upload.name, text, separator), separator, encoding


def _header(cell: str) -> str:
    """NumPy and many loggers write the header as a comment."""
    return tidy(cell).removeprefix("#").strip()


def _matches(role: str, headers: list[str], trace: dict[str, str]) -> list[int]:
    if role not in trace:
        usual = _USUAL_NAMES.get(role)
        return [i for i, text in enumerate(headers) if usual and re.search(usual, " ".join(words(split_unit(text)[0])))]
    name = _header(trace[role])
    return [i for i, text in enumerate(headers) if text == name] or [
        i for i, text in enumerate(headers) if squeezed(name) in (squeezed(text), squeezed(split_unit(text)[0]))
    ]


def _recognised(cells: list[str], trace: dict[str, str]) -> int:
    texts = [_header(cell) for cell in cells if len(cell) < 200 and cell.strip("0123456789.,+-eE \t\r\n")]
    return len({found[0] for role in UNITS if (found := _matches(role, texts, trace))})


def _is_units_row(cells: list[str]) -> bool:
    texts = [plain(cell).strip("[]()") for cell in cells]
    return any(map(dimension_of, texts)) and not any(unit_after_number(text) == "" for text in texts)


def _columns(place: str, headers: list[str], trace: dict[str, str]) -> list[_Column]:
    by_position = "position" in trace or ("speed" not in trace and not _matches("speed", headers, trace))
    if by_position and "position" not in trace and not _matches("position", headers, trace):
        by_position = False
    roles = ["time", "position" if by_position else "speed", "torque", *(r for r in ("radial", "axial") if r in trace)]
    listed = ", ".join(quoted(header) for header in headers[:20] if header)
    columns: list[_Column] = []
    for role in roles:
        found = _matches(role, headers, trace)
        if len(found) != 1:
            hint = did_you_mean(trace[role], headers) if role in trace and not found else ""
            wanted = quoted(trace[role]) if role in trace else f"the {role}"
            cause = f"{'several columns fit' if found else 'no column is'} {wanted}: name one of {listed}{hint}"
            raise refusal(place, cause, f"trace.{role}")
        if any(column.at == found[0] for column in columns):
            raise refusal(place, f"{quoted(headers[found[0]])} is already used for another quantity", f"trace.{role}")
        columns.append(_Column(role, found[0], headers[found[0]], _unit(place, role, headers[found[0]], trace)))
    for header in headers:
        force = re.search("radial|axial", header, re.IGNORECASE)
        if force and force[0].lower() not in trace and dimension_of(split_unit(header)[1]) == "force":
            cause = f"{quoted(header)} looks like a bearing load: name it, or take it out of the log"
            raise refusal(place, cause, f"trace.{force[0].lower()}")
    return columns


def _unit(place: str, role: str, header: str, trace: dict[str, str]) -> str:
    """Empty if neither the header nor the request gives one, which is right for clock times."""
    target, stated, bracketed = UNITS[role], trace.get(f"{role}_unit", ""), split_unit(header)[1]
    parts = words(header)
    suffixes = (" ".join(parts[cut:]) for cut in range(1, len(parts)))
    shown = bracketed or next((suffix for suffix in suffixes if conversion(suffix, target)), "")
    if stated and conversion(shown, target) not in (None, conversion(stated, target)):
        raise refusal(place, f"is {quoted(stated)}, but the header is {quoted(header)}", f"trace.{role}_unit")
    unit = stated or shown
    if unit and conversion(unit, target) is None and (stated or role != "time"):
        raise refusal(place, f"{quoted(unit)} is not a unit of {role} that converts to {target}", f"trace.{role}")
    return unit if conversion(unit, target) else ""


def _check_widths(name: str, block: list[Row], width: int, header_width: int, last_wanted: int) -> None:
    """A row with too many or too few cells has its figures under the wrong headers."""
    if set(map(len, (cells for _, cells in block))) == {header_width}:
        return
    for number, cells in block:
        if len(cells) != width or len(cells) <= last_wanted or any(cell.strip() for cell in cells[header_width:]):
            raise refusal(f"{name} row {number}", f"the header has {header_width} cells, but this row {len(cells)}")


def _figures(name: str, column: _Column, texts: list[str], block: list[Row], decimals: Decimals) -> Floats:
    change = conversion(column.unit, UNITS[column.role])
    figures = _plain_figures(texts, decimals) if change else None
    if change and figures is not None:
        return figures * change[0]
    figures = np.empty(len(texts))
    for index, text in enumerate(texts):
        try:
            figures[index] = _figure(text, column, decimals)
        except ValueError as error:
            place = f"{name} row {block[index][0]}, column {column_letter(column.at)}"
            raise refusal(place, str(error), f"trace.{column.role}") from error
    return figures


def _plain_figures(texts: list[str], decimals: Decimals) -> Floats | None:
    """The quick way, for bare numbers with a known decimal mark. None if any cell needs a closer look."""
    joined = "\n".join(texts)
    mark = decimals.mark_for("1.000")
    if mark == "," and "." not in joined:
        texts = joined.replace(",", ".").split("\n") if joined.count("\n") == len(texts) - 1 else ["?"]
    elif mark != "." and "." in joined and set(map(type, texts)) != {Numeral}:
        return None
    try:
        figures = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return figures if np.isfinite(figures).all() and "_" not in joined else None


def _figure(text: str, column: _Column, decimals: Decimals) -> float:
    if isinstance(text, Damaged):
        raise ValueError(f"the cell holds {text}")
    if column.role == "time" and ":" in text:
        return _clock_seconds(text.strip())
    if not text.strip():
        raise ValueError("the cell is empty")
    value, unit = read_number(text, decimals)
    if not (unit or column.unit):
        raise ValueError(f"{quoted(column.header)} has no unit: add it in brackets, or give trace.{column.role}_unit")
    return convert(value, unit or column.unit, UNITS[column.role])


def _clock_seconds(text: str) -> float:
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    if not _STAMP.match(text):
        raise ValueError(f"{quoted(text)} is not a number, a time such as 10:15:02.5, or an ISO 8601 time stamp")
    stamp = datetime.fromisoformat(text)
    return (stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp()
