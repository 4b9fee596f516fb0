"""How a PLM system talks to Gearproof. It needs `httpx`, and `standardwebhooks` to receive webhooks.

export GEARPROOF_URL=http://127.0.0.1:8000 GEARPROOF_TOKEN=$(gearproof token create plm --role submitter)
python plm_client.py gate BOM [--loads FILE] --machine NAME --revision LABEL    exit 0 only if released
python plm_client.py poll CURSOR_FILE                                           print the new events
GEARPROOF_WEBHOOK_SECRET=whsec_... python plm_client.py listen PORT             print events as they arrive
"""

import argparse
import json
import os
import sys
import time
import uuid
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any

import httpx

WAIT_S = 30
RETRIED_STATUSES = (429, 502, 503, 504)
MAX_EVENT_BYTES = 1_000_000


class GearproofError(Exception):
    pass


class Gearproof:
    def __init__(self, url: str, token: str, patience_s: float = 600) -> None:
        self._http = httpx.Client(base_url=url, headers={"Authorization": f"Bearer {token}"}, timeout=WAIT_S + 30)
        self._patience_s = patience_s

    def validate(self, bom: Path, loads: Path | None = None, **names: str) -> dict[str, Any]:
        """Submit a BOM, with `machine` and `revision` as names, and return its finished validation."""
        deadline = time.monotonic() + self._patience_s
        files = {field: (path.name, path.read_bytes()) for field, path in (("bom", bom), ("loads", loads)) if path}
        # One key for all the retries: if only the answer was lost, no second revision is made.
        headers, params = {"Idempotency-Key": str(uuid.uuid4())}, {"wait": WAIT_S, "detail": "summary"}
        validation = self._call("POST", "/v1/validations", files=files, data=names, headers=headers, params=params)
        # A 202 holds only an id and a state, so ask until the answer has the rest.
        while not validation.get("finished_at"):
            if time.monotonic() > deadline:
                raise GearproofError(f"Validation {validation['id']} is still {validation['state']}.")
            validation = self._call("GET", f"/v1/validations/{validation['id']}", params=params)
        return validation

    def new_events(self, cursor_file: Path) -> Iterator[dict[str, Any]]:
        """The cursor is saved only after its events were handled, so a crash repeats events and never loses one."""
        cursor = int(cursor_file.read_text()) if cursor_file.exists() else 0
        while (page := self._call("GET", "/v1/events", params={"cursor": cursor}))["events"]:
            yield from page["events"]
            cursor = page["cursor"]
            cursor_file.write_text(str(cursor))

    def _call(self, method: str, path: str, **options: Any) -> dict[str, Any]:
        deadline, pause_s = time.monotonic() + self._patience_s, 0.25
        while True:
            try:
                response = self._http.request(method, path, **options)
            except (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError) as error:
                cause = str(error)
            else:
                if response.is_success:
                    return dict(response.json())
                is_problem = response.headers.get("content-type") == "application/problem+json"
                cause = response.json()["detail"] if is_problem else f"HTTP {response.status_code}"
                if response.status_code not in RETRIED_STATUSES:
                    raise GearproofError(cause)
                asked = response.headers.get("retry-after", "")
                pause_s = int(asked) if asked.isdecimal() else pause_s
            if time.monotonic() + pause_s > deadline:
                raise GearproofError(f"Gave up: {cause}")
            time.sleep(pause_s)
            pause_s = min(2 * pause_s, 15)


def gate(client: Gearproof, arguments: argparse.Namespace) -> int:
    names = {name: value for name in ("machine", "revision") if (value := getattr(arguments, name))}
    validation = client.validate(arguments.bom, arguments.loads, **names)
    print(f"{validation['machine']}: {validation['verdict'] or validation['error']}, {validation['release']}")
    for line in (validation["report"] or {}).get("lines", []):
        for finding in line["open"]:
            print(f"  {line['id']} {line['part']}: {finding['rule']} {finding['status']}")
    # Gate on the release state, which counts concessions, and let through only the values that you know.
    return 0 if validation["release"] in ("released", "released_by_concession") else 1


def listen(port: int, secret: str) -> None:
    from standardwebhooks import Webhook, WebhookVerificationError

    handled: set[str] = set()

    class Receiver(BaseHTTPRequestHandler):
        def do_POST(self) -> None:
            try:
                body = self.rfile.read(min(abs(int(self.headers.get("content-length", 0))), MAX_EVENT_BYTES))
                event = Webhook(secret).verify(body, dict(self.headers))
            except (WebhookVerificationError, ValueError):
                self.send_error(401)
                return
            # An event may arrive twice. A real receiver keeps these ids in its database.
            if event["id"] not in handled:
                print(json.dumps(event), flush=True)
                handled.add(event["id"])
            self.send_response(204)
            self.end_headers()

    HTTPServer(("127.0.0.1", port), Receiver).serve_forever()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    gating = commands.add_parser("gate")
    gating.add_argument("bom", type=Path)
    gating.add_argument("--loads", type=Path)
    gating.add_argument("--machine")
    gating.add_argument("--revision")
    commands.add_parser("poll").add_argument("cursor_file", type=Path)
    commands.add_parser("listen").add_argument("port", type=int)
    arguments = parser.parse_args()
    try:
        if arguments.command == "listen":
            listen(arguments.port, setting("GEARPROOF_WEBHOOK_SECRET"))
            return 0
        client = Gearproof(setting("GEARPROOF_URL"), setting("GEARPROOF_TOKEN"))
        if arguments.command == "gate":
            return gate(client, arguments)
        for event in client.new_events(arguments.cursor_file):
            print(json.dumps(event), flush=True)
    except (GearproofError, OSError, httpx.HTTPError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


def setting(name: str) -> str:
    if not os.environ.get(name):
        raise GearproofError(f"Set {name}.")
    return os.environ[name]


if __name__ == "__main__":
    sys.exit(main())
