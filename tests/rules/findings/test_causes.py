"""A change to a file that describes a catalog is the catalog's, and never the engine's."""

import pytest

from bench import fleet
from rules.engine import evaluate
from rules.findings.drift import drift
from rules.intake.request import parse_request
from rules.language.pack import with_overlay

WAVE = fleet.lines(1, seed=1, families=["fht"])[0] | {"part": "CSF-40-120-2UH", "maker": "V10023"}
SERIES = b'series:\n  - maker: Acme\n    numbers: ["QZX ##-##"]\n'


@pytest.mark.parametrize(
    ("line", "name", "text", "rule"),
    [
        (WAVE, "catalog/fht-cn/edition.yaml", b"maker_names: [V10023]\n", "part.maker"),
        ({"part": "QZX-40-100"}, "catalog/other_reducers.yaml", SERIES, "part.known"),
    ],
)
def test_the_cause_names_the_file_both_ways(pack, line, name, text, rule):
    request = parse_request({"lines": [line]})
    reports = [evaluate(each, request) for each in (pack, with_overlay({name: text}))]
    for old, new in (reports, reports[::-1]):
        [changed] = drift(request, old, request, new)
        assert [(f["rule"], f["cause"], f["detail"]) for f in changed["findings"]] == [
            (rule, "catalog", f"{name} changed")
        ]


def test_the_cause_counts_the_files_that_it_does_not_name(pack):
    editions = ("fht-cn", "flexwave-cn", "flexwave-us", "planetary-tq", "worm-jp")
    files = {f"catalog/{name}/edition.yaml": b"maker_names: [V1002%d]\n" % n for n, name in enumerate(editions, 3)}
    request = parse_request({"lines": [WAVE]})
    [changed] = drift(request, evaluate(pack, request), request, evaluate(with_overlay(files), request))
    assert [finding["detail"] for finding in changed["findings"]] == [
        f"{', '.join(list(files)[:3])} and 2 more files changed"
    ]
