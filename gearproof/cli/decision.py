"""`gearproof decision`: concessions, resolved reviews and the release state."""

from datetime import timedelta
from enum import StrEnum
from itertools import islice
from pathlib import Path
from typing import Annotated, Any

import typer

from audit import clock
from audit.quality.attachments import attach, read_attachment, with_attachments
from audit.quality.decisions import decide, get_decision, list_decisions, parse_expiry, revoke
from audit.quality.queue import QueueFilter, finding_groups, review_queue, why_empty
from audit.quality.standing import dropped_checks, release_status
from audit.register.machines import get_machine
from audit.release.state import BLOCKED
from audit.release.terms import MOST_DAYS, longest_term_days, set_longest_term
from formats.reports.wording import counted, moment
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.standing import print_standing
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store
from gearproof.cli.common.tables import print_lines, print_records
from gearproof.cli.quality.decide_many import (
    Attach,
    MachineText,
    PartStart,
    concede_all,
    queue_filter,
    read_attachments,
    resolve_all,
)

app = typer.Typer(help="Decide on findings, and see whether a machine is released.", no_args_is_help=True)

Machine = Annotated[str, typer.Argument(help="The machine's name.")]
Line = Annotated[str, typer.Argument(help="The line's id.")]
Rule = Annotated[str, typer.Argument(help="The finding's rule, such as wave.life.")]
DecisionId = Annotated[str, typer.Argument(metavar="ID", help="The decision's id.")]
Reference = Annotated[str, typer.Option(help="The document behind it: a deviation number, the maker's letter.")]
Seen = Annotated[str | None, typer.Option(metavar="ID", help="Refuse unless this is still the current report.")]
OfMachine = Annotated[str | None, typer.Option(help="Only this machine.")]
Limit = Annotated[int, typer.Option(min=1, max=10**6, help="How many to show.")]
_ATTACHMENT_FIELDS = ("name", "size", "actor", "sha256")
_EXPIRES = typer.Option(metavar="DATE", help="The last day on which it holds, in UTC, or a time.")


class OpenStatus(StrEnum):
    FAIL = "fail"
    REVIEW = "review"


@app.command()
def concede(
    machine: Machine,
    line: Line,
    rule: Rule,
    reason: ReasonOption,
    reference: Reference,
    expires: Annotated[str, _EXPIRES],
    validation: Seen = None,
    files: Attach = None,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Grant a concession on a failed check."""
    details = {"kind": "concession", "reason": reason, "reference": reference, "validation_id": validation}
    _decide(data, format, (machine, line, rule), expires, files, details)


@app.command()
def resolve(
    machine: Machine,
    line: Line,
    rule: Rule,
    reason: ReasonOption,
    reference: Reference,
    expires: Annotated[str | None, _EXPIRES] = None,
    validation: Seen = None,
    files: Attach = None,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Resolve a review with the maker's answer that the use is acceptable."""
    details = {"kind": "resolution", "reason": reason, "reference": reference, "validation_id": validation}
    _decide(data, format, (machine, line, rule), expires, files, details)


@app.command()
def accept(
    machine: Machine,
    line: Line,
    rule: Rule,
    reason: ReasonOption,
    reference: Reference,
    expires: Annotated[str | None, _EXPIRES] = None,
    validation: Seen = None,
    files: Attach = None,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Accept that a check which failed earlier no longer runs."""
    details = {"kind": "acceptance", "reason": reason, "reference": reference, "validation_id": validation}
    _decide(data, format, (machine, line, rule), expires, files, details)


def _decide(
    data: Path | None,
    format: Listing,
    finding: tuple[str, str, str],
    expires: str | None,
    files: list[Path] | None,
    details: dict[str, Any],
) -> None:
    attachments = read_attachments(files)
    with open_store(data, create=False) as store, store.write() as db:
        expiry = None if expires is None else parse_expiry(expires)
        decision = decide(db, *finding, actor=current_user(), expires=expiry, **details)
        [decision] = attach(db, [decision], attachments, actor=current_user())
    _print_outcome(decision, "recorded", format)


app.command("resolve-all")(resolve_all)
app.command("concede-all")(concede_all)


@app.command("attach")
def attach_command(
    decision_id: DecisionId,
    files: Annotated[list[Path], typer.Argument(help="Such as the maker's letter.")],
    data: DataOption = None,
) -> None:
    """Add documents to a decision that has been recorded."""
    attachments = read_attachments(files)
    with open_store(data, create=False) as store, store.write() as db:
        [decision] = attach(db, [get_decision(db, decision_id)], attachments, actor=current_user())
    print_records(_ATTACHMENT_FIELDS, decision["attachments"])


@app.command("attachments")
def attachments_command(
    decision_id: DecisionId,
    save: Annotated[Path | None, typer.Option(metavar="DIR", help="Write them into this folder.")] = None,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """List a decision's documents, and save them."""
    with open_store(data, create=False) as store, store.read() as db:
        [decision] = with_attachments(db, [get_decision(db, decision_id)])
        for each in decision["attachments"] if save else ():
            name, content = read_attachment(db, decision, each["sha256"])
            folder = Path(save or "")
            folder.mkdir(parents=True, exist_ok=True)
            # The hash keeps two files of one name apart, and a name such as `..` from meaning anything.
            (folder / f"{each['sha256'][:8]}-{name[-60:]}").write_bytes(content)
    if format is Listing.JSON:
        print_json({"attachments": decision["attachments"]})
    else:
        print_records(_ATTACHMENT_FIELDS, decision["attachments"])


@app.command("revoke")
def revoke_command(
    decision_id: DecisionId,
    reason: ReasonOption,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """End a decision now."""
    with open_store(data, create=False) as store, store.write() as db:
        decision = revoke(db, decision_id, actor=current_user(), reason=reason)
    _print_outcome(decision, "revoked", format)


def _print_outcome(decision: dict[str, Any], verb: str, format: Listing) -> None:
    if format is Listing.JSON:
        print_json(decision)
    else:
        print_lines(
            f"{decision['kind'].capitalize()} {decision['id']} {verb}: {decision['rule']} on line {decision['line']}.",
            f"{decision['machine']} is {decision['release'].replace('_', ' ')}.",
        )


@app.command("list")
def list_command(
    machine: OfMachine = None,
    ended: Annotated[bool, typer.Option("--all", help="Include those that have ended.")] = False,
    expiring: Annotated[
        int | None, typer.Option(metavar="DAYS", min=0, max=36_500, help="Only those that expire within DAYS.")
    ] = None,
    limit: Limit = 100,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """List the decisions in force."""
    with open_store(data, create=False) as store, store.read() as db:
        before = None if expiring is None else clock.now() + timedelta(days=expiring)
        name = machine and get_machine(db, machine).name
        found = with_attachments(db, list_decisions(db, name, None if ended else True, before, limit + 1))
    if format is Listing.JSON:
        print_json({"decisions": found[:limit]})
    elif found:
        _print_decisions(found[:limit])
    else:
        typer.echo("No decisions.")
    _mention_more(found, limit)


def _print_decisions(decisions: list[dict[str, Any]]) -> None:
    print_records(("id", "kind", "machine", "line", "rule", "state", "actor", "reference", "expires"), decisions)


@app.command()
def queue(
    machine: MachineText = None,
    part: PartStart = None,
    rule: Annotated[str | None, typer.Option(help="Only rules with this in their id or title.")] = None,
    status: Annotated[OpenStatus | None, typer.Option(help="Only findings with this status.")] = None,
    grouped: Annotated[bool, typer.Option("--grouped", help="Count like findings instead of listing each.")] = False,
    limit: Limit = 100,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """List the failed checks and reviews that have no decision."""
    with open_store(data, create=False) as store, store.read() as db:
        wanted = queue_filter(db, QueueFilter(machine, part, rule, status and status.value))
        found = finding_groups(db, wanted) if grouped else review_queue(db, wanted, limit + 1)
        empty = None if found else why_empty(db, wanted)
        dropped = [] if wanted.status or wanted.part or wanted.rule else dropped_checks(db, machine, limit)
    if format is Listing.JSON:
        print_json({"groups" if grouped else "findings": found[:limit], "empty": empty, "dropped": dropped})
    elif empty and dropped:
        print_lines("No failed check or review waits for a decision.")
    elif empty:
        print_lines(empty["message"] if empty["filters"] else "Nothing waits for a decision.")
    elif grouped:
        named = (each | {"commonest": ", ".join(str(use["part"]) for use in each["commonest_parts"])} for each in found)
        print_records(("status", "rule", "findings", "machines", "parts", "commonest"), islice(named, limit))
    else:
        noted = (each | {"note": "" if each["decidable"] else "The line lacks an input"} for each in found[:limit])
        print_records(("machine", "line", "part", "rule", "status", "submitter", "note"), noted)
    if dropped and format is not Listing.JSON:
        print_records(("machine", "line", "rule", "detail"), dropped, "Checks that failed and no longer run")
    _mention_more(found, limit)


def _mention_more(found: list[dict[str, Any]], limit: int) -> None:
    if len(found) > limit:
        typer.echo(f"There are more than {limit}: raise --limit.", err=True)


@app.command()
def term(
    days: Annotated[int | None, typer.Argument(min=1, max=MOST_DAYS, help="The new cap.")] = None,
    lift: Annotated[bool, typer.Option("--lift", help="Remove the cap.")] = False,
    reason: ReasonOption = "",
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Show or set the longest time for which a new concession may run."""
    if days and lift:
        raise typer.BadParameter("give either a number of days or --lift", param_hint="DAYS")
    with open_store(data, create=days is not None) as store:
        if days or lift:
            with store.write() as db:
                set_longest_term(db, days, actor=current_user(), reason=reason)
        with store.read() as db:
            days = longest_term_days(db)
    if format is Listing.JSON:
        print_json({"days": days})
    else:
        typer.echo(f"A new concession may run for {counted(days, 'day')}." if days else "Concessions have no cap.")


@app.command("status")
def status_command(
    machine: Machine,
    fresh: Annotated[bool, typer.Option("--fresh", help="Answer blocked while the report is stale.")] = False,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Show a machine's release state and the reasons. Exit 0 if it is released, 1 if it is blocked."""
    with open_store(data, create=False) as store, store.read() as db:
        status = release_status(db, machine, fresh=fresh)
    if format is Listing.JSON:
        print_json(status)
    else:
        until = f" until {moment(status['until'])}" if status["until"] else ""
        print_lines(f"{status['machine']} is {status['release'].replace('_', ' ')}{until}.")
        print_standing(status)
    raise typer.Exit(1 if status["release"] == BLOCKED else 0)
