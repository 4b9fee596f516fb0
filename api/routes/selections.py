"""Which parts would pass."""

from fastapi import APIRouter, Request, Response

from api.access import Submitter
from api.openapi import selection_body
from api.problems import fault, invalid
from api.responses import Json
from api.schemas.reports import Selection
from api.service import ServiceDep
from api.uploads import Form, read_bom_body, read_submission
from audit.database.store import Store
from audit.packs.stored import active_pack
from formats.reading import Upload
from rules.advice.selection import select

router = APIRouter(prefix="/v1/selections", tags=["validations"])

# Each line is evaluated once for every part of the catalogs, while the caller waits.
MAX_LINES = 50


@router.post("", response_model=Selection, openapi_extra=selection_body())
async def select_parts(request: Request, service: ServiceDep, _: Submitter) -> Response:
    """The catalog parts that pass for each line's duty, the lightest first. Nothing is stored.

    A line gives `family` and `ratio` in place of `part`.
    """
    return await service.heavy(_select, service.store, await read_bom_body(request))


def _select(store: Store, body: Form | Upload) -> Response:
    pack = active_pack(store)
    request = read_submission(body, pack).request
    if len(request.lines) > MAX_LINES:
        raise invalid(fault("body", "lines", f"has {len(request.lines)} lines; select takes {MAX_LINES}", "#/lines"))
    return Json(select(pack, request))
