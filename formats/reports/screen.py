"""Rows of text for a terminal. Whatever is written is made harmless first, and styled only afterwards.

Rich's console would do this too, but importing it takes longer than checking a line.
"""

import os
import shutil
from collections.abc import Callable, Sequence
from typing import NamedTuple, TextIO

from rich.cells import cell_len, chop_cells

from formats.reports.wording import shown

_STYLES = {"bold": "1", "dim": "2", "fail": "1;31", "pass": "32", "review": "1;33", "note": "36", "not_checked": "2"}
_STYLES |= dict.fromkeys(("missing", "incomplete"), "1;35")
_ASCII = str.maketrans({"≤": "<=", "≥": ">=", "×": "x", "·": "-", "°": "deg ", "Σ": "sum"})
_PLAIN_WIDTH = 110
_BAR_CELLS = 10


class Cell(NamedTuple):
    text: str
    style: str = ""


class Screen:
    def __init__(
        self, emit: Callable[[str], object], width: int = _PLAIN_WIDTH, colour: bool = False, encoding: str = "utf-8"
    ) -> None:
        self._emit = emit
        self.width = width
        self._colour = colour
        self._encoding = encoding
        self._is_unicode = encoding.lower().startswith("utf")
        self._bar = "█░" if self._is_unicode else "#."

    @classmethod
    def on(cls, stream: TextIO) -> "Screen":
        terminal = stream.isatty() and os.environ.get("TERM") != "dumb"
        return cls(
            lambda row: stream.write(f"{row}\n"),
            width=min(max(shutil.get_terminal_size().columns, 60), 120) if terminal else _PLAIN_WIDTH,
            colour=(terminal or bool(os.environ.get("FORCE_COLOR"))) and not os.environ.get("NO_COLOR"),
            encoding=stream.encoding or "utf-8",
        )

    def blank(self) -> None:
        self._emit("")

    def bar(self, utilisation: float) -> str:
        """Full only at the limit or past it."""
        filled = int(min(max(utilisation, 0), 1) * _BAR_CELLS)
        return self._bar[0] * filled + self._bar[1] * (_BAR_CELLS - filled)

    def paragraph(self, text: str, style: str = "", *, indent: int = 0, lead: Cell | None = None) -> None:
        """Wrapped text that hangs behind its lead."""
        lead = lead and lead._replace(text=self._printable(lead.text))
        margin = indent + (cell_len(lead.text) if lead else 0)
        first = " " * indent + (self._styled(*lead) if lead else "")
        for number, row in enumerate(_wrapped(self._printable(text), max(self.width - margin, 20))):
            self._emit((" " * margin if number else first) + self._styled(row, style))

    def table(self, rows: Sequence[Sequence[Cell]], align: str, *, indent: int = 0, wrap: Sequence[int] = ()) -> None:
        """`align` has a < or > for each column. The `wrap` columns give way, widest first, on a narrow screen."""
        texts = [[self._printable(cell.text) for cell in row] for row in rows]
        widths = [max(map(cell_len, column)) for column in zip(*texts, strict=True)]
        room = self.width - indent - 2 * (len(widths) - 1)
        while wrap and sum(widths) > room and widths[widest := max(wrap, key=widths.__getitem__)] > 16:
            widths[widest] = min(widths[widest] - 1, room)
        for row, row_texts in zip(rows, texts, strict=True):
            pieces = [_wrapped(text, width) for text, width in zip(row_texts, widths, strict=True)]
            for depth in range(max(map(len, pieces))):
                cells = []
                for cell, piece, width, side in zip(row, pieces, widths, align, strict=True):
                    text = piece[depth] if depth < len(piece) else ""
                    gap, styled = " " * (width - cell_len(text)), self._styled(text, cell.style)
                    cells.append(styled + gap if side == "<" else gap + styled)
                self._emit((" " * indent + "  ".join(cells)).rstrip())

    def _printable(self, text: str) -> str:
        if self._is_unicode:
            return shown(text)
        return shown(text).translate(_ASCII).encode(self._encoding, "backslashreplace").decode(self._encoding)

    def _styled(self, text: str, style: str) -> str:
        return f"\x1b[{_STYLES[style]}m{text}\x1b[0m" if self._colour and text and style in _STYLES else text


def _wrapped(text: str, width: int) -> list[str]:
    """Measured in cells, where textwrap counts characters: a CJK character takes two."""
    if cell_len(text) <= width:
        return [text]
    rows: list[str] = []
    for word in text.split():
        if rows and cell_len(rows[-1]) + 1 + cell_len(word) <= width:
            rows[-1] += f" {word}"
        else:
            rows += chop_cells(word, width)
    return rows or [""]
