"""Reducers that no loaded catalog rates. Recognising them keeps them from being skipped like a screw.

Texts are upper case, with single spaces.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cache, cached_property
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints

from catalog.located_yaml import YamlFile, validated

OTHER_REDUCERS_FILE = "catalog/other_reducers.yaml"

_SHAPE = re.compile(r"([A-Z]+(?:\|[A-Z]+)*) ((?=.*[#0-9])[-A-Z0-9#@* /+.:_]{1,30})")
_GAP = "[-_ /]{0,3}"
_SIGNS = {"@": "[A-Z]", "*": "[A-Z]{0,3}", "-": _GAP, " ": _GAP, "/": _GAP, "_": "[-_ /]{1,3}"}
_LETTERS = re.compile(r"(?<![A-Z0-9])[A-Z]+(?=[-_ /+]{0,3}[A-Z]{0,3}[-_ /]?\d)")
_LETTER_O = re.compile(r"(?<=\d)O")
STATED_RATIO = re.compile(r"(?<![\d:])(?:\d{1,4} ?: ?1|1 ?: ?\d{1,4})(?![\d:])|\bI ?= ?\d", re.IGNORECASE)
# A size with a ratio after it.
_FULL_NUMBER = re.compile(r"[A-Z][-_ ]?\d\d(?:\d|[-_ /]\d)")
_NEVER = "(?!)"


def _shape(text: str) -> str:
    if not _SHAPE.fullmatch(text.upper()):
        raise ValueError('write the letters that a number starts with, a space, and then its shape, as in "LHT ##-##"')
    return text.upper()


Shape = Annotated[str, AfterValidator(_shape)]
Word = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60, pattern=r"\w")]


class _Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Series(_Part):
    maker: Word
    numbers: tuple[Shape, ...] = ()
    called: tuple[Word, ...] = ()
    with_name: tuple[Shape, ...] = ()
    only_reducers: tuple[Word, ...] = ()

    @property
    def names(self) -> tuple[str, ...]:
        return self.called + self.only_reducers or ((self.maker,) if self.with_name else ())


class Mentions(_Part):
    before: tuple[Word, ...] = ()
    just_before: tuple[Word, ...] = ()
    after: tuple[Word, ...] = ()
    unclear: tuple[Word, ...] = ()


class Names(_Part):
    series: tuple[Series, ...] = ()
    words: tuple[Word, ...] = ()
    with_ratio: tuple[Word, ...] = ()
    lookalikes: tuple[Word, ...] = ()
    accessories: tuple[Word, ...] = ()
    places: tuple[Word, ...] = ()
    belongs_to: tuple[Word, ...] = ()
    traits: tuple[Word, ...] = ()
    plumbing: tuple[Word, ...] = ()
    geared: tuple[Word, ...] = ()
    mentions: Mentions = Mentions.model_construct()


class Told(NamedTuple):
    """A text without what it says of other parts, and that. `unclear` if the line may be either part."""

    own: str
    other: str = ""
    unclear: bool = False


def _any_of(words: Iterable[str], *, whole: bool = False) -> str:
    """Words may be run together or apart. In a `whole` one, no Latin letter adjoins."""
    patterns = []
    for word in sorted({word.upper() for word in words}, key=lambda word: (-len(word), word)):
        pattern = "[-_ ]?".join(map(re.escape, re.split("[-_ ]+", word)))
        # The look back comes second, since a pattern that starts with a plain letter is searched much faster.
        patterns.append(
            f"{pattern[0]}(?<![A-Z].){pattern[1:]}S?(?![A-Z])"
            if whole and word[0].isascii() and word[0].isalpha()
            else pattern
        )
    return f"(?:{'|'.join(patterns) or _NEVER})"


@cache
def _tail(shape: str) -> re.Pattern[str]:
    def sign(found: re.Match[str]) -> str:
        text = found[0]
        return rf"\d{{{len(text)},{len(text) + 3}}}" if text[0] == "#" else _SIGNS.get(text) or re.escape(text)

    return re.compile(_GAP + re.sub("#+|.", sign, shape) + ("(?![A-Z])" if shape[-1].isalpha() else ""))


class OtherReducers:
    """From the pack's file and the overlay's, whose lists add to each other."""

    def __init__(self, files: Mapping[str, str]) -> None:
        paths = [path for path in (OTHER_REDUCERS_FILE, f"site/{OTHER_REDUCERS_FILE}") if path in files]
        self._files = [validated(Names, YamlFile(path, files[path]).read() or {}, f"{path}:1") for path in paths]
        self._series = [series for file in self._files for series in file.series]
        # By a number's first letters: the rest of its shape, and the names of which the text must hold one.
        self._shapes: dict[str, list[tuple[str, tuple[str, ...]]]] = defaultdict(list)
        self._makers = tuple(name for series in self._series for name in series.names)
        for series in self._series:
            for shapes, needed in ((series.numbers, ()), (series.with_name, series.names)):
                for shape in shapes:
                    starts, _, tail = shape.partition(" ")
                    for start in starts.split("|"):
                        self._shapes[start].append((tail, needed))

    def _listed(self, key: str, *, whole: bool = False) -> str:
        return _any_of((word for file in self._files for word in getattr(file, key)), whole=whole)

    def _mentions(self, key: str) -> str:
        return _any_of((word for file in self._files for word in getattr(file.mentions, key)), whole=True)

    @cached_property
    def _noun(self) -> re.Pattern[str]:
        return re.compile(self._listed("words"))

    @cached_property
    def _with_ratio(self) -> re.Pattern[str]:
        return re.compile(self._listed("with_ratio", whole=True))

    @cached_property
    def _lookalike(self) -> re.Pattern[str]:
        return re.compile(self._listed("lookalikes", whole=True))

    @cached_property
    def _brand(self) -> re.Pattern[str]:
        return re.compile(_any_of((name for series in self._series for name in series.only_reducers), whole=True))

    @cached_property
    def _accessory(self) -> re.Pattern[str]:
        return re.compile(self._listed("accessories", whole=True))

    @cached_property
    def _accessory_before(self) -> re.Pattern[str]:
        belongs = self._listed("belongs_to", whole=True)
        return re.compile(rf"{self._accessory.pattern}(?:.*{belongs}|(?: KIT| SET)?(?:[,:]| -) ?$)")

    @cached_property
    def _accessory_after(self) -> re.Pattern[str]:
        accessory, trait = self._listed("accessories"), self._listed("traits")
        # The rest of the noun comes first, as in "strain wave gear".
        rest = rf"(?:E?S|[-_ ]?(?:GEAR|BOX|DRIVE|{self._noun.pattern})){{0,3}}"
        places = rf"(?:[-_ ]?{self._listed('places')}){{0,2}}"
        return re.compile(rf"{rest}{places}[-_ ]?{accessory}[SN]?(?![A-Z])(?![-_ ]?{trait})")

    def series_in(self, text: str, *, certain: bool = False) -> list[str]:
        """The numbers of other makers' series in the text. `certain` leaves out those that need the maker's name."""
        # In a file name, the maker's name may run into the number.
        text = self._joined_maker.sub(r"\g<0> ", text)
        found = (self._number_at(text, at, certain) for at in _LETTERS.finditer(text) if at[0] in self._shapes)
        return list(filter(None, found))

    def _number_at(self, text: str, letters: re.Match[str], certain: bool) -> str:
        for tail, names in self._shapes[letters[0]]:
            rest = _tail(tail).match(text, letters.end())
            if rest and (not names or (not certain and _named(names).search(text))):
                return text[letters.start() : rest.end()]
        return ""

    def names_maker(self, text: str) -> bool:
        return bool(_named(self._makers).search(text))

    def looks_like_reducer(self, text: str) -> bool:
        # A letter O may stand for a zero.
        if self.series_in(text) or self.series_in(_LETTER_O.sub("0", text)):
            return True
        nouns = list(self._noun.finditer(text))
        if not nouns:
            named = self._brand.search(text) or (STATED_RATIO.search(text) and self._with_ratio.search(text))
            return bool(named) and not self._accessory.search(text)
        return not self._is_plumbing(text, nouns) and not all(self._is_of_accessory(text, noun) for noun in nouns)

    def is_lookalike(self, text: str) -> bool:
        """Whether the text names a part that is known to be mistaken for a reducer, and nothing more of one."""
        rest, count = self._lookalike.subn(" , ", text)
        return bool(count) and not (self.looks_like_reducer(rest) or _FULL_NUMBER.search(rest))

    @cached_property
    def _joined_maker(self) -> re.Pattern[str]:
        return re.compile(rf"{_any_of(self._makers)}(?=[A-Z]{{1,5}}[-_]?\d)")

    def _is_plumbing(self, text: str, nouns: list[re.Match[str]]) -> bool:
        plumbing, geared = self._listed("plumbing", whole=True), self._listed("geared")
        only_reducer = all(noun[0] == "REDUCER" for noun in nouns)
        return only_reducer and bool(re.search(plumbing, text)) and not re.search(geared, text)

    def _is_of_accessory(self, text: str, noun: re.Match[str]) -> bool:
        return bool(
            self._accessory_before.search(text[: noun.start()]) or self._accessory_after.match(text, noun.end())
        )

    def may_name(self, outline: str) -> bool:
        """False if no text can look like a reducer that is this one but for its digits, which are all 0 here."""
        if "0O" in outline and self.may_name(outline.replace("0O", "00")):
            return True
        words = self._noun.search(outline) or self._brand.search(outline) or self._joined_maker.search(outline)
        if (":" in outline or "=" in outline) and self._with_ratio.search(outline):
            return True
        return bool(words) or any(
            _tail(re.sub("[0-9]", "0", tail)).match(outline, letters.end())
            and (not names or _named(names).search(outline))
            for letters in _LETTERS.finditer(outline)
            for tail, names in self._shapes.get(letters[0], ())
        )

    @cached_property
    def _mention(self) -> re.Pattern[str]:
        number = r"[A-Z]{1,5}[-_ ]?[A-Z]?\d"
        # It runs to the end of its brackets or of the text, since a list of parts may follow.
        return re.compile(
            rf"(?P<unclear>{self._mentions('unclear')}).*"
            rf"|(?:{self._mentions('before')}|{self._mentions('just_before')}(?=[.: ]*(?:[A-Z]+ )?{number}))[^)\]]*"
            rf"|(?<![A-Z0-9]){number}[-_/.A-Z0-9]*(?: [A-Z]?\d[-A-Z0-9]*){{0,3}}(?: [A-Z]{{2,3}})?"
            rf"[ の]?{self._mentions('after')}(?! (?:FOR|OF|TO|WITH|FÜR|VON|ZU) )"
        )

    def told(self, text: str) -> Told:
        found = list(self._mention.finditer(text))
        if not found:
            return Told(text)
        own = " ".join(self._mention.sub(" ", text).split())
        return Told(own, " ".join(each[0] for each in found), any(each["unclear"] for each in found))


@cache
def _named(names: tuple[str, ...]) -> re.Pattern[str]:
    return re.compile(_any_of(names, whole=True))
