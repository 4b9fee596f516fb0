"""All loaded editions, and which of their parts a piece of text names."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import compress
from pathlib import Path
from typing import TYPE_CHECKING

from catalog.attribution import Said, attribute
from catalog.designations import Designation, Reader
from catalog.designations.file_names import FileNames
from catalog.designations.grammar import Grammar
from catalog.designations.listed import ListedNumbers, words_of
from catalog.designations.other_reducers import OTHER_REDUCERS_FILE, OtherReducers
from catalog.edition import Edition
from catalog.errors import PackError
from catalog.makers import MAKERS_FILE, Makers
from catalog.spelling import did_you_mean, nearest

if TYPE_CHECKING:
    from catalog.designations.others_0_1 import FixedOtherReducers

SHIPPED = Path(__file__).parent / "data"
_DASHES = re.compile("[\u2010-\u2015\u2212\u2043\ufe58]|(?<=[0-9A-Z])\u30fc(?=[0-9A-Z])")
_INVISIBLE = re.compile("[\u00ad\u200b-\u200f\u2060\ufeff]")
_MAX_TEXT = 2000
_NO_DIGITS = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class Identity:
    part: str
    family: str | None
    # The edition that rates the part when a line names none, if any lists it.
    edition: str | None = None
    special: str = ""
    piece: str = ""
    remark: str = ""
    # As in `Designation`.
    initials: str = ""
    options: tuple[tuple[str, str | float | bool], ...] = ()
    # Why the part may not be by the edition's maker. `Catalog.attribute` sets it.
    doubt: str = ""
    # The text has only a word such as "gearbox", and no part number.
    by_word: bool = False
    # Its part number is another part's, as in "replaces WPU-50-100-CR".
    mentioned: bool = False

    @property
    def known(self) -> bool:
        return self.edition is not None


def _plain(text: str) -> str:
    text = text[:_MAX_TEXT]
    if not text.isascii():
        text = _DASHES.sub("-", _INVISIBLE.sub("", unicodedata.normalize("NFKC", text).upper()))
    return " ".join(text.upper().split())


def _squeezed(part: str) -> str:
    return "-".join(words_of(part)) + "-"


def _first_letters(part: str) -> str:
    return re.split("[^A-Z]", part)[0]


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
        shipped = {edition.name: edition for edition in editions}
        for folder in sorted(folders):
            name = folder.removeprefix("site/catalog/")
            if name not in (folder, *shipped) and "/" not in name and f"{folder}/edition.yaml" in files:
                editions.append(Edition(name, files, folder))
        editions.sort(key=lambda edition: (edition.is_own, not edition.default, edition.name))
        self.editions = {edition.name: edition for edition in editions}
        self.families = tuple(dict.fromkeys(edition.family for edition in editions))
        for edition in editions:
            if edition.is_own and (model := self._model_for(edition)) is not edition:
                edition.shape_like(model)
        # Apart from the check of keys above, which must not refuse a pack that was stored without it.
        for edition in editions:
            edition.inherit_tables()
        # A pack of version 0.1 knows no makers' names, and its lines have no `maker`.
        self.knows_makers = MAKERS_FILE in files
        self.identify = lru_cache(maxsize=20_000)(self._identify)
        self._attributed = lru_cache(maxsize=20_000)(self._attribute)

    def _model_for(self, edition: Edition) -> Edition:
        if edition.like is None:
            return next(other for other in self.editions_of(edition.family) if other.like != edition.name)
        models = [name for name, other in self.editions.items() if not (other.is_own and other.like)]
        if edition.like not in models and (other := self.editions.get(edition.like)) and other is not edition:
            cause = f"{other.name} is itself like {other.like}, and only such a first model can be named here"
            raise PackError(edition.place("like"), cause)
        if edition.like not in models:
            cause = f"there is no edition {edition.like} to be like{did_you_mean(edition.like, models)}"
            raise PackError(edition.place("like"), cause)
        return self.editions[edition.like]

    @cached_property
    def makers(self) -> Makers:
        return Makers(self.files, self.editions.values())

    def same_maker(self, edition: Edition, other: Edition) -> bool:
        if not (edition.is_own or other.is_own):
            return edition.family == other.family
        maker = self.makers.of[edition.name]
        return edition is other or (maker is not None and maker is self.makers.of[other.name])

    def rivals_of(self, edition: Edition) -> list[Edition]:
        """The maker's other editions for the family, which may print another figure for the same part."""
        others = (other for other in self.editions_of(edition.family) if other is not edition)
        return [other for other in others if self.same_maker(edition, other)]

    def listing(self, part: str) -> list[Edition]:
        return [edition for edition in self.editions.values() if part in edition.parts]

    def editions_of(self, family: str) -> list[Edition]:
        """The default edition comes first."""
        return [edition for edition in self.editions.values() if edition.family == family]

    def edition_for(self, part: str) -> Edition:
        """The edition that rates a known part when the line names none."""
        return self._first_edition[part]

    @cached_property
    def _first_edition(self) -> dict[str, Edition]:
        return {part: edition for edition in reversed(self.editions.values()) for part in edition.parts}

    @cached_property
    def unshared_parts(self) -> frozenset[str]:
        """The numbers that one maker alone lists."""
        own = {part for edition in self.editions.values() if edition.is_own for part in edition.parts}
        return frozenset(self._first_edition.keys() - {part for part in own if len(self.listing(part)) > 1})

    @cached_property
    def _by_plain_spelling(self) -> dict[str, str]:
        return {part.upper(): part for part in self._first_edition}

    @cached_property
    def grammars(self) -> dict[str, Reader]:
        """By edition, what reads its part numbers. A maker's further editions need none of their own."""
        readers: dict[str, Reader] = {}
        for name, edition in self.editions.items():
            path = f"{edition.folder}/numbers.yaml"
            if path in self.files:
                readers[name] = Grammar(path, self.files[path])
            elif edition.is_own:
                readers[name] = ListedNumbers(edition.parts)
            elif not self.knows_makers and (shipped := SHIPPED / name / "numbers.yaml").is_file():
                # A pack of version 0.1 holds no grammar. A test keeps the shipped ones reading as that version did.
                readers[name] = Grammar(path, shipped.read_text("utf-8"))
        return dict(sorted(readers.items(), key=lambda entry: (self.editions[entry[0]].is_own, entry[1].rank)))

    def attribute(self, identity: Identity, said: Said) -> Identity:
        """A known part as the line has it: with the edition of its maker, and any doubt about who that is."""
        if said.description and not self.makers.may_speak_of_maker(said.description):
            # Each line has a description of its own, and without it most are alike.
            said = Said(said.text, "", said.maker, said.edition)
        return self._attributed(identity, said)

    def _attribute(self, identity: Identity, said: Said) -> Identity:
        told = self.others.told(_plain(said.description)) if said.description.strip("; ") else None
        if told and told.other and (other := self._read(told.other, told.other)) and other.part != identity.part:
            # The maker of a part that this one replaces is not this one's.
            said = said if other.by_word else said._replace(description=told.own)
        said = Said(*(text[:_MAX_TEXT] for text in said._replace(text=f"{identity.initials}; {said.text}")))
        edition, doubt = attribute(self.makers, identity.part, self.listing(identity.part), said)
        return replace(identity, family=edition.family, edition=edition.name, doubt=doubt)

    def _designations(self, plain: str) -> list[tuple[str, Designation]]:
        """What each edition's reader finds. Makers who use one designation have found one reducer, not two."""
        found: dict[str, list[tuple[str, Designation]]] = defaultdict(list)
        for name, reader in self.grammars.items():
            if designation := reader.find(plain):
                found[designation.part].append((name, designation))
        read = [same[0] for same in found.values()]
        if not any(self.editions[name].is_own for name, _ in read):
            return read
        # One maker's number may also be read, cut short or unlisted, by the reader of another who spells much alike.
        listed = [_squeezed(each.part) for _, each in read if each.part in self._first_edition]
        return [entry for entry in read if not any(self._is_echo(entry[1], part) for part in listed)]

    def _is_echo(self, designation: Designation, listed: str) -> bool:
        own = _squeezed(designation.part)
        if designation.part in self._first_edition:
            return own != listed and listed.startswith(own)
        return listed.startswith(own) or own.startswith(listed)

    @cached_property
    def others(self) -> "OtherReducers | FixedOtherReducers":
        if OTHER_REDUCERS_FILE in self.files:
            return OtherReducers(self.files)
        from catalog.designations.others_0_1 import FixedOtherReducers

        return FixedOtherReducers()

    @cached_property
    def _file_names(self) -> FileNames:
        return FileNames(self._first_edition if OTHER_REDUCERS_FILE in self.files else ())

    def is_lookalike(self, text: str) -> bool:
        """Whether the text is of another kind of part, which only has the start of a reducer's number."""
        return self.others.is_lookalike(_plain(text))

    def names_maker(self, text: str) -> bool:
        """Whether the text has a name beside which a number such as R37 is a reducer's."""
        return self.others.names_maker(_plain(text))

    def suspects(self, texts: Collection[str]) -> set[str]:
        """The texts that name a reducer, with some that do not. For many texts, this is far quicker than `identify`."""
        joined = "\n".join(texts)
        simple = joined.isascii() and joined.count("\n") == len(texts) - 1 and joined.replace("\n", "").isprintable()
        plain = joined.upper() if simple and "  " not in joined else "\n".join(map(_plain, texts))
        plains, outlines = plain.split("\n"), plain.translate(_NO_DIGITS).split("\n")
        # Words and shapes do not depend on which digits a text has, and most of a BOM's texts differ in nothing else.
        lettered = {outline for outline in set(outlines) if outline.lower() != outline or not outline.isascii()}
        likely = {text for text in lettered if self.others.may_name(text) or self._file_names.may_name(text)}
        found = set(compress(texts, map(likely.__contains__, outlines)))
        found.update(compress(texts, map(self._by_plain_spelling.__contains__, map(str.strip, plains))))
        for reader in self.grammars.values():
            if not reader.cue:
                found.update(compress(texts, map(reader.pattern.search, plains)))
            elif cued := set(filter(re.compile(reader.cue).search, lettered)):
                pairs = compress(zip(texts, plains, strict=True), map(cued.__contains__, outlines))
                found.update(text for text, plain in pairs if reader.pattern.search(plain))
        return found

    def _identify(self, text: str) -> Identity | None:
        """The reducer that `text` names anywhere in it, or None if it names none."""
        plain = _plain(text)
        identity = self._read(text, plain)
        if identity and not identity.known and self.others.is_lookalike(plain):
            return None
        if identity is None or identity.by_word or plain in self._by_plain_spelling:
            return identity
        told = self.others.told(plain)
        other = self._read(told.other, told.other) if told.other else None
        if other is None or other.by_word:
            return identity
        own = self._read(text, told.own)
        if told.unclear:
            return Identity(
                text.strip(), None, remark="The text does not say whether the old or the new part is fitted."
            )
        if own and not own.by_word:
            return own
        remark = f"The text only refers to {other.part if other.family else 'another part'}, and names none of its own."
        return Identity(text.strip(), None, remark=remark, mentioned=True)

    def _unlisted(self, text: str, plain: str) -> Identity | None:
        if source := self._file_names.source(plain):
            return Identity(text.strip(), None, remark=f"The name seems to be made from {source}.")
        if self.others.looks_like_reducer(plain):
            return Identity(text.strip(), None, by_word=not self.others.series_in(plain))
        return None

    def _read(self, text: str, plain: str) -> Identity | None:
        if part := self._by_plain_spelling.get(plain):
            return Identity(part, self._first_edition[part].family, self._first_edition[part].name)
        found = self._designations(plain)
        if not found:
            return self._unlisted(text, plain)
        listed = [entry for entry in found if entry[1].part in self._first_edition]
        named = [
            d.part for name, d in found if d.part in self._first_edition or not self.grammars[name].like_other_codes
        ]
        # A site may have added the catalog of a maker that is otherwise only known by name.
        own = tuple(_squeezed(d.part) for _, d in listed if self._first_edition[d.part].is_own)
        series = {_first_letters(d.part) for _, d in listed}
        named += [
            other
            for other in self.others.series_in(plain, certain=True)
            if _first_letters(other) not in series and not any(_squeezed(other) in part for part in own)
        ]
        if listed and len(named) > 1:
            return Identity(text.strip(), None, remark=f"The text names {' and '.join(named)}.")
        name, read = (listed or found)[0]
        if listed:
            edition = self._first_edition[read.part]
            return Identity(
                read.part, edition.family, edition.name, read.special, read.piece, "", read.maker, read.options
            )
        family = self.editions[name].family
        near = nearest(read.part, (p for p, edition in self._first_edition.items() if edition.family == family))
        # A designation with a remark is understood, so a look-alike would only mislead.
        remark = read.remark or (f"The nearest listed part is {near}." if near else "")
        return Identity(read.part, family, None, read.special, read.piece, remark)
