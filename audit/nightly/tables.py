"""Nightly runs, the work they have left, and their drift reports."""

from sqlalchemy import BigInteger, Column, Date, ForeignKey, Integer, LargeBinary, Table, Text

from audit.database.columns import Serial, UserText, UtcTime
from audit.database.tables import metadata

RUN_COUNTS = ("machines", "lines", "machines_done", "lines_done", "reports", "drifted", "errors")

nightly_runs = Table(
    "nightly_runs",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("night", Date, unique=True),  # the local date; none for a run that someone asked for
    Column("started_by", UserText, nullable=False),
    Column("request_id", UserText),
    Column("pack_hash", Text, nullable=False),
    Column("engine", Text, nullable=False),
    Column("started_at", UtcTime, nullable=False),
    Column("progress_at", UtcTime, nullable=False),
    Column("end_seq", BigInteger),  # of its closing log entry
    Column("finished_at", UtcTime),
    Column("checkpoint", Text),
    Column("plm", Text),  # JSON: how old each PLM's BOMs were at the start
    *(Column(name, BigInteger, nullable=False) for name in RUN_COUNTS),
)

# A chunk's row is deleted in the transaction that stores its results.
nightly_chunks = Table(
    "nightly_chunks",
    metadata,
    Column("id", Text, primary_key=True),
    Column("run_id", BigInteger, ForeignKey("nightly_runs.id"), nullable=False),
    Column("first_machine_id", BigInteger, nullable=False, index=True),
    Column("last_machine_id", BigInteger, nullable=False),
    Column("machines", Integer, nullable=False),
    Column("lines", BigInteger, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("lease_until", UtcTime),
)

# What the last run saw of each machine. A row is written only when that changes.
nightly_baselines = Table(
    "nightly_baselines",
    metadata,
    Column("machine_id", Serial, primary_key=True, autoincrement=False),
    Column("validation_id", Text, nullable=False),
    Column("release", Text, nullable=False),
    Column("log_size", BigInteger, nullable=False),  # decisions that ended before this have been reported
)

nightly_drift = Table(
    "nightly_drift",
    metadata,
    Column("id", Serial, primary_key=True),
    Column("run_id", BigInteger, ForeignKey("nightly_runs.id"), nullable=False, index=True),
    Column("summary", Text, nullable=False),  # JSON
    Column("lines", LargeBinary),  # JSON, compressed
)
