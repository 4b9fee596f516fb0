import zipfile
from dataclasses import replace
from datetime import timedelta
from hashlib import sha256
from io import BytesIO

import pytest

from audit import clock
from audit.database.store import Store
from audit.errors import ConflictError, IntegrityError, NotFoundError
from audit.evidence.backup import backup, restore
from audit.evidence.bundle import export_bundle
from audit.evidence.bundle_check import verify_bundle
from audit.evidence.verify import verify_store
from audit.quality.attachments import MAX_BYTES, MAX_FILES, Attachment, read_attachment
from audit.quality.batches import Batch, Chosen, RefusedError, attach_to, preview_batch, record_batch
from audit.quality.decisions import list_decisions
from audit.settings import StoreSettings
from audit.trail.checkpoints import public_key
from audit.trail.log import log_size
from audit.trail.search import Query, search_log
from rules.errors import InputError
from tests.audit.conveyors import OVERLOADED, SLOW, machine_state, submit, tamper

LETTER = b"%PDF-1.4 The units may run at 600 rpm."
DIGEST = sha256(LETTER).hexdigest()


def answer(*machines, **changes):
    chosen = [Chosen(name, "turner") for name in machines]
    return replace(Batch("worm.low_speed", "resolution", chosen, "quinn", "Approved", "L-17"), **changes)


def entries(store):
    with store.read() as db:
        return log_size(db)


def test_each_machine_gets_its_own_decision_which_lapses_on_its_own(store):
    for name in "ABC":
        submit(store, SLOW, machine=name)
    submit(store, SLOW, OVERLOADED, machine="D")
    before = entries(store)
    preview = preview_batch(store, answer("A", "B", "D", reason="", reference=""))
    assert [(row["machine"], row["release"]) for row in preview] == [
        ("A", "released"),
        ("B", "released"),
        ("D", "blocked"),
    ]
    assert "600 rpm" in preview[0]["finding"]["message"]
    assert (entries(store), machine_state(store, "A")) == (before, ("review", "blocked"))

    made = record_batch(store, answer("A", "B", "D", "A"), [Attachment.of("letter.pdf", LETTER)])
    assert [(each["machine"], each["release"]) for each in made] == [
        (row["machine"], row["release"]) for row in preview
    ]
    assert len({each["id"] for each in made}) == 3
    submit(store, SLOW | {"torque_nm": 110}, machine="B", revision="B")
    assert [machine_state(store, name)[1] for name in "ABC"] == ["released", "blocked", "blocked"]
    assert verify_store(store).problems == []


def test_every_bar_holds_for_each_machine_and_one_refusal_records_nothing(store):
    submit(store, SLOW, machine="sound")
    submit(store, SLOW, machine="own", submitter="quinn")
    submit(store, {name: value for name, value in SLOW.items() if name != "ambient_c"}, machine="incomplete")
    submit(store, SLOW | {"input_speed_rpm": 1500}, machine="passing")
    read = submit(store, SLOW, machine="revised").validation_id
    submit(store, SLOW | {"torque_nm": 110}, machine="revised", revision="B")
    submit(store, SLOW, machine="decided")
    record_batch(store, answer("decided"))
    batch = answer("sound", "own", "incomplete", "passing", "decided", "unknown")
    batch = replace(batch, chosen=[*batch.chosen, Chosen("revised", "turner", read)])
    causes = [
        "someone else",
        "lacks a required input",
        "is not a fail or a review",
        "already in force",
        "no machine",
        "newer report",
    ]

    before, preview = entries(store), preview_batch(store, batch)
    assert preview[0]["refused"] is None
    assert [cause in row["refused"] for row, cause in zip(preview[1:], causes, strict=True)] == [True] * 6
    with pytest.raises(RefusedError, match="6 findings cannot be decided"):
        record_batch(store, batch, [Attachment.of("letter.pdf", LETTER)])
    assert (entries(store), machine_state(store, "sound")[1]) == (before, "blocked")


def test_an_answer_never_becomes_a_concession_and_a_concession_needs_an_expiry(sqlite_store):
    submit(sqlite_store, OVERLOADED)
    failure = answer(rule="worm.torque", chosen=[Chosen("CV-1", "belt")])
    with pytest.raises(RefusedError, match="takes a concession"):
        record_batch(sqlite_store, replace(failure, expires=clock.now() + timedelta(days=1)))
    for attempt in (preview_batch, record_batch):
        with pytest.raises(InputError, match="needs an expiry"):
            attempt(sqlite_store, replace(failure, kind="concession"))
    with pytest.raises(InputError, match="choose from 1"):
        record_batch(sqlite_store, answer())


def test_the_letter_is_in_the_log_the_bundle_and_a_backup(store, tmp_path):
    submit(store, SLOW)
    [decision] = record_batch(store, answer("CV-1"), [Attachment.of("C:\\mail\\../回答 letter.PDF", LETTER)])
    with store.read() as db:
        [entry] = search_log(db, Query(machine="CV-1", kind="decision.attached"))
    assert (entry["subject"], entry["data"]["attachment"], entry["data"]["name"]) == (
        decision["id"],
        DIGEST,
        "回答 letter.PDF",
    )

    for subject in ({"machine": "CV-1"}, {"validation_id": decision["validation"]}):
        bundle = export_bundle(store, **subject)
        assert zipfile.ZipFile(BytesIO(bundle)).read(f"attachments/{DIGEST}.pdf") == LETTER
        assert verify_bundle(BytesIO(bundle), public_key(store)).problems == []
    with zipfile.ZipFile(BytesIO(bundle)) as true, zipfile.ZipFile(swapped := BytesIO(), "w") as false:
        for name in true.namelist():
            false.writestr(name, true.read(name).replace(LETTER, LETTER.replace(b"600", b"300")))
    assert verify_bundle(swapped, public_key(store)).problems == [f"attachments/{DIGEST}.pdf has been altered."]

    backup(store, tmp_path / "backup.zip")
    with Store(StoreSettings(data_dir=tmp_path / "restored", database_url=None)) as restored:
        restore(restored, tmp_path / "backup.zip", actor="root")
        with restored.read() as db:
            assert read_attachment(db, list_decisions(db)[0], DIGEST) == ("回答 letter.PDF", LETTER)


def test_an_altered_letter_is_found_and_never_served(sqlite_store):
    store = sqlite_store
    submit(store, SLOW)
    [decision] = record_batch(store, answer("CV-1"), [Attachment.of("letter.pdf", LETTER)])
    tamper(
        store, "UPDATE blobs SET data = :data WHERE hash = :hash", data=Attachment.of("x", b"No").blob.data, hash=DIGEST
    )
    [problem] = verify_store(store).problems
    assert "the attachment letter.pdf has been altered or removed" in problem
    with store.read() as db, pytest.raises(IntegrityError):
        read_attachment(db, decision, DIGEST)
    with pytest.raises(IntegrityError):
        export_bundle(store, machine="CV-1")


def test_attachments_have_limits_and_belong_to_their_decision(sqlite_store):
    for name in "AB":
        submit(sqlite_store, SLOW, machine=name)
    first, second = record_batch(sqlite_store, answer("A", "B"))
    assert Attachment.of("full", bytes(MAX_BYTES)).size == 20 * 2**20
    for content, cause in ((bytes(MAX_BYTES + 1), "larger than the limit of 20 MiB"), (b"", "is empty")):
        with pytest.raises(InputError, match=cause):
            Attachment.of("scan.pdf", content)
    for _ in range(2):
        assert len(attach_to(sqlite_store, first["id"], [Attachment.of("a", LETTER)], actor="ann")["attachments"]) == 1
    with pytest.raises(ConflictError, match="at most 10"):
        attach_to(sqlite_store, first["id"], [Attachment.of("a", b"%d" % n) for n in range(MAX_FILES)], actor="ann")
    with sqlite_store.read() as db, pytest.raises(NotFoundError):
        read_attachment(db, second, DIGEST)
