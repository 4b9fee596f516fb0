import pytest
from hypothesis import given
from hypothesis import strategies as st

from audit.database.tables import log_entries
from audit.errors import NotFoundError
from audit.trail import log, merkle
from audit.trail.proofs import prove_consistency, prove_inclusion
from tests.audit.rfc9162 import path, subproof, tree_hash

# Certificate Transparency's published test tree.
CT_LEAVES = [
    bytes.fromhex(leaf)
    for leaf in ("", "00", "10", "2021", "3031", "40414243", "5051525354555657", "606162636465666768696a6b6c6d6e6f")
]
CT_ROOT_3 = bytes.fromhex("aeb6bcfe274b70a14fb067a5e5578264db0fa9b51af5e0ba159158f329e06e77")
CT_ROOT_8 = bytes.fromhex("5dc9da79a70659a9ad559cb701ded9a2ab9d823aad2f4960cfe370eff4604328")
CT_INCLUSION_5 = [
    "bc1a0643b12e4d2d7c77918f44e0f4f79a838b6cf9ec5b5c283e1f4d88599e6b",
    "ca854ea128ed050b41b35ffc1b87b8eb2bde461e9e3b5596ece6b9d5975a0ae0",
    "d37ee418976dd95753c1c73862b9398fa2a2cf9b4ff0fdfe8b30cd95209614b7",
]
CT_CONSISTENCY_3 = [
    "0298d122906dcfc10892cb53a73992fc5b9f493ea4c9badb27b791b4127a7fe7",
    "07506a85fd9dd2f120eb694f86011e5bb4662e5c415a62917033d4a9624487e7",
    "fac54203e7cc696cf0dfcb42c92a1d9dbaf70ad9e621f4bd8d98662f00e3c125",
    "6b47aaf29ee3c2af9af889bc1fb9254dabd31177f16232dd6aab035ca39bf6e4",
]

trees = st.lists(st.binary(max_size=4), min_size=2, max_size=70, unique=True)


def test_the_published_vectors():
    tree = merkle.Frontier()
    for leaf in CT_LEAVES:
        tree.append(leaf)
    assert tree.root == CT_ROOT_8 == tree_hash(CT_LEAVES)
    assert merkle.verify_inclusion(CT_LEAVES[5], 5, 8, [*map(bytes.fromhex, CT_INCLUSION_5)], CT_ROOT_8)
    assert merkle.verify_consistency(3, CT_ROOT_3, 8, CT_ROOT_8, [*map(bytes.fromhex, CT_CONSISTENCY_3)])


def test_every_stored_proof_is_the_one_that_the_rfc_defines(store):
    with store.write() as db:
        for count in (1, 1, 5, 0, 2, 8, 1):
            log.append(db, *[log.Entry("test.noted", "ann", "because")] * count)
        leaves = [row.body.encode() for row in db.execute(log_entries.select().order_by("seq"))]
        assert len(leaves) == 18
        for size in range(1, 19):
            root = log.root_hash(db, size)
            assert root == tree_hash(leaves[:size])
            for seq in range(size):
                proof = log.inclusion_proof(db, seq, size)
                assert proof == path(seq, leaves[:size])
                assert merkle.verify_inclusion(leaves[seq], seq, size, proof, root)
                proof = log.consistency_proof(db, seq + 1, size)
                assert proof == subproof(seq + 1, leaves[:size])
                assert merkle.verify_consistency(seq + 1, tree_hash(leaves[: seq + 1]), size, root, proof)


def damaged(proof):
    yield [*proof, bytes(32)]
    for at, node in enumerate(proof):
        yield proof[:at] + proof[at + 1 :]
        yield [*proof[:at], bytes([node[0] ^ 1]) + node[1:], *proof[at + 1 :]]


@given(trees, st.data())
def test_an_inclusion_proof_proves_nothing_else(leaves, data):
    size, root = len(leaves), tree_hash(leaves)
    index = data.draw(st.integers(0, size - 1))
    proof = path(index, leaves)
    assert merkle.verify_inclusion(leaves[index], index, size, proof, root)
    assert not merkle.verify_inclusion(b"forged", index, size, proof, root)
    assert not any(merkle.verify_inclusion(leaves[index], index, size, bad, root) for bad in damaged(proof))
    others = (other for other in range(-1, size + 1) if other != index)
    assert not any(merkle.verify_inclusion(leaves[index], other, size, proof, root) for other in others)


@given(trees, st.data())
def test_no_consistency_proof_joins_a_rewritten_history(leaves, data):
    size, root = len(leaves), tree_hash(leaves)
    old_size = data.draw(st.integers(1, size))
    old_root, proof = tree_hash(leaves[:old_size]), subproof(old_size, leaves)
    assert merkle.verify_consistency(old_size, old_root, size, root, proof)
    assert not any(merkle.verify_consistency(old_size, old_root, size, root, bad) for bad in damaged(proof))
    leaves[data.draw(st.integers(0, old_size - 1))] = b"forged"
    for attempt in (proof, subproof(old_size, leaves)):
        assert not merkle.verify_consistency(old_size, old_root, size, tree_hash(leaves), attempt)


@pytest.mark.parametrize("prove", [prove_inclusion, prove_consistency])
@pytest.mark.parametrize("arguments", [(-1, None), (3, None), (0, 3), (0, -1), (2**70, None)])
def test_a_proof_beyond_the_log_is_refused(sqlite_store, prove, arguments):
    with sqlite_store.write() as db:
        log.append(db, *[log.Entry("test.noted", "ann", "because")] * 2)
        with pytest.raises(NotFoundError):
            prove(db, *arguments)
