import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.reports.wording import figure, percent, shown, value_and_limit


@pytest.mark.parametrize(
    ("utilisation", "text"),
    [(1, "100%"), (1.00001, "101%"), (0.57, "57%"), (0.991, "100%"), (0, "0%"), (1e30, ">9999%"), (None, "")],
)
def test_a_percentage_never_overstates_the_margin(utilisation, text):
    assert percent(utilisation) == text


@pytest.mark.parametrize(
    ("value", "text"), [(2187.5, "2187.5"), (319.7386, "319.74"), (909637.2, "909637"), (-0.0, "0")]
)
def test_figures(value, text):
    assert figure(value) == text


@given(st.floats(1e-3, 1e7), st.floats(2e-9, 1e-2))
def test_a_failing_value_never_reads_the_same_as_its_limit(limit, excess):
    value_text, limit_text = value_and_limit({"status": "fail", "value": limit * (1 + excess), "limit": limit})
    assert float(value_text) > float(limit_text)


@given(st.text(st.characters(exclude_categories=())))
def test_shown_text_holds_no_control_code_and_loses_no_letter(text):
    result = shown(text)
    assert not any(unicodedata.category(character) in ("Cc", "Cs") for character in result)
    remaining = iter(result)
    assert all(character in remaining for character in text if character.isalnum())
