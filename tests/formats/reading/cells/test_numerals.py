import pytest
from hypothesis import given
from hypothesis import strategies as st

from formats.reading.cells.numerals import Decimals, marks_shown, read_number
from formats.reading.cells.units import convert

POINT, COMMA, NONE = frozenset("."), frozenset(","), frozenset()


@pytest.mark.parametrize(
    ("text", "value", "unit"),
    [
        ("0,3", 0.3, ""),
        ("0,450", 0.45, ""),
        ("1450,250", 1450.25, ""),
        ("1.234,5", 1234.5, ""),
        ("1,234.5", 1234.5, ""),
        ("1,234,567", 1234567, ""),
        ("10\u00a0000", 10000, ""),
        ("1'450", 1450, ""),
        ("−45", -45, ""),
        ("–4,5 Nm", -4.5, "Nm"),
        ("３５．５", 35.5, ""),
        ("1,450E+03", 1450, ""),
        (".5s", 0.5, "s"),
        ("1450 1/min", 1450, "1/min"),
        ("25℃", 25, "°C"),
    ],
)
def test_spellings(text, value, unit):
    assert read_number(text, Decimals()) == (value, unit)


@pytest.mark.parametrize(
    "text",
    ["NaN", "inf", "1e999", "10-20", "1:30", "ca. 60", "<60", "(45)", "45-", "1,2,3", "12 34", "10²", "1_0", "1½"],
)
def test_what_is_no_single_number(text):
    with pytest.raises(ValueError, match="not a"):
        convert(*read_number(text, Decimals()), "Nm")


@pytest.mark.parametrize(
    ("text", "decimals", "value"),
    [
        ("1,450", Decimals(), None),
        ("1.450", Decimals(), None),
        ("1,450", Decimals(usual="."), None),
        ("1.450", Decimals(usual="."), 1.45),
        ("1,450", Decimals(stated=","), 1.45),
        ("1,450", Decimals(stated="."), 1450),
        ("1,450", Decimals(column=COMMA, file=COMMA), 1.45),
        ("1,450", Decimals(column=POINT, file=POINT), 1450),
        ("1,450", Decimals(file=COMMA), None),
        ("1,450", Decimals(file=POINT), None),
        ("10,000", Decimals(file=COMMA), None),
        ("10.000", Decimals(file=COMMA), 10000),
        ("1,125", Decimals(file=COMMA), 1.125),
        ("1.125", Decimals(column=POINT, file=POINT | COMMA, usual="."), None),
    ],
)
def test_three_digits_after_one_separator(text, decimals, value):
    if value is None:
        with pytest.raises(ValueError, match="ambiguous"):
            read_number(text, decimals)
    else:
        assert read_number(text, decimals) == (value, "")


def test_only_a_sure_number_shows_the_decimal_mark():
    assert marks_shown(["1,450", "12", "03.11.2026", "n/a"]) == NONE
    assert marks_shown(["1.234.567"]) == marks_shown(["0,3 s"]) == COMMA


@given(st.integers(-(10**9), 10**9), st.integers(0, 4), st.sampled_from(".,"), st.sampled_from(["", " ", "'", "other"]))
def test_a_number_is_read_rightly_or_called_ambiguous(digits, places, mark, grouping):
    value = digits / 10**places
    group = {".": ",", ",": "."}[mark] if grouping == "other" else grouping
    text = f"{value:_.{places}f}".replace(".", mark).replace("_", group)
    assert read_number(text, Decimals(stated=mark)) == (value, "")
    try:
        assert read_number(text, Decimals()) == (value, "")
    except ValueError as error:
        assert "ambiguous" in str(error)


# The factors are those of NIST Special Publication 811, appendix B.
@pytest.mark.parametrize(
    ("written", "target", "factor"),
    [
        ("kgf·m", "Nm", 9.80665),
        ("KGF-CM", "Nm", 0.0980665),
        ("lbf·ft", "Nm", 1.355818),
        ("in-lb", "Nm", 0.1129848),
        ("oz.in", "Nm", 7.061552e-3),
        ("mN·m", "Nm", 1e-3),
        ("Ｎ・ｍ", "Nm", 1),
        ("kN", "N", 1000),
        ("lbf", "N", 4.448222),
        ("rad/s", "rpm", 9.549297),
        ("°/s", "rpm", 1 / 6),
        ("min⁻¹", "rpm", 1),
        ("/min", "rpm", 1),
        ("min", "s", 60),
        ("µs", "s", 1e-6),
        ("hp", "kW", 0.7456999),
        ("in", "mm", 25.4),
        ("arcmin", "arcsec", 60),
        ("kg·cm²", "kg·m²", 1e-4),
        ("kg", "g", 1000),
    ],
)
def test_units(written, target, factor):
    assert convert(1, written, target) == pytest.approx(factor, rel=1e-6)


def test_a_temperature_at_a_limit_stays_at_it():
    assert [convert(104, "°F", "°C"), convert(32, "ºF", "°C"), convert(313.15, "K", "°C")] == [40, 0, 40]


@pytest.mark.parametrize(("written", "target"), [("N", "Nm"), ("MNm", "Nm"), ("min", "rpm"), ("%", "Nm"), ("k", "h")])
def test_a_unit_that_does_not_fit(written, target):
    with pytest.raises(ValueError, match="not a unit"):
        convert(1, written, target)
