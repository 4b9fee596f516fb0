"""The smallest changes that make a failing line pass. Each one is confirmed by evaluating it."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from catalog.designations.grammar import Grammar
from catalog.edition import Edition
from catalog.interface import interface_of
from catalog.library import Identity
from rules.advice.selection import families_taking
from rules.advice.trials import changed, changes_for, failures, offers, trial, with_shared_log
from rules.findings.report import LineSummary, Report
from rules.intake.request import Request
from rules.intake.triage import identify_lines
from rules.intake.validation import Line
from rules.language.pack import Pack
from rules.phrases import listing, show

MAX_LINES = 25
MAX_DROP_INS = 2
_LARGEST_BORE_MM = 60
_LOADS = (
    *("torque_nm", "radial_n", "axial_n", "moment_nm", "shock_torque_nm"),
    *("start_torque_nm", "stop_torque_nm", "input_power_kw", "thrust_n", "overhung_force_n"),
    *("input_radial_n", "input_axial_n"),
    *("mass_kg", "inertia_kgm2", "process_force_n", "process_torque_nm"),
)
_SPEEDS = ("speed_rpm", "input_speed_rpm")


@dataclass(frozen=True)
class Change:
    kind: str
    summary: str
    # A field set to None is removed.
    fields: dict[str, Any]
    drop_in: bool | None = None
    factor: float | None = None


def fixes_for_report(request: Request, report: Report) -> dict[str, list[dict[str, Any]]]:
    """Fixes for the first failing lines, by line id."""
    failing = [line for line, verdict in zip(request.lines, report.verdicts, strict=True) if verdict == "fail"]
    return {line["id"]: suggest_fixes(report.pack, line) for line in failing[:MAX_LINES]}


def suggest_fixes(pack: Pack, line: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Nothing, unless the line fails."""
    search = _Search(pack, with_shared_log(line))
    if search.before.verdict != "fail":
        return []
    small = search.small_changes()
    fixes = search.confirmed(small)
    together = Change(
        "combined", " ".join(c.summary for c in small), {k: v for c in small for k, v in c.fields.items()}
    )
    if not fixes and len(small) > 1:
        fixes = search.confirmed([together])
    fixes += search.large_changes(None)
    return fixes or (search.large_changes(together) if small else [])


class _Search:
    def __init__(self, pack: Pack, line: Line) -> None:
        self.pack = pack
        self.line = line
        self.report = trial(pack, [line])
        self.before = self.report.summaries[0]

    def _try(self, changes: list[Change]) -> list[LineSummary]:
        return trial(self.pack, [changed(self.line, change.fields) for change in changes]).summaries

    def _mends(self, after: LineSummary) -> bool:
        """No failure is left, and nothing is in doubt that was not before."""
        return after.verdict != "fail" and set(after.open) <= set(self.before.open)

    def confirmed(self, changes: list[Change]) -> list[dict[str, Any]]:
        return [_fix(c, after) for c, after in zip(changes, self._try(changes), strict=True) if self._mends(after)]

    def small_changes(self) -> list[Change]:
        """Of each kind, the first that removes a failure and adds no finding."""
        candidates = list(self._candidates())
        helpful: dict[str, Change] = {}
        for change, after in zip(candidates, self._try(candidates), strict=True):
            if failures(after) < failures(self.before) and set(after.open) <= set(self.before.open):
                helpful.setdefault(change.kind, change)
        return list(helpful.values())

    def _candidates(self) -> Iterator[Change]:
        failing = {outcome.rule: outcome for outcome in self.report.outcomes(0) if outcome.status == "fail"}
        if self.line.get("bolts"):
            yield Change("bolts", "Fit the catalog's full bolt pattern at its tightening torque.", {"bolts": None})
        if self.line.get("brake") is not True:
            yield Change("brake", "Add a brake that holds the load.", {"brake": True})
        if "accuracy.backlash" in failing:
            for bore in range(1, _LARGEST_BORE_MM):
                yield Change("bore", f"Order a rigid input with a bore of {bore} mm.", {"bore_mm": bore})
        if "grease.mounting" in failing and (grams := failing["grease.mounting"].limit):
            yield Change("grease", f"Fill with {show(grams, 'g')} of grease.", {"grease_g": grams})
        yield from self._other_options()

    @cached_property
    def _identity(self) -> Identity | None:
        return identify_lines(self.pack.catalog, [self.line])[0]

    def _other_options(self) -> Iterator[Change]:
        """The same part with another choice in its order code, whose other choices the line then gives as fields."""
        grammar, identity = self.pack.catalog.grammars.get(self._edition.name), self._identity
        if not (isinstance(grammar, Grammar) and identity) or identity.special or identity.doubt:
            return
        ordered = {"part": identity.part, **dict(identity.options)} if identity.options else {}
        for spec in (self.pack.inputs[name] for name in grammar.options):
            for choice in spec.choices:
                summary = f"Order it with {spec.title.lower()} {choice}."
                yield Change("option", summary, ordered | {spec.name: choice})

    def large_changes(self, base: Change | None) -> list[dict[str, Any]]:
        """Another part, less load or less speed, on top of `base`."""

        def on_base(changes: list[Change]) -> list[Change]:
            if base is None:
                return changes
            return [replace(c, summary=f"{base.summary} {c.summary}", fields=base.fields | c.fields) for c in changes]

        fixes = self._best_parts(self.confirmed(on_base(self._other_parts())))
        for kind, names in (("load", _LOADS), ("speed", _SPEEDS)):
            # In steps of ten percent, then of one.
            coarse = self.confirmed(
                on_base([self._scaled(kind, names, percent) for percent in (*range(90, 0, -10), 1)])
            )
            if coarse:
                start = round(coarse[0]["factor"] * 100)
                steps = range(min(start + 9, 99), start - 1, -1)
                fixes += self.confirmed(on_base([self._scaled(kind, names, percent) for percent in steps]))[:1]
        return fixes

    @cached_property
    def _edition(self) -> Edition:
        return self.pack.catalog.editions[str(self.report.edition(0))]

    def _other_parts(self) -> list[Change]:
        catalog, part, edition = self.pack.catalog, str(self.before.part), self._edition
        ratio, families = edition.attributes(part)["ratio"], {edition.family, *families_taking(self.pack, self.line)}
        interface = interface_of(edition, part)
        changes = []
        for offer in (o for o in offers(self.pack) if o.ratio == ratio and o.family in families):
            offered = catalog.editions[offer.edition]
            same_maker = catalog.same_maker(edition, offered)
            if offer.part == part and same_maker:
                continue
            # A line in doubt about its maker is told whose part is meant.
            name_maker = not same_maker or ("part.maker", "review") in self.before.open
            facts = [
                f"by {offered.maker}" if name_maker and offered.maker_known else "",
                show(offer.weight_kg, "kg") if offer.weight_kg else "",
            ]
            summary = ", ".join(filter(None, [f"Use {offer.part}", *facts])) + "."
            drop_in = interface is not None and interface == interface_of(offered, offer.part)
            fields = changes_for(self.pack, self.line, offer)
            if offered is edition and self._identity and self._identity.options:
                with_options = f"{summary[:-1]}, with the same options."
                changes.append(Change("part", with_options, fields | dict(self._identity.options), drop_in))
            changes.append(Change("part", summary, fields, drop_in))
        return changes

    def _best_parts(self, fixes: list[dict[str, Any]]) -> list[dict[str, Any]]:
        """The lightest drop-ins and the lightest of the same form, or else the lightest of all."""
        form = self._edition.attributes(str(self.before.part))["form"]
        same_form = {o.part for o in offers(self.pack) if (o.family, o.form) == (self._edition.family, form)}
        fixes = sorted(fixes, key=lambda fix: fix["verdict"] != "pass")
        alike = [fix for fix in fixes if fix["changes"]["part"] in same_form]
        drop_ins = [fix for fix in fixes if fix["drop_in"]][:MAX_DROP_INS]
        return drop_ins + [fix for fix in (alike or fixes)[:1] if fix not in drop_ins]

    def _scaled(self, kind: str, names: tuple[str, ...], percent: int) -> Change:
        fields = _scale(self.line, names, percent / 100)
        what = "every torque and force" if kind == "load" else "every speed"
        if "mechanism" in fields:
            what = "the mechanism's mass and working load" if kind == "load" else "the mechanism's speed"
        return Change(kind, f"Reduce {what} to {percent}%.", fields, factor=percent / 100)


def _scale(fields: Mapping[str, Any], names: tuple[str, ...], factor: float) -> dict[str, Any]:
    """Those fields that change, with a duty or mechanism given whole."""
    scaled: dict[str, Any] = {}
    for name, value in fields.items():
        if name == "duty" and isinstance(value, list):
            scaled[name] = [{**row, **_scale(row, names, factor)} if isinstance(row, dict) else row for row in value]
        elif name in ("duty", "mechanism") and isinstance(value, dict):
            scaled[name] = value | _scale(value, names, factor)
        elif name in names and isinstance(value, np.ndarray):
            scaled[name] = value * factor
        elif name in names and type(value) in (int, float) and abs(value) < 1e300:
            scaled[name] = float(f"{value * factor:.10g}")
    return scaled


def _fix(change: Change, after: LineSummary) -> dict[str, Any]:
    left = listing([rule for rule, _ in after.open])
    return {
        "kind": change.kind,
        "summary": change.summary + (f" The line then stays {after.verdict} on {left}." if left else ""),
        # A servo log is too long to repeat; `factor` says how it is scaled.
        "changes": {k: v for k, v in change.fields.items() if not (k == "duty" and isinstance(v, dict))},
        "factor": change.factor,
        "drop_in": change.drop_in,
        "verdict": after.verdict,
        "limiting": after.limiting,
        "utilisation": after.utilisation,
    }
