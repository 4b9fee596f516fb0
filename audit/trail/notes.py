"""Signed notes and checkpoints with Ed25519, as c2sp.org/signed-note and c2sp.org/tlog-checkpoint define them."""

import re
from base64 import b64decode, b64encode
from hashlib import sha256
from typing import NamedTuple, Self

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from audit.errors import IntegrityError, StoreError

_ED25519 = b"\x01"
_BASE64 = r"(?:[A-Za-z0-9+/]{4})*(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?"
_PUBLIC_KEY = re.compile(r"([^\s+]+)\+([0-9a-f]{8})\+([A-Za-z0-9+/]{44})")
_SIGNATURE = re.compile(rf"— ([^\s+]+) ({_BASE64})")
_CHECKPOINT = re.compile(r"([^\n]+)\n(0|[1-9][0-9]{0,17})\n([A-Za-z0-9+/]{43}=)\n(?:[^\n]+\n)*")


class PublicKey(NamedTuple):
    name: str  # also the origin line of the log's checkpoints
    raw: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        if match := _PUBLIC_KEY.fullmatch(text.strip()):
            typed = b64decode(match[3])
            key = cls(match[1], typed[1:])
            if typed[:1] == _ED25519 and key.id.hex() == match[2]:
                return key
        raise StoreError("That is not a public key. Give the whole line that `gearproof audit public-key` prints.")

    @property
    def id(self) -> bytes:
        return sha256(self.name.encode() + b"\n" + _ED25519 + self.raw).digest()[:4]

    def __str__(self) -> str:
        return f"{self.name}+{self.id.hex()}+{b64encode(_ED25519 + self.raw).decode()}"


def public_half(name: str, key: Ed25519PrivateKey) -> PublicKey:
    return PublicKey(name, key.public_key().public_bytes_raw())


def sign_note(text: str, name: str, key: Ed25519PrivateKey) -> str:
    signature = public_half(name, key).id + key.sign(text.encode())
    return f"{text}\n— {name} {b64encode(signature).decode()}\n"


def _split(note: str) -> tuple[str, list[tuple[str, bytes]]]:
    text, separator, rest = note.rpartition("\n\n")
    lines = [_SIGNATURE.fullmatch(line) for line in rest.split("\n")[:-1]]
    if not (separator and note.endswith("\n") and lines and all(lines)) or re.search("[\0-\t\v-\x1f]", note):
        raise IntegrityError("it is not a signed note")
    return text + "\n", [(line[1], b64decode(line[2])) for line in lines if line]


def open_note(note: str, key: PublicKey) -> str:
    """The note's text, if this key signed it. Other signatures, such as a witness's, are ignored."""
    text, signatures = _split(note)
    ours = [signature[4:] for name, signature in signatures if name == key.name and signature[:4] == key.id]
    if not ours:
        raise IntegrityError(f"it was not signed with the key {key}")
    try:
        for signature in ours:
            Ed25519PublicKey.from_public_bytes(key.raw).verify(signature, text.encode())
    except InvalidSignature:
        raise IntegrityError("its signature does not match its text") from None
    return text


class Checkpoint(NamedTuple):
    origin: str
    size: int
    root: bytes

    @property
    def text(self) -> str:
        return f"{self.origin}\n{self.size}\n{b64encode(self.root).decode()}\n"

    @classmethod
    def claimed_by(cls, note: str) -> Self:
        """What a note says, whoever signed it."""
        if match := _CHECKPOINT.fullmatch(_split(note)[0]):
            return cls(match[1], int(match[2]), b64decode(match[3]))
        raise IntegrityError("it is not a checkpoint")

    @classmethod
    def open(cls, note: str, key: PublicKey) -> Self:
        open_note(note, key)
        checkpoint = cls.claimed_by(note)
        if checkpoint.origin != key.name:
            raise IntegrityError(f"it belongs to another log, {checkpoint.origin}")
        return checkpoint
