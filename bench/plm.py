"""A sync in which nothing has changed, beside only fetching the same structures."""

import multiprocessing
import os
import tempfile
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

import httpx
from sqlalchemy import func, select

from audit.database.store import Store
from audit.database.tables import metadata
from bench.figures import Figure, seconds
from examples.plm.windchill_stand_in import PASSWORD, USER, Part, StandIn, running
from gearproof.cli.integration.plm import sync_and_wait
from worker.plm.config import read_config
from worker.plm.finishing import unjudged
from worker.plm.sync import sync
from worker.settings import QueueSettings
from worker.validation import validate

_AXES = 6
_PARTS_OF_AN_AXIS = 7
_EXPAND = "Components($expand=Part($select=Number,Name),PartUse;$levels=max)"


def _serve(machines: int, parent: Connection) -> None:
    """In a process of its own, as a PLM is."""
    parts = {f"9000-{n}": Part(f"Part {n}") for n in range(_PARTS_OF_AN_AXIS)} | {"WPU-50-100-CR": Part("Gear")}
    axis = Part("Axis", uses={str(10 * at): number for at, number in enumerate(parts, 1)})
    axes = {str(10 * at): "3100" for at in range(1, _AXES + 1)}
    parts |= {"3100": axis} | {f"RB-{n}": Part("Robot", end_item=True, uses=axes) for n in range(machines)}
    with running(StandIn(parts, page_size=2000)) as stand_in:
        parent.send(stand_in.url)
        parent.recv()


def _only_fetch(url: str) -> None:
    """Without even parsing the structures."""
    options = {"base_url": f"{url}/servlet/odata/", "headers": {"Accept": "application/json"}}
    with httpx.Client(auth=(USER, PASSWORD), trust_env=False, **options) as client:
        nonce = {"CSRF_NONCE": client.get("PTC/GetCSRFToken()").json()["NonceValue"]}
        for part in client.get("ProdMgmt/Parts", params={"$filter": "EndItem eq true"}).json()["value"]:
            path = f"ProdMgmt/Parts('{part['ID']}')/PTC.ProdMgmt.GetPartStructure?$expand={_EXPAND}"
            client.post(path, json={}, headers=nonce).raise_for_status()


def _rows(store: Store) -> int:
    with store.read() as db:
        return sum(db.scalar(select(func.count()).select_from(table)) or 0 for table in metadata.tables.values())


def unchanged_sync(scale: float) -> Iterator[Figure]:
    machines, (ours, theirs) = max(1, round(1000 * scale)), multiprocessing.Pipe()
    server = multiprocessing.Process(target=_serve, args=(machines, theirs), daemon=True)
    server.start()
    url, os.environ["WINDCHILL_PASSWORD"] = ours.recv(), PASSWORD
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "plm.yaml")).write_text(f"kind: windchill\nurl: {url}\nuser: {USER}\n")
        settings, config = QueueSettings(data_dir=Path(folder), database_url=None, redis_url=None), read_config(file)
        with Store.open(settings) as store:
            first = sync(store, settings, config, actor="bench")
            if first.error or [each.outcome for each in first.outcomes] != ["submitted"] * machines:
                raise SystemExit(f"the first sync did not submit every machine: {first.error}")
            for validation_id in unjudged(store, first):
                validate(store, settings, validation_id)
            before = _rows(store)
            synced, fetched = seconds(
                lambda: sync_and_wait(store, settings, config), lambda: _only_fetch(url), rounds=5
            )
            stored = _rows(store) - before
    ours.send(None)
    server.join()
    measure = f"Time of a sync of {machines:,} unchanged machines of {_AXES * (_PARTS_OF_AN_AXIS + 2)} lines"
    detail = f"{synced:.2f} s against {fetched:.2f} s; {stored} rows stored"
    yield Figure(measure, "only fetching their structures", synced / fetched, "at most 2x, and nothing stored", detail)
