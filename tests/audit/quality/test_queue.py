from audit.database.memo import remembered
from audit.quality.queue import QueueFilter, count_findings, finding_groups, review_queue, why_empty
from tests.audit.conveyors import OVERLOADED, SLOW, grant, submit


def test_filters_match_in_part_and_an_empty_list_names_the_filter(store):
    submit(store, SLOW, SLOW | {"id": "second", "part": "ABP100-30"}, machine="CV-1")
    submit(store, SLOW, machine="CV-10")
    submit(store, OVERLOADED, machine="Hoist 50%")
    with store.read() as db:

        def found(**filters):
            return [row["machine"] for row in review_queue(db, QueueFilter(**filters))]

        assert (
            found(machine="v\u20111")
            == found(rule="low speed")
            == found(rule="lubrication")
            == ["CV-1", "CV-1", "CV-10"]
        )
        assert found(machine="%") == found(rule="TORQUE") == found(part="bp120-6") == ["Hoist 50%"]
        assert found(machine="_") == []
        assert count_findings(db, QueueFilter("CV-1").naming_whole(db)) == 2
        assert count_findings(db, QueueFilter("CV").naming_whole(db)) == 3

        slow, failed = finding_groups(db)
        assert (slow["rule"], slow["findings"], slow["machines"], slow["parts"]) == ("worm.low_speed", 3, 2, 2)
        assert slow["commonest_parts"][0] == {"part": "BP100-30", "findings": 2}
        assert (failed["rule"], failed["status"], failed["findings"]) == ("worm.torque", "fail", 1)

        assert why_empty(db, QueueFilter("CV", "WPU")) == {
            "filters": ["part"],
            "waiting": 4,
            "message": "No finding matches the filter part \u201cWPU\u201d. "
            "Without filters, 4 findings wait for a decision.",
        }
        together = why_empty(db, QueueFilter("CV", status="fail"))
        assert together["filters"] == ["machine", "status"]
        assert "none matches them all" in together["message"]


def test_a_remembered_answer_follows_each_change_and_each_expiry(store, wait):
    def waiting():
        with store.read() as db:
            return remembered(count_findings, db)

    assert waiting() == 0
    submit(store, OVERLOADED)
    assert waiting() == 1
    grant(store, days=2)
    assert waiting() == 0
    wait(days=1)
    assert waiting() == 0
    wait(days=2)
    assert waiting() == 1
