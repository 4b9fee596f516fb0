"""Health against real servers in each state in which the work would stop."""

import shutil
from types import SimpleNamespace

import psycopg
import pytest
import trustme
from pydantic import ValidationError
from typer.testing import CliRunner

from audit.database import store as store_module
from audit.database.store import Store
from audit.errors import StoreError
from audit.nightly.runs import get_run, start_run
from audit.settings import StoreSettings
from gearproof.cli.main import build_app
from tests.api.site import conveyor as request_body
from tests.api.site import free_port, serving
from tests.browser import lacking
from tests.faults.broker import Broker
from tests.worker.fleet import accepted, conveyor, eventually, queue_settings, reported
from worker.celery_app import Queue
from worker.embedded import services
from worker.health import service_faults
from worker.publish import Publisher
from worker.settings import QueueSettings

PASSWORD = "s3/cr#t"
LOGIN = ":s3%2Fcr%23t@"


@pytest.fixture(scope="module")
def broker():
    port = free_port()
    with Broker("--port", port, "--bind", "127.0.0.1") as started:
        started.place = f"127.0.0.1:{port}"
        started.client.config_set("requirepass", PASSWORD)
        started.good_url = f"redis://{LOGIN}{started.place}"
        yield started


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    program = shutil.which("redis-server") or lacking("rediss:// needs a redis-server with TLS on PATH, as Debian's")
    folder, authority, port = tmp_path_factory.mktemp("tls"), trustme.CA(), free_port()
    authority.cert_pem.write_to_path(ca := folder / "ca.pem")
    trustme.CA().cert_pem.write_to_path(other := folder / "other.pem")
    authority.issue_cert("127.0.0.1").private_key_and_cert_chain_pem.write_to_path(pair := folder / "pair.pem")
    files = ("--tls-cert-file", pair, "--tls-key-file", pair, "--tls-ca-cert-file", ca)
    with Broker(
        "--tls-port", port, "--bind", "127.0.0.1", "--tls-auth-clients", "no", *files, program=program
    ) as redis:
        yield SimpleNamespace(port=port, url=f"rediss://127.0.0.1:{port}", ca=ca, other=other, pair=pair, redis=redis)


def fault(url):
    with Publisher(QueueSettings(redis_url=url)) as publisher:
        return publisher.fault()


def command(*words, **env):
    return CliRunner().invoke(build_app(words[:1]), words, env=env, catch_exceptions=False)


@pytest.mark.parametrize(
    "url",
    [
        "redis://{login}{place}/3",
        "redis://{login}{place}?db=3",
        "redis://{login}{place}/3?db=3",
        "redis://{place}/?virtual_host=3&password=s3%2Fcr%23t",
        "redis://default{login}{place}/3/",
        "unix://{login}{socket}?db=3",
        "unix://{socket}?password=s3%2Fcr%23t&db=3",
    ],
)
def test_every_spelling_of_an_address_publishes_to_its_database(broker, url):
    broker.client.flushall()
    url = url.format(login=LOGIN, place=broker.place, socket=broker.url.removeprefix("unix://"))
    with Publisher(QueueSettings(redis_url=url)) as publisher:
        assert (publisher.fault(), publisher.validation("v"), publisher.depths()["validations"]) == (None, True, 1)
    assert list(broker.client.info("keyspace")) == ["db3"]


@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("/2?db=3", "two different"),
        ("/cache", "as a number"),
        ("/0?timeout=3", "unknown option"),
        ("/0?ssl_cert_reqs=none", "rediss://"),
    ],
)
def test_an_address_that_cannot_be_honoured_is_refused(broker, ending, cause):
    with pytest.raises(ValidationError, match=cause):
        QueueSettings(redis_url=broker.good_url + ending)


def test_a_refusal_is_not_called_silence(broker):
    assert fault(f"redis://:wrong@{broker.place}") == "Redis refused the user name or password."
    assert fault(f"redis://{broker.place}") == "Redis asks for a password, and none was given."
    assert fault(broker.good_url + "/99") == "Redis has no database with this number."
    broker.client.execute_command("ACL", "SETUSER", "reader", "on", ">pw", "~*", "+@read", "+@connection")
    assert "lacks a right" in fault(f"redis://reader:pw@{broker.place}")
    assert "TLS handshake" in fault(broker.good_url.replace("redis:", "rediss:"))
    assert fault(broker.url + ".absent") == "The Redis server does not answer."


def test_a_full_redis_is_not_healthy(broker, sqlite_store):
    env = sqlite_store.settings.environment() | {"GEARPROOF_REDIS_URL": broker.good_url}
    broker.client.config_set("maxmemory", 1)
    try:
        full = command("run", "health", **env)
    finally:
        broker.client.config_set("maxmemory", 0)
    assert (full.exit_code, "error: Redis is at its maxmemory" in full.stderr) == (1, True)
    assert command("run", "health", **env).stdout == "ok\n"


def test_certificates_are_checked_and_named_as_the_cause(tls):
    for spelling in ("", "&ssl_cert_reqs=CERT_REQUIRED", "&ssl_cert_reqs=required"):
        assert fault(f"{tls.url}/0?ssl_ca_certs={tls.ca}{spelling}") is None
        assert "certificate was not accepted" in fault(f"{tls.url}/0?ssl_ca_certs={tls.other}{spelling}")
    assert fault(f"{tls.url}/0?ssl_cert_reqs=CERT_NONE") is None
    assert "certificate was not accepted" in fault(f"rediss://localhost:{tls.port}/0?ssl_ca_certs={tls.ca}")
    assert "ssl_ca_certs names" in fault(f"{tls.url}/0?ssl_ca_certs={tls.ca}.absent")
    assert "rediss://" in fault(f"redis://127.0.0.1:{tls.port}")


def test_a_night_runs_over_tls_with_a_client_certificate_and_celerys_spelling(tls, sqlite_store):
    url = f"{tls.url}?db=3&ssl_cert_reqs=CERT_REQUIRED&ssl_ca_certs={tls.ca}"
    tls.redis.client.config_set("tls-auth-clients", "yes")
    try:
        assert fault(url) not in (None, "The Redis server does not answer.")
        url += f"&ssl_certfile={tls.pair}&ssl_keyfile={tls.pair}"
        for number in range(3):
            reported(sqlite_store, conveyor(f"CV-{number}"))
        settings = queue_settings(sqlite_store, redis_url=url, nightly_processes=1, chunks_in_flight=1)
        run = start_run(sqlite_store, actor="quality", chunk_lines=1)
        with services(settings, [Queue.NIGHTLY], scheduler=False), Publisher(settings) as publisher:
            publisher.nightly(sqlite_store)
            assert eventually(lambda: get_run(sqlite_store, run["id"])["finished_at"])
    finally:
        tls.redis.client.config_set("tls-auth-clients", "no")
    assert get_run(sqlite_store, run["id"])["machines_done"] == 3


def execute(url, *statements):
    with psycopg.connect(url, autocommit=True) as connection:
        for statement in statements:
            connection.execute(statement.format(connection.info.dbname))


def test_a_read_only_database_is_an_outage_that_ends_by_itself(broker, postgres, tmp_path):
    url = postgres.create_database()
    with serving(QueueSettings(data_dir=tmp_path, database_url=url, redis_url=broker.good_url)) as site:
        assert site.anonymous.get("/readyz").status_code == 200
        execute(url, "ALTER DATABASE {} SET default_transaction_read_only = on")
        site.store.engine.dispose()
        ready = site.anonymous.get("/readyz")
        assert (ready.status_code, ready.json()["causes"]) == (503, {"database": "The database is read-only."})
        refused = site.plm.post("/v1/validations", json=request_body())
        assert (refused.status_code, refused.json()["detail"][:26]) == (503, "The database is read-only.")
        assert site.anonymous.get("/readyz").status_code == 503
        execute(url, "SET default_transaction_read_only = off", "ALTER DATABASE {} RESET ALL")
        assert site.anonymous.get("/readyz").status_code == 200
        site.accept(request_body())


def test_a_database_user_who_may_only_read_is_not_healthy(broker, postgres, tmp_path):
    url = postgres.create_database()
    Store.open(StoreSettings(data_dir=tmp_path, database_url=url)).close()
    execute(url, "CREATE ROLE onlooker LOGIN", "GRANT SELECT ON ALL TABLES IN SCHEMA public TO onlooker")
    settings = QueueSettings(
        data_dir=tmp_path, database_url=url.replace("postgres@", "onlooker@"), redis_url=broker.good_url
    )
    with Store.open(settings) as store, Publisher(settings) as publisher:
        assert "lacks the right" in service_faults(store, publisher, with_pack=False)["database"]


@pytest.mark.parametrize("encoding", ["SQL_ASCII", "LATIN1"])
def test_a_database_that_is_not_utf8_is_refused_and_its_store_can_be_moved(postgres, tmp_path, monkeypatch, encoding):
    execute(postgres.create_database(), f"CREATE DATABASE in_{encoding} ENCODING '{encoding}' TEMPLATE template0")
    url = f"postgresql://postgres@/in_{encoding.lower()}?host={postgres.folder}"
    settings = StoreSettings(data_dir=tmp_path / "old", database_url=url)
    with pytest.raises(StoreError, match=f"has the encoding {encoding}, and Gearproof needs UTF8"):
        Store.open(settings)
    assert command("db", "migrate", **settings.environment()).exit_code == 2
    with monkeypatch.context() as as_before:
        as_before.setattr(store_module, "_require_utf8", lambda *_: None)
        with Store.open(settings) as old:
            accepted(old, conveyor("Förderer"))
    assert command("db", "backup", str(tmp_path / "b.zip"), **settings.environment()).exit_code == 0
    assert command("db", "restore", str(tmp_path / "b.zip"), "--data", str(tmp_path / "new")).exit_code == 0
    assert "Förderer" in command("machines", "list", "--data", str(tmp_path / "new")).stdout


def test_a_wrong_database_password_is_named(postgres, tmp_path):
    url = postgres.create_database()
    rules = postgres.folder / "data" / "pg_hba.conf"
    rules.write_text("local all guarded scram-sha-256\n" + rules.read_text())
    execute(url, "CREATE ROLE guarded LOGIN PASSWORD 'right'", "SELECT pg_reload_conf()")

    def cause():
        with Store(StoreSettings(data_dir=tmp_path, database_url=url.replace("postgres@", "guarded:wrong@"))) as store:
            return service_faults(store, SimpleNamespace(fault=lambda: None), with_pack=False).get("database")

    assert eventually(cause) == "The database refused the user name or password."
