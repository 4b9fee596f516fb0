"""For a recall: how widely a part, or a whole size, is used, and the full list as a file."""

import csv
import io
from itertools import groupby
from operator import itemgetter
from typing import Any

from sqlalchemy import Connection, func, select

from audit.database.tables import machine_lines
from audit.fleet.overview import fleet_lines
from audit.register.reports import load_requests
from audit.register.search import uses_part
from audit.register.validations import get_validation
from formats.reports.flat_csv import inert

_STATED = ("quantity", "item", "description")
_COLUMNS = (
    "machine",
    "revision",
    "release",
    "line",
    "part",
    *_STATED,
    "verdict",
    "limiting",
    "utilisation",
    "validation",
)


def use_totals(db: Connection, part: str, *, verdict: str | None = None, exact: bool = False) -> dict[str, Any]:
    """How many `machines` and `lines` a search finds, in all and for each of its `parts`."""
    line = machine_lines.c
    counts = select(func.count(line.machine_id.distinct()), func.count()).where(uses_part(db, part, exact=exact))
    if verdict:
        counts = counts.where(line.verdict == verdict)
    machines, lines = db.execute(counts).one()
    by_part = db.execute(counts.add_columns(line.part).group_by(line.part).order_by(func.count().desc(), line.part))
    parts = [{"part": name, "machines": on_machines, "lines": on_lines} for on_machines, on_lines, name in by_part]
    return {"machines": machines, "lines": lines, "parts": parts}


def export_uses(db: Connection, part: str | None, *, verdict: str | None = None, exact: bool = False) -> bytes:
    """Every line that a search finds, by machine, with its quantity. A CSV in which no text can run as a formula."""
    lines = fleet_lines(db, part=part, verdict=verdict, exact=exact, limit=None)
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(_COLUMNS)
    for validation_id, of_machine in groupby(
        sorted(lines, key=itemgetter("machine", "position")), itemgetter("validation")
    ):
        [request] = load_requests(db, [get_validation(db, validation_id)])
        for line in of_machine:
            stated = request.lines[line["position"]]
            cells = line | {name: stated.get(name) for name in _STATED}
            writer.writerow(
                inert(value if isinstance(value := cells[name], int | float | None) else str(value))
                for name in _COLUMNS
            )
    # Excel takes a CSV for UTF-8 only if it starts with the byte order mark.
    return text.getvalue().encode("utf-8-sig")
