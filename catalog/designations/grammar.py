"""An edition's `numbers.yaml`: how its part numbers are spelled, as docs/catalog-format.md describes."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from pydantic import BaseModel, ConfigDict

from catalog.designations import Designation
from catalog.designations.suffixes import fullest_mention, special_and_piece
from catalog.errors import PackError
from catalog.formula import Formula
from catalog.located_yaml import Located, YamlFile, validated
from catalog.table import as_number, key_text


class _Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class _Remark(_Spec):
    when: str = "true"
    say: str


class _Several(_Spec):
    prefer: str
    say: str


class GrammarSpec(_Spec):
    pattern: str
    # Found wherever `pattern` is, even with each digit turned to 0. It speeds up a large BOM; a site's is not used.
    cue: str = ""
    words: dict[str, str] = {}
    accept: str = "true"
    part: str
    special: str = "rest"
    piece: str = "piece"
    maker: str = '""'
    options: dict[str, str] = {}
    remarks: list[_Remark] = []
    several: _Several | None = None
    like_other_codes: bool = False
    rank: int = 5
    examples: dict[str, str | None] = {}


def _text(value: Any) -> str:
    return value if isinstance(value, str) else key_text(value)


_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "matches": lambda text, pattern: bool(re.search(pattern, text)),
    "replace": lambda text, pattern, new: re.sub(pattern, new, text),
    "join": lambda between, *words: between.join(_text(word) for word in words if word != ""),
    "number": lambda text: as_number(text) or 0.0,
    "spelled": lambda number: f"{number:g}",
    "padded": lambda text, width: text.zfill(min(int(width), 20)),
    "len": lambda text: float(len(text)),
}
_AROUND = ("text", "found", "before", "rest", "piece")


class _Mention(dict[str, Any]):
    """The names for one match. A word is worked out when it is first asked for."""

    def __init__(self, match: re.Match[str], words: dict[str, Formula]) -> None:
        super().__init__(match.groupdict(""), text=match.string, found=match[0], before=match.string[: match.start()])
        self._words = words

    def __missing__(self, name: str) -> Any:
        if name in ("rest", "piece"):
            self["rest"], self["piece"] = special_and_piece(self.get("suffix", ""), self["text"])
        else:
            self[name] = self._words[name](self)
        return self[name]


class Grammar:
    def __init__(self, path: str, text: str) -> None:
        written = YamlFile(path, text).read()
        spec = validated(GrammarSpec, written, f"{path}:1")
        self._written: Located = written
        self._spec = spec
        self.cue = "" if path.startswith("site/") else spec.cue
        self.like_other_codes, self.rank = spec.like_other_codes, spec.rank
        try:
            self.pattern = re.compile(spec.pattern, re.VERBOSE)
        except (re.error, RecursionError, OverflowError) as error:
            raise PackError(written.place("pattern"), f"not a regular expression: {error}") from None
        names = {*self.pattern.groupindex, *_AROUND}

        def formula(text: str, origin: Located, key: str) -> Formula:
            return Formula(text, origin.place(key), frozenset(names), _FUNCTIONS)

        self._words: dict[str, Formula] = {}
        for name, text in spec.words.items():
            if name in names:
                raise PackError(written["words"].place(name), f"{name} is taken")
            self._words[name] = formula(text, written["words"], name)
            names.add(name)
        self._accept = formula(spec.accept, written, "accept")
        self._texts = [formula(getattr(spec, key), written, key) for key in ("part", "special", "piece", "maker")]
        self._prefer = formula(spec.several.prefer, written, "several") if spec.several else None
        self._options = {name: formula(text, written["options"], name) for name, text in spec.options.items()}
        self._remarks = [
            (formula(remark.when, origin, "when"), remark.say)
            for remark, origin in zip(spec.remarks, written.get("remarks", []), strict=True)
        ]

    @property
    def options(self) -> dict[str, str]:
        """The inputs that an order code can settle, each with its place in the file."""
        return {name: formula.place for name, formula in self._options.items()}

    def find(self, text: str) -> Designation | None:
        if not self.pattern.search(text):
            return None
        try:
            mentions = [_Mention(match, self._words) for match in self.pattern.finditer(text)]
            return self._one_of([mention for mention in mentions if self._accept(mention)])
        except (re.error, ArithmeticError, AttributeError) as error:
            raise PackError(self._written.place(), f"a formula cannot be worked out for {text!r}: {error}") from None

    def faults(self) -> Iterator[PackError]:
        """The examples that are not read as they say."""
        for text, part in self._spec.examples.items():
            found = self.find(text.upper())
            if (read := found and found.part) != part:
                cause = f"{text!r} is read as {read or 'no part'}, not as {part or 'no part'}"
                yield PackError(self._written["examples"].place(text), cause)

    def _one_of(self, mentions: list[_Mention]) -> Designation | None:
        if not (self._prefer and self._spec.several):
            return fullest_mention(list(map(self._designation, mentions)))
        found = list(map(self._designation, list(filter(self._prefer, mentions)) or mentions))
        if len(parts := dict.fromkeys(each.part for each in found)) > 1:
            return Designation(" OR ".join(parts), remark=self._spec.several.say)
        return max(found, key=lambda each: len(each.special), default=None)

    def _designation(self, mention: _Mention) -> Designation:
        part, special, piece, maker = (_text(formula(mention)) for formula in self._texts)
        remark = next((say for when, say in self._remarks if when(mention)), "")
        if "{" in remark:
            known = {*mention, *self._words}
            remark = re.sub(r"\{(\w+)\}", lambda name: _text(mention[name[1]]) if name[1] in known else name[0], remark)
        options = tuple((name, value) for name, formula in self._options.items() if (value := formula(mention)) != "")
        return Designation(part, special, piece, remark, maker, options)
