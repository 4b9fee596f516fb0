"""Input past a limit is refused, and damaged input never ends in anything but a report or an InputError."""

import io
import json
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from formats.reading import Upload, limits, read_request
from rules.engine import evaluate
from rules.errors import InputError
from rules.intake.request import Request
from tests.formats.reading.samples import EXAMPLES, WAVE, WORM, lines, problems, reading, refused, table, workbook


def test_a_bom_of_100_000_rows(pack):
    rows = "".join(f"{n},P-{n % 2000},Screw,4\n" for n in range(1, 100_000))
    found = lines(pack, f"pos,part number,description,qty\n{rows}100000,P-X,BP120-60,1", loads="id,thrust_n\n100000,5")
    assert (len(found), found[-1]["part"], found[-1]["thrust_n"]) == (100_000, "BP120-60", 5)


def test_a_large_file_is_refused_unread(pack, tmp_path):
    with (tmp_path / "bom.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 64 MB"):
        read_request(tmp_path / "bom.csv", pack)


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(12))
CHAIN = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(1500))


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("r.json", "[" * 101 + "]" * 101, "100 levels"),
        ("r.json", "[" * 100_000, "100 levels"),
        ("r.yaml", "- " * 100_000, "nest"),
        ("r.yaml", CHAIN, "100 levels"),
        ("r.yaml", BOMB, "aliases expand"),
        ("r.csv", "level,part\n" + "".join(f"{n},x\n" for n in range(102)), "100 levels"),
        ("r.csv", "part" + ",x" * 1000, "1,000 columns"),
        ("r.csv", "part\n" + "x" * 200_000, "a cell is too long"),
        ("r.csv", "part\n" + "x," * 600_000, "1,000,000 characters"),
        ("r.json", '{"lines": [' + "0," * 250_000 + "0]}", "250,000 lines"),
    ],
    ids=range(10),
)
def test_past_a_limit(pack, name, content, cause):
    assert cause in refused(pack, content, name)


@pytest.mark.parametrize(("cell", "cause"), [("A1048576", "rows"), ("XFD2", "columns"), ("ALL400000", "cells")])
def test_a_value_in_a_far_corner_of_a_worksheet(pack, cell, cause):
    assert refused(pack, workbook({"BOM": [["part"]]}, lambda _, sheet: sheet.write(cell, 1))).endswith(cause)


def test_a_workbook_that_unpacks_too_far(pack, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MEGABYTE)
    buffer = io.BytesIO(workbook({"BOM": [["part"], ["x"]]}).data)
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", " " * limits.MEGABYTE)
    assert "unpacks to more than the limit of 1 MB" in refused(pack, buffer.getvalue(), "bom.xlsx")


def test_rows_segments_and_samples(pack, monkeypatch):
    for name in ("ROWS", "SEGMENTS", "TRACE_SAMPLES"):
        monkeypatch.setattr(limits, name, 5 if name == "ROWS" else 2)
    assert "limit of 5 rows" in refused(pack, table(*[WORM] * 5))
    assert "limit of 2 segments" in problems(lines(pack, table(*[{"id": "a"} | WAVE] * 3))[0])
    log = Upload("log.csv", b"time_s,speed_rpm,torque_nm\n0,1,1\n1,1,1\n2,1,1")
    assert "limit of 2 samples" in problems(lines(pack, "part,trace\nWPU-50-100-CR,log.csv", traces=[log])[0])


FILES = {file.name: file.read_bytes() for file in EXAMPLES.iterdir()}
FILES["book.xlsx"] = workbook(
    {"BOM": [["id", *WORM], [1, *WORM.values()]], "Loads": [["id", "thrust_n"], [1, 2.5]]}
).data
JOBS = [
    {"bom": "labeller.csv", "loads": "labeller-loads.csv"},
    {"bom": "aras.json", "loads": "loads-by-part-number.csv"},
    {"bom": "antriebe.csv", "mapping": "antriebe-mapping.yaml"},
    {"bom": "turret.yaml", "trace": "turret-log.csv"},
    {"bom": "book.xlsx"},
]
SPLINTERS = st.binary(max_size=3) | st.sampled_from(
    [
        *(bytes([byte]) for byte in b'",;\n\r\t[]{}:-.*&<>#0\0'),
        b"1e999",
        b"null",
        b"\xef\xbc\x91",
        b"\\ud800",
        b"9" * 30,
    ]
)
EDITS = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 12), SPLINTERS), min_size=1, max_size=4)


def damaged(data, edits):
    for share, length, splinter in edits:
        at = int(share * len(data))
        data = data[:at] + splinter + data[at + length :]
    return data


def damaged_part(data, choice, edits):
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(buffer, "w") as target:
        chosen = source.namelist()[choice % len(source.namelist())]
        for name in source.namelist():
            target.writestr(name, damaged(source.read(name), edits) if name == chosen else source.read(name))
    return buffer.getvalue()


def assert_stores_and_replays(pack, request):
    stored = Request.from_bytes(request.to_bytes())
    assert evaluate(pack, stored).verdict == evaluate(pack, request).verdict


@settings(max_examples=150)
@given(st.sampled_from(JOBS), st.integers(0, 20), EDITS)
def test_damaged_files(pack, job, choice, edits):
    files = {role: Upload(name, FILES[name]) for role, name in job.items()}
    role = list(job)[choice % len(job)]
    name, data = files[role]
    inside = name.endswith(".xlsx") and choice
    files[role] = Upload(name, damaged_part(data, choice, edits) if inside else damaged(data, edits))
    traces = [files.pop("trace")] if "trace" in files else []
    with suppress(InputError):
        assert_stores_and_replays(pack, reading(pack, traces=traces, **files).request)


STRUCTURE = ("lines", "duty", "bolts", "trace", "mechanism", "problems", "children", "related_id", "Part AML")
MEMBERS = ("id", "joint", "count", "file", "kind", "family", "ratio", "level", "quantity", "7", "", "trace.file")
KEYS = st.sampled_from([*WAVE, *STRUCTURE, *MEMBERS])
LEAVES = st.sampled_from(
    [None, True, 1, -2.5, 1e308, float("nan"), "", "1,450", "BP120-60", "WPU-50-100-CR_cs", "flex_gear"]
)
TREES = st.recursive(LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=5))


@settings(max_examples=150)
@given(st.lists(st.dictionaries(KEYS, TREES, max_size=6), max_size=3), st.sampled_from(["lines", "bom"]), st.booleans())
def test_documents_of_any_shape(pack, records, top, as_loads):
    text = json.dumps({top: records})
    loads = Upload("loads.json", text.encode()) if as_loads else None
    with suppress(InputError):
        assert_stores_and_replays(pack, reading(pack, text, "r.json", loads=loads).request)
