"""A pack of version 0.1 holds no grammar and no makers' names, and must give what that version gave."""

import csv
import zipfile
from pathlib import Path

import pytest

from rules.advice.trials import trial
from rules.language.pack import Pack

HERE = Path(__file__).parent


@pytest.fixture(scope="module")
def released():
    with zipfile.ZipFile(HERE.parent / "stores" / "0.1.0" / "bundle.zip") as bundle:
        return Pack.from_bytes(bundle.read(next(name for name in bundle.namelist() if name.startswith("packs/"))))


def test_part_numbers_are_read_as_that_version_read_them(released):
    """The texts are damaged part numbers, made at random. The answers are those of version 0.1.0."""
    with (HERE / "read_by_0_1.csv").open(encoding="utf-8", newline="") as file:
        for answer in csv.DictReader(file):
            identity = released.catalog.identify(text := answer.pop("text"))
            assert {name: getattr(identity, name, None) or "" for name in answer} == answer, text


def test_it_knows_no_maker(pack, released):
    line = pack.families["fht"].example
    lines = [line | {"part": f"Harmonic Drive {line['part']}"}, line | {"maker": "FHT"}, {"part": "M4", "maker": "X"}]
    report = trial(released, [*lines, {"part": "TQ-090-10"}])
    assert report.verdicts == ["pass", "incomplete", "incomplete", "skipped"]
    assert "maker: unknown field" in report.open_findings(1)[0]["message"]
