"""Verifying a whole store in one pass and constant memory: the log, its checkpoints, and what its entries name."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

import orjson
from sqlalchemy import Connection, Row, select
from sqlalchemy.exc import DatabaseError, OperationalError

from audit import clock
from audit.database.store import Store
from audit.database.tables import checkpoints as stored_checkpoints
from audit.database.tables import log_entries
from audit.errors import IntegrityError, NoStoreError, StoreError
from audit.evidence.crosscheck import Crosscheck, Fault
from audit.key_file import read_key
from audit.settings import StoreSettings
from audit.trail import log, merkle
from audit.trail.checkpoints import kept_checkpoint, kept_checkpoint_path
from audit.trail.keys import registered_keys
from audit.trail.notes import Checkpoint, PublicKey, public_half

PAGE = 500
MAX_PROBLEMS = 20


@dataclass
class Verification:
    entries: int = 0
    signed_entries: int = 0  # how many of them a verified checkpoint covers
    checkpoints: int = 0
    public_key: str | None = None
    first_bad: int | None = None
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # what this verification could not show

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
        return {"intact": self.intact, **asdict(self)}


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
) -> Verification:
    """`checkpoints` are those kept elsewhere. Without `public_key`, the key file says which key to trust."""
    result = Verification()
    given = PublicKey.parse(public_key) if public_key is not None else None
    outside = [("The checkpoint given", note) for note in checkpoints]
    # Read before the snapshot begins, or a checkpoint signed meanwhile would be ahead of it.
    if (kept := kept_checkpoint(store)) is not None:
        outside.append((f"The checkpoint in {kept_checkpoint_path(store)}", kept))
    with store.read() as db:
        try:
            heads = _signed_heads(db, _trusted_keys(db, store, given, result), outside, result)
            _walk(db, heads, result, progress)
        except (ValueError, TypeError) as error:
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
    db: Connection, keys: dict[int, PublicKey], outside: list[tuple[str, str]], result: Verification
) -> list[_Head]:
    """The heads that the log must pass through, the largest first."""
    heads = []
    stored = [("A stored checkpoint", note) for note in db.scalars(select(stored_checkpoints.c.note))]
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
    return sorted(heads, reverse=True)


def _pages(db: Connection) -> Iterator[Sequence[Row[Any]]]:
    query = select(log_entries).order_by(log_entries.c.seq).limit(PAGE)
    page = db.execute(query).all()
    while page:
        yield page
        page = db.execute(query.where(log_entries.c.seq > page[-1].seq)).all()


def _walk(
    db: Connection, heads: list[_Head], result: Verification, progress: Callable[[int, int], None] | None
) -> None:
    tree, crosscheck, size = merkle.Frontier(), Crosscheck(db), log.log_size(db)
    for page in _pages(db):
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
        result.add(*crosscheck.entries(entries))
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
    for fault in crosscheck.leftovers():
        result.add(fault)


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
