"""The PLMs that are synced, and their BOMs. These rows are bookkeeping: each revision and result is in the log."""

from sqlalchemy import BigInteger, Column, ForeignKey, Index, Integer, Table, Text

from audit.database.columns import Serial, UserText, UtcTime
from audit.database.tables import metadata

plm_sources = Table(
    "plm_sources",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", UserText, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("config", Text, nullable=False),  # JSON. It says where the credentials are, and holds none
    Column("destination_id", BigInteger),  # in the outbox
    Column("tried_at", UtcTime),  # when the last sync started
    Column("synced_at", UtcTime),  # when the last one started that got through the PLM's whole list
    Column("error", UserText),  # why the last one did not
    Column("holder", Text),  # the sync that is running, for as long as its lease lasts
    Column("lease_until", UtcTime),
)

plm_links = Table(
    "plm_links",
    metadata,
    Column("source_id", BigInteger, ForeignKey("plm_sources.id"), primary_key=True),
    Column("key", UserText, primary_key=True),  # the PLM's own name for the BOM
    Column("machine", UserText),  # none until the BOM has been read once
    Column("address", Text, nullable=False),  # JSON: where the result goes, and what to remember for the next reading
    Column("digest", Text),  # of what the PLM sent, and of the pack and engine that read it
    Column("bom_hash", Text),  # of what that says
    Column("reducers_hash", Text),  # of which reducer is where
    Column("loads_version", Integer, nullable=False),
    Column("items_version", BigInteger, nullable=False),
    Column("state", Text, nullable=False),  # current, refused, unread or gone
    Column("cause", UserText),
    Column("since", UtcTime, nullable=False),  # when the state or the BOM last changed
    Column("written", Text),  # the result that the PLM has
    Column("writes", Integer, nullable=False),
    Index("ix_plm_links_machine", "machine"),
)
