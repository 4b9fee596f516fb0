"""A form that checks one reducer and records nothing. Its fields come from the active pack."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from fastapi import APIRouter, Request, Response

from api.console.access import Viewer
from api.console.pages import render
from api.service import ServiceDep
from audit.packs.stored import active_pack
from formats.reading.cells.fields import SEGMENT_FIELDS, Field, Vocabulary
from formats.reading.cells.numerals import Decimals
from formats.reading.cells.values import is_blank, read_value
from formats.reports.outline import Outline
from rules.advice.fixes import fixes_for_report
from rules.engine import evaluate
from rules.intake.request import parse_request
from rules.language.fixed_fields import BOLT_INPUTS
from rules.language.pack import Pack

router = APIRouter()

_SEGMENT_ROWS = range(1, 41)


@router.get("/check")
async def check_page(request: Request, service: ServiceDep, _: Viewer, part: str = "") -> Response:
    """A GET, so that a check can be bookmarked or sent to a colleague."""
    return await service.heavy(lambda: _check(request, active_pack(service.store), part.strip()))


def _check(request: Request, pack: Pack, part: str) -> Response:
    identity = pack.catalog.identify(part) if part else None
    if not (identity and identity.known and identity.family):
        unknown = part and f"{part} is in no loaded catalog. {identity.remark if identity else ''}"
        return render(request, "check.html", 422 if part else 200, identity=None, errors={"part": unknown})
    fields = _fields(pack, identity.family)
    values, errors = _read(request.query_params, fields)
    outline = None
    if "run" in request.query_params and not errors:
        submitted = parse_request({"machine": identity.part, "lines": [_line(part, values)]})
        report = evaluate(pack, submitted)
        outline = Outline(report, submitted, fixes=fixes_for_report(submitted, report))
    has_duty = pack.families[identity.family].has_cycle
    main = pack.families[identity.family].main_inputs
    last_row = max((int(name.split(".")[1]) for name in values | errors if name.startswith("duty.")), default=0)
    return render(
        request,
        "check.html",
        422 if errors else 200,
        identity=identity,
        errors=errors,
        outline=outline,
        fields=fields,
        filled=values | errors,
        main=main,
        further=[name for name in fields if name not in main and not name.startswith("duty.")],
        rows=_SEGMENT_ROWS[: max(4, last_row + 2)] if has_duty else (),
        segment_fields=SEGMENT_FIELDS,
    )


def _fields(pack: Pack, family: str) -> dict[str, Field]:
    known = Vocabulary(pack).fields
    # A family's own declaration, since `mounting` has other choices on a worm unit than on a strain wave gear.
    declared = [placed.item for file in pack.definitions("inputs") if family in file.families for placed in file.inputs]
    fields = {spec.name: Field(spec.name, "load", spec.kind, spec.unit, spec.choices, spec.about) for spec in declared}
    editions = tuple(edition.name for edition in pack.catalog.editions_of(family))
    fields["edition"] = known["edition"]._replace(choices=editions)
    if pack.families[family].has_cycle:
        fields |= {name: known[name] for name in BOLT_INPUTS}
        fields |= {f"duty.{row}.{name}": field for row in _SEGMENT_ROWS for name, field in SEGMENT_FIELDS.items()}
    return fields


def _read(typed: Mapping[str, str], fields: Mapping[str, Field]) -> tuple[dict[str, Any], dict[str, str]]:
    """As a BOM's cells are read, so a decimal comma or another unit means the same here."""
    values, errors = {}, {}
    for name, text in typed.items():
        if name in ("part", "run") or is_blank(text):
            continue
        try:
            if name not in fields:
                raise ValueError("is not a field of this reducer")
            values[name] = read_value(text, fields[name], fields[name].unit, Decimals(usual="."), {})
        except ValueError as error:
            errors[name] = str(error)
    return values, errors


def _line(part: str, values: Mapping[str, Any]) -> dict[str, Any]:
    line: dict[str, Any] = {"id": "1", "part": part}
    groups: dict[str, dict[str, dict[str, Any]]] = {"duty": defaultdict(dict), "bolts": defaultdict(dict)}
    for name, value in values.items():
        if "." in name:
            group, entry, field = name.split(".")
            groups[group][entry][field] = value
        else:
            line[name] = value
    duty = [groups["duty"][row] for row in sorted(groups["duty"], key=int)]
    bolts = [{"joint": joint, **entry} for joint, entry in groups["bolts"].items()]
    return line | {name: entries for name, entries in (("duty", duty), ("bolts", bolts)) if entries}
