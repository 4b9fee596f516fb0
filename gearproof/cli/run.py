"""`gearproof run`: the processes of a deployment with its own PostgreSQL and Redis."""

from typing import Annotated

import structlog
import typer

from audit.database.store import Store
from audit.errors import StoreError
from audit.packs.stored import active_pack
from audit.trail.checkpoints import signing_fault
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, refusals
from gearproof.cli.common.web_server import HostOption, PortOption, address_of, listen, web_server
from worker import processes
from worker.celery_app import Queue
from worker.health import service_faults
from worker.publish import Publisher
from worker.settings import QueueSettings
from worker.supervisor import Supervisor

app = typer.Typer(help="Run one part of a deployment that has its own Redis server.", no_args_is_help=True)
log = structlog.get_logger(__name__)


@app.command()
def api(data: DataOption = None, host: HostOption = "127.0.0.1", port: PortOption = 8000) -> None:
    """Serve the API and the console."""
    settings = queue_settings(data)
    with refusals(), listen(host, port) as listener:
        _prepare(settings)
        server = web_server(settings)
        log.info("api started", address=address_of(listener))
        server.run(sockets=[listener])


@app.command()
def worker(
    data: DataOption = None,
    queue: Annotated[list[Queue] | None, typer.Option(help="Serve only this queue. Can be repeated.")] = None,
) -> None:
    """Evaluate requests, do the nightly run's work and deliver events. Run as many as you like."""
    settings, queues = queue_settings(data), list(dict.fromkeys(queue or Queue))
    with refusals():
        _prepare(settings)
        processes.warm_up()
    log.info("worker started", queues=[each.value for each in queues])
    Supervisor(processes.workers(settings, queues), settings.shutdown_grace_s).run()


@app.command()
def beat(data: DataOption = None) -> None:
    """Tick for the nightly run, the sweeper and webhook retries. One is needed, and a second does no harm."""
    settings = queue_settings(data)
    with refusals():
        settings.broker()
    log.info("beat started", interval_s=settings.sweep_interval_s)
    Supervisor([processes.beat(settings)], settings.shutdown_grace_s).run()


@app.command()
def health(data: DataOption = None) -> None:
    """Exit 0 if the database takes writes and Redis takes messages from here. Otherwise say why, and exit 1."""
    settings = queue_settings(data, quiet=True)
    try:
        with Store.open(settings, create=False) as store, Publisher(settings) as publisher:
            causes = list(service_faults(store, publisher, with_pack=False).values())
            # Submissions need no signature, so this alone must not get a container restarted.
            if not causes and (unsigned := signing_fault(store)):
                typer.echo(f"warning: {unsigned}", err=True)
    except StoreError as error:
        causes = [str(error)]
    for cause in causes:
        typer.echo(f"error: {cause}", err=True)
    if causes:
        raise typer.Exit(1)
    typer.echo("ok")


def _prepare(settings: QueueSettings) -> None:
    """Fail at the start, with a clear message, on what would otherwise fail every request."""
    settings.broker()
    with Store.open(settings) as store:
        active_pack(store)
