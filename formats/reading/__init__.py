"""Turns the files that people have (requests, BOMs, loads sheets, servo logs) into a request."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from formats.reading import limits
from formats.reading.boms.lines import build_lines, with_problems
from formats.reading.boms.positions import assign_ids, join_loads
from formats.reading.boms.reducers import count_each_once, name_reducers
from formats.reading.boms.sources import read_source
from formats.reading.boms.strays import stray_entries
from formats.reading.cells.spelling import quoted, tidy
from formats.reading.files.upload import Upload, base_name, check_size, open_file, refusal
from formats.reading.meaning.columns import ColumnUse, Context
from formats.reading.meaning.mapping import read_mapping
from rules.columns.collector import collector_paused
from rules.errors import InputError, Problem
from rules.intake.request import Request, parse_request
from rules.language.pack import Pack

__all__ = ["ColumnUse", "Reading", "Upload", "read_request", "read_robot_request", "read_upload"]

_MAX_NOTICES = 200


@dataclass(frozen=True)
class Reading:
    request: Request
    columns: tuple[ColumnUse, ...] = ()


def read_request(
    path: Path,
    pack: Pack,
    *,
    loads: Path | None = None,
    mapping: Path | None = None,
    machine: str | None = None,
    revision: str | None = None,
    on_trace: Callable[[str, Path], None] = lambda name, file: None,
) -> Reading:
    """Reads files from disk. A trace must lie in or below the folder of the loads or of the BOM."""
    find_trace = _finder([file.absolute().parent for file in (loads, path) if file], "the request's folder", on_trace)
    return _read(
        open_file(path, limits.FILE_BYTES),
        pack,
        open_file(loads, limits.FILE_BYTES) if loads else None,
        open_file(mapping, limits.MAPPING_BYTES) if mapping else None,
        find_trace,
        machine,
        revision,
    )


def _finder(folders: list[Path], called: str, on_found: Callable[[str, Path], None]) -> Callable[[str], Upload]:
    def find(name: str) -> Upload:
        for folder in map(Path.resolve, folders):
            try:
                file = (folder / name.replace("\\", "/")).resolve()
                if file.is_relative_to(folder) and file.is_file():
                    on_found(name, file)
                    return open_file(file, limits.TRACE_BYTES)
            except (OSError, RuntimeError, ValueError):
                continue
        raise refusal("", f"there is no file {quoted(name)} in or below {called}", "trace.file")

    return find


def read_robot_request(content: Mapping[str, Any], pack: Pack) -> Request:
    """A request in memory that has a `robot`, whose files lie in or below the current folder or are given as text."""
    context = Context(pack)
    content = _with_robot(content, _finder([Path()], "the current folder", lambda name, file: None), context)
    return parse_request(_with_notices(content, context))


def _with_robot(content: Mapping[str, Any], find: Callable[[str], Upload], context: Context) -> dict[str, Any]:
    from formats.reading.robots import with_robot_loads

    return with_robot_loads(content, find, context)


def _with_notices(content: dict[str, Any], context: Context) -> dict[str, Any]:
    notices = list(dict.fromkeys(context.notices))
    if len(notices) > _MAX_NOTICES:
        notices[_MAX_NOTICES:] = [f"And {len(notices) - _MAX_NOTICES:,} more notices."]
    stated = content.get("notices") or []
    return content | {"notices": stated + notices} if isinstance(stated, list) else content


def read_upload(
    bom: Upload,
    pack: Pack,
    *,
    loads: Upload | None = None,
    mapping: Upload | None = None,
    traces: Sequence[Upload] = (),
    machine: str | None = None,
    revision: str | None = None,
) -> Reading:
    """Reads the given bytes and nothing else: a trace is looked up among `traces`, never on disk."""

    def named(upload: Upload) -> Upload:
        return Upload(tidy(base_name(upload.name))[-200:] or "upload", upload.data)

    def find_trace(name: str) -> Upload:
        # A browser drops the folders, so "logs/j2.csv" also finds "j2.csv", unless that could be another file.
        found = [trace for trace in traces if trace.name == name] or [
            trace for trace in traces if named(trace).name.casefold() == base_name(name).casefold()
        ]
        if len(found) > 1 or (found and asked.setdefault(found[0].name, name).casefold() != name.casefold()):
            raise refusal("", f"{quoted(name)} is not the only log of that name: give each its own", "trace.file")
        if not found:
            raise refusal("", f"the file {quoted(name)} was not uploaded with the request", "trace.file")
        return named(found[0])

    asked: dict[str, str] = {}
    loads, mapping = (named(upload) if upload else None for upload in (loads, mapping))
    reading = _read(named(bom), pack, loads, mapping, find_trace, machine, revision)
    reading.request.notices.extend(
        f"{named(trace).name} was uploaded as a log, but no line names it, so it was not read. "
        "Give its name as a line's trace.file."
        for trace in traces
        if trace.name not in asked
    )
    return reading


@collector_paused()
def _read(
    bom: Upload,
    pack: Pack,
    loads: Upload | None,
    mapping: Upload | None,
    find_trace: Callable[[str], Upload],
    machine: str | None,
    revision: str | None,
) -> Reading:
    context = Context(pack)
    context.separate_loads = loads is not None
    if mapping:
        check_size(mapping.name, len(mapping.data), limits.MAPPING_BYTES)
        context.mapping = read_mapping(mapping, context.vocabulary, context.notices)
    given = read_source(loads, context, loads=True) if loads else None
    source = read_source(bom, context, key=given.key if given else "")
    sheet = source.loads + (given.loads if given else [])

    name_reducers(source.bom + sheet, context)
    entries = [entry for entry in source.bom if entry.exact or entry.part or entry.has_loads or entry.problems]
    if not entries and not context.strays and "lines" not in source.envelope:
        raise refusal(bom.name, "no line of a BOM or request was found in the file")
    assign_ids(entries)
    if sheet:
        join_loads(entries, sheet, context)
    count_each_once(entries, context)
    entries += stray_entries(entries, context)
    lines = build_lines(entries, context)
    if any("trace" in line for line in lines):
        from formats.reading.logs.trace import Traces

        traces = Traces(find_trace, context)
        for line, entry in zip(lines, entries, strict=True):
            if "trace" in line:
                traces.attach(line, entry)

    content = source.envelope | {"lines": list(map(with_problems, lines, entries))}
    content["machine"] = machine or content.get("machine") or tidy(Path(bom.name).stem)[:200]
    content["revision"] = revision or content.get("revision")
    if given and given.envelope.get("robot") is not None:
        if content.get("robot") is not None:
            raise refusal(bom.name, "is also given with the loads: keep one of the two", "robot")
        content["robot"] = given.envelope["robot"]
    try:
        if "robot" in content:
            content = _with_robot(content, find_trace, context)
        return Reading(parse_request(_with_notices(content, context)), tuple(context.uses))
    except InputError as error:
        raise InputError([Problem(bom.name, problem.field, problem.cause) for problem in error.problems]) from error
