"""Questions about the fleet as it stands: its machines, where a part is used, and where the margins are thin."""

from dataclasses import dataclass
from typing import Any, Literal

from sqlalchemy import ColumnElement, Connection, Row, Select, and_, case, func, select

from audit import clock
from audit.database.columns import storable
from audit.database.names import is_named
from audit.database.tables import machine_lines, machines, revisions
from audit.errors import NotFoundError
from audit.register.search import name_has, uses_part
from audit.release.ledger import load_ledger
from audit.release.state import release_now

Order = Literal["name", "updated", "utilisation"]

_STRETCHED_ROWS = 1000
_IN_SERVICE = machines.c.retired_at.is_(None)


def _least_margin_first(verdict: ColumnElement[Any], utilisation: ColumnElement[Any]) -> tuple[ColumnElement[Any], ...]:
    """A failure need not have a utilisation (a hoist without a brake), and must still rank above all that passes."""
    return case((verdict == "fail", 0), else_=1), utilisation.desc().nulls_last()


_ORDERS: dict[Order, tuple[ColumnElement[Any], ...]] = {
    "name": (),
    "updated": (machines.c.updated_at.desc(),),
    "utilisation": _least_margin_first(machines.c.verdict, machines.c.utilisation),
}
# A machine is shown by the revision that its verdict is about; before the first report, by none.
_REPORTED = and_(revisions.c.machine_id == machines.c.id, revisions.c.number == machines.c.reported_number)


@dataclass(frozen=True)
class MachineFilter:
    search: str | None = None  # anywhere in the name, in either case
    verdict: str | None = None
    release: str | None = None
    part: str | None = None
    retired: bool | None = False  # None lists both kinds

    def conditions(self, db: Connection) -> list[ColumnElement[bool]]:
        conditions: list[ColumnElement[bool]] = []
        if self.retired is not None:
            conditions.append(~_IN_SERVICE if self.retired else _IN_SERVICE)
        if self.search:
            conditions.append(name_has(self.search))
        if self.verdict:
            conditions.append(machines.c.verdict == self.verdict)
        if self.release:
            conditions.append(release_now() == self.release)
        if self.part:
            conditions.append(machines.c.id.in_(select(machine_lines.c.machine_id).where(uses_part(db, self.part))))
        return conditions


IN_SERVICE = MachineFilter()


def list_machines(
    db: Connection,
    filter: MachineFilter = IN_SERVICE,
    *,
    order: Order = "name",
    limit: int | None = 100,
    offset: int = 0,
    after: str | None = None,
) -> list[dict[str, Any]]:
    """`after` continues a list in name order from that name, which holds while machines are added."""
    wanted, ranking = select(machines.c.id).where(*filter.conditions(db)), (*_ORDERS[order], machines.c.name)
    if after is not None:
        wanted = wanted.where(machines.c.name > after)
    # The page is chosen first, so that a release state is worked out for its machines alone.
    page = wanted.order_by(*ranking).limit(limit).offset(offset).correlate(None)
    rows = db.execute(_select_machines().where(machines.c.id.in_(page)).order_by(*ranking))
    return [_describe(row) for row in rows]


def limiting_rules(db: Connection, names: tuple[str, ...]) -> dict[str, str]:
    """By machine, the rule that its utilisation comes from."""
    line = machine_lines.c
    tightest = select(line.limiting).where(line.machine_id == machines.c.id, line.utilisation == machines.c.utilisation)
    query = select(machines.c.name, tightest.order_by(line.position).limit(1).scalar_subquery())
    return {name: rule for name, rule in db.execute(query.where(machines.c.name.in_(names))) if rule}


def count_machines(db: Connection, filter: MachineFilter = IN_SERVICE) -> int:
    return db.execute(select(func.count()).select_from(machines).where(*filter.conditions(db))).scalar_one()


def describe_machine(db: Connection, name: str) -> dict[str, Any]:
    row = db.execute(_select_machines().where(is_named(name))).first()
    if row is None:
        raise NotFoundError(f"There is no machine named {storable(name)}.")
    ledger = load_ledger(db, row.id)
    return _describe(row) | {"verdict": ledger.verdict, "release": ledger.release(clock.now()).state}


def _select_machines() -> Select[*tuple[Any, ...]]:
    columns = (machines, revisions.c.label, revisions.c.line_count, release_now().label("release_now"))
    return select(*columns).select_from(machines.outerjoin(revisions, _REPORTED))


def _describe(row: Row[*tuple[Any, ...]]) -> dict[str, Any]:
    return {
        "name": row.name,
        "revision": row.label,
        "revision_number": row.reported_number or None,
        "revisions": row.latest_number,
        "lines": row.line_count,
        "validation": row.validation_id,
        "verdict": row.verdict,
        "utilisation": row.utilisation,
        "release": row.release_now,
        "updated_at": clock.stamp(row.updated_at),
        "retired_at": clock.stamp(row.retired_at),
    }


def fleet_summary(db: Connection) -> dict[str, Any]:
    """Machines in service by verdict and release state. `pending` counts those that have no report yet."""
    states = select(machines.c.verdict, release_now().label("release")).where(_IN_SERVICE).subquery().c
    verdicts = dict.fromkeys(("pass", "review", "incomplete", "fail", "skipped", "pending"), 0)
    releases = dict.fromkeys(("released", "released_by_concession", "blocked"), 0)
    for verdict, release, count in db.execute(select(states.verdict, states.release, func.count()).group_by(*states)):
        verdicts[verdict or "pending"] += count
        releases[release] += count
    return {
        "machines": sum(verdicts.values()),
        "retired": count_machines(db, MachineFilter(retired=True)),
        "verdicts": verdicts,
        "releases": releases,
    }


def fleet_lines(
    db: Connection,
    *,
    part: str | None = None,
    machine: str | None = None,
    verdict: str | None = None,
    rule: str | None = None,
    exact: bool = False,
    measured: bool = False,
    limit: int | None = 100,
    offset: int = 0,
) -> list[dict[str, Any]]:
    """The reducer lines of machines in service, the least margin first.

    `part` is the start of a number, or with `exact` all of it. `rule` is the limiting one. `measured` leaves out
    lines that have no utilisation, which otherwise come last unless they fail.
    """
    line = machine_lines.c
    query = select(
        machines.c.name.label("machine"),
        revisions.c.label.label("revision"),
        machines.c.validation_id.label("validation"),
        release_now().label("release"),
        line.line_id.label("line"),
        *line["position", "part", "verdict", "limiting", "utilisation"],
    ).select_from(machine_lines.join(machines, machines.c.id == line.machine_id).join(revisions, _REPORTED))
    for column, wanted in ((line.verdict, verdict), (line.limiting, rule)):
        if wanted:
            query = query.where(column == wanted)
    if machine:
        query = query.where(is_named(machine))
    if part:
        query = query.where(uses_part(db, part, exact=exact))
    if measured:
        # Without NULLS LAST, both databases walk the index from its end and do not sort the fleet.
        query = query.where(line.utilisation.is_not(None)).order_by(line.utilisation.desc())
    elif limit is not None and offset < _STRETCHED_ROWS and not (part or machine):
        return _first_of_the_fleet(db, query, offset + limit)[offset:]
    else:
        query = query.order_by(*_least_margin_first(line.verdict, line.utilisation))
    return _records(db, query.order_by(line.machine_id, line.position).limit(limit).offset(offset))


def _first_of_the_fleet(db: Connection, query: Select[*tuple[Any, ...]], count: int) -> list[dict[str, Any]]:
    """The order of `_least_margin_first` in stretches that an index gives, so that no page sorts the whole fleet."""
    line = machine_lines.c
    fails, used, most_used = line.verdict == "fail", line.utilisation, line.utilisation.desc()
    failing = select(machines.c.id).where(machines.c.verdict == "fail").correlate(None)
    found: list[dict[str, Any]] = []
    for stretch in (
        query.where(fails, used > 1).order_by(most_used),
        query.where(fails, line.machine_id.in_(failing), func.coalesce(used, 0) <= 1).order_by(most_used.nulls_last()),
        query.where(~fails, used.is_not(None)).order_by(most_used),
        query.where(~fails, used.is_(None)),
    ):
        if len(found) < count:
            found += _records(db, stretch.order_by(line.machine_id, line.position).limit(count - len(found)))
    return found


def fleet_parts(db: Connection, *, limit: int | None = 100, offset: int = 0) -> list[dict[str, Any]]:
    """Each part in service, the most used first."""
    line, uses = machine_lines.c, func.count().label("lines")
    query = select(
        line.part,
        func.count(line.machine_id.distinct()).label("machines"),
        uses,
        func.max(line.utilisation).label("utilisation"),
    )
    query = query.where(line.part.is_not(None)).group_by(line.part).order_by(uses.desc(), line.part)
    return _records(db, query.limit(limit).offset(offset))


def _records(db: Connection, query: Select[*tuple[Any, ...]]) -> list[dict[str, Any]]:
    # SQLAlchemy's column names are a subclass of str, which orjson refuses as a key.
    return [{str(name): value for name, value in row.items()} for row in db.execute(query).mappings()]
