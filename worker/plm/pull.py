"""Reading a PLM's BOMs into the store. Each is committed with its link, so a sync can be killed at any moment."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

import orjson
import structlog
from sqlalchemy import Connection, Row

from audit.database.blobs import content_hash
from audit.database.columns import storable
from audit.database.names import name_key
from audit.database.store import Store
from audit.errors import ConflictError, IntegrityError
from audit.loads.items import items_version, learn_items, named_in
from audit.loads.kept import loads_version, loads_versions
from audit.plm.links import CURRENT, GONE, REFUSED, UNREAD, drop_link, links_of, remembered, save_link
from audit.plm.sources import SyncRunningError, renew_lease
from audit.register.validations import Submission, accept
from rules.errors import InputError
from rules.language.pack import Pack
from rules.version import ENGINE_VERSION
from worker.attempts import DATABASE_AWAY, stated
from worker.logs import current_request_id
from worker.plm.connectors.interface import Bom, Connector, Listed, NotReadyError, PlmAwayError, PlmError
from worker.plm.revising import Plan, own_loads, plan_revision, reducers_and_loads

log = structlog.get_logger(__name__)

Kind = Literal["submitted", "unchanged", "waiting", "refused", "unread", "gone"]
Progress = Callable[[int, int], None]
# One BOM that times out may be huge. This many in a row, and it is the PLM.
_AWAY_AFTER = 3


@dataclass
class Outcome:
    key: str
    outcome: Kind
    machine: str | None = None
    validation: str | None = None
    error: str | None = None
    # Of a dry run.
    revision: str | None = None
    lines: int | None = None
    reducers: list[dict[str, str]] = field(default_factory=list)


@dataclass
class Pull:
    """Without a `source` that this process holds the lease of, nothing is stored."""

    store: Store
    pack: Pack
    connector: Connector
    source_id: int | None
    source: Row[Any] | None
    actor: str
    lease_s: float
    deadline: float
    publish: Callable[[str], object] = lambda validation: None
    progress: Progress = lambda done, total: None
    outcomes: dict[str, Outcome] = field(default_factory=dict)

    def run(self) -> None:
        """Raises `PlmError` if it did not get through the list. `outcomes` holds what was done until then."""
        self._look_at_the_store()
        listed = [each._replace(key=storable(each.key)) for each in self.connector.machines(self._links.keys())]
        self._keys, self._logs = {each.key for each in listed}, set[str]()
        items_before = self._items_version
        self._read_all(listed)
        self._look_at_the_store()
        if self.source and self._items_version != items_before:
            # A BOM late in the list has named an item number that an earlier one may use.
            self._read_all([each for each in listed if self.outcomes[each.key].outcome in ("submitted", "unchanged")])
            self._look_at_the_store()
        self._note_what_is_not_read()

    def _look_at_the_store(self) -> None:
        with self.store.read() as db:
            self._links = {} if self.source_id is None else links_of(db, self.source_id)
            self._loads_versions, self._items_version = loads_versions(db), items_version(db)

    def _read_all(self, listed: list[Listed]) -> None:
        self._holders = {
            name_key(link.machine): key
            for key, link in self._links.items()
            if link.machine and link.bom_hash and key in self._keys
        }
        known = {name_key(link.machine): link.machine for link in self._links.values() if link.bom_hash}
        failures = 0
        for done, each in enumerate(listed, 1):
            if time.monotonic() > self.deadline:
                raise PlmAwayError(f"The sync reached `limit_min` after {done - 1:,} of {len(listed):,} BOMs.")
            link = self._links.get(each.key)
            outcome = Outcome(each.key, "unchanged", link and link.machine)
            try:
                self._take(each, link, outcome)
                failures = 0
            except (*DATABASE_AWAY, SyncRunningError, IntegrityError):
                raise
            except NotReadyError as error:
                outcome.outcome, outcome.error = "waiting", str(error)
            except PlmError as error:
                outcome.outcome, outcome.error = "unread", str(error)
                failures += isinstance(error, PlmAwayError)
                if error.status == 401 or failures == min(_AWAY_AFTER, len(listed)):
                    raise
            except (InputError, ConflictError) as error:
                outcome.outcome, outcome.error = "refused", str(error)
            except Exception as error:  # An answer of a shape that nobody foresaw must not stop the other machines.
                log.error("BOM not read", key=each.key, cause=stated(error))
                outcome.outcome, outcome.error = "refused", f"{each.key} could not be read. {stated(error)}"
            if outcome.outcome == "refused" and not outcome.machine:
                outcome.machine = known.get(name_key(each.likely_machine))
            if outcome.outcome != "unchanged" or each.key not in self.outcomes:
                self.outcomes[each.key] = outcome
            self.progress(done, len(listed))

    def _take(self, listed: Listed, link: Row[Any] | None, outcome: Outcome) -> None:
        structure = self.connector.structure(listed)
        digest = content_hash(f"{structure.digest} {self.pack.hash} {ENGINE_VERSION}".encode())
        if (
            self.source
            and link
            and (link.digest, link.state, link.loads_version, link.items_version)
            == (digest, CURRENT, self._loads_versions.get(link.machine), self._items_version)
        ):
            return
        bom = structure.read(self.pack, remembered(link, "memory"))
        self._logs.update(bom.also_read)
        outcome.machine = bom.request.machine
        if (holder := self._holders.setdefault(name_key(bom.request.machine), listed.key)) != listed.key:
            # Nothing says which of the two is the later revision.
            outcome.machine = (self.outcomes.get(holder) or self._links[holder]).machine
            outcome.outcome = "refused"
            outcome.error = f"{listed.key} and {holder} are both {outcome.machine}. Keep only the current one."
            return
        stored = False
        while not stored:
            with self.store.read() as db:
                plan = plan_revision(db, bom.request, link, self.pack, loads_apart=bom.loads_apart)
            outcome.machine, outcome.outcome = plan.machine, "submitted" if plan.revision else "unchanged"
            if self.source is None:
                outcome.revision, outcome.lines = bom.request.revision or None, len(bom.request.lines)
                outcome.reducers = list(reducers_and_loads(plan.revision or plan.current or bom.request, self.pack))
                return
            stored = self._store(self.source, link, bom, plan, None if bom.also_read else digest, outcome)
        if outcome.validation:
            self.publish(outcome.validation)

    def _store(
        self, source: Row[Any], link: Row[Any] | None, bom: Bom, plan: Plan, digest: str | None, outcome: Outcome
    ) -> bool:
        """False if someone has changed the machine since the plan was made."""
        submission, named = plan.revision and Submission.of(plan.revision), named_in(bom.request, self.pack.catalog)
        notes = orjson.dumps({"address": bom.address, "memory": bom.memory, "loads": own_loads(bom.request)}).decode()
        values: dict[str, Any] = {"state": CURRENT, "cause": None, "address": notes, "digest": digest}
        values |= {"written": None} if remembered(link, "address") != bom.address else {}
        values |= {
            name: getattr(plan, name)
            for name in ("machine", "bom_hash", "reducers_hash", "loads_version", "items_version")
        }
        if link and not submission and all(getattr(link, name) == value for name, value in values.items()):
            return True
        with self.store.write() as db:
            self._must_hold_the_lease(db, source)
            if loads_version(db, plan.machine) != plan.loads_version:
                return False
            if submission:
                reason = (
                    f"Read {outcome.key} from {source.name}" if plan.bom_changed else "Loads or item numbers changed"
                )
                accepted = accept(
                    db,
                    submission,
                    submitter=self.actor,
                    request_id=current_request_id(),
                    reason=reason,
                    bulk=True,
                    go_back=self.connector.knows_current,
                )
                outcome.validation, outcome.machine = accepted.id, accepted.machine
                values |= {"machine": accepted.machine, "loads_version": loads_version(db, accepted.machine)}
                if accepted.set_aside:
                    outcome.error = f"{outcome.key} was set aside: {accepted.machine} has left that revision behind."
            if plan.bom_changed and not (submission and accepted.set_aside):
                learn_items(db, str(values["machine"]), named, self.pack.catalog, actor=self.actor)
            save_link(db, source, outcome.key, actor=self.actor, **values)
        return True

    def _must_hold_the_lease(self, db: Connection, source: Row[Any]) -> None:
        if not renew_lease(db, source, lease_s=self.lease_s):
            raise SyncRunningError(f"Another sync of {source.name} has taken over.")

    def _note_what_is_not_read(self) -> None:
        # Only now is it known which of the tables were servo logs that a request names.
        for key in self._logs & self.outcomes.keys():
            if self.outcomes[key].outcome == "refused":
                del self.outcomes[key]
        # A BOM that has never been read does not take the place of the one that the machine's result belongs to.
        present = {
            each.machine
            for key, each in self.outcomes.items()
            if each.outcome in ("submitted", "unchanged") or (key in self._links and self._links[key].bom_hash)
        }
        dropped = []
        for key, link in self._links.items():
            if key in self.outcomes:
                continue
            if link.bom_hash and link.machine not in present:
                cause = f"{link.machine} can no longer be found in the PLM. It has not been retired."
                self.outcomes[key] = Outcome(key, "gone", link.machine, error=cause)
            else:
                dropped.append(key)
        states = {"refused": REFUSED, "unread": UNREAD, "gone": GONE}
        changes = {
            key: {"state": states[each.outcome], "cause": each.error, "machine": each.machine}
            for key, each in self.outcomes.items()
            if each.outcome in states
        }
        changes = {
            key: values
            for key, values in changes.items()
            if key not in self._links
            or (self._links[key].state, self._links[key].cause) != (values["state"], values["cause"])
            # That the PLM does not hand a BOM over makes the one that was refused no better.
            if not (key in self._links and self._links[key].state == REFUSED and values["state"] == UNREAD)
        }
        if self.source and (changes or dropped):
            with self.store.write() as db:
                self._must_hold_the_lease(db, self.source)
                for key in dropped:
                    drop_link(db, self.source, key)
                for key, values in changes.items():
                    save_link(db, self.source, key, actor=self.actor, **values)
