import re
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

import pytest

from audit.access.tokens import create_token
from audit.database.store import Store
from tests.api.console.visitor import Visitor


@pytest.fixture
def visitor():
    """`visitor(site, name, role)` is signed in; `visitor(site)` is not."""
    with ExitStack() as exits:
        yield lambda site, *who: exits.enter_context(closing(Visitor(site, site.token(*who) if who else None)))


class Served(NamedTuple):
    url: str
    tokens: dict
    data: Path


@pytest.fixture(scope="package")
def served(tmp_path_factory):
    """`gearproof serve --demo`, with its real queue and workers."""
    folder = tmp_path_factory.mktemp("console")
    command = [sys.executable, "-u", "-m", "gearproof", "serve", "--demo", "--port", "0", "--data", folder / "data"]
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True)
    try:
        greeting = ""
        while not (first_token := re.search(r"gp_\S+", greeting)):
            greeting += (line := process.stdout.readline())
            assert line, (folder / "log").read_text()
        with Store.open(folder / "data") as store, store.write() as db:
            roles = {"vera": "viewer", "sam": "submitter", "quinn": "quality"}
            tokens = {name: create_token(db, name, role, actor="test")[1] for name, role in roles.items()}
        yield Served(re.search(r"http://[^/\s]+", greeting)[0], tokens | {"admin": first_token[0]}, folder / "data")
    finally:
        process.terminate()
        process.communicate(timeout=120)


@pytest.fixture
def visit(browse, served):
    return lambda name, path="/", **options: browse(served.url, served.tokens[name], path, **options)
