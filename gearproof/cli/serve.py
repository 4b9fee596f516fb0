"""`gearproof serve`: the whole service on one computer."""

import shlex
import threading
from pathlib import Path
from typing import Annotated

import typer
import uvicorn

from audit.access.tokens import Role, create_token, has_active_token
from audit.database.store import Store
from audit.packs.stored import active_pack
from audit.register.validations import Submission, accept
from audit.trail.log import SYSTEM_ACTOR
from formats.reading import read_request
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, refusals
from gearproof.cli.common.web_server import HostOption, PortOption, address_of, listen, web_server
from worker.embedded import EmbeddedServices
from worker.logs import new_request_id
from worker.plm.config import read_config
from worker.publish import Publisher

app = typer.Typer()

DEMO_FOLDER = Path(__file__).parent.parent / "demo"


@app.command("serve")
def serve(
    data: DataOption = None,
    port: PortOption = 8000,
    host: HostOption = "127.0.0.1",
    demo: Annotated[bool, typer.Option("--demo", help="Send a small example fleet through the queue.")] = False,
    plm: Annotated[
        list[Path] | None,
        typer.Option(metavar="CONFIG", help="Sync with this PLM on its schedule and ahead of the nightly run."),
    ] = None,
) -> None:
    """Run the API, the console, the workers and the nightly schedule, until Ctrl-C."""
    settings = queue_settings(data)
    settings = settings.model_copy(update={"plm_config": (*settings.plm_config, *map(Path.absolute, plm or ()))})
    with refusals():
        for path in settings.plm_config:
            read_config(path)
    with refusals(), listen(host, port) as listener, Store.open(settings) as store, EmbeddedServices(settings) as queue:
        server = web_server(queue.settings)
        active_pack(store)
        queue.wait_for_broker()
        with queue.announced():
            if demo:
                with Publisher(queue.settings) as publisher:
                    _submit_demo(store, publisher)
            _greet(store, address_of(listener), data)
            threading.Thread(target=_stop_with, args=(queue, server), daemon=True).start()
            server.run(sockets=[listener])
        queue.check()
        queue.finish_work()


def _stop_with(queue: EmbeddedServices, server: uvicorn.Server) -> None:
    """An API without workers would accept requests and never answer them."""
    queue.wait_for_end()
    server.should_exit = True


def _greet(store: Store, address: str, data: Path | None) -> None:
    with store.write() as db:
        secret = None
        if not has_active_token(db):
            _, secret = create_token(db, "admin", Role.ADMIN, actor=SYSTEM_ACTOR, reason="First start of the service")
    typer.echo(f"Gearproof is at {address} (Ctrl-C stops it). Its data is in {store.settings.data_dir.resolve()}")
    if secret:
        typer.echo(f"Sign in with this admin token. Keep it, since it is shown only once:\n\n    {secret}\n")
    where = f" --data {shlex.quote(str(data))}" if data else ""
    typer.echo(
        f"People sign in with a token. Issue one under Admin, or: gearproof token create NAME --role quality{where}"
    )


def _submit_demo(store: Store, publisher: Publisher) -> None:
    pack = active_pack(store)
    for path in sorted(DEMO_FOLDER.glob("*.yaml")):
        submission = Submission.of(read_request(path, pack).request)
        with store.write() as db:
            accepted = accept(
                db,
                submission,
                submitter="demo",
                idempotency_key=submission.blob.hash,  # A second start adds no revisions.
                request_id=new_request_id(),
                reason="Example fleet",
            )
        if accepted.created:
            publisher.validation(accepted.id)
