"""Saving from the workbench, alone and beside a colleague."""

import pytest

from api.console.workbench import review
from api.console.workbench.saving import next_label
from api.console.workbench.texts import texts_of
from audit.loads.kept import get_loads
from audit.register.reports import load_report
from tests.api.console.workbench.desk import Desk
from tests.api.site import conveyor, drive
from tests.formats.reports.samples import joint


def stored(site, desk):
    site.work(desk.saved)
    with site.store.read() as db:
        return load_report(db, desk.saved)


def two_desks(site, visitor, **changes):
    site.validated(conveyor(**changes))
    return (Desk(visitor(site, name, "submitter"), machine="cv-1", line="drive") for name in ("ann", "bob"))


def test_the_next_label():
    labels = (None, "A", "9", "r09", "Rev B", "Z", "final")
    assert list(map(next_label, labels)) == ["A", "B", "10", "r10", "Rev C", "", ""]


def test_changes_to_two_lines_are_shown_and_make_one_revision(site, visitor):
    screw = {"id": "s", "part": "ISO 4762 M6x20"}
    site.validated({"machine": "M", "revision": "A", "lines": [drive(600, item="4711"), screw, joint("J", 120)]})
    desk = Desk(visitor(site, "ann", "submitter"), machine="M", line="drive")
    desk.type({"part": "BP135-60"}, "open:J").type({"duty.1.torque_nm": "100"}).press("review")
    for shown in ("Part number BP120-60 BP135-60", "Item 4711 removed", "Segment 1: Torque (Nm) 120 100", "2 pass"):
        assert shown in desk.text
    assert "save:loads" not in desk.buttons
    validation, request, report = stored(site, desk.press("save:revision", _reason="ECO-7"))
    assert (validation.revision, validation.submitter, report.verdict) == ("B", "ann", "pass")
    assert request.lines == [drive(600, part="BP135-60"), screw, joint("J", 100)]


def test_kept_loads_leave_the_label_and_reach_the_next_revision(site, visitor, pack):
    ann, _ = two_desks(site, visitor, torque_nm=600)
    validation, _, report = stored(site, ann.type({"torque_nm": "400"}).press("review").press("save:loads"))
    with site.store.read() as db:
        kept = get_loads(db, "CV-1", pack).positions["drive"]
    assert (validation.revision, report.verdict, kept.loads["torque_nm"], kept.origin.actor) == (
        "A",
        "pass",
        400,
        "ann",
    )


@pytest.mark.parametrize("how", ["save:revision", "save:loads"])
def test_two_people_keep_each_others_changes(any_site, visitor, how):
    ann, bob = two_desks(any_site, visitor)
    bob.type({"ambient_c": "30", "torque_nm": "320"}).press("review")
    assert ann.type({"torque_nm": "450", "hours_per_day": "6"}).press("review").press(how).saved
    assert bob.press(how).answer.status_code == 409 and "ann saved" in bob.text
    assert "Theirs: 450 Mine: 320" in bob.text and how not in bob.buttons
    bob.type({"_keep.torque_nm.drive": "theirs"}, "review")
    assert (
        stored(any_site, bob.press(how)).request.lines[0].items() >= drive(450, hours_per_day=6, ambient_c=30).items()
    )


def test_a_revision_that_arrives_during_the_save_is_not_overwritten(site, visitor, monkeypatch):
    ann, _ = two_desks(site, visitor)
    save = review.save_revision

    def overtaken(*arguments, **options):
        site.accept(conveyor(revision="X", ambient_c=35))
        return save(*arguments, **options)

    monkeypatch.setattr(review, "save_revision", overtaken)
    assert ann.type({"torque_nm": "450"}).press("review").press("save:revision").answer.status_code == 409
    assert site.get("/v1/machines/CV-1")["revisions"] == 2


def test_a_refused_save_stores_nothing_and_keeps_the_draft(site, visitor):
    ann, _ = two_desks(site, visitor)
    viewer = Desk(visitor(site, "vic", "viewer"), machine="CV-1", line="drive")
    seen = ann.type({"torque_nm": "450"}).press("review").fields["_seen"]
    assert viewer.type({"torque_nm": "450", "_seen": seen}, "save:revision").answer.status_code == 403
    assert ann.visitor.get("/workbench", params=ann.fields | {"_do": "save:revision"}).status_code == 200
    assert "has had a revision a" in ann.press("save:revision", _label="a").text
    assert ann.press("save:revision", _label="B\x01").answer.status_code == 422
    assert "cannot be saved yet" in ann.type({"thrust_n": "lots"}, "review").text
    assert (ann.fields["torque_nm"], site.get("/v1/machines/CV-1")["revisions"]) == ("450", 1)


def test_a_new_axis_joins_a_machine_but_takes_no_position_from_it(site, visitor):
    site.validated(conveyor())
    desk = Desk(visitor(site, "ann", "submitter"), **texts_of(joint("1"))).press("review")
    assert "Position drive is taken" in desk.press("review", _machine="CV-1", _position="drive").text
    request = stored(site, desk.press("review", _position="J").press("save:revision")).request
    assert (request.revision, request.lines) == ("B", [drive(), joint("J")])
