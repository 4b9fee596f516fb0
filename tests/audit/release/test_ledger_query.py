"""A run reads the ledgers chunk by chunk, so none of those reads may go through the whole log."""

import pytest
from sqlalchemy import event

from audit.register.validations import Submission, accept
from audit.release.ledger import load_ledgers
from rules.intake.request import parse_request


@pytest.mark.parametrize("store_settings", ["postgresql"], indirect=True)
def test_postgresql_reads_only_the_entries_of_the_machines_asked_for(store):
    with store.write() as db:
        for number in range(600):
            request = parse_request({"machine": f"M-{number}", "lines": [{"part": "screw"}]})
            accept(db, Submission.of(request), submitter="plm")
        db.exec_driver_sql("ANALYZE")
    statements = []
    with store.read() as db:
        event.listen(db, "before_cursor_execute", lambda *call: statements.append(call[2:4]))
        ledgers = load_ledgers(db, range(1, 101))
        [(statement, parameters)] = statements
        plan = "\n".join(db.exec_driver_sql(f"EXPLAIN {statement}", parameters).scalars())
    assert [ledgers[number + 1].submitted["machine"] for number in range(100)] == [f"M-{n}" for n in range(100)]
    assert "ix_log_entries_machine" in plan and "Seq Scan on log_entries" not in plan
