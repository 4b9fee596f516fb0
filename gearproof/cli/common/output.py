"""What the commands share: options, exit codes, and where a result goes."""

import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import orjson
import typer

from rules.errors import InputError, PackError

if TYPE_CHECKING:
    from rules.findings.report import Report
    from rules.intake.request import Request

UNUSABLE = 2


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    HTML = "html"
    PDF = "pdf"
    XLSX = "xlsx"
    CSV = "csv"
    JUNIT = "junit"


class Listing(StrEnum):
    TEXT = "text"
    JSON = "json"


FormatOption = Annotated[
    Format | None, typer.Option("--format", help="Form of the report. By default text, or what --output's suffix says.")
]
ListingOption = Annotated[Listing, typer.Option("--format", help="Text for people or JSON for programs.")]
OutputOption = Annotated[Path | None, typer.Option("--output", "-o", help="Write the report to this file.")]
LoadsOption = Annotated[Path | None, typer.Option("--loads", help="A table of loads, keyed by BOM position.")]
MappingOption = Annotated[Path | None, typer.Option("--mapping", help="A file that says what the columns mean.")]
OverlayOption = Annotated[Path | None, typer.Option("--overlay", help="A folder of the site's own rules and rows.")]
VerboseOption = Annotated[bool, typer.Option("--verbose", "-v", help="Show every finding with its working.")]
FixesOption = Annotated[
    bool | None, typer.Option("--fixes/--no-fixes", help="Suggest fixes for failing lines. On for text, HTML and PDF.")
]
BriefOption = Annotated[bool, typer.Option("--brief", help="The short report, to sign: PDF, HTML or text.")]
AssemblyOption = Annotated[bool, typer.Option("--assembly", help="The sheet for assembly and service.")]


def exit_code(verdict: str) -> int:
    return {"pass": 0, "fail": 1}.get(verdict, 3)


def refuse(cause: object) -> NoReturn:
    for line in str(cause).splitlines():
        # The text can quote a user's file, whose control codes must not reach the terminal.
        typer.echo("error: " + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line), err=True)
    raise typer.Exit(UNUSABLE)


@contextmanager
def unusable_input() -> Iterator[None]:
    try:
        yield
    except (InputError, PackError) as error:
        refuse(error)


def print_json(content: Any) -> None:
    typer.echo(orjson.dumps(content, option=orjson.OPT_INDENT_2))


def chosen_format(format: Format | None, output: Path | None) -> Format:
    from formats.reports import FILE_TYPES

    by_suffix = {f".{kind.suffix}": name for name, kind in FILE_TYPES.items()}
    return format or Format(by_suffix.get(output.suffix.lower() if output else "", "text"))


def handout_of(format: Format | None, output: Path | None, brief: bool, assembly: bool) -> str | None:
    from formats.reports.handouts import chosen_handout

    with unusable_input():
        return chosen_handout(chosen_format(format, output), brief=brief, assembly=assembly)


def emit_report(
    report: "Report",
    request: "Request",
    format: Format | None,
    output: Path | None,
    record: Mapping[str, Any] | None = None,
    *,
    verbose: bool = False,
    fixes: bool | None = None,
    handout: str | None = None,
) -> None:
    from formats.reports import render_in_pieces
    from formats.reports.terminal import print_report

    format = chosen_format(format, output)
    suggested = None
    wants_fixes = format in (Format.TEXT, Format.HTML, Format.PDF) if fixes is None else fixes
    if report.verdict == "fail" and wants_fixes and not handout:
        from rules.advice.fixes import fixes_for_report

        suggested = fixes_for_report(request, report)
    if output is None and format == Format.TEXT and not handout:
        with _while_it_is_read():
            print_report(report, request, record=record, fixes=suggested, verbose=verbose)
        return
    if output is None and format in (Format.PDF, Format.XLSX) and sys.stdout.isatty():
        refuse(f"{format} is not for a terminal; name a file with --output")
    with unusable_input():
        pieces = render_in_pieces(format, report, request, record=record, fixes=suggested, handout=handout)
    write_report(pieces, output, report.verdict)


@contextmanager
def _while_it_is_read() -> Iterator[None]:
    """A reader such as `head` may stop early. Left to Typer, that would exit 1, which means a failed check."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def write_report(pieces: Iterable[bytes], output: Path | None, verdict: str) -> None:
    if output is None:
        with _while_it_is_read():
            for piece in pieces:
                typer.echo(piece, nl=False)
        return
    try:
        with output.open("wb") as file:
            file.writelines(pieces)
    except OSError as error:
        refuse(f"{output}: cannot be written: {error.strerror}")
    typer.echo(f"{verdict}: wrote {output}", err=True)
