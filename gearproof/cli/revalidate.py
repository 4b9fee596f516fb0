"""`gearproof revalidate`: the nightly run, now, and its drift report."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Annotated, Any

import structlog
import typer

from audit.database.store import Store
from audit.errors import NotFoundError
from audit.fleet.changes import in_words, night_changes
from audit.nightly.runs import Run, get_run, latest_run, reports_carried, run_drift, start_run
from audit.plm.sources import SyncRunningError
from audit.quality.decisions import expire_decisions
from audit.release.lapses import CAUSES
from formats.reports.wording import moment
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.progress import progress
from gearproof.cli.common.queue_settings import queue_settings
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, refusals
from gearproof.cli.common.tables import print_lines, print_table
from gearproof.cli.integration.plm import sync_and_wait
from rules import phrases as wording
from worker.celery_app import Queue
from worker.client import QueueClient
from worker.logs import new_request_id
from worker.plm.schedule import configs
from worker.settings import QueueSettings

app = typer.Typer()

MACHINES_SHOWN = 100
# So few machines bury nothing, and are listed unasked.
FEW_MACHINES = 5


@app.command("revalidate")
def revalidate(
    data: DataOption = None,
    reason: ReasonOption = "",
    show: Annotated[str | None, typer.Option(metavar="RUN", help="Only print a run: its id, or `last`.")] = None,
    verbose: Annotated[
        bool, typer.Option("--verbose", "-v", help="Also list every change, machine by machine.")
    ] = False,
    by_cause: Annotated[
        bool,
        typer.Option("--by-cause", help="For JSON: the changes grouped as the text has them, in place of `drift`."),
    ] = False,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Evaluate every machine again with the active pack, and list what changed. Exits 3 if one could not be."""
    settings = queue_settings(data, quiet=True)
    with refusals(), Store.open(settings, create=show is None) as store:
        run = _run_now(store, settings, reason) if show is None else _find(store, show)
        if format is Listing.JSON:
            found = night_changes(store, run["id"]) if by_cause else list(_all_drift(store, run))
            print_json(run | {"changes" if by_cause else "drift": found})
        else:
            _print_summary(store, run)
            if verbose or run["drifted"] + run["errors"] <= FEW_MACHINES:
                _print_machines(store, run)
    raise typer.Exit(3 if run["errors"] else 0)


def _run_now(store: Store, settings: QueueSettings, reason: str) -> Run:
    structlog.contextvars.bind_contextvars(request_id=new_request_id())
    for config in configs(settings):
        with suppress(SyncRunningError):
            sync_and_wait(store, settings, config)
    with QueueClient(settings, store, [Queue.NIGHTLY]) as queue:
        with store.write() as db:
            expire_decisions(db)
        run = start_run(store, actor=current_user(), reason=reason, chunk_lines=settings.chunk_lines)
        with progress("Revalidated", "machines") as advance:
            run = queue.wait_for_run(run, lambda now: advance(now["machines_done"], now["machines"]))
        queue.clear_up()
    return run


def _find(store: Store, name: str) -> Run:
    is_number = name.isdecimal() and len(name) < 10
    run = latest_run(store) if name == "last" else get_run(store, int(name)) if is_number else None
    if run is None:
        raise NotFoundError("There has been no run yet." if name == "last" else f"There is no run {name!r}.")
    return run


def _all_drift(store: Store, run: Run) -> Iterator[dict[str, Any]]:
    after = 0
    while page := run_drift(store, run["id"], limit=1000, after=after):
        yield from page
        after = page[-1]["cursor"]


def _print_summary(store: Store, run: Run) -> None:
    state = "" if run["state"] == "done" else f" so far, of {run['machines']:,}"
    typer.echo(f"Run {run['id']}, started {moment(run['started_at'])} with pack {run['pack'][:12]}")
    typer.echo(
        f"Machines: {run['machines_done']:,}{state}. Lines: {run['lines_done']:,}. New reports: {run['reports']:,}. "
        f"Drifted: {run['drifted']:,}. Errors: {run['errors']:,}."
    )
    if carried := reports_carried(store, run["id"]):
        typer.echo(
            f"Carried over, as the change of pack cannot reach them: {carried:,}. The next run evaluates these too."
        )
    print_lines(*(each["summary"] for each in run["plm"]))
    if run["drifted"] or run["errors"]:
        print_lines("", *in_words(night_changes(store, run["id"])))


def _print_machines(store: Store, run: Run) -> None:
    drift = run_drift(store, run["id"], limit=MACHINES_SHOWN + 1)
    for machine in drift[:MACHINES_SHOWN]:
        typer.echo()
        verdict = _change(machine["before"], machine["after"])
        release = _change(machine["release_before"] or machine["release_after"], machine["release_after"])
        title = f"{machine['machine']}: {verdict}; {release}"
        print_table(("Line", "Part", "Rule", "Change", "Cause"), _rows(machine), title)
    if len(drift) > MACHINES_SHOWN:
        typer.echo(f"\nFor the rest: gearproof revalidate --show {run['id']} --format json")


def _rows(machine: dict[str, Any]) -> Iterator[tuple[object, ...]]:
    if machine["error"]:
        yield "", "", "", "error", machine["error"]
    for line in machine["lines"]:
        # The limit of a check that is not made is of no interest here; the JSON has it.
        findings = [each for each in line["findings"] if _statuses(each) != {"not_checked"}]
        if not findings:
            yield line["id"], line["part"], "", _change(line["before"], line["after"]), ", ".join(line["causes"])
        for finding in sorted(findings, key=lambda each: -len(_statuses(each))):
            cause = f"{finding['cause']}: {finding['detail']}".removesuffix(": ")
            change = _change(_outcome(finding["before"]), _outcome(finding["after"]))
            yield line["id"], line["part"], finding["rule"], change, cause
    for decision in machine["lapsed"]:
        change = f"{decision['kind']} {decision['state']}"
        yield decision["line"], decision["part"], decision["rule"], change, CAUSES[decision["cause"]]


def _statuses(finding: dict[str, Any]) -> set[str | None]:
    return {finding[side] and finding[side]["status"] for side in ("before", "after")}


def _outcome(outcome: dict[str, Any] | None) -> str | None:
    if outcome is None:
        return None
    figures = " / ".join(wording.show(outcome[name]) for name in ("value", "limit") if outcome[name] is not None)
    return f"{outcome['status']} ({figures})" if figures else str(outcome["status"])


def _change(before: str | None, after: str | None) -> str:
    return f"{before or 'none'} -> {after or 'none'}" if before != after else str(after)
