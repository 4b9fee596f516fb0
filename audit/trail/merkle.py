"""Merkle tree hashing and proofs, as in RFC 9162 section 2.1. Nothing here touches the database."""

from collections.abc import Iterable, Sequence
from hashlib import sha256

HASH_BYTES = 32

# Leaves from start up to, but not including, end.
Span = tuple[int, int]


def leaf_hash(entry: bytes) -> bytes:
    return sha256(b"\x00" + entry).digest()


def node_hash(left: bytes, right: bytes) -> bytes:
    return sha256(b"\x01" + left + right).digest()


def fold(peaks: Sequence[bytes]) -> bytes:
    """The root over full subtrees, given from the left."""
    if not peaks:
        return sha256().digest()
    root = peaks[-1]
    for peak in reversed(peaks[:-1]):
        root = node_hash(peak, root)
    return root


class Frontier:
    """The right edge of a tree: all that is needed to extend it, in memory that grows with log(size)."""

    def __init__(self, size: int = 0, peaks: Iterable[bytes] = ()) -> None:
        self.size = size
        self.peaks = list(peaks)

    def append(self, entry: bytes) -> bytes:
        """Add a leaf. Returns its hash, followed by that of each full subtree it completes."""
        completed = [leaf_hash(entry)]
        while self.size >> (len(completed) - 1) & 1:
            completed.append(node_hash(self.peaks.pop(), completed[-1]))
        self.peaks.append(completed[-1])
        self.size += 1
        return b"".join(completed)

    @property
    def root(self) -> bytes:
        return fold(self.peaks)


def full_subtrees(span: Span) -> list[tuple[int, int]]:
    """The full subtrees that make up a subtree, from the left, each as its last leaf and its height."""
    start, end = span
    found = []
    while start < end:
        height = (end - start).bit_length() - 1
        start += 1 << height
        found.append((start - 1, height))
    return found


def _split(start: int, end: int) -> int:
    return start + (1 << (end - start - 1).bit_length() - 1)


def inclusion_spans(index: int, size: int) -> list[Span]:
    """The subtrees whose hashes prove that a leaf is in a tree (section 2.1.3.1)."""
    if not 0 <= index < size:
        raise ValueError(f"Entry {index} is not in a log of {size} entries.")
    spans, start, end = [], 0, size
    while end - start > 1:
        middle = _split(start, end)
        spans.append((middle, end) if index < middle else (start, middle))
        start, end = (start, middle) if index < middle else (middle, end)
    return spans[::-1]


def consistency_spans(old_size: int, size: int) -> list[Span]:
    """The subtrees whose hashes prove that a tree extends an earlier one (section 2.1.4.1)."""
    if not 0 <= old_size <= size:
        raise ValueError(f"A log of {size} entries cannot extend one of {old_size}.")
    if old_size == 0:
        return []
    spans, start, end = [], 0, size
    while end != old_size:
        middle = _split(start, end)
        spans.append((middle, end) if old_size <= middle else (start, middle))
        start, end = (start, middle) if old_size <= middle else (middle, end)
    if start > 0:
        spans.append((start, end))
    return spans[::-1]


def verify_inclusion(entry: bytes, index: int, size: int, proof: Sequence[bytes], root: bytes) -> bool:
    if not 0 <= index < size:
        return False
    spans = inclusion_spans(index, size)
    if not _fits(proof, spans):
        return False
    running = leaf_hash(entry)
    for (start, _), sibling in zip(spans, proof, strict=True):
        running = node_hash(running, sibling) if start > index else node_hash(sibling, running)
    return running == root


def verify_consistency(old_size: int, old_root: bytes, size: int, root: bytes, proof: Sequence[bytes]) -> bool:
    if not 0 <= old_size <= size:
        return False
    spans = consistency_spans(old_size, size)
    if not _fits(proof, spans):
        return False
    if old_size == 0:
        return old_root == fold([]) and (size > 0 or root == old_root)
    steps = list(zip(spans, proof, strict=True))
    # The proof leaves out the old tree's root when that is itself a node of the new tree.
    old = new = steps.pop(0)[1] if spans and spans[0][1] == old_size else old_root
    for (start, _), sibling in steps:
        if start >= old_size:
            new = node_hash(new, sibling)
        else:
            old, new = node_hash(sibling, old), node_hash(sibling, new)
    return old == old_root and new == root


def _fits(proof: Sequence[bytes], spans: Sequence[Span]) -> bool:
    return len(proof) == len(spans) and all(len(node) == HASH_BYTES for node in proof)
