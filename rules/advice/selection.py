"""Selection: the same rules, run over every catalog part for one duty."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from catalog.edition import Edition
from catalog.makers import Maker
from catalog.spelling import did_you_mean
from rules.advice.trials import Offer, changed, changes_for, failures, offers, trial, with_shared_log
from rules.findings.report import LineSummary, Report
from rules.intake.faults import describe_faults
from rules.intake.line_schema import line_validator
from rules.intake.request import Request
from rules.intake.validation import Line, problem
from rules.language.fixed_fields import PLAIN_FIELDS, RESERVED
from rules.language.pack import Pack
from rules.phrases import listing

NEAR_MISSES = 5

_Positive = Annotated[float, Field(gt=0, strict=True, allow_inf_nan=False)]
_OneOrMore = BeforeValidator(lambda value: value if isinstance(value, list) else [value])


class Filters(BaseModel):
    """What a line gives in place of `part`."""

    model_config = ConfigDict(extra="forbid")
    family: Annotated[list[str], _OneOrMore] = []
    form: Annotated[list[str], _OneOrMore] = []
    ratio: Annotated[list[_Positive], _OneOrMore] = []
    size: Annotated[list[_Positive], _OneOrMore] = []
    min_ratio: _Positive = 0
    max_ratio: _Positive = float("inf")
    min_size: _Positive = 0
    max_size: _Positive = float("inf")
    max_weight_kg: _Positive | None = None

    def admits(self, offer: Offer) -> bool:
        light_enough = self.max_weight_kg is None or (offer.weight_kg or float("inf")) <= self.max_weight_kg
        return (
            offer.family in self.family
            and (not self.form or bool(_form_names(offer) & {form.upper() for form in self.form}))
            and (not self.ratio or offer.ratio in self.ratio)
            and (not self.size or offer.size in self.size)
            and self.min_ratio <= offer.ratio <= self.max_ratio
            and self.min_size <= offer.size <= self.max_size
            and light_enough
        )


def _form_names(offer: Offer) -> set[str]:
    """`WPU-CR` answers to itself, to `WPU` and to `CR`; `CSF-40-120-2UH` to `CSF`, `2UH` and `CSF-2UH`."""
    words = offer.part.split("-")
    return {offer.form, *offer.form.split("-")} | ({words[0], f"{words[0]}-{words[-1]}"} if len(words) > 2 else set())


def select(pack: Pack, request: Request) -> dict[str, Any]:
    return {"pack": pack.hash, "lines": [_select_for(pack, line) for line in request.lines if _is_drive(pack, line)]}


def _is_drive(pack: Pack, line: Line) -> bool:
    """A BOM's screws and brackets ask for no reducer."""
    texts = [line[name] for name in ("part", "description") if isinstance(line.get(name), str)]
    asks = line.get("problems") or not line.keys() <= PLAIN_FIELDS
    return bool(asks or not texts or any(map(pack.catalog.identify, texts)))


def _select_for(pack: Pack, line: Line) -> dict[str, Any]:
    loads = with_shared_log({name: value for name, value in line.items() if name not in Filters.model_fields})
    filters, faults = _filters(pack, line, loads)
    searched = [] if faults else [offer for offer in offers(pack) if filters.admits(offer)]
    # On a part that the line's edition lacks, `check` would not pass the line.
    if edition := pack.catalog.editions.get(str(line.get("edition"))):
        searched = [offer for offer in searched if offer.part in edition.parts and _by(pack, offer, edition)]
    if not faults and "part" not in line and (makers := _wanted_makers(pack, line)) is not None:
        searched = [offer for offer in searched if pack.catalog.makers.of[offer.edition] in makers]
        faults = [] if searched else [("maker", f"no loaded catalog has such a part by {line['maker']!r}")]
    if not searched and not faults:
        listed = f"part of {edition.name}" if edition else "catalog part"
        faults = [("", f"no {listed} is of that family, form, ratio, size and weight")]
    report = trial(pack, [changed(loads, changes_for(pack, loads, offer)) for offer in searched])
    by_verdict: dict[str, list[int]] = {"pass": [], "review": [], "incomplete": [], "fail": []}
    for index, verdict in enumerate(report.verdicts):
        by_verdict[verdict].append(index)
    summaries = report.summaries
    near = _nearest(summaries, by_verdict["fail"])
    # What one part lacks, its like lack too, so one part of each kind is explained.
    lacking = {summaries[index].open: index for index in by_verdict["incomplete"]}.values()
    missing = (f["message"] for index in lacking for f in report.open_findings(index) if f["status"] == "missing")
    return {
        "id": line["id"],
        "searched": len(searched),
        "candidates": [_entry(searched[index], report, index) for index in by_verdict["pass"]],
        "review": [_entry(searched[index], report, index) for index in by_verdict["review"]],
        "near_misses": [_entry(searched[index], report, index) for index in near],
        "incomplete": len(by_verdict["incomplete"]),
        "problems": [str(problem(line, *fault)) for fault in faults] + list(dict.fromkeys(missing)),
    }


def _by(pack: Pack, offer: Offer, edition: Edition) -> bool:
    return pack.catalog.same_maker(pack.catalog.editions[offer.edition], edition)


def _wanted_makers(pack: Pack, line: Line) -> list[Maker] | None:
    stated = line.get("maker")
    if not (pack.catalog.knows_makers and isinstance(stated, str)) or pack.catalog.makers.says_nothing(stated):
        return None
    return pack.catalog.makers.stated(stated)[0]


def _filters(pack: Pack, line: Line, loads: Mapping[str, Any]) -> tuple[Filters, list[tuple[str, str]]]:
    try:
        filters = Filters.model_validate({k: v for k, v in line.items() if k in Filters.model_fields and v is not None})
    except ValidationError as error:
        return Filters(), describe_faults(error.errors(), str)
    families = pack.families
    forms = {name for offer in offers(pack) for name in _form_names(offer)} if filters.form else set()
    faults = [
        ("family", f"must be {listing(list(families), 'or')}, not {f!r}") for f in filters.family if f not in families
    ]
    faults += [
        ("form", f"unknown form {f!r}{did_you_mean(f.upper(), forms)}") for f in filters.form if f.upper() not in forms
    ]
    faults += [
        (name, f"unknown field{hint}")
        for name in sorted(map(str, loads.keys() - RESERVED - pack.inputs.keys()))
        if (hint := did_you_mean(name, [*Filters.model_fields, *pack.inputs]))
    ]
    identity = pack.catalog.identify(line["part"]) if isinstance(line.get("part"), str) else None
    if identity and identity.known and not (filters.ratio or {"min_ratio", "max_ratio"} & filters.model_fields_set):
        filters.ratio = [float(pack.catalog.edition_for(identity.part).attributes(identity.part)["ratio"] or 0)]
    filters.family = filters.family or families_taking(pack, loads) or list(families)
    return filters, faults


def families_taking(pack: Pack, line: Mapping[str, Any]) -> list[str]:
    """The families that have a use for every field of the line."""
    fields = {name for name, value in line.items() if value is not None} - {"mechanism", "problems"}
    mounting = line.get("mounting")
    rulesets = [pack.ruleset(family) for family in pack.families]
    able = [ruleset for ruleset in rulesets if fields <= line_validator(ruleset).fields]
    return [each.family for each in able if mounting is None or mounting in each.names.inputs["mounting"].choices]


def _nearest(summaries: list[LineSummary], failing: list[int]) -> list[int]:
    """Least overloaded first. A failure without a measure counts as far off, unless every part has it."""
    everywhere = set.intersection(*(failures(summaries[index]) for index in failing)) if failing else set()

    def distance(index: int) -> tuple[float, int]:
        summary = summaries[index]
        return summary.utilisation or (1 if failures(summary) == everywhere else float("inf")), len(summary.open)

    return sorted(failing, key=distance)[:NEAR_MISSES]


def _entry(offer: Offer, report: Report, index: int) -> dict[str, Any]:
    summary = report.summaries[index]
    return {
        "part": offer.part,
        "family": offer.family,
        "maker": report.pack.catalog.editions[offer.edition].maker,
        "size": offer.size,
        "ratio": offer.ratio,
        "weight_kg": offer.weight_kg,
        "limiting": summary.limiting,
        "utilisation": summary.utilisation,
        "margin": None if summary.utilisation is None else round(1 - summary.utilisation, 8),
        "reasons": [{key: f[key] for key in ("rule", "status", "message")} for f in report.open_findings(index)],
    }
