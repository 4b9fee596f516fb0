"""The authorization code flow with PKCE, state and nonce, through authlib."""

import hmac
import os
import time
from collections.abc import Mapping
from typing import Any, NamedTuple

from authlib.common.errors import AuthlibBaseError
from authlib.integrations.base_client import BaseApp, OAuth2Mixin, OpenIDMixin
from authlib.integrations.requests_client import OAuth2Session
from joserfc.errors import JoseError

from api.console.provider.settings import ProviderSettings, is_private_channel

TIMEOUT_S = 10
DISCOVERY_KEPT_S = 300
# Never `none`, nor one whose key is a secret that others hold too, whatever the provider offers.
_ALGORITHMS = [f"{kind}{bits}" for kind in ("RS", "PS", "ES") for bits in (256, 384, 512)] + ["EdDSA", "Ed25519"]
_ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri", "userinfo_endpoint")

# What a provider that is away, set up wrongly or lying can cause. The errors of `requests` are OSErrors.
PROVIDER_ERRORS = (AuthlibBaseError, JoseError, OSError, ValueError, LookupError, TypeError, RuntimeError)


class Flow(NamedTuple):
    """One attempt to sign in. All of it follows from a secret in that browser's cookie, so nothing is stored."""

    secret: str

    def part(self, name: str) -> str:
        return hmac.new(self.secret.encode(errors="replace"), name.encode(), "sha256").hexdigest()


class Identity(NamedTuple):
    issuer: str
    subject: str
    names: list[str]  # the best one to show comes first
    groups: list[str]


class _Client(OAuth2Mixin, OpenIDMixin, BaseApp):  # type: ignore[misc]
    client_cls = OAuth2Session


class Provider:
    def __init__(self, settings: ProviderSettings) -> None:
        self.settings = settings
        self._discovered: tuple[float, _Client] | None = None

    def authorization_url(self, flow: Flow, redirect_uri: str) -> str:
        parts = {name: flow.part(name) for name in ("state", "nonce", "code_verifier")}
        return str(self._client().create_authorization_url(redirect_uri, **parts)["url"])

    def identify(self, flow: Flow, redirect_uri: str, code: str) -> Identity:
        client, wanted = self._client(), self.settings.groups_claim
        token = client.fetch_access_token(redirect_uri, code=code, code_verifier=flow.part("code_verifier"))
        if "id_token" not in token:
            raise ValueError("it gave no ID token")
        required = {
            "iss": {"essential": True, "value": client.server_metadata["issuer"]},
            "aud": {"essential": True, "value": self.settings.client_id},
            "sub": {"essential": True},
        }
        claims = dict(client.parse_id_token(token, flow.part("nonce"), required))
        # Some providers keep groups and names out of the ID token.
        if (_claim(claims, wanted) is None or not _names(claims)) and client.server_metadata.get("userinfo_endpoint"):
            more = client.userinfo(token=token)
            if more.get("sub") != claims["sub"]:
                raise ValueError("its user information is about someone else")
            claims = dict(more) | claims
        return Identity(claims["iss"], str(claims["sub"]), _names(claims), _texts(_claim(claims, wanted)))

    def _client(self) -> _Client:
        if self._discovered is None or self._discovered[0] < time.monotonic():
            self._discovered = (time.monotonic() + DISCOVERY_KEPT_S, self._discover())
        return self._discovered[1]

    def _discover(self) -> _Client:
        settings, issuer = self.settings, self.settings.issuer.rstrip("/")
        secret = settings.client_secret and settings.client_secret.get_secret_value()
        options = {
            "scope": " ".join(dict.fromkeys(["openid", *settings.scopes.replace(",", " ").split()])),
            "code_challenge_method": "S256",
            "default_timeout": TIMEOUT_S,
            "verify": os.environ.get("SSL_CERT_FILE") or True,
        }
        address = f"{issuer}/.well-known/openid-configuration"
        client = _Client(
            None,
            "provider",
            client_id=settings.client_id,
            client_secret=secret,
            server_metadata_url=address,
            client_kwargs=options,
        )
        metadata = client.load_server_metadata()
        if str(metadata["issuer"]).rstrip("/") != issuer:
            raise ValueError(f"it calls itself {metadata['issuer']}, which is not GEARPROOF_OIDC_ISSUER")
        if plain := [name for name in _ENDPOINTS if name in metadata and not is_private_channel(metadata[name])]:
            raise ValueError(f"its {plain[0]} is not an https:// address")
        metadata["id_token_signing_alg_values_supported"] = _ALGORITHMS
        methods = metadata.get("token_endpoint_auth_methods_supported", ())
        if secret and "client_secret_post" in methods and "client_secret_basic" not in methods:
            client.client_kwargs["token_endpoint_auth_method"] = "client_secret_post"
        return client


def _claim(claims: Mapping[str, Any], name: str) -> object:
    """By its whole name, which may be a URL, or else by a path such as `realm_access.roles`."""
    if name in claims:
        return claims[name]
    first, dot, rest = name.partition(".")
    return _claim(claims[first], rest) if dot and isinstance(claims.get(first), Mapping) else None


def _texts(value: object) -> list[str]:
    return [each for each in (value if isinstance(value, list) else [value]) if isinstance(each, str) and each.strip()]


def _names(claims: Mapping[str, Any]) -> list[str]:
    return _texts([claims.get(name) for name in ("email", "preferred_username", "upn", "name")])
