"""Where a log's header and samples stand, and what the rows around the header add to each column's name."""

import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice
from typing import NamedTuple

from formats.reading import limits
from formats.reading.cells.fields import split_unit
from formats.reading.cells.numerals import unit_after_number
from formats.reading.cells.spelling import plain, quoted, tidy
from formats.reading.cells.units import dimension_of
from formats.reading.files.delimited import HEAD_CHARACTERS, Row, delimited_rows, find_separator
from formats.reading.files.encoding import find_encoding
from formats.reading.files.upload import Upload, check_size, is_workbook, refusal
from formats.reading.logs.vocabulary import AT_MOTOR, meaning_of, name_words
from formats.reading.meaning.columns import Context

# Counts the wanted columns that a row names.
Recogniser = Callable[[list[str]], int]

_GROUP_ROWS = 3
_SCALE_ROW = re.compile(r"(?:scal(?:e|ing) ?)?(?:factor|faktor)|scal(?:e|ing)|multiplier", re.IGNORECASE)
_UNAPPLIED = "has the {} {}, and the file does not say whether it was applied: export it unscaled"
# "Torque unit: %", "Torque in %" and "Torque scale factor: 10".
_SETTING = re.compile(
    r"\W*(?P<of>.{2,30}?)[ _]?(?:(?:units?|einheit|単位|单位| in)[\s:=]+\[?(?P<unit>(?:[01][0-9.,]* ?)?[^\s\]]+).*"
    rf"|(?:{_SCALE_ROW.pattern})[\s:=]+(?P<factor>[0-9.,]+)\s*)",
    re.IGNORECASE,
)
# What a row about the recording starts with. Its other cells stand over the columns by chance.
_ABOUT_RECORDING = re.compile(
    r"\b(?:proje[ck]t|date|datum|operator|user|author|bediener|trigger|colou?r|file|firmware|version|software|serial|"
    r"customer|machine|device|gerät|export(?:ed)?|logged|recorded|created|generated)\b|日時|日付|日期",
    re.IGNORECASE,
)
_UNIT_HEADER = re.compile(r"(?:.*[ _])?(?:unit|einheit)|.*(?:単位|单位)", re.IGNORECASE)
# ROS writes the lists of a message side by side: `field.name1` says whose `field.effort1` is.
_LISTED = re.compile(r"(.*)(name|position|velocity|effort)([._/\[]?[0-9]+\]?)")
_SCOPE_NAMES = re.compile(r"^Name([\t;,]).*(?:\1Name\1|(?:[\r\n]+.*){0,20}?[\r\n]+SampleTime\[ms\])", re.M | re.I)


class Channel(NamedTuple):
    at: int
    header: str
    # The names above the header that span this column.
    group: str = ""
    # In a Scope export: the column of this channel's own times, and its symbol and comment.
    clock: int | None = None
    comment: str = ""
    # Why the figures cannot be taken as they stand.
    doubt: str = ""
    # The column that names this one's joint.
    named_at: int | None = None

    @property
    def label(self) -> str:
        return f"{self.group} {self.header}".strip()


@dataclass
class Layout:
    upload: Upload
    # Both are empty for a workbook, whose rows are held in `sheet`.
    separator: str
    encoding: str
    sheet: list[Row]
    header_row: int
    width: int
    channels: list[Channel]
    titles: list[str]
    # The first samples.
    top: list[Row]

    @property
    def name(self) -> str:
        return self.upload.name

    @property
    def place(self) -> str:
        return f"{self.name} row {self.header_row}"

    @property
    def is_scope(self) -> bool:
        return any(channel.clock is not None for channel in self.channels)

    def listing(self) -> str:
        return ", ".join(quoted(channel.label) for channel in self.channels[:20] if channel.label)

    def lines(self) -> Iterator[str]:
        """The text from the first sample on."""
        return islice(_text(self.upload, self.encoding), self.top[0][0] - 1, None)

    def rows(self) -> Iterator[Row]:
        """The rows from the first sample on."""
        rows = _rows(self.upload, self.encoding, self.separator, self.sheet)
        return dropwhile(lambda row: row[0] < self.top[0][0], rows) if self.top else iter(())


def open_log(upload: Upload, recognised: Recogniser, context: Context) -> Layout:
    check_size(upload.name, len(upload.data), limits.TRACE_BYTES)
    sheet, separator, encoding = [], "", ""
    if is_workbook(upload):
        sheet = _only_sheet(upload)
    else:
        encoding = find_encoding(upload, context.mapping.encoding, context.notices)
        separator = _separator(_text(upload, encoding).read(HEAD_CHARACTERS), recognised)
    top = list(islice(_rows(upload, encoding, separator, sheet), 2 * limits.TITLE_ROWS))
    if not top:
        raise refusal(upload.name, "the file is empty")
    found = _scope(top) or _table(top, separator, recognised)
    return Layout(upload, separator, encoding, sheet, *found)


def _only_sheet(upload: Upload) -> list[Row]:
    from formats.reading.files.workbook import read_workbook

    check_size(upload.name, len(upload.data), limits.FILE_BYTES)
    sheets = [sheet.rows for sheet in read_workbook(upload, limits.TRACE_SAMPLES) if sheet.rows and not sheet.hidden]
    if len(sheets) > 1:
        raise refusal(upload.name, "a workbook that holds a log must have just one worksheet")
    return sheets[0] if sheets else []


def _text(upload: Upload, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(upload.data), encoding, newline="")


def _rows(upload: Upload, encoding: str, separator: str, sheet: list[Row]) -> Iterator[Row]:
    if not encoding:
        return iter(sheet)
    rows = delimited_rows(upload.name, _text(upload, encoding), separator)
    return ((number, cells if cells[-1] else cells[:-1]) for number, cells in rows) if separator == " " else rows


def _separator(head: str, recognised: Recogniser) -> str:
    if scope := _SCOPE_NAMES.search("\n".join(head.splitlines()[: limits.TITLE_ROWS])):
        return scope[1]
    separator = find_separator(head, lambda cells: recognised(list(map(header_text, cells))))
    lines = head.splitlines()[: limits.TITLE_ROWS + 1]
    if any(recognised(list(map(header_text, line.split(separator)))) > 1 for line in lines):
        return separator
    # A space also stands inside names, so it separates only where nothing else does and the samples agree.
    return " " if any(sum(map(is_figure, line.split(" "))) > 1 for line in lines[-3:]) else separator


def header_text(cell: str) -> str:
    """NumPy and many loggers write the header as a comment."""
    return tidy(cell).removeprefix("#").strip()


def is_figure(cell: str) -> bool:
    return unit_after_number(cell) == ""


class _Found(NamedTuple):
    header_row: int
    width: int
    channels: list[Channel]
    titles: list[str]
    top: list[Row]


def _table(top: list[Row], separator: str, recognised: Recogniser) -> _Found:
    scores = [recognised(list(map(header_text, cells))) for _, cells in top[: limits.TITLE_ROWS + 1]]
    at = scores.index(max(scores))
    # A header may go on below, with units or with what tells its columns apart.
    below = 0
    for _, cells in top[at + 1 : at + 1 + _GROUP_ROWS]:
        if any(re.match(r"\s*[-+−]?[.,]?[0-9][^A-Za-z%‰]*$", cell) for cell in cells) or cells[0].startswith("#"):
            below += _is_units_row(cells)
            break
        below += 1
    spaced = separator == " "
    own = [_spaced_names(cells) if spaced else list(map(header_text, cells)) for _, cells in top[at : at + 1 + below]]
    width = len(own[0])
    above = _group_rows(top[:at], top[at][0], own[0]) if not spaced else []
    if own[1:] and not all(map(_is_units_row, own[1:])):
        above.append(own.pop(0))
    headers = [_joined(cells, index, own) for index, cells in enumerate(own[0] + [""] * (width - len(own[0])))]
    groups = [_spread(cells, width) for cells in above]
    channels = [
        Channel(index, header, " ".join(filter(None, (group[index] for group in groups))))
        for index, header in enumerate(headers)
    ]
    for _, cells in top[:at]:
        for index, factor in enumerate(cells[1:width], 1) if _SCALE_ROW.fullmatch(cells[0].strip()) else ():
            if is_figure(factor) and not re.fullmatch("1([.,]0*)?", factor.strip()):
                channels[index] = channels[index]._replace(doubt=_UNAPPLIED.format("factor", factor.strip()))
    titles = [" ".join(cells) for _, cells in top[:at] if not any(cells is group for group in above)]
    samples = top[at + 1 + below :]
    first = samples[0][1] if samples else []
    return _Found(top[at][0], width, _with_names(_with_settings(channels, titles, first)), titles, samples)


def _with_settings(channels: list[Channel], titles: list[str], first: list[str]) -> list[Channel]:
    """A unit or a factor may also stand in a title, and a unit in a column of its own beside the figures."""
    channels = list(channels)
    units = {c.at - 1: cell for c, cell in zip(channels, first, strict=False) if _UNIT_HEADER.fullmatch(c.header)}
    for said in filter(None, (_SETTING.fullmatch(plain(title)) for title in titles if len(title) < 200)):
        about = meaning_of(said["of"])
        if about.quantity not in ("speed", "torque") or about.derived or about.unknown:
            continue
        for channel in (c for c in channels if meaning_of(c.label).quantity == about.quantity):
            if said["unit"]:
                units[channel.at] = said["unit"]
            elif not re.fullmatch("1([.,]0*)?", said["factor"]):
                channels[channel.at] = channel._replace(doubt=_UNAPPLIED.format("factor", said["factor"]))
    for at, unit in units.items():
        if at >= 0 and _is_units_row([unit.lstrip("0123456789., ")]) and not split_unit(channels[at].header)[1]:
            channels[at] = channels[at]._replace(header=f"{channels[at].header} [{unit.strip()}]")
    return channels


def _with_names(channels: list[Channel]) -> list[Channel]:
    listed = {channel: found for channel in channels if (found := _LISTED.match(channel.header))}
    names = {found.group(1, 3): channel.at for channel, found in listed.items() if found[2] == "name"}
    return [c._replace(named_at=names.get(listed[c].group(1, 3))) if c in listed else c for c in channels]


def _joined(name: str, index: int, rows: list[list[str]]) -> str:
    for cells in rows[1:]:
        text = plain(cells[index]) if index < len(cells) else ""
        if not _is_units_row(cells):
            name = f"{name} {text}".strip()
        elif (unit := text.strip("[]()")).strip("-") not in ("", "Unit", split_unit(name)[1]):
            name = f"{name} [{unit}]"
    return name


def _spaced_names(cells: list[str]) -> list[str]:
    """In `# time [s] speed [rpm]`, neither the mark nor a unit is a column."""
    names: list[str] = []
    for text in filter(None, map(header_text, cells)):
        if names and ((text[0] in "[(" and names[-1][0] not in "[(") or names[-1].count("[") > names[-1].count("]")):
            names[-1] += f" {text}"
        else:
            names.append(text)
    return names


def _is_units_row(cells: list[str]) -> bool:
    texts = [plain(cell).strip("#[]() ") for cell in cells]
    return any(dimension_of(text) or text in ("A", "mA", "‰") for text in texts[1:] or texts) and not any(
        map(is_figure, texts)
    )


def _group_rows(rows: list[Row], header_row: int, header: list[str]) -> list[list[str]]:
    """The rows over the header that name groups of its columns. A title, or a setting with its value, does not."""
    groups: list[list[str]] = []
    for number, cells in reversed(rows[-_GROUP_ROWS:]):
        filled = [index for index, cell in enumerate(cells) if cell.strip()]
        setting = filled[:1] == [0] and (filled in ([0], [0, 1]) or any(map(is_figure, cells)))
        # A group may also start in the first column, if it is over an empty header or says what a group would.
        words = " ".join(name_words(cells[0]))
        qualifies = filled == [0] and words.count(" ") < 2 and (AT_MOTOR.search(words) or meaning_of(words).derived)
        if _ABOUT_RECORDING.search(cells[0]) and len(set(header)) == len(header) and not _names_side(cells[1:]):
            continue
        if not header[0] and header_row == number + 1 and not any(map(is_figure, cells)):
            setting = False
        if (
            filled
            and filled[-1] < len(header)
            and (not setting or (qualifies and len(cells) == len(header)))
            and header_row - number <= _GROUP_ROWS + 1
        ):
            groups.insert(0, cells)
    return groups


def _names_side(cells: list[str]) -> bool:
    return any(AT_MOTOR.search(" ".join(name_words(cell))) for cell in cells)


def _spread(cells: list[str], width: int) -> list[str]:
    """One name spans the columns up to the next. A unit belongs to its own column only."""
    texts = [header_text(cell) for cell in cells] + [""] * width
    if _is_units_row(cells):
        texts[0] = re.sub(r"(?i)^(?:units?|einheit(?:en)?)\b[:= ]*", "", texts[0])
        return [f"[{text.strip('[]()')}]" if text not in ("", "Unit") else "" for text in texts[:width]]
    names = [""]
    for text in texts[:width]:
        names.append(text or names[-1])
    return names[1:]


def _scope(top: list[Row]) -> _Found | None:
    """TwinCAT Scope: `Name` stands over each column of times, and the channels on that clock follow it."""
    start = next((at for at, (_, cells) in enumerate(top) if all(is_figure(cell) for cell in cells if cell.strip())), 0)
    settings = {cells[0].strip().lower(): (number, [tidy(cell) for cell in cells]) for number, cells in top[:start]}
    number, names = settings.get("name", (0, []))
    if not names or (names.count(names[0]) < 2 and "sampletime[ms]" not in settings):
        return None

    def setting(key: str, index: int) -> str:
        cells = settings.get(key.lower(), (0, []))[1]
        return cells[index] if index < len(cells) else ""

    channels, clock = [], 0
    for index, name in enumerate(names):
        if name == names[0]:
            clock = index
        elif name:
            unit = setting("Unit", index).removesuffix("(None)").strip()
            comment = f"{setting('SymbolName', index)} {setting('SymbolComment', index)}".strip()
            doubts = [
                _UNAPPLIED.format(key, value)
                for key, neutral in (("ScaleFactor", "1([.,]0*)?"), ("Offset", "0([.,]0*)?"))
                if (value := setting(key, index)) and not re.fullmatch(neutral, value)
            ]
            channels.append(
                Channel(index, f"{name} [{unit}]" if unit else name, "", clock, comment, "".join(doubts[:1]))
            )
    return _Found(number, len(names), channels, [], top[start:])
