"""A position of a machine: what stands there, and the loads that are kept for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from catalog.library import Catalog
from rules.intake.triage import identify_lines
from rules.language.fixed_fields import PLAIN_FIELDS

Line = dict[str, Any]
Loads = dict[str, Any]
State = Literal["placed", "absent", "doubted", "ambiguous"]

# The line's field that says where its loads were taken from, and the field of the problems that kept loads raise.
SOURCE = "loads_source"
# Added to the position of loads that wait for their line while others have taken their place.
DISPLACED = "#0"
WHOLE_DUTIES = ("duty", "mechanism", "trace")
OF_A_DUTY = ("duty_source", "duty_columns", "joint")
# These are no loads, but whoever gave the loads chose them, and no PLM knows them.
_GO_WITH_LOADS = ("edition", *OF_A_DUTY)


class Traits(NamedTuple):
    """What tells a line from the others, apart from its position."""

    part: str
    item: str
    description: str
    assembly: str


class Seat(NamedTuple):
    """A line of a BOM, as the matching sees it."""

    position: str
    traits: Traits
    family: str | None
    reducer: bool


class Origin(NamedTuple):
    machine: str
    revision: str | None  # the label of the revision that the loads came with, or that was current when they were saved
    number: int
    position: str
    part: str
    actor: str
    time: str

    def __str__(self) -> str:
        return f"{self.statement}, for {self.part or 'the part'} at position {self.position}"

    @property
    def statement(self) -> str:
        return f"{self.where}, given by {self.actor} on {self.when}"

    @property
    def where(self) -> str:
        label = f"revision {self.revision}" if self.revision else f"revision number {self.number}"
        return f"{self.machine} {label}" if self.number else self.machine

    @property
    def when(self) -> str:
        return f"{self.time[:16].replace('T', ' ')} UTC"


@dataclass(frozen=True)
class Kept:
    """A reducer without loads has one too, so that it is never taken for its neighbour."""

    seat: Seat
    loads: Loads = field(default_factory=dict)
    origin: Origin | None = None
    # What could not be read when the loads were given. Without these, the rest would look complete.
    faults: tuple[str, ...] = ()
    # `absent` from the last revision, or `doubted` in it: the same line at the same position gets them again.
    # `ambiguous`: there was a look-alike, so only a person can say whose they are.
    state: State = "placed"
    # Unless they are placed: the reducer that the last revision had at this position.
    occupant: Traits | None = None

    @property
    def last_held(self) -> Traits | None:
        return self.seat.traits if self.state == "placed" else self.occupant

    @property
    def position(self) -> str:
        return self.seat.position

    @property
    def was_at(self) -> str:
        return self.position.removesuffix(DISPLACED)

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.position,
            **self.seat.traits._asdict(),
            "family": self.seat.family,
            "state": self.state,
            "occupant": self.occupant and self.occupant._asdict(),
            "loads": self.loads,
            "faults": list(self.faults),
            "origin": self.origin and self.origin._asdict(),
        }

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> "Kept":
        seat = Seat(content["id"], Traits(*(content[name] for name in Traits._fields)), content["family"], True)
        origin = content["origin"] and Origin(**content["origin"])
        occupant = content["occupant"] and Traits(**content["occupant"])
        return cls(seat, content["loads"], origin, tuple(content["faults"]), content["state"], occupant)


def loads_of(line: Mapping[str, Any]) -> Loads:
    """The fields of a request line that say what is asked of the reducer, and not which one it is."""
    loads = {name: value for name, value in line.items() if name not in PLAIN_FIELDS and value is not None}
    return loads and loads | {name: line[name] for name in _GO_WITH_LOADS if line.get(name)}


def without_loads(line: Line) -> Line:
    dropped = {*loads_of(line), SOURCE}
    return without_problems_of({name: value for name, value in line.items() if name not in dropped}, SOURCE)


def problems_of(line: Mapping[str, Any]) -> list[Mapping[str, Any]]:
    stated = line.get("problems") or []
    return [
        each if isinstance(each, Mapping) else {"cause": each}
        for each in (stated if isinstance(stated, list) else [stated])
    ]


def without_problems_of(line: Line, name: str) -> Line:
    if all(problem.get("field") != name for problem in problems_of(line)):
        return line
    others = [problem for problem in problems_of(line) if problem.get("field") != name]
    return {key: value for key, value in line.items() if key != "problems"} | ({"problems": others} if others else {})


def text_of(line: Mapping[str, Any], name: str) -> str:
    value = line.get(name)
    return " ".join(value.split()) if isinstance(value, str) else ""


def seats_of(lines: Sequence[Line], catalog: Catalog) -> list[Seat]:
    names = {
        line["id"]: text_of(line, "item") or text_of(line, "part") or text_of(line, "description") for line in lines
    }
    return [
        Seat(
            line["id"],
            Traits(
                identity.part if identity else text_of(line, "part"),
                text_of(line, "item"),
                text_of(line, "description"),
                names.get(line["id"].rpartition(".")[0], ""),
            ),
            identity.family if identity else None,
            bool(identity or loads_of(line)),
        )
        for line, identity in zip(lines, identify_lines(catalog, lines), strict=True)
    ]
