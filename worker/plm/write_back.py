"""Results on their way to the PLM, through the outbox.

An event only says which machine to look at. What is written is the machine's state at that moment, and only if the PLM
does not have it yet, so events may come late, twice or out of order.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import orjson
from sqlalchemy import Connection, Row, select, update

from audit import clock
from audit.database.blobs import content_hash
from audit.database.store import Store
from audit.database.tables import machines
from audit.loads.items import items_version
from audit.loads.kept import current_request
from audit.outbox.deliveries import Attempt, Delivery
from audit.outbox.destinations import add_destination, list_destinations, remove_destination
from audit.outbox.events import MACHINE_STATE, REPORT_FINISHED, VERDICT_CHANGED, Event, emit
from audit.outbox.tables import deliveries, events
from audit.packs.stored import active_pack
from audit.plm.links import GONE, REFUSED, links_of, remembered
from audit.plm.sources import is_running
from audit.plm.tables import plm_links, plm_sources
from audit.quality.standing import release_status, report_record
from audit.register.machines import get_machine
from audit.register.reports import StoredReport, load_report
from audit.release.state import BLOCKED, release_now
from audit.trail import log
from formats.reports import render
from formats.reports.wording import moment
from rules.language.pack import Pack
from worker.plm.config import connect, stored_config
from worker.plm.connectors.interface import PlmAwayError, PlmError, Result
from worker.plm.revising import reducers_hash
from worker.settings import QueueSettings

KIND = "plm"
RESULT_DUE = "gearproof.plm.result_due"
_PAUSE_S = 3
_MOST_FINDINGS = 10


def destination_of(store: Store, source: Row[Any], *, wanted: bool, actor: str) -> int | None:
    """Adds the PLM to the outbox, or takes it out."""
    found = next((each["id"] for each in list_destinations(store, KIND) if each["url"] == source.name), None)
    if found and not wanted:
        remove_destination(store, found, actor=actor, kind=KIND)
    elif wanted and not found:
        types = (REPORT_FINISHED, VERDICT_CHANGED, MACHINE_STATE)
        found = add_destination(store, KIND, source.name, actor=actor, types=types)["id"]
    return found if wanted else None


def results_due(db: Connection, source_id: int) -> list[str]:
    """The machines whose state is not the one that the PLM has."""
    by_machine = defaultdict(list)
    for each in links_of(db, source_id).values():
        by_machine[each.machine].append(each)
    states = select(*machines.c["name", "latest_number", "verdict"], release_now().label("release"))
    return [
        row.name
        for row in db.execute(states)
        if (link := _speaker(links := by_machine.get(row.name, [])))
        and link.written != _state(links, row.latest_number, row.verdict, row.release)
    ]


def queue_results(store: Store, source_id: int, destination_id: int) -> int:
    """Make up for events that came before the link did, and try at once what was waiting for the PLM to come back.

    Returns how many results the PLM lacks.
    """
    ours = deliveries.c.webhook_id == destination_id
    with store.read() as db:
        if not results_due(db, source_id):
            return 0
    with store.write() as db:
        waiting = db.scalars(
            select(events.c.body).join_from(deliveries, events).where(ours, deliveries.c.state == "pending")
        )
        queued = {orjson.loads(body)["data"].get("machine") for body in waiting}
        db.execute(update(deliveries).where(ours, deliveries.c.state == "pending").values(next_attempt_at=clock.now()))
        due = results_due(db, source_id)
        emit(
            db,
            [Event(RESULT_DUE, name, {"machine": name}) for name in due if name not in queued],
            only=[destination_id],
        )
    return len(due)


def send(store: Store, settings: QueueSettings, delivery: Delivery) -> Attempt:
    event, pack = orjson.loads(delivery.body), active_pack(store)
    machine = event["data"].get("machine")
    with store.read() as db:
        source = db.execute(select(plm_sources).where(plm_sources.c.name == delivery.url)).first()
        links = list(links_of(db, source.id, machine).values()) if source and machine else []
        if not source or not (link := _speaker(links)):
            return Attempt()
        row, standing = get_machine(db, machine), release_status(db, machine)
        state = _state(links, row.latest_number, standing["verdict"], standing["release"])
        unreported = row.reported_number != row.latest_number
        # The running sync may yet find a reducer among its item numbers, and queues the result when it ends.
        early = is_running(source) and link.items_version != items_version(db)
        if state == link.written or early or (unreported and not standing["error"]):
            return Attempt()
        objections = _objections(db, links, link, row, pack)
        stored = None if objections or unreported else load_report(db, standing["validation"])
        record = stored and report_record(db, stored.validation)
    if objections or unreported:
        reasons = objections or standing["reasons"]
        standing = {name: standing[name] for name in ("machine", "notices")}
        standing |= {"release": BLOCKED, "verdict": None, "reasons": reasons, "blocking": []}
    result = Result(
        machine,
        content_hash(f"{source.name} {machine} {state} {link.writes}".encode())[:12],
        standing,
        "\n".join(_lines(standing, stored, settings)),
        stored and orjson.loads(render("json", stored.report, stored.request, record=record)),
        stored and render("pdf", stored.report, stored.request, record=record),
    )
    this = update(plm_links).where(plm_links.c.source_id == source.id, plm_links.c.key == link.key)
    with store.write() as db:
        # If this process dies now, nobody knows what the PLM has.
        db.execute(this.values(written=None))
    try:
        with connect(stored_config(source.config)) as connector:
            connector.write_back(remembered(link, "address"), result)
    except PlmError as error:
        if not (link.state == GONE and error.status == 404):
            return Attempt(str(error), retry_after_s=_PAUSE_S if isinstance(error, PlmAwayError) else 0)
    with store.write() as db:
        db.execute(this.values(written=state, writes=link.writes + 1))
        data = {"release": standing["release"], "validation": standing.get("validation"), "token": result.token}
        reason = f"The result was written to {source.name}"
        log.append(db, log.Entry("plm.written", log.SYSTEM_ACTOR, reason, machine, source.name, data))
    return Attempt()


def _speaker(links: Iterable[Row[Any]]) -> Row[Any] | None:
    """The link whose BOM has become a revision of the machine."""
    return max(
        (link for link in links if link.bom_hash), key=lambda link: (link.state != GONE, link.since), default=None
    )


def _state(links: list[Row[Any]], number: int, verdict: str | None, release: str) -> str:
    """All that calls for writing again when it changes. A new report with the same outcome does not."""
    link = _speaker(links)
    refused = any(each.state == REFUSED for each in links)
    return content_hash(orjson.dumps([number, verdict, release, refused, link and link.reducers_hash]))


def _objections(db: Connection, links: list[Row[Any]], link: Row[Any], machine: Row[Any], pack: Pack) -> list[str]:
    """Why the machine's state in Gearproof says nothing about the BOM that the PLM has."""
    if refused := [f"The BOM was refused. {each.cause}" for each in links if each.state == REFUSED]:
        return refused
    if reducers_hash(current_request(db, machine.id), pack) != link.reducers_hash:
        return [
            f"Revision number {machine.latest_number}, the current one in Gearproof, has other reducers than this BOM."
        ]
    return []


def _lines(standing: dict[str, Any], stored: StoredReport | None, settings: QueueSettings) -> Iterable[str]:
    until = f" until {moment(standing['until'])}" if standing.get("until") else ""
    yield f"Gearproof: {standing['machine']} is {standing['release'].replace('_', ' ')}{until}."
    if stored:
        yield f"Verdict: {stored.report.verdict}, on revision number {stored.validation.revision_number}."
    yield from standing["reasons"]
    if stored:
        at = {line: index for index, line in enumerate(stored.report.ids)}
        findings = {
            # One absent input can stop a dozen checks.
            f"Line {line}, {stored.report.parts[at[line]] or 'no part'}: "
            + (
                finding["message"]
                if finding["status"] == "missing"
                else f"{finding['status']}, {finding['rule']}. {finding['message']}"
            ): None
            for line in list(dict.fromkeys(each["line"] for each in standing["blocking"] if each["line"] in at))[
                :_MOST_FINDINGS
            ]
            for finding in sorted(
                stored.report.open_findings(at[line]), key=lambda each: each["rule"] != "input.valid"
            )[:3]
        }
        yield from findings
        if settings.public_url:
            yield f"{settings.public_url}/reports/{stored.validation.id}"
