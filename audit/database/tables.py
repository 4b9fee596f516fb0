"""The core tables. A change here needs a migration in `audit/database/migrations/versions`."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    text,
)

from audit.database.columns import Serial, UserText, UtcTime

metadata = MetaData()

blobs = Table(
    "blobs",
    metadata,
    Column("hash", UserText, primary_key=True),  # SHA-256 of the content before compression
    Column("data", LargeBinary, nullable=False),
    Column("base", Text),  # the blob that `data` was compressed against, if it holds only what differs from that
)

log_entries = Table(
    "log_entries",
    metadata,
    Column("seq", Serial, primary_key=True, autoincrement=False),
    Column("body", Text, nullable=False),
    Column("hashes", LargeBinary, nullable=False),  # of this leaf, then of each full subtree that it completes
    # Copies of the body's fields, for searching.
    Column("time", UtcTime, nullable=False, index=True),
    Column("kind", UserText, nullable=False),
    Column("actor", UserText, nullable=False),
    Column("machine", UserText),
    Column("subject", UserText),
    Index("ix_log_entries_kind", "kind", "seq"),
    Index("ix_log_entries_machine", "machine", "seq"),
)

checkpoints = Table(
    "checkpoints",
    metadata,
    Column("size", Serial, primary_key=True, autoincrement=False),
    Column("note", Text, nullable=False),
    Column("signed_at", UtcTime, nullable=False),
)

# The last row names the active pack.
pack_activations = Table(
    "pack_activations",
    metadata,
    Column("log_seq", Serial, primary_key=True, autoincrement=False),
    Column("pack_hash", UserText, nullable=False),
    Column("shipped_hash", Text, nullable=False),  # of the release that was running
    Column("engine", Text, nullable=False),
    Column("actor", UserText, nullable=False),
    Column("reason", UserText, nullable=False),
    Column("activated_at", UtcTime, nullable=False),
)

machines = Table(
    "machines",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("name", UserText, nullable=False, unique=True),
    Column("retired_at", UtcTime),
    Column("updated_at", UtcTime, nullable=False),
    Column("latest_number", Integer, nullable=False),  # the last revision submitted that was not set aside
    Column("reported_number", Integer, nullable=False),  # the last one that has a report, or 0
    # Copies for the fleet's lists, which read `release` through `release_now`. The gate itself reads the log.
    Column("validation_id", UserText),
    Column("verdict", UserText),
    Column("utilisation", Double),
    Column("release", UserText, nullable=False),
    Column("release_until", UtcTime),
    Column("index_hash", Text),  # of its rows in `machine_lines` and `open_findings`
    Column("name_key", UserText, nullable=False, server_default="", index=True),  # see `audit.database.names`
    Column("dropped", Integer, nullable=False, server_default="0"),  # failures whose check no longer runs
)

revisions = Table(
    "revisions",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("machine_id", BigInteger, ForeignKey("machines.id"), nullable=False),
    Column("number", Integer, nullable=False),
    Column("label", UserText),  # the request's own `revision`
    Column("request_hash", Text, nullable=False),
    Column("line_count", Integer, nullable=False),
    Column("submitter", UserText, nullable=False),
    Column("submitted_at", UtcTime, nullable=False),
    Column("log_seq", BigInteger, nullable=False),
    Column("set_aside", Boolean),  # the machine had left its label behind, so it never became current
    Column("differs_from", Integer),  # the last revision with this label, if that has other content
    UniqueConstraint("machine_id", "number", name="uq_revisions_number"),
)

_UNFINISHED = text("finished_at IS NULL")
_KEYED = text("idempotency_key IS NOT NULL")

# One evaluation of a revision: the submitted one, or a nightly one whose report differed.
validations = Table(
    "validations",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("revision_id", BigInteger, ForeignKey("revisions.id"), nullable=False, index=True),
    Column("state", UserText, nullable=False),
    Column("created_at", UtcTime, nullable=False, index=True),
    Column("run_id", UserText),
    Column("request_id", UserText),
    Column("idempotency_key", UserText),  # a digest of the submitter and their key
    Column("bulk", Boolean),  # it waits behind submissions that someone is waiting for
    Column("attempts", Integer, nullable=False),
    Column("lease_until", UtcTime),
    Column("finished_at", UtcTime),
    Column("error", UserText),
    Column("report_hash", Text),
    Column("pack_hash", UserText),
    Column("engine", Text),
    Column("verdict", UserText),
    Column("log_seq", BigInteger),  # of the report or the error
    # A renewed report shares its entry with others, and repeats what this earlier entry says of the machine.
    Column("repeats_seq", BigInteger),
    Column("stored_as", Text),  # the blob that holds these very findings under another pack's name
    Index("ix_validations_unfinished", "created_at", sqlite_where=_UNFINISHED, postgresql_where=_UNFINISHED),
    Index("ix_validations_key", "idempotency_key", unique=True, sqlite_where=_KEYED, postgresql_where=_KEYED),
)

# The next two index the current report of each machine in service. Skipped lines are left out.
machine_lines = Table(
    "machine_lines",
    metadata,
    Column("machine_id", BigInteger, primary_key=True),
    Column("position", Integer, primary_key=True),  # in the request's lines, from 0
    Column("line_id", UserText, nullable=False),
    Column("part", UserText, index=True),
    Column("verdict", UserText, nullable=False),
    Column("limiting", UserText),
    Column("utilisation", Double, index=True),
    sqlite_with_rowid=False,
)

open_findings = Table(
    "open_findings",
    metadata,
    Column("machine_id", BigInteger, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("rule", UserText, primary_key=True),
    Column("status", UserText, primary_key=True),
    sqlite_with_rowid=False,
)

decisions = Table(
    "decisions",
    metadata,
    Column("id", UserText, primary_key=True),
    Column("machine_id", BigInteger, ForeignKey("machines.id"), nullable=False, index=True),
    Column("validation_id", UserText, ForeignKey("validations.id"), nullable=False),
    Column("kind", UserText, nullable=False),
    Column("line_id", UserText, nullable=False),
    Column("part", UserText),
    Column("rule", UserText, nullable=False),
    Column("status", UserText, nullable=False),
    Column("input_hash", Text, nullable=False),
    Column("finding", Text, nullable=False),  # JSON of its status, value and limit when it was decided
    Column("reason", UserText, nullable=False),
    Column("reference", UserText, nullable=False),
    Column("expires_at", UtcTime, index=True),
    Column("actor", UserText, nullable=False),
    Column("decided_at", UtcTime, nullable=False),
    Column("log_seq", BigInteger, nullable=False),
    Column("ended_at", UtcTime),
    Column("end_cause", Text),
    Column("end_seq", BigInteger, index=True),
    Column("quantity", Double),  # how many units it covers; none for a resolution, and before version 0.2
)
