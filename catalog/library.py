"""All loaded editions, and which of their parts a piece of text names."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from importlib import import_module

from catalog.designations import Designation
from catalog.designations.others import OTHER_MAKERS, looks_like_reducer
from catalog.edition import Edition
from catalog.errors import PackError
from catalog.spelling import did_you_mean, nearest

FAMILIES = ("flexwave", "fht", "worm")
_DASHES = re.compile("[\u2010-\u2015\u2212\u2043\ufe58]|(?<=[0-9A-Z])\u30fc(?=[0-9A-Z])")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_MAX_TEXT = 2000


@dataclass(frozen=True)
class Identity:
    part: str
    family: str | None
    # The edition that rates the part when a line names none, if any lists it.
    edition: str | None = None
    special: str = ""
    piece: str = ""
    remark: str = ""

    @property
    def known(self) -> bool:
        return self.edition is not None


def _plain(text: str) -> str:
    text = text[:_MAX_TEXT]
    if not text.isascii():
        text = _DASHES.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFKC", text).upper()))
    return " ".join(text.upper().split())


class Catalog:
    """`files` maps paths such as `catalog/worm-jp/ratings.csv` and `site/catalog/...` to their text."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self.files = files
        folders = {path.rpartition("/")[0] for path in files if path.startswith(("catalog/", "site/catalog/"))}
        editions = [
            Edition(folder.removeprefix("catalog/"), files, folder, site if site in folders else None)
            for folder, site in ((folder, f"site/{folder}") for folder in folders)
            if folder.startswith("catalog/") and f"{folder}/edition.yaml" in files
        ]
        editions.sort(key=lambda edition: (not edition.default, edition.name))
        self.editions = {edition.name: edition for edition in editions}
        self.families = tuple(family for family in FAMILIES if self.editions_of(family))
        self.identify = lru_cache(maxsize=20_000)(self._identify)

    def editions_of(self, family: str) -> list[Edition]:
        """The default edition comes first."""
        return [edition for edition in self.editions.values() if edition.family == family]

    def edition_for(self, part: str) -> Edition:
        """The edition that rates a known part when the line names none."""
        return self._first_edition[part]

    def check_site_files(self) -> None:
        """Refuse a site file that no table would read, since its rows would be lost unnoticed."""
        for path in self.files:
            if not path.startswith("site/catalog/"):
                continue
            name, _, file = path.removeprefix("site/catalog/").partition("/")
            if name not in self.editions:
                raise PackError(f"{path}:1", f"there is no edition {name}{did_you_mean(name, self.editions)}")
            expected = {f"{table}.csv" for table in self.editions[name].tables} | {"edition.yaml"}
            if file not in expected:
                raise PackError(f"{path}:1", f"{name} has no such table{did_you_mean(file, expected)}")

    @cached_property
    def _first_edition(self) -> dict[str, Edition]:
        return {part: edition for edition in reversed(self.editions.values()) for part in edition.parts}

    @cached_property
    def _by_plain_spelling(self) -> dict[str, str]:
        return {part.upper(): part for part in self._first_edition}

    @cached_property
    def _finders(self) -> list[tuple[str, Callable[[str], Designation | None]]]:
        return [(family, import_module(f"catalog.designations.{family}").find) for family in self.families]

    def _identify(self, text: str) -> Identity | None:
        """The reducer that `text` names anywhere in it, or None if it names none."""
        plain = _plain(text)
        if part := self._by_plain_spelling.get(plain):
            return Identity(part, self._first_edition[part].family, self._first_edition[part].name)
        found: list[tuple[str, Designation]] = [
            (family, designation) for family, find in self._finders if (designation := find(plain))
        ]
        if not found:
            return Identity(text.strip(), None) if looks_like_reducer(plain) else None
        listed = [entry for entry in found if entry[1].part in self._first_edition]
        # An unlisted worm designation is too much like any other code to count as a second reducer.
        named = [d.part for family, d in found if d.part in self._first_edition or family != "worm"]
        named += OTHER_MAKERS.findall(plain)
        if listed and len(named) > 1:
            return Identity(text.strip(), None, remark=f"The text names {' and '.join(named)}.")
        family, designation = (listed or found)[0]
        if listed:
            edition = self._first_edition[designation.part].name
            return Identity(designation.part, family, edition, designation.special, designation.piece)
        near = nearest(designation.part, (p for p, edition in self._first_edition.items() if edition.family == family))
        # A designation with a remark is understood, so a look-alike would only mislead.
        remark = designation.remark or (f"The nearest listed part is {near}." if near else "")
        return Identity(designation.part, family, None, designation.special, designation.piece, remark)
