"""What a nightly run changed."""

from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response

from api.console.access import Posted, Quality, Viewer
from api.console.pages import PAGE_SIZE, PageNumber, redirect, render, sliced
from api.problems import Refusal
from api.responses import MAX_NUMBER
from api.service import ServiceDep
from audit.fleet.changes import MOST_LISTED, night_changes
from audit.nightly import runs

router = APIRouter()

Serial = Annotated[int, Query(ge=0, le=MAX_NUMBER)]
_CAUSES = 12
_LISTED = 5


@router.get("/drift")
async def drift_page(
    request: Request,
    service: ServiceDep,
    _: Viewer,
    run: Serial = 0,
    cause: str = "",
    by_machine: bool = False,
    after: Serial = 0,
    page: PageNumber = 1,
) -> Response:
    """By cause, unless one `cause` is opened or the changes are asked for machine by machine."""

    def show() -> Response:
        shown = runs.get_run(service.store, run) if run else runs.latest_run(service.store)
        if run and not shown:
            raise Refusal(404, f"There is no nightly run {run}.")
        content: dict[str, Any] = {"drift": None, "opened": None}
        if shown:
            content["changes"] = changes = night_changes(service.store, shown["id"], MOST_LISTED if cause else _LISTED)
            if by_machine or after:
                drift = runs.run_drift(service.store, shown["id"], limit=PAGE_SIZE + 1, after=after)
                content |= {"drift": drift[:PAGE_SIZE], "more": len(drift) > PAGE_SIZE}
            elif group := next((group for group in changes["causes"] if group["key"] == cause), None):
                content |= {"opened": group, "items": sliced(group["items"], page, 4 * PAGE_SIZE)}
            else:
                content["causes"] = sliced(changes["causes"], page, _CAUSES)
        return render(request, "drift.html", run=shown, runs=runs.list_runs(service.store, limit=14), **content)

    return await service.heavy(show)


@router.post("/drift")
def revalidate_now(service: ServiceDep, person: Quality, _: Posted) -> Response:
    run = runs.start_run(service.store, actor=person.name, chunk_lines=service.settings.chunk_lines)
    service.publisher.nightly(service.store)
    return redirect("/drift", run=run["id"])
