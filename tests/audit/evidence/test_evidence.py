"""Bundles and replay."""

import io
import zipfile

import orjson
import pytest

from audit.database.blobs import content_hash
from audit.database.store import Store
from audit.errors import ConflictError, IntegrityError, NotFoundError
from audit.evidence import replay as replay_module
from audit.evidence.bundle import export_bundle, manifest_statement
from audit.evidence.bundle_check import verify_bundle
from audit.evidence.replay import replay
from audit.packs import stored as packs
from audit.packs.stored import activate_pack
from audit.quality.decisions import revoke
from audit.trail.checkpoints import public_key, sign_head
from rules.engine import evaluate
from tests.audit.conveyors import OVERLOADED, PASSING, grant, queue, revalidate, site_pack, submit, tamper


def members(bundle):
    with zipfile.ZipFile(io.BytesIO(bundle)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file


def kinds(files):
    entries = [orjson.loads(content) for name, content in files.items() if name.startswith("log/")]
    return [entry["kind"] for entry in sorted(entries, key=lambda entry: entry["seq"])]


def test_a_bundle_holds_one_report_or_a_whole_machine_and_nothing_of_others(store):
    first = submit(store, PASSING).validation_id
    submit(store, PASSING, machine="SECRET-9")
    second = submit(store, OVERLOADED, revision="B").validation_id
    concession = grant(store)

    whole = export_bundle(store, machine="CV-1")
    result = verify_bundle(io.BytesIO(whole), public_key(store), replay=True)
    assert result.problems == []
    expected = {"validation": second, "verdict": "fail", "release": "released_by_concession", "reports": 2}
    assert expected.items() <= result.facts.items()
    assert [(each["validation"], each["identical"]) for each in result.replays] == [(first, True), (second, True)]
    files = members(whole)
    assert not any(b"SECRET-9" in content for content in files.values())
    assert [each["id"] for each in orjson.loads(files["decisions.json"])] == [concession["id"]]
    assert b"DEV-1" in files["report.html"]

    one = export_bundle(store, first)
    assert kinds(members(one)) == ["request.submitted", "pack.activated", "report.recorded", "decision.made"]
    facts = verify_bundle(io.BytesIO(one), public_key(store)).facts
    assert (facts["verdict"], facts["current"], facts["release"]) == ("pass", False, None)


@pytest.mark.parametrize(
    "edit",
    [
        "UPDATE machines SET release = 'released'",
        "UPDATE validations SET report_hash = (SELECT report_hash FROM validations WHERE verdict = 'pass')",
    ],
)
def test_an_edited_record_is_not_signed_into_a_bundle(sqlite_store, edit):
    submit(sqlite_store, PASSING, machine="CV-2")
    submit(sqlite_store, OVERLOADED)
    tamper(sqlite_store, edit)
    with pytest.raises(IntegrityError, match="Nothing was exported"):
        export_bundle(sqlite_store, machine="CV-1")


@pytest.mark.parametrize("ending", ["revoked", "expired", "revised"])
def test_a_signed_release_must_follow_from_the_entries(sqlite_store, wait, ending):
    submit(sqlite_store, OVERLOADED)
    decision = grant(sqlite_store, days=2)
    if ending == "revoked":
        with sqlite_store.write() as db:
            revoke(db, decision["id"], actor="quinn", reason="Field failure")
    elif ending == "expired":
        wait(days=3)
    else:
        queue(sqlite_store, OVERLOADED, revision="B")
    files = members(export_bundle(sqlite_store, machine="CV-1"))
    claim = {"release": "released_by_concession", "release_until": decision["expires"]}
    manifest = orjson.dumps(orjson.loads(files["manifest.json"]) | claim)
    files |= {"manifest.json": manifest, "manifest.sig": sign_head(sqlite_store)[1].sign(manifest_statement(manifest))}
    assert verify_bundle(zipped(files), public_key(sqlite_store)).problems == [
        "The release state released_by_concession does not follow from the entries."
    ]


def test_any_change_to_a_bundle_is_caught(sqlite_store, tmp_path):
    submit(sqlite_store, OVERLOADED)
    decision = grant(sqlite_store)
    with sqlite_store.write() as db:
        revoke(db, decision["id"], actor="quinn", reason="Field failure")
    bundle, key = export_bundle(sqlite_store, machine="CV-1"), public_key(sqlite_store)
    files = members(bundle)
    assert verify_bundle(zipped(files), key).intact
    for name, content in files.items():
        without = {other: files[other] for other in files if other != name}
        for changed in (without, files | {name: content + b" "}, files | {name: b"X" + content[1:]}):
            assert name.split(".")[0] in verify_bundle(zipped(changed), key).problems[0]
    assert "was added" in verify_bundle(zipped(files | {"approval.pdf": b"x"}), key).problems[0]
    for damaged in (b"", bundle[: len(bundle) // 2], bundle[:500] + bytes(100) + bundle[600:]):
        assert not verify_bundle(io.BytesIO(damaged), key).intact
    with Store.open(tmp_path / "other") as other:
        assert "not signed with the key" in verify_bundle(io.BytesIO(bundle), public_key(other)).problems[0]


@pytest.mark.parametrize(("folder", "words"), [("log/2", "not in the log"), ("reports/", "not the content")])
def test_a_newly_signed_manifest_cannot_change_what_the_checkpoint_covers(sqlite_store, folder, words):
    files = members(export_bundle(sqlite_store, submit(sqlite_store, OVERLOADED).validation_id))
    [name] = [name for name in files if name.startswith(folder)]
    files[name] = files[name].replace(b'"fail"', b'"pass"')
    manifest = orjson.loads(files["manifest.json"])
    manifest["files"][name]["sha256"] = content_hash(files[name])
    files["manifest.json"] = orjson.dumps(manifest)
    files["manifest.sig"] = sign_head(sqlite_store)[1].sign(manifest_statement(files["manifest.json"]))
    assert words in verify_bundle(zipped(files), public_key(sqlite_store)).problems[0]


def test_there_is_no_bundle_or_replay_without_a_report(sqlite_store):
    waiting = queue(sqlite_store, PASSING)
    with pytest.raises(ConflictError, match="has no report"):
        export_bundle(sqlite_store, waiting)
    with pytest.raises(NotFoundError):
        export_bundle(sqlite_store, machine="CV-9")
    with sqlite_store.read() as db, pytest.raises(ConflictError, match="has no report"):
        replay(db, waiting)


def test_replay_uses_the_pack_of_its_day(store):
    submit(store, PASSING)
    [strict] = revalidate(store, site_pack(150))
    with store.write() as db:
        activate_pack(db, site_pack(250), actor="ada", reason="Relaxed")
    packs._loaded.clear()
    with store.read() as db:
        result = replay(db, strict.validation_id)
    assert (result["identical"], result["verdict_now"], result["engine_changed"]) == (True, "fail", False)


def test_replay_says_exactly_what_a_changed_engine_does_differently(sqlite_store, monkeypatch):
    submit(sqlite_store, PASSING)
    [stored] = revalidate(sqlite_store, site_pack(250))
    other = site_pack(150)
    monkeypatch.setattr(replay_module, "evaluate", lambda _, request: evaluate(other, request))
    monkeypatch.setattr(replay_module, "ENGINE_VERSION", "99.0.0")
    with sqlite_store.read() as db:
        result = replay(db, stored.validation_id)
    assert (result["same"], result["engine_changed"], result["engine_now"]) == (False, True, "99.0.0")
    assert [(each["rule"], each["then"], each["now"]) for each in result["differences"]] == [
        (None, {"part": "BP120-60", "verdict": "pass"}, {"part": "BP120-60", "verdict": "fail"}),
        ("site.torque", {"status": "pass", "value": 200, "limit": 250}, {"status": "fail", "value": 200, "limit": 150}),
    ]
