"""FHT part numbers as part lists spell them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.designations import Designation
from rules.language.pack import shipped_pack
from tests.catalog.numbers import finder

find = finder("fht-cn")


def identify(text):
    return shipped_pack().catalog.identify(text)


@pytest.mark.parametrize(
    ("text", "part", "special", "piece"),
    [
        ("CSD-20-100-2UH_CS", "CSD-20-100-2UH", "", "cs"),
        ("csd-20-100-2uh_wg", "CSD-20-100-2UH", "", "wg"),
        ("csd-20-100-2uh_fs", "CSD-20-100-2UH", "", "fs"),
        ("csd_20_100_2uh_b.STEP", "CSD-20-100-2UH", "", "b"),
        ("SHG17-80-2SH-SP", "SHG-17-80-2SH", "SP", ""),
        ("SHG-17-80-2SH SP1234", "SHG-17-80-2SH", "SP1234", ""),
        ("CSG-20-100-2UH-LW_a", "CSG-20-100-2UH", "LW", "a"),
        ("CSG-20-100-2UHSP", "CSG-20-100-2UH", "SP", ""),
        ("CSG32-100", "CSG-32-100", "", ""),
        ("Wrist gear, FHT csf 25 100 2uh, greased", "CSF-25-100-2UH", "", ""),
        ("CSF251002UH", "CSF-25-100-2UH", "", ""),
        ("CSF-25-502UH", "CSF-25-50-2UH", "", ""),
        ("谐波减速机SHF\u201320\u201350\u20132UJ", "SHF-20-50-2UJ", "", ""),
        ("SHF-20-50-2S0", "SHF-20-50-2SO", "", ""),
        ("csf_25_100_2a_gr", "CSF-25-100-2A-GR", "", ""),
        ("SHG-14-50-2A-R", "SHG-14-50-2A-R", "", ""),
    ],
)
def test_listed_parts(text, part, special, piece):
    found = identify(text)
    assert (found.part, found.family, found.known, found.special, found.piece) == (part, "fht", True, special, piece)


@pytest.mark.parametrize(
    ("text", "part", "remark"),
    [
        ("h-drive_csd-25-160-2a-gr_a", "CSD-25-160-2A-GR", "units only"),
        ("CSF5-50-2XH-F", "CSF-5-50-2XH", "no size 5"),
        ("CSG-14-160-2UH", "CSG-14-160-2UH", "does not rate"),
        ("CSG-50-50-2UH", "CSG-50-50-2UH", "does not rate"),
        ("CSD-50-100-2UF", "CSD-50-100-2UF", "does not rate"),
        ("CSF-20-100-2UJ", "CSF-20-100-2UJ", "does not rate"),
        ("CSF-20-100-GH", "CSF-20-100-GH", "does not rate"),
        ("SHF-25-2UH", "SHF-25-2UH", "needs its ratio"),
    ],
)
def test_unlisted_parts_are_never_corrected(text, part, remark):
    found = identify(text)
    assert (found.part, found.known) == (part, False)
    assert remark in found.remark


def test_another_makers_series_is_a_reducer_of_no_family():
    found = identify("hfuc-8-100-2a-r")
    assert (found.family, found.known) == (None, False)


@pytest.mark.parametrize("text", ["CSD17313Q2", "CSD18540Q5B", "SHF-1234", "SHD 6", "OCSF-20-100", "ISO 4762 M5X16"])
def test_other_items_are_left_alone(text):
    assert find(text) is None


def test_every_listed_part_reads_as_itself():
    for part in shipped_pack().catalog.editions["fht-cn"].parts:
        assert (
            find(f"GEAR {part} FOR AXIS 2")
            == find(part.replace("-", "_"))
            == Designation(part, remark=find(part).remark)
        )


@given(st.from_regex(r"[A-Z0-9]{1,8}", fullmatch=True))
def test_no_suffix_is_dropped(suffix):
    found = find(f"CSF-25-100-2UH-{suffix}")
    assert (found.part, found.special) == ("CSF-25-100-2UH", suffix)
