"""Kept loads, item numbers, and the PLMs that are synced."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"

_SERIAL = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
_TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.create_table(
        "loads_start",
        sa.Column("machine_id", sa.BigInteger, sa.ForeignKey("machines.id"), primary_key=True, autoincrement=False),
        sa.Column("number", sa.Integer, nullable=False),
    )
    op.execute("INSERT INTO loads_start SELECT id, latest_number FROM machines WHERE latest_number > 1")
    op.create_table(
        "item_numbers",
        *(sa.Column(name, sa.Text, primary_key=True) for name in ("key", "machine")),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("item", "part", "actor")),
        sa.Column("settled", sa.Integer, nullable=False),
        sa.Column("named_at", _TIME, nullable=False),
        sa.Column("log_seq", sa.BigInteger, nullable=False, index=True),
    )
    op.create_table(
        "plm_sources",
        sa.Column("id", _SERIAL, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("kind", "config")),
        sa.Column("destination_id", sa.BigInteger),
        *(sa.Column(name, _TIME) for name in ("tried_at", "synced_at", "lease_until")),
        *(sa.Column(name, sa.Text) for name in ("error", "holder")),
    )
    op.create_table(
        "plm_links",
        sa.Column("source_id", sa.BigInteger, sa.ForeignKey("plm_sources.id"), primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("machine", sa.Text, index=True),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("address", "state")),
        *(sa.Column(name, sa.Text) for name in ("digest", "bom_hash", "reducers_hash", "cause", "written")),
        *(sa.Column(name, sa.Integer, nullable=False) for name in ("loads_version", "writes")),
        sa.Column("items_version", sa.BigInteger, nullable=False),
        sa.Column("since", _TIME, nullable=False),
    )
    op.add_column("nightly_runs", sa.Column("plm", sa.Text))
