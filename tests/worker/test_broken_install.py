import os
import subprocess
import sys
from pathlib import Path

EXAMPLE = Path(__file__).parents[2] / "examples" / "packaging-cell.yaml"


def test_submit_ends_with_an_error_when_its_worker_cannot_start(tmp_path):
    # Celery's pool is imported only by a worker.
    (tmp_path / "sitecustomize.py").write_text("import sys\nsys.modules['celery.concurrency.prefork'] = None\n")
    done = subprocess.run(
        [sys.executable, "-m", "gearproof", "submit", EXAMPLE, "--data", tmp_path / "data"],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert "The embedded services ended unexpectedly" in done.stderr
