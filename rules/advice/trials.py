"""Trying a line on other parts, for selection and for fixes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from catalog.makers import Makers
from rules.columns.lines import Lines
from rules.columns.values import UNSURE
from rules.engine import evaluate
from rules.evaluation.scope import Scope
from rules.findings.report import LineSummary, Report
from rules.intake.request import Request
from rules.intake.validation import Line, valid_duty
from rules.language.pack import Pack


@dataclass(frozen=True)
class Offer:
    """A part that can be ordered."""

    part: str
    family: str
    form: str
    size: float
    ratio: float
    weight_kg: float | None
    edition: str


@lru_cache(maxsize=2)
def offers(pack: Pack) -> list[Offer]:
    """Every selectable part, lightest first. One of unknown weight follows the heaviest of its family and size."""
    found = []
    catalog = pack.catalog
    editions = list(catalog.editions.values())
    for number, edition in enumerate(editions):
        earlier = [other.parts for other in editions[:number] if catalog.same_maker(edition, other)]
        parts = [part for part in edition.parts if not any(part in listed for listed in earlier)]
        attributes: list[dict[str, Any]] = [edition.attributes(part) for part in parts]
        for listed, weight_kg in zip(attributes, _weights(pack, edition.name, parts), strict=True):
            if listed["selectable"]:
                shape = listed["form"], listed["size"], listed["ratio"]
                found.append(Offer(listed["part"], edition.family, *shape, weight_kg, edition.name))
    heaviest: dict[tuple[str, float], float] = {}
    for offer in found:
        if offer.weight_kg is not None:
            heaviest[offer.family, offer.size] = max(offer.weight_kg, heaviest.get((offer.family, offer.size), 0))

    def order(offer: Offer) -> tuple[float, bool, float]:
        return offer.weight_kg or heaviest.get((offer.family, offer.size), np.inf), offer.weight_kg is None, offer.size

    return sorted(found, key=order)


def _weights(pack: Pack, edition: str, parts: list[str]) -> list[float | None]:
    names = pack.ruleset(pack.catalog.editions[edition].family).names
    if not parts or not ("weight_kg" in names.derived or "weight_kg" in names.attributes):
        return [None] * len(parts)
    with np.errstate(all="ignore"):
        weight = Scope(names, pack.figures(edition), Lines(parts, {})).get("weight_kg")
    values = np.broadcast_to(np.where(weight.flags & UNSURE, np.nan, weight.values), len(parts))
    return [None if np.isnan(value) else round(value, 3) for value in values.tolist()]


def with_shared_log(line: Mapping[str, Any]) -> Line:
    """The line with its servo log as arrays, which all trials then share."""
    duty = line.get("duty")
    columns = valid_duty(duty) if isinstance(duty, dict) else None
    if duty is None or columns is None:
        return dict(line)
    return {**line, "duty": {name: columns[name] for name, samples in duty.items() if samples is not None}}


def changes_for(pack: Pack, line: Line, offer: Offer) -> dict[str, Any]:
    """What changes in a line that takes another part. A field set to None is removed."""
    catalog = pack.catalog
    offered, named = catalog.editions[offer.edition], catalog.editions.get(str(line.get("edition")))
    changes: dict[str, Any] = {"part": offer.part}
    if named and not (offer.part in named.parts and catalog.same_maker(named, offered)):
        changes["edition"] = None
    if catalog.knows_makers:
        if line.get("maker") or offer.part not in catalog.unshared_parts:
            changes["maker"] = offered.maker if offered.maker_known else None
        # What the line's texts say of the old part's maker would throw doubt on the new part.
        for name in ("description", "item"):
            if isinstance(text := line.get(name), str) and _speaks_of_maker(catalog.makers, text):
                changes[name] = None
    return changes


@lru_cache(maxsize=64)
def _speaks_of_maker(makers: Makers, text: str) -> bool:
    return bool(makers.named_in(text) or makers.imitation(text))


def changed(line: Line, changes: Mapping[str, Any]) -> Line:
    return {name: value for name, value in {**line, **changes}.items() if value is not None}


def failures(summary: LineSummary) -> set[str]:
    return {rule for rule, status in summary.open if status == "fail"}


def trial(pack: Pack, lines: Sequence[Line]) -> Report:
    return evaluate(pack, Request("trial", "", [{"id": "1", **line} for line in lines]))
