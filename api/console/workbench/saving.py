"""What saving would change in a machine, and saving exactly that."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from hashlib import sha256
from typing import Any, NamedTuple

from sqlalchemy import Connection

from api.console.workbench.controls import all_controls, label_of
from api.console.workbench.merging import Clash
from api.console.workbench.stored import Revision, current_revision
from api.service import Service
from audit.errors import ConflictError
from audit.fleet.history import list_revisions
from audit.loads.kept import loads_version
from audit.loads.positions import loads_of, problems_of
from audit.loads.saving import save_loads
from audit.loads.submitting import submit_request
from audit.register.machines import get_machine
from audit.register.validations import Accepted, Submission, accept
from formats.reports.outline import Outline
from formats.reports.stated import changed_inputs
from rules.engine import evaluate
from rules.errors import InputError, Problem
from rules.findings.drift import changed_fields
from rules.intake.request import Request, parse_request
from rules.intake.validation import Line
from rules.language.pack import Pack
from worker.logs import current_request_id

_OPENING = 40
_WORDS = {"true": "yes", "false": "no"}
_SHOWN_TOO = ("description", "item", "duty_source")


class LineChange(NamedTuple):
    id: str
    part: str | None
    before: str | None
    after: str
    # Label, old value and new value.
    fields: list[tuple[str, str, str]]


def next_label(label: str | None) -> str:
    """B follows A, and 10 follows 9. Anything else is left to the person."""
    if found := re.fullmatch(r"(.*?)([0-9]+)", label or ""):
        return f"{found[1]}{int(found[2]) + 1:0{len(found[2])}d}"
    if found := re.fullmatch(r"(.*[^A-Za-z]|)([A-Ya-y])", label or ""):
        return found[1] + chr(ord(found[2]) + 1)
    return "" if label else "A"


class Target(NamedTuple):
    """A machine as it is now. Its version is read first, so that it is never newer than its revision."""

    machine: str
    version: int
    head: Revision | None
    labels: frozenset[str]
    retired: bool

    @classmethod
    def read(cls, service: Service, machine: str) -> "Target":
        with service.store.read() as db:
            version = loads_version(db, machine)
        head = current_revision(service.store, machine)
        with service.store.read() as db:
            earlier = list_revisions(db, machine, limit=10_000) if head else []
            retired = bool(head and get_machine(db, machine).retired_at)
        labels = frozenset((revision["revision"] or "").casefold() for revision in earlier)
        return cls(head.validation.machine if head else machine, version, head, labels, retired)


@dataclass
class Proposal:
    pack: Pack
    target: Target
    # Each takes the place of the machine's line with its id, or is added.
    lines: Sequence[Line]
    notices: Sequence[str] = ()
    clashes: Sequence[Clash] = ()
    # Why it cannot be saved yet.
    obstacles: list[str] = field(default_factory=list)

    @cached_property
    def _before(self) -> Mapping[str, Line]:
        return self.target.head.lines if self.target.head else {}

    @cached_property
    def request(self) -> Request:
        lines = {**self._before, **{line["id"]: line for line in self.lines}}
        earlier = self.target.head.request.notices if self.target.head else ()
        # A notice that opens like a new one, as that of a robot's payload does, is its outdated form.
        openings = tuple(notice[:_OPENING] for notice in self.notices)
        notices = [notice for notice in earlier if not notice.startswith(openings)] + list(self.notices)
        return parse_request({"machine": self.target.machine, "lines": list(lines.values()), "notices": notices})

    @cached_property
    def outline(self) -> Outline:
        return Outline(evaluate(self.pack, self.request), self.request)

    @cached_property
    def changes(self) -> list[LineChange]:
        old = [self._before[line["id"]] for line in self.lines if line["id"] in self._before]
        was = {each.id: each.verdict for each in evaluate(self.pack, Request("before", "", old)).summaries}
        now = {each.id: each for each in self.outline.report.summaries}
        changes = (
            LineChange(id, now[id].part, was.get(id), now[id].verdict, self._fields(self._before.get(id, {}), line))
            for line in self.lines
            for id in [line["id"]]
        )
        return [change for change in changes if change.fields]

    def _fields(self, old: Mapping[str, Any], new: Line) -> list[tuple[str, str, str]]:
        names = {*changed_fields(old, new), *(name for name in _SHOWN_TOO if old.get(name) != new.get(name))} - {"id"}
        controls = all_controls(self.pack)
        # A new problem is an obstacle to saving, and is shown as one.
        settled = [] if new.get("problems") else problems_of(old)
        return [
            (label_of(controls, key), _WORDS.get(before, before), _WORDS.get(after, after))
            for name in sorted(names - {"problems"}, key=lambda name: (name != "part", name))
            for key, before, after in changed_inputs(name, old.get(name), new.get(name))
        ] + [("Unreadable in the file", f"{each.get('field')}: {each.get('cause')}", "") for each in settled]

    @property
    def only_loads(self) -> bool:
        """Kept loads go with the BOM as it is, so they cannot bring another part or a new line."""
        return all(
            line["id"] in self._before
            and all(line.get(name) == self._before[line["id"]].get(name) for name in ("part", "maker", "description"))
            for line in self.lines
        )

    @cached_property
    def digest(self) -> str:
        """Changes with anything that the review shows."""
        return sha256(f"{self.target.version} {self.pack.hash} ".encode() + self.request.to_bytes()).hexdigest()[:32]


def save_revision(service: Service, proposal: Proposal, label: str, *, actor: str, reason: str) -> str:
    """The validation's id. Raises ConflictError if the machine has changed since the proposal was made."""
    target = proposal.target

    def if_unchanged(db: Connection, submission: Submission, **options: Any) -> Accepted:
        if loads_version(db, target.machine) != target.version:
            raise ConflictError(f"{target.machine} has just been changed by someone else.")
        accepted = accept(db, submission, **options)
        if accepted.set_aside:
            raise InputError([Problem("", "Revision", "the machine has moved past this label; give a new one")])
        return accepted

    checked = parse_request({"revision": label, "lines": []}).revision
    accepted = submit_request(
        service.store,
        replace(proposal.request, revision=checked),
        proposal.pack,
        submitter=actor,
        accepting=if_unchanged,
        request_id=current_request_id(),
        reason=reason,
    )
    service.publisher.validation(accepted.id)
    return accepted.id


def save_as_loads(service: Service, proposal: Proposal, *, actor: str, reason: str) -> str | None:
    """The id of the validation that judges the current revision under them, if one was needed."""
    loads = {line["id"]: loads_of(line) or None for line in proposal.lines}
    target = proposal.target
    saved = save_loads(service.store, target.machine, loads, actor=actor, version=target.version, reason=reason)
    if saved.validation:
        service.publisher.validation(saved.validation)
    return saved.validation
