"""Events, the destinations that receive them, and each event's delivery to each."""

from sqlalchemy import BigInteger, Column, ForeignKey, Index, Integer, Table, Text

from audit.database.columns import Serial, UserText, UtcTime
from audit.database.tables import metadata

events = Table(
    "events",
    metadata,
    Column("seq", Serial, primary_key=True),
    Column("id", Text, nullable=False),
    Column("type", UserText, nullable=False),
    Column("body", Text, nullable=False),  # the CloudEvent, as it is signed and sent
)

# Destinations of every kind. Webhooks were the first.
webhooks = Table(
    "webhooks",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("kind", Text, nullable=False, server_default="webhook"),
    Column("url", UserText, nullable=False),  # of other kinds, a label that is safe to show
    Column("types", Text, nullable=False),  # separated by spaces; empty for every type
    Column("secret", Text),  # encrypted; erased on removal
    Column("created_by", UserText, nullable=False),
    Column("created_at", UtcTime, nullable=False),
    Column("removed_at", UtcTime),
    Column("disabled_at", UtcTime),  # when the receiver said that it is gone
    # One sender at a time, so that a slow receiver ties up one thread only. Also the end of a pause that it asked for.
    Column("lease_until", UtcTime),
)

deliveries = Table(
    "deliveries",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("webhook_id", BigInteger, ForeignKey("webhooks.id"), nullable=False),
    Column("event_seq", BigInteger, ForeignKey("events.seq"), nullable=False, index=True),
    Column("state", UserText, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("next_attempt_at", UtcTime),
    Column("last_attempt_at", UtcTime),
    Column("last_error", UserText),
    Index("ix_deliveries_due", "state", "webhook_id", "next_attempt_at"),
)
