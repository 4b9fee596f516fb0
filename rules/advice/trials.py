"""Trying a line on other parts, for selection and for fixes."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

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


@lru_cache(maxsize=2)
def offers(pack: Pack) -> list[Offer]:
    """Every selectable part, lightest first. One of unknown weight follows the heaviest of its family and size."""
    found = []
    for name, edition in pack.catalog.editions.items():
        parts = [part for part in edition.parts if pack.catalog.edition_for(part) is edition]
        attributes: list[dict[str, Any]] = [edition.attributes(part) for part in parts]
        for listed, weight_kg in zip(attributes, _weights(pack, name, parts), strict=True):
            if listed["selectable"]:
                found.append(
                    Offer(listed["part"], edition.family, listed["form"], listed["size"], listed["ratio"], weight_kg)
                )
    heaviest: dict[tuple[str, float], float] = {}
    for offer in found:
        if offer.weight_kg is not None:
            heaviest[offer.family, offer.size] = max(offer.weight_kg, heaviest.get((offer.family, offer.size), 0))

    def order(offer: Offer) -> tuple[float, bool, float]:
        return offer.weight_kg or heaviest.get((offer.family, offer.size), np.inf), offer.weight_kg is None, offer.size

    return sorted(found, key=order)


def _weights(pack: Pack, edition: str, parts: list[str]) -> list[float | None]:
    if not parts:
        return []
    names = pack.ruleset(pack.catalog.editions[edition].family).names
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


def on_parts(pack: Pack, line: Line, parts: Iterable[str]) -> list[Line]:
    """The line with each part in turn. It keeps its edition only for parts that the edition lists."""
    edition = pack.catalog.editions.get(str(line.get("edition")))
    plain = {name: value for name, value in line.items() if name != "edition"}
    return [{**(line if edition is None or part in edition.parts else plain), "part": part} for part in parts]


def failures(summary: LineSummary) -> set[str]:
    return {rule for rule, status in summary.open if status == "fail"}


def trial(pack: Pack, lines: Sequence[Line]) -> Report:
    return evaluate(pack, Request("trial", "", [{"id": "1", **line} for line in lines]))
