"""`gearproof machines as-of`, `history` and `report`: a machine as it stood, and its documents."""

from collections.abc import Iterator
from typing import Annotated, Any

import typer

from audit.errors import ConflictError
from audit.fleet.timeline import parse_moment, state_as_of, timeline
from audit.quality.standing import report_record
from audit.register.machines import get_machine
from audit.register.reports import load_report
from formats.reports.outline import describe_decision
from formats.reports.wording import moment
from gearproof.cli.common.output import (
    AssemblyOption,
    BriefOption,
    FormatOption,
    Listing,
    ListingOption,
    OutputOption,
    VerboseOption,
    emit_report,
    handout_of,
    print_json,
)
from gearproof.cli.common.store import DataOption, open_store
from gearproof.cli.common.tables import print_lines, print_records

Name = Annotated[str, typer.Argument(help="The machine's name.")]
_DATE_HELP = "A date, for the end of that day in UTC, or a time such as 2031-06-30T17:00+09:00."
_STEP_FIELDS = ("time", "revision", "verdict", "release", "actor", "event")


def as_of(
    name: Name,
    date: Annotated[str, typer.Argument(help=_DATE_HELP)],
    format: ListingOption = Listing.TEXT,
    data: DataOption = None,
) -> None:
    """Show a machine as it stood on a date: its revision, report, pack, release state and decisions."""
    with open_store(data, create=False) as store, store.read() as db:
        state = state_as_of(db, name, parse_moment(date))
    if format is Listing.JSON:
        print_json(state)
        return
    print_lines(f"{state['machine']} was {state['release'].replace('_', ' ')} on {moment(state['as_of'])}.")
    print_lines(*(f"  {reason}" for reason in state["reasons"]))
    facts = {"Revision": "revision", "Verdict": "verdict", "Report": "validation", "Rule pack": "pack"}
    if state["active_pack"] != state["pack"]:
        facts["Active pack"] = "active_pack"
    print_lines(*(f"{title:<13}{state[field]}" for title, field in facts.items() if state[field]))
    for title, fields, rows in (
        ("Blocked by", ("line", "part", "rule", "status"), state["blocking"]),
        ("Decisions in force", ("line", "rule", "kind", "reference", "actor", "expires"), state["decisions"]),
        ("Changes on that day", _STEP_FIELDS, state["that_day"]),
    ):
        if rows:
            typer.echo()
            print_records(fields, rows, title)


def history(name: Name, format: ListingOption = Listing.TEXT, data: DataOption = None) -> None:
    """List each change of a machine's revision, verdict or release state, the oldest first."""
    with open_store(data, create=False) as store, store.read() as db:
        steps = timeline(db, name)
    if format is Listing.JSON:
        print_json(steps)
    else:
        print_records(_STEP_FIELDS, steps)


def report(
    name: Name,
    date: Annotated[str | None, typer.Option("--as-of", metavar="DATE", help=_DATE_HELP)] = None,
    brief: BriefOption = False,
    assembly: AssemblyOption = False,
    format: FormatOption = None,
    output: OutputOption = None,
    verbose: VerboseOption = False,
    data: DataOption = None,
) -> None:
    """Write a machine's current report, its brief or its assembly sheet."""
    handout = handout_of(format, output, brief, assembly)
    with open_store(data, create=False) as store, store.read() as db:
        then = state_as_of(db, name, parse_moment(date)) if date else None
        wanted = then["validation"] if then else get_machine(db, name).validation_id
        if wanted is None:
            raise ConflictError(f"{name} had no report by {date}." if date else f"{name} has no report yet.")
        validation, request, stored = load_report(db, wanted)
        record = report_record(db, validation)
    if then:
        record["gate"] = [*_how_it_stood(then), *record["gate"]]
    emit_report(stored, request, format, output, record, verbose=verbose, handout=handout)


def _how_it_stood(state: dict[str, Any]) -> Iterator[str]:
    when = f"On {moment(state['as_of'])}"
    yield (
        f"{when} the machine was {state['release'].replace('_', ' ')}. "
        "Elsewhere in this report, the release state and the decisions are those of today."
    )
    for each in state["decisions"]:
        yield f"{when} this was in force for {each['rule']} on line {each['line']}. {describe_decision(each)}"
