"""What the connectors that speak HTTP share: the address, the credentials, and a client that gives up in time."""

import os
import ssl
import time
from pathlib import Path
from typing import Any

import httpx
import orjson
from pydantic import Field, field_validator

from formats.reading import limits
from rules.version import ENGINE_VERSION
from worker.plm.connectors.interface import Config, ConfigPath, PlmAwayError, PlmError

_MOST_BYTES = 4 * limits.FILE_BYTES
_AWAY = (401, 407, 429, 502, 503, 504)


class WebConfig(Config):
    url: str
    timeout_s: float = Field(30, gt=0, le=3600)
    ca_file: ConfigPath | None = None

    @field_validator("url")
    @classmethod
    def _plain_address(cls, url: str) -> str:
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL:
            raise ValueError("has a host or port that cannot be read") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise ValueError("must start with http:// or https:// and name a host")
        if address.userinfo or address.query or address.fragment:
            raise ValueError("must hold no user name, password or query")
        return url.rstrip("/")

    @property
    def location(self) -> str:
        return self.url


def read_secret(what: str, variable: str, file: Path | None) -> str:
    """Read when it is needed, so that a new one takes effect without a restart."""
    try:
        secret = (file.read_text("utf-8-sig") if file else os.environ.get(variable, "")).strip()
    except (OSError, UnicodeError) as error:
        raise PlmAwayError(f"The {what} cannot be read from {file}: {getattr(error, 'strerror', 'no text')}.") from None
    where = str(file) if file else f"the environment variable {variable}"
    if not secret:
        raise PlmAwayError(f"There is no {what} in {where}.")
    if not secret.isprintable():
        raise PlmAwayError(f"The {what} in {where} must be one line of text.")
    return secret


class Web:
    """No error from here quotes a header or the server's words, either of which could hold a credential."""

    def __init__(self, product: str, config: WebConfig, base: str, authorization: str) -> None:
        self._product, self._timeout_s, self._base = product, config.timeout_s, httpx.URL(base + "/")
        if not authorization.isascii():
            raise PlmAwayError(f"The key or token for {product} holds characters that none has.")
        try:
            trusted = ssl.create_default_context(cafile=config.ca_file) if config.ca_file else True
        except OSError:
            raise PlmAwayError(f"{config.ca_file} holds no certificate that can be read.") from None
        headers = {"Authorization": authorization, "Accept": "application/json"}
        self._client = httpx.Client(
            headers=headers | {"User-Agent": f"gearproof/{ENGINE_VERSION}"}, timeout=config.timeout_s, verify=trusted
        )

    def close(self) -> None:
        self._client.close()

    def json(self, method: str, path: str, **options: Any) -> Any:
        return self.parsed(self.fetch(method, path, **options))

    def parsed(self, content: bytes) -> Any:
        try:
            return orjson.loads(content or b"null")
        except orjson.JSONDecodeError:
            raise PlmError(f"The answer of {self._product} is not JSON, or was cut short.") from None

    def fetch(self, method: str, path: str, **options: Any) -> bytes:
        """`path` may be a link that the server gave, but the credentials go to no other host."""
        url = self._base.join(path)
        if (url.scheme, url.host, url.port) != (self._base.scheme, self._base.host, self._base.port):
            raise PlmError(f"{self._product} gave a link to {url.scheme}://{url.host}, which is not its `url`.")
        deadline, content = time.monotonic() + self._timeout_s, bytearray()
        try:
            with self._client.stream(method, url, **options) as answer:
                self._must_succeed(answer)
                for piece in answer.iter_bytes():
                    content += piece
                    # The client's own limit is for each read, so a server could drip bytes for ever.
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("")
                    if len(content) > _MOST_BYTES:
                        raise PlmError(f"The answer of {self._product} is over {_MOST_BYTES // limits.MEGABYTE} MB.")
        except httpx.TimeoutException:
            raise PlmAwayError(f"{self._product} did not answer within {self._timeout_s:g} s.") from None
        except httpx.ConnectError as error:
            raise PlmAwayError(f"{self._product} cannot be reached at {self._base}: {error}") from None
        except httpx.HTTPError as error:
            raise PlmAwayError(f"The connection to {self._product} broke off ({type(error).__name__}).") from None
        return bytes(content)

    def _must_succeed(self, answer: httpx.Response) -> None:
        if answer.is_success:
            return
        status = answer.status_code
        hints = {401: "It does not accept the credentials.", 403: "The account lacks the right.", 404: "Check `url`."}
        hint = "Redirects are not followed: check `url`." if answer.is_redirect else hints.get(status, "")
        asked = f"{answer.request.method} {answer.request.url.path[:200]}"
        kind = PlmAwayError if status in _AWAY else PlmError
        raise kind(f"{self._product} answered {asked} with HTTP {status}. {hint}".strip(), status)
