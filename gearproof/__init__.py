"""Gearproof's public Python functions. The other packages of the distribution are internal.

The imports are inside the functions, so that the command line loads only what a command needs.
"""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rules.errors import InputError, PackError
from rules.version import ENGINE_VERSION

if TYPE_CHECKING:
    from rules.findings.report import Report
    from rules.intake.request import Request
    from rules.language.pack import Pack

__all__ = ["InputError", "PackError", "check", "select", "suggest_fixes"]
__version__ = ENGINE_VERSION

File = str | PathLike[str]


def check(
    request: Mapping[str, Any] | File,
    *,
    loads: File | None = None,
    mapping: File | None = None,
    overlay: File | None = None,
) -> "Report":
    """Evaluate a request, given as a dict or a file, in this process. Nothing is recorded.

    The report has `.verdict`, `.verdicts` (one for each line) and `.to_dict()`. Raises `InputError` if the request as a
    whole is unusable; a fault in one line is a finding of that line.
    """
    from rules.engine import evaluate

    pack = _pack(overlay)
    return evaluate(pack, _request(request, pack, loads, mapping))


def select(request: Mapping[str, Any] | File, *, overlay: File | None = None) -> dict[str, Any]:
    """For each line, which gives `family` and `ratio` in place of `part`, the catalog parts that pass."""
    from rules.advice.selection import select as select_parts

    pack = _pack(overlay)
    return select_parts(pack, _request(request, pack, None, None))


def suggest_fixes(line: Mapping[str, Any], *, overlay: File | None = None) -> list[dict[str, Any]]:
    """The smallest changes that make a failing request line pass, each confirmed by evaluating it."""
    from rules.advice.fixes import suggest_fixes as suggest

    return suggest(_pack(overlay), dict(line))


def _path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def _pack(overlay: File | None) -> "Pack":
    from rules.language.pack import load_pack

    return load_pack(_path(overlay))


def _request(source: Mapping[str, Any] | File, pack: "Pack", loads: File | None, mapping: File | None) -> "Request":
    if isinstance(source, str | PathLike):
        from formats.reading import read_request

        return read_request(Path(source), pack, loads=_path(loads), mapping=_path(mapping)).request
    if loads is not None or mapping is not None:
        raise TypeError("loads and mapping go with a file; a dict holds its loads itself")
    if isinstance(source, Mapping) and "robot" in source:
        from formats.reading import read_robot_request

        return read_robot_request(source, pack)
    from rules.intake.request import parse_request

    return parse_request(source)
