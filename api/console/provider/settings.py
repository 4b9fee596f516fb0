"""Which provider people sign in with, and the role that each of its groups gives."""

from collections.abc import Iterable
from typing import Annotated
from urllib.parse import urlsplit

import orjson
from pydantic import Field, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from audit.access.tokens import Role
from rules.errors import InputError, Problem

PREFIX = "GEARPROOF_OIDC_"


def is_private_channel(url: str) -> bool:
    parts = urlsplit(url)
    on_this_computer = parts.scheme == "http" and parts.hostname in ("localhost", "127.0.0.1", "::1")
    return on_this_computer or (parts.scheme == "https" and bool(parts.hostname))


class ProviderSettings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    issuer: str
    client_id: str
    client_secret: SecretStr | None = None
    roles: Annotated[dict[str, Role], NoDecode, Field(min_length=1)]
    groups_claim: str = "groups"
    scopes: str = "openid profile email"
    name: str = "your company account"

    @field_validator("issuer")
    @classmethod
    def _secure(cls, url: str) -> str:
        if not is_private_channel(url):
            raise ValueError("must be an https:// address")
        return url.removesuffix("/.well-known/openid-configuration")

    @field_validator("roles", mode="before")
    @classmethod
    def _pairs(cls, value: object) -> object:
        if not isinstance(value, str):
            return value
        if value.lstrip().startswith("{"):  # for names with commas, such as a directory's
            return orjson.loads(value)
        pairs = [each.rpartition("=") for each in value.split(",") if each.strip()]
        if not all(group.strip() for group, _, _ in pairs):
            raise ValueError("must be GROUP=ROLE,GROUP=ROLE or a JSON object")
        return {group.strip(): role.strip().lower() for group, _, role in pairs}

    def role_of(self, groups: Iterable[str]) -> Role | None:
        """The highest that any of them gives."""
        return max((self.roles[group] for group in groups if group in self.roles), key=list(Role).index, default=None)


def provider_from_environment() -> ProviderSettings | None:
    """None if no variable is set. Half a configuration is refused, so that it cannot pass for none."""
    try:
        return ProviderSettings()
    except ValidationError as error:
        faults = error.errors()
    if all(each["type"] == "missing" and not each["input"] for each in faults):
        return None
    raise InputError(
        Problem(PREFIX + str(each["loc"][0]).upper(), "", each["msg"].removeprefix("Value error, ")) for each in faults
    )
