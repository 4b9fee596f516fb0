"""The evidence bundle: a ZIP file with everything behind one report, or one machine, and the proofs."""

import io
import zipfile
from base64 import b64encode
from collections.abc import Iterator
from typing import Any, BinaryIO

import orjson
from sqlalchemy import Connection, or_, select

from audit import clock
from audit.database.blobs import content_hash, get_blob
from audit.database.names import is_named
from audit.database.store import Store
from audit.database.tables import decisions, log_entries, pack_activations, revisions, validations
from audit.errors import IntegrityError, StoreError
from audit.evidence.crosscheck import Crosscheck
from audit.evidence.machine_check import machine_faults
from audit.quality.attachments import ATTACHED, bundle_path, with_attachments
from audit.quality.standing import release_status, report_record
from audit.register.machines import get_machine
from audit.register.renewals import Leaf, renewed_by, root_of
from audit.register.reports import load_report, report_contents, report_hashes
from audit.register.validations import Validation, get_validation, select_validations
from audit.release.lapses import DECISIONS, describe_decision
from audit.release.ledger import LASTING, NOT_REVALIDATED, REVALIDATED
from audit.trail import log, merkle
from audit.trail.checkpoints import sign_head
from audit.trail.notes import Checkpoint
from formats.reports import render

BUNDLE_FORMAT = 1

_README = """\
Gearproof evidence bundle

report.html     The report, for reading (for a machine, its current one)
decisions.json  The machine's concessions and resolutions at the time of export
log/            Entries of the audit log, exactly as they were hashed
requests/, reports/, packs/
                What those entries name, each under the SHA-256 of its content
attachments/    Documents behind the decisions, such as a maker's letter, likewise under their SHA-256
checkpoint.txt  The signed head of the log (c2sp.org/tlog-checkpoint)
manifest.json   The hash of every file, and each entry's inclusion proof (RFC 9162). A report that a nightly run
                renewed shares its entry with others, and has a proof of its own under "renewals"
manifest.sig    The signature over the manifest (c2sp.org/signed-note)

To verify it, get the public key from the log's owner by another way than this file came, then run

    gearproof audit verify-bundle BUNDLE.zip --public-key KEY --replay

It needs no network and no database.
"""


def manifest_statement(manifest: bytes) -> str:
    """What the key signs. Two lines, so that it can never be taken for a checkpoint."""
    return f"gearproof evidence bundle {BUNDLE_FORMAT}\n{content_hash(manifest)}\n"


def named_contents(entry: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """The path in a bundle, and the hash, of each request, report, pack and attachment that an entry names."""
    if entry["kind"] == ATTACHED:
        yield bundle_path(entry), entry["data"]["attachment"]
    if entry["kind"] in ("request.submitted", "report.recorded", "pack.activated"):
        for name, ending in (("request", ".json"), ("report", ".json"), ("pack", "")):
            if content := entry["data"].get(name):
                yield f"{name}s/{content}{ending}", content


def export_bundle(store: Store, validation_id: str | None = None, machine: str | None = None) -> bytes:
    file = io.BytesIO()
    write_bundle(store, file, validation_id, machine)
    return file.getvalue()


def write_bundle(store: Store, file: BinaryIO, validation_id: str | None = None, machine: str | None = None) -> None:
    """Give a validation for one report, or a machine for its whole history. Signs a checkpoint."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        files: dict[str, dict[str, Any]] = {}

        def add(path: str, content: bytes) -> None:
            archive.writestr(path, content)
            files[path] = {"sha256": content_hash(content), "size": len(content)}

        with store.read() as db:
            subject = _subject(db, validation_id, machine)
            renewed = _renewed(db, subject["machine"], validation_id)
            entries = _entries(db, subject["machine"], validation_id, renewed)
            _refuse_altered(db, subject["machine"], entries)
            for seq, body in entries:
                add(f"log/{seq}.json", body.encode())
                for path, content in named_contents(orjson.loads(body)):
                    if path not in files:
                        add(path, get_blob(db, content))
            # Their packs came with the entries of the activations.
            for report in report_contents(db, renewed):
                if (path := f"reports/{report.hash}.json") not in files:
                    add(path, report.data)
            bodies = dict(entries)
            renewals = [_renewal_proof(db, row, orjson.loads(bodies[row.log_seq or 0])) for row in renewed]
            of_machine = DECISIONS.where(decisions.c.machine_id == get_machine(db, subject["machine"]).id)
            decided = db.execute(of_machine.order_by(decisions.c.log_seq)).mappings()
            described = with_attachments(db, [describe_decision(row) for row in decided])
            add("decisions.json", orjson.dumps(described, option=orjson.OPT_INDENT_2))
            stored = load_report(db, subject["validation"]) if subject["validation"] else None
            record = report_record(db, stored.validation) if stored else None
        if stored:
            add("report.html", render("html", stored.report, stored.request, record=record))
        add("README.txt", _README.encode())

        # Signed after the entries were read, so that it covers them all.
        note, signer = sign_head(store)
        add("checkpoint.txt", note.encode())
        size = Checkpoint.claimed_by(note).size
        with store.read() as db:
            proofs = [
                {"seq": seq, "proof": [b64encode(node).decode() for node in log.inclusion_proof(db, seq, size)]}
                for seq, _ in entries
            ]
        manifest = orjson.dumps(
            {"format": BUNDLE_FORMAT, **subject, "entries": proofs, "renewals": renewals, "files": files},
            option=orjson.OPT_INDENT_2,
        )
        archive.writestr("manifest.json", manifest)
        archive.writestr("manifest.sig", signer.sign(manifest_statement(manifest)))


def _refuse_altered(db: Connection, machine: str, entries: list[tuple[int, str]]) -> None:
    """The readable files come from the store's tables, and the signature would vouch for any edit made there."""
    faults = [fault.text for fault in Crosscheck(db).entries([orjson.loads(body) for _, body in entries])]
    if faults := faults or list(machine_faults(db, machine)):
        raise IntegrityError(f"Nothing was exported. {faults[0]} Run `gearproof audit verify`.")


def _subject(db: Connection, validation_id: str | None, machine: str | None) -> dict[str, Any]:
    if validation_id is not None:
        validation = get_validation(db, validation_id)
        report_hashes(validation)
        machine = validation.machine
    elif machine is None:
        raise StoreError("Name a validation or a machine to export.")
    # The time first, so that each decision behind the status is in force at that time.
    exported, status = clock.now(), release_status(db, machine)
    current = validation_id in (None, status["validation"])
    return {
        "scope": "machine" if validation_id is None else "report",
        "machine": status["machine"],
        "validation": validation_id or status["validation"],
        "exported": clock.stamp(exported),
        "current": current,
        "release": status["release"] if current else None,
        "release_until": status["until"] if current else None,
    }


def _renewed(db: Connection, machine: str, validation_id: str | None) -> list[Validation]:
    """The reports that have no entry of their own."""
    query = select_validations().where(is_named(machine), validations.c.repeats_seq.is_not(None))
    if validation_id is not None:
        query = query.where(validations.c.id == validation_id)
    return [Validation._make(row) for row in db.execute(query.order_by(validations.c.log_seq))]


def _renewal_proof(db: Connection, row: Validation, entry: dict[str, Any]) -> dict[str, Any]:
    leaves = [Leaf.of(each) for each in renewed_by(db, entry)]
    index = leaves.index(Leaf.of(row))
    proof = [root_of(leaves[start:end]) for start, end in merkle.inclusion_spans(index, len(leaves))]
    return {
        "seq": row.log_seq,
        "leaf": tuple(leaves[index]),
        "index": index,
        "proof": [b64encode(node).decode() for node in proof],
    }


def _entries(
    db: Connection, machine: str, validation_id: str | None, renewed: list[Validation]
) -> list[tuple[int, str]]:
    column = log_entries.c
    entries = select(column.seq, column.body)
    wanted = entries.where(column.machine == machine)
    if validation_id is not None:
        revision_id = get_validation(db, validation_id).revision_id
        submitted = select(revisions.c.log_seq).where(revisions.c.id == revision_id).scalar_subquery()
        wanted = wanted.where(
            or_(
                column.subject == validation_id,
                column.seq == submitted,
                column.kind.like("decision.%"),
                column.kind.in_((*LASTING, NOT_REVALIDATED, REVALIDATED)),
            )
        )
    of_renewals = entries.where(column.seq.in_({seq for row in renewed for seq in (row.log_seq, row.repeats_seq)}))
    rows = {*db.execute(wanted), *db.execute(of_renewals)}
    packs = {orjson.loads(row.body)["data"].get("pack") for row in rows} - {None}
    activations = select(pack_activations.c.log_seq).where(pack_activations.c.pack_hash.in_(packs))
    return sorted((seq, body) for seq, body in [*rows, *db.execute(entries.where(column.seq.in_(activations)))])
