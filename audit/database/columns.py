"""Column types that behave alike on SQLite and PostgreSQL."""

import os
import time
import uuid
from datetime import datetime

from sqlalchemy import BigInteger, DateTime, Dialect, Integer, Text, TypeDecorator

from audit.clock import in_utc

# SQLite numbers rows by itself only in a column declared INTEGER, which is 64 bits wide there.
Serial = BigInteger().with_variant(Integer(), "sqlite")


class UtcTime(TypeDecorator[datetime]):
    """A time that comes back in UTC, with its zone; SQLite would drop it."""

    impl = DateTime(timezone=True)
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else in_utc(value)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else in_utc(value)


class UserText(TypeDecorator[str]):
    """Text from outside, whether stored or only searched for."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: str | None, dialect: Dialect) -> str | None:
        return None if value is None else storable(value)


def storable(text: str) -> str:
    """Replace what a database refuses: NUL (PostgreSQL) and lone surrogates (both)."""
    if not text.isascii():
        text = text.encode(errors="replace").decode()
    return text.replace("\0", "\ufffd")


def new_id() -> str:
    """A version 7 UUID. It starts with the time, so new rows land together in an index."""
    random = int.from_bytes(os.urandom(10))
    version_and_variant = 7 << 76 | 2 << 62
    return str(uuid.UUID(int=time.time_ns() // 10**6 << 80 | random & ~(15 << 76 | 3 << 62) | version_and_variant))
