from audit.quality.attachments import MAX_BYTES
from tests.api.console.visitor import words
from tests.api.site import conveyor


def test_a_letter_that_is_too_large_records_nothing_and_loses_no_text(site, visitor):
    report, quinn = site.validated(conveyor(torque_nm=600)), visitor(site, "quinn", "quality")
    form = f"/reports/{report}/decide?line=0&rule=worm.torque"
    typed = {"reason": "Prototype only", "reference": "DEV-1", "expires": "2999-01-01"}
    refused = quinn.send_form(form, {"attachment": ("scan.pdf", bytes(MAX_BYTES + 1))}, **typed)
    assert refused.status_code == 422
    assert all(text in words(refused) for text in ("scan.pdf is larger than the limit of 20 MiB", "Prototype only"))
    assert site.get("/v1/decisions")["items"] == []

    decision = quinn.send_form(form, {"attachment": ("scan.pdf", b"Tested")}, **typed).url.path
    page = words(quinn.send_form(f"{decision}/attachments", {"attachment": ("later.txt", b"Retested")}))
    assert "scan.pdf" in page and "later.txt" in page
    assert "DEV-1" in quinn.read("/decisions", machine="cv")
    assert "matches the machine filter “zz”" in quinn.read("/decisions", machine="zz")


def test_a_recall_has_totals_and_an_export_and_a_report_offers_its_brief_first(site, visitor):
    report, vera = site.validated(conveyor("=CV-1")), visitor(site, "vera", "viewer")
    assert "1 line on 1 machine" in vera.read("/margins", part="bp120")
    assert "No line has the verdict fail, of the 1 that use this part" in vera.read(
        "/margins", part="BP", verdict="fail"
    )
    assert "'=CV-1,A,released,drive,BP120-60" in vera.get("/margins/export", params={"part": "bp120"}).text
    page = vera.read(f"/reports/{report}")
    assert page.index("Brief to sign") < page.index("Assembly sheet") < page.index("PDF")
    for path in ("/standard", "/review/preview?rule=r&status=fail", "/review/record?rule=r&status=fail"):
        assert vera.send_form(path).status_code == 403
