"""Each test changes a store behind Gearproof's back, as the owner of its database could."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy import select

from audit.access.tokens import create_token, revoke_tokens
from audit.database.blobs import Blob
from audit.database.store import Store
from audit.database.tables import log_entries
from audit.errors import IntegrityError, NoStoreError, StoreError
from audit.evidence import verify
from audit.evidence.backup import backup, restore
from audit.evidence.verify import open_and_verify, verify_store
from audit.quality.decisions import revoke
from audit.register.reports import load_report
from audit.register.validations import get_validation
from audit.settings import StoreSettings
from audit.trail import log
from audit.trail.checkpoints import kept_checkpoint_path, public_key, rekey, sign_checkpoint
from audit.trail.merkle import Frontier
from tests.audit.conveyors import OVERLOADED, PASSING, grant, queue, submit, tamper


class Trail:
    """0 submission, 1 pack, 2 failed report, 3 key | 4 concession, 5 revocation, 6 submission, 7 report, 8 a note."""

    def __init__(self, store):
        failed = submit(store, OVERLOADED).validation_id
        self.early = sign_checkpoint(store)
        decision = grant(store)
        with store.write() as db:
            revoke(db, decision["id"], actor="quinn", reason="Field failure")
            self.failed = get_validation(db, failed)
        submit(store, PASSING, machine="CV-2")
        with store.write() as db:
            log.append(db, log.Entry("test.noted", "ann", "because"))
        self.late = sign_checkpoint(store)
        self.key = public_key(store)


@pytest.fixture
def trail(store, monkeypatch):
    monkeypatch.setattr(verify, "PAGE", 4)
    return Trail(store)


def caught(store, first_bad, words, **options):
    result = verify_store(store, **options)
    assert (result.intact, result.first_bad) == (False, first_bad), result.problems
    assert words in "\n".join(result.problems)


def rehash(store):
    with store.read() as db:
        rows = db.execute(select(log_entries).order_by(log_entries.c.seq)).all()
    tree = Frontier()
    for row in rows:
        tamper(store, "UPDATE log_entries SET hashes = :h WHERE seq = :s", h=tree.append(row.body.encode()), s=row.seq)


def test_an_untouched_store_is_intact(store, trail):
    result = verify_store(store, [trail.early, trail.late], trail.key)
    assert (result.problems, result.warnings) == ([], [])
    assert (result.entries, result.signed_entries, result.checkpoints) == (9, 9, 2)
    queue(store, PASSING)
    assert "entries from 9 on" in verify_store(store).warnings[0]


def test_a_store_in_use_is_never_taken_for_a_tampered_one(store):
    def work(machine):
        for revision in "ABCDE":
            submit(store, OVERLOADED, machine=machine, revision=revision)
            grant(store, machine=machine)
            sign_checkpoint(store)

    with ThreadPoolExecutor(2) as pool:
        working = [pool.submit(work, machine) for machine in ("CV-1", "CV-2")]
        while not all(each.done() for each in working):
            assert verify_store(store).problems == []
    assert [each.exception() for each in working] == [None, None]
    result = verify_store(store)
    assert (result.problems, result.entries) == ([], 2 + 2 * (5 * 3 + 4))  # four renewals each


def test_an_edited_report_request_or_pack(store, trail):
    with store.read() as db:
        content = load_report(db, trail.failed.id).report.to_bytes()
    edit = "UPDATE blobs SET data = :data WHERE hash = :name"
    tamper(store, edit, data=Blob.of(content.replace(b'"fail"', b'"pass"')).data, name=trail.failed.report_hash)
    caught(store, 2, "the stored report")
    with store.read() as db, pytest.raises(IntegrityError, match="has been altered"):
        load_report(db, trail.failed.id)
    tamper(store, edit, data=b"not even compressed", name=trail.failed.pack_hash)
    caught(store, 1, "the stored pack")
    tamper(store, "DELETE FROM blobs WHERE hash = :name", name=trail.failed.request_hash)
    caught(store, 0, "the stored request")


SWAP = [f"UPDATE log_entries SET seq = {to} WHERE seq = {old}" for old, to in ((4, 99), (5, 4), (99, 5))]
FORGED_DECISION = (
    "INSERT INTO decisions SELECT 'forged', machine_id, validation_id, kind, line_id, part, rule, status, input_hash, "
    "finding, reason, reference, expires_at, actor, decided_at, log_seq, NULL, NULL, NULL, 1 FROM decisions"
)
EDITS = {
    "edited entry": (["UPDATE log_entries SET body = replace(body, 'quinn', 'quill')"], 4, "has been altered"),
    "entry that is no JSON": (["UPDATE log_entries SET body = '[' WHERE seq = 6"], 6, "has been altered"),
    "entry hidden from search": (["UPDATE log_entries SET machine = 'x' WHERE seq = 5"], 5, "machine column"),
    "deleted entry": (["DELETE FROM log_entries WHERE seq = 5"], 5, "Entry 5 is missing"),
    "reordered entries": (SWAP, 4, "out of order"),
    "edited verdict": (["UPDATE validations SET verdict = 'pass'"], 2, "verdict 'pass', but the log has 'fail'"),
    "swapped report": (
        ["UPDATE validations SET report_hash = (SELECT report_hash FROM validations WHERE verdict = 'pass')"],
        2,
        "report_hash",
    ),
    "edited submitter": (["UPDATE revisions SET submitter = 'sue' WHERE log_seq = 6"], 6, "submitter 'sue'"),
    "edited expiry": (["UPDATE decisions SET expires_at = NULL"], 4, "expires_at"),
    "undone revocation": (["UPDATE decisions SET ended_at = NULL"], 5, "end of a decision"),
    "forged decision": ([FORGED_DECISION], None, "no entry in the log"),
    "edited release": (["UPDATE machines SET release = 'released'"], None, "CV-1: its stored release state"),
    "hidden machine": (["UPDATE machines SET retired_at = updated_at"], None, "its stored retirement"),
    "part hidden from where-used": (
        ["DELETE FROM machine_lines WHERE verdict = 'pass'"],
        None,
        "CV-2: its stored list",
    ),
    "line shown as passing": (["UPDATE machine_lines SET verdict = 'pass'"], None, "CV-1: its stored list"),
    "emptied review queue": (["DELETE FROM open_findings"], None, "CV-1: its stored list"),
    "edited line count": (["UPDATE revisions SET line_count = 0"], 0, "line_count"),
    "swapped pack": (["UPDATE pack_activations SET pack_hash = 'x'"], 1, "pack_hash"),
    "dropped table": (["DROP TABLE decisions"], None, "database is damaged"),
    "removed checkpoints": (["DELETE FROM checkpoints"], None, "have been removed"),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_is_named(store, trail, edit):
    statements, first_bad, words = EDITS[edit]
    tamper(store, *statements)
    caught(store, first_bad, words)


FORGED_TOKEN = "INSERT INTO tokens SELECT 'forged', 'f00', name, role, created_by, created_at, NULL, NULL FROM tokens"


@pytest.mark.parametrize(
    ("statement", "first_bad", "words"),
    [
        ("UPDATE tokens SET role = 'admin'", 0, "role 'admin', but the log has 'viewer'"),
        ("UPDATE tokens SET name = 'quinn'", 0, "name 'quinn'"),
        ("UPDATE tokens SET secret_hash = 'f00'", 0, "fingerprint"),
        ("UPDATE tokens SET revoked_at = NULL", 1, "revocation of a token"),
        (FORGED_TOKEN, None, "1 stored token row(s) have no entry"),
    ],
)
def test_an_edited_token(store, statement, first_bad, words):
    with store.write() as db:
        create_token(db, "vic", "viewer", actor="root")
        revoke_tokens(db, "vic", actor="root")
    assert verify_store(store).problems == []
    tamper(store, statement)
    caught(store, first_bad, words)


@pytest.mark.parametrize("change", ["finished_at = created_at", "verdict = 'pass'", "state = 'gone'"])
def test_a_waiting_request_that_was_put_aside(sqlite_store, change):
    queue(sqlite_store, OVERLOADED)
    tamper(sqlite_store, f"UPDATE validations SET {change}")
    caught(sqlite_store, None, "an outcome that is not in the log")


def test_a_decision_that_only_looks_revoked(sqlite_store):
    submit(sqlite_store, OVERLOADED)
    grant(sqlite_store)
    tamper(sqlite_store, "UPDATE decisions SET end_cause = 'revoked'")
    caught(sqlite_store, None, "an end that is not in the log")


def test_a_database_file_that_is_damaged_or_gone(tmp_path):
    settings, file = StoreSettings(data_dir=tmp_path), tmp_path / "gearproof.db"
    with pytest.raises(NoStoreError):
        open_and_verify(settings)
    with Store.open(settings) as store:
        sign_checkpoint(store)
    assert open_and_verify(settings).intact
    content = file.read_bytes()
    for damaged in (content[:5000], b"rubbish" + content[7:], b""):
        file.write_bytes(damaged)
        assert not open_and_verify(settings).intact
    file.unlink()
    assert "its log is not there" in open_and_verify(settings).problems[0]


def test_a_cut_tail(store, trail):
    tamper(store, "DELETE FROM log_entries WHERE seq = 8", "DELETE FROM checkpoints WHERE size = 9")
    caught(store, 8, "cut short")
    with pytest.raises(IntegrityError, match="Nothing was signed"):
        sign_checkpoint(store)

    kept_checkpoint_path(store).unlink()
    assert verify_store(store).intact, "nothing in the data folder can show it any more"
    caught(store, 8, "cut short", checkpoints=[trail.late])


def test_a_rehashed_history(store, trail):
    tamper(store, "UPDATE log_entries SET body = replace(body, 'Field failure', 'Not needed')")
    rehash(store)
    caught(store, 4, "rewritten between entries 4 and 8")

    # With the key and the data folder too, the forger can sign the new history.
    tamper(store, "DELETE FROM checkpoints WHERE size = 9")
    kept_checkpoint_path(store).unlink()
    sign_checkpoint(store)
    assert verify_store(store).intact
    caught(store, 4, "rewritten between entries 4 and 8", checkpoints=[trail.late])


def test_an_older_copy_of_the_database(store, trail, tmp_path, request):
    backup(store, tmp_path / "old.zip")
    for revision in "BC":
        queue(store, PASSING, revision=revision)
    newest = sign_checkpoint(store)

    url = None if store.is_sqlite else request.getfixturevalue("postgres").create_database()
    settings = StoreSettings(data_dir=tmp_path / "old", database_url=url, signing_key_file=store.settings.key_path)
    with Store(settings) as old:
        restore(old, tmp_path / "old.zip", actor="root")
        assert verify_store(old, [trail.late]).intact
        caught(old, 10, "older copy", checkpoints=[newest])
        queue(old, OVERLOADED, revision="X")
        caught(old, 9, "rewritten between entries 9 and 10", checkpoints=[newest])

        kept_checkpoint_path(old).write_text(newest, encoding="utf-8")
        with pytest.raises(IntegrityError, match="rekey"):
            sign_checkpoint(old)
        assert rekey(old, actor="root", reason="Disk failure") != trail.key
        assert verify_store(old).intact
        with old.read() as db:
            assert newest.split("\n")[2] in db.scalar(select(log_entries.c.body).where(log_entries.c.seq == 11))


def test_a_wrong_key(store, trail, tmp_path):
    with Store.open(tmp_path / "other") as other:
        foreign = sign_checkpoint(other)
        caught(store, None, "not with the key given", public_key=public_key(other))
        assert not verify_store(store, [foreign]).intact
        caught(store, None, "signature does not match", checkpoints=[trail.late.replace("\n9\n", "\n8\n")])
        caught(store, None, "not a signed note", checkpoints=["\n"])

        store.settings.key_path.write_bytes(other.settings.key_path.read_bytes())
    caught(store, None, "not with the key in")
    with pytest.raises(StoreError, match="not the one that this log names"):
        sign_checkpoint(store)


def test_an_emptied_database(sqlite_store):
    sign_checkpoint(sqlite_store)
    tamper(sqlite_store, "DELETE FROM log_entries", "DELETE FROM checkpoints")
    caught(sqlite_store, 0, "Entries from 0 on are missing")


@pytest.mark.parametrize("column", ["time", "hashes", "body", "seq"])
def test_rubbish_in_a_column_is_a_finding_and_no_crash(sqlite_store, column):
    Trail(sqlite_store)
    rubbish = "-1" if column == "seq" else "x'ff00'"
    tamper(sqlite_store, f"UPDATE log_entries SET {column} = {rubbish} WHERE seq = 3")
    assert not verify_store(sqlite_store).intact
