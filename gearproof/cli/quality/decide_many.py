"""`gearproof decision resolve-all` and `concede-all`: one decision for like findings across the fleet."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer
from sqlalchemy import Connection

from audit.database.store import Store
from audit.errors import ConflictError, NotFoundError
from audit.quality.attachments import MAX_BYTES, Attachment
from audit.quality.batches import MAX_FINDINGS, Batch, Chosen, preview_batch, record_batch
from audit.quality.decisions import KINDS, parse_expiry
from audit.quality.queue import QueueFilter, count_findings, review_queue, why_empty
from audit.register.search import some_machine_has
from formats.reports.wording import counted
from gearproof.cli.common.output import Listing, ListingOption, print_json
from gearproof.cli.common.store import DataOption, ReasonOption, current_user, open_store, refusals
from gearproof.cli.common.tables import print_lines, print_records

MachineText = Annotated[str | None, typer.Option(help="Only this machine, or those with this in their name.")]
PartStart = Annotated[str | None, typer.Option(help="Only parts whose number starts with this.")]
Attach = Annotated[
    list[Path] | None, typer.Option("--attach", metavar="FILE", help="A document behind it. May be repeated.")
]


def read_attachments(files: list[Path] | None) -> list[Attachment]:
    attachments = []
    with refusals():
        for path in files or ():
            with path.open("rb") as file:
                attachments.append(Attachment.of(path.name, file.read(MAX_BYTES + 1)))
    return attachments


def queue_filter(db: Connection, wanted: QueueFilter) -> QueueFilter:
    """A name that no machine has, even in part, is a mistake and not an empty queue."""
    wanted = wanted.naming_whole(db)
    if wanted.machine and "machine" not in wanted.whole and not some_machine_has(db, wanted.machine):
        raise NotFoundError(f"There is no machine named {wanted.machine}, or with that in its name.")
    return wanted


def _command(status: str, summary: str) -> Callable[..., None]:
    def command(
        rule: Annotated[str, typer.Argument(help="The findings' rule, from `gearproof decision queue --grouped`.")],
        reason: ReasonOption,
        reference: Annotated[str, typer.Option(help="The document behind it, such as the maker's letter.")],
        expires: Annotated[str | None, typer.Option(metavar="DATE", help="The last day on which it holds.")] = None,
        machine: MachineText = None,
        part: PartStart = None,
        files: Attach = None,
        renew: Annotated[bool, typer.Option("--renew", help="Include findings with a decision in force.")] = False,
        yes: Annotated[bool, typer.Option("--yes", help="Record it. Without this, it is only previewed.")] = False,
        data: DataOption = None,
        format: ListingOption = Listing.TEXT,
    ) -> None:
        attachments = read_attachments(files)
        with open_store(data, create=False) as store:
            chosen, more = _choose(store, QueueFilter(machine, part, rule, status, frozenset({"rule"}), not renew))
            expiry = None if expires is None else parse_expiry(expires)
            batch = Batch(rule, KINDS[status], chosen, current_user(), reason, reference, expiry, renew)
            rows = preview_batch(store, batch)
            allowed = [Chosen(row["machine"], row["line"], row["validation"]) for row in rows if not row["refused"]]
            recorded = record_batch(store, replace(batch, chosen=allowed), attachments) if yes and allowed else []
        if format is Listing.JSON:
            print_json({"findings": rows, "decisions": recorded})
        else:
            _print(rows, recorded)
        if more:
            typer.echo(f"{more:,} more match. Narrow the choice, or run it again once these are recorded.", err=True)
        raise typer.Exit(1 if more or len(allowed) < len(rows) else 0)

    command.__doc__ = f"{summary} Exit 1 if a finding that matches is left out."
    return command


def _choose(store: Store, wanted: QueueFilter) -> tuple[list[Chosen], int]:
    with store.read() as db:
        wanted = queue_filter(db, wanted)
        if not (found := review_queue(db, wanted, MAX_FINDINGS)):
            empty = why_empty(db, wanted)
            hint = " Give the rule's whole id, as `gearproof decision queue` lists it." * ("rule" in empty["filters"])
            raise ConflictError(empty["message"] + hint)
        more = count_findings(db, wanted) - len(found)
    return [Chosen(each["machine"], each["line"], each["validation"]) for each in found], more


def _print(rows: list[dict[str, Any]], recorded: list[dict[str, Any]]) -> None:
    worded = (
        row | {"finding": (row["refused"] and f"Left out: {row['refused']}") or row["finding"]["message"]}
        for row in rows
    )
    print_records(("machine", "line", "part", "maker", "release", "finding"), worded)
    allowed = [row for row in rows if not row["refused"]]
    extent = f"{counted(len(allowed), 'finding')} on {counted(len({row['machine'] for row in allowed}), 'machine')}"
    left_out = f" Left out: {len(rows) - len(allowed):,}." if len(allowed) < len(rows) else ""
    if recorded:
        print_lines("", f"Recorded for {extent}.{left_out}")
    else:
        print_lines("", f"Nothing was recorded. With --yes, it covers {extent}.{left_out}")


resolve_all = _command("review", "Resolve every open review of one rule with the maker's answer.")
concede_all = _command("fail", "Grant a concession on every open failure of one rule.")
