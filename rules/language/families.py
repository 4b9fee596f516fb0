"""The families of a pack. Each is declared by a file among the rule files, as docs/rule-format.md describes."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, Literal

from pydantic import Field

from catalog.located_yaml import YamlFile, validated
from rules.errors import PackError
from rules.language.rule_format import Spec

# Every family has this rule set, and the one that is named after its kind of duty.
COMMON = "common"
DUTIES = ("cycle", "steady")
_DECLARATION = re.compile(r"^family *:", re.MULTILINE)


class Family(Spec):
    name: str = Field(alias="family", pattern=r"^[a-z][a-z0-9_-]*$")
    title: str
    # What it is, whoever makes it: "strain wave gear".
    kind: str = "reducer"
    # A cycle is a list of segments or a log. A steady duty is one speed and one torque.
    duty: Literal["cycle", "steady"]
    uses: tuple[str, ...] = ()
    # What a form asks for first.
    main_inputs: tuple[str, ...] = ()
    # A line that passes, to start from.
    example: dict[str, Any] = Field(default_factory=dict)
    order: int = 100
    place: str = ""

    @property
    def has_cycle(self) -> bool:
        return self.duty == "cycle"

    @property
    def sets(self) -> frozenset[str]:
        """The names by which a rule file serves this family."""
        return frozenset({self.name, COMMON, self.duty, *self.uses})


def declares_family(text: str) -> bool:
    return _DECLARATION.search(text) is not None


def read_families(files: Mapping[str, str], with_editions: Iterable[str]) -> dict[str, Family]:
    """`files` are a pack's rule files."""
    declared: dict[str, Family] = {}
    for path, text in files.items():
        if declares_family(text):
            document = YamlFile(path, text).read()
            family = validated(Family, document, f"{path}:1").model_copy(update={"place": document.place("family")})
            if family.name in (COMMON, *DUTIES):
                raise PackError(family.place, f"{family.name} is the name of a shared rule set")
            if family.name in declared:
                raise PackError(family.place, f"{family.name} is already declared at {declared[family.name].place}")
            declared[family.name] = family
    if not declared:
        return {name: _undeclared(name, files) for name in with_editions}
    ordered = sorted(declared.values(), key=lambda family: (family.order, family.name))
    return {family.name: family.model_copy(update={"uses": _all_used(family, declared)}) for family in ordered}


def _all_used(family: Family, declared: Mapping[str, Family]) -> tuple[str, ...]:
    """A family that uses another's rules needs what that one uses, too."""
    used = list(family.uses)
    for name in used:
        if other := declared.get(name):
            if other.duty != family.duty:
                raise PackError(family.place, f"{name} has duty: {other.duty}, so {family.name} cannot use its rules")
            used += [further for further in other.uses if further not in used]
    return tuple(used)


def _undeclared(name: str, files: Mapping[str, str]) -> Family:
    """A pack of version 0.1 declares no family. One has a duty cycle there if a shipped file of its rules reads one."""
    serves = re.compile(rf"^families: .*\b{re.escape(name)}\b", re.MULTILINE)
    shipped = (text for path, text in files.items() if path.startswith("rules/"))
    has_cycle = any("(duty." in text and serves.search(text) for text in shipped)
    return Family(family=name, title=name, duty="cycle" if has_cycle else "steady")
