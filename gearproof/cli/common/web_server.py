"""The API and console under uvicorn, for `serve` and `run api`."""

import signal
import socket
from typing import Annotated

import typer
import uvicorn

from worker.settings import QueueSettings

HostOption = Annotated[str, typer.Option(help="The address to listen on. 0.0.0.0 opens it to other computers.")]
PortOption = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on. 0 picks a free one.")]

# A caller that is waiting for a report can ask again, so it need not hold up a shutdown.
SHUTDOWN_S = 5


def listen(host: str, port: int) -> socket.socket:
    """Take the port before anything else starts, so that a clash is the first and only message."""
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        typer.echo(f"error: Cannot listen on {host} port {port}: {cause}. Try another --port or --host.", err=True)
        raise typer.Exit(2) from error
    # Accepted connections inherit this. Without it, each answer on a kept-alive connection waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def web_server(settings: QueueSettings) -> uvicorn.Server:
    """From here on, SIGTERM and Ctrl-C make the server's `run` return, so that its caller can stop in order."""
    from api.app import create_app  # Imported late: the other commands in these modules have no use for it.

    config = uvicorn.Config(
        create_app(settings),
        access_log=False,
        log_config=None,
        server_header=False,
        timeout_graceful_shutdown=SHUTDOWN_S,
    )
    server = uvicorn.Server(config)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: setattr(server, "should_exit", True))
    return server
