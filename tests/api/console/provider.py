"""An OpenID Connect provider on loopback. It enforces PKCE and the client's secret, and can be made to lie."""

import base64
import hashlib
import threading
from urllib.parse import parse_qsl, urlsplit

import flask
import httpx
import oidc_provider_mock
from werkzeug.serving import make_server

CALLBACK = "/sign-in/callback"


def _challenge(verifier):
    return base64.urlsafe_b64encode(hashlib.sha256(verifier.encode()).digest()).decode().rstrip("=")


class Provider:
    def __enter__(self):
        app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
        app.before_request(self._require_verifier)
        app.after_request(self._amend)
        self._challenges, self.id_token = {}, None
        self._server = make_server("127.0.0.1", 0, app, threaded=True)
        self.url = f"http://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()
        self.client = httpx.Client(base_url=self.url, trust_env=False, timeout=120)
        return self

    def __exit__(self, *_):
        self.client.close()
        self._server.shutdown()
        self._server.server_close()

    def register(self, site_url):
        """The settings of a client that may come back only to that site."""
        made = self.client.post("/oauth2/clients", json={"redirect_uris": [site_url + CALLBACK]}).json()
        return {"ISSUER": self.url, "CLIENT_ID": made["client_id"], "CLIENT_SECRET": made["client_secret"]}

    def knows(self, subject, **claims):
        self.client.put(f"/users/{subject}", json=claims).raise_for_status()

    def way_back(self, browser, subject, **form):
        """Go as far as the address to which the provider sends this browser back."""
        there = browser.get("/sign-in/start?next=/review", follow_redirects=False).headers["location"]
        return self.client.post(there, data={"sub": subject, **form}).headers["location"]

    def id_token_for(self, client, address, subject):
        """What another client would get for the same request, nonce and all."""
        verifier = "v" * 43
        query = dict(parse_qsl(urlsplit(address).query))
        query |= {"client_id": client["CLIENT_ID"], "code_challenge": _challenge(verifier)}
        back = self.client.post("/oauth2/authorize", params=query, data={"sub": subject}).headers["location"]
        form = {"grant_type": "authorization_code", "code_verifier": verifier, "redirect_uri": query["redirect_uri"]}
        form["code"] = dict(parse_qsl(urlsplit(back).query))["code"]
        answer = self.client.post("/oauth2/token", data=form, auth=(client["CLIENT_ID"], client["CLIENT_SECRET"]))
        return answer.json()["id_token"]

    def _require_verifier(self):
        if flask.request.path == "/oauth2/token":
            challenge = ("S256", _challenge(flask.request.form["code_verifier"]))
            if self._challenges.pop(flask.request.form["code"], None) != challenge:
                return {"error": "invalid_grant"}, 400
        return None

    def _amend(self, response):
        if code := dict(parse_qsl(urlsplit(response.location or "").query)).get("code"):
            self._challenges[code] = tuple(map(flask.request.args.get, ("code_challenge_method", "code_challenge")))
        if flask.request.path == "/oauth2/token" and self.id_token:
            response.data = flask.json.dumps(response.json | {"id_token": self.id_token(response.json["id_token"])})
        return response
