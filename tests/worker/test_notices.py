import io
import json
import logging
import zipfile
from datetime import UTC, datetime

import pytest
import trustme
from typer.testing import CliRunner

from audit import clock
from audit.evidence.backup import backup
from audit.nightly.runs import start_run
from audit.outbox.webhooks import list_deliveries
from gearproof.cli.main import build_app
from rules.errors import InputError
from tests.api.site import serving
from tests.audit.conveyors import OVERLOADED, grant, submit, tamper
from tests.faults.broker import Broker
from tests.worker.fleet import conveyor, eventually, lower_the_rating, night, queue_settings, reported
from tests.worker.mail import PASSWORD, MailServer
from worker import revalidation
from worker.outbox.messages import add_recipient
from worker.outbox.occasions import tell_people
from worker.upkeep import verify_after_run

HOSTILE = "<b>CV</b> @everyone <!channel> [x](y)"


@pytest.fixture
def mail():
    with MailServer() as started:
        yield started


@pytest.fixture
def told(store, mail):
    """The messages that two looks send."""
    add_recipient(store, mail.url, actor="ada")

    def look(**settings):
        for _ in range(2):
            tell_people(store, queue_settings(store, **{"nightly_time": "off"} | settings))
        return mail.take()

    return look


def command(store, line, code=0, **options):
    words = line.split()
    result = CliRunner().invoke(
        build_app((words[0],)), words, env=store.settings.environment(), catch_exceptions=False, **options
    )
    assert result.exit_code == code, result.output
    return result.output


def test_only_a_night_that_changed_something_gets_a_digest(store, pack, told):
    reported(store, conveyor("搬送機 1"))
    night(store)
    assert told() == []
    lower_the_rating(store, pack)
    run, _ = night(store)
    [(subject, text)] = told(public_url="https://gearproof.example.com/")
    assert subject == f"Gearproof: Run {run['id']} changed 1 machine"
    assert "worm.torque: pass to fail" in text and "搬送機 1" in text
    assert f"https://gearproof.example.com/drift?run={run['id']}" in text


def test_a_night_with_errors_or_without_an_end_is_told(store, pack, told, monkeypatch, skip_ahead):
    reported(store, conveyor("CV-1"))
    lower_the_rating(store, pack)
    monkeypatch.setattr(revalidation, "evaluate_many", lambda *_, **__: 1 / 0)
    night(store)
    [text] = [text for subject, text in told() if subject.endswith("failed")]
    assert "1 machine could not be checked" in text and "CV-1: The evaluation failed" in text
    start_run(store, actor="quinn")
    assert told() == []
    skip_ahead(hours=5)
    [(subject, text)] = told()
    assert subject.endswith("has not finished") and "checked 0 of 1 machine" in text


def test_nights_that_never_ran_are_told_once(store, told, monkeypatch):
    def at(day, hour):
        monkeypatch.setattr(clock, "now", lambda: datetime(2040, 3, day, hour, tzinfo=UTC))
        return [text.partition(", so")[0] for _, text in told(nightly_time="02:00", timezone="UTC")]

    assert at(1, 12) == []
    reported(store, conveyor("CV-1"))
    assert at(1, 13) == at(2, 5) == []
    assert at(2, 7) == ["No run started on the night of 2040-03-02"]
    assert at(3, 3) == []
    night(store)
    assert at(3, 9) == []
    assert at(5, 9) == ["No run started on the night of 2040-03-04, 2040-03-05"]


def test_a_failed_verification_is_told_after_the_night_and_from_the_command(store, told, mail):
    reported(store, conveyor("CV-1"))
    tamper(store, "UPDATE revisions SET submitter = 'eve'")
    for _ in range(2):
        command(store, "audit verify", 1)
    [(subject, text)] = mail.take()
    assert subject == "Gearproof: The audit trail is not intact" and "'eve'" in text
    night(store)
    verify_after_run(store, queue_settings(store))
    assert {subject for subject, _ in told()} == {subject}


def test_a_decision_is_recalled_two_weeks_and_two_days_before_it_expires(store, told, skip_ahead):
    submit(store, OVERLOADED)
    grant(store, days=30)
    counts = []
    for days in (15, 2, 1, 9, 1.5, 1, 2):
        skip_ahead(days=days)
        messages = told()
        counts.append(len(messages))
        assert all("CV-1, line belt, worm.torque (concession DEV-1, by quinn)" in text for _, text in messages)
    assert counts == [0, 1, 0, 0, 1, 0, 0]


def test_users_text_stays_text_in_mail_and_chat(sqlite_store, mail, receiver):
    chat = f"mmost://127.0.0.1:{receiver.server_port}/hook3ab7"
    for url in (mail.url, mail.url + "&format=html", chat):
        add_recipient(sqlite_store, url, actor="ada", occasions=["expiring"])
    receiver.behaviour = 200
    submit(sqlite_store, OVERLOADED, machine=HOSTILE)
    grant(sqlite_store, machine=HOSTILE, days=3, reference="R\r\nBcc: eve@example.com")
    tell_people(sqlite_store, queue_settings(sqlite_store))
    plain, html = mail.messages
    assert plain.get_content_type() == "text/plain" and HOSTILE in plain.get_content()
    assert "\nBcc" not in plain.get_content() and plain["bcc"] is None
    markup = html.get_body(("html",)).get_content()
    assert "&lt;b&gt;CV" in markup and "<b>" not in markup
    [posted] = receiver.events()
    assert "everyone" in posted["text"]
    assert not any(live in posted["text"] for live in ("@everyone", "<!channel>", "](y)", "<b>"))


def test_a_url_is_never_shown_logged_or_stored_as_it_is(
    sqlite_store, mail, receiver, caplog, monkeypatch, tmp_path, skip_ahead
):
    store, chat = sqlite_store, f"mmost://127.0.0.1:{receiver.server_port}/{PASSWORD}"
    shown = [command(store, "notify add --name Quality", input=mail.url + "\n"), command(store, f"notify add {chat}")]
    assert "Quality (E-Mail to quality@example.com)" in shown[0]
    shown.append(command(store, f"notify add nothing://{PASSWORD}", 2))
    mail.password, receiver.behaviour = "changed", 500
    shown += [command(store, f"notify test {number}", 1) for number in (1, 2)]
    assert "Authentication credentials invalid" in shown[-2]
    submit(store, OVERLOADED)
    grant(store, days=3)
    root = logging.getLogger()
    monkeypatch.setattr(root, "handlers", [logging.StreamHandler(logged := io.StringIO())])
    caplog.set_level(logging.ERROR, "mail.log")  # the test's own server
    caplog.set_level(logging.DEBUG)
    tell_people(store, queue_settings(store))
    assert [(each["state"], bool(each["error"])) for each in list_deliveries(store)] == [("pending", True)] * 2
    backup(store, tmp_path / "b.zip")
    with zipfile.ZipFile(tmp_path / "b.zip") as archive:
        shown += [archive.read(name).decode() for name in archive.namelist()]
    shown += [logged.getvalue(), command(store, "notify list"), command(store, "webhook list")]
    assert [line for text in shown for line in text.splitlines() if PASSWORD in line] == []

    mail.password = PASSWORD
    skip_ahead(minutes=1)
    command(store, "notify remove 2")
    command(store, "notify send")
    [listed] = json.loads(command(store, "notify list --format json"))["destinations"]
    assert (len(mail.take()), listed["delivered"], listed["error"]) == (1, 1, None)


@pytest.mark.parametrize(
    "change", [{"url": ""}, {"url": "mailto://"}, {"occasions": ["weekly"]}, {"name": "mailto://x"}]
)
def test_a_bad_destination_is_refused(sqlite_store, mail, change):
    with pytest.raises(InputError, match=next(iter(change))):
        add_recipient(sqlite_store, **{"url": mail.url, "actor": "ada"} | change)


def test_mail_over_starttls_needs_a_trusted_certificate(sqlite_store, tmp_path, monkeypatch):
    authority = trustme.CA()
    with MailServer(authority.issue_cert("127.0.0.1")) as mail:
        add_recipient(sqlite_store, mail.url, actor="ada")
        assert "certificate verify failed" in command(sqlite_store, "notify test 1", 1)
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))
        command(sqlite_store, "notify test 1")
        assert len(mail.take()) == 1


def test_the_api_alone_tells_of_a_night_that_nothing_was_there_to_run(sqlite_store, mail, skip_ahead):
    reported(sqlite_store, conveyor("CV-1"))
    add_recipient(sqlite_store, mail.url, actor="ada")
    skip_ahead(days=2)
    with Broker() as broker:
        broker.kill()
        with serving(queue_settings(sqlite_store, redis_url=broker.url, sweep_interval_s=0.01)):
            assert eventually(lambda: mail.messages)[0]["subject"] == "Gearproof: The nightly run did not take place"
