"""The API on a real socket, with a client for each role that holds every answer to the OpenAPI document."""

import re
import socket
import threading
import time
from contextlib import ExitStack, contextmanager
from functools import cache

import httpx
import jsonschema_rs
import orjson
import uvicorn

from api.app import create_app
from api.limits import Limits
from audit.access.tokens import create_token
from worker.validation import validate

# Worm catalog, B-16: size 120, ratio 60 at 1500 rpm. B-4 gives a service factor of 1 for this duty.
RATED_NM = 508


def drive(torque_nm=300, **changes):
    line = {
        "id": "drive",
        "part": "BP120-60",
        "input_speed_rpm": 1500,
        "torque_nm": torque_nm,
        "hours_per_day": 8,
        "starts_per_hour": 2,
        "load_class": "uniform",
        "holds_load": False,
        "ambient_c": 25,
        "mounting": "standard",
    }
    return line | changes


def conveyor(machine="CV-1", torque_nm=300, revision="A", **changes):
    return {"machine": machine, "revision": revision, "lines": [drive(torque_nm, **changes)]}


def torque_margin(factor):
    """An overlay's files."""
    return {"rules/site.yaml": f"families: [worm]\nmargins:\n  worm.torque: {factor}\n".encode()}


def as_parts(overlay):
    return [("overlay", (name, data)) for name, data in overlay.items()]


def until(condition, timeout_s=120):
    deadline = time.monotonic() + timeout_s
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Site:
    document = None

    def __init__(self, app, url, exits):
        self.app, self.url, self._exits = app, url, exits
        self.service = app.state.service
        self.store = self.service.store
        Site.document = Site.document or app.openapi()
        self.anonymous = self.client(None)
        self.viewer, self.plm = self.person("vera", "viewer"), self.person("plm", "submitter")
        self.quality, self.admin = self.person("quinn", "quality"), self.person("ada", "admin")

    def token(self, name, role, **options):
        with self.store.write() as db:
            return create_token(db, name, role, actor="test", **options)[1]

    def person(self, name, role):
        return self.client(self.token(name, role))

    def client(self, token):
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        options = {"timeout": 120, "trust_env": False, "verify": False, "event_hooks": {"response": [_conforms]}}
        return self._exits.enter_context(httpx.Client(base_url=self.url, headers=headers, **options))

    def work(self, validation_id):
        """Do what a worker does with the message, at a moment that the test chooses."""
        validate(self.store, self.service.settings, validation_id)

    def accept(self, request, client=None):
        answer = (client or self.plm).post("/v1/validations", json=request)
        assert answer.status_code == 202, answer.text
        return answer.json()["id"]

    def validated(self, request, client=None):
        self.work(validation_id := self.accept(request, client))
        return validation_id

    def get(self, path, **params):
        answer = self.admin.get(path, params=params)
        assert answer.status_code == 200, answer.text
        return answer.json()

    def every(self, path, **params):
        """All items of a list, fetched two at a time."""
        items, cursor = [], {}
        while True:
            page = self.get(path, limit=2, **params, **cursor)
            items += page["items"]
            if page["next"] is None:
                return items
            cursor = {"cursor": page["next"]}


@contextmanager
def serving(settings, port=0, **limits):
    app = create_app(settings, Limits(**{"rate_burst": 100_000} | limits))
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=1))
    with socket.create_server(("127.0.0.1", port)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            with ExitStack() as exits:
                until(lambda: server.started)
                yield Site(app, url, exits)
        finally:
            server.should_exit = True
            thread.join(60)


def operations():
    for path, methods in Site.document["paths"].items():
        for method, operation in methods.items():
            yield method.upper(), path, operation


def _conforms(response):
    path = response.request.url.raw_path.decode().partition("?")[0]
    for method, template, operation in operations():
        if method == response.request.method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", template), path):
            described = operation["responses"][str(response.status_code)]
            if "$ref" in described:
                described = Site.document["components"]["responses"][described["$ref"].rpartition("/")[2]]
            if response.status_code != 204:
                content = described["content"][response.headers["content-type"].partition(";")[0]]
                if "schema" in content:
                    _validator(orjson.dumps(content["schema"])).validate(orjson.loads(response.read()))
            return


@cache
def _validator(schema):
    whole = orjson.loads(schema) | {"components": Site.document["components"]}
    return jsonschema_rs.Draft202012Validator(whole, validate_formats=True)
