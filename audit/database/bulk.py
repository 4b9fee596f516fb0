"""Statements over many rows."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, TypeVar

import orjson
from sqlalchemy import Connection, Table

T = TypeVar("T")


def batches(items: Iterable[T], size: int = 5000) -> Iterator[list[T]]:
    """The default size keeps an IN list within both databases' limits on parameters."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def insert_tuples(db: Connection, table: Table, rows: Sequence[tuple[Any, ...]], or_update: Sequence[str] = ()) -> None:
    """Insert rows of plain numbers and storable text, in column order, without SQLAlchemy's work on each value.

    Where a row's key is taken, the columns in `or_update` are overwritten.
    """
    if not rows:
        return
    into = f"{table.name} ({', '.join(table.columns.keys())})"
    key = ", ".join(table.primary_key.columns.keys())
    updates = ", ".join(f"{name} = excluded.{name}" for name in or_update)
    on_conflict = updates and f" ON CONFLICT ({key}) DO UPDATE SET {updates}"
    if db.dialect.name == "sqlite":
        marks = ", ".join("?" * len(table.columns))
        db.exec_driver_sql(f"INSERT INTO {into} VALUES ({marks}){on_conflict}", list(rows))
    else:
        # As one JSON text it is a single statement, and the driver has no values to adapt.
        cells = (f"(cells->>{at})::{column.type.compile(db.dialect)}" for at, column in enumerate(table.columns))
        db.exec_driver_sql(
            f"INSERT INTO {into} SELECT {', '.join(cells)} FROM jsonb_array_elements(%s::jsonb) AS cells{on_conflict}",
            (orjson.dumps(rows, default=tuple).decode(),),
        )
