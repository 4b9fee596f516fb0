"""Faults in the files that a site adds to the catalog, each with its file and line."""

from collections.abc import Callable, Iterator
from functools import partial

from catalog.designations.grammar import Grammar
from catalog.designations.listed import words_of
from catalog.designations.other_reducers import OTHER_REDUCERS_FILE
from catalog.edition import Edition
from catalog.errors import PackError
from catalog.ledger import ledger_of
from catalog.library import Catalog
from catalog.lint.figures import read_checks
from catalog.spelling import did_you_mean, nearest
from catalog.table import ANY, Table, as_number

_OWN_FILES = ("cells.csv", "numbers.yaml", "checks.yaml", "ledger.yaml")
# What selection, fixes and mechanisms read of every part.
_OF_EVERY_PART = {"form": "text", "size": "number", "ratio": "number", "selectable": "boolean"}


def site_faults(catalog: Catalog) -> Iterator[PackError]:
    """What keeps an overlay from loading."""
    yield from _stray_files(catalog)
    for edition in catalog.editions.values():
        if edition.is_own:
            yield from _own_edition(edition)
        else:
            for name in edition.specs:
                yield from caught(partial(_index, edition, name))
    if any(edition.is_own for edition in catalog.editions.values()):
        yield from _respelled(catalog)
    if catalog.knows_makers:
        yield from caught(lambda: catalog.makers)
        yield from caught(lambda: (catalog.others, catalog.grammars))


def unfinished(catalog: Catalog) -> Iterator[PackError]:
    """What does not keep an overlay from loading, but is still to be done."""
    for name, edition in catalog.editions.items():
        if isinstance(grammar := catalog.grammars.get(name), Grammar):
            yield from grammar.faults()
        if edition.is_own and not edition.parts:
            yield from _unnamed(edition)
            yield PackError(f"{edition.folder}/parts.csv:1", "no part is listed yet")
        if edition.draft:
            cause = "the edition is a draft, so no line on its parts can pass; delete this line once it is complete"
            yield PackError(edition.place("draft"), cause)


def caught(attempt: Callable[[], object]) -> Iterator[PackError]:
    try:
        attempt()
    except PackError as error:
        yield error


def _index(edition: Edition, table: str) -> object:
    return edition[table].index


def _stray_files(catalog: Catalog) -> Iterator[PackError]:
    """A file that no table would read, since its rows would be lost unnoticed."""
    for path in catalog.files:
        if not path.startswith("site/catalog/") or path == f"site/{OTHER_REDUCERS_FILE}":
            continue
        name, _, file = path.removeprefix("site/catalog/").partition("/")
        if name not in catalog.editions:
            hint = did_you_mean(name, catalog.editions) or "; a new one needs its edition.yaml"
            yield PackError(f"{path}:1", f"there is no edition {name}{hint}")
            continue
        edition = catalog.editions[name]
        expected = {
            "edition.yaml",
            *(f"{table}.csv" for table in edition.specs),
            *(_OWN_FILES if edition.is_own else ()),
        }
        if file not in expected:
            yield PackError(f"{path}:1", f"{name} has no such table{did_you_mean(file, expected)}")


def _own_edition(edition: Edition) -> Iterator[PackError]:
    yield from caught(lambda: read_checks(edition))
    yield from caught(lambda: ledger_of(edition))
    for name in edition.specs:
        try:
            table = edition[name]
        except PackError as error:
            yield error
            continue
        yield from _columns(edition, table)
        yield from _rows(table)
        if name == "parts" and table.rows:
            yield from _unnamed(edition)
            yield from _parts(table)


def _respelled(catalog: Catalog) -> Iterator[PackError]:
    """In two spellings, one designation of two makers would be rated by whichever of them a line happens to match."""
    spelled: dict[tuple[str, ...], tuple[str, str]] = {}
    for name, edition in catalog.editions.items():
        for row in () if any(caught(partial(edition.__getitem__, "parts"))) else edition["parts"].rows:
            part = row.texts["part"]
            first, owner = spelled.setdefault(words_of(part), (part, name))
            if edition.is_own and first != part:
                yield PackError(row.place, f"{part} is the number that {owner} spells {first}; spell it the same")


def _unnamed(edition: Edition) -> Iterator[PackError]:
    for key, text in (("maker", edition.maker), ("title", edition.title)):
        if not text:
            yield PackError(edition.place(key), f"give the catalog's {key}, which every report on its parts names")


def _columns(edition: Edition, table: Table) -> Iterator[PackError]:
    """A column of the site's own is welcome, but not one that is a slip for a column that the rules read."""
    if edition.model is None or table.name not in edition.model:
        return
    known = edition.model[table.name].kinds
    blank = [column for column in known if not any(row.texts[column] for row in table.rows)]
    for column in table.kinds:
        if column not in known and (meant := nearest(column, blank)):
            yield PackError(f"{edition.folder}/{table.name}.csv:1", f"unknown column {column}; did you mean {meant}?")


def _rows(table: Table) -> Iterator[PackError]:
    first: dict[tuple[str, ...], str] = {}
    for row in table.rows:
        for name in (*table.keys, "source"):
            if not row.texts[name]:
                yield PackError(
                    row.place, f"{name} is blank" + "; give the catalog's page or section" * (name == "source")
                )
        for key in table.keys_of(row):
            if first.setdefault(key, row.place) != row.place:
                yield PackError(row.place, f"{'/'.join(key)} already has a row, at {first[key]}")
        for column in table.kinds:
            yield from caught(partial(table.figure, row.texts[column], column, row.place))


def _parts(table: Table) -> Iterator[PackError]:
    for column, kind in _OF_EVERY_PART.items():
        if column not in table.kinds or (kind != "text" and table.kinds[column] != kind):
            yield PackError(
                table.rows[0].place.rpartition(":")[0] + ":1", f"there must be a column {column} of {kind}s"
            )
            return
    for row in table.rows:
        part = row.texts["part"]
        if part and ("|" in part or ANY in part or not words_of(part)):
            yield PackError(row.place, f"{part} is not one part number")
        for column in _OF_EVERY_PART:
            if not row.texts[column]:
                yield PackError(row.place, f"{column} is blank")
        if (ratio := as_number(row.texts["ratio"])) is not None and ratio <= 0:
            yield PackError(row.place, "ratio must be above 0")
