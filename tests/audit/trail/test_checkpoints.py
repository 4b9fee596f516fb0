from base64 import b64decode, b64encode
from hashlib import sha256

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from hypothesis import given
from hypothesis import strategies as st

from audit.errors import IntegrityError, StoreError
from audit.evidence.verify import verify_store
from audit.trail import log
from audit.trail.checkpoints import latest_checkpoint, public_key, rekey, sign_checkpoint
from audit.trail.notes import Checkpoint, PublicKey, open_note, public_half, sign_note
from audit.trail.search import Query, export_log
from tests.audit.rfc9162 import tree_hash

# The example in the documentation of Go's sumdb/note, the format's reference implementation.
GO_KEY = "PeterNeumann+c74f20a3+ARpc2QcUPDhMQegwxbzhKqiBfsVkmqq/LDE4izWy10TW"
GO_TEXT = "If you think cryptography is the answer to your problem,\nthen you don't know what your problem is.\n"
GO_NOTE = (
    f"{GO_TEXT}\n— PeterNeumann "
    "x08go/ZJkuBS9UG/SffcvIAQxVBtiFupLLr8pAcElZInNIuGUgYN1FFYC2pZSNXgKvqfqdngotpRZb6KE6RyyBwJnAM=\n"
)

KEY = Ed25519PrivateKey.from_private_bytes(bytes(32))
HEAD = Checkpoint("example.org/log", 12, bytes(range(32)))
NOTE, PUBLIC = sign_note(HEAD.text, HEAD.origin, KEY), public_half(HEAD.origin, KEY)


def add_entries(store, count):
    with store.write() as db:
        log.append(db, *[log.Entry("test.noted", "ann", "because")] * count)


def test_a_note_of_the_reference_implementation_opens():
    assert str(PublicKey.parse(GO_KEY)) == GO_KEY
    assert open_note(GO_NOTE, PublicKey.parse(GO_KEY)) == GO_TEXT


def test_an_outsider_can_check_a_checkpoint_against_the_export_without_our_code(store):
    add_entries(store, 6)
    origin, size, root, blank, signature_line, end = sign_checkpoint(store).split("\n")
    leaves = b"".join(export_log(store, Query(), "jsonl")).splitlines()
    assert (int(size), b64decode(root), blank, end) == (len(leaves), tree_hash(leaves), "", "")

    name, key_id, typed_key = public_key(store).split("+", 2)
    dash, signer, signature = signature_line.split(" ")
    assert (dash, signer, name) == ("\u2014", origin, origin)
    assert (
        b64decode(signature)[:4].hex() == key_id == sha256(f"{name}\n".encode() + b64decode(typed_key)).hexdigest()[:8]
    )
    Ed25519PublicKey.from_public_bytes(b64decode(typed_key)[1:]).verify(
        b64decode(signature)[4:], f"{origin}\n{size}\n{root}\n".encode()
    )


def test_a_witness_may_add_its_signature():
    assert Checkpoint.open(f"{NOTE}— witness.example {b64encode(bytes(76)).decode()}\n", PUBLIC) == HEAD


@given(st.integers(0, len(NOTE) - 1), st.text(max_size=2))
def test_an_edited_checkpoint_never_says_something_else(at, replacement):
    try:
        opened = Checkpoint.open(NOTE[:at] + replacement + NOTE[at + 1 :], PUBLIC)
    except IntegrityError:
        return
    assert opened == HEAD


@pytest.mark.parametrize("text", ["", "key", GO_KEY[:-1], GO_KEY.replace("c74f", "c74e"), GO_KEY.replace("Peter", "P")])
def test_a_mistyped_public_key_is_refused(text):
    with pytest.raises(StoreError, match="not a public key"):
        PublicKey.parse(text)


def test_signing_an_unchanged_log_again_adds_nothing(store):
    note = sign_checkpoint(store)
    assert sign_checkpoint(store) == note
    with store.read() as db:
        assert (log.log_size(db), latest_checkpoint(db)) == (1, note)
    assert store.settings.key_path.stat().st_mode & 0o077 == 0


def test_a_lost_key_is_never_replaced_unasked(store):
    old_note, old_key = sign_checkpoint(store), public_key(store)
    store.settings.key_path.unlink()
    add_entries(store, 2)
    with pytest.raises(StoreError, match=r"signing key .* is missing"):
        sign_checkpoint(store)
    assert "taken from the log itself" in verify_store(store).warnings[0]

    new_key = rekey(store, actor="root", reason="disk died")
    assert verify_store(store, [old_note, sign_checkpoint(store)], new_key).intact
    assert "replaced that key at entry 3" in verify_store(store, public_key=old_key).problems[0]


def test_a_file_that_is_no_key_is_not_overwritten(sqlite_store):
    sqlite_store.settings.key_path.write_text("my notes")
    with pytest.raises(StoreError, match="not an unencrypted Ed25519"):
        sign_checkpoint(sqlite_store)
    assert sqlite_store.settings.key_path.read_text() == "my notes"
