"""A real Tryton server on this computer, for the demo and the tests.

Tryton is under the GPL, so it is never imported. It runs as a process from an environment of its own, which is built
once, with an empty database, in the user's cache folder.
"""

import fcntl
import os
import secrets
import shutil
import socket
import sqlite3
import subprocess
import sys
import time
from base64 import b64decode, urlsafe_b64encode
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

import httpx
import orjson

SERIES = "8.2"
DATABASE = "plm"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "gearproof" / f"tryton-{SERIES}"
_ADMIN = 1


def installed() -> Path:
    """Several processes may ask at once. One builds, and the others wait."""
    CACHE.parent.mkdir(parents=True, exist_ok=True)
    with CACHE.with_name(f"{CACHE.name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not ((CACHE / "ready").exists() and (CACHE / "env/bin/python").exists()):
            print(f"Installing Tryton {SERIES} in {CACHE}. This takes a few minutes, once.", file=sys.stderr)
            shutil.rmtree(CACHE, ignore_errors=True)
            _build()
            (CACHE / "ready").touch()
    return CACHE


def _build() -> None:
    _run(sys.executable, "-m", "venv", CACHE / "env")
    _run(CACHE / "env/bin/python", "-m", "pip", "install", f"trytond=={SERIES}.*", f"trytond_production=={SERIES}.*")
    (CACHE / f"{DATABASE}.sqlite").touch()
    (password := CACHE / "password").write_text(secrets.token_urlsafe())
    options = ("-c", _configure(CACHE, 0), "-d", DATABASE, "-u", "production", "--activate-dependencies")
    _run(CACHE / "env/bin/trytond-admin", *options, TRYTONPASSFILE=str(password))
    password.unlink()


def _run(*command: object, **variables: str) -> None:
    done = subprocess.run(
        list(map(str, command)), input="\n", capture_output=True, text=True, env=_environment() | variables
    )
    if done.returncode:
        raise RuntimeError(f"Tryton could not be set up:\n{done.stdout[-2000:]}{done.stderr[-2000:]}")


def _environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "TRYTON"))}


def _configure(folder: Path, port: int) -> Path:
    (file := folder / "trytond.conf").write_text(
        f"[database]\nuri = sqlite://\npath = {folder}\n\n[web]\nlisten = 127.0.0.1:{port}\n"
    )
    return file


class TrytonSite:
    """What an engineer would do in Tryton's client, as its administrator."""

    def __init__(self, folder: Path, url: str) -> None:
        self._folder, self.url = folder, url
        self.key = self.new_key(_ADMIN)
        headers = {"Authorization": f"Bearer {self.key}"}
        self.client = httpx.Client(
            base_url=f"{url}/{DATABASE}/rest/model/", headers=headers, timeout=300, trust_env=False
        )

    def new_key(self, user: int) -> str:
        """An application key that its user has validated, which otherwise takes a click in the client."""
        key = secrets.token_hex(32)
        columns = 'key, "user", application, state'
        self.sql(f"INSERT INTO res_user_application ({columns}) VALUES (?, ?, 'rest', 'validated')", key, user)
        return key

    def sql(self, statement: str, *values: object) -> None:
        with closing(sqlite3.connect(self._folder / f"{DATABASE}.sqlite", timeout=60)) as db, db:
            db.execute(statement, values)

    def _ask(self, method: str, path: str, **options: Any) -> Any:
        answer = self.client.request(method, path, **options)
        if not answer.is_success:
            raise RuntimeError(f"Tryton answered {method} {path} with {answer.status_code}: {answer.text[:500]}")
        return answer.json() if answer.content else None

    def create(self, model: str, /, **values: Any) -> int:
        return int(self._ask("POST", model, params={"f": "id"}, json=values)["id"])

    def write(self, model: str, record: int, **values: Any) -> None:
        self._ask("PUT", f"{model}/{record}", params={"f": "id"}, json=values)

    def delete(self, model: str, record: int) -> None:
        self._ask("DELETE", f"{model}/{record}")

    def search(self, model: str, domain: list[Any], *fields: str) -> list[dict[str, Any]]:
        found = self._ask(
            "GET", model, params={"d": urlsafe_b64encode(orjson.dumps(domain)).decode(), "f": ["id", *fields]}
        )
        return sorted(found, key=lambda record: record["id"])

    @cached_property
    def unit(self) -> int:
        return int(self.search("product.uom", [["symbol", "=", "u"]])[0]["id"])

    def product(self, code: str, name: str, *makers_numbers: str, producible: bool = False) -> int:
        template = self.create(
            "product.template", name=name, code=code, type="goods", default_uom=self.unit, producible=producible
        )
        identifiers = [["create", [{"type": "mpn", "code": number} for number in makers_numbers]]]
        return self.create("product.product", template=template, identifiers=identifiers)

    def bom(self, product: int, *inputs: int, sequence: int | None = None) -> int:
        """With one of each input."""
        rows = {
            name: [["create", [{"product": each, "quantity": 1, "unit": self.unit} for each in products]]]
            for name, products in (("inputs", inputs), ("outputs", [product]))
        }
        bom = self.create("production.bom", name=f"BOM of product {product}", **rows)
        self.create("product.product-production.bom", product=product, bom=bom, sequence=sequence)
        return bom

    def row(self, bom: int, product: int) -> int:
        return int(self.search("production.bom.input", [["bom", "=", bom], ["product", "=", product]])[0]["id"])

    def notes(self, bom: int) -> list[str]:
        return [
            note["message"] for note in self.search("ir.note", [["resource", "=", f"production.bom,{bom}"]], "message")
        ]

    def attachments(self, bom: int) -> list[tuple[str, bytes]]:
        found = self.search("ir.attachment", [["resource", "=", f"production.bom,{bom}"]], "name", "data")
        return [(each["name"], b64decode(each["data"]["base64"])) for each in found]


@contextmanager
def running(folder: Path) -> Iterator[TrytonSite]:
    """On a copy of the empty database, which stays in `folder`."""
    cache = installed()
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(cache / f"{DATABASE}.sqlite", folder)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        port = listener.getsockname()[1]
    command = [cache / "env/bin/trytond", "-c", _configure(folder, port)]
    with (folder / "trytond.log").open("wb") as log:
        server = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=_environment())
    try:
        site = TrytonSite(folder, f"http://127.0.0.1:{port}")
        with site.client:
            _wait_for(site, server, folder)
            yield site
    finally:
        server.kill()
        server.wait()


def _wait_for(site: TrytonSite, server: subprocess.Popen[bytes], folder: Path) -> None:
    deadline = time.monotonic() + 300
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if site.unit:
                return
        time.sleep(0.1)
    raise RuntimeError(f"Tryton did not start:\n{(folder / 'trytond.log').read_text()[-2000:]}")


if __name__ == "__main__":
    print(installed())
