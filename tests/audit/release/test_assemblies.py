"""The assemblies around a reducer count at the gate, however the BOM numbers its rows."""

import pytest

from audit.release.lapses import quantity_rose
from formats.reading import read_upload
from formats.reading.files.upload import Upload
from rules.intake.request import Request
from tests.audit.conveyors import OVERLOADED, PASSING, grant, submit

LOADS = [name for name in PASSING if name not in ("id", "part")]
NUMBERINGS = [("10", "20", "30"), ("1", "1.1", "1.1.1"), ("10", "10", "10"), ("", "", "")]


def bom(pack, positions, *, modules=1, depth=3):
    def loads(line):
        return ",".join(str(line[name]) for name in LOADS)

    rows = [f"1,{positions[0]},MOD-1,{modules}", f"2,{positions[1]},ASM-7,2"]
    rows += [f"3,{positions[2]},BP120-60,1,{loads(OVERLOADED)}"]
    idler = f"1,90,BP100-30,1,{loads(PASSING | {'torque_nm': 100})}"
    text = "\n".join([f"Level,Pos,Part Number,Qty,{','.join(LOADS)}", *rows[:depth], idler])
    return read_upload(Upload("bom.csv", text.encode()), pack).request.lines


@pytest.mark.parametrize("positions", NUMBERINGS)
def test_more_assemblies_end_a_concession(sqlite_store, pack, positions):
    lines = bom(pack, positions, modules=3)
    submit(sqlite_store, *lines)
    assert grant(sqlite_store, lines[2]["id"])["quantity"] == 6
    assert submit(sqlite_store, *bom(pack, positions, modules=2)).release == "released_by_concession"
    assert [each["cause"] for each in submit(sqlite_store, *bom(pack, positions, modules=4)).lapsed] == [
        "quantity_rose"
    ]


@pytest.mark.parametrize(("modules", "rose"), [(3, False), (4, True)])
def test_so_they_do_one_from_version_0_1(pack, modules, rose):
    lines = [{k: v for k, v in line.items() if k != "within_line"} for line in bom(pack, NUMBERINGS[0], modules=3)]
    decision = {"status": "fail", "quantity": None, "validation_id": "1", "line_id": "30"}
    now = Request("", "", bom(pack, NUMBERINGS[0], modules=modules))
    assert quantity_rose(decision, now, lambda _: Request("", "", lines)) == rose


@pytest.mark.parametrize("positions", NUMBERINGS)
def test_an_export_of_fewer_levels_removes_no_failure(sqlite_store, pack, positions):
    assert submit(sqlite_store, *bom(pack, positions)).verdict == "fail"
    releases = [submit(sqlite_store, *bom(pack, positions, depth=depth)).release for depth in (2, 1, 0)]
    assert releases == ["blocked", "blocked", "released"]
