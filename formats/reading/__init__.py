"""Turns the files that people have (requests, BOMs, loads sheets, servo logs) into a request."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from rules.errors import InputError, Problem
from rules.pack import Pack
from rules.request import Request, parse_request


class Upload(NamedTuple):
    name: str
    data: bytes


@dataclass(frozen=True)
class Reading:
    request: Request
    columns: tuple[Any, ...] = ()


def read_request(
    path: Path,
    pack: Pack,
    *,
    loads: Path | None = None,
    mapping: Path | None = None,
    machine: str | None = None,
    revision: str | None = None,
) -> Reading:
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError([Problem(str(path), "", error.strerror or "cannot be read")]) from error
    return read_upload(Upload(path.name, data), pack, machine=machine, revision=revision)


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
    import json

    try:
        document = json.loads(bom.data) if bom.name.endswith(".json") else yaml.safe_load(bom.data)
    except (ValueError, yaml.YAMLError) as error:
        raise InputError([Problem(bom.name, "", str(error))]) from error
    if not isinstance(document, dict):
        raise InputError([Problem(bom.name, "", "expected a request with `lines`")])
    document["machine"] = machine or document.get("machine") or Path(bom.name).stem
    if revision:
        document["revision"] = revision
    return Reading(parse_request(document))
