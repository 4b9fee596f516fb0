"""`make bench` runs everything; `make bench ARGS="engine --scale 0.1"` runs a part of it on less data."""

import logging
from argparse import ArgumentParser

import structlog

from bench import boms, in_process, lists, plm, queueing, robot, service

BENCHMARKS = {
    "engine": in_process.engine,
    "report": in_process.report,
    "robot": robot.robot,
    "bom": boms.reading,
    "select": in_process.selection,
    "start-up": in_process.start_up,
    "lists": lists.list_pages,
    "import": queueing.behind_an_import,
    "plm": plm.unchanged_sync,
    "nightly": service.nightly,
}

parser = ArgumentParser(prog="python -m bench", description=__doc__)
parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}")
parser.add_argument("--scale", type=float, default=1.0, help="share of the full number of lines")
arguments = parser.parse_args()
if unknown := set(arguments.names) - BENCHMARKS.keys():
    parser.error(f"no benchmark is called {unknown.pop()}")
structlog.configure(wrapper_class=structlog.make_filtering_bound_logger(logging.WARNING))
print("| Measure | Beside | Ratio | Target | Measured |\n|---|---|---|---|---|")
for name in arguments.names or BENCHMARKS:
    for figure in BENCHMARKS[name](arguments.scale):
        print(figure.row(), flush=True)
