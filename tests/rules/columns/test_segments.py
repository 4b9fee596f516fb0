"""Segments reach their columns with the figures that the request gave, whatever kind of number each is."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.columns.segments import segment_columns
from rules.intake.line_schema import duty_schema
from rules.intake.screening import Screen

figures = st.integers(0, 10**9) | st.floats(0, 1e9)
segments = st.fixed_dictionaries(
    dict.fromkeys(("time_s", "speed_rpm", "torque_nm"), figures),
    optional=dict.fromkeys(("radial_n", "axial_n", "moment_nm"), figures | st.none()),
)
SCREEN = Screen({"duty": duty_schema()})


def assert_columns_hold(duties):
    screened = SCREEN.passed(range(len(duties)), [{"duty": duty} for duty in duties]).fields["duty"]
    for form in (screened, duties, [*screened[:1], *duties[1:]]):
        columns, lengths = segment_columns(form)
        assert lengths.tolist() == list(map(len, duties))
        for name, column in columns.items():
            expected = np.array([segment.get(name) for duty in duties for segment in duty], float)
            np.testing.assert_array_equal(column, expected)


@given(st.lists(st.lists(segments, min_size=1, max_size=6), min_size=1, max_size=6))
def test_any_duties(duties):
    assert_columns_hold(duties)


@pytest.mark.parametrize("count", [15, 16, 2**16 - 1, 2**16])
def test_where_the_packed_list_gets_a_longer_head(count):
    assert_columns_hold([[{"time_s": at, "speed_rpm": -at / 2, "torque_nm": 7}] for at in range(count)])
