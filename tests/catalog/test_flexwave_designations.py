import pytest
from hypothesis import given
from hypothesis import strategies as st

from rules.language.pack import shipped_pack
from tests.catalog.numbers import finder

find = finder("flexwave-cn")


def identify(text):
    return shipped_pack().catalog.identify(text)


@pytest.mark.parametrize(
    ("text", "part", "special", "piece"),
    [
        ("wpu-50-100-cr", "WPU-50-100-CR", "", ""),
        ("WPU 50 100 CR", "WPU-50-100-CR", "", ""),
        ("WPU - 50 - 100 - CR", "WPU-50-100-CR", "", ""),
        ("WPU50-100CR", "WPU-50-100-CR", "", ""),
        ("WPU50100CR", "WPU-50-100-CR", "", ""),
        ("nidec_wpu_63_80_cdh", "WPU-63-80-CDH", "", ""),
        ("Gear unit WPS-80-160-SR for axis 2, 100:1", "WPS-80-160-SR", "", ""),
        ("减速机WPU-50-100-SRH(中空轴)", "WPU-50-100-SRH", "", ""),
        ("WPU-50-100-CR.step", "WPU-50-100-CR", "", ""),
        ("FLEXWAVE WPU-50 (WPU-50-100-CR)", "WPU-50-100-CR", "", ""),
        ("wpc-50-100-cd_a", "WPC-50-100-CD", "", "a"),
        ("WPC-50-100-CN-SP12_wg", "WPC-50-100-CN", "SP12", "wg"),
        ("WPC-35-50-CN-8", "WPC-35-50-CN", "8", ""),
        ("WPC-35-50-CN8", "WPC-35-50-CN", "8", ""),
        ("WPC-35-50-CN-A", "WPC-35-50-CN", "A", ""),
        ("WPU-50-100-CR SP", "WPU-50-100-CR", "SP", ""),
        ("WPU - 50 - 100 - CR - X12", "WPU-50-100-CR", "X12", ""),
        ("WPU-50-100-CR - spindle drive", "WPU-50-100-CR", "", ""),
        ("WPG-35-50-CR-8AA5", "WPG-35-50-CR-8", "", ""),
        ("WPG-50-100-CR-14BK14", "WPG-50-100-CR-14", "", ""),
        ("WPG-50-100-CR-X1", "WPG-50-100-CR", "X1", ""),
    ],
)
def test_a_listed_part_is_found_however_it_is_spelled(text, part, special, piece):
    found = identify(text)
    assert (found.part, found.known, found.special, found.piece) == (part, True, special, piece)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("nidec_wpc-50-100-dc_a", "WPC-50-100-CD"),
        ("WPU-35-160-CR", "nearest"),
        ("WPU-50-160-CD", "nearest"),
        ("WPS-50-100-CR", "nearest"),
        ("WPU-50-100-CRX", "nearest"),
        ("WPU-100-100-CR", "nearest"),
        ("WPU-50-100", "code"),
        ("WPU-50-100-SHJ", "SNJ"),
        ("WPG-35-100-CR-19DB19", "shaft class"),
        ("WPU-50-100-CR or WPU-42-100-CR", "two reducers"),
    ],
)
def test_a_near_miss_is_never_corrected(text, remark):
    found = identify(text)
    assert (found.family, found.known) == ("flexwave", False)
    assert remark in found.remark


@pytest.mark.parametrize(
    "text", ["M6X20 ISO 4762", "6204-2RS", "WP120-60", "WP50-10", "WPS-12", "SWPU-50-100", "WP-35"]
)
def test_other_things_are_left_alone(text):
    assert find(text) is None


@given(st.data(), st.sampled_from("-_ "), st.sampled_from(["", "NIDEC ", "NIDEC_", "GEAR, "]))
def test_every_listed_part_reads_back(data, dash, prefix):
    edition = shipped_pack().catalog.editions["flexwave-cn"]
    part = data.draw(st.sampled_from([part for part in edition.parts if edition.attributes(part)["selectable"]]))
    found = find(prefix + part.replace("-", dash))
    assert (found.part, found.special, found.piece) == (part, "", "")
