"""What the release gate needs to know of names, labels and quantities, and reports that point to stored findings."""

import sqlalchemy as sa
from alembic import op

from audit.database.names import name_key

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("machines", sa.Column("name_key", sa.Text, nullable=False, server_default=""))
    op.add_column("machines", sa.Column("dropped", sa.Integer, nullable=False, server_default="0"))
    op.add_column("revisions", sa.Column("set_aside", sa.Boolean))
    op.add_column("revisions", sa.Column("differs_from", sa.Integer))
    op.add_column("decisions", sa.Column("quantity", sa.Double))
    op.add_column("validations", sa.Column("repeats_seq", sa.BigInteger))
    op.add_column("validations", sa.Column("stored_as", sa.Text))
    op.add_column("blobs", sa.Column("base", sa.Text))

    db = op.get_bind()
    if keys := [
        {"id": id_, "key": name_key(name)} for id_, name in db.execute(sa.text("SELECT id, name FROM machines"))
    ]:
        db.execute(sa.text("UPDATE machines SET name_key = :key WHERE id = :id"), keys)
    op.create_index("ix_machines_name_key", "machines", ["name_key"])
