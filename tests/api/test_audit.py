import base64
import csv
import hashlib
import io
import json
import zipfile

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from tests.api.site import conveyor


def tree_hash(leaves):
    """RFC 9162, section 2.1.1."""
    if len(leaves) == 1:
        return hashlib.sha256(b"\0" + leaves[0]).digest()
    split = 1 << (len(leaves) - 1).bit_length() - 1
    return hashlib.sha256(b"\1" + tree_hash(leaves[:split]) + tree_hash(leaves[split:])).digest()


def test_the_log_is_searched_and_exported(any_site):
    site = any_site
    site.validated(conveyor("CV-1", 600))
    site.validated(conveyor("CV-2"), site.quality)
    everything = site.every("/v1/audit/entries")
    assert [entry["seq"] for entry in everything] == list(reversed(range(len(everything))))

    def found(**query):
        return [(entry["machine"], entry["kind"]) for entry in site.every("/v1/audit/entries", **query)]

    assert found(rule="worm.torque", status="fail") == [("CV-1", "report.recorded")]
    assert (
        found(person="quinn") == found(machine="CV-2") == [("CV-2", "report.recorded"), ("CV-2", "request.submitted")]
    )
    assert found(until="2001-01-01") == []
    table = site.viewer.get("/v1/audit/export", params={"machine": "CV-1"}).content.decode("utf-8-sig")
    assert [row["kind"] for row in csv.DictReader(io.StringIO(table))] == ["request.submitted", "report.recorded"]


def test_an_outsider_can_check_the_export_against_a_signed_checkpoint(site):
    assert site.viewer.get("/v1/audit/checkpoint").status_code == 404
    site.validated(conveyor())
    note = site.viewer.post("/v1/audit/checkpoint").text
    assert site.viewer.get("/v1/audit/checkpoint").text == note
    statement, signature = note.split("\n\n")
    key = base64.b64decode(site.viewer.get("/v1/audit/public-key").text.strip().split("+", 2)[2])[1:]
    Ed25519PublicKey.from_public_bytes(key).verify(
        base64.b64decode(signature.split()[-1])[4:], f"{statement}\n".encode()
    )

    site.validated(conveyor("CV-2"))
    _, size, root = statement.splitlines()
    leaves = site.viewer.get("/v1/audit/export", params={"format": "jsonl"}).content.splitlines()
    assert tree_hash(leaves[: int(size)]) == base64.b64decode(root)
    inclusion = site.get("/v1/audit/proofs/inclusion", seq=0, size=2)
    assert json.loads(inclusion["entry"])["seq"] == 0
    assert [base64.b64decode(node) for node in inclusion["proof"]] == [tree_hash(leaves[1:2])]
    consistency = site.get("/v1/audit/proofs/consistency", old_size=size)
    assert (consistency["old_root"], base64.b64decode(consistency["root"])) == (root, tree_hash(leaves))
    assert site.viewer.get("/v1/audit/proofs/inclusion", params={"seq": len(leaves)}).status_code == 404


def test_verify_takes_a_checkpoint_that_was_kept_elsewhere(site):
    site.validated(conveyor())
    note = site.viewer.post("/v1/audit/checkpoint").text
    origin, size, rest = note.split("\n", 2)

    def verify(**body):
        return site.viewer.post("/v1/audit/verify", json=body).json()

    assert site.viewer.post("/v1/audit/verify").json()["intact"]
    assert verify(checkpoints=[note])["intact"]
    assert not verify(checkpoints=[f"{origin}\n{int(size) + 1}\n{rest}"])["intact"]
    assert verify(public_key="nonsense")["errors"][0]["pointer"] == "#/public_key"


def test_a_machine_s_bundle_holds_each_revision(site):
    for revision in "AB":
        site.validated(conveyor(revision=revision))
    names = zipfile.ZipFile(io.BytesIO(site.viewer.get("/v1/machines/CV-1/bundle").content)).namelist()
    assert sum(name.startswith("reports/") for name in names) == 2
    assert site.viewer.get("/v1/machines/CV-9/bundle").status_code == 404
