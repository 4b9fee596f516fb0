"""Where the store and its signing key are."""

from pathlib import Path

from pydantic import Field
from pydantic_settings import BaseSettings, SettingsConfigDict
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from audit.errors import StoreError


class StoreSettings(BaseSettings):
    """Each field is also read from the environment, as GEARPROOF_DATA_DIR and so on."""

    model_config = SettingsConfigDict(env_prefix="GEARPROOF_", env_ignore_empty=True, extra="ignore")

    data_dir: Path = Path("gearproof-data")
    database_url: str | None = Field(default=None, repr=False)
    signing_key_file: Path | None = None

    @property
    def key_path(self) -> Path:
        return self.signing_key_file or self.data_dir / "signing-key.pem"

    @property
    def url(self) -> URL:
        """The database's address. Printing it hides the password."""
        if self.database_url is None:
            return URL.create("sqlite", database=str(self.data_dir.resolve() / "gearproof.db"))
        try:
            url = make_url(self.database_url)
        except (ArgumentError, ValueError):
            url = URL.create("unknown")
        if url.get_backend_name() in ("postgres", "postgresql"):
            return url.set(drivername="postgresql+psycopg")
        if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
            return url
        raise StoreError("GEARPROOF_DATABASE_URL must be postgresql://USER:PASSWORD@HOST/DATABASE or sqlite:///FILE")

    def environment(self) -> dict[str, str]:
        """The variables that give a child process this same store."""
        return {
            "GEARPROOF_DATA_DIR": str(self.data_dir.resolve()),
            "GEARPROOF_DATABASE_URL": self.database_url or "",
            "GEARPROOF_SIGNING_KEY_FILE": str(self.key_path.resolve()),
        }
