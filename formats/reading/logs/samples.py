"""Reads the chosen columns of a log into arrays, a block of rows at a time."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from formats.reading import limits
from formats.reading.cells.numerals import Decimals, Numeral, marks_shown, read_number
from formats.reading.cells.spelling import column_letter, quoted, tidy
from formats.reading.cells.units import convert
from formats.reading.cells.values import Damaged
from formats.reading.files.delimited import Row
from formats.reading.files.upload import refusal
from formats.reading.logs.joints import JointRows, joint_key
from formats.reading.logs.layout import Layout
from formats.reading.logs.log_units import Scale
from formats.reading.meaning.columns import Context

Floats = NDArray[np.float64]

_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9](?:[.,][0-9]+)?)")
_STAMP = re.compile(r"[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}[T /][0-9]{2}:")
_BLOCK_CELLS = 20_000
# A channel of a Scope export may start or end this share of the log apart from the others.
_SPAN_SHARE = 0.02


class Wanted(NamedTuple):
    """A column to read in the unit `target`. `field` is what a fault in it is a fault of."""

    name: str
    at: int
    label: str
    scale: Scale
    target: str
    field: str
    clock: int | None = None


class Log(NamedTuple):
    """Each column's figures, header and unit as the file has it, and the file's row of each sample."""

    values: dict[str, Floats]
    headers: dict[str, str]
    units: dict[str, str]
    rows: NDArray[np.int32]


def read_samples(layout: Layout, columns: list[Wanted], context: Context, only: JointRows | None = None) -> Log:
    if layout.is_scope:
        values, rows = _merged(layout, columns, context)
    else:
        values, rows = (not only and _plain(layout, columns, context)) or _by_rows(layout, columns, context, only)
    headers, units = ({c.name: c.label for c in columns}, {c.name: c.scale.unit for c in columns})
    return Log(values, headers, units, rows)


_Read = tuple[dict[str, Floats], NDArray[np.int32]]


def _decimals(marks: frozenset[str], layout: Layout, context: Context) -> Decimals:
    """One program wrote every column, so any of them shows the decimal mark of all."""
    return Decimals(context.mapping.decimal, marks, marks, "." if layout.separator in (",", " ") else None)


def _block_rows(layout: Layout) -> int:
    return max(_BLOCK_CELLS // max(layout.width, 1), 100)


def _plain(layout: Layout, columns: list[Wanted], context: Context) -> _Read | None:
    """The quick way, for full rows of bare numbers. None if anything needs a closer look."""
    factors = [column.scale.factor or 0 for column in columns]
    if not (layout.top and layout.encoding and all(factors)):
        return None
    wanted = [column.at for column in columns]
    shown = marks_shown(cells[at] for _, cells in layout.top for at in wanted if at < len(cells))
    mark = _decimals(shown, layout, context).mark_for("1.000")
    if not mark or mark == layout.separator:
        return None
    lines, blocks = layout.lines(), []
    first = row = layout.top[0][0]
    while block := list(islice(lines, _block_rows(layout))):
        text = "".join(block).rstrip()
        if not text or (mark == "," and "." in text) or row - first + len(block) > limits.TRACE_SAMPLES:
            return None
        rows = text.replace(mark, ".").split("\n")
        try:
            table = np.loadtxt(rows, delimiter=layout.separator.strip(" ") or None, comments=None, ndmin=2)
        except (ValueError, TypeError):
            return None
        if table.shape != (len(rows), layout.width) or not np.isfinite(table[:, wanted]).all():
            return None
        blocks.append((table[:, wanted], np.arange(row, row + len(rows), dtype=np.int32)))
        row += len(block)
    if sum(len(numbers) for _, numbers in blocks) < 2:
        return None
    values = {
        column.name: np.concatenate([table[:, index] for table, _ in blocks]) * factors[index]
        for index, column in enumerate(columns)
    }
    return values, np.concatenate([numbers for _, numbers in blocks])


def _blocks(layout: Layout) -> Iterator[list[Row]]:
    rows, count = layout.rows(), 0
    while block := list(islice(rows, _block_rows(layout))):
        count += len(block)
        if count > limits.TRACE_SAMPLES:
            raise refusal(layout.name, f"more than the limit of {limits.TRACE_SAMPLES:,} samples")
        if block := [row for row in block if row[1][0][:1] != "#" and (len(row[1]) > 1 or row[1][0].strip())]:
            yield block


def _by_rows(layout: Layout, columns: list[Wanted], context: Context, only: JointRows | None = None) -> _Read:
    blocks: dict[str, list[Floats]] = {column.name: [] for column in columns}
    numbers, width = [], 0
    marks: frozenset[str] = frozenset()
    joints: dict[str, str] = {}
    last = max(only.channel.at if only else 0, *(column.at for column in columns))
    for block in _blocks(layout):
        if layout.is_scope:
            block = _rows_with_samples(block, columns)
        else:
            width = width or len(block[0][1])
            _check_widths(layout, block, width, last)
        if only:
            block = _rows_of_joint(layout, block, only, joints)
        cells = {column: [texts[column.at] for _, texts in block] for column in columns}
        marks = marks or marks_shown(chain.from_iterable(texts[:2000] for texts in cells.values()))
        decimals = _decimals(marks, layout, context)
        for column, texts in cells.items():
            blocks[column.name].append(_figures(layout.name, column, texts, block, decimals))
        numbers.append(np.array([number for number, _ in block], np.int32))
    if only and joints:
        only.check(layout, joints)
    if sum(map(len, numbers)) < 2:
        raise refusal(layout.name, "a log needs at least two samples")
    return {column.name: np.concatenate(blocks.pop(column.name)) for column in columns}, np.concatenate(numbers)


def _rows_with_samples(block: list[Row], columns: list[Wanted]) -> list[Row]:
    """A slow channel has fewer samples than the others, and leaves both its cells empty below them."""
    width = max(column.at for column in columns) + 1
    padded = ((number, cells + [""] * (width - len(cells))) for number, cells in block if cells[0].strip() != "EOF")
    return [row for row in padded if any(row[1][column.at].strip() for column in columns)]


def _rows_of_joint(layout: Layout, block: list[Row], only: JointRows, seen: dict[str, str]) -> list[Row]:
    at, key = only.channel.at, lru_cache(joint_key)
    for number, cells in block:
        if not key(cells[at]):
            raise refusal(f"{layout.name} row {number}, column {column_letter(at)}", "the row names no joint", "joint")
        seen.setdefault(key(cells[at]), tidy(cells[at]))
        if only.joint and any(key(cells[other]) == key(only.joint) for other in only.others if other < len(cells)):
            cause = f"{quoted(only.joint)} is not in {quoted(only.channel.label)} here: give it the same columns"
            raise refusal(f"{layout.name} row {number}", f"{cause} in each row, and read those", "joint")
    if not only.joint:
        only.check(layout, seen)
        return block
    return [row for row in block if key(row[1][at]) == key(only.joint)]


def _merged(layout: Layout, columns: list[Wanted], context: Context) -> _Read:
    """Channels that each have a clock, on the times of all. Between its samples a channel holds, or a position runs."""
    read = {}
    for column in columns:
        clock = Wanted("time", column.clock or 0, f"time of {column.label}", Scale("ms", 1e-3), "s", "trace.time")
        values, rows = _by_rows(layout, [clock, column], context)
        if (backwards := np.diff(values["time"]) < 0).any():
            raise refusal(f"{layout.name} row {rows[backwards.argmax() + 1]}", "the time goes backwards", "trace.time")
        # Scope repeats a slow channel's sample, time and all, beside each sample of a fast one.
        repeated = (np.diff(values["time"]) == 0) & (np.diff(values[column.name]) == 0)
        fresh = np.append(True, ~repeated)
        if (same := np.diff(values["time"][fresh]) == 0).any():
            place = f"{layout.name} row {rows[fresh][same.argmax() + 1]}"
            raise refusal(place, f"{quoted(column.label)} has two values at one time", "trace.time")
        read[column] = values["time"][fresh], values[column.name][fresh], rows[fresh]
    times = np.unique(np.concatenate([own for own, _, _ in read.values()]))
    merged = {"time": times}
    for column, (own, figures, _) in read.items():
        slack = max(_SPAN_SHARE * np.ptp(times), 2 * np.ptp(own) / max(len(own) - 1, 1))
        if max(own[0] - times[0], times[-1] - own[-1]) > slack:
            cause = f"{quoted(column.label)} covers {np.ptp(own):.6g} s of the log's {np.ptp(times):.6g} s"
            raise refusal(layout.name, f"{cause}: export the same time range for each channel", column.field)
        held = figures[np.maximum(own.searchsorted(times, "right") - 1, 0)]
        merged[column.name] = np.interp(times, own, figures) if column.target in ("rev", "rad") else held
    own, _, rows = max(read.values(), key=lambda channel: len(channel[0]))
    return merged, rows[np.maximum(own.searchsorted(times, "right") - 1, 0)]


def _check_widths(layout: Layout, block: list[Row], width: int, last_wanted: int) -> None:
    """A row with too many or too few cells has its figures under the wrong headers."""
    if set(map(len, (cells for _, cells in block))) == {layout.width}:
        return
    for number, cells in block:
        if len(cells) != width or len(cells) <= last_wanted or any(cell.strip() for cell in cells[layout.width :]):
            cause = f"the header has {layout.width} cells, but this row {len(cells)}"
            raise refusal(f"{layout.name} row {number}", cause)


def _figures(name: str, column: Wanted, texts: list[str], block: list[Row], decimals: Decimals) -> Floats:
    factor = column.scale.factor
    if factor and (plain := _plain_figures(texts, decimals)) is not None:
        return plain * factor
    figures = np.empty(len(texts))
    for index, text in enumerate(texts):
        try:
            figures[index] = _figure(text, column, decimals)
        except ValueError as error:
            place = f"{name} row {block[index][0]}, column {column_letter(column.at)}"
            raise refusal(place, str(error), column.field) from error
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


def _figure(text: str, column: Wanted, decimals: Decimals) -> float:
    if isinstance(text, Damaged):
        raise ValueError(f"the cell holds {text}")
    if column.name == "time" and ":" in text:
        return _clock_seconds(text.strip())
    if not text.strip():
        raise ValueError("the cell is empty")
    value, unit = read_number(text, decimals)
    if unit and unit != column.scale.unit:
        return convert(value, unit, column.target)
    if not column.scale.factor:
        remedy = f", or give {column.field}_unit" if column.field.startswith("trace.") else ""
        raise ValueError(f"{quoted(column.label)} has no unit: add it in brackets{remedy}")
    return value * column.scale.factor


def _clock_seconds(text: str) -> float:
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3].replace(",", "."))
    if not _STAMP.match(text):
        raise ValueError(f"{quoted(text)} is not a number, a time such as 10:15:02.5, or an ISO 8601 time stamp")
    stamp = datetime.fromisoformat(f"{text[:10].replace('/', '-')}T{text[11:]}")
    return (stamp if stamp.tzinfo else stamp.replace(tzinfo=UTC)).timestamp()
