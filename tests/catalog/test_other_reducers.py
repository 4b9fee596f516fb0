"""Reducers in no catalog are told from other parts. The names and their answers are model-labelled."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from catalog.designations.other_reducers import OTHER_REDUCERS_FILE
from catalog.errors import PackError
from catalog.library import Catalog
from rules.language.pack import with_overlay

REDUCERS = """
LHT-17-100-U-III; lht17100uiii; LSS-20-80-C-I; LCSG-25-50; HFUS-32-100-2UH; HPG-20A-11; FHA-25C-100-US250; SHA25A101SG
CPU-25A-100-M; CSF-3B-50-1U; RV-40E-121; RV100C; rv_25n; RD-040E-101; CNHM05-6075-29; F2C-T255-89; F4C-D25; Cyclo 6000
Spinea TS 110; TS140-115-TB; PLE080-010; WPLN90; SP075S-MF1-10; TP+ 025; AB090-010-S2-P1; Apex AF100; VRB-090-10
NMRV063; NMRV-P075; WPA60-30; VF 49 F1 28; SEW R37 DRN71M4; KA47/T DRS80M4; SEW-Eurodrive SA57; SK 9012.1; Nord SK 22
GST05-2M; Lenze g500-B110; maxon GP 42 C; GPX32; RMD-X8 Pro; AK80-9; eRob70H; Dynamixel; XM430-W350-T; DM-J4310-2EC
nidec_wpcz-50-80-cd-2210_b; nidec_wp063c080cd_a; nidecwpu050100cr.step; hd_csf025100_v2; hdcsf251002uhx; bp0120_060
nabtescorv40e.stp; laifual_lht_17_100; planetary_gearbox_v2; PlanetaryGearboxAssy; harmonic_drive; WPU-5O-100-CR
蜗轮蜗杆减速箱; 行星减速机; 齿轮箱; 減速器; ギヤードモータ; ｷﾞﾔﾍｯﾄﾞ; Stirnradgetriebe
Getriebeeinheit; Gear-box; Speed reducers; Motoriduttore; 減速機付モータ
Belt driven gearbox; Gearbox, bearing reinforced; Gearbox bolt-on; Worm gearbox oil filled
G/BOX 30:1; GBX 20:1 RH; Planetengetr. i=10; Planetary 10:1; Worm, i=30; Right angle drive; RD2-020E; AD064-010; GFV4G30
Gearbox with shaft support; SHF-20-77 with shaft support; Worm gear clamping hub
Gearbox screw jack; Reducer shaft mount; Dunker PLG 52
"""
OTHERS = """
6204-2RS; Bearing NU 205 ECP; HK2020; RB 5013 UU; CRBH 5013; RA5008; UCP205; 22210 E; 32008 X; GE20ES; SK12; SHF12; BK12
HTD 5M-450-15; GT2-200-6; AT10-1200; SPZ 1250; T5-500; V-belt A 50; Timing belt 800-8M-30; SFU1605-500; HGH20CA; MGN12H
ISO 4762 M4x12; DIN 912 M8x30-12.9; Screw M5x16 A2-70; Nut M10; CSD17313Q2; CSD25402Q3A; R37; K47; CPU 1214C; AB090; PH2
Gearbox cover; Bearing for gearbox; Harmonic drive grease; Strain wave gear housing; Getriebeöl; Getriebedeckel
减速机支架; 減速機用ブラケット
Halter für Getriebe; Nabtesco grease; Concentric reducer DN50; SEW MOVITRAC B; Harmonic filter; Cyclone
Transducer; Encyclopedia; Spur gear m1 z20; FR4 board; Roller chain 08B-1; Nidec fan 24V; O-ring 50x2; Siemens S7-1200
SHF20 shaft support; Worm drive hose clamp; Worm gear clamp 20-32; Gearbox output shaft seal; Transmission belt 3:1
Planetary roller screw; Actuator 24V; Actuator checked 10:15; Heat shrink 3:1; Planetengetriebedeckel
"""


def listed(text):
    return [name.strip() for line in text.strip().splitlines() for name in line.split(";")]


def test_reducers_are_recognised_and_not_rated(pack):
    found = {name: pack.catalog.identify(name) for name in listed(REDUCERS)}
    assert [name for name, identity in found.items() if not identity or identity.known] == []
    assert pack.catalog.suspects(found) == found.keys()


def test_other_parts_are_not(pack):
    assert [name for name in listed(OTHERS) if pack.catalog.identify(name)] == []


def test_a_file_name_suggests_its_part(pack):
    assert "WPU-50-100-CR" in pack.catalog.identify("nidecwpu050100cr.step").remark


@pytest.mark.parametrize(
    "text",
    [
        *("Replaces WPU-50-100-CR", "Gear (was WPU-50-100-CR)", "Ersatz für Nidec WPU-50-100-CR", "替代WPU-50-100-CR"),
        *("WPU-50-100-CR相当品", "WPU-50-100-CR equivalent", "Replaces BP120-60, WPU-50-100-CR", "Similar to BP120-60"),
        *("Replaced by WPU-50-100-CR", "Equiv. WPU-50-100-CR", "Same size as WPU-50-100-CR"),
    ],
)
def test_a_part_that_is_only_referred_to_is_not_rated(pack, text):
    assert pack.catalog.identify(text).family is None


@pytest.mark.parametrize(
    "text",
    [
        *(
            "WPU-63-100-CR replaces WPU-50-100-CR",
            "(replaces CSF-25-100-2UH) WPU-63-100-CR",
            "Not painted, WPU-63-100-CR",
        ),
        *("WPU-63-100-CR replacement for RV-40E", "WPU-63-100-CR, replace every 5 years"),
    ],
)
def test_the_texts_own_part_is_still_read(pack, text):
    assert pack.catalog.identify(text).part == "WPU-63-100-CR"


PIECES = [
    *listed(REDUCERS)[::4],
    "WPU",
    "CSF",
    "BP",
    "RV",
    "E",
    "O",
    "0",
    "50",
    "100",
    "120",
    "-",
    "_",
    " ",
    "\t",
    "－",
]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=6).map("".join), max_size=8))
def test_the_quick_search_misses_nothing(pack, texts):
    assert pack.catalog.suspects(texts) >= set(filter(pack.catalog.identify, texts))


def test_an_overlay_adds_series_and_words():
    names = 'series: [{maker: Acme, numbers: ["QZX ##-##"], with_name: ["Q ##"]}]\nwords: [växellåda]\n'
    catalog = with_overlay({OTHER_REDUCERS_FILE: names.encode()}).catalog
    found = [bool(catalog.identify(text)) for text in ("qzx_40_100", "Acme Q40", "Växellåda", "RV-40E", "Q40")]
    assert found == [True, True, True, True, False]
    with pytest.raises(PackError, match=r"other_reducers\.yaml:2: series\.0\.numbers\.0: write the letters"):
        with_overlay({OTHER_REDUCERS_FILE: b"series:\n  - {maker: Acme, numbers: [QZX]}"})


def test_a_pack_without_the_list_reads_as_version_0_1_did(pack):
    old = Catalog({path: text for path, text in pack.files.items() if path != OTHER_REDUCERS_FILE})
    assert old.identify("Replaces WPU-50-100-CR").known
    assert [bool(old.identify(text)) for text in ("RV-40E", "LHT-17-100", "hd_csf025100_v2")] == [True, False, False]
