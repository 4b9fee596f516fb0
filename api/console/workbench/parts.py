"""The parts of every maker that take a line's loads, and the figures by which a few are compared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from catalog.interface import interface_of
from catalog.library import Identity
from catalog.sheet import data_sheet
from formats.reports.measures import is_margin
from formats.reports.outline import Finding, Line, Outline
from rules.advice.selection import families_taking
from rules.advice.trials import Offer, changed, changes_for, offers, trial
from rules.engine import evaluate
from rules.findings.report import LineSummary
from rules.intake.line_schema import MAX_MAGNITUDE, line_validator
from rules.intake.request import Request
from rules.language.pack import Pack

MOST_COMPARED = 4
_NEAR_MISSES = 3


def outline_of(pack: Pack, lines: Sequence[Mapping[str, Any]]) -> Outline:
    request = Request("workbench", "", [{"id": "1", **line} for line in lines])
    return Outline(evaluate(pack, request), request)


def key_of(offer: Offer) -> str:
    """Two makers may use one part number."""
    return f"{offer.part}@{offer.edition}"


def offer_for(pack: Pack, key: str) -> Offer | None:
    return next((offer for offer in offers(pack) if key_of(offer) == key), None)


def _on(pack: Pack, line: Mapping[str, Any], offer: Offer) -> dict[str, Any]:
    return changed(dict(line), changes_for(pack, dict(line), offer))


class Candidate(NamedTuple):
    offer: Offer
    maker: str
    summary: LineSummary

    @property
    def key(self) -> str:
        return key_of(self.offer)


@dataclass
class Search:
    tried: list[Candidate]
    # By family, the fields of the line for which it has no use.
    left_out: dict[str, list[str]]
    # By family and rule.
    titles: Mapping[tuple[str, str], str]

    def title_of(self, candidate: Candidate) -> str:
        return self.titles.get((candidate.offer.family, candidate.summary.limiting or ""), "")

    def with_verdict(self, verdict: str) -> list[Candidate]:
        return [candidate for candidate in self.tried if candidate.summary.verdict == verdict]

    def by_maker(self, verdict: str) -> dict[str, list[Candidate]]:
        makers: dict[str, list[Candidate]] = {}
        for candidate in self.with_verdict(verdict):
            makers.setdefault(candidate.maker, []).append(candidate)
        return makers

    @property
    def near_misses(self) -> list[Candidate]:
        return sorted(self.with_verdict("fail"), key=lambda each: (_lacks(each), _distance(each)))[:_NEAR_MISSES]

    @property
    def best(self) -> Candidate | None:
        """The lightest that passes, or else the one that comes nearest."""
        order = ("pass", "review", "incomplete", "fail")
        return min(self.tried, key=lambda c: (_lacks(c), order.index(c.summary.verdict), _distance(c)), default=None)


def _lacks(candidate: Candidate) -> int:
    return sum(status == "missing" for _, status in candidate.summary.open)


def _distance(candidate: Candidate) -> tuple[int, float]:
    summary = candidate.summary
    if summary.verdict != "fail":
        return 0, 0
    return sum(status == "fail" for _, status in summary.open), summary.utilisation or 0


def search(pack: Pack, line: Mapping[str, Any], families: Sequence[str], ratios: tuple[float, float]) -> Search:
    """The same trial as `select` makes, lightest first. No finding is worded, so it keeps up with typing."""
    taking = set(families).intersection(families_taking(pack, line)) or set(families)
    found = [offer for offer in offers(pack) if offer.family in taking and ratios[0] <= offer.ratio <= ratios[1]]
    summaries = trial(pack, [_on(pack, line, offer) for offer in found]).summaries
    makers = (pack.catalog.editions[offer.edition].maker for offer in found)
    given = line.keys() - {"mechanism", "problems"}
    return Search(
        list(map(Candidate, found, makers, summaries)),
        {f: sorted(given - line_validator(pack.ruleset(f)).fields) for f in families if f not in taking},
        {(f, check.rule.id): check.rule.title for f in taking for check in pack.ruleset(f).checks},
    )


def on_part(pack: Pack, line: Mapping[str, Any], offer: Offer) -> Line:
    return outline_of(pack, [_on(pack, line, offer)]).line(0)


def drop_in(pack: Pack, fitted: Identity, offer: Offer) -> str:
    old, new = pack.catalog.editions[str(fitted.edition)], pack.catalog.editions[offer.edition]
    if offer.part == fitted.part and pack.catalog.same_maker(old, new):
        return "Same part"
    ours, theirs = interface_of(old, fitted.part), interface_of(new, offer.part)
    if ours and theirs:
        return "Yes" if ours == theirs else "No"
    return "No" if old.family == new.family and old.attributes(fitted.part)["size"] != offer.size else "Not known"


class Compared(NamedTuple):
    key: str
    offer: Offer
    line: Line
    kind: str
    # The catalog's usable figures for the part, by column.
    figures: Mapping[str, Any]
    life: Finding | None
    backlash: Finding | None
    margins: Mapping[str, Finding]


def compare(pack: Pack, line: Mapping[str, Any], chosen: Sequence[Offer]) -> list[Compared]:
    compared = []
    for offer in chosen:
        result = on_part(pack, line, offer)
        sheet = data_sheet(pack.catalog, offer.part, result.edition or offer.edition)
        # The rule knows when a cam or a coupling has no backlash, and it runs only against a limit.
        loose = on_part(pack, {**line, "max_backlash_arcsec": MAX_MAGNITUDE}, offer)
        lives = [f for f in result.checks if f["rule"].endswith(".life") and is_margin(f) and f["value"] is not None]
        figures = {
            column: cell["value"]
            for table in sheet["tables"]
            if len(table["rows"]) == 1
            for column, cell in table["rows"][0]["cells"].items()
            if cell["trust"] != "doubtful"
        }
        compared.append(
            Compared(
                key_of(offer),
                offer,
                result,
                pack.families[sheet["family"]].kind,
                figures,
                min(lives, key=lambda finding: finding["value"], default=None),
                next((finding for finding in loose.passed if finding["rule"] == "accuracy.backlash"), None),
                {finding["title"]: finding for finding in result.checks if is_margin(finding)},
            )
        )
    return compared
