"""Which parts a change of pack can reach. A line with any other part has the same findings under both packs.

Evaluation depends on a pack through the reading of part numbers, the fields of a line, each family's rule files, and
the rows that those rules look up. Only a change to the last two is traced. Any other reaches everything.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np

from catalog.edition import Edition
from catalog.table import ANY, Table, key_text
from rules.columns.lines import Lines
from rules.columns.values import decode
from rules.evaluation.scope import Scope
from rules.language.expression import Term
from rules.language.families import declares_family
from rules.language.pack import Pack

Key = tuple[str, ...]

_TABLE_FILE = re.compile(r"(?:site/)?catalog/([^/]+)/([^/]+)\.csv")
_RULE_FILE = re.compile(r"(?:site/)?rules/.+")


class _UntracedError(Exception):
    """The change may reach any line."""


class Reach:
    def __init__(self, old: Pack, new: Pack) -> None:
        self._old, self._new = old, new
        self._families: set[str] = set()
        # By family and table, the keys that may now give another answer.
        self._keys: dict[str, dict[str, set[Key]]] = defaultdict(dict)
        self._reaches = cache(self._reaches_part)
        self.everything = False
        try:
            self._trace(new.changed_since(old))
        except _UntracedError:
            self.everything = True

    def reaches(self, parts: Iterable[str | None]) -> bool:
        """`parts` are those of a report."""
        return self.everything or any(map(self._reaches, parts))

    def _trace(self, paths: tuple[str, ...]) -> None:
        tables = [match.groups() for match in map(_TABLE_FILE.fullmatch, paths) if match]
        rule_files = list(filter(_RULE_FILE.fullmatch, paths))
        if len(tables) + len(rule_files) < len(paths):
            raise _UntracedError
        if rule_files:
            self._trace_rules(rule_files)
        for edition, name in tables:
            if edition not in self._new.catalog.editions:
                raise _UntracedError
            then, now = (pack.catalog.editions[edition] for pack in (self._old, self._new))
            # cells.csv speaks of any table.
            for table in [name] if name in now else now.specs:
                self._trace_table(then, now, table)

    def _trace_rules(self, paths: list[str]) -> None:
        versions = [(pack, path) for pack in (self._old, self._new) for path in paths if path in pack.files]
        if any(declares_family(pack.files[path]) for pack, path in versions):
            raise _UntracedError
        if self._old.families != self._new.families or list(self._old.inputs.items()) != list(self._new.inputs.items()):
            raise _UntracedError
        self._families.update(family for pack, path in versions for family in pack.families_served_by(path))

    def _trace_table(self, then: Edition, now: Edition, name: str) -> None:
        # A line that rests on a site's row is evaluated with the maker's figures too.
        pairs = {(then, now), (then.as_published, now.as_published)}
        changed = {key for old, new in pairs if name in new for key in _changed_keys(old[name], new[name])}
        if name == "parts" and (changed or then.parts != now.parts):
            raise _UntracedError
        # A site's own edition is held to checks across its tables, and a slip in one row casts doubt on others.
        if now.is_own:
            self._families.add(now.family)
        # Whether editions disagree is settled for a whole row, which may answer to several keys.
        editions = (each for pack in (self._old, self._new) for each in pack.catalog.editions_of(now.family))
        shared = {keys for each in editions if name in each for keys in _rows_of_several_keys(each[name])}
        alike = (keys for keys in shared if any(_overlap(key, other) for key in keys for other in changed))
        self._keys[now.family].setdefault(name, set()).update(changed, *alike)

    def _reaches_part(self, part: str | None) -> bool:
        return any(self._reaches_in(edition, str(part)) for edition in self._new.catalog.listing(part or ""))

    def _reaches_in(self, edition: Edition, part: str) -> bool:
        # The table checks of a site's edition may read any of its tables, as may those that it takes from its model.
        if edition.family in self._families or (edition.is_own and self._keys):
            return True
        if not (tables := self._keys.get(edition.family)):
            return False
        names = self._new.ruleset(edition.family).names
        lookups = {lookup.row: lookup for lookup in names.lookups if lookup.table in tables}.values()
        scope = Scope(names, self._new.figures(edition.name), Lines([part], {}))
        asked = {(each.table, tuple(_known_key(key, scope) for key in each.keys)) for each in lookups}
        return any(_overlap(key, changed) for table, key in asked for changed in tables[table])


def _changed_keys(old: Table, new: Table) -> Iterator[Key]:
    if old is new:
        return iter(())
    if old.header != new.header or old.kinds != new.kinds:
        raise _UntracedError

    def answer(table: Table, key: Key) -> Any:
        row = table.index.get(key)
        return None if row is None else (table.rows[row].texts, table.rows[row].annotated)

    return (key for key in old.index | new.index if answer(old, key) != answer(new, key))


def _rows_of_several_keys(table: Table) -> Iterator[tuple[Key, ...]]:
    every = (tuple(table.keys_of(row)) for row in table.rows)
    return (keys for keys in every if len(keys) > 1 or ANY in keys[0])


def _known_key(term: Term, scope: Scope) -> str:
    """What a look-up asks for on every line with the scope's part, or ANY if a line or another reading has a say."""
    if not (term.is_constant or term.reads in scope.names.attributes):
        return ANY
    values, flags = term.evaluate(scope)
    figure = None if np.any(flags) else decode(np.ravel(values)[0], term.kind)
    return ANY if figure is None else key_text(figure)


def _overlap(key: Key, other: Key) -> bool:
    return all(one == two or ANY in (one, two) for one, two in zip(key, other, strict=False))
