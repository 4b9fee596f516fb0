"""A site's catalog rows that no rule can come upon. A stricter figure in one would be lost without a word."""

import ast
from collections.abc import Iterator
from typing import Any

from catalog.edition import Edition
from catalog.table import Table, as_number, key_text
from rules.columns.values import decode
from rules.errors import PackError
from rules.language.expression import Term
from rules.language.namespace import Namespace
from rules.language.pack import Pack
from rules.phrases import listing

_MOST_LISTED = 12


def unread_rows(pack: Pack) -> Iterator[PackError]:
    """Of the rows that a site has added to the shipped editions. The pack must load."""
    for edition in pack.catalog.editions.values():
        for name in () if edition.is_own else edition.specs:
            if f"site/catalog/{edition.name}/{name}.csv" in pack.files:
                yield from _unread(pack.ruleset(edition.family).names, edition, edition[name])


def _unread(names: Namespace, edition: Edition, table: Table) -> Iterator[PackError]:
    lookups = {lookup.row: lookup for lookup in names.lookups if lookup.table == table.name}.values()
    for at, key in enumerate(table.keys if lookups else ()):
        if (asked := _any_of([_values(lookup.keys[at], names) for lookup in lookups])) is None:
            continue
        texts = sorted(set(map(key_text, asked)), key=lambda text: (as_number(text) or 0, text))
        only = f" only as {listing(texts, 'or')}" if len(texts) <= _MOST_LISTED else " with other values"
        for keys, number in table.index.items():
            if (row := table.rows[number]).place.startswith("site/") and keys[at] not in texts:
                cause = (
                    f"no check reads this row: {key} is {keys[at]}, and the rules of {edition.name} look it up{only}"
                )
                yield PackError(row.place, cause)


def _values(term: Term, names: Namespace) -> set[Any] | None:
    """All that a key can be, or None if that cannot be told."""
    if term.is_constant:
        no_scope: Any = None
        return {decode(float(term.evaluate(no_scope).values), term.kind)} - {None}
    if isinstance(term.reads, str):
        return _values_of_name(term.reads, names)
    match term.node:
        case ast.Call(func=ast.Name(id="step_up")) | ast.IfExp():
            return _any_of([_values(part, names) for part in term.parts[1:]])
        case ast.Call(func=ast.Name(id="default")):
            return _any_of([_values(part, names) for part in term.parts])
        case ast.UnaryOp(op=ast.USub()):
            values = _values(term.parts[0], names)
            return values and {-float(value) for value in values}
    return None


def _values_of_name(name: str, names: Namespace) -> set[Any] | None:
    if derived := names.derived.get(name):
        if isinstance(derived, Term):
            return _values(derived, names)
        return {decode(value, derived.kind) for _, value in derived.cases}
    if name in names.attributes:
        return {row.texts.get(name, "") for edition in names.editions for row in edition["parts"].rows} - {""}
    return set(names.choices_of(name)) or None


def _any_of(options: list[set[Any] | None]) -> set[Any] | None:
    return None if None in options else set().union(*filter(None, options))
