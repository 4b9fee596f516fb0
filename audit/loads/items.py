"""Which maker's part each of the company's item numbers is."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, Row, delete, func, insert, select, update

from audit import clock
from audit.database.bulk import batches
from audit.database.columns import storable
from audit.loads.positions import Line, problems_of, text_of, without_problems_of
from audit.loads.tables import item_numbers
from audit.trail import log
from catalog.library import Catalog
from rules.errors import InputError, Problem
from rules.intake.request import MAX_NAME, Request, with_problem
from rules.phrases import listing

NAMED = "items.named"
# The line's field that says where its part was taken from, and the field of the problems that item numbers raise.
PART_SOURCE = "part_source"
# Anything shorter is a row number that an export calls "item".
_SHORTEST = 3
_BY_A_PERSON = ""
# Added to the name of a machine for what it said of an item after it had said something else.
LATER = " (later)"


def key_of(item: str) -> str:
    return storable(" ".join(item.split()).casefold())


def items_version(db: Connection) -> int:
    return db.scalar(select(func.max(item_numbers.c.log_seq))) or 0


def named_in(request: Request, catalog: Catalog) -> dict[str, str]:
    """The item numbers that a request's own lines give a reducer's part number for."""
    found: dict[str, dict[object, tuple[str, str]]] = defaultdict(dict)
    for line in request.lines:
        if "item" not in line or PART_SOURCE in line:
            continue
        item, part = text_of(line, "item"), text_of(line, "part")
        identity = catalog.identify(part) if part != item and _SHORTEST <= len(item) <= MAX_NAME else None
        contested = any(problem.get("field") in ("part", "ratio", "maker") for problem in problems_of(line))
        if identity and not contested and (identity.known or part != text_of(line, "description")):
            found[key_of(item)][_meaning(part, catalog)] = (item, part)
    # An item that stands for two parts in one BOM is a placeholder, or a mistake.
    return dict(next(iter(parts.values())) for parts in found.values() if len(parts) == 1)


def learn_items(db: Connection, machine: str, named: Mapping[str, str], catalog: Catalog, *, actor: str) -> None:
    """Inside `Store.write()`. It takes what `named_in` found, and stores only what is news."""
    known = _rows(db, map(key_of, named), settled=True)
    news: dict[bool, dict[str, str]] = {False: {}, True: {}}
    for item, part in named.items():
        rows = known.get(key_of(item), [])
        # A machine that changes its word may have changed the part and not the number, so its first word stays too.
        ours = [row for row in rows if row.machine in (machine, machine + LATER)][-1:]
        said = ours or [row for row in rows if not row.settled]
        if not said or any(_meaning(row.part, catalog) != _meaning(part, catalog) for row in said):
            news[bool(ours)][item] = part
    for later, items in news.items():
        if items:
            _store(db, machine, items, actor, "A BOM named the maker's part for these item numbers", later=later)


def name_items(db: Connection, named: Mapping[str, str], catalog: Catalog, *, actor: str, reason: str = "") -> None:
    """A person's word, which overrules what machines have said so far. An empty part: the item is no reducer."""
    problems = [
        Problem(item, "item", f"must have from {_SHORTEST} to {MAX_NAME} characters")
        for item in named
        if not _SHORTEST <= len(item.strip()) <= MAX_NAME
    ] + [
        Problem(item, "part", f"{part} is not the part number of a reducer")
        for item, part in named.items()
        if part and not catalog.identify(part)
    ]
    if problems:
        raise InputError(problems)
    for keys in batches(map(key_of, named)):
        db.execute(update(item_numbers).where(item_numbers.c.key.in_(keys)).values(settled=1))
    _store(db, _BY_A_PERSON, named, actor, reason or "The maker's part was stated for these item numbers")


def _store(
    db: Connection, machine: str, named: Mapping[str, str], actor: str, reason: str, *, later: bool = False
) -> None:
    now, items = clock.now(), {storable(item.strip()): storable(part.strip()) for item, part in named.items()}
    seq = log.append(
        db, log.Entry(NAMED, actor, reason, machine or None, data={"items": items, "later": later}), time=now
    )
    machine += LATER if later else ""
    for keys in batches(map(key_of, items)):
        db.execute(delete(item_numbers).where(item_numbers.c.machine == machine, item_numbers.c.key.in_(keys)))
    same = {"machine": machine, "settled": 0, "actor": storable(actor), "named_at": now, "log_seq": seq}
    rows = {key_of(item): {"key": key_of(item), "item": item, "part": part, **same} for item, part in items.items()}
    db.execute(insert(item_numbers), list(rows.values()))


def list_items(
    db: Connection, catalog: Catalog, *, search: str | None = None, limit: int | None = 100, after: str | None = None
) -> list[dict[str, Any]]:
    """By item number. `part` is None where machines disagree, and empty for an item that is no reducer."""
    column = item_numbers.c
    query = select(column.key).distinct().where(column.key > key_of(after or "")).order_by(column.key).limit(limit)
    if search:
        query = query.where(
            column.key.contains(key_of(search), autoescape=True) | column.part.icontains(search, autoescape=True)
        )
    keys = db.scalars(query).all()
    found = _rows(db, keys)
    return [
        {
            "item": found[key][0].item,
            "part": found[key][0].part if _agreed(found[key], catalog) else None,
            "named": [
                {
                    "part": row.part,
                    "machine": row.machine or None,
                    "actor": row.actor,
                    "time": clock.stamp(row.named_at),
                }
                for row in found[key]
            ],
        }
        for key in keys
    ]


def named_in_words(item: Mapping[str, Any]) -> dict[str, str]:
    """An entry of `list_items` as a row of a table."""
    agreed = item["part"] is not None
    said = [
        ("" if agreed else f"{each['part'] or 'no reducer'} ")
        + (f"in {each['machine']}" if each["machine"] else f"by {each['actor']}")
        for each in item["named"]
    ]
    part = (item["part"] or "no reducer") if agreed else "in dispute"
    return {"item": item["item"], "part": part, "named": ", ".join(said)}


def with_parts(db: Connection, request: Request, catalog: Catalog) -> Request:
    """Each line that has only an item number gets the maker's part. One that names its reducer is left alone."""
    if db.scalar(select(item_numbers.c.key).limit(1)) is None:
        return request
    lines = [_unnamed(line) for line in request.lines]
    wanting = {at: key for at, line in enumerate(lines) if (key := _key_wanting_a_part(line, catalog))}
    known = _rows(db, set(wanting.values()))
    named = {at: known[key] for at, key in wanting.items() if key in known}
    inside = _reducers_inside(lines, catalog) if named else set()
    for at, rows in named.items():
        # The item of an assembly may have been named after the reducer in it, which counts once.
        if not any((lines[at]["id"], _meaning(row.part, catalog)) in inside for row in rows):
            lines[at] = _named(lines[at], rows, catalog)
    return request if lines == request.lines else replace(request, lines=lines)


def _unnamed(line: Line) -> Line:
    if PART_SOURCE in line and text_of(line, "item") and f" is {line.get('part')}, " in text_of(line, PART_SOURCE):
        line = line | {"part": line["item"]}
    line = {name: value for name, value in line.items() if name != PART_SOURCE} if PART_SOURCE in line else line
    return without_problems_of(line, PART_SOURCE) if "problems" in line else line


def _key_wanting_a_part(line: Line, catalog: Catalog) -> str | None:
    part, item = text_of(line, "part"), text_of(line, "item")
    identity = catalog.identify(part) if part else None
    # Words such as "Gearbox" in a description are not a part number yet.
    if identity and (identity.known or identity.remark or part != text_of(line, "description")):
        return None
    described = catalog.identify(text_of(line, "description"))
    return None if described and described.known else key_of(item or part)


def _named(line: Line, rows: list[Row[Any]], catalog: Catalog) -> Line:
    first, item, part = rows[0], text_of(line, "item") or text_of(line, "part"), text_of(line, "part")
    if not _agreed(rows, catalog):
        said = listing([f"{row.part or 'no reducer'} {_where(row)}" for row in rows[:5]])
        return with_problem(line, PART_SOURCE, f"item {item} is {said}. Say which holds with `gearproof items set`")
    if not first.part:
        return line
    if part not in ("", item, text_of(line, "description")):
        return with_problem(line, PART_SOURCE, f"item {item} is {first.part} {_where(first)}, but this line has {part}")
    source = f"Item {item} is {first.part}, as named {_where(first)} on {first.named_at:%Y-%m-%d}"
    return line | {"part": first.part, "item": item, PART_SOURCE: source[:2000]}


def _where(row: Row[Any]) -> str:
    return f"in {row.machine}" if row.machine else f"by {row.actor}"


def _reducers_inside(lines: list[Line], catalog: Catalog) -> set[tuple[str, object]]:
    return {
        (line["id"][:at], _meaning(part, catalog))
        for line in lines
        if "." in line["id"] and catalog.identify(part := text_of(line, "part"))
        for at, mark in enumerate(line["id"])
        if mark == "."
    }


def _agreed(rows: list[Row[Any]], catalog: Catalog) -> bool:
    return len({_meaning(row.part, catalog) for row in rows}) == 1


def _meaning(part: str, catalog: Catalog) -> object:
    identity = catalog.identify(part) if part else None
    return (identity.part.casefold(), identity.special, identity.piece) if identity else part


def _rows(db: Connection, keys: Iterable[str], *, settled: bool = False) -> dict[str, list[Row[Any]]]:
    query = select(item_numbers).order_by(item_numbers.c.log_seq)
    query = query if settled else query.where(item_numbers.c.settled == 0)
    found = defaultdict(list)
    for batch in batches(keys):
        for row in db.execute(query.where(item_numbers.c.key.in_(batch))):
            found[row.key].append(row)
    return found
