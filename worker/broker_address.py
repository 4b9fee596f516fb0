"""One reading of GEARPROOF_REDIS_URL for both clients.

Kombu carries the messages and the Redis client counts them. Each has spellings that the other rejects or ignores, so
neither gets the URL as it was typed.
"""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit

_FILES = ("ssl_ca_certs", "ssl_certfile", "ssl_keyfile")
_TLS = ("ssl_cert_reqs", "ssl_check_hostname", *_FILES, "ssl_ca_path", "ssl_ca_data", "ssl_password", "ssl_ciphers")
_OPTIONS = ("db", "virtual_host", "username", "password", *_TLS)
_FLAGS = dict.fromkeys(("true", "yes", "on", "1"), "true") | dict.fromkeys(("false", "no", "off", "0"), "false")


@dataclass(frozen=True, repr=False)
class BrokerAddress:
    scheme: str
    login: str  # `USER:PASSWORD@`, quoted, or nothing
    place: str  # host and port, or the socket's path
    db: int
    tls: dict[str, str]

    @classmethod
    def parse(cls, url: str) -> "BrokerAddress":
        """Raises a ValueError that does not quote the URL, since that may hold a password."""
        try:
            parts = urlsplit(url.strip())
            port = parts.port
        except ValueError:
            raise ValueError(
                "has a host or port that cannot be read; write / ? # in a password as %2F %3F %23"
            ) from None
        on_socket = parts.scheme in ("unix", "redis+socket")
        if not (parts.path if on_socket else parts.scheme in ("redis", "rediss") and parts.hostname):
            raise ValueError("must be redis://HOST:PORT/DB, rediss://HOST:PORT/DB or unix:///SOCKET")
        if port == 0:
            raise ValueError("has no usable port")
        options = dict(parse_qsl(parts.query))
        if options.keys() - set(_OPTIONS):
            raise ValueError(f"has an unknown option; these are known: {', '.join(_OPTIONS)}")
        user = unquote(parts.username or "") or options.get("username", "")
        password = unquote(parts.password or "") or options.get("password", "")
        return cls(
            "unix" if on_socket else parts.scheme,
            f"{quote(user, safe='')}:{quote(password, safe='')}@" if user or password else "",
            parts.path if on_socket else parts.netloc.rpartition("@")[2],
            _database(options.get("db"), options.get("virtual_host"), None if on_socket else parts.path.strip("/")),
            _tls({name: options[name] for name in _TLS if name in options}, secure=parts.scheme == "rediss"),
        )

    @property
    def for_redis(self) -> str:
        return f"{self.scheme}://{self.login}{self.place}?{urlencode({'db': self.db, **self.tls})}"

    @property
    def for_kombu(self) -> str:
        if self.scheme == "unix":
            return f"redis+socket://{self.login}{self.place}?virtual_host={self.db}"
        return f"{self.scheme}://{self.login}{self.place}/{self.db}?{urlencode(self.tls)}".removesuffix("?")

    def missing_files(self) -> list[str]:
        return [name for name in _FILES if name in self.tls and not Path(self.tls[name]).is_file()]


def _database(*spellings: str | None) -> int:
    given = [each for each in spellings if each]
    if not all(each.isascii() and each.isdecimal() for each in given):
        raise ValueError("must give the database as a number, as in redis://HOST:6379/3")
    if len(numbers := set(map(int, given))) > 1:
        raise ValueError("names two different database numbers")
    return max(numbers, default=0)


def _tls(options: dict[str, str], *, secure: bool) -> dict[str, str]:
    if not secure:
        if options:
            raise ValueError("has TLS options, but does not start with rediss://")
        return {}
    # Left unsaid, Kombu would not check the server's certificate.
    checking = options.get("ssl_cert_reqs", "required").lower().removeprefix("ssl.").removeprefix("cert_")
    if checking not in ("required", "optional", "none"):
        raise ValueError("must have ssl_cert_reqs as required, optional or none")
    if (by_name := _FLAGS.get(options.get("ssl_check_hostname", "true").lower())) is None:
        raise ValueError("must have ssl_check_hostname as true or false")
    return options | {"ssl_cert_reqs": checking, "ssl_check_hostname": "false" if checking == "none" else by_name}
