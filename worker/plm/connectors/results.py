"""A result as files in a folder: `MACHINE.json` and `MACHINE.pdf`."""

import re
from pathlib import Path

import orjson

from audit.database.blobs import content_hash
from audit.files import whole_file
from worker.plm.connectors.interface import PlmError, Result

# What some file system refuses, and a dot at the start, which would hide the file.
_UNSAFE = re.compile(r'[\\/:*?"<>|%]|^\.')
_LONGEST = 240


def file_stem(machine: str) -> str:
    stem = _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", machine)
    return stem if len(stem.encode()) <= _LONGEST else f"{stem[:50]}-{content_hash(machine.encode())[:12]}"


def write_files(folder: Path, result: Result) -> None:
    """Each appears whole, and the JSON last, so a PLM that watches for it finds its PDF."""
    report = result.report or {"verdict": "incomplete", "machine": result.machine, "lines": []}
    content = report | {"release": result.standing["release"], "standing": result.standing}
    pdf, json = (folder / f"{file_stem(result.machine)}.{suffix}" for suffix in ("pdf", "json"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if result.pdf:
            with whole_file(pdf, mode=0o666) as file:
                file.write(result.pdf)
        else:
            pdf.unlink(missing_ok=True)
        with whole_file(json, mode=0o666) as file:
            file.write(orjson.dumps(content, option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE))
    except OSError as error:
        raise PlmError(f"{error.filename or folder} cannot be written: {error.strerror}.") from None
