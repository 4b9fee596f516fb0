"""What the queue's commands say without starting any service."""

import json
import logging
import socket

import pytest
import structlog
from typer.testing import CliRunner

from audit.outbox.webhooks import list_deliveries
from gearproof.cli.main import build_app
from tests.worker.fleet import conveyor, night, queue_settings, reported
from tests.worker.receiver import Receiver
from worker.outbox.delivery import deliver

COMMANDS = build_app(("submit", "serve", "revalidate", "run", "webhook"))


@pytest.fixture
def gearproof(sqlite_store, monkeypatch):
    monkeypatch.setenv("GEARPROOF_DATA_DIR", str(sqlite_store.settings.data_dir))
    monkeypatch.setattr(logging.getLogger(), "handlers", [])
    yield lambda *words, **env: CliRunner().invoke(COMMANDS, list(map(str, words)), env=env, catch_exceptions=False)
    structlog.reset_defaults()


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("NIGHTLY_TIME", "25:00", "must be a local time such as 02:00, or off"),
        ("TIMEZONE", "Mars/Olympus", "must name a time zone"),
        ("REDIS_URL", "amqp://user:hush@", "must be redis://"),
        ("LEASE_S", "nan", "Input should be"),
        ("WEBHOOK_RETRIES_S", "5,soon", "Input should be a valid number"),
    ],
)
def test_a_bad_setting_is_named_without_its_value(gearproof, name, value, cause):
    result = gearproof("run", "health", **{f"GEARPROOF_{name}": value})
    assert result.exit_code == 2
    assert result.stderr.startswith(f"error: GEARPROOF_{name}: {cause}")
    assert value not in result.stderr


@pytest.mark.parametrize("part", ["worker", "beat"])
def test_a_production_process_has_no_default_broker(gearproof, part):
    result = gearproof("run", part)
    assert (result.exit_code, "Set GEARPROOF_REDIS_URL" in result.stderr) == (2, True)


def test_a_port_in_use_is_a_plain_message(gearproof):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = gearproof("serve", "--port", taken.getsockname()[1])
    assert (result.exit_code, "Address already in use. Try another --port" in result.stderr) == (2, True)


def test_submit_to_a_url_says_what_is_wrong_with_it(gearproof, tmp_path):
    (file := tmp_path / "cv.json").write_text(json.dumps(conveyor("CV-1")))
    with Receiver(listening=False) as closed, Receiver() as stranger:
        for options, message in (
            (("--url", closed.url), "needs a token"),
            (("--url", closed.url, "--data", tmp_path), "not both"),
            (("--url", closed.url.removeprefix("http://"), "--token", "t"), "--url"),
            (("--url", closed.url, "--token", "t"), "Cannot reach"),
            (("--url", stranger.url, "--token", "t"), "did not answer as a Gearproof service"),
        ):
            result = gearproof("submit", file, *options)
            assert (result.exit_code, message in result.stderr) == (2, True), result.stderr


def test_a_dead_letter_is_listed_and_sent_again(gearproof, sqlite_store, receiver):
    assert gearproof("webhook", "add", receiver.url).stdout.startswith("whsec_")
    assert receiver.url in gearproof("webhook", "list").stdout
    reported(sqlite_store, conveyor("CV-1"))
    receiver.behaviour = 500
    deliver(sqlite_store, queue_settings(sqlite_store, webhook_retries_s=()), 1)
    assert "HTTP 500" in gearproof("webhook", "deliveries", "--state", "dead").stdout
    assert gearproof("webhook", "retry").stdout == "Dead letters queued again: 1\n"
    listed = json.loads(gearproof("webhook", "deliveries", "--format", "json").stdout)
    assert listed == {"deliveries": list_deliveries(sqlite_store), "counts": {"pending": 1, "delivered": 0, "dead": 0}}
    assert [gearproof("webhook", "remove", 1).exit_code for _ in range(2)] == [0, 2]


def test_an_earlier_run_can_be_shown(gearproof, sqlite_store):
    assert gearproof("revalidate", "--show", "last").stderr == "error: There has been no run yet.\n"
    reported(sqlite_store, conveyor("CV-1"))
    run, _ = night(sqlite_store)
    assert json.loads(gearproof("revalidate", "--show", run["id"], "--format", "json").stdout) == run | {"drift": []}
    assert gearproof("revalidate", "--show", "9" * 30).exit_code == 2
