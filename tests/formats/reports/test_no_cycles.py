"""A server seldom comes to a full collection, so what a report leaves behind must be freed without one."""

import weakref
from itertools import islice

import pytest

from bench import fleet
from formats.reports import FILE_TYPES, render_in_pieces
from rules.columns.collector import collector_paused
from rules.engine import evaluate
from rules.intake.request import parse_request


@pytest.mark.parametrize(("format", "pieces"), [*((format, None) for format in FILE_TYPES), ("json", 3)])
def test_a_report_is_freed_once_it_is_written_or_abandoned(pack, format, pieces):
    request = parse_request({"lines": fleet.lines(30, seed=6, families=["flexwave"])})
    with collector_paused():
        report = evaluate(pack, request)
        assert list(islice(render_in_pieces(format, report, request), pieces))
        held = [weakref.ref(report), weakref.ref(report.explainer(0)[0].scope)]
        del report
        assert [each() for each in held] == [None, None]
