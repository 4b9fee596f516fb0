"""docker-compose.yml without Docker: its own commands and settings, run as processes on a real PostgreSQL and Redis."""

import os
import re
import secrets
import signal
import subprocess
import sys
import tomllib
from contextlib import ExitStack, suppress
from pathlib import Path

import httpx
import pytest
import yaml

from tests.api.site import conveyor, free_port, until
from worker.broker_program import server_program

ROOT = Path(__file__).parents[2]
COMPOSE = (ROOT / "docker-compose.yml").read_text()
DOCKERFILE = (ROOT / "Dockerfile").read_text()
PROGRAMS = {
    "gearproof": [sys.executable, "-m", "gearproof"],
    "python": [sys.executable],
    "redis-server": [str(server_program()), "--bind", "127.0.0.1", "--port", "6379"],
}


def services_with(variables):
    def substitute(match):
        name, kind, default = match.groups()
        return variables[name] if kind == "?" else variables.get(name, default)

    return yaml.safe_load(re.sub(r"\$\{(\w+):([?-])([^}]*)}", substitute, COMPOSE))["services"]


class Deployment:
    """Only the addresses differ from the file: a container's name or port becomes one of this machine's."""

    def __init__(self, postgres, folder, exits):
        # Letters only, so that no port number is found in it.
        password = "".join(secrets.choice("abcdefghjkmnpqrstuvwxyz") for _ in range(24))
        self.services = services_with({"POSTGRES_PASSWORD": password, "REDIS_PASSWORD": password[::-1]})
        self._folder, self._exits, self.port = folder, exits, free_port()
        self.addresses = {
            f"postgresql://gearproof:{password}@postgres:5432/gearproof": postgres.create_database(),
            "@redis:": "@127.0.0.1:",
            "0.0.0.0": "127.0.0.1",
            "6379": str(free_port()),
            "8000": str(self.port),
            "/data": str(folder / "data"),
        }

    def _local(self, text):
        return re.sub("|".join(map(re.escape, self.addresses)), lambda match: self.addresses[match[0]], text)

    def _options(self, service, command):
        program, *arguments = command
        first, *rest = PROGRAMS[program]
        settings = {name: self._local(value) for name, value in self.services[service]["environment"].items()}
        return {"args": [first, *map(self._local, rest + arguments)], "env": os.environ | settings, "cwd": self._folder}

    def start(self, service):
        process = subprocess.Popen(**self._options(service, self.services[service]["command"]), start_new_session=True)
        self._exits.callback(self._kill, process)
        return process

    @staticmethod
    def _kill(process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def run(self, service, *command):
        return subprocess.run(**self._options(service, command), capture_output=True, text=True, timeout=180)

    def healthy(self, service):
        return self.run(service, *self.services[service]["healthcheck"]["test"][1:]).returncode == 0


@pytest.fixture
def deployment(postgres, tmp_path):
    with ExitStack() as exits:
        yield Deployment(postgres, tmp_path, exits)


def test_the_compose_commands_make_a_working_service_that_can_be_backed_up_and_restored(deployment, postgres):
    assert deployment.start("migrate").wait(180) == 0
    assert not deployment.healthy("worker")
    deployment.start("redis")
    processes = [deployment.start(service) for service in ("api", "worker", "worker", "beat")]
    token = deployment.run("api", "gearproof", "token", "create", "ada", "--role", "admin").stdout.strip()
    for service in ("api", "worker"):
        until(lambda service=service: deployment.healthy(service), 300)

    options = {"headers": {"Authorization": f"Bearer {token}"}, "timeout": 180, "trust_env": False}
    with httpx.Client(base_url=f"http://127.0.0.1:{deployment.port}", **options) as api:
        done = api.post("/v1/validations", json=conveyor(), params={"wait": 120}).json()
        assert (done["verdict"], done["release"]) == ("pass", "released")
        path = f"/v1/nightly-runs/{api.post('/v1/nightly-runs').json()['id']}"
        # A worker signs this, and the API verifies it: they share the key.
        checkpoint = until(lambda: api.get(path).json()["checkpoint"])
        assert api.post("/v1/audit/verify", json={"checkpoints": [checkpoint]}).json()["intact"]
        assert deployment.run("api", "gearproof", "db", "backup", "/data/backup.zip").returncode == 0

    for process in processes:
        process.terminate()
    assert [process.wait(60) for process in processes] == [0, 0, 0, 0]

    deployment.addresses[next(iter(deployment.addresses))] = postgres.create_database()
    restored = deployment.run("migrate", "gearproof", "db", "restore", "/data/backup.zip")
    assert (restored.returncode, "Intact" in restored.stdout) == (0, True), restored.stdout + restored.stderr
    assert deployment.run("api", "gearproof", "machines", "show", "CV-1").stdout.startswith("CV-1: pass, released")


def test_no_password_has_a_default_and_only_the_api_has_a_port():
    assert set(re.findall(r"\$\{\w*PASSWORD(..)", COMPOSE)) == {":?"}
    services = services_with({"POSTGRES_PASSWORD": "p", "REDIS_PASSWORD": "r"})
    assert {name: each["ports"] for name, each in services.items() if "ports" in each} == {
        "api": ["127.0.0.1:8000:8000"]
    }
    database = services["postgres"]["environment"]
    address = "postgresql://{POSTGRES_USER}:{POSTGRES_PASSWORD}@postgres:5432/{POSTGRES_DB}".format_map(database)
    assert services["worker"]["environment"]["GEARPROOF_DATABASE_URL"] == address


def test_the_image_gets_every_package_and_does_not_run_as_root():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    needed = {*project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"], project["project"]["readme"]}
    admitted = set(re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert admitted == needed | {"pyproject.toml", "requirements.lock"}
    assert re.findall(r"^USER (\d+)", DOCKERFILE.rpartition("\nFROM ")[2], re.MULTILINE) == ["10001"]
