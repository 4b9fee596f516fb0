"""A folder of PLM exports as submissions: one file for each machine, with its loads in a file beside it."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from sqlalchemy import Connection

from audit.database.names import name_key
from audit.database.store import Store
from audit.errors import ConflictError
from audit.loads.submitting import submit_request
from audit.register.machines import get_machine
from audit.register.validations import Accepted, Submission, accept, already_stored
from formats.reading import read_request
from rules.errors import InputError, Problem
from rules.intake.request import Request
from rules.language.pack import Pack

SUFFIXES = (".csv", ".tsv", ".xlsx", ".json", ".yaml", ".yml")
# Other workbooks are tried too, so that one which cannot be read is refused and not overlooked.
_WORKBOOKS = (".xls", ".xlsm", ".xlsb", ".ods")
# Notes and settings have these suffixes too, so the content must show PLM XML or SAP's printed list.
_SIGNS = {".xml": re.compile(rb"<PLMXML"), ".plmxml": re.compile(b""), ".txt": re.compile(rb"-{20}\s+\|.*\|")}
_LOADS = re.compile(r"(.+)[-_. ]loads", re.IGNORECASE)
_BOM = re.compile(r"[-_. ](bom|export)$", re.IGNORECASE)


class Export(NamedTuple):
    bom: Path
    loads: Path | None = None
    problem: str | None = None  # why it cannot be imported, where the files' names already show that


@dataclass
class Imported:
    file: str
    outcome: Literal["submitted", "unchanged", "refused"]
    machine: str | None = None
    validation: str | None = None
    error: str | None = None
    notices: Sequence[str] = ()


def find_exports(folder: Path, mapping: Path | None = None) -> list[Export]:
    """`RB-6.loads.csv` or `RB-6-loads.csv` holds the loads of `RB-6.csv`, `RB-6-bom.xlsx` or `RB-6-export.csv`."""
    paths = [
        path
        for path in sorted(folder.iterdir())
        # Excel keeps a lock file that starts with ~$ beside each open workbook.
        if not path.name.startswith((".", "~$")) and not path.is_dir() and _is_export(path)
        if mapping is None or path.resolve() != mapping.resolve()
    ]
    if not paths:
        raise InputError([Problem(str(folder), "", f"holds no file that ends in {', '.join(SUFFIXES)}")])
    sheets: dict[str, list[Path]] = {}
    for path in paths:
        if match := _LOADS.fullmatch(path.stem):
            sheets.setdefault(_pairing_name(match[1]), []).append(path)
    boms = [path for path in paths if not _LOADS.fullmatch(path.stem)]
    exports = []
    for bom in boms:
        loads = sheets.get(_pairing_name(bom.stem), [])
        clash = f"{' and '.join(path.name for path in loads)} both hold its loads" if len(loads) > 1 else None
        exports.append(Export(bom, next(iter(loads), None), clash))
    names = {_pairing_name(bom.stem) for bom in boms}
    orphans = [path for name, group in sheets.items() if name not in names for path in group]
    return exports + [Export(path, problem="these loads have no BOM of the same name") for path in orphans]


def _is_export(path: Path) -> bool:
    if sign := _SIGNS.get(path.suffix.lower()):
        with suppress(OSError), path.open("rb") as file:
            # Without its zero bytes, UTF-16 is ASCII enough.
            return bool(sign.search(file.read(10_000).replace(b"\0", b"")))
    return path.suffix.lower() in SUFFIXES + _WORKBOOKS


def _pairing_name(stem: str) -> str:
    return _BOM.sub("", stem).casefold()


def import_exports(
    store: Store,
    pack: Pack,
    exports: Sequence[Export],
    *,
    actor: str,
    reason: str,
    mapping: Path | None = None,
    kept_loads: bool = False,
) -> Iterator[Imported]:
    """Commit each export as it is read; the caller publishes it. Running this again submits only what has changed."""
    files_by_machine: dict[str, str] = {}
    logs: set[Path] = set()
    refused = {}
    for bom, loads, problem in exports:
        try:
            if problem:
                raise InputError([Problem(bom.name, "", problem)])
            reading = read_request(bom, pack, loads=loads, mapping=mapping, on_trace=lambda _, file: logs.add(file))
            submission = Submission.of(reading.request)
        except InputError as error:
            refused[bom] = Imported(bom.name, "refused", error=str(error))
            continue
        if (first := files_by_machine.setdefault(name_key(submission.machine), bom.name)) != bom.name:
            # The order of file names says nothing about which revision is the later one.
            cause = f"{bom.name}: {first} is also {submission.machine}, and was taken. Keep only the current revision."
            yield Imported(bom.name, "refused", submission.machine, error=cause)
            continue
        why = reason or f"Imported {bom.name}"
        yield _import(store, reading.request, pack, bom.name, submitter=actor, reason=why, kept_loads=kept_loads)
    # Last, because only now is it known which of the tables were servo logs that a request names.
    yield from (result for file, result in refused.items() if file.resolve() not in logs)


def _import(store: Store, request: Request, pack: Pack, file: str, **options: Any) -> Imported:
    try:
        accepted = submit_request(store, request, pack, accepting=_accept_if_new, **options)
    except ConflictError as error:
        return Imported(file, "refused", request.machine, error=f"{file}: {error}")
    outcome: Literal["submitted", "unchanged"] = "submitted" if accepted.created else "unchanged"
    return Imported(file, outcome, accepted.machine, accepted.id, notices=accepted.notices)


def _accept_if_new(db: Connection, submission: Submission, **options: Any) -> Accepted:
    if earlier := already_stored(db, submission):
        return Accepted(earlier, "", False, get_machine(db, submission.machine).name)
    return accept(db, submission, bulk=True, **options)
