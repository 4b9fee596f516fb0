import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from audit.loads.carrying import after_revision
from audit.loads.filling import fill
from audit.loads.positions import Origin
from rules.intake.request import Request
from tests.audit.loads.machines import bolt, drive

A, B, C, WAVE = "BP120-60", "BP100-30", "BP135-60", "WPU-50-100-CR"
ORIGIN = Origin("CV-1", "A", 1, "", "", "sam", "2026-01-01T00:00:00")


def through(pack, *revisions):
    """The last revision's lines as filled: the torque, or "?" where a match is offered."""
    kept = {}
    for lines in revisions:
        request = fill(Request("CV-1", "", lines), kept, pack)
        kept = after_revision(kept, request, ORIGIN, pack)
    found = {line["id"]: "?" if "problems" in line else line.get("torque_nm") for line in request.lines}
    return {position: value for position, value in found.items() if value}


def rows(*parts):
    """Counted from 1, as SolidWorks does."""
    return [drive(str(n), *part) if isinstance(part, tuple) else drive(str(n), part) for n, part in enumerate(parts, 1)]


CASES = {
    "part changed": ([drive("10", A, 1)], [drive("10", C)], {"10": 1}),
    "rows inserted": (
        [drive("10", A, 1), drive("20", A, 2)],
        [bolt("5"), drive("10", A), bolt("15"), drive("20", C), drive("30", B)],
        {"10": 1, "20": 2},
    ),
    "a twin removed": ([drive("10", A, 1), drive("20", A, 2)], [drive("10", A)], {"10": 1}),
    "a twin added": ([drive("10", A, 1)], [drive("10", A), drive("20", A)], {"10": 1}),
    "a counted twin changed": (rows((A, 1), (A, 2)), rows(A, C), {"1": 1, "2": 2}),
    "counted rows appended": (rows((A, 1), (B, 2)), rows(A, B, C), {"1": 1, "2": 2}),
    "sizes passed on under their own names": (
        [drive("10", A, 1, description="Belt"), drive("20", B, 2, description="Turner")],
        [drive("10", C, description="Belt"), drive("20", A, description="Turner")],
        {"10": 1, "20": 2},
    ),
    "ids became paths": ([drive("20", A, 1, place="row 3")], [drive("10.20", A, place="row 3")], {"10.20": 1}),
    "moved": ([drive("10", A, 1)], [drive("30", A)], {"30": "?"}),
    "moved and changed": ([drive("10", A, 1)], [drive("30", C)], {"30": "?"}),
    "swapped": ([drive("10", A, 1), drive("20", B, 2)], [drive("10", B), drive("20", A)], {"10": "?", "20": "?"}),
    "moved, and another in its place": ([drive("10", A, 1)], [drive("10", B), drive("20", A)], {"20": "?"}),
    "another family": ([drive("10", A, 1)], [drive("10", WAVE)], {"10": "?"}),
    "an unnamed item in its place": ([drive("10", A, 1)], [drive("10", "4711-0999")], {"10": "?"}),
    "an unnamed item under its description": (
        [drive("4711-0815", A, 1, description="Belt drive")],
        [drive("4711-0999", "4711-0999", description="Belt drive")],
        {"4711-0999": "?"},
    ),
    "a counted twin removed": (rows((A, 1), (A, 2)), rows(A), {"1": "?"}),
    "a counted twin without loads is left": (rows((A, 1), A), rows(A), {"1": "?"}),
    "a repeated id closed up": ([drive("X", A, 1), drive("X#2", A, 2)], [drive("X", A)], {"X": "?"}),
    "removed, and the next one changed": (rows((A, 1), (B, 2)), rows(C), {"1": "?"}),
    "twins shifted": (
        [drive("10", A, 1), drive("20", A, 2)],
        [bolt("10"), drive("20", A), drive("30", A)],
        {"20": "?", "30": "?"},
    ),
    "swapped, reworded and one changed": (
        [drive("10", A, 1, description="Belt"), drive("20", B, 2, description="Turner")],
        [drive("10", C, description="turner gear"), drive("20", B, description="Belt gear")],
        {"10": "?", "20": "?"},
    ),
    "reworded in place": (
        [drive("10", A, 1, description="Belt"), drive("20", B, 2, description="Turner gear")],
        [drive("10", C, description="Belt gear"), drive("20", B, description="Turner")],
        {"10": 1, "20": 2},
    ),
    "descriptions that follow the size": (
        [drive("10", A, 1, description="Worm unit 120"), drive("20", B, 2, description="Worm unit 100")],
        [drive("10", C, description="Worm unit 135"), drive("20", "BP120-30", description="Worm unit, 120")],
        {"10": 1, "20": 2},
    ),
    "the items of twins swapped": (
        [drive("10", A, 1, item="4711-1"), drive("20", A, 2, item="4711-2")],
        [drive("10", A, item="4711-2"), drive("20", A, item="4711-1")],
        {"10": "?", "20": "?"},
    ),
    "items renumbered": (
        [drive("10", A, 1, item="4711-1"), drive("20", A, 2, item="4711-2")],
        [drive("10", A, item="5000-1"), drive("20", A, item="5000-2")],
        {"10": 1, "20": 2},
    ),
    "rows in tens closed up": (
        [drive("10", A, 1), drive("20", A, 2), bolt("30")],
        [drive("10", B), bolt("20")],
        {"10": "?", "20": "?"},
    ),
    "an unnamed item of another size": (
        [drive("4711-0815", A, 1, description="Belt drive, size 120")],
        [drive("4711-0999", "4711-0999", description="BELT DRIVE size 70")],
        {"4711-0999": "?"},
    ),
    "twin assemblies swapped": (
        [drive("10", "LEFT"), drive("10.1", A, 1), drive("20", "RIGHT"), drive("20.1", A, 2)],
        [drive("10", "RIGHT"), drive("10.1", A), drive("20", "LEFT"), drive("20.1", A)],
        {"10.1": "?", "20.1": "?"},
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_a_match_is_sure_or_only_offered_and_stays_so(pack, case):
    before, after, expected = CASES[case]
    assert through(pack, before, after) == expected
    assert through(pack, before, after, after) == expected


def test_a_position_that_comes_back_gets_its_loads_only_with_the_same_part(pack):
    both, one = [drive("10", A, 1), drive("20", B, 2)], [drive("10", A)]
    assert through(pack, both, one, [*one, drive("20", B)]) == {"10": 1, "20": 2}
    assert through(pack, both, one, [*one, drive("20", C)]) == {"10": 1, "20": "?"}


def test_a_part_in_no_catalog_is_no_bridge_to_another_family(pack):
    assert through(pack, [drive("10", A, 1)], [drive("10", "hfuc-8-100-2a-r")], [drive("10", WAVE)]) == {"10": "?"}


PARTS = st.sampled_from([A, A, B, C, "ISO 4762 M8x30"])


@settings(max_examples=300)
@given(st.lists(PARTS, min_size=1, max_size=6), st.lists(st.tuples(st.integers(0, 6), st.none() | PARTS), max_size=3))
def test_no_drive_gets_the_loads_of_another_as_counted_rows_come_and_go(pack, parts, edits):
    drives = [(part, None if part.startswith("ISO") else n) for n, part in enumerate(parts, 1)]
    revisions = [rows(*drives)]
    removed = set()
    for at, part in edits:
        if part in removed:
            continue  # Back at its old position, it would look like the same drive to anyone.
        removed |= {gone for gone, _ in drives[at : at + (part is None)]}
        drives[at : at + (part is None)] = [] if part is None else [(part, None)]
        revisions.append(rows(*(part for part, _ in drives)))
        for position, torque in through(pack, *revisions).items():
            assert torque in ("?", drives[int(position) - 1][1])
