"""Statements over many rows."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, TypeVar

import orjson
from sqlalchemy import ARRAY, ColumnElement, Connection, Integer, Table, Text, any_, bindparam

from audit.database.columns import UserText

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    """The default size keeps an IN list within both databases' limits on parameters."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def among(db: Connection, column: ColumnElement[Any], values: Collection[Any]) -> ColumnElement[bool]:
    """As `column.in_`. PostgreSQL gets one array, so that it plans the statement once and not for each length."""
    if db.dialect.name == "sqlite":
        return column.in_(values)
    kind = Text if isinstance(column.type, UserText) else column.type
    listed = column == any_(bindparam(None, list(values), ARRAY(kind)))
    # It reads a whole table rather than look many numbers up, unless it is told that they lie close together.
    return listed & column.between(min(values), max(values)) if values and isinstance(kind, Integer) else listed


def insert_tuples(
    db: Connection,
    table: Table,
    rows: Sequence[tuple[Any, ...]],
    or_update: Sequence[str] = (),
    *,
    or_skip: bool = False,
    columns: Sequence[str] = (),
    shared: Mapping[str, Any] | None = None,
) -> None:
    """Insert rows of plain numbers, bytes and storable text, without SQLAlchemy's work on each value.

    A row holds `columns`, or else all in their order, and `shared` gives the values that all rows have. Where a row's
    key is taken, the columns in `or_update` are overwritten; with `or_skip`, the stored row stays.
    """
    if not rows:
        return
    columns, same = columns or table.columns.keys(), _bound(db, table, shared)
    into = f"INSERT INTO {table.name} ({', '.join([*same, *columns])})"
    updates = ", ".join(f"{name} = excluded.{name}" for name in or_update)
    action = "NOTHING" if or_skip else updates and f"UPDATE SET {updates}"
    on_conflict = action and f" ON CONFLICT ({', '.join(table.primary_key.columns.keys())}) DO {action}"
    if db.dialect.name == "sqlite":
        marks = ", ".join("?" * (len(same) + len(columns)))
        db.exec_driver_sql(f"{into} VALUES ({marks}){on_conflict}", [(*same.values(), *row) for row in rows])
    else:
        source, values = _as_table(db, table, columns, rows)
        statement = f"{into} SELECT {'%s, ' * len(same)}given.* FROM {source}{on_conflict}"
        db.exec_driver_sql(statement, (*same.values(), *values))


def update_tuples(
    db: Connection,
    table: Table,
    columns: Sequence[str],
    rows: Sequence[tuple[Any, ...]],
    shared: Mapping[str, Any] | None = None,
) -> None:
    """As `insert_tuples`, for rows that are there. `columns` start with the table's key."""
    if not rows:
        return
    same, keys = _bound(db, table, shared), len(table.primary_key)
    if db.dialect.name == "sqlite":
        changes = ", ".join(f"{name} = ?" for name in (*same, *columns[keys:]))
        where = " AND ".join(f"{name} = ?" for name in columns[:keys])
        ordered = [(*same.values(), *row[keys:], *row[:keys]) for row in rows]
        db.exec_driver_sql(f"UPDATE {table.name} SET {changes} WHERE {where}", ordered)
    else:
        source, values = _as_table(db, table, columns, rows)
        changes = ", ".join(
            [*(f"{name} = %s" for name in same), *(f"{name} = given.{name}" for name in columns[keys:])]
        )
        where = " AND ".join(f"{table.name}.{name} = given.{name}" for name in columns[:keys])
        # The range keeps the planner on the key's index, whatever it guesses of the number of rows.
        where += f" AND {table.name}.{columns[0]} BETWEEN %s AND %s"
        span = min(row[0] for row in rows), max(row[0] for row in rows)
        statement = f"UPDATE {table.name} SET {changes} FROM {source} WHERE {where}"
        db.exec_driver_sql(statement, (*same.values(), *values, *span))


def _bound(db: Connection, table: Table, values: Mapping[str, Any] | None) -> dict[str, Any]:
    """As the driver takes them."""
    bound = dict(values or {})
    for name, value in bound.items():
        if convert := table.c[name].type.dialect_impl(db.dialect).bind_processor(db.dialect):
            bound[name] = convert(value)
    return bound


def _as_table(
    db: Connection, table: Table, columns: Sequence[str], rows: Sequence[tuple[Any, ...]]
) -> tuple[str, list[Any]]:
    """The rows as PostgreSQL's table `given`, and its parameters: a single statement, however many there are."""
    types = [table.c[name].type.compile(db.dialect) for name in columns]
    if "BYTEA" in types:
        # In binary the driver escapes nothing, but it must see a value to know the type.
        lists = [list(cells) for cells in zip(*rows, strict=True)]
        marks = ("%b" if any(cell is not None for cell in cells) else "%s" for cells in lists)
        arrays = ", ".join(f"{mark}::{type_}[]" for mark, type_ in zip(marks, types, strict=True))
        return f"unnest({arrays}) AS given ({', '.join(columns)})", lists
    # As one JSON text, the driver has no values to adapt.
    cells = ", ".join(f"(cells->>{at})::{type_}" for at, type_ in enumerate(types))
    source = f"(SELECT {cells} FROM jsonb_array_elements(%s::jsonb) AS cells) AS given ({', '.join(columns)})"
    return source, [orjson.dumps(rows, default=tuple).decode()]
