import json
import os

import pytest
from sqlalchemy import func, select

from audit.database.tables import metadata
from audit.evidence.verify import verify_store
from audit.loads.fleet_items import name_in_fleet
from audit.loads.saving import confirm_matches, save_loads
from audit.outbox.deliveries import webhooks_due
from audit.plm.sources import SyncRunningError, begin_sync
from audit.register.machines import retire_machine
from tests.audit.conveyors import grant
from tests.audit.loads.machines import LOADS, drive, send, torques
from worker.outbox.delivery import deliver
from worker.plm import pull
from worker.plm.connectors import folder as folder_module

pytestmark = pytest.mark.usefixtures("quick_pdfs")

HEADER = "Pos;Item;MPN;Description\n"
BOM = HEADER + "10;4711-0815;BP120-60;Belt drive\n20;9000-0001;;Frame\n"
SHEET = "id," + ",".join(LOADS) + "\n10," + ",".join(map(str, LOADS.values())) + "\n"
# The belt's 200 Nm are too much for size 70.
SMALLER = BOM.replace("4711-0815;BP120-60", "4711-0870;B70-60")


@pytest.fixture
def drop(tmp_path):
    (folder := tmp_path / "in").mkdir()
    return folder


@pytest.fixture
def link(link_to, drop):
    (drop / "CV-1.csv").write_text(BOM)
    (drop / "CV-1.loads.csv").write_text(SHEET)
    return link_to(kind="folder", path="in", results="out", settle_s=0)


def result(drop, machine="CV-1"):
    content = json.loads((drop.parent / "out" / f"{machine}.json").read_text())
    return content["verdict"], content["release"]


def rows(store):
    with store.read() as db:
        return {name: db.scalar(select(func.count()).select_from(table)) for name, table in metadata.tables.items()}


def test_loads_are_given_once_and_each_later_export_is_judged(link_to, store, drop):
    link = link_to(store, kind="folder", path="in", results="out", settle_s=0)
    (drop / "CV-1.csv").write_text(BOM)
    (drop / "CV-1.loads.csv").write_text(SHEET)
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "submitted"}, ("pass", "released"))
    (drop / "CV-1.loads.csv").unlink()
    (drop / "CV-1.csv").write_text(SMALLER.replace(HEADER, HEADER + "5;9000-0002;;Guard\n"))
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "submitted"}, ("fail", "blocked"))
    line = json.loads((drop.parent / "out/CV-1.json").read_text())["lines"][1]
    assert line["loads_source"].startswith("CV-1 revision number 1, given by plm:folder on ")
    assert verify_store(store).intact


def test_an_unchanged_bom_stores_nothing_and_is_not_written_again(link, drop):
    link.sync()
    before = rows(link.store)
    (drop.parent / "out/CV-1.json").unlink()
    assert link.sync() == {"CV-1.csv": "unchanged"}
    (drop / "CV-1.csv").write_text("Exported on Tuesday\n\n" + BOM)
    assert link.sync() == {"CV-1.csv": "unchanged"}
    assert rows(link.store) == before
    assert not (drop.parent / "out/CV-1.json").exists()


def test_a_change_of_the_release_state_is_written_without_a_sync(link, drop):
    (drop / "CV-1.loads.csv").write_text(SHEET.replace(",200,", ",900,"))
    link.sync()
    grant(link.store, line="10")
    with link.store.read() as db:
        [destination] = webhooks_due(db)
    deliver(link.store, link.settings, destination)
    assert result(drop) == ("fail", "released_by_concession")


def test_an_old_sheet_beside_the_export_does_not_undo_newer_loads(link, drop):
    link.sync()
    save_loads(link.store, "CV-1", {"10": LOADS | {"torque_nm": 900}}, actor="erin")
    for text in (BOM, BOM + "30;9000-0003;;Cover\n", BOM):
        (drop / "CV-1.csv").write_text(text)
        link.sync()
        assert result(drop) == ("fail", "blocked")
    (drop / "CV-1.loads.csv").write_text(SHEET.replace(",200,", ",210,"))
    link.sync()
    assert torques(link.report("CV-1")) == {"10": 210}


def test_a_revision_by_hand_releases_only_the_reducers_that_the_plm_has(link, drop):
    (drop / "CV-1.csv").write_text(SMALLER)
    link.sync()
    assert send(link.store, drive("10", "BP120-60")).report.verdict == "pass"
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "unchanged"}, ("incomplete", "blocked"))
    assert not (drop.parent / "out/CV-1.pdf").exists()
    (drop / "CV-1.csv").write_text(BOM)
    link.sync()
    assert result(drop) == ("pass", "released")


def test_loads_that_are_submitted_for_some_reducers_leave_the_others_in_the_machine(link, drop):
    (drop / "CV-1.csv").write_text(BOM + "30;4711-0100;BP100-30;Turner\n")
    (drop / "CV-1.loads.csv").unlink()
    link.sync()
    send(link.store, drive("10", torque=200), ask=False)
    link.sync()
    assert link.report("CV-1").report.verdicts == ["pass", "skipped", "incomplete"]


def test_an_item_that_a_later_file_names_is_recognised_in_the_same_sync(link, drop):
    (drop / "AA-1.csv").write_text(HEADER + "10;4711-0815;;Drive\n")
    link.sync()
    assert (link.report("AA-1").report.parts, result(drop, "AA-1")) == (["BP120-60"], ("incomplete", "blocked"))
    before = rows(link.store)
    assert set(link.sync().values()) == {"unchanged"}
    assert rows(link.store) == before


def test_a_machine_that_has_gone_is_reported_and_not_retired(link, drop):
    link.sync()
    for file in drop.iterdir():
        file.unlink()
    assert link.sync() == {"CV-1.csv": "gone"}
    assert link.standing("CV-1")["release"] == "released"
    assert "can no longer be found in the PLM" in link.standing("CV-1")["notices"][-1]
    (drop / "CV-1.tsv").write_text(BOM.replace(";", "\t"))
    assert (link.sync(), link.standing("CV-1")["notices"]) == ({"CV-1.tsv": "unchanged"}, [])


def test_a_folder_that_is_away_is_not_an_empty_one(link, drop):
    link.sync()
    drop.rename(drop.with_name("elsewhere"))
    assert link.sync() == {}
    assert "cannot be read" in link.last.error


def test_an_unchanged_export_does_not_bring_back_a_retired_machine(link, drop):
    link.sync()
    with link.store.write() as db:
        retire_machine(db, "CV-1", actor="quinn", reason="Unsafe")
    (drop / "CV-1.csv").write_text("Exported again\n\n" + BOM)
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "unchanged"}, ("pass", "blocked"))


@pytest.mark.parametrize("name", ["CV-1.csv", "CV-1.json"])
def test_a_refused_export_takes_back_the_release_until_it_is_mended(link, drop, name):
    link.sync()
    (drop / name).write_text("Nothing;of;use\n" if name == "CV-1.csv" else json.dumps({"lines": [drive("10")]}))
    assert (link.sync()[name], result(drop)) == ("refused", ("incomplete", "blocked"))
    (drop / name).unlink()
    (drop / "CV-1.csv").write_text(BOM)
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "unchanged"}, ("pass", "released"))


def test_an_old_export_that_turns_up_again_releases_nothing(link, drop):
    (drop / "CV-1.loads.csv").unlink()
    (drop / "CV-1.csv").unlink()
    for revision, torque in (("A", 200), ("B", 900), ("A", 200)):
        (drop / "CV-1.json").write_text(json.dumps({"revision": revision, "lines": [drive("10", torque=torque)]}))
        link.sync()
    assert "was set aside" in link.last.outcomes[0].error
    assert (link.sync(), result(drop)) == ({"CV-1.json": "unchanged"}, ("fail", "blocked"))


@pytest.mark.parametrize(
    ("name", "old", "new"), [("CV-1.csv", BOM, SMALLER), ("CV-1.loads.csv", SHEET, SHEET.replace(",200,", ",900,"))]
)
def test_a_file_that_is_back_from_a_backup_releases_nothing_until_it_is_saved_again(link, drop, name, old, new):
    for text, changed in ((old, 1000), (new, 2000), (old, 1000)):
        (drop / name).write_text(text)
        os.utime(drop / name, (changed, changed))
        outcomes = link.sync()
    assert (outcomes, result(drop)) == ({"CV-1.csv": "refused"}, ("incomplete", "blocked"))
    (drop / name).touch()
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "submitted"}, ("pass", "released"))


@pytest.mark.parametrize(
    ("rows_now", "expected"),
    [
        ("10;;BP120-60;Turner\n20;;B70-60;Belt\n", {"10": 20, "20": 200}),
        ("10;9000-0001;;Frame\n20;;B70-60;Belt\n30;;B70-60;Turner\n", {"20": 200, "30": 20}),
    ],
)
def test_an_old_sheet_does_not_follow_positions_whose_rows_have_moved(link, drop, rows_now, expected):
    (drop / "CV-1.csv").write_text(HEADER + "10;;BP120-60;Belt\n20;;B70-60;Turner\n")
    (drop / "CV-1.loads.csv").write_text(SHEET + "2" + SHEET.splitlines()[1][1:].replace(",200,", ",20,") + "\n")
    link.sync()
    (drop / "CV-1.csv").write_text(HEADER + rows_now)
    link.sync()
    assert (torques(link.report("CV-1")), result(drop)) == ({}, ("incomplete", "blocked"))
    confirm_matches(link.store, "CV-1", actor="erin")
    for more in ("", "90;9000-0003;;Cover\n"):
        (drop / "CV-1.csv").write_text(HEADER + rows_now + more)
        link.sync()
        assert (torques(link.report("CV-1")), result(drop)) == (expected, ("fail", "blocked"))


def test_an_export_that_no_longer_names_the_part_follows_its_item_number(link, drop):
    link.sync()
    (drop / "CV-1.csv").write_text(BOM.replace("BP120-60", ""))
    link.sync()
    name_in_fleet(link.store, {"4711-0815": "B70-60"}, actor="erin")
    link.sync()
    assert (link.report("CV-1").report.parts[0], result(drop)) == ("B70-60", ("fail", "blocked"))


@pytest.mark.parametrize("old_one_stays", [True, False])
def test_a_broken_export_in_another_format_takes_back_the_release(link, drop, old_one_stays):
    link.sync()
    (drop / "CV-1.xlsx").write_bytes(b"PK\x03\x04")
    if not old_one_stays:
        (drop / "CV-1.csv").unlink()
    assert (link.sync()["CV-1.xlsx"], result(drop)) == ("refused", ("incomplete", "blocked"))
    (drop / "CV-1.xlsx").unlink()
    (drop / "CV-1.csv").write_text(BOM)
    assert (link.sync(), result(drop)) == ({"CV-1.csv": "unchanged"}, ("pass", "released"))


def test_another_results_folder_gets_the_present_results(link, link_to, drop):
    link.sync()
    (drop / "CV-1.csv").write_text(SMALLER)
    link_to(kind="folder", path="in", results="trial", settle_s=0).sync()
    link.sync()
    assert result(drop) == ("fail", "blocked")


def test_a_half_written_file_is_never_taken(link_to, drop, monkeypatch):
    link = link_to(kind="folder", path="in", settle_s=5)
    (drop / "CV-1.csv.part").write_text(BOM)
    (drop / "CV-2.csv").write_text(BOM[:-16])
    (drop / "CV-3.csv").touch()
    (drop / "CV-4.csv").write_text(HEADER)
    monkeypatch.setattr(folder_module.time, "sleep", lambda _: (drop / "CV-4.csv").write_text(BOM))
    with (drop / "CV-5.csv").open("w") as paused:
        paused.write(BOM)
        paused.flush()
        outcomes = link.sync()
    assert outcomes == {"CV-2.csv": "refused", "CV-3.csv": "refused", "CV-4.csv": "waiting", "CV-5.csv": "waiting"}
    assert rows(link.store)["revisions"] == 0


def test_with_a_marker_an_export_waits_for_it(link_to, drop):
    link = link_to(kind="folder", path="in", settle_s=0, marker=".done")
    (drop / "CV-1.csv").write_text(BOM)
    assert link.sync() == {"CV-1.csv": "waiting"}
    (drop / "CV-1.csv.done").touch()
    assert link.sync() == {"CV-1.csv": "submitted"}
    (drop / "CV-1.csv").write_text(SMALLER)
    os.utime(drop / "CV-1.csv.done", (0, 0))
    assert link.sync() == {"CV-1.csv": "waiting"}


def test_a_servo_log_is_no_machine_and_a_change_in_it_counts(link_to, drop):
    link = link_to(kind="folder", path="in", settle_s=0)
    line = {"id": "J1", "part": "WPU-50-100-CR", "trace": {"file": "j1.csv"}}
    (drop / "RB-6.json").write_text(json.dumps({"lines": [line]}))
    assert link.sync() == {"RB-6.json": "submitted"}
    for torque, outcome in ((10, "submitted"), (10, "unchanged"), (90, "submitted")):
        (drop / "j1.csv").write_text(f"time [s],speed [rpm],torque [Nm]\n0,10,{torque}\n1,10,5\n2,0,0\n")
        assert link.sync() == {"RB-6.json": outcome}


def test_a_name_cannot_lead_out_of_the_results_folder(link, drop):
    (drop / "other.json").write_text(json.dumps({"machine": "../RB/2", "lines": [drive("10")]}))
    link.sync()
    assert (drop.parent / "out/%2E.%2FRB%2F2.json").is_file()


def test_a_result_that_cannot_be_written_stays_in_the_outbox(link, drop):
    (drop.parent / "out").touch()
    link.sync()
    assert "cannot be written" in link.unwritten[0]
    (drop.parent / "out").unlink()
    link.sync()
    assert (link.unwritten, result(drop)) == ([], ("pass", "released"))


def test_a_sync_that_dies_before_a_commit_loses_and_doubles_nothing(link, drop, monkeypatch):
    (drop / "CV-2.csv").write_text(BOM)
    save_link = pull.save_link

    def dying(db, source, key, **values):
        if key == "CV-2.csv":
            raise KeyboardInterrupt
        save_link(db, source, key, **values)

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(pull, "save_link", dying)
        link.sync()
    assert link.sync() == {"CV-1.csv": "unchanged", "CV-2.csv": "submitted"}
    assert (rows(link.store)["revisions"], result(drop)) == (2, ("pass", "released"))


def test_one_process_at_a_time_syncs_a_plm(link, skip_ahead):
    with link.store.write() as db:
        begin_sync(db, link.config.source, "folder", "{}", actor="ivy", lease_s=600)
    with pytest.raises(SyncRunningError):
        link.sync()
    skip_ahead(seconds=601)
    assert link.sync() == {"CV-1.csv": "submitted"}


def test_a_concession_for_one_unit_by_hand_does_not_release_the_plms_five_hundred(link_to, drop):
    link = link_to(kind="folder", path="in", results="out", settle_s=0)
    (drop / "CV-1.csv").write_text("Pos;MPN;Qty\n10;BP120-60;500\n")
    link.sync()
    send(link.store, drive("10", torque=900, quantity=1))
    grant(link.store, line="10")
    link.sync()
    assert (link.report("CV-1").request.lines[0]["quantity"], result(drop)) == (500, ("fail", "blocked"))


def test_a_workbook_that_cannot_be_read_is_refused_and_not_overlooked(link, drop):
    (drop / "CV-2.xls").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600))
    assert link.sync() == {"CV-1.csv": "submitted", "CV-2.xls": "refused"}
