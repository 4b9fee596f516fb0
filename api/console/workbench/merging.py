"""A draft's changes on top of what someone else has saved since it was opened."""

from collections.abc import Mapping
from typing import NamedTuple

from api.console.workbench.texts import WAYS, Texts, stated

# The loads of one person and the loads of another are never mixed.
LOADS = "loads"


class Clash(NamedTuple):
    line: str
    unit: str
    theirs: Texts
    mine: Texts
    # "theirs" or "mine", once the person has said.
    chosen: str

    @property
    def name(self) -> str:
        return _choice_name(self.line, self.unit)


def _choice_name(line: str, unit: str) -> str:
    return f"_keep.{unit}.{line}"


def _units(texts: Texts) -> dict[str, Texts]:
    units: dict[str, Texts] = {}
    for name, text in stated(texts).items():
        if name.startswith(tuple(WAYS.values())):
            units.setdefault(LOADS, {"_loads": texts["_loads"]})[name] = text
        else:
            units[name] = {name: text}
    return units


def merged(line: str, base: Texts, theirs: Texts, mine: Texts, choices: Mapping[str, str]) -> tuple[Texts, list[Clash]]:
    """Field by field. Where both changed one, theirs stands until `choices` says otherwise."""
    before, other, own = _units(base), _units(theirs), _units(mine)
    result, clashes = {"_loads": "table"}, []
    for unit in other | own:
        was, their, my = (side.get(unit, {}) for side in (before, other, own))
        chosen = "theirs" if my == was else "mine"
        if was != my != their != was:
            chosen = choices.get(_choice_name(line, unit), "")
            clashes.append(Clash(line, unit, their, my, chosen if chosen in ("theirs", "mine") else ""))
        result |= my if chosen == "mine" else their
    return result, clashes
