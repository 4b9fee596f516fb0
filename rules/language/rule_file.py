"""What one rule file defines, each item with the place where it is written."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Generic, TypeVar
from weakref import WeakValueDictionary

from catalog.located_yaml import Located, YamlFile, validated
from catalog.spelling import did_you_mean
from rules.errors import PackError
from rules.language.families import COMMON, DUTIES, Family
from rules.language.rule_format import Addition, Case, InputSpec, Rule, RuleFile

Item = TypeVar("Item", covariant=True)
_NOT_COMPILED = ("sets", "families", "margins")


@dataclass(frozen=True)
class Placed(Generic[Item]):
    name: str
    item: Item
    origin: Located
    key: str | None = None
    # For a shared rule, where a family adds to it.
    added: tuple[Located, ...] = ()

    def place(self, key: str | None = None) -> str:
        return next((added for added in reversed(self.added) if key in added), self.origin).place(key or self.key)

    @property
    def examples(self) -> list[Located]:
        return [example for written in (self.origin, *self.added) for example in written.get("examples", [])]

    @property
    def from_site(self) -> bool:
        return any(written.path.startswith("site/") for written in (self.origin, *self.added))


@dataclass
class Definitions:
    # The families and shared sets that the file names, and the families that this comes to.
    sets: tuple[str, ...]
    families: tuple[str, ...]
    inputs: list[Placed[InputSpec]] = field(default_factory=list)
    quantities: list[Placed[str]] = field(default_factory=list)
    # Quantities that another file may define otherwise.
    defaults: list[Placed[str]] = field(default_factory=list)
    facts: list[Placed[list[Case]]] = field(default_factory=list)
    rules: list[Placed[Rule]] = field(default_factory=list)
    additions: list[Placed[Addition]] = field(default_factory=list)
    margins: list[Placed[float]] = field(default_factory=list)

    @property
    def has_only_margins(self) -> bool:
        return not any(getattr(self, each.name) for each in fields(self) if each.name not in _NOT_COMPILED)


# Packs differ in a file or two, and nothing changes a file's definitions once they are read.
_READ: WeakValueDictionary[tuple[object, ...], Definitions] = WeakValueDictionary()


def read_definitions(path: str, text: str, families: Mapping[str, Family]) -> Definitions:
    made_of = (path, text, *((family.name, family.sets, family.place) for family in families.values()))
    return _READ.get(made_of) or _READ.setdefault(made_of, _read(path, text, families))


def _read(path: str, text: str, families: Mapping[str, Family]) -> Definitions:
    file = YamlFile(path, text)
    document = file.read()
    if not isinstance(document, Located) or "families" not in document:
        raise PackError(f"{path}:1", f"a rule file starts with `families:` and any of [{', '.join(families)}]")
    outline = validated(RuleFile, _only(document, "families", "each"), document.place())
    known = {COMMON, *DUTIES}.union(*(family.sets for family in families.values()))
    for name in outline.families:
        if name not in known:
            raise PackError(document.place("families"), f"unknown family {name}{did_you_mean(name, known)}")
    served = [family.name for name in outline.families for family in families.values() if name in family.sets]
    definitions = Definitions(tuple(outline.families), tuple(dict.fromkeys(served)))
    for copy in [file.read(words) for words in outline.each] or [document]:
        _collect(copy, definitions)
    shipped = [name for name in definitions.families if not families[name].place.startswith("site/")]
    if path.startswith("site/") and definitions.additions and shipped:
        raise PackError(definitions.additions[0].place(), f"an overlay cannot change a rule of {shipped[0]}")
    return definitions


def _only(document: Located, *keys: str) -> Located:
    return _with(document, {key: document[key] for key in keys if key in document})


def _with(origin: Located, content: dict[str, Any]) -> Located:
    located = Located(origin.path, origin.line)
    located.update(content)
    located.lines = origin.lines
    return located


def _collect(document: Located, into: Definitions) -> None:
    spec = validated(RuleFile, document, document.place())
    families = {"families": into.families}
    for name in spec.inputs:
        written = document["inputs"][name]
        declared = validated(InputSpec, _with(written, {**written, **families, "name": name}), written.place())
        into.inputs.append(Placed(name, declared, document["inputs"], name))
    into.quantities += [Placed(name, str(text), document["quantities"], name) for name, text in spec.quantities.items()]
    into.defaults += [Placed(name, str(text), document["defaults"], name) for name, text in spec.defaults.items()]
    into.facts += [Placed(name, cases, document["facts"], name) for name, cases in spec.facts.items()]
    for written in document.get("rules", []):
        if "adds_to" in written:
            addition = validated(Addition, written, written.place())
            into.additions.append(Placed(addition.adds_to, addition, written))
            continue
        rule = validated(Rule, _with(written, {**written, **families}), written.place())
        if rule.by_engine and document.path.startswith("site/"):
            raise PackError(written.place("by_engine"), "a site rule has either require or always")
        into.rules.append(Placed(rule.id, rule, written))
    for name, factor in spec.margins.items():
        if factor < 1:
            cause = f"the margin {factor:g} on {name} would loosen the catalog's limit; use 1 or more"
            raise PackError(document["margins"].place(name), cause)
        into.margins.append(Placed(name, factor, document["margins"], name))
    for name in spec.required:
        rule = _requirement(name, into.families, document)
        into.rules.append(Placed(rule.id, rule, Located(document.path, document.lines["required"])))


def _requirement(name: str, families: tuple[str, ...], document: Located) -> Rule:
    written = {
        "id": f"site.required.{name}",
        "families": families,
        "title": f"The site requires {name}",
        "require": f"given({name})",
        "otherwise": "missing",
        "message": f"{name} is not given, and the site's rules require it.",
        "passed": f"{name} is given.",
        "remedy": f"Add {name} to the line.",
        "source": {"edition": "site", "section": document.path.removeprefix("site/")},
    }
    return validated(Rule, written, document.place("required"))
