import re
from urllib.parse import urlsplit

import orjson
from sqlalchemy import event, insert, select, text

from api.console import verification
from audit.database.tables import machine_lines, machines, revisions
from audit.register.validations import record_error
from catalog.sheet import data_sheet
from tests.api.console.visitor import links, words
from tests.api.site import conveyor, drive, until
from tests.formats.reports.samples import joint, machine

MARKUP = "<script>x</script>/..?&#%2F"


def concede(person, report, **changes):
    fields = {"reason": "Trial", "reference": "NCR-1", "expires": "2999-01-01"} | changes
    return person.send_form(f"/reports/{report}/decide?line=0&rule=worm.torque", **fields)


def upload(person, request, **fields):
    return person.send_form("/submit", files={"bom": ("m.json", orjson.dumps(request))}, action="submit", **fields)


def test_every_link_leads_to_a_page_and_markup_stays_text(any_site, visitor):
    odd = [drive(600, id=MARKUP, description=MARKUP), *machine(), {"id": "x", "part": MARKUP, "torque_nm": [MARKUP]}]
    any_site.validated({"machine": MARKUP, "lines": [drive(id=MARKUP), joint("wrist", 50), drive(id="gone")]})
    report = any_site.validated({"machine": MARKUP, "revision": MARKUP, "lines": odd, "notices": [MARKUP]})
    any_site.validated({"machine": "..", "lines": []})
    any_site.accept(conveyor("waiting"))
    person = visitor(any_site, MARKUP, "quality")
    assert concede(person, report, reason=MARKUP, reference=MARKUP).status_code == 200
    assert person.send_form("/drift").status_code == 200

    waiting, visits = ["/"], {}
    while waiting:
        address = waiting.pop()
        kind = re.sub(r"^/rules/.*", "/rules/", urlsplit(address).path), re.sub(r"=[^&]*", "", urlsplit(address).query)
        seen = visits.setdefault(kind, set())
        if address in seen or (len(seen) >= 2 and "/machine" not in address) or "/download/" in address:
            continue
        seen.add(address)
        answer = person.get(address)
        assert answer.status_code == 200, (address, words(answer))
        if "html" in answer.headers["content-type"]:
            assert "<script>x" not in answer.text and " None " not in f" {words(answer)} ".replace("None in", ""), (
                address
            )
            waiting += sorted(links(answer))
    assert {"/machine/difference", "/catalog/sheet", "/audit/export/csv", "/drift"} <= {path for path, _ in visits}


def test_the_difference_names_the_segment_and_the_finding(site, visitor):
    site.validated({"machine": "RB", "revision": "A", "lines": [joint("J2", 60), drive(id="old")]})
    site.validated({"machine": "RB", "revision": "B", "lines": [joint("J2", 120), drive(id="new")]})
    page = visitor(site, "pat", "viewer").read("/machine/difference", name="RB", old=1, new=2)
    assert "Lines added (1): new Lines removed (1): old" in page
    assert "J2 duty.1.torque_nm 60 120" in page and "duty.2" not in page
    assert "wave.peak_torque Pass 60, limit 107 Fail 120, limit 107 Input" in page
    assert "minimum " in next(row for row in page.split("wave.") if row.startswith("life ")).partition("Input")[0]


def test_a_refused_decision_keeps_what_was_typed_and_a_granted_one_can_be_revoked(site, visitor):
    report, quinn = site.validated(conveyor(torque_nm=600)), visitor(site, "quinn", "quality")
    answer = concede(quinn, report, reason="Long reasoning", expires="2001-01-01")
    assert answer.status_code == 422 and "Long reasoning" in answer.text and "must be in the future" in answer.text
    assert concede(visitor(site, "plm", "quality"), report).status_code == 403
    granted = concede(quinn, report)
    assert "Released by concession" in words(granted) and "No finding waits" in quinn.read("/review")
    revoked = words(quinn.send_form(f"{granted.url.path}/revoke", reason="Test failed"))
    assert "Revoked" in revoked and "Blocked" in revoked and "CV-1" in quinn.read("/review")

    site.validated(conveyor(torque_nm=700, revision="B"))
    assert concede(quinn, report).status_code == 409
    assert "not the current report" in quinn.read(f"/reports/{report}")


def test_a_form_sent_twice_makes_one_revision_and_a_preview_none(site, visitor):
    sam = visitor(site, "sam", "submitter")
    sam.send_form("/submit", files={"bom": ("m.json", orjson.dumps(conveyor()))}, action="preview")
    assert site.get("/v1/validations")["items"] == []
    for request in (conveyor(), conveyor(), conveyor(torque_nm=310)):
        assert upload(sam, request, visit="one").status_code == 200
    assert site.get("/v1/machines/CV-1")["revisions"] == 2
    refused = sam.send_form("/submit", files={"bom": ("m.json", b'{"lines": [}')}, action="submit")
    assert refused.status_code == 422 and "Nothing was submitted" in words(refused) and "m.json" in words(refused)


def test_progress_ends_in_the_report_or_the_stated_error(site, visitor):
    person, good, bad = visitor(site, "pat", "viewer"), site.accept(conveyor()), site.accept(conveyor("CV-2"))
    assert "Report in progress" in person.read(f"/reports/{good}")
    site.work(good)
    with site.store.write() as db:
        record_error(db, bad, "It killed its worker three times.")
    assert "1 reducer: 1 pass" in person.read(f"/reports/{good}")
    answer = person.get(f"/reports/{bad}")
    assert "It killed its worker three times." in words(answer) and "data-poll" not in answer.text


def test_a_link_to_a_line_opens_the_page_of_a_long_report_that_holds_it(site, visitor):
    report = site.validated({"machine": "Long", "lines": [drive(100 + n, id=f"L{n}") for n in range(30)]})
    page = visitor(site, "pat", "viewer").read(f"/reports/{report}", line=0)
    assert "Reducers 26 to 30 of 30" in page and "L0 " in page and "L29" not in page


def test_a_report_with_many_failures_gives_further_fixes_on_request(site, visitor):
    report = site.validated({"machine": "Weak", "lines": [drive(600 + n, id=f"L{n}") for n in range(4)]})
    person = visitor(site, "pat", "viewer")
    first, asked = person.read(f"/reports/{report}"), person.read(f"/reports/{report}", line=0)
    assert (first.count("Suggested fixes"), first.count("Suggest fixes")) == (3, 1)
    assert (asked.count("Suggested fixes"), asked.count("Suggest fixes")) == (4, 0)


def test_an_address_of_the_check_form_reads_units_and_refuses_what_it_cannot_read(site, visitor):
    person = visitor(site, "pat", "viewer")
    typed = {name: str(value) for name, value in drive().items() if name != "id"} | {"run": 1}
    assert "490.33 Nm 508 Nm 97%" in person.read("/check", **typed | {"torque_nm": "50 kgf·m"})
    for name, value in (("input_speed_rpm", "1,450"), ("torque_nm", "nan"), ("bore_mm", "8"), ("part", "BP121-60")):
        answer = person.get("/check", params=typed | {name: value})
        assert answer.status_code == 422 and f"Pass {typed['part']}" not in words(answer), name
    assert site.get("/v1/validations")["items"] == []


def test_a_data_sheet_marks_a_repaired_and_a_doubtful_cell(site, visitor, pack):
    person = visitor(site, "pat", "viewer")
    for trust in ("repaired", "doubtful"):
        part, cell = next(
            (part, cell)
            for part in pack.catalog.editions["flexwave-cn"].parts
            for table in data_sheet(pack.catalog, part)["tables"]
            for row in table["rows"]
            for cell in row["cells"].values()
            if cell["trust"] == trust
        )
        page = person.read("/catalog/sheet", part=part)
        assert page.count(trust.capitalize()) > 1 and " ".join(cell["evidence"].split()) in page


def test_the_audit_page_shows_tampering_and_a_verification_that_broke_down(site, visitor, monkeypatch):
    site.validated(conveyor())
    person = visitor(site, "pat", "viewer")

    def verified():
        person.send_form("/audit/verification")
        until(lambda: not site.app.state.verifier.running)
        return person.read("/audit/verification")

    assert "Intact" in verified()
    with site.store.write() as db:
        for name in db.scalars(text("SELECT name FROM sqlite_master WHERE type = 'trigger'")).all():
            db.execute(text(f"DROP TRIGGER {name}"))
        db.execute(text("UPDATE log_entries SET body = replace(body, 'vera', 'vero') WHERE seq = 1"))
    assert "Not intact" in verified() and "Entry 1 has been altered" in verified()
    monkeypatch.setattr(verification, "verify_store", lambda *_, **__: 1 / 0)
    assert "Not verified" in verified()


def test_an_odd_filter_gives_an_empty_list(any_site, visitor):
    any_site.validated(conveyor(torque_nm=600))
    person = visitor(any_site, "pat", "viewer")
    for address in (
        *("/?search=%00%25", "/?page=9999999", "/margins?part=%00*", "/review?machine=%00", "/audit?before=-5"),
        *("/audit?before=99999999999999999999&part=%00", "/decisions?machine=%00", "/catalog?search=%00&edition=x"),
    ):
        assert re.search(r"No \w+ (matches|waits)", person.read(address)), address


def copy_first_machine(store, numbers):
    """Only the rows that the fleet page reads, because submitting 10,000 machines one by one takes minutes."""
    with store.write() as db:
        for table, own in (
            (machines, lambda n: {"id": n, "name": f"M{n:05}"}),
            (revisions, lambda n: {"id": n, "machine_id": n}),
            (machine_lines, lambda n: {"machine_id": n}),
        ):
            first = dict(db.execute(select(table).limit(1)).mappings().one())
            db.execute(insert(table), [first | own(number) for number in numbers])


def test_the_fleet_page_does_the_same_work_for_10000_machines_as_for_100(site, visitor):
    """Counted, not timed: the same queries, none of which reads a report, and a page of the same size."""
    person, statements = visitor(site, "pat", "viewer"), []

    def record(_connection, _cursor, statement, *_):
        statements.append(statement)

    def fleet_page():
        statements.clear()
        event.listen(site.store.engine, "before_cursor_execute", record)
        try:
            return len(person.get("/").content), len(statements)
        finally:
            event.remove(site.store.engine, "before_cursor_execute", record)

    site.validated(conveyor("M00001"))
    copy_first_machine(site.store, range(2, 101))
    small_bytes, small_queries = fleet_page()
    copy_first_machine(site.store, range(101, 10_001))
    large_bytes, large_queries = fleet_page()
    assert large_queries == small_queries and large_bytes < small_bytes + 100
    assert not any("blobs" in statement for statement in statements)
    assert "Machines 9,976 to 10,000 of 10,000" in person.read("/", order="name", page=400)
    assert re.findall(r"M\d{5}", person.read("/", search="m0999").partition("Last night")[0]) == [
        f"M0999{digit}" for digit in range(10)
    ]


def test_the_fleet_says_why_a_machine_that_passed_is_blocked(site, visitor):
    site.validated(conveyor())
    person = visitor(site, "vera", "viewer")
    assert "later revision" not in words(person.get("/"))
    site.accept(conveyor(revision="B"))
    assert "Blocked A later revision has no report" in words(person.get("/"))
