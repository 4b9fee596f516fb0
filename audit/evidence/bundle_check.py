"""Verifying an evidence bundle, with nothing but the file and a public key."""

import zipfile
import zlib
from base64 import b64decode
from dataclasses import asdict, dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import orjson

from audit import clock
from audit.database.blobs import content_hash
from audit.errors import IntegrityError
from audit.evidence.bundle import manifest_statement, named_contents
from audit.evidence.replay import replay_report
from audit.register.renewals import RENEWED, Leaf, as_recorded
from audit.release.ledger import Ledger
from audit.release.state import BLOCKED, Release
from audit.trail import merkle
from audit.trail.notes import Checkpoint, PublicKey, open_note
from rules.findings.report import Report
from rules.intake.request import Request
from rules.language.pack import Pack

# These two are read before anything is trusted. The manifest gives the size of every other file.
_UNLISTED = {"manifest.json": 256 * 2**20, "manifest.sig": 2**16}
_FACTS = ("scope", "machine", "validation", "exported", "current", "release", "release_until")


@dataclass
class BundleCheck:
    problems: list[str] = field(default_factory=list)
    facts: dict[str, Any] = field(default_factory=dict)  # only once they are proven
    replays: list[dict[str, Any]] = field(default_factory=list)

    @property
    def intact(self) -> bool:
        return not self.problems

    def to_dict(self) -> dict[str, Any]:
        return {"intact": self.intact, **asdict(self)}


def verify_bundle(file: Path | BinaryIO, public_key: str, *, replay: bool = False) -> BundleCheck:
    """The key comes from the verifier. A bundle holds none, since a forger would supply their own."""
    key, result = PublicKey.parse(public_key), BundleCheck()
    try:
        with zipfile.ZipFile(file) as archive:
            manifest = _signed_manifest(archive, key)
            result.problems += _file_problems(archive, manifest["files"])
            if result.problems:
                return result
            head = _checkpoint(archive, key)
            entries = [_proven_entry(archive, manifest, listed, head) for listed in manifest["entries"]]
            reports = [entry for entry in entries if entry["kind"] == "report.recorded"]
            reports += [_proven_renewal(manifest, listed, entries) for listed in manifest.get("renewals", ())]
            shown: dict[str, Any] = next(
                (entry["data"] for entry in reports if entry["subject"] == manifest["validation"]), {}
            )
            _check_claims(manifest, orjson.loads(archive.read("decisions.json")), entries, shown)
            result.facts = {name: manifest[name] for name in _FACTS} | {
                **{name: shown.get(name) for name in ("revision", "verdict", "submitter", "pack", "engine")},
                "entries": len(entries),
                "reports": len(reports),
                "decisions": sum(entry["kind"] == "decision.made" for entry in entries),
                "log_size": head.size,
            }
            if replay:
                result.replays = _replay(archive, reports)
    except IntegrityError as error:
        result.problems.append(str(error))
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
        result.problems.append(f"The file is not a readable ZIP archive: {error}.")
    return result


def _read(archive: zipfile.ZipFile, path: str, max_bytes: int) -> bytes:
    try:
        with archive.open(path) as member:
            content = member.read(max_bytes + 1)
    except KeyError:
        raise IntegrityError(f"{path} is missing.") from None
    except (RuntimeError, OSError, ValueError) as error:
        raise IntegrityError(f"{path} cannot be read: {error}.") from None
    if len(content) > max_bytes:
        raise IntegrityError(f"{path} has been altered.")
    return content


def _signed_manifest(archive: zipfile.ZipFile, key: PublicKey) -> dict[str, Any]:
    manifest, signature = (_read(archive, path, limit) for path, limit in _UNLISTED.items())
    try:
        statement = open_note(signature.decode(errors="replace"), key)
    except IntegrityError as error:
        raise IntegrityError(f"manifest.sig is not valid: {error}.") from None
    if statement != manifest_statement(manifest):
        raise IntegrityError("manifest.json has been altered, or is in the format of a newer Gearproof.")
    return dict(orjson.loads(manifest))


def _file_problems(archive: zipfile.ZipFile, files: dict[str, dict[str, Any]]) -> list[str]:
    problems, seen = [], set()
    for member in archive.infolist():
        # With two members of one name, an unpacker might show another than the one checked here.
        if member.filename in seen or not (member.filename in files or member.filename in _UNLISTED or member.is_dir()):
            problems.append(f"{member.filename!r} was added after the export.")
        seen.add(member.filename)
    for path, listed in files.items():
        try:
            if content_hash(_read(archive, path, listed["size"])) != listed["sha256"]:
                problems.append(f"{path} has been altered.")
        except IntegrityError as error:
            problems.append(str(error))
    return problems


def _checkpoint(archive: zipfile.ZipFile, key: PublicKey) -> Checkpoint:
    try:
        return Checkpoint.open(archive.read("checkpoint.txt").decode(), key)
    except IntegrityError as error:
        raise IntegrityError(f"checkpoint.txt is not valid: {error}.") from None


def _proven_entry(
    archive: zipfile.ZipFile, manifest: dict[str, Any], listed: dict[str, Any], head: Checkpoint
) -> dict[str, Any]:
    seq = listed["seq"]
    body = archive.read(f"log/{seq}.json")
    if not merkle.verify_inclusion(body, seq, head.size, [b64decode(node) for node in listed["proof"]], head.root):
        raise IntegrityError(f"Entry {seq} is not in the log that the checkpoint signs.")
    return _with_its_contents(manifest, dict(orjson.loads(body)))


def _with_its_contents(manifest: dict[str, Any], entry: dict[str, Any]) -> dict[str, Any]:
    for path, content in named_contents(entry):
        if manifest["files"].get(path, {}).get("sha256") != content:
            raise IntegrityError(f"{path} is not the content that entry {entry['seq']} names.")
    return entry


def _proven_renewal(manifest: dict[str, Any], listed: dict[str, Any], entries: list[dict[str, Any]]) -> dict[str, Any]:
    leaf, proof = Leaf(*listed["leaf"]), [b64decode(node) for node in listed["proof"]]
    by_number = {(entry["seq"], entry["kind"]): entry for entry in entries}
    renewal, repeated = by_number.get((listed["seq"], RENEWED)), by_number.get((leaf.repeats, "report.recorded"))
    if not renewal or not repeated:
        raise IntegrityError(f"No entry records the report {leaf.validation}.")
    count, root = renewal["data"]["count"], bytes.fromhex(renewal["data"]["root"])
    if not merkle.verify_inclusion(leaf.to_bytes(), listed["index"], count, proof, root):
        raise IntegrityError(f"The report {leaf.validation} is not one of those that entry {listed['seq']} records.")
    return _with_its_contents(manifest, as_recorded(leaf, renewal, repeated))


def _check_claims(
    manifest: dict[str, Any], decisions: list[dict[str, Any]], entries: list[dict[str, Any]], report: dict[str, Any]
) -> None:
    """A signature shows only who made a claim. What the bundle says must also follow from its proven entries."""
    if manifest["validation"] and not report:
        raise IntegrityError(f"No entry records the report {manifest['validation']}.")
    if {each["id"] for each in decisions} != {each["subject"] for each in entries if each["kind"] == "decision.made"}:
        raise IntegrityError("decisions.json does not list the decisions that the entries record.")
    if manifest["release"] not in (None, BLOCKED):
        proven = _proven_release(entries, report, datetime.fromisoformat(manifest["exported"]))
        if (manifest["release"], manifest["release_until"]) != (proven.state, clock.stamp(proven.until)):
            raise IntegrityError(f"The release state {manifest['release']} does not follow from the entries.")


def _proven_release(entries: list[dict[str, Any]], report: dict[str, Any], time: datetime) -> Release:
    ledger = Ledger.of(entries)
    same = ledger.report and all(
        ledger.report["data"][name] == report.get(name) for name in ("number", "verdict", "open")
    )
    return ledger.release(time) if same else Release(BLOCKED)


def _replay(archive: zipfile.ZipFile, entries: list[dict[str, Any]]) -> list[dict[str, Any]]:
    replays, pack = [], None
    for entry in entries:
        data = entry["data"]
        request, report, pack_bytes = (archive.read(path) for path, _ in named_contents(entry))
        if pack is None or pack.hash != data["pack"]:
            pack = Pack.from_bytes(pack_bytes)
        outcome = replay_report(
            Request.from_bytes(request), Report.from_bytes(report, pack), data["report"], data["engine"]
        )
        replays.append({"validation": entry["subject"], "machine": entry["machine"], **outcome})
    return replays
