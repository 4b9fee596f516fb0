"""How far each recurring job has got: pruning, verifying, and telling people."""

from typing import Any

import orjson
from sqlalchemy import Column, Connection, Table, Text, delete, insert, select

from audit.database.tables import metadata

marks = Table(
    "marks",
    metadata,
    Column("name", Text, primary_key=True),
    Column("value", Text, nullable=False),  # JSON
)


def get_mark(db: Connection, name: str, default: Any = None) -> Any:
    value = db.scalar(select(marks.c.value).where(marks.c.name == name))
    return default if value is None else orjson.loads(value)


def set_mark(db: Connection, name: str, value: object) -> None:
    db.execute(delete(marks).where(marks.c.name == name))
    db.execute(insert(marks).values(name=name, value=orjson.dumps(value).decode()))
