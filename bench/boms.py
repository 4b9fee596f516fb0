"""Reading a large BOM into a request, beside `csv.reader` on the same bytes."""

import csv
import io
import random
from collections.abc import Iterator
from functools import partial
from typing import Any

from bench import fleet
from bench.figures import Figure, seconds
from formats.reading import Upload, read_upload
from rules.columns.collector import collector_paused
from rules.language.pack import Pack, shipped_pack

_ROWS = 100_000
_REDUCER_SHARE = 0.02
_KINDS = ("Bracket", "Side plate", "Shaft", "Spacer", "Cable", "Sensor holder", "Clamp", "Guard", "Roller", "Hinge pin")
_BOUGHT = ("Screw ISO 4762 M{}x{}", "Ball bearing 62{:02}-2RS {}", "Timing belt HTD {}M-{}0", "O-ring {}x{} NBR")


def export(rows: int) -> bytes:
    """As a PLM writes it: levels, an item number for each row, bought parts with their makers, and a few reducers."""
    pick = random.Random(1)
    reducers = [line["part"] for line in fleet.lines(500, seed=1)]
    table: list[list[Any]] = [["Level", "Find No", "Part Number", "Description", "Manufacturer", "MPN", "Qty", "Unit"]]
    for row in range(rows):
        assembly, place = divmod(row, 25)
        names = [f"{pick.choice(_KINDS)} {pick.randint(10, 999)}x{pick.randint(2, 99)}", "", ""]
        if place and pick.random() < _REDUCER_SHARE:
            names = ["Gear unit", "", pick.choice(reducers)]
        elif pick.random() < 0.3:
            names = [pick.choice(_BOUGHT).format(pick.randint(3, 12), pick.randint(6, 80)), "Acme", f"AC{row:06}"]
        position = 10 * (place or assembly + 1)
        table.append([2 if place else 1, position, f"P-{row:06}", *names, pick.randint(1, 8), "EA"])
    return _csv(table)


def loads_table(rows: int) -> bytes:
    """Nothing but reducers with their loads, a row for each segment."""
    records: list[dict[str, Any]] = []
    for line in fleet.lines(rows // 2, seed=1):
        own = {name: value for name, value in line.items() if not isinstance(value, list | dict)}
        first, *rest = line.get("duty") or [{}]
        records += [own | first, *({"id": line["id"], **segment} for segment in rest)]
        if len(records) >= rows:
            break
    headers = list(dict.fromkeys(name for record in records for name in record))
    return _csv([headers, *([record.get(name, "") for name in headers] for record in records)])


def _csv(table: list[list[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(table)
    return text.getvalue().encode()


def _split(data: bytes) -> int:
    # As the reader does, or the search for garbage would be most of this side's time.
    with collector_paused():
        return len(list(csv.reader(io.StringIO(data.decode(), newline=""))))


def _read(data: bytes, pack: Pack) -> list[dict[str, Any]]:
    # Each round meets its texts for the first time.
    pack.catalog.identify.cache_clear()
    return read_upload(Upload("bom.csv", data), pack).request.lines


def reading(scale: float) -> Iterator[Figure]:
    pack = shipped_pack()
    for name, make in (("a PLM export", export), ("a table of reducers with loads", loads_table)):
        data = make(round(_ROWS * scale))
        if any("problems" in line for line in _read(data, pack)):
            raise SystemExit(f"{name} was not read cleanly")
        ours, theirs = seconds(partial(_read, data, pack), partial(_split, data), rounds=5)
        measure, detail = f"Time to read {name} of {_split(data) - 1:,} rows", f"{ours:.2f} s against {theirs:.3f} s"
        yield Figure(measure, "`csv.reader` into a list", ours / theirs, "at most 30x; aim 10x", detail)
