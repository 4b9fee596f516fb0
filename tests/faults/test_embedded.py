"""`serve`, `submit` and `revalidate` with the services that they start themselves."""

import json
import signal
import stat
from pathlib import Path

import httpx
import pytest
from sqlalchemy import select

from audit import clock
from audit.database.tables import validations
from audit.register.validations import select_validations
from gearproof.cli.serve import DEMO_FOLDER
from tests.faults.processes import Command, environment, is_alive, wait_until_gone
from tests.faults.site import LONG_TASK_LINES
from tests.worker.fleet import FAILING_NM, conveyor, eventually, lower_the_rating, reported
from tests.worker.receiver import Receiver
from worker.broker_program import server_program

BROKERS = ("valkey-server", "redis-server")


def request_file(folder, request):
    path = folder / f"{request['machine']}.json"
    path.write_text(json.dumps(request))
    return path


def all_validations(site):
    with site.store.read() as db:
        return db.execute(select_validations()).all()


def everyone_started_by(command):
    """Watch a command to its end."""
    seen = set()
    eventually(lambda: seen.update(command.family()) or not is_alive(command.process), "the command's end")
    return seen


def socket_of(site):
    return Path((site.store.settings.data_dir / "broker.url").read_text().removeprefix("unix://"))


def test_two_submits_at_once_on_a_new_folder_with_a_long_path(tmp_path):
    deep = tmp_path / ("搬送機 %41?# " * 10) / ("x" * 150)
    deep.mkdir(parents=True)
    # Nothing in the working directory may be taken for one of our packages.
    (tmp_path / "worker.py").write_text("raise SystemExit('the wrong worker')")
    files = [request_file(tmp_path, conveyor("sound")), request_file(tmp_path, conveyor("overloaded", FAILING_NM))]
    env = environment() | {"TMPDIR": str(deep)}
    commands = [
        Command(tmp_path, "submit", file, "--data", deep / "data", "--format", "json", env=env) for file in files
    ]
    started = everyone_started_by(commands[0]) | everyone_started_by(commands[1])
    assert [(command.wait(), command.stderr) for command in commands] == [(0, ""), (1, "")]
    findings = [json.loads(command.stdout)["lines"][0]["findings"] for command in commands]
    torques = [each["value"] for line in findings for each in line if each["rule"] == "worm.torque"]
    assert torques == [437.5, 562.5]
    assert len(started) >= 5
    assert not any(map(is_alive, started))


@pytest.mark.parametrize(
    ("version", "then", "tried", "quiet"),
    [("7.2.4", 'exec "{real}" "$@"', True, True), ("7.2.4", "exit 1", True, False), ("6.0.16", "exit 1", False, True)],
    ids=["sound", "confined", "old"],
)
def test_the_machines_own_server_is_the_broker_if_it_can_be(tmp_path, version, then, tried, quiet):
    (own := tmp_path / "bin").mkdir()
    script = f'[ "$1" = --version ] && echo "Redis server v={version}" && exit\n: > "{tmp_path}/tried"\n'
    (own / "redis-server").write_text("#!/bin/sh\n" + script + then.format(real=server_program()))
    (own / "redis-server").chmod(0o700)
    file, env = request_file(tmp_path, conveyor("sound")), environment() | {"PATH": str(own)}
    command = Command(tmp_path, "submit", file, "--data", tmp_path / "data", env=env)
    assert (command.wait(), (tmp_path / "tried").exists(), command.stderr == "") == (0, tried, quiet)


def test_the_next_submit_finishes_what_a_killed_one_left(site):
    killed = site.run("submit", request_file(site.folder, conveyor("first", lines=LONG_TASK_LINES)))
    [left] = killed.until(lambda: all_validations(site), "its acceptance")
    with site.mid_task(left.id):
        family = killed.family()
        killed.process.kill()
        wait_until_gone(family)
    # Until its lease runs out, the request counts as being worked on.
    with site.store.read() as db:
        lease_until = db.scalars(select(validations.c.lease_until)).one()
    eventually(lambda: clock.now() > lease_until)
    with Receiver() as receiver:
        assert site.run("webhook", "add", receiver.url).wait() == 0
        assert site.run("submit", request_file(site.folder, conveyor("second"))).wait() == 0
        assert {event["subject"] for event in receiver.events()} == {"first", "second"}
    site.assert_each_ends_once([row.id for row in all_validations(site)])


def test_a_request_that_outlasts_every_attempt_is_a_stated_error(sqlite_site):
    file = request_file(sqlite_site.folder, conveyor("endless", lines=5 * LONG_TASK_LINES))
    command = sqlite_site.run("submit", file, task_timeout_s=0.2, max_attempts=2)
    assert (command.wait(), command.stdout) == (3, "")
    assert "ended without a report. No attempt out of 2 finished" in command.stderr


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM], ids=["kill -9", "SIGTERM"])
def test_serve_stopped_mid_task_leaves_no_process_and_loses_nothing(site, number):
    serve = site.serve()
    ids = [site.submit(conveyor("long", lines=LONG_TASK_LINES))]
    with site.mid_task(ids[0]):
        family, socket = serve.family(), socket_of(site)
        serve.process.send_signal(number)
        if number == signal.SIGKILL:
            wait_until_gone(family)
    assert serve.wait() == (0 if number == signal.SIGTERM else -number)
    assert not any(map(is_alive, family))
    assert not socket.parent.exists()
    assert site.stored(ids)[0].state == ("done" if number == signal.SIGTERM else "running")
    if number == signal.SIGKILL:
        site.serve()
    site.assert_each_ends_once(ids)


def test_serve_keeps_its_broker_private_restarts_it_and_shares_it_with_submit(sqlite_site):
    site = sqlite_site
    serve = site.serve()
    [broker] = [member for member in serve.family() if member.name() in BROKERS]
    assert broker.net_connections("inet") == []
    assert [stat.S_IMODE(path.stat().st_mode) for path in (socket_of(site), socket_of(site).parent)] == [0o600, 0o700]
    broker.kill()
    site.assert_each_ends_once(site.submit_many("after-restart", 2))

    submit = site.run("submit", request_file(site.folder, conveyor("joined")), "--format", "json")
    assert everyone_started_by(submit) <= {submit.process}
    assert serve.logged("report stored", validation=json.loads(submit.stdout)["record"]["id"])

    # If that service goes while a command is waiting, the command carries on with its own.
    _, keeper, *services = serve.family()
    with site.store.write():
        for process in services:
            if process.name() not in BROKERS:
                process.suspend()
    submit = site.run("submit", request_file(site.folder, conveyor("orphan")))
    submit.until(lambda: "orphan" in {row.machine for row in all_validations(site)}, "its acceptance")
    keeper.kill()
    wait_until_gone(services)
    assert (submit.wait(), serve.wait()) == (0, 2)
    assert "ended unexpectedly" in serve.stderr


def test_only_the_first_start_shows_a_token_and_the_demo_is_sent_once(tmp_path):
    greetings, totals = [], []
    for _ in range(2):
        serve = Command(tmp_path, "serve", "--demo", "--port", 0, "--data", "data", env=environment())
        try:
            serve.until(lambda serve=serve: "token create" in serve.stdout, "its greeting")
            greetings.append(serve.stdout)
            token = greetings[0].split("\n\n")[1].strip()
            with httpx.Client(headers={"Authorization": f"Bearer {token}"}, timeout=180, trust_env=False) as http:
                address = serve.stdout.split()[3] + "v1/validations"
                items = http.get(address).json()["items"]
                states = [http.get(f"{address}/{item['id']}?wait=120&detail=none").json()["state"] for item in items]
            totals.append(states)
            serve.process.send_signal(signal.SIGINT)
            assert serve.wait() == 0
        finally:
            serve.kill()
    assert totals == [["done"] * len(list(DEMO_FOLDER.glob("*.yaml")))] * 2
    assert ["Sign in" in greeting for greeting in greetings] == [True, False]


def test_submit_to_a_url_uploads_the_log_and_prints_the_services_report(sqlite_site):
    site = sqlite_site
    site.serve()
    (site.folder / "logs").mkdir()
    (site.folder / "logs/j2.csv").write_text("t [s],n [rpm],T [Nm]\n0,10,30\n1,10,30\n2,10,30\n")
    line = {"id": "J2", "part": "WPU-50-100-CR", "ambient_c": 20, "mounting": "horizontal", "required_life_h": 100}
    line["trace"] = {"file": "logs/j2.csv", "time": "t [s]", "speed": "n [rpm]", "torque": "T [Nm]"}
    file = request_file(site.folder, {"machine": "RB-6", "lines": [line, *conveyor("", FAILING_NM)["lines"]]})
    (empty := site.folder / "empty.json").write_text("{")
    to_service = ("--url", site.http.base_url)

    command = site.run("submit", file, *to_service, "--format", "json", "--revision", "C", token=site.token)
    assert (command.wait(), command.stderr) == (1, "")
    report = json.loads(command.stdout)
    assert (report["revision"], report["record"]["submitter"]) == ("C", "plm")
    assert [each["value"] for each in report["lines"][0]["findings"] if each["rule"] == "wave.peak_torque"] == [30]

    for sent, token, message in ((file, "wrong", "token"), (empty, site.token, "empty.json")):
        command = site.run("submit", sent, *to_service, token=token)
        assert (command.wait(), command.stdout) == (2, "")
        assert message in command.stderr


def test_revalidate_prints_the_drift(site, pack):
    reported(site.store, conveyor("CV-1"))
    lower_the_rating(site.store, pack, 430)
    command = site.run("revalidate")
    started = everyone_started_by(command)
    assert (command.wait(), command.stderr) == (0, "Revalidated 1 of 1 machines\n")
    assert not any(map(is_alive, started))
    assert "CV-1: pass -> fail; released -> blocked" in command.stdout
    row = " ".join(command.stdout.splitlines()[-1].split())
    assert row.startswith("drive-0 BP120-60 worm.torque pass (437.5 / 508) -> fail (437.5 / 430) catalog: ")
