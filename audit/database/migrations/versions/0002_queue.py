"""Nightly runs and the outbox."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    _create_nightly()
    _create_outbox()


def _create_nightly() -> None:
    counts = ("machines", "lines", "machines_done", "lines_done", "reports", "drifted", "errors")
    op.create_table(
        "nightly_runs",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("night", sa.Date, unique=True),
        sa.Column("started_by", sa.Text, nullable=False),
        sa.Column("request_id", sa.Text),
        sa.Column("pack_hash", sa.Text, nullable=False),
        sa.Column("engine", sa.Text, nullable=False),
        sa.Column("started_at", TIME, nullable=False),
        sa.Column("progress_at", TIME, nullable=False),
        sa.Column("end_seq", sa.BigInteger),
        sa.Column("finished_at", TIME),
        sa.Column("checkpoint", sa.Text),
        *(sa.Column(name, sa.BigInteger, nullable=False) for name in counts),
    )
    op.create_table(
        "nightly_chunks",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("run_id", sa.BigInteger, sa.ForeignKey("nightly_runs.id"), nullable=False),
        sa.Column("first_machine_id", sa.BigInteger, nullable=False, index=True),
        sa.Column("last_machine_id", sa.BigInteger, nullable=False),
        sa.Column("machines", sa.Integer, nullable=False),
        sa.Column("lines", sa.BigInteger, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("lease_until", TIME),
    )
    op.create_table(
        "nightly_baselines",
        sa.Column("machine_id", SERIAL, primary_key=True, autoincrement=False),
        sa.Column("validation_id", sa.Text, nullable=False),
        sa.Column("release", sa.Text, nullable=False),
        sa.Column("log_size", sa.BigInteger, nullable=False),
    )
    op.create_table(
        "nightly_drift",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("run_id", sa.BigInteger, sa.ForeignKey("nightly_runs.id"), nullable=False, index=True),
        sa.Column("summary", sa.Text, nullable=False),
        sa.Column("lines", sa.LargeBinary),
    )


def _create_outbox() -> None:
    op.create_table(
        "events",
        sa.Column("seq", SERIAL, primary_key=True),
        sa.Column("id", sa.Text, nullable=False),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("body", sa.Text, nullable=False),
    )
    op.create_table(
        "webhooks",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("types", sa.Text, nullable=False),
        sa.Column("secret", sa.Text),
        sa.Column("created_by", sa.Text, nullable=False),
        sa.Column("created_at", TIME, nullable=False),
        sa.Column("removed_at", TIME),
        sa.Column("lease_until", TIME),
    )
    op.create_table(
        "deliveries",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("webhook_id", sa.BigInteger, sa.ForeignKey("webhooks.id"), nullable=False),
        sa.Column("event_seq", sa.BigInteger, sa.ForeignKey("events.seq"), nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False),
        sa.Column("next_attempt_at", TIME),
        sa.Column("last_attempt_at", TIME),
        sa.Column("last_error", sa.Text),
    )
    op.create_index("ix_deliveries_due", "deliveries", ["state", "webhook_id", "next_attempt_at"])
