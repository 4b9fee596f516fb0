"""What the fork server of `tests.faults.processes` loads once, so that no command has to."""

import api.app  # noqa: F401
from gearproof.cli.main import build_app
from worker.processes import warm_up

build_app(("run", "serve", "submit", "revalidate"))
warm_up()
