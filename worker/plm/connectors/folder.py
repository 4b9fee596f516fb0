"""A folder into which any PLM drops an export on release, and another for the results."""

import fcntl
import os
import signal
import sys
import time
from collections.abc import Collection, Mapping
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import Any, BinaryIO, Self, TypedDict

from pydantic import Field, model_validator

from audit.fleet.exports import Export, find_exports
from formats.reading import read_request
from rules.errors import InputError, Problem
from rules.language.pack import Pack
from worker.plm.connectors import interface
from worker.plm.connectors.interface import (
    Bom,
    ConfigPath,
    Connector,
    Listed,
    NotReadyError,
    PlmAwayError,
    Result,
    Structure,
)
from worker.plm.connectors.results import write_files

_TAIL_BYTES = 8192
_VERSIONS_REMEMBERED = 50
# A file's time of change and its size.
Stamp = tuple[int, int]


class Versions(TypedDict):
    """What a file has held, the latest last, and when that was written."""

    contents: list[str]
    changed_ns: int


class FolderConfig(interface.Config):
    path: ConfigPath
    results: ConfigPath | None = None
    mapping: ConfigPath | None = None
    settle_s: float = Field(2, ge=0, le=600)
    marker: str | None = Field(None, pattern=r"^\.[\w.-]+$")

    @model_validator(mode="after")
    def _apart(self) -> Self:
        if self.results == self.path:
            raise ValueError("results must be another folder than path, or each report would be taken for an export")
        return self

    @property
    def location(self) -> str:
        return str(self.path)

    @property
    def writes_back(self) -> bool:
        return self.results is not None


class Folder(Connector):
    Config = FolderConfig
    knows_current = False

    def __init__(self, config: FolderConfig) -> None:
        self._config = config
        self._listed: dict[Path, Stamp | None] = {}

    def machines(self, known: Collection[str]) -> list[Listed]:
        config = self._config
        try:
            exports = find_exports(config.path, config.mapping)
        except InputError:
            return []
        except OSError as error:
            raise PlmAwayError(f"The folder {config.path} cannot be read: {error.strerror}.") from None
        self._listed = {file: _stamp(file) for export in exports for file in self._files(export)}
        # A file that is being written changes in this time, and `structure` sees that.
        newest = max((stamp[0] / 1e9 for stamp in self._listed.values() if stamp), default=0)
        time.sleep(min(max(newest + config.settle_s - time.time(), 0), config.settle_s))
        return [Listed(export.bom.name, export, export.bom.stem) for export in exports]

    def structure(self, listed: Listed) -> Structure:
        export: Export = listed.detail
        if export.problem:
            raise InputError([Problem(listed.key, "", export.problem)])
        if self._config.marker:
            marker = _stamp(export.bom.with_name(export.bom.name + self._config.marker))
            if marker is None or marker < ((self._listed[export.bom] or (0, 0))[0], 0):
                raise NotReadyError(f"{listed.key}{self._config.marker} is not there, or is older than the export.")
        digests = {file: self._whole(file) for file in self._files(export)}
        digest = sha256(os.fsencode(self._config.results or ""))
        for file, content in digests.items():
            digest.update(file.name.encode(errors="replace") + content)
        return Structure(digest.hexdigest(), partial(self._read, export, digests))

    def write_back(self, address: Mapping[str, Any], result: Result) -> None:
        if self._config.results:
            write_files(self._config.results, result)

    def _files(self, export: Export) -> list[Path]:
        return [file for file in (export.bom, export.loads, self._config.mapping) if file]

    def _read(self, export: Export, digests: Mapping[Path, bytes], pack: Pack, memory: Mapping[str, Any]) -> Bom:
        logs: list[Path] = []

        def on_log(_: str, file: Path) -> None:
            stamp = self._listed.setdefault(file, _stamp(file))
            if stamp and 0 <= (age_s := time.time() - stamp[0] / 1e9) < self._config.settle_s:
                time.sleep(self._config.settle_s - age_s)
            self._whole(file)
            logs.append(file)

        try:
            reading = read_request(export.bom, pack, loads=export.loads, mapping=self._config.mapping, on_trace=on_log)
        finally:
            for file in (*self._files(export), *logs):
                self._must_be_unchanged(file)
        # A line with a problem may be waiting for its log.
        awaited = [""] if any("problems" in line for line in reading.request.lines) else []
        beside = [file.name if file.parent == self._config.path else "" for file in logs]
        versions = dict(memory.get("versions", {}))
        # An old export under another label is for the release gate, which sets it aside.
        relabelled = reading.request.revision not in ("", memory.get("revision"))
        for role, path in (("bom", export.bom), ("loads", export.loads)):
            if path:
                versions[role] = self._versions(path, digests[path], versions.get(role), may_be_old=relabelled)
        return Bom(
            reading.request,
            # Another folder for the results gets them all anew.
            address={"results": ascii(str(self._config.results))},
            memory={"revision": reading.request.revision, "versions": versions},
            also_read=beside + awaited,
            loads_apart=export.loads is not None,
        )

    def _versions(self, file: Path, digest: bytes, before: Versions | None, *, may_be_old: bool) -> Versions:
        """Refuses an earlier version that is back with its old time, as from a backup. One that is made anew is new."""
        content, changed_ns = digest.hex()[:16], (self._listed[file] or (0, 0))[0]
        contents = before["contents"] if before else []
        if before and content == contents[-1]:
            return before
        if before and content in contents and changed_ns < before["changed_ns"] and not may_be_old:
            cause = "is an earlier version, and older than the one that replaced it. To go back to it, save it again"
            raise InputError([Problem(file.name, "", cause)])
        return {"contents": [*contents, content][-_VERSIONS_REMEMBERED:], "changed_ns": changed_ns}

    def _whole(self, file: Path) -> bytes:
        """The digest of a file that nobody is writing."""
        try:
            with file.open("rb") as opened:
                if _is_open_for_writing(opened):
                    raise NotReadyError(f"{file.name} is still open for writing.")
                digest, tail = sha256(), b""
                while piece := opened.read(2**20):
                    digest.update(piece)
                    tail = (tail + piece[-_TAIL_BYTES:])[-_TAIL_BYTES:]
        except OSError as error:
            if self._listed[file]:
                self._must_be_unchanged(file)
            raise InputError([Problem(file.name, "", f"cannot be read: {error.strerror}")]) from None
        self._must_be_unchanged(file)
        if not tail or (file.suffix.lower() in (".csv", ".tsv") and _ends_within_a_row(tail)):
            cause = "ends in the middle of a row" if tail else "is empty"
            raise InputError([Problem(file.name, "", f"{cause}, so it has not been written to its end")])
        return digest.digest()

    def _must_be_unchanged(self, file: Path) -> None:
        if _stamp(file) != self._listed[file]:
            raise NotReadyError(f"{file.name} is still being written.")


def _stamp(file: Path) -> Stamp | None:
    try:
        status = file.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _is_open_for_writing(opened: BinaryIO) -> bool:
    """Linux refuses a read lease on such a file. Where no lease is to be had, the other tests must do."""
    if sys.platform != "linux":
        return False
    try:
        # A writer that came while the lease lasts would send us a signal, by default a fatal one.
        fcntl.fcntl(opened, fcntl.F_SETSIG, signal.SIGURG)
        fcntl.fcntl(opened, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        fcntl.fcntl(opened, fcntl.F_SETLEASE, fcntl.F_UNLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError) and not _on_a_share(opened)
    return False


def _on_a_share(opened: BinaryIO) -> bool:
    """NFS and SMB clients refuse a lease in the same words when their server has granted them none."""
    device = os.fstat(opened.fileno()).st_dev
    try:
        mounts = [line.split() for line in Path("/proc/self/mountinfo").read_text().splitlines()]
    except OSError:
        return False
    kinds = (each[each.index("-") + 1] for each in mounts if each[2] == f"{os.major(device)}:{os.minor(device)}")
    return any(kind.startswith(("nfs", "cifs", "smb")) for kind in kinds)


def _ends_within_a_row(tail: bytes) -> bool:
    """A table may lack its last line break, but then its last row is as wide as those above it."""
    *above, last = tail.replace(b"\0", b"").replace(b"\r\n", b"\n").replace(b"\r", b"\n").split(b"\n")
    above = [row for row in above[-6:] if row.strip()]
    widths = {mark: min((row.count(mark) for row in above), default=0) for mark in (b"\t", b";", b"|", b",")}
    mark = max(widths, key=widths.__getitem__)
    # A footer such as "12 rows" has no separator at all.
    return 0 < last.count(mark) < widths[mark]
