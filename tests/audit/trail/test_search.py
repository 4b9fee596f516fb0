import csv
import io
from datetime import timedelta

import orjson
import pytest

from audit import clock
from audit.trail import search
from audit.trail.search import Query, export_log, search_log
from rules.errors import InputError
from tests.audit.conveyors import OVERLOADED, PASSING, SLOW, grant, submit


@pytest.fixture
def history(store, wait, monkeypatch):
    """0 submission, 1 pack, 2 report (fail, review); ten days on: 3 concession, 4 submission, 5 report (pass)."""
    monkeypatch.setattr(search, "_PAGE", 2)
    submit(store, OVERLOADED, SLOW)
    wait(days=10)
    grant(store, reason='=HYPERLINK("x")')
    submit(store, PASSING, machine="搬送_1", submitter="Émile")
    return store


def test_each_filter_and_their_combinations(history):
    between = clock.now() - timedelta(days=5)
    for conditions, expected in [
        ({}, [5, 4, 3, 2, 1, 0]),
        ({"machine": "搬送_1"}, [5, 4]),
        ({"part": "bp120"}, [5, 3, 2]),
        ({"part": "BP100-30"}, [2]),
        ({"part": "BP1_0"}, []),
        ({"part": "%"}, []),
        ({"rule": "worm.torque"}, [3, 2]),
        ({"status": "pass"}, [5]),
        ({"status": "review"}, [2]),
        ({"part": "BP100-30", "status": "review"}, [2]),
        ({"part": "BP100-30", "status": "fail"}, []),
        ({"part": "BP100-30", "rule": "worm.torque"}, []),
        ({"rule": "worm.low_speed", "status": "fail"}, []),
        ({"person": "SAM"}, [2, 0]),
        ({"person": "émile"}, [5, 4]),
        ({"person": "quinn\0"}, []),
        ({"kind": "decision"}, [3]),
        ({"kind": "report.recorded", "machine": "CV-1"}, [2]),
        ({"since": between}, [5, 4, 3]),
        ({"until": between}, [2, 1, 0]),
    ]:
        with history.read() as db:
            assert [entry["seq"] for entry in search_log(db, Query(**conditions))] == expected, conditions
        exported = b"".join(export_log(history, Query(**conditions), "jsonl")).splitlines()
        assert [orjson.loads(line)["seq"] for line in exported] == expected[::-1], conditions
    with history.read() as db:
        assert [entry["seq"] for entry in search_log(db, Query(), before=4, limit=3)] == [3, 2, 1]
        assert len(search_log(db, Query(), before=10**30)) == 6


def test_a_spreadsheet_gets_text_and_no_formula(history):
    rows = list(csv.DictReader(io.StringIO(b"".join(export_log(history, Query(), "csv")).decode("utf-8-sig"))))
    assert [row["seq"] for row in rows] == list("012345")
    assert rows[2]["summary"] == "Revision A: fail (worm.torque, worm.low_speed)"
    assert (rows[3]["reason"], rows[4]["machine"]) == ('\'=HYPERLINK("x")', "搬送_1")


def test_a_mistyped_status_is_an_error_and_not_an_empty_result():
    with pytest.raises(InputError, match="status: must be one of"):
        Query(status="failed")
