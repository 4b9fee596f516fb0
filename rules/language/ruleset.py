"""One family's rules, compiled: each a `Check` that can be evaluated over a batch."""

import ast
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from string import Formatter

import numpy as np

from catalog.edition import Edition
from catalog.spelling import did_you_mean
from rules.columns.duty import CYCLE_TIME, FORCE_FIELDS, MEAN_SPEED, Reduction, Spell
from rules.columns.status import CODES
from rules.errors import PackError
from rules.language.additions import rules_of, site_ids
from rules.language.conditions import Condition
from rules.language.expression import Lookup, Term, compile_expression
from rules.language.families import COMMON, DUTIES, Family
from rules.language.namespace import Namespace
from rules.language.rule_file import Definitions, Placed
from rules.language.rule_format import Clause, Rule

# Which side of its limit a value must keep to.
NO_SIDE, BELOW, ABOVE = 0, 1, -1
_SIDES = {ast.LtE: BELOW, ast.Lt: BELOW, ast.GtE: ABOVE, ast.Gt: ABOVE}


@dataclass(frozen=True)
class Requirement:
    term: Term
    breach: int
    message: str
    remedy: str


@dataclass(eq=False)
class Check:
    # The rule's id, with "#2" and so on for later rules that share it.
    key: str
    rule: Rule
    place: str
    when: Condition
    requirements: list[Requirement]
    optional: list[Term]
    value: Term | None = None
    limit: Term | None = None
    # The upper end, where `require` is a range; `limit` is then the lower one.
    upper: Term | None = None
    side: int = NO_SIDE
    # A site's factor on the limit.
    margin: float = 1.0
    placeholders: dict[str, Term] = field(default_factory=dict)

    @property
    def terms(self) -> list[Term]:
        """What decides the finding's status, value and limit."""
        shown = [term for term in (self.value, self.limit) if term is not None]
        return [*(requirement.term for requirement in self.requirements), *shown, *self.when.facts]


class RuleSet:
    """The files' margins are left to `with_margins`, so that a change of margin compiles nothing."""

    def __init__(self, family: Family, editions: Sequence[Edition], files: Sequence[Definitions]) -> None:
        self.family = family.name
        self.is_site_family = family.place.startswith("site/")
        self._for_all = {p.origin.path for file in files if {COMMON, *DUTIES} & set(file.sets) for p in file.rules}
        self.names = Namespace(family, editions, files)
        self.checks: list[Check] = []
        # What the engine says of a line as a whole. A pack without one of them is judged as it was before that rule.
        self.engine_rules = {placed.name for file in files for placed in file.rules if placed.item.by_engine}
        seen: Counter[str] = Counter()
        for placed in (placed for placed in rules_of(family.name, files) if not placed.item.by_engine):
            seen[placed.name] += 1
            check = self._compile(placed, placed.name + (f"#{seen[placed.name]}" if seen[placed.name] > 1 else ""))
            for other in self.checks if seen[placed.name] > 1 else ():
                if other.rule.id == placed.name and not other.when.excludes(check.when):
                    cause = f"{placed.name} is also defined at {other.place}, and both could apply to one line"
                    raise PackError(check.place, cause)
            self.checks.append(check)
        for name, idle in self.names.idle.items():
            shipped = self.names.written[name].place()
            raise PackError(idle.place(), f"{name} is already defined at {shipped}, which an overlay cannot change")
        self._site_ids = site_ids(files)
        # Held by its copies, so that the next pack finds it compiled.
        self._without_margins: RuleSet | None = None
        self.by_key = {check.key: number for number, check in enumerate(self.checks)}
        self.sides = np.array([check.side for check in self.checks], np.int8)
        self.limiting = np.array([check.rule.limiting for check in self.checks], bool)

    def with_margins(self, margins: Sequence[Placed[float]]) -> "RuleSet":
        if not margins:
            return self
        tightened = copy(self)
        tightened.checks, tightened._without_margins = self.checks.copy(), self
        for margin in margins:
            tightened._tighten(replace(margin, name=self._site_ids.get(margin.name, margin.name)))
        return tightened

    @cached_property
    def _leaves(self) -> list[list[Term]]:
        return [self.names.leaves([*c.terms, *c.optional, *c.placeholders.values()]) for c in self.checks]

    @cached_property
    def readers(self) -> dict[str, list[int]]:
        """For each input that must not be ignored, the checks that read it."""
        readers: dict[str, list[int]] = {name: [] for name, spec in self.names.inputs.items() if not spec.context}
        own = {name for name, placed in self.names.written.items() if placed.origin.path.startswith("site/")}
        for number, (check, leaves) in enumerate(zip(self.checks, self._leaves, strict=True)):
            # A site's rule that mentions a load does not make up for the maker's silence on it.
            beside_maker = check.place.startswith("site/") and not self.is_site_family
            counted = own & readers.keys() if beside_maker else readers.keys()
            for name in {str(leaf.reads) for leaf in leaves} & counted:
                readers[name].append(number)
        return readers

    def own_readers(self, name: str) -> list[int]:
        """The checks that read a name, without those that every family has."""
        own = (n for n, check in enumerate(self.checks) if check.place.rpartition(":")[0] not in self._for_all)
        return [number for number in own if any(leaf.reads == name for leaf in self._leaves[number])]

    @cached_property
    def ratings(self) -> dict[int, set[str]]:
        """The family's own checks against a catalog figure, each with the inputs and duty fields that it rates."""
        found = {}
        for number, check in enumerate(self.checks):
            reads = [leaf.reads for leaf in self.names.leaves(each.term for each in check.requirements)]
            if check.place.rpartition(":")[0] not in self._for_all and any(isinstance(r, Lookup) for r in reads):
                found[number] = {f"duty.{r.field}" if isinstance(r, Reduction) else str(r) for r in reads}
        return found

    @cached_property
    def lookups(self) -> list[list[Lookup]]:
        """For each check, the catalog cells that can decide it."""
        leaves = (self.names.leaves(check.terms) for check in self.checks)
        return [[leaf.reads for leaf in each if isinstance(leaf.reads, Lookup)] for each in leaves]

    @cached_property
    def reductions(self) -> list[Reduction]:
        """Those that the duty alone decides."""
        found = {leaf.reads for leaves in self._leaves for leaf in leaves if type(leaf.reads) is Reduction}
        return sorted(found | {CYCLE_TIME, MEAN_SPEED} if self.names.is_input("duty") else found, key=str)

    @cached_property
    def spells(self) -> list[Term]:
        found = (leaf for leaves in self._leaves for leaf in leaves if isinstance(leaf.reads, Spell))
        return list({str(leaf.reads): leaf for leaf in found}.values())

    @cached_property
    def force_fields(self) -> tuple[str, ...]:
        """The bearing loads that a segment may give. A moment that no rule reads would go unchecked."""
        reads_moment = any(reduction.field == "moment_nm" for reduction in self.reductions)
        return tuple(name for name in FORCE_FIELDS if reads_moment or name != "moment_nm")

    def _compile(self, placed: Placed[Rule], key: str) -> Check:
        rule, names = placed.item, self.names
        clauses: list[tuple[Rule | Clause, str]] = [(rule, "require"), *((clause, "also") for clause in rule.also)]
        requirements = [
            Requirement(
                compile_expression(clause.require, names, placed.place(place), "boolean"),
                CODES[clause.otherwise],
                clause.message,
                clause.remedy or rule.remedy,
            )
            for clause, place in clauses
            if clause.require is not None
        ]
        optional = [compile_expression(f"given({name})", names, placed.place("optional")) for name in rule.optional]
        for name in rule.asks_for:
            compile_expression(f"given({name})", names, placed.place("asks_for"))
        when = names.conditions.add(rule.when, placed.place("when"))
        check = Check(key, rule, placed.place(), when, requirements, optional)
        if rule.require is not None:
            _read_comparison(check, requirements[0].term)
        if rule.value is not None:
            check.value = compile_expression(rule.value, names, placed.place("value"), "number")
        if rule.limit is not None:
            check.limit, check.upper = compile_expression(rule.limit, names, placed.place("limit"), "number"), None
        texts = {"message": rule.message, "remedy": rule.remedy, "passed": rule.passed, "doubt": rule.doubt}
        texts["also"] = " ".join(f"{clause.message} {clause.remedy}" for clause in rule.also)
        for where, text in texts.items():
            for name in _placeholders(text, placed.place(where)):
                check.placeholders[name] = compile_expression(name, names, placed.place(where))
        return check

    def _tighten(self, margin: Placed[float]) -> None:
        named = [check for check in self.checks if check.rule.id == margin.name]
        if not named:
            hint = did_you_mean(margin.name, {check.rule.id for check in self.checks})
            raise PackError(margin.place(), f"{self.family} has no rule {margin.name}{hint}")
        scalable = [check for check in named if check.side != NO_SIDE]
        if not scalable:
            raise PackError(margin.place(), f"{margin.name} has no single limit that a margin could tighten")
        for check in scalable:
            self.checks[self.by_key[check.key]] = replace(check, margin=check.margin * margin.item)


def _read_comparison(check: Check, term: Term) -> None:
    if not isinstance(term.node, ast.Compare):
        return
    sides = [_SIDES.get(type(test), NO_SIDE) for test in term.node.ops]
    if sides in ([BELOW], [ABOVE]):
        check.value, check.limit = term.parts
        # A ratio of two Celsius temperatures means nothing.
        check.side = NO_SIDE if check.rule.unit == "°C" else sides[0]
    elif sides == [BELOW, BELOW]:
        check.limit, check.value, check.upper = term.parts


def _placeholders(text: str, place: str) -> list[str]:
    try:
        names = (name for _, name, _, _ in Formatter().parse(text) if name is not None)
        return [name for name in names if name not in ("value", "limit")]
    except ValueError as error:
        raise PackError(place, f"cannot read the braces in the text: {error}") from None
