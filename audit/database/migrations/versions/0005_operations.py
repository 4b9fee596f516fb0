"""Kinds of destination, people who sign in through a provider, bulk work, and marks of progress."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

TIME = sa.DateTime(timezone=True)


def upgrade() -> None:
    op.add_column("webhooks", sa.Column("kind", sa.Text, nullable=False, server_default="webhook"))
    op.add_column("webhooks", sa.Column("disabled_at", TIME))
    op.create_index("ix_deliveries_event_seq", "deliveries", ["event_seq"])
    op.add_column("validations", sa.Column("bulk", sa.Boolean))
    op.add_column("sign_ins", sa.Column("name", sa.Text))
    op.add_column("sign_ins", sa.Column("role", sa.Text))
    op.create_table(
        "marks",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("value", sa.Text, nullable=False),
    )
    op.create_table(
        "people",
        sa.Column("id", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, nullable=False, unique=True),
        sa.Column("issuer", sa.Text, nullable=False),
        sa.Column("subject", sa.Text, nullable=False),
    )
    op.create_table(
        "aliases",
        sa.Column("person", sa.Text, primary_key=True),
        sa.Column("alias", sa.Text, primary_key=True),
        sa.Column("log_seq", sa.BigInteger, nullable=False),
    )
