"""Kept loads need no table of their own: they follow from the revisions and the log's `loads.saved` entries."""

from sqlalchemy import BigInteger, Column, ForeignKey, Integer, Table, Text

from audit.database.columns import UserText, UtcTime
from audit.database.tables import metadata

# For a machine from before loads were kept: the revision that was current then. Earlier ones give it no loads.
loads_start = Table(
    "loads_start",
    metadata,
    Column("machine_id", BigInteger, ForeignKey("machines.id"), primary_key=True, autoincrement=False),
    Column("number", Integer, nullable=False),
)

# What each machine has said that an item is.
item_numbers = Table(
    "item_numbers",
    metadata,
    Column("key", UserText, primary_key=True),  # the item number without letter case
    Column("machine", UserText, primary_key=True),  # empty where a person stated it outright
    Column("item", UserText, nullable=False),
    Column("part", UserText, nullable=False),  # empty for "no reducer"
    Column("settled", Integer, nullable=False),  # 1 once a person's later word has overruled it
    Column("actor", Text, nullable=False),
    Column("named_at", UtcTime, nullable=False),
    Column("log_seq", BigInteger, nullable=False, index=True),
)
