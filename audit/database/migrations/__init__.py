"""Schema migrations. Each is `versions/NNNN_name.py`, with NNNN as its revision id."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from audit.errors import StoreError

_FOLDER = Path(__file__).parent


def known_revisions() -> list[str]:
    # Read from the file names, because importing Alembic would slow down every command.
    return sorted(path.name[:4] for path in (_FOLDER / "versions").glob("[0-9][0-9][0-9][0-9]_*.py"))


def schema_revision(db: Connection) -> str | None:
    if not inspect(db).has_table("alembic_version"):
        return None
    revision: str | None = db.scalar(text("SELECT version_num FROM alembic_version"))
    return revision


def upgrade(db: Connection, revision: str = "head") -> None:
    """Migrate inside the caller's write transaction, so a migration happens once, and wholly or not at all."""
    from alembic import command
    from alembic.config import Config

    current = schema_revision(db)
    if current is not None and current not in known_revisions():
        raise StoreError(f"The database has schema {current}, from a newer Gearproof. Upgrade this installation.")
    config = Config(attributes={"connection": db})
    config.set_main_option("script_location", str(_FOLDER).replace("%", "%%"))
    command.upgrade(config, revision)
