import threading

import pytest

from audit.loads.saving import save_loads
from audit.nightly.runs import latest_run
from audit.plm.sources import begin_sync
from examples.plm.windchill_stand_in import PASSWORD, USER, Part, StandIn, running
from tests.audit.loads.machines import LOADS, causes, torques
from worker.plm.schedule import sync_what_is_due, syncs_due
from worker.upkeep import start_night_if_due


@pytest.fixture
def windchill():
    parts = {
        "CV-1": Part("Conveyor", end_item=True, uses={"10": "3100", "20": "9000"}),
        "3100": Part("Head", uses={"10": "4711", "20": "9000", "30": "9001"}),
        "4711": Part("Belt drive", manufacturer_parts=["BP120-60"]),
        "4712": Part("Small belt drive", manufacturer_parts=["B70-60"]),
        "9000": Part("Frame"),
        "9001": Part("Guard"),
    }
    with running(StandIn(parts, page_size=2)) as stand_in:
        yield stand_in


@pytest.fixture
def link(link_to, windchill, monkeypatch):
    monkeypatch.setenv("WINDCHILL_PASSWORD", PASSWORD)
    link = link_to(kind="windchill", url=windchill.url, user=USER, approved_manufacturers=True)
    link.sync()
    save_loads(link.store, "CV-1", {"10.10": LOADS}, actor="erin")
    link.sync()
    assert link.standing("CV-1")["release"] == "released"
    return link


def test_it_reads_every_page_and_outlives_its_nonce(link, windchill):
    windchill.parts |= {f"CV-{n}": Part("Conveyor", end_item=True, uses={"10": "4711"}) for n in range(2, 6)}
    windchill.parts["CV-1"].revision, windchill.parts["3100"].uses["10"] = "B", "4712"

    def expire(path):
        if "CV-3" in path and windchill.nonce != "new":
            windchill.nonce = "new"

    windchill.interfere = expire
    assert link.sync() == {f"CV-{n}": "submitted" for n in range(1, 6)}
    stored = link.report("CV-1")
    assert (stored.request.revision, stored.report.verdict, torques(stored)) == ("B", "fail", {"10.10": 200})
    assert stored.report.ids == ["10", "10.10", "10.20", "10.30", "20"]


@pytest.mark.parametrize(
    ("fault", "line", "cause"),
    [
        (lambda w: setattr(w.parts["9001"], "hidden", True), "10.30", "hides parts"),
        (lambda w: w.parts["9001"].uses.update({"10": "3100"}), "10.30.10", "cycle"),
        (lambda w: w.parts["9001"].uses.update({"10": "CV-1"}), "10.30.10", "cycle"),
        (lambda w: setattr(w, "most_levels", 1), "10", "cut short"),
        (
            lambda w: setattr(w, "interfere", lambda path: (500, None) if "Components" in path else None),
            "10",
            "cut short",
        ),
        (
            lambda w: setattr(w, "interfere", lambda path: (403, None) if "Structure" in path else None),
            "structure",
            "hides",
        ),
    ],
)
def test_a_structure_that_is_not_whole_is_incomplete_until_it_is(link, windchill, fault, line, cause):
    windchill.most_levels = 5
    fault(windchill)
    link.sync()
    assert (link.standing("CV-1")["verdict"], link.standing("CV-1")["release"]) == ("incomplete", "blocked")
    assert cause in causes(link.report("CV-1"), line)
    windchill.parts["9001"], windchill.most_levels, windchill.interfere = Part("Guard"), 5, lambda path: None
    link.sync()
    assert link.standing("CV-1")["release"] == "released"


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((503, None), "HTTP 503"),
        ((401, {"error": PASSWORD}), "does not accept the credentials"),
        ((302, None), "Redirects are not followed"),
        ((200, b'{"value": [{"ID'), "cut short"),
        ((200, {"value": [], "@odata.nextLink": "Parts?again"}), "do not come to an end"),
    ],
)
def test_a_list_that_fails_makes_no_machine_gone(link, windchill, answer, cause):
    windchill.interfere = lambda path: answer
    assert link.sync() == {}
    assert cause in link.last.error
    assert PASSWORD not in link.last.error
    assert link.standing("CV-1")["release"] == "released"


def test_the_credentials_follow_no_link_to_another_server(link, windchill):
    with running(StandIn()) as other:
        windchill.interfere = lambda path: (200, {"value": [], "@odata.nextLink": other.url})
        link.sync()
    assert (other.asked, "not its `url`" in link.last.error) == ([], True)


def test_one_structure_that_fails_leaves_the_others_to_be_read(link, windchill):
    windchill.parts["CV-2"] = Part("Conveyor", end_item=True, uses={"10": "4711"})
    windchill.interfere = lambda path: (500, None) if "CV-1" in path else None
    assert (link.sync(), link.last.error) == ({"CV-1": "unread", "CV-2": "submitted"}, None)


def test_a_slow_server_is_given_up(link_to, windchill, monkeypatch):
    monkeypatch.setenv("WINDCHILL_PASSWORD", PASSWORD)
    link, over = link_to(kind="windchill", url=windchill.url, user=USER, timeout_s=0.05), threading.Event()
    windchill.interfere = lambda path: over.wait(60) and None
    link.sync()
    over.set()
    assert link.last.error == "Windchill did not answer within 0.05 s."


class Nobody:
    def validation(self, *_, **__):
        pass


def test_the_night_waits_for_a_sync_and_goes_on_when_the_plm_is_away(link, windchill, skip_ahead):
    assert syncs_due(link.store, link.settings) == []
    skip_ahead(days=3, minutes=1)
    windchill.interfere = lambda path: (503, None)
    start_night_if_due(link.store, link.settings)
    assert latest_run(link.store) is None
    sync_what_is_due(link.store, link.settings, Nobody())
    start_night_if_due(link.store, link.settings)
    run = latest_run(link.store)
    assert run["machines"] == 1
    assert "are 3 days old" in run["plm"][0]["summary"]
    assert "HTTP 503" in run["plm"][0]["error"]
    assert "are 3 days old" in link.standing("CV-1")["notices"][-1]


def test_the_night_does_not_wait_for_ever(link, skip_ahead):
    skip_ahead(days=1)
    with link.store.write() as db:
        begin_sync(db, link.config.source, "windchill", "{}", actor="ivy", lease_s=3600)
    start_night_if_due(link.store, link.settings)
    assert latest_run(link.store) is None
    skip_ahead(seconds=link.settings.plm_wait_s + 1)
    start_night_if_due(link.store, link.settings)
    assert latest_run(link.store)["plm"][0]["running"]
