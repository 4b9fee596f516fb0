"""`gearproof audit`: proving, exporting and searching the trail."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, BinaryIO

import typer
from sqlalchemy.exc import SQLAlchemyError

from audit.database.sealing import unreadable_secrets
from audit.database.store import Store
from audit.errors import ConflictError, NotFoundError, StoreError
from audit.evidence.bundle import write_bundle
from audit.evidence.bundle_check import verify_bundle
from audit.evidence.replay import replay
from audit.evidence.verify import Verification, open_and_verify
from audit.evidence.watch import report_failure
from audit.files import whole_file
from audit.register.machines import get_machine
from audit.trail import checkpoints, proofs
from audit.trail.search import Query, export_log, parse_time, search_log, summarise
from formats.reports.wording import counted, moment
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.progress import progress
from gearproof.cli.common.saved_text import CheckpointsOption, saved_checkpoints, saved_text
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store, refusals, store_settings
from gearproof.cli.common.tables import print_lines, print_table

app = typer.Typer(help="Sign, verify, replay, search and export the audit trail.", no_args_is_help=True)

Subject = Annotated[str, typer.Argument(metavar="VALIDATION|MACHINE", help="A validation's id or a machine's name.")]
_KEY_HELP = "The public key to trust, or a file that holds it."
Machine = Annotated[str | None, typer.Option(help="The machine's name.")]
Part = Annotated[str | None, typer.Option(help="A part number, or its start.")]
Rule = Annotated[str | None, typer.Option(help="The rule of an open finding or a decision.")]
Status = Annotated[str | None, typer.Option(help="A finding's status, or a verdict.")]
Person = Annotated[str | None, typer.Option(help="Who acted or submitted.")]
Kind = Annotated[str | None, typer.Option(help="A kind of entry (decision.made) or a group (decision).")]
Since = Annotated[str | None, typer.Option(metavar="DATE", help="From this date or time, in UTC.")]
Until = Annotated[str | None, typer.Option(metavar="DATE", help="Up to and including this date or time, in UTC.")]


class ExportFormat(StrEnum):
    CSV = "csv"
    JSONL = "jsonl"


@app.command()
def checkpoint(
    data: DataOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", dir_okay=False, help="Replace this file with it.")
    ] = None,
) -> None:
    """Print a signed checkpoint. Keep it somewhere that the store's administrators cannot reach."""
    with open_store(data) as store, _destination(output) as file:
        file.write(checkpoints.sign_checkpoint(store).encode())


@app.command("public-key")
def public_key(data: DataOption = None) -> None:
    """Print the key that verifies this log's checkpoints and bundles."""
    with open_store(data, create=False) as store:
        typer.echo(checkpoints.public_key(store))


@app.command()
def rekey(
    reason: ReasonOption,
    data: DataOption = None,
    checkpoint: CheckpointsOption = None,
    old_key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The key file that is being replaced, to carry secrets over.")
    ] = None,
) -> None:
    """Go on under a new public key, after the key file was lost or replaced, or a restore lost entries."""
    with open_store(data, create=False) as store:
        if not reason.strip():
            raise StoreError("Give a reason.")
        notes = saved_checkpoints(checkpoint)
        typer.echo(checkpoints.rekey(store, actor=current_user(), reason=reason, checkpoints=notes, old_key=old_key))
        with store.read() as db:
            unreadable = ", ".join(map(str, unreadable_secrets(db, store.settings.key_path)))
    if unreadable:
        typer.echo(f"The old key encrypted the secrets of these destinations. Add them again: {unreadable}.", err=True)
    typer.echo("Give this new public key to everyone who verifies the log.", err=True)


@app.command()
def verify(
    data: DataOption = None,
    checkpoint: CheckpointsOption = None,
    public_key: Annotated[str | None, typer.Option(metavar="KEY", help=_KEY_HELP)] = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Check the log and every request, report, pack and decision. Exit 0 if intact, 1 if not."""
    with refusals(), progress("Verified", "entries") as advance:
        notes = saved_checkpoints(checkpoint)
        key = None if public_key is None else _key_text(public_key)
        result = open_and_verify(store_settings(data), notes, key, advance)
    if format is Listing.JSON:
        print_json(result.to_dict())
    elif result.intact:
        print_lines(
            f"Intact: {counted(result.entries, 'entry', 'entries')}, {result.signed_entries:,} of them signed.",
            *([f"Key: {result.public_key}"] if result.public_key else []),
            *(f"Note: {warning}" for warning in result.warnings),
        )
    else:
        where = "" if result.first_bad is None else f" The first bad entry is {result.first_bad}."
        print_lines(f"NOT INTACT.{where}", *(f"- {problem}" for problem in result.problems))
    if not result.intact:
        _tell_of_failure(result, data)
    raise typer.Exit(0 if result.intact else 1)


def _tell_of_failure(result: Verification, data: Path | None) -> None:
    # Imported here, since the workers' modules would slow down every other command.
    from gearproof.cli.common.queue_settings import queue_settings
    from worker.outbox.occasions import tell_people

    # The exit code must stay that of the verification, however damaged the store is.
    with suppress(StoreError, SQLAlchemyError, ValueError), Store(store_settings(data)) as store:
        if report_failure(store, result):
            tell_people(store, queue_settings(data, quiet=True))


def _key_text(key_or_file: str) -> str:
    is_key = key_or_file.count("+") >= 2 and not Path(key_or_file).exists()
    return key_or_file if is_key else saved_text(Path(key_or_file))


@app.command()
def prove(
    entry: Annotated[int | None, typer.Option(help="Prove that this entry is in the log.")] = None,
    old_size: Annotated[int | None, typer.Option(help="Prove that the log extends its first N entries.")] = None,
    size: Annotated[int | None, typer.Option(help="The size of the checkpoint to prove against.")] = None,
    data: DataOption = None,
) -> None:
    """Print an RFC 9162 inclusion or consistency proof as JSON."""
    with open_store(data, create=False) as store, store.read() as db:
        if entry is not None and old_size is None:
            print_json(proofs.prove_inclusion(db, entry, size))
        elif old_size is not None and entry is None:
            print_json(proofs.prove_consistency(db, old_size, size))
        else:
            raise StoreError("Give either --entry or --old-size.")


def _resolve(store: Store, subject: str) -> tuple[str | None, str | None]:
    """The validation's id (for a machine, the current one), and the machine's name if that is what was given."""
    with store.read() as db:
        try:
            return get_machine(db, subject).validation_id, subject
        except NotFoundError:
            if len(subject) != 36:
                raise NotFoundError(f"There is no validation or machine {subject}.") from None
            return subject, None


@app.command("replay")
def replay_command(subject: Subject, data: DataOption = None, format: ListingOption = Listing.TEXT) -> None:
    """Evaluate a stored request again with the pack of its day. Exit 0 if the findings are the same, 1 if not."""
    with open_store(data, create=False) as store:
        validation_id, _ = _resolve(store, subject)
        if validation_id is None:
            raise ConflictError(f"{subject} has no report yet.")
        with store.read() as db:
            result = replay(db, validation_id)
    if format is Listing.JSON:
        print_json(result)
    else:
        _print_replay(result)
    raise typer.Exit(0 if result["same"] else 1)


def _print_replay(result: dict[str, Any]) -> None:
    outcome = "the same findings" if result["same"] else counted(len(result["differences"]), "difference").upper()
    engine = f"{result['engine_then']} then, {result['engine_now']} now" if result["engine_changed"] else "unchanged"
    print_lines(
        f"Replay of {result['validation']} ({result['machine']}): {outcome}"
        + (", byte for byte." if result["identical"] else "."),
        f"Verdict {result['verdict_then']} then, {result['verdict_now']} now. Pack {result['pack'][:12]}. "
        f"Engine {engine}.",
    )
    if result["differences"]:
        print_table(
            ("Line", "Rule", "Then", "Now"),
            (
                (each["line"], each["rule"] or "(the line)", _side(each["then"]), _side(each["now"]))
                for each in result["differences"]
            ),
        )


def _side(finding: dict[str, Any] | None) -> str:
    return ", ".join(f"{name} {value}" for name, value in (finding or {}).items() if value is not None) or "absent"


@app.command()
def bundle(
    subject: Subject,
    output: Annotated[Path, typer.Option("--output", "-o", dir_okay=False, help="The ZIP file to write.")],
    data: DataOption = None,
) -> None:
    """Export the evidence for one report, or a machine's whole history, to verify offline."""
    with open_store(data, create=False) as store:
        validation_id, machine = _resolve(store, subject)
        with _destination(output) as file:
            write_bundle(store, file, None if machine else validation_id, machine)
        typer.echo(f"Wrote {output}. It verifies with the key {checkpoints.public_key(store)}", err=True)


@app.command("verify-bundle")
def verify_bundle_command(
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="The bundle.")],
    public_key: Annotated[str, typer.Option(metavar="KEY", help=_KEY_HELP)],
    replay: Annotated[bool, typer.Option("--replay", help="Also evaluate each request again.")] = False,
    format: ListingOption = Listing.TEXT,
) -> None:
    """Verify a bundle with no store and no network. Exit 0 if intact (and every replay agrees), 1 if not."""
    with refusals():
        result = verify_bundle(file, _key_text(public_key), replay=replay)
    facts = result.facts
    if format is Listing.JSON:
        print_json(result.to_dict())
    elif result.intact:
        release = facts["release"].replace("_", " ") if facts["current"] else "no longer the machine's current report"
        print_lines(
            f"Intact: {facts['machine']}, {counted(facts['reports'], 'report')}, "
            f"{counted(facts['decisions'], 'decision')}.",
            f"{facts['entries']} entries are proven to be in a signed log of {facts['log_size']:,}.",
            f"Report {facts['validation']}: {facts['verdict']}, submitted by {facts['submitter']}."
            if facts["validation"]
            else "The machine has no report.",
            f"When exported at {moment(facts['exported'])}: {release}"
            + (f" until {moment(facts['release_until'])}." if facts["release_until"] else "."),
        )
        for each in result.replays:
            _print_replay(each)
    else:
        print_lines("NOT INTACT.", *(f"- {problem}" for problem in result.problems))
    raise typer.Exit(0 if result.intact and all(each["same"] for each in result.replays) else 1)


def _query(since: str | None, until: str | None, *conditions: str | None) -> Query:
    machine, part, rule, status, person, kind = conditions
    first = parse_time(since, field="--since") if since else None
    last = parse_time(until, end=True, field="--until") if until else None
    return Query(machine, part, rule, status, person, kind, first, last)


@app.command()
def search(
    machine: Machine = None,
    part: Part = None,
    rule: Rule = None,
    status: Status = None,
    person: Person = None,
    kind: Kind = None,
    since: Since = None,
    until: Until = None,
    before: Annotated[int | None, typer.Option(help="Only entries before this one: the next page.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10_000, help="How many entries to show.")] = 50,
    data: DataOption = None,
    format: ListingOption = Listing.TEXT,
) -> None:
    """List matching entries, the newest first."""
    with open_store(data, create=False) as store, store.read() as db:
        found = search_log(db, _query(since, until, machine, part, rule, status, person, kind), before, limit + 1)
    entries, following = found[:limit], found[limit - 1]["seq"] if len(found) > limit else None
    if format is Listing.JSON:
        print_json({"entries": entries, "next": following})
        return
    if not entries:
        typer.echo("No entry matches.")
        return
    print_table(
        ("Entry", "Time", "Who", "Machine", "What", "Why"),
        ((e["seq"], moment(e["time"]), e["actor"], e["machine"], summarise(e), e["reason"]) for e in entries),
    )
    if following is not None:
        typer.echo(f"There are more: add --before {following}.", err=True)


@app.command()
def export(
    machine: Machine = None,
    part: Part = None,
    rule: Rule = None,
    status: Status = None,
    person: Person = None,
    kind: Kind = None,
    since: Since = None,
    until: Until = None,
    data: DataOption = None,
    format: Annotated[
        ExportFormat | None, typer.Option(help="Default: jsonl if the output's name ends so, else csv.")
    ] = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", dir_okay=False, help="Write to this file.")] = None,
) -> None:
    """Write every matching entry, the oldest first."""
    format = format or (ExportFormat.JSONL if output and output.suffix == ".jsonl" else ExportFormat.CSV)
    with open_store(data, create=False) as store, _destination(output) as file:
        file.writelines(export_log(store, _query(since, until, machine, part, rule, status, person, kind), format))


@contextmanager
def _destination(output: Path | None) -> Iterator[BinaryIO]:
    if output is None:
        yield sys.stdout.buffer
    else:
        with whole_file(output, mode=0o666) as file:
            yield file
