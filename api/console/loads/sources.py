"""The item numbers that the store knows, and how the syncs with each PLM went."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Posted, Submitter, Viewer
from api.console.pages import PAGE_SIZE, PageNumber, paged, redirect, render
from api.kept_loads import name_items
from api.problems import as_refusal
from api.service import Service, ServiceDep
from audit.loads.items import list_items, named_in_words
from audit.packs.stored import active_pack
from audit.plm.links import troubled_links
from audit.plm.sources import list_sources
from rules.errors import InputError, Problem

router = APIRouter()

Text = Annotated[str, Query(max_length=200)]


@router.get("/plm")
def plm_page(request: Request, service: ServiceDep, _: Viewer, page: PageNumber = 1) -> Response:
    with service.store.read() as db:
        troubled = paged(lambda limit, offset: troubled_links(db, limit=limit, offset=offset), page)
        return render(request, "plm.html", plms=list_sources(db), troubled=troubled)


@router.get("/items")
def items_page(request: Request, service: ServiceDep, _: Viewer, search: Text = "", after: Text = "") -> Response:
    return _items(request, service, search, after)


@router.post("/items")
async def name_item(request: Request, service: ServiceDep, person: Submitter, form: Posted) -> Response:
    item, part = form.get("item", "").strip(), form.get("part", "").strip()
    try:
        if bool(part) == ("no_reducer" in form):
            raise InputError([Problem(item, "part", "give the maker's part number, or tick that it is no reducer")])
        judged = await service.heavy(name_items, service, {item: part}, person.name, "")
    except InputError as error:
        return await service.light(_items, request, service, "", "", 422, problems=as_refusal(error).errors, typed=form)
    return redirect("/items", search=item, judged=len(judged))


def _items(request: Request, service: Service, search: str, after: str, status: int = 200, **more: Any) -> Response:
    catalog = active_pack(service.store).catalog
    with service.store.read() as db:
        items = list(map(named_in_words, list_items(db, catalog, search=search, limit=PAGE_SIZE + 1, after=after)))
    content = {"items": items[:PAGE_SIZE], "more": len(items) > PAGE_SIZE, "problems": [], "typed": {}}
    return render(request, "items.html", status, **content | more)
