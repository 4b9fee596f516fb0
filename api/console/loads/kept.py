"""Which reducers lack loads, and one machine's kept loads with the ways to change them."""

from collections.abc import Callable
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Posted, Submitter, Viewer, genuine
from api.console.pages import PageNumber, paged, redirect, render
from api.kept_loads import published, save_sheet, version_in
from api.problems import Refusal, as_refusal, fault
from api.service import Service, ServiceDep
from api.uploads import read_form
from audit.errors import ConflictError, NotFoundError
from audit.loads.kept import get_loads, loads_history
from audit.loads.lacking import lacking_in_words, lacking_loads
from audit.loads.saving import Saved, confirm_matches, copy_loads, save_loads
from audit.packs.stored import active_pack
from formats.reports.stated import stated_fields
from rules.errors import InputError

router = APIRouter(prefix="/loads")

Machine = Annotated[str, Query(min_length=1, max_length=200)]
_MOST_ROWS = 200


@router.get("")
def missing_loads_page(request: Request, service: ServiceDep, _: Viewer, page: PageNumber = 1) -> Response:
    with service.store.read() as db:
        lines = paged(lambda limit, offset: lacking_loads(db, limit=limit, offset=offset), page)
    return render(request, "missing_loads.html", lines=lines, in_words=lacking_in_words)


@router.get("/machine")
def kept_loads_page(request: Request, service: ServiceDep, _: Viewer, machine: Machine) -> Response:
    return _page(request, service, machine)


@router.post("/sheet")
async def give_sheet(request: Request, service: ServiceDep, person: Submitter, machine: Machine) -> Response:
    form = genuine(request, await read_form(request))
    return await service.heavy(
        _change, request, service, machine, lambda: save_sheet(service, machine, form, person.name)
    )


@router.post("/change")
def change_loads(request: Request, service: ServiceDep, person: Submitter, form: Posted, machine: Machine) -> Response:
    def change() -> Saved:
        store, line = service.store, form.get("line")
        by: dict[str, Any] = {"actor": person.name, "version": version_in(form.get("version", ""))}
        if "source" in form:
            saved = copy_loads(store, machine, form["source"], **by)
        elif "remove" in form:
            saved = save_loads(store, machine, {form["remove"]: None}, reason="Loads were removed", **by)
        else:
            saved = confirm_matches(store, machine, {line: form.get("from")} if line else None, **by)
        return published(service, saved)

    return _change(request, service, machine, change)


def _change(request: Request, service: Service, machine: str, change: Callable[[], Saved]) -> Response:
    try:
        saved = change()
    except (Refusal, InputError, ConflictError, NotFoundError) as error:
        refusal = as_refusal(error)
        return _page(request, service, machine, refusal.status, refusal.errors or [fault("", "", refusal.detail)])
    return redirect("/loads/machine", machine=saved.machine, saved=saved.validation or "true")


def _page(request: Request, service: Service, machine: str, status: int = 200, problems: Any = ()) -> Response:
    pack = active_pack(service.store)
    with service.store.read() as db:
        kept = get_loads(db, machine, pack)
        history = loads_history(db, machine, pack) if kept.version else []
        lacking = [row for row in lacking_loads(db, machine, limit=_MOST_ROWS) if row["lacks"] != "match"]
    seats, matches = {seat.position: seat for seat in kept.seats(pack)}, kept.matches(pack)
    doubts = [{"seat": seats[position], "doubt": doubt} for position, doubt in matches.doubts.items()]
    return render(
        request,
        "kept_loads.html",
        status,
        kept=kept,
        loaded=[each for each in kept.positions.values() if each.loads],
        in_use=matches.sure,
        doubts=doubts,
        lacking=[
            row
            for row in lacking
            if row["lacks"] == "some" or not getattr(matches.sure.get(row["line"]), "loads", None)
        ],
        history=history[::-1],
        problems=problems,
        most=_MOST_ROWS,
        in_words=lacking_in_words,
        stated_fields=stated_fields,
    )
