"""The active pack's rules and catalogs, and what a request may hold."""

from collections.abc import Collection
from typing import Annotated, Any

from fastapi import APIRouter, Query, Response

from api.access import Viewer
from api.openapi import files
from api.parameters import Name
from api.problems import Refusal, invalid, unknown_name
from api.responses import CountCursor, Json, Limit, attachment, slice_page
from api.schemas.common import Page
from api.schemas.packs import CatalogPart, DataSheet, Edition, LedgerEntry, Rule
from api.service import ServiceDep
from audit.packs.stored import active_pack
from catalog.sheet import data_sheet
from formats.reading.boms.template import template_workbook
from formats.reading.robots.fields import with_robot_fields
from formats.reports import FILE_TYPES
from rules.intake.line_schema import request_schema
from rules.reference import coverage, describe_rule

router = APIRouter(prefix="/v1", tags=["rules and catalog"])

WORKBOOK = FILE_TYPES["xlsx"].media_type


@router.get("/rules", response_model=Page[Rule])
def list_rules(
    service: ServiceDep,
    _: Viewer,
    id: Annotated[str | None, Query(max_length=200, description="A rule's id, or its group, as `wave`.")] = None,
    family: Name = None,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    """The rules with their sources and examples. One id may have a definition for each family or form."""
    pack = active_pack(service.store)
    _check_name(family, pack.families)
    rules = [
        describe_rule(pack, rule)
        for rule in sorted(pack.rules, key=lambda rule: rule.id)
        if family in (None, *rule.families) and (not id or f"{rule.id}.".startswith(f"{id}."))
    ]
    return slice_page(rules, limit, cursor)


@router.get("/rules/coverage", response_model=Page[LedgerEntry])
def list_coverage(
    service: ServiceDep,
    _: Viewer,
    edition: Name = None,
    search: Annotated[str, Query(max_length=200, description="Words of the item, its section or a rule's id.")] = "",
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    """Every constraint, caution and footnote of the catalogs, with its rules or the reason that it has none."""
    pack = active_pack(service.store)
    _check_name(edition, pack.catalog.editions)
    return slice_page(coverage(pack, edition, search)["entries"], limit, cursor)


@router.get("/catalog/editions", response_model=Page[Edition])
def list_editions(service: ServiceDep, _: Viewer) -> Response:
    editions = [
        {"edition": name, "family": each.family, "maker": each.maker, "title": each.title, "parts": len(each.parts)}
        for name, each in active_pack(service.store).catalog.editions.items()
    ]
    return Json({"items": editions, "next": None})


@router.get("/catalog/parts", response_model=Page[CatalogPart])
def list_catalog_parts(
    service: ServiceDep,
    _: Viewer,
    search: Annotated[str, Query(max_length=200, description="Anywhere in the part number.")] = "",
    family: Name = None,
    edition: Name = None,
    limit: Limit = 100,
    cursor: CountCursor = None,
) -> Response:
    pack = active_pack(service.store)
    _check_name(edition, pack.catalog.editions)
    _check_name(family, pack.families)
    parts: dict[str, dict[str, Any]] = {}
    for name, each in pack.catalog.editions.items():
        for part in each.parts:
            parts.setdefault(part, {"part": part, "family": each.family, "editions": []})["editions"].append(name)
    wanted = [
        entry
        for part, entry in parts.items()
        if search.upper() in part.upper()
        and family in (None, entry["family"])
        and edition in (None, *entry["editions"])
    ]
    return slice_page(wanted, limit, cursor)


@router.get("/catalog/parts/{part:name}", response_model=DataSheet)
def get_data_sheet(part: str, service: ServiceDep, _: Viewer, edition: Name = None) -> Response:
    """Every figure of a part, each with its source and trust."""
    catalog = active_pack(service.store).catalog
    try:
        return Json(data_sheet(catalog, part, edition))
    except LookupError as error:
        raise Refusal(404, str(error)) from error


@router.get("/request-schema", **files("application/schema+json"))
def get_request_schema(service: ServiceDep, _: Viewer) -> Response:
    """A request's JSON Schema, with the inputs that the site's overlay adds."""
    schema = with_robot_fields(request_schema(active_pack(service.store)))
    return Json(schema, media_type="application/schema+json")


@router.get("/template", **files(WORKBOOK))
async def download_template(service: ServiceDep, _: Viewer) -> Response:
    """A workbook to fill in, with drop-downs and units."""
    workbook = await service.heavy(lambda: template_workbook(active_pack(service.store)))
    return attachment(workbook, "gearproof-template.xlsx", WORKBOOK)


def _check_name(name: str | None, known: Collection[str]) -> None:
    if name is not None and name not in known:
        raise invalid(unknown_name("query", name, known))
