"""The active pack: its rules, the coverage ledger and the parts' data sheets."""

from fastapi import APIRouter, Request, Response

from api.console.access import Viewer
from api.console.pages import PageNumber, render, sliced
from api.problems import Refusal
from api.service import ServiceDep
from audit.packs.stored import active_pack
from catalog.sheet import data_sheet
from rules.reference import coverage

router = APIRouter()

_ROWS = 50


@router.get("/rules")
def rules_page(
    request: Request, service: ServiceDep, _: Viewer, search: str = "", family: str = "", page: PageNumber = 1
) -> Response:
    pack, words = active_pack(service.store), search.strip().casefold()
    rules = [
        rule
        for rule in sorted(pack.rules, key=lambda rule: rule.id)
        if family in ("", *rule.families) and words in f"{rule.id} {rule.title} {rule.message}".casefold()
    ]
    return render(request, "rules.html", pack=pack, rules=sliced(rules, page, _ROWS))


@router.get("/rules/{id}")
def rule_page(id: str, request: Request, service: ServiceDep, _: Viewer) -> Response:
    pack = active_pack(service.store)
    variants = [rule for rule in pack.rules if rule.id == id]
    if not variants:
        raise Refusal(404, f"The active pack has no rule {id}.")
    entries = [entry for entry in pack.ledger() if id in entry.rules]
    return render(request, "rule.html", pack=pack, variants=variants, entries=entries)


@router.get("/coverage")
def coverage_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    search: str = "",
    edition: str = "",
    unchecked: bool = False,
    page: PageNumber = 1,
) -> Response:
    pack = active_pack(service.store)
    found = coverage(pack, edition or None, search.strip())
    entries = [entry for entry in found["entries"] if not (unchecked and entry["rules"])]
    return render(request, "coverage.html", pack=pack, editions=found["editions"], entries=sliced(entries, page, _ROWS))


@router.get("/catalog")
def catalog_page(
    request: Request, service: ServiceDep, _: Viewer, search: str = "", edition: str = "", page: PageNumber = 1
) -> Response:
    catalog = active_pack(service.store).catalog
    identity, text = catalog.identify(search), search.strip().upper()
    parts = dict.fromkeys(
        part
        for each in catalog.editions.values()
        if edition in ("", each.name)
        for part in each.parts
        if text in part.upper() or (identity and identity.part == part)
    )
    return render(
        request,
        "catalog.html",
        catalog=catalog,
        parts=sliced(list(parts), page, 120),
        remark=identity and identity.remark,
    )


@router.get("/catalog/sheet")
def sheet_page(request: Request, service: ServiceDep, _: Viewer, part: str, edition: str = "") -> Response:
    try:
        sheet = data_sheet(active_pack(service.store).catalog, part, edition or None)
    except LookupError as error:
        raise Refusal(404, str(error)) from error
    return render(request, "sheet.html", sheet=sheet)
