"""Holding the utilisations and limiting checks in the fleet's lists to the reports that they were copied from."""

from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Row, select

from audit.database.tables import machine_lines, machines
from audit.errors import StoreError
from audit.register.line_index import LineRow, index_rows
from audit.register.reports import load_reports
from audit.register.validations import get_validation
from rules.errors import PackError

_MACHINES_AT_ONCE = 500


def figure_faults(db: Connection) -> Iterator[str]:
    """One report is in memory at a time."""
    query = select(machines).order_by(machines.c.id).limit(_MACHINES_AT_ONCE)
    page = db.execute(query).all()
    while page:
        for machine in page:
            for what in _wrong_figures(db, machine):
                yield f"Machine {machine.name}: its stored {what} does not follow from its report."
        page = db.execute(query.where(machines.c.id > page[-1].id)).all()


def _wrong_figures(db: Connection, machine: Row[Any]) -> Iterator[str]:
    lines: list[LineRow] = []
    if machine.validation_id:
        try:
            [report] = load_reports(db, [get_validation(db, machine.validation_id)])
        except (StoreError, PackError):
            return  # The check of its entry names what is missing.
        lines = index_rows(machine.id, report)[0]
    if machine.utilisation != max((line.utilisation for line in lines if line.utilisation is not None), default=None):
        yield "utilisation"
    listed = select(*machine_lines.c[LineRow._fields]).where(machine_lines.c.machine_id == machine.id)
    if list(map(tuple, db.execute(listed.order_by(machine_lines.c.position)))) != ([] if machine.retired_at else lines):
        yield "list of lines, with their utilisations,"
