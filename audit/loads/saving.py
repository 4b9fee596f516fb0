"""Changing a machine's kept loads. Each change is logged, and judges the current revision again."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from audit import clock
from audit.database.blobs import Blob, put_blobs
from audit.database.names import name_key
from audit.database.store import Store
from audit.errors import ConflictError, NotFoundError
from audit.loads.carrying import after_placing, without
from audit.loads.kept import SAVED, KeptLoads, changes, get_loads, loads_version, to_bytes
from audit.loads.positions import Kept, Origin, Seat, loads_of, seats_of, without_loads
from audit.loads.submitting import brought_up_to_date
from audit.packs.stored import active_pack
from audit.register.machines import get_machine
from audit.register.validations import Submission, accept
from audit.trail import log
from catalog.spelling import did_you_mean
from rules.engine import evaluate
from rules.errors import InputError, Problem
from rules.intake.request import Request, parse_request
from rules.language.pack import Pack
from rules.phrases import listing


class Saved(NamedTuple):
    machine: str
    version: int
    changed: list[str]  # the positions
    validation: str | None  # of the revision that the change made. The caller publishes it


class StaleLoadsError(ConflictError):
    """Someone else has changed the machine since this editor read it."""

    def __init__(self, machine: str) -> None:
        super().__init__(f"{machine} has changed since you read it. Look at its loads again, then save.")


Change = Callable[[KeptLoads, Pack], dict[str, Kept]]


def save_loads(
    store: Store,
    machine: str,
    loads: Mapping[str, Mapping[str, Any] | None],
    *,
    actor: str,
    version: int | None = None,
    reason: str = "",
) -> Saved:
    """Replace the loads at these positions, each given as the fields of a request line, or None to remove them.

    A position that the current revision lacks needs a `part`. With `version`, from `get_loads`, it raises
    `StaleLoadsError` if the machine has changed since.
    """

    def change(kept: KeptLoads, pack: Pack) -> dict[str, Kept]:
        lines = {line["id"]: line for line in kept.request.lines} if kept.request else {}
        removed = [position for position, fields in loads.items() if fields is None]
        _must_exist(
            [at for at in removed if at not in lines], kept.positions, f"{kept.machine} has no loads kept there"
        )
        given = {position: fields for position, fields in loads.items() if fields is not None}
        _must_exist([at for at in given if not given[at].get("part")], lines, f"{kept.machine} has no such position")
        new = [_line(position, lines.get(position), fields) for position, fields in given.items()]
        request = Request.from_bytes(parse_request({"machine": kept.machine, "lines": new}).to_bytes())
        _must_be_valid(request, pack)
        everything = list((lines | {line["id"]: line for line in request.lines}).values())
        seats = {seat.position: seat for seat in seats_of(everything, pack.catalog)}
        placed = {line["id"]: _given(kept, seats[line["id"]], loads_of(line), actor) for line in request.lines}
        after = after_placing(kept.positions, placed, kept.matches(pack).doubts)
        for position in removed:
            after.pop(position, None)
            if position in seats and seats[position].reducer:
                after[position] = Kept(seats[position])
        return after

    return _change(store, machine, change, actor, version, reason or "Loads were given")


def confirm_matches(
    store: Store,
    machine: str,
    matches: Mapping[str, str | None] | None = None,
    *,
    actor: str,
    version: int | None = None,
    reason: str = "",
) -> Saved:
    """Give each of these lines the loads kept for that position, or for None its likely match.

    Without `matches`, every reducer with a single likely match takes it.
    """

    def change(kept: KeptLoads, pack: Pack) -> dict[str, Kept]:
        doubts, seats = kept.matches(pack).doubts, {seat.position: seat for seat in kept.seats(pack)}
        wanted = matches or {at: None for at, doubt in doubts.items() if len(doubt.likely) == 1 and seats[at].reducer}
        if not wanted:
            raise ConflictError(f"No reducer of {kept.machine} has a single likely match to confirm.")
        _must_exist(list(wanted), seats, f"{kept.machine} has no such position")
        chosen = {
            at: _chosen(kept, at, source, doubts[at].likely if at in doubts else ()) for at, source in wanted.items()
        }
        if not matches and len({each.position for each in chosen.values()}) < len(chosen):
            raise ConflictError("Several lines have the same likely match. Confirm them one by one.")
        # The few fields that a line in doubt gives itself are newer than the loads that it takes.
        lines = kept.request.lines if kept.request else []
        own = {line["id"]: loads_of(line) for line in lines if line["id"] in doubts}
        placed = {
            at: replace(each, seat=seats[at], state="placed", loads=each.loads | own.get(at, {}))
            for at, each in chosen.items()
        }
        moved = {each.position for each in chosen.values() if each.state != "placed"}
        return after_placing(without(kept.positions, moved), placed, doubts)

    return _change(store, machine, change, actor, version, reason or "The match of loads and positions was confirmed")


def copy_loads(
    store: Store, machine: str, source: str, *, actor: str, version: int | None = None, reason: str = ""
) -> Saved:
    """Start from another machine's loads, even before the first revision. Loads that the machine has stay."""
    with store.read() as db:
        theirs = get_loads(db, source, active_pack(store))
    if not any(each.loads for each in theirs.positions.values()):
        raise NotFoundError(
            f"{source} has no kept loads." if theirs.version else f"There is no machine named {source}."
        )

    def change(kept: KeptLoads, pack: Pack) -> dict[str, Kept]:
        if kept.machine == theirs.machine:
            raise ConflictError("A machine cannot start from its own loads.")
        own = {at: each for at, each in kept.positions.items() if each.loads}
        return {at: each for at, each in theirs.positions.items() if each.state != "absent"} | own

    return _change(store, machine, change, actor, version, reason or f"Loads were copied from {theirs.machine}")


def _change(store: Store, machine: str, change: Change, actor: str, version: int | None, reason: str) -> Saved:
    pack, name = active_pack(store), parse_request({"machine": machine, "lines": []}).machine
    while True:
        with store.read() as db:
            kept = get_loads(db, name, pack)
            if version not in (None, kept.version):
                raise StaleLoadsError(kept.machine)
            after = replace(kept, positions=change(kept, pack))
            # A new revision would bring a retired machine back.
            in_service = kept.request is not None and get_machine(db, name).retired_at is None
            request = brought_up_to_date(db, after, pack) if in_service else None
        changed = changes(kept.positions, after.positions)
        if not (request or changed or _seats(kept) != _seats(after)):
            return Saved(kept.machine, kept.version, [], None)
        blob, submission = Blob.of(to_bytes(after.positions)), request and Submission.of(request)
        with store.write() as db:
            if loads_version(db, name) != kept.version:
                continue
            put_blobs(db, [blob])
            data = {"loads": blob.hash, "positions": changed, "revision": kept.request and kept.request.revision}
            # The machine may arrive in another spelling.
            awaited = None if kept.request else name_key(kept.machine)
            log.append(db, log.Entry(SAVED, actor, reason, kept.machine, awaited, data))
            accepted = submission and accept(db, submission, submitter=actor, reason=reason)
            return Saved(kept.machine, loads_version(db, name), changed, accepted.id if accepted else None)


def _seats(kept: KeptLoads) -> set[tuple[Seat, str]]:
    return {(each.seat, each.state) for each in kept.positions.values()}


def _line(position: str, current: Mapping[str, Any] | None, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Only what is wrong with the new loads counts here. What is wrong with the BOM stays on its revision."""
    bare = {name: value for name, value in without_loads(dict(current or {})).items() if name != "problems"}
    return bare | {name: value for name, value in fields.items() if value is not None} | {"id": position}


def _given(kept: KeptLoads, seat: Seat, loads: dict[str, Any], actor: str) -> Kept:
    before = kept.positions.get(seat.position)
    if before and (before.loads, before.faults, before.seat, before.state) == (loads, (), seat, "placed"):
        return before
    label = (kept.request and kept.request.revision) or None
    origin = Origin(kept.machine, label, kept.number, seat.position, seat.traits.part, actor, clock.stamp(clock.now()))
    return Kept(seat, loads, origin)


def _chosen(kept: KeptLoads, position: str, source: str | None, likely: tuple[Kept, ...]) -> Kept:
    if source is None:
        if len(likely) == 1:
            return likely[0]
        among = (
            f"could take those of {listing([each.was_at for each in likely], 'or')}"
            if likely
            else "has no likely match"
        )
        raise ConflictError(f"Line {position} {among}. Name the position whose loads it takes.")
    loaded = {at: each for at, each in kept.positions.items() if each.loads} | {each.was_at: each for each in likely}
    _must_exist([source], loaded, f"{kept.machine} has no loads kept there")
    return loaded[source]


def _must_exist(positions: list[str], known: Mapping[str, object], cause: str) -> None:
    if absent := [position for position in positions if position not in known]:
        raise InputError(
            Problem(f"position {at}", "", cause + did_you_mean(at, list(known)[:500])) for at in absent[:50]
        )


def _must_be_valid(request: Request, pack: Pack) -> None:
    """Loads may be incomplete, but one that cannot be read would be missed in every later revision."""
    report = evaluate(pack, request)
    problems = [Problem(f"line {line['id']}", "", "gives no loads") for line in request.lines if not loads_of(line)]
    problems += [
        Problem(each["place"], each["field"], each["cause"])
        for index in range(len(request.lines))
        for finding in report.open_findings(index)
        for each in finding.get("problems", ())
    ]
    if problems:
        raise InputError(problems)
