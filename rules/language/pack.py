"""A pack: the rules and the catalog together, named by the hash of their content."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path
from weakref import WeakValueDictionary

import orjson

from catalog.edition import Edition
from catalog.ledger import LedgerEntry, read_ledger
from catalog.library import SHIPPED, Catalog
from catalog.lint.figures import Defect, lint
from catalog.lint.files import site_faults
from catalog.spelling import did_you_mean
from rules.columns.figures import Figures
from rules.errors import PackError
from rules.language.additions import rules_of
from rules.language.families import Family, declares_family, read_families
from rules.language.rule_file import Definitions, Placed, read_definitions
from rules.language.rule_format import InputSpec, Rule, Source
from rules.language.ruleset import RuleSet
from rules.language.site_editions import misfits
from rules.language.site_names import was_free

PACK_FORMAT = 1
MAX_OVERLAY_BYTES = 5_000_000
_SITE = "site/"
# Notes, the letters that rows cite, and what Windows leaves in a folder.
_NOT_OVERLAY = (".md", ".txt", ".pdf", ".db", ".ini")
_SERVED = re.compile(r"^families: *\[([\w, -]*)\]", re.MULTILINE)
# A change of pack seldom touches every family.
_COMPILED: WeakValueDictionary[tuple[object, ...], RuleSet] = WeakValueDictionary()
_FIGURES: WeakValueDictionary[tuple[object, ...], Figures] = WeakValueDictionary()


class Pack:
    """`files` maps `catalog/...`, `rules/...` and an overlay's `site/...` to text. Families compile on first use."""

    def __init__(self, files: Mapping[str, str]) -> None:
        self.files = dict(sorted(files.items()))
        self.catalog = Catalog(self.files)
        self._definitions: dict[str, Definitions] = {}
        self._rulesets: dict[str, RuleSet] = {}
        self._defects: dict[str, list[Defect]] = {}
        self._figures: dict[tuple[str, bool], Figures] = {}
        self._changed: dict[str, tuple[str, ...]] = {}

    def to_bytes(self) -> bytes:
        return orjson.dumps({"format": PACK_FORMAT, "files": self.files})

    @classmethod
    def from_bytes(cls, data: bytes) -> "Pack":
        content = orjson.loads(data)
        if content["format"] > PACK_FORMAT:
            raise PackError("pack:1", f"format {content['format']} needs a newer Gearproof")
        return cls(content["files"])

    @cached_property
    def hash(self) -> str:
        return hashlib.sha256(self.to_bytes()).hexdigest()

    def changed_since(self, old: "Pack") -> tuple[str, ...]:
        """The paths of the files that were added, edited or removed."""
        if old.hash not in self._changed:
            paths = old.files | self.files
            self._changed[old.hash] = tuple(path for path in paths if old.files.get(path) != self.files.get(path))
        return self._changed[old.hash]

    @property
    def overlay_files(self) -> dict[str, bytes]:
        return {path.removeprefix(_SITE): text.encode() for path, text in self.files.items() if path.startswith(_SITE)}

    @cached_property
    def families(self) -> dict[str, Family]:
        files = {path: text for path, text in self.files.items() if path.startswith(("rules/", "site/rules/"))}
        return read_families(files, self.catalog.families)

    @cached_property
    def cycle_families(self) -> tuple[str, ...]:
        """Those whose lines give a duty cycle."""
        return tuple(name for name, family in self.families.items() if family.has_cycle)

    @cached_property
    def _rule_files(self) -> dict[str, str]:
        files = self.files.items()
        return {p: text for p, text in files if p.startswith(("rules/", "site/rules/")) and not declares_family(text)}

    def _read(self, path: str) -> Definitions:
        if path not in self._definitions:
            self._definitions[path] = read_definitions(path, self.files[path], self.families)
        return self._definitions[path]

    def definitions(self, containing: str = "") -> list[Definitions]:
        """The rule files. `containing` saves parsing those whose text lacks a word."""
        return [self._read(path) for path, text in self._rule_files.items() if containing in text]

    def families_served_by(self, path: str) -> tuple[str, ...]:
        return self._read(path).families

    def ruleset(self, family: str) -> RuleSet:
        if family not in self._rulesets:
            declared, editions = self.families[family], self.catalog.editions_of(family)
            read = {path: self._read(path) for path, text in self._rule_files.items() if _may_serve(text, declared)}
            files = {path: file for path, file in read.items() if family in file.families}
            margins = [margin for file in files.values() for margin in file.margins]
            files = {path: file for path, file in files.items() if not file.has_only_margins}
            paths = [*files, *self._paths_of(editions)]
            made_of = (family, repr(self.families), self.catalog.knows_makers, *((p, self.files[p]) for p in paths))
            compiled = _COMPILED.get(made_of) or _COMPILED.setdefault(
                made_of, RuleSet(declared, editions, list(files.values()))
            )
            self._rulesets[family] = compiled.with_margins(margins)
        return self._rulesets[family]

    def figures(self, edition: str, *, as_published: bool = False) -> Figures:
        if (edition, as_published) not in self._figures:
            own = self.catalog.editions[edition]
            editions = [own.as_published] if as_published else [own, *self.catalog.rivals_of(own)]
            texts = ((path, self.files[path]) for path in self._paths_of(editions))
            made_of = (as_published, *(each.lineage for each in editions), *texts)
            self._figures[edition, as_published] = _FIGURES.setdefault(made_of, Figures(editions[0], editions[1:]))
        return self._figures[edition, as_published]

    def _paths_of(self, editions: list[Edition]) -> list[str]:
        """Every file that has a say in their tables."""
        folders = tuple(f"catalog/{name}/" for own in editions for name in own.lineage)
        return [path for path in self.files if path.removeprefix(_SITE).startswith(folders)]

    def defects(self, edition: str) -> list[Defect]:
        """What an edition's own table checks find."""
        if edition not in self._defects:
            self._defects[edition] = lint(self.catalog.editions[edition])
        return self._defects[edition]

    @cached_property
    def inputs(self) -> dict[str, InputSpec]:
        """The scalar fields of a line. One that several families declare has the families and choices of all."""
        merged: dict[str, InputSpec] = {}
        shipped: set[str] = set()
        declared = [(placed, was_free(placed, file)) for file in self.definitions("inputs") for placed in file.inputs]
        for placed, free in declared:
            spec = placed.item
            if earlier := merged.get(spec.name):
                # An overlay may spell the unit otherwise, but the name holds it.
                same = (
                    earlier.value_kind == spec.value_kind
                    if placed.from_site
                    else (earlier.kind, earlier.unit) == (spec.kind, spec.unit)
                )
                # Its BOMs are read as they were before the shipped rules had the field.
                prevails = free and spec.name in shipped and (not same or spec.kind == "text")
                if not (same or prevails):
                    raise PackError(placed.place(), f"another family gives {spec.name} a different kind or unit")
                choices = tuple(dict.fromkeys(earlier.choices + spec.choices))
                families = tuple(dict.fromkeys(earlier.families + spec.families))
                spec = (spec if prevails else earlier).model_copy(update={"families": families, "choices": choices})
            if not placed.from_site:
                shipped.add(spec.name)
            merged[spec.name] = spec
        return merged

    @cached_property
    def placed_rules(self) -> list[Placed[Rule]]:
        """A shared rule is listed once for all families that add nothing to it, and once for each that does."""
        listed: dict[tuple[object, ...], Placed[Rule]] = {}
        for family in self.families:
            for placed in rules_of(family, [file for file in self.definitions() if family in file.families]):
                key = (placed.name, id(placed.origin), *map(id, placed.added))
                families = (*listed[key].item.families, family) if key in listed else (family,)
                listed[key] = replace(placed, item=placed.item.model_copy(update={"families": families}))
        return list(listed.values())

    @cached_property
    def rules(self) -> list[Rule]:
        return [placed.item for placed in self.placed_rules]

    @cached_property
    def engine_rules(self) -> dict[str, Rule]:
        """The findings that the engine raises about a line as a whole."""
        return {p.name: p.item for file in self.definitions("by_engine") for p in file.rules if p.item.by_engine}

    def ledger(self) -> list[LedgerEntry]:
        return read_ledger(self.catalog)

    def cite(self, source: Source) -> str:
        edition = self.catalog.editions.get(source.edition)
        page = source.page and f"p. {source.page}"
        return ", ".join(filter(None, [edition.citation if edition else source.edition, source.section, page]))

    def load_everything(self) -> "Pack":
        """Read every file now, so that a fault shows at once and not at the first line of its family."""
        for fault in self.faults():
            raise fault
        return self

    def faults(self) -> Iterator[PackError]:
        """All faults of the catalog's files, and the first of the rules', which hides the rest."""
        yield from site_faults(self.catalog)
        try:
            for edition in self.catalog.editions.values():
                model = edition.model
                if model and edition.family != model.family and self._is_shipped(edition.family):
                    cause = f"the tables are like those of {model.name}, whose family is {model.family}"
                    raise PackError(edition.place("family"), cause)
            _ = self.rules, self.inputs
            for edition in self.catalog.editions.values():
                if edition.family not in self.families:
                    hint = did_you_mean(edition.family, self.families)
                    cause = f"no file among the rules declares the family {edition.family}{hint}"
                    raise PackError(edition.place("family"), cause)
            for family in self.families.values():
                self._check_family(family)
            for name, edition in self.catalog.editions.items():
                if edition.is_own:
                    yield from misfits(self.ruleset(edition.family), edition, self.catalog.grammars.get(name))
                    self.defects(name)
        except PackError as error:
            yield error

    def _is_shipped(self, family: str) -> bool:
        return family in self.families and not self.families[family].place.startswith("site/")

    def _check_family(self, family: Family) -> None:
        if not self.catalog.editions_of(family.name):
            raise PackError(family.place, f"no edition.yaml says family: {family.name}")
        sets = {name for file in self.definitions() for name in file.sets} | self.families.keys()
        for name in family.uses:
            if name not in sets:
                raise PackError(family.place, f"uses: there is no rule set {name}{did_you_mean(name, sets)}")
        inputs = self.ruleset(family.name).names.inputs
        for name in family.main_inputs:
            if name not in inputs:
                raise PackError(family.place, f"main_inputs: there is no input {name}{did_you_mean(name, inputs)}")


def _may_serve(text: str, family: Family) -> bool:
    """Saves parsing the files of other families."""
    named = _SERVED.search(text)
    return named is None or not family.sets.isdisjoint(name.strip() for name in named[1].split(","))


def _texts(folder: Path, prefix: str) -> dict[str, str]:
    paths = [path for pattern in ("*.csv", "*.yaml") for path in folder.rglob(pattern)]
    return {prefix + path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}


@cache
def shipped_pack() -> Pack:
    return Pack(_texts(SHIPPED, "catalog/") | _texts(Path(__file__).parents[1] / "sets", "rules/"))


def read_overlay(folder: Path) -> dict[str, bytes]:
    """An overlay folder's files, without hidden ones and notes."""
    if not folder.is_dir():
        raise PackError(str(folder), "no such overlay folder")
    names = {path.relative_to(folder): path for path in sorted(folder.rglob("*")) if path.is_file()}
    kept = {
        name.as_posix(): path
        for name, path in names.items()
        if name.suffix.lower() not in _NOT_OVERLAY and not any(part.startswith(".") for part in name.parts)
    }
    _check_size(str(folder), sum(path.stat().st_size for path in kept.values()))
    return {name: path.read_bytes() for name, path in kept.items()}


def _check_size(place: str, size: int) -> None:
    if size > MAX_OVERLAY_BYTES:
        raise PackError(place, f"the overlay has {size:,} bytes; the limit is {MAX_OVERLAY_BYTES:,}")


def with_overlay(files: Mapping[str, bytes]) -> Pack:
    """The shipped pack with a company's files, fully checked."""
    return laid_over(files).load_everything() if files else shipped_pack()


def laid_over(files: Mapping[str, bytes]) -> Pack:
    """The same, with its faults still to be found."""
    _check_size("overlay", sum(map(len, files.values())))
    site = {}
    for name, data in files.items():
        is_rule_file = name.startswith("rules/") and name.endswith((".yaml", ".yml"))
        if not (is_rule_file or name.startswith("catalog/")) or not name.isprintable():
            raise PackError(f"{_SITE}{name}:1", "an overlay holds rules/*.yaml and catalog/EDITION/*.csv only")
        if name.lower().endswith((".xlsx", ".xls", ".ods")):
            raise PackError(
                f"{_SITE}{name}:1", "a workbook is not read; save each table as CSV, and keep this elsewhere"
            )
        try:
            text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        except UnicodeDecodeError as error:
            line = data.count(b"\n", 0, error.start) + 1
            raise PackError(f"{_SITE}{name}:{line}", "not UTF-8; save the file as UTF-8") from None
        site[_SITE + name] = text.replace("\r\n", "\n")
    return Pack(shipped_pack().files | site)


def load_pack(overlay: Path | None) -> Pack:
    return shipped_pack() if overlay is None else with_overlay(read_overlay(overlay))
