"""Verifying a whole store in one pass and constant memory: the log, its checkpoints, and what its entries name."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import orjson
from sqlalchemy import ColumnElement, Connection, Row, func, select
from sqlalchemy.exc import DatabaseError, OperationalError

from audit import clock
from audit.database.store import Store
from audit.database.tables import checkpoints as stored_checkpoints
from audit.database.tables import log_entries
from audit.errors import IntegrityError, NoStoreError, StoreError
from audit.evidence.acts_check import ActsCheck
from audit.evidence.crosscheck import Crosscheck, Fault
from audit.evidence.figures_check import figure_faults
from audit.evidence.nightly_check import NightlyCheck
from audit.key_file import read_key
from audit.settings import StoreSettings
from audit.trail import log, merkle
from audit.trail.checkpoints import kept_checkpoint, kept_checkpoint_path
from audit.trail.keys import abandoned_checkpoints, registered_keys
from audit.trail.notes import Checkpoint, PublicKey, public_half
from audit.trail.restores import ADVICE, unsettled_restore

PAGE = 500
MAX_PROBLEMS = 20
# What grants access or a release is little, and stays in force, so each verification holds all of it to the log again.
_STANDING = ("token", "person", "decision", "pack")


class Verified(NamedTuple):
    """The start of the log that an earlier verification found intact."""

    size: int = 0
    root: str = ""


@dataclass
class Verification:
    entries: int = 0
    signed_entries: int = 0  # how many of them a verified checkpoint covers
    checkpoints: int = 0
    public_key: str | None = None
    first_bad: int | None = None
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # what this verification could not show
    reached: Verified = field(default_factory=Verified)  # where the next may go on

    @property
    def intact(self) -> bool:
        return not self.problems

    def add(self, *faults: Fault) -> None:
        for fault in faults:
            if fault.seq is not None and (self.first_bad is None or fault.seq < self.first_bad):
                self.first_bad = fault.seq
                self.problems.insert(0, fault.text)
            elif fault.text not in self.problems:
                self.problems.append(fault.text)
            del self.problems[MAX_PROBLEMS:]

    def to_dict(self) -> dict[str, Any]:
        return {"intact": self.intact} | {name: value for name, value in asdict(self).items() if name != "reached"}


class _Head(NamedTuple):
    size: int
    root: bytes
    label: str


def open_and_verify(
    settings: StoreSettings,
    checkpoints: Sequence[str] = (),
    public_key: str | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Verification:
    """A database that is too damaged to open is not intact. Nor is one that is gone, if a checkpoint was signed."""
    try:
        store = Store.open(settings, create=False)
    except IntegrityError as error:
        return Verification(problems=[f"{error}."])
    except NoStoreError as error:
        if not checkpoints and kept_checkpoint(Store(settings)) is None:
            raise
        return Verification(first_bad=0, problems=["A checkpoint was signed, but its log is not there.", str(error)])
    with store:
        return verify_store(store, checkpoints, public_key, progress)


def verify_store(
    store: Store,
    checkpoints: Sequence[str] = (),
    public_key: str | None = None,
    progress: Callable[[int, int], None] | None = None,
    *,
    since: Verified | None = None,
) -> Verification:
    """`checkpoints` are those kept elsewhere. Without `public_key`, the key file says which key to trust.

    With `since`, the reports, requests and runs before it are taken as verified, and so are the lists' figures.
    """
    result = Verification()
    given = PublicKey.parse(public_key) if public_key is not None else None
    outside = [("The checkpoint given", note) for note in checkpoints]
    # Read before the snapshot begins, or a checkpoint signed meanwhile would be ahead of it.
    if (kept := kept_checkpoint(store)) is not None:
        outside.append((f"The checkpoint in {kept_checkpoint_path(store)}", kept))
    with store.read() as db:
        try:
            tree = _start(db, since)
            heads = _signed_heads(db, _trusted_keys(db, store, given, result), outside, tree.size, result)
            _walk(db, tree, heads, result, progress)
            if since is None and result.intact:
                for text in figure_faults(db):
                    result.add(Fault(None, text))
            _note_breaks(db, [note for _, note in outside], result)
        except (ValueError, TypeError, LookupError) as error:
            # SQLite lets anything be written into any column.
            result.add(Fault(None, f"A record at or after entry {result.entries} cannot be read: {error}."))
        except DatabaseError as error:
            if isinstance(error, OperationalError) and not store.is_sqlite:
                raise  # The server is away, which says nothing about its contents.
            result.add(Fault(None, f"The database is damaged: {str(error.orig).splitlines()[0]}."))
    if result.intact and result.signed_entries < result.entries:
        result.warnings.append(
            f"No checkpoint covers the entries from {result.signed_entries} on. Run `gearproof audit checkpoint`."
        )
    if result.intact and not checkpoints:
        result.warnings.append("Only a checkpoint kept elsewhere can show that the whole data folder was not put back.")
    return result


def _start(db: Connection, since: Verified | None) -> merkle.Frontier:
    """If the log no longer starts as it did, all of it is read, to find where."""
    with suppress(IntegrityError):
        if since and since.size and (tree := log.frontier(db, since.size)).root.hex() == since.root:
            return tree
    return merkle.Frontier()


def _note_breaks(db: Connection, outside: list[str], result: Verification) -> None:
    for seq, note in abandoned_checkpoints(db):
        text = f"Entry {seq} records that signed entries were given up, and quotes their checkpoint."
        if note in outside:
            result.add(Fault(None, f"{text} It is the one that was given."))
        elif text not in result.warnings:
            result.warnings.append(text)
    if unsettled_restore(db):
        result.warnings.append(f"Nothing is being signed, because a restore has not been settled. {ADVICE}")


def _trusted_keys(db: Connection, store: Store, given: PublicKey | None, result: Verification) -> dict[int, PublicKey]:
    """The log's keys. The last must be the trusted one; its checkpoints vouch for the entries that name the others."""
    try:
        keys = registered_keys(db)
    except IntegrityError as error:
        result.add(Fault(None, str(error)))
        keys = {}
    if not keys:
        if given:
            result.add(Fault(None, f"The log was never signed with the key {given}."))
        return {}
    seq, current = max(keys.items())
    result.public_key = str(current)
    if given is None:
        try:
            private = read_key(store.settings.key_path)
        except StoreError:
            private = None
        if private is None:
            result.warnings.append(
                "No key file can be read, so the key was taken from the log itself. Give a public key."
            )
        elif public_half(current.name, private) != current:
            result.add(Fault(None, f"The log is signed with {current}, not with the key in {store.settings.key_path}."))
    elif given != current:
        replaced = f" It replaced that key at entry {seq}." if given in keys.values() else ""
        result.add(Fault(None, f"The log is signed with {current}, not with the key given.{replaced}"))
    # A key is registered and used in one transaction.
    if db.scalar(select(stored_checkpoints.c.size).where(stored_checkpoints.c.size > seq).limit(1)) is None:
        result.add(Fault(None, f"The checkpoints signed after entry {seq} have been removed."))
    return keys


def _signed_heads(
    db: Connection, keys: dict[int, PublicKey], outside: list[tuple[str, str]], start: int, result: Verification
) -> list[_Head]:
    """The heads that the log must pass through, the largest first."""
    heads = []
    notes = db.scalars(select(stored_checkpoints.c.note).where(stored_checkpoints.c.size >= start))
    stored = [("A stored checkpoint", note) for note in notes]
    for label, note in outside + stored:
        try:
            claim = Checkpoint.claimed_by(note)
            in_force = [key for seq, key in keys.items() if seq < claim.size]
            if in_force:
                Checkpoint.open(note, in_force[-1])
            else:
                result.add(Fault(None, f"{label} is of the log {claim.origin}, whose key this log does not name."))
        except IntegrityError as error:
            result.add(Fault(None, f"{label} is not valid: {error}."))
        else:
            heads.append(_Head(claim.size, claim.root, label))
    return sorted((head for head in heads if head.size > start), reverse=True)


def _pages(db: Connection, *conditions: ColumnElement[bool]) -> Iterator[Sequence[Row[Any]]]:
    query = select(log_entries).where(*conditions).order_by(log_entries.c.seq).limit(PAGE)
    page = db.execute(query).all()
    while page:
        yield page
        page = db.execute(query.where(log_entries.c.seq > page[-1].seq)).all()


def _walk(
    db: Connection,
    tree: merkle.Frontier,
    heads: list[_Head],
    result: Verification,
    progress: Callable[[int, int], None] | None,
) -> None:
    crosscheck, acts, nights, size = Crosscheck(db), ActsCheck(), NightlyCheck(db), log.log_size(db)
    result.entries = start = tree.size
    if start:
        earlier, kind = log_entries.c.seq < start, log_entries.c.kind
        counts = {row[0]: row[1] for row in db.execute(select(kind, func.count()).where(earlier).group_by(kind))}
        standing = [name for name in counts if name.partition(".")[0] in _STANDING]
        crosscheck.pass_over({name: count for name, count in counts.items() if name not in standing})
        for page in _pages(db, earlier, kind.in_(standing)):
            result.add(*filter(None, map(_altered_leaf, page)))
            entries = [orjson.loads(row.body) for row in page]
            result.add(*crosscheck.entries(entries), *acts.entries(entries))
    for page in _pages(db, *([log_entries.c.seq >= start] if start else [])):
        entries, fault = [], None
        for row in page:
            entry = _read_entry(row, tree)
            if isinstance(entry, Fault):
                fault = entry
                break
            entries.append(entry)
            result.entries = tree.size
            if fault := _pass_heads(heads, tree, result):
                break
        result.add(*crosscheck.entries(entries), *acts.entries(entries), *nights.entries(entries))
        if fault:
            # Every later hash depends on this entry, so going on would only repeat the news.
            result.add(fault)
            return
        if progress:
            progress(tree.size, size)
    if heads:
        result.add(
            Fault(
                tree.size,
                f"Entries from {tree.size} on are missing. {heads[0].label} covers {heads[0].size}: "
                "the log was cut short, or the database is an older copy.",
            )
        )
    for fault in chain(crosscheck.leftovers(), nights.leftovers()):
        result.add(fault)
    # A run is checked from its first entry on.
    if result.intact and (reached := min(tree.size, nights.unfinished_from or tree.size)):
        result.reached = Verified(reached, log.root_hash(db, reached).hex())


def _altered_leaf(row: Row[Any]) -> Fault | None:
    if merkle.leaf_hash(row.body.encode()) == row.hashes[: merkle.HASH_BYTES]:
        return None
    return Fault(row.seq, f"Entry {row.seq} has been altered: it does not match its hash.")


def _read_entry(row: Row[Any], tree: merkle.Frontier) -> dict[str, Any] | Fault:
    seq = tree.size
    if row.seq != seq:
        return Fault(seq, f"Entry {seq} is missing: the next one is {row.seq}.")
    altered = Fault(seq, f"Entry {seq} has been altered: it does not match its hash.")
    try:
        entry = dict(orjson.loads(row.body))
        if entry["seq"] != seq:
            return Fault(seq, f"Entry {seq} is out of order: it was written as entry {entry['seq']}.")
        if tree.append(row.body.encode()) != row.hashes:
            return altered
        copies = {"time": clock.stamp(row.time), **{name: getattr(row, name) for name in _COPIED}}
        if changed := [name for name, value in copies.items() if entry[name] != value]:
            return Fault(seq, f"Entry {seq} has been altered: its {changed[0]} column is not what was hashed.")
    except (ValueError, TypeError, LookupError, AttributeError):
        return altered
    return entry


_COPIED = ("kind", "actor", "machine", "subject")


def _pass_heads(heads: list[_Head], tree: merkle.Frontier, result: Verification) -> Fault | None:
    reached = False
    while heads and heads[-1].size <= tree.size:
        head = heads.pop()
        if head.size == 0:
            continue
        if head.root != tree.root:
            # All the hashes agree with each other, so only checkpoints can narrow down where the change is.
            return Fault(
                result.signed_entries,
                f"History was rewritten between entries {result.signed_entries} and {head.size - 1}. "
                f"{head.label} has another root for {head.size} entries.",
            )
        reached = True
    if reached:
        result.checkpoints += 1
        result.signed_entries = tree.size
    return None
