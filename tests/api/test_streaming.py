"""A long report is sent as it is written, with the bytes that a short one would have."""

import httpx
import pytest

from api import streaming
from bench import fleet
from rules.findings.report import Report

LINES = 120


@pytest.fixture(params=["", "/report"])
def url(site, request):
    validation_id = site.validated({"machine": "LONG", "lines": fleet.lines(LINES, seed=4)})
    return f"/v1/validations/{validation_id}{request.param}"


def test_a_streamed_report_has_the_same_bytes_and_headers(site, url, monkeypatch):
    whole = site.viewer.get(url)
    monkeypatch.setattr(streaming, "WHOLE_BYTES", 1000)
    streamed = site.viewer.get(url)
    assert int(whole.headers["content-length"]) == len(whole.content) > 2 * 2**20
    assert "content-length" not in streamed.headers
    assert streamed.content == whole.content
    for name in ("content-type", "content-disposition", "cache-control"):
        assert streamed.headers.get(name) == whole.headers.get(name)
    report = streamed.json().get("report", streamed.json())
    assert [line["id"] for line in report["lines"]] == [str(number + 1) for number in range(LINES)]


def test_a_fault_part_of_the_way_never_gives_a_shorter_report(site, url, monkeypatch):
    line = Report._line

    def failing(report, index, findings):
        if index == LINES - 1:
            raise MemoryError
        return line(report, index, findings)

    monkeypatch.setattr(Report, "_line", failing)
    headers = {"Authorization": site.viewer.headers["Authorization"]}
    with httpx.Client(base_url=site.url, headers=headers, timeout=120, trust_env=False) as client:
        assert client.get(url).status_code == 500
        monkeypatch.setattr(streaming, "WHOLE_BYTES", 1000)
        with pytest.raises(httpx.RemoteProtocolError):
            client.get(url)
