import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.catalog.numbers import RATIOS, SIZES, finder

find = finder("worm-jp")


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("BP120-60", "BP120-60"),
        ("SCHNECKENGETRIEBE BP120-60", "BP120-60"),
        ("ウォーム減速機BP120-60", "BP120-60"),
        ("420-0120 BP120-60, GREEN", "BP120-60"),
        ("ACME_BP_120_60", "BP120-60"),
        ("BP 120 - 60", "BP120-60"),
        ("BP120/60", "BP120-60"),
        ("BP120 1/60", "BP120-60"),
        ("BP120-1/60", "BP120-60"),
        ("BP120 I=60", "BP120-60"),
        ("BP120, RATIO 60:1", "BP120-60"),
        ("BP120 60:1", "BP120-60"),
        ("AOKP135-30", "AOKP135-30"),
        ("K50-10", "K50-10"),
        ("B 200 60", "B200-60"),
        ("BP120-60-R", "BP120-60"),
        ("BP120L60", "BP120-60"),
        ("K100-U-30", "K100-30"),
        ("BP120E-60", "BP120E-60"),
        ("BP120-B-60", "BP120B-60"),
        ("BP-E120-60", "BP120E-60"),
        ("BE80-30", "B80E-30"),
        ("AOE80-30", "AO80E-30"),
        ("BP120-E-60", "BP120E-60"),
        ("B-B80-30", "B80B-30"),
        ("B80ER-30", "B80E-30"),
        ("BP120-60 REV B", "BP120-60"),
        ("250 W 50-60 HZ MOTOR WITH W70-30", "W70-30"),
    ],
)
def test_spellings(text, part):
    found = find(text)
    assert (found.part, found.special) == (part, "")


@pytest.mark.parametrize(
    ("text", "part", "special"),
    [
        ("BP120-60-SP", "BP120-60", "SP"),
        ("BP120-60 (SPECIAL)", "BP120-60", "SPECIAL"),
        ("BP120-60X2", "BP120-60", "X2"),
        ("BP120S-60", "BP120-60", "S"),
        ("B80-30-001", "B80-30", "001"),
        ("BP120-60-B", "BP120-60", "B"),
        ("BP120E-60-3.7KW", "BP120E-60", "3.7KW"),
        ("BP120E-60-Y", "BP120E-60", "Y"),
        ("BP120E・B-60", "BP120-60", "EB"),
        ("BP120-60-U", "BP120-60", "U"),
    ],
)
def test_an_unknown_suffix_is_kept(text, part, special):
    found = find(text)
    assert (found.part, found.special) == (part, special)


@pytest.mark.parametrize(
    ("text", "part", "remark"),
    [
        ("BH120-600", "BH120-600", "two-stage"),
        ("AOKF100-90", "AOKF100-90", "two-stage"),
        ("BHP-E120-1200", "BHP120E-1200", "two-stage"),
        ("UA80-100", "UA80-100", "two-stage"),
        ("BP100-60 REPLACES BP120-60", "BP100-60 OR BP120-60", "more than one"),
        ("BP120", "BP120", "ratio is missing"),
        ("WORM GEAR K80", "K80", "ratio is missing"),
        ("BP125-60", "BP125-60", "no size 125"),
        ("B80-35", "B80-35", "nominal ratios"),
        ("BP120-7.5", "BP120-7.5", "nominal ratios"),
        ("BP80-30", "BP80-30", "sizes 100 to 135"),
        ("W200-30", "W200-30", "up to size 175"),
        ("AOW300-30", "AOW300-30", "up to size 250"),
        ("B200E-30", "B200E-30", "up to size 155"),
    ],
)
def test_a_near_miss_is_explained_and_not_corrected(text, part, remark):
    found = find(text)
    assert found.part == part
    assert remark in found.remark


@pytest.mark.parametrize(
    "text",
    [
        "SCREW M8X30 A2-70",
        "NUT A4-80",
        "V-BELT B60",
        "BEARING 6205-2RS",
        "420-0120",
        "B123-45",
        "BE100-2",
        "BB80-30",
        "A100-0020",
        "MOTOR 250 W 50-60 HZ",
        "FAN 20W 50/60HZ",
        "FUSE 10 A 250-50",
        "SPACER A 50-60 MM",
        "OIL SAE 80W-90",
        "HYDRAULIC OIL AW 50",
        "CONTACTOR AF80-30-00",
        "VACUUM ADAPTER KF50-40",
        "KEY A 50 X 10",
        "WPU-50-100-CR",
        "CSF-40-120-2UH",
        "CAB120-60",
    ],
)
def test_other_items_are_left_alone(text):
    assert find(text) is None


@given(
    form=st.sampled_from(["B", "BP", "W", "WP", "K", "A", "AO", "AB", "AKP", "AOW", "AOKP"]),
    size=st.sampled_from(SIZES),
    motor=st.sampled_from(["", "E", "B"]),
    ratio=st.sampled_from(RATIOS),
    dash=st.sampled_from("-_ /"),
    before=st.sampled_from(["", "GEARBOX ", "POS. 4: "]),
    after=st.sampled_from(["", ", PAINTED", " FOR CONVEYOR 2"]),
)
def test_a_number_is_found_in_any_description(form, size, motor, ratio, dash, before, after):
    found = find(f"{before}{form}{size}{motor}{dash}{ratio}{after}")
    assert (found.part, found.special) == (f"{form}{size}{motor}-{ratio}", "")


@given(st.text(alphabet="ABKOPWEFHIRY0125 -_/:=.", max_size=24))
def test_the_normal_spelling_is_stable(text):
    found = find(text)
    if found:
        assert find(f"WORM {found.part}").part == found.part
