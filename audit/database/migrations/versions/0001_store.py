"""Blobs, the log, packs, machines, validations and decisions."""

from datetime import datetime

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")

# A row of these tables can never be deleted, and can no longer be updated once the condition holds.
FINAL_WHEN = {
    "log_entries": "true",
    "checkpoints": "true",
    "blobs": "true",
    "pack_activations": "true",
    "revisions": "true",
    "validations": "OLD.finished_at IS NOT NULL",
    "decisions": "OLD.ended_at IS NOT NULL",
}


def _text(name: str, nullable: bool = False) -> sa.Column[str]:
    return sa.Column(name, sa.Text, nullable=nullable)


def _time(name: str, nullable: bool = False) -> sa.Column[datetime]:
    return sa.Column(name, sa.DateTime(timezone=True), nullable=nullable)


def upgrade() -> None:
    _create_log()
    _create_machines()
    _create_findings()
    for table, column in (
        ("log_entries", "time"),
        ("validations", "revision_id"),
        ("validations", "created_at"),
        ("machine_lines", "part"),
        ("machine_lines", "utilisation"),
        ("decisions", "machine_id"),
        ("decisions", "expires_at"),
        ("decisions", "end_seq"),
    ):
        op.create_index(f"ix_{table}_{column}", table, [column])
    if op.get_bind().dialect.name == "sqlite":
        _protect_sqlite()
    else:
        _protect_postgresql()


def _create_log() -> None:
    op.create_table(
        "blobs", sa.Column("hash", sa.Text, primary_key=True), sa.Column("data", sa.LargeBinary, nullable=False)
    )
    op.create_table(
        "log_entries",
        sa.Column("seq", SERIAL, primary_key=True, autoincrement=False),
        _text("body"),
        sa.Column("hashes", sa.LargeBinary, nullable=False),
        _time("time"),
        _text("kind"),
        _text("actor"),
        _text("machine", nullable=True),
        _text("subject", nullable=True),
    )
    op.create_index("ix_log_entries_kind", "log_entries", ["kind", "seq"])
    op.create_index("ix_log_entries_machine", "log_entries", ["machine", "seq"])
    op.create_table(
        "checkpoints",
        sa.Column("size", SERIAL, primary_key=True, autoincrement=False),
        _text("note"),
        _time("signed_at"),
    )
    op.create_table(
        "pack_activations",
        sa.Column("log_seq", SERIAL, primary_key=True, autoincrement=False),
        *map(_text, ("pack_hash", "shipped_hash", "engine", "actor", "reason")),
        _time("activated_at"),
    )


def _create_machines() -> None:
    op.create_table(
        "machines",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        _time("retired_at", nullable=True),
        _time("updated_at"),
        sa.Column("latest_number", sa.Integer, nullable=False),
        sa.Column("reported_number", sa.Integer, nullable=False),
        _text("validation_id", nullable=True),
        _text("verdict", nullable=True),
        sa.Column("utilisation", sa.Double),
        _text("release"),
        _time("release_until", nullable=True),
        _text("index_hash", nullable=True),
    )
    op.create_table(
        "revisions",
        sa.Column("id", SERIAL, primary_key=True),
        sa.Column("machine_id", sa.BigInteger, sa.ForeignKey("machines.id"), nullable=False),
        sa.Column("number", sa.Integer, nullable=False),
        _text("label", nullable=True),
        _text("request_hash"),
        sa.Column("line_count", sa.Integer, nullable=False),
        _text("submitter"),
        _time("submitted_at"),
        sa.Column("log_seq", sa.BigInteger, nullable=False),
        sa.UniqueConstraint("machine_id", "number", name="uq_revisions_number"),
    )
    op.create_table(
        "validations",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("revision_id", sa.BigInteger, sa.ForeignKey("revisions.id"), nullable=False),
        _text("state"),
        _time("created_at"),
        *(_text(name, nullable=True) for name in ("run_id", "request_id", "idempotency_key")),
        sa.Column("attempts", sa.Integer, nullable=False),
        *(_time(name, nullable=True) for name in ("lease_until", "finished_at")),
        *(_text(name, nullable=True) for name in ("error", "report_hash", "pack_hash", "engine", "verdict")),
        sa.Column("log_seq", sa.BigInteger),
    )
    op.execute("CREATE INDEX ix_validations_unfinished ON validations (created_at) WHERE finished_at IS NULL")
    op.execute(
        "CREATE UNIQUE INDEX ix_validations_key ON validations (idempotency_key) WHERE idempotency_key IS NOT NULL"
    )


def _create_findings() -> None:
    op.create_table(
        "machine_lines",
        sa.Column("machine_id", sa.BigInteger, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        _text("line_id"),
        _text("part", nullable=True),
        _text("verdict"),
        _text("limiting", nullable=True),
        sa.Column("utilisation", sa.Double),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "open_findings",
        sa.Column("machine_id", sa.BigInteger, primary_key=True),
        sa.Column("position", sa.Integer, primary_key=True),
        sa.Column("rule", sa.Text, primary_key=True),
        sa.Column("status", sa.Text, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "decisions",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("machine_id", sa.BigInteger, sa.ForeignKey("machines.id"), nullable=False),
        sa.Column("validation_id", sa.Text, sa.ForeignKey("validations.id"), nullable=False),
        *map(_text, ("kind", "line_id")),
        _text("part", nullable=True),
        *map(_text, ("rule", "status", "input_hash", "finding", "reason", "reference")),
        _time("expires_at", nullable=True),
        _text("actor"),
        _time("decided_at"),
        sa.Column("log_seq", sa.BigInteger, nullable=False),
        _time("ended_at", nullable=True),
        _text("end_cause", nullable=True),
        sa.Column("end_seq", sa.BigInteger),
    )


def _protect_sqlite() -> None:
    for table, final in FINAL_WHEN.items():
        refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
        op.execute(f"CREATE TRIGGER {table}_no_update BEFORE UPDATE ON {table} WHEN {final} {refuse}")
        op.execute(f"CREATE TRIGGER {table}_no_delete BEFORE DELETE ON {table} {refuse}")
    # INSERT OR REPLACE deletes a row without firing its delete trigger.
    op.execute(
        "CREATE TRIGGER log_entries_no_replace BEFORE INSERT ON log_entries "
        "WHEN NEW.seq <= (SELECT max(seq) FROM log_entries) "
        "BEGIN SELECT RAISE(ABORT, 'log_entries is append-only'); END"
    )


def _protect_postgresql() -> None:
    op.execute(
        "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
        "$$ BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END $$"
    )
    refuse = "EXECUTE FUNCTION refuse_change()"
    for table, final in FINAL_WHEN.items():
        op.execute(f"CREATE TRIGGER {table}_no_update BEFORE UPDATE ON {table} FOR EACH ROW WHEN ({final}) {refuse}")
        op.execute(f"CREATE TRIGGER {table}_no_delete BEFORE DELETE OR TRUNCATE ON {table} {refuse}")
    # Blobs arrive compressed.
    op.execute("ALTER TABLE blobs ALTER COLUMN data SET STORAGE EXTERNAL")
