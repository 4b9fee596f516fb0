"""`gearproof submit --url`: the files go to a running service, which reads them with its own pack."""

import contextlib
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import httpx
import typer

from formats.reading import Upload, limits, read_request
from formats.reading.files.upload import open_file
from gearproof.cli.common.output import Format, chosen_format, exit_code, refuse, unusable_input, write_report
from gearproof.cli.submit.order import NO_VERDICT, Order, no_report, tell_notices
from rules.errors import InputError
from rules.language.pack import shipped_pack

WAIT_S = 30.0
# Long enough for a restart. Before the service has answered once, a wrong address is the likelier cause.
PATIENCE_S = 60.0
TRY_AGAIN = (429, 502, 503, 504)


def submit_there(order: Order, url: str, token: str) -> int:
    format = chosen_format(order.format, order.output)
    if order.output is None and format in (Format.PDF, Format.XLSX) and sys.stdout.isatty():
        refuse(f"{format} is not for a terminal; name a file with --output")
    with unusable_input():
        files = _files(order)
    texts = {"machine": order.machine, "revision": order.revision, "reason": order.reason}
    with _client(url, token) as client:
        # The key makes it safe to send again when an answer is lost.
        accepted = _ask(
            client,
            "POST",
            "v1/validations",
            params={name: True for name in ("go_back", "kept_loads") if getattr(order, name)},
            files=files,
            data={name: text for name, text in texts.items() if text},
            headers={"Idempotency-Key": uuid.uuid4().hex},
        )
        validation_id = _object(accepted)["id"]
        tell_notices(_object(accepted).get("notices", ()))
        validation = _wait(client, validation_id, order.timeout_s)
        if validation["state"] != "done":
            return no_report(validation_id, validation["error"])
        fixes = format in (Format.TEXT, Format.HTML, Format.PDF) if order.fixes is None else order.fixes
        options = {"format": format.value, "fixes": fixes, "verbose": order.verbose or bool(order.output)}
        options |= {order.handout: True} if order.handout else {}
        report = _ask(client, "GET", f"v1/validations/{validation_id}/report", validation_id, params=options)
    write_report([report.content], order.output, validation["verdict"])
    return exit_code(validation["verdict"])


def _files(order: Order) -> list[tuple[str, Upload]]:
    named = {"bom": order.file, "loads": order.loads, "mapping": order.mapping}
    files = [(field, open_file(path, limits.FILE_BYTES)) for field, path in named.items() if path]
    traces: dict[str, Path] = {}
    # Read here only to find the logs that it names. What is wrong with it is for the service to say.
    with contextlib.suppress(InputError):
        read_request(order.file, shipped_pack(), loads=order.loads, mapping=order.mapping, on_trace=traces.__setitem__)
    return files + [("trace", Upload(name, open_file(path, limits.TRACE_BYTES).data)) for name, path in traces.items()]


def _client(url: str, token: str) -> httpx.Client:
    if not (token.strip().isascii() and token.strip().isprintable()):
        refuse("The token holds characters that no token has.")
    try:
        address = httpx.URL(url)
    except httpx.InvalidURL as error:
        refuse(f"--url cannot be read: {error}")
    if address.scheme not in ("http", "https") or not address.host:
        refuse("--url must start with http:// or https:// and name a host.")
    headers = {"Authorization": f"Bearer {token.strip()}"}
    return httpx.Client(base_url=address, headers=headers, timeout=httpx.Timeout(600, connect=10))


def _wait(client: httpx.Client, validation_id: str, timeout_s: float | None) -> dict[str, Any]:
    deadline = time.monotonic() + (float("inf") if timeout_s is None else timeout_s)
    while True:
        options = {"wait": round(max(0, min(WAIT_S, deadline - time.monotonic())), 3), "detail": "none"}
        validation = _object(_ask(client, "GET", f"v1/validations/{validation_id}", validation_id, params=options))
        if validation["state"] in ("done", "error") or time.monotonic() >= deadline:
            return validation


def _ask(client: httpx.Client, method: str, path: str, accepted: str | None = None, **options: Any) -> httpx.Response:
    deadline, reached = time.monotonic() + PATIENCE_S, accepted is not None
    while True:
        try:
            response = client.request(method, path, **options)
        except httpx.RequestError as error:
            reached = reached or not isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
            cause, again = f"Cannot reach {client.base_url}: {error or type(error).__name__}", reached
        else:
            if response.is_success:
                return response
            cause, again, reached = _refusal(response), response.status_code in TRY_AGAIN, True
        if again and time.monotonic() < deadline:
            time.sleep(1)
        elif accepted is None:
            refuse(cause)
        else:
            typer.echo(f"error: Validation {accepted} is stored, but its report was not fetched. {cause}", err=True)
            raise typer.Exit(NO_VERDICT)


def _refusal(response: httpx.Response) -> str:
    try:
        problem = response.json()
        faults = [(fault.get("place"), fault.get("field"), fault["detail"]) for fault in problem.get("errors", [])]
        return "\n".join(": ".join(filter(None, fault)) for fault in faults) or str(problem["detail"])
    except (ValueError, LookupError, TypeError, AttributeError):
        return f"{response.url} answered {response.status_code} {response.reason_phrase}. Is that a Gearproof service?"


def _object(response: httpx.Response) -> dict[str, Any]:
    try:
        answer: dict[str, Any] = response.json()
        _ = answer["id"], answer["state"]
    except (ValueError, LookupError, TypeError):
        refuse(f"{response.url} did not answer as a Gearproof service does.")
    return answer
