"""Makers and their names: which of them a manufacturer column or a part's text speaks of."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from catalog.edition import Edition
from catalog.errors import PackError
from catalog.located_yaml import YamlFile, validated

MAKERS_FILE = "catalog/makers.yaml"
_ACCENTS = re.compile("[\u0300-\u036f]")
_LISTING = re.compile(r"[/;,|&+、]")
_PUNCTUATION = re.compile(r"[\W_]+")


class _Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class _MakerSpec(_Spec):
    name: str
    names: list[str] = []
    # Names that are everyday words too. In a part's text they count only beside a number that the maker uses.
    also_words: list[str] = []
    shares_numbers_with: list[str] = []


class _MakersSpec(_Spec):
    makers: list[_MakerSpec]
    no_names: list[str]
    unsaid: list[str | None]
    company_words: list[str]
    other_goods: list[str]
    fitted_to: list[str]
    imitations: list[str]
    likenesses: list[str]


@dataclass(eq=False)
class Maker:
    name: str
    # The editions whose part numbers it uses: its own, and other makers'.
    numbers_of: set[str] = field(default_factory=set)


class Mention(NamedTuple):
    maker: Maker
    # The name is an everyday word too, as "harmonic drive" is.
    also_word: bool
    # The reducer is said to be for or with something of this maker's.
    fitted: bool


def _plain(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ACCENTS.sub("", unicodedata.normalize("NFKD", text)))
    return _PUNCTUATION.sub(" ", text.upper()).strip()


def _key(text: str) -> str:
    return _plain(text).replace(" ", "")


def _any_of(phrases: Iterable[str]) -> str:
    """The longest first, with spaces free. A phrase in Latin letters is found as whole words only."""
    keys = sorted(set(map(_key, phrases)) - {""}, key=lambda key: (-len(key), key))
    latin, other = (
        "|".join(" ?".join(map(re.escape, key)) for key in keys if key.isascii() == wanted) or "(?!)"
        for wanted in (True, False)
    )
    return f"(?:(?<![A-Z0-9])(?:{latin})(?![A-Z0-9])|{other})"


class Makers:
    def __init__(self, files: Mapping[str, str], editions: Iterable[Edition]) -> None:
        self._spec = validated(_MakersSpec, YamlFile(MAKERS_FILE, files[MAKERS_FILE]).read(), f"{MAKERS_FILE}:1")
        self._unsaid = {_key(word or "null") for word in self._spec.unsaid} | {""}
        self._company_words = {_key(word) for word in self._spec.company_words}
        self._by_name: dict[str, Maker] = {}
        self._also_words = {_key(word) for spec in self._spec.makers for word in spec.also_words}
        for spec in self._spec.makers:
            maker = Maker(spec.name, set(spec.shares_numbers_with))
            self._add(maker, [spec.name, *spec.names, *spec.also_words], f"{MAKERS_FILE}:1")
        # None for a catalog that names no maker.
        self.of = {edition.name: self._maker_of(edition) for edition in editions}

    def _maker_of(self, edition: Edition) -> Maker | None:
        names = [edition.maker, *edition.maker_names] if edition.maker_known else edition.maker_names
        if not (names and _key(names[0])):
            return None
        core = self._core(names[0])
        maker = self._by_name.get(_key(names[0])) or self._by_name.get(core) or Maker(names[0])
        maker.numbers_of.add(edition.name)
        self._add(maker, [*names, *([core] if len(core) > 2 else [])], edition.place("maker_names"))
        return maker

    def _add(self, maker: Maker, names: list[str], place: str) -> None:
        for name in names:
            if (owner := self._by_name.setdefault(_key(name), maker)) is not maker:
                raise PackError(place, f"{name} is already a name of {owner.name}")

    def _core(self, name: str) -> str:
        """Of "Acme Drives GmbH", ACME."""
        words = _plain(name).split()
        while len(words) > 1 and (words[-1] in self._company_words or len(words[-1]) == 1):
            if "".join(words) in self._by_name:
                break
            words.pop()
        return "".join(words)

    @cached_property
    def _names(self) -> re.Pattern[str]:
        return re.compile(_any_of(self._by_name))

    @cached_property
    def _first_words(self) -> frozenset[str]:
        keys = [*self._by_name, *map(_key, self._spec.imitations)]
        return frozenset(key[:length] for key in keys for length in range(1, len(key) + 1))

    def may_speak_of_maker(self, text: str) -> bool:
        """A quick look. Where it finds nothing, `named_in` and `imitation` would not either."""
        return not (text.isascii() and self._first_words.isdisjoint(_plain(text).split()))

    def says_nothing(self, stated: str) -> bool:
        return _key(stated) in self._unsaid

    def stated(self, stated: str) -> tuple[list[Maker], bool]:
        """The makers in a manufacturer column's text, and whether it holds anything but their names."""
        plain = _plain(stated)
        found = [self._by_name[_key(name)] for name in self._names.findall(plain)]
        rest = self._names.sub(" ", plain)
        rest = self._company.sub(" ", rest) if rest.strip() else ""
        # Single letters are left of "S.p.A.", and a word with a digit is a supplier's number.
        foreign = any(word.isalpha() and not (word.isascii() and len(word) == 1) for word in rest.split())
        return list(dict.fromkeys(found)), foreign or not found

    def named_in(self, text: str) -> list[Mention]:
        """The makers that a part's text names, leaving out one that it names as the maker of a motor or the like."""
        # A stroke or a comma between two names lists two makers.
        plain, end = _plain(_LISTING.sub(" or ", text)), -2
        mentions = []
        for name in self._names.finditer(plain):
            key = name[0].replace(" ", "")
            # Initials before a figure begin an item number: HD-0042.
            if self._no_names.match(plain, name.start()) or re.match(r"[A-Z]{2,3} \d{3}", plain[name.start() :]):
                continue
            also_word = key in self._also_words
            # In "FHT harmonic drive" the second name is the thing, not its maker.
            is_noun, end = also_word and name.start() <= end + 1, name.end()
            if not (is_noun or re.match(f" ?{self._other_goods}", plain[end:])):
                fitted = bool(re.search(f"{self._fitted_to} $", plain[: name.start()]))
                mentions.append(Mention(self._by_name[key], also_word, fitted))
        return mentions

    def imitation(self, text: str) -> str | None:
        """The words, if any, in which a text says that the part only resembles a maker's."""
        plain = _plain(text)
        for found in self._imitations.finditer(plain):
            if found["said"] or re.search(f"{self._names.pattern} ?$", plain[: found.start()]):
                return found[0].lower()
        return None

    @cached_property
    def _company(self) -> re.Pattern[str]:
        return re.compile(_any_of(self._spec.company_words))

    @cached_property
    def _no_names(self) -> re.Pattern[str]:
        return re.compile(_any_of(self._spec.no_names))

    @cached_property
    def _other_goods(self) -> str:
        return _any_of(self._spec.other_goods)

    @cached_property
    def _fitted_to(self) -> str:
        return _any_of(self._spec.fitted_to)

    @cached_property
    def _imitations(self) -> re.Pattern[str]:
        return re.compile(f"(?P<said>{_any_of(self._spec.imitations)})|{_any_of(self._spec.likenesses)}")
