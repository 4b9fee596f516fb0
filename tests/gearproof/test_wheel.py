import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder

ROOT = Path(__file__).parents[2]


def test_a_wheel_is_whole_and_runs_the_worked_example_through_the_queue(tmp_path):
    (wheel,) = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    packages = {name.partition("/")[0] for name in shipped}
    files = (path for package in packages for path in (ROOT / package).rglob("*") if path.is_file())
    assert packages == {"catalog", "rules", "formats", "audit", "worker", "api", "gearproof"}
    assert shipped == {path.relative_to(ROOT).as_posix() for path in files if path.suffix != ".pyc"}

    example = ROOT / "examples" / "packaging-cell.yaml"
    done = subprocess.run(
        [sys.executable, "-m", "gearproof", "submit", example, "--format", "json"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        capture_output=True,
        check=True,
    )
    findings = {finding["rule"]: finding for finding in json.loads(done.stdout)["lines"][3]["findings"]}
    overhung = findings["worm.overhung_load"]
    assert (findings["worm.torque"]["value"], overhung["value"], round(overhung["limit"])) == (437.5, 2187.5, 3614)
