"""The site's cap on how long a concession may run. The log's last word on it holds, so there is no row to edit."""

from datetime import UTC, datetime, time, timedelta

import orjson
from sqlalchemy import Connection, select

from audit import clock
from audit.database.tables import log_entries
from audit.trail import log
from rules.errors import InputError, Problem

TERM_SET = "term.set"
MOST_DAYS = 36_500


def longest_term_days(db: Connection) -> int | None:
    last = select(log_entries.c.body).where(log_entries.c.kind == TERM_SET).order_by(log_entries.c.seq.desc())
    body = db.scalar(last.limit(1))
    days: int | None = orjson.loads(body)["data"]["days"] if body else None
    return days


def latest_expiry(db: Connection) -> datetime | None:
    """For a concession that is granted now: the end of the term's last day."""
    days = longest_term_days(db)
    return None if days is None else datetime.combine(clock.now().date() + timedelta(days=days), time.max, UTC)


def set_longest_term(db: Connection, days: int | None, *, actor: str, reason: str) -> None:
    """None lifts the cap. Concessions in force keep their dates."""
    problems = [] if reason.strip() else [Problem("term", "reason", "is required")]
    if days is not None and not 1 <= days <= MOST_DAYS:
        problems.append(Problem("term", "days", f"must be from 1 to {MOST_DAYS:,}"))
    if problems:
        raise InputError(problems)
    log.append(db, log.Entry(TERM_SET, actor, reason.strip(), data={"days": days}))
