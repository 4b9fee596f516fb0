"""Finding machines and parts from what a person types."""

import glob
import re
import unicodedata
from fnmatch import fnmatchcase

from sqlalchemy import ColumnElement, Connection, func, select

from audit.database.memo import remembered
from audit.database.names import is_named, name_key
from audit.database.tables import machine_lines, machines
from rules.language.pack import shipped_pack


def text_has(column: ColumnElement[str], text: str) -> ColumnElement[bool]:
    """`text` is anywhere in the column, in either case. `*` stands for anything."""
    escaped = text.strip().replace("/", "//").replace("%", "/%").replace("_", "/_")
    return column.ilike(f"%{escaped.replace('*', '%')}%", escape="/")


def name_has(text: str) -> ColumnElement[bool]:
    """Selects the machines with `text` anywhere in their name, however its case and dashes were typed."""
    return text_has(machines.c.name, text) | text_has(machines.c.name_key, name_key(text))


def is_machine(db: Connection, name: str) -> bool:
    return db.scalar(select(machines.c.id).where(is_named(name))) is not None


def some_machine_has(db: Connection, text: str) -> bool:
    return db.scalar(select(machines.c.id).where(name_has(text)).limit(1)) is not None


def uses_part(db: Connection, text: str, *, exact: bool = False) -> ColumnElement[bool]:
    """Selects the rows of `machine_lines` whose part is `text` in any spelling, or starts with it unless `exact`.

    A text with `*` is a pattern for the whole number.
    """
    return machine_lines.c.part.in_(remembered(_matching_parts, db, text, exact))


def _matching_parts(db: Connection, text: str, exact: bool) -> list[str]:
    in_service = _parts_in_service(db)
    if "*" in text:
        pattern = "*".join(map(glob.escape, text.strip().upper().split("*")))
        return [part for part in in_service if fnmatchcase(part.upper(), pattern)]
    identity = shipped_pack().catalog.identify(text)
    spellings = {text, text.strip().upper(), identity.part if identity else text}
    start = None if exact else _start_pattern(text)
    return [part for part in in_service if part in spellings or (start and start.match(_plain(part)))]


def _parts_in_service(db: Connection) -> list[str]:
    """Steps through the index from one part to the next, so the cost goes with the parts and not with the lines."""
    column = machine_lines.c.part
    parts = select(func.min(column).label("part")).cte(recursive=True)
    following = select(func.min(column)).where(column > parts.c.part).scalar_subquery()
    parts = parts.union_all(select(following).where(parts.c.part.is_not(None)))
    return list(db.scalars(select(parts.c.part).where(parts.c.part.is_not(None))))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).upper()


def _start_pattern(text: str) -> re.Pattern[str] | None:
    """Hyphens and spaces may be left out or added, but one that is typed after a digit ends that number."""
    characters = re.findall(r"([^\W_])([\W_]*)", _plain(text).strip())
    pieces = (
        rf"[\W_]*{re.escape(character)}" + (r"(?!\d)" if gap and character.isdigit() else "")
        for character, gap in characters
    )
    return re.compile("".join(pieces)) if characters else None
