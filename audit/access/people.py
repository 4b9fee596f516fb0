"""People who sign in through a provider, and which names are one and the same person."""

from collections.abc import Iterable
from hashlib import sha256
from typing import Any

import orjson
from sqlalchemy import BigInteger, Column, Connection, Table, Text, insert, select

from audit.access.tokens import MAX_NAME_LENGTH, list_tokens, normal_name
from audit.database.columns import UserText
from audit.database.tables import metadata
from audit.trail import log
from rules.errors import InputError, Problem

people = Table(
    "people",
    metadata,
    Column("id", Text, primary_key=True),  # a digest of issuer and subject
    Column("name", UserText, nullable=False, unique=True),  # fixed at the first sign-in
    Column("issuer", UserText, nullable=False),
    Column("subject", UserText, nullable=False),
)

# Other names of a person: what the provider has called them, and what an admin has linked. Both columns are folded.
aliases = Table(
    "aliases",
    metadata,
    Column("person", UserText, primary_key=True),
    Column("alias", UserText, primary_key=True),
    Column("log_seq", BigInteger, nullable=False),
)


def folded(name: str) -> str:
    return normal_name("".join(each for each in name if each.isprintable() or each.isspace())).casefold()


def same_person(db: Connection, actor: str, names: Iterable[str]) -> bool:
    """Whether any of these names may be the actor's own, under a token or through the provider."""
    return not _owners(db, [actor]).isdisjoint(_owners(db, names))


def _owners(db: Connection, names: Iterable[str]) -> set[str]:
    """The names, the people whose aliases they are, and so on. Two people who share a first name stay apart."""
    owners = new = {folded(name) for name in names}
    while new := set(db.scalars(select(aliases.c.person).where(aliases.c.alias.in_(new)))) - owners:
        owners = owners | new
    return owners


def known_name(db: Connection, issuer: str, subject: str) -> str | None:
    name: str | None = db.scalar(select(people.c.name).where(people.c.id == _id_of(issuer, subject)))
    return name


def _id_of(issuer: str, subject: str) -> str:
    return sha256(orjson.dumps([issuer, subject])).hexdigest()


def recognise(db: Connection, issuer: str, subject: str, called: list[str]) -> str:
    """The name under which the log knows this person, whatever the provider calls them now. `called`: best first."""
    person_id = _id_of(issuer, subject)
    called = [each for each in map(normal_name, called) if each and each.isprintable()]
    if (name := known_name(db, issuer, subject)) is None:
        # Providers let people choose their names, and hand a leaver's address to someone new.
        name = f"{(called[0] if called else 'unnamed')[: MAX_NAME_LENGTH - 20]} (sso {person_id[:10]})"
        db.execute(insert(people).values(id=person_id, name=name, issuer=issuer, subject=subject))
        data = {"name": name, "issuer": issuer, "sub": subject}
        log.append(db, log.Entry("person.registered", name, "First sign-in", subject=person_id, data=data))
    # A token is often named after the first part of an address.
    for alias in dict.fromkeys([*called, *(each.partition("@")[0] for each in called), subject]):
        if 0 < len(folded(alias)) <= MAX_NAME_LENGTH:
            link_names(db, name, alias, actor=name, reason="The provider gave this name")
    return name


def link_names(db: Connection, person: str, alias: str, *, actor: str, reason: str = "") -> bool:
    """Record that `alias`, such as a token's name, is this person too. False if that was known. It cannot be undone."""
    pair = {"person": folded(person), "alias": folded(alias)}
    if wrong := [field for field, name in pair.items() if not 0 < len(name) <= MAX_NAME_LENGTH]:
        raise InputError([Problem("link", field, f"must have 1 to {MAX_NAME_LENGTH} characters") for field in wrong])
    if pair["person"] == pair["alias"] or db.execute(select(aliases).filter_by(**pair)).first():
        return False
    seq = log.append(db, log.Entry("person.linked", actor, reason or "These names are one person", data=pair))
    db.execute(insert(aliases).values(log_seq=seq, **pair))
    return True


def link_known_names(db: Connection, person: str, alias: str, *, actor: str, reason: str = "") -> bool:
    """For a name that an admin typed: a link to a mistyped one would bar nobody, and look as if it did."""
    known = {folded(each) for one in list_people(db) for each in (one["name"], *one["aliases"])}
    if folded(person) not in known | {folded(token.name) for token in list_tokens(db, ended=True)}:
        raise InputError([Problem("link", "person", "is the name of no person and no token")])
    return link_names(db, person, alias, actor=actor, reason=reason)


def list_people(db: Connection) -> list[dict[str, Any]]:
    """Those who have signed in through the provider, and those whose tokens an admin has linked."""
    found: dict[str, dict[str, Any]] = {
        folded(row.name): {"name": row.name, "issuer": row.issuer, "subject": row.subject, "aliases": []}
        for row in db.execute(select(people))
    }
    for person, alias, _ in db.execute(select(aliases).order_by(aliases.c.log_seq)):
        unknown: dict[str, Any] = {"name": person, "issuer": None, "subject": None, "aliases": []}
        found.setdefault(person, unknown)["aliases"].append(alias)
    return [found[name] for name in sorted(found)]
