"""The company's margins and required inputs: edit them, see the impact, and activate."""

import io
import math
import zipfile
from typing import Any

from fastapi import APIRouter, Request, Response

from api.console.access import Quality, Viewer
from api.console.pages import redirect, render
from api.console.quality.forms import LongForm, PostedLong, field_errors
from api.problems import Refusal, as_refusal
from api.responses import attachment
from api.service import Service, ServiceDep
from api.standard import activate_standard
from audit.access.tokens import Token
from audit.errors import ConflictError, ForbiddenError
from audit.fleet.changes import impact_changes
from audit.packs.changes import list_activations
from audit.packs.stored import active_pack
from rules.advice.standard import Proposal, describe_standard, propose
from rules.errors import InputError
from rules.language.pack import Pack

router = APIRouter(prefix="/standard")

_HISTORY_ROWS = 5


@router.get("")
async def standard_page(request: Request, service: ServiceDep, _: Viewer) -> Response:
    return await service.heavy(lambda: _page(request, service, active_pack(service.store)))


@router.post("")
async def try_or_activate(request: Request, service: ServiceDep, person: Quality, form: PostedLong) -> Response:
    return await service.heavy(_answer, request, service, person, form)


@router.get("/overlay")
def overlay_files(service: ServiceDep, _: Viewer) -> Response:
    pack, file = active_pack(service.store), io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in pack.overlay_files.items():
            archive.writestr(name, content)
    return attachment(file.getvalue(), f"overlay-{pack.hash[:12]}.zip", "application/zip")


def _answer(request: Request, service: Service, person: Token, form: LongForm) -> Response:
    pack, typed, proposal, refusal = active_pack(service.store), form.texts, None, None
    edits = _edits(form)
    try:
        proposal = propose(pack, {key: _factor(text) for key, text in edits["margins"].items()}, edits["required"])
        # Only the very pack whose impact was shown is activated.
        if "activate" in typed and typed["activate"] == proposal.pack.hash:
            activate_standard(service, pack, proposal, person, typed.get("reason", ""))
            return redirect("/standard", activated="true")
        if "activate" in typed:
            raise ConflictError("The settings are not those whose impact you saw. Read this impact, then activate.")
    except (InputError, ConflictError, ForbiddenError) as error:
        refusal = as_refusal(error)
    return _page(request, service, pack, edits, proposal, refusal, typed.get("reason", ""))


def _edits(form: LongForm) -> dict[str, dict[str, Any]]:
    """Only what the person changed on their page, so that they undo nothing that someone else has set meanwhile."""
    typed = form.texts
    margins = {
        name.removeprefix("margin:"): text
        for name, text in typed.items()
        if name.startswith("margin:") and _factor(text) != _factor(typed.get(f"was:{name}", ""))
    }
    now, before = (set(form.values.get(name, ())) for name in ("required", "was:required"))
    return {"margins": margins, "required": {key: key in now for key in sorted(now ^ before)}}


def _factor(text: str) -> float:
    try:
        return float(text.replace(",", ".")) if text.strip() else 1
    except ValueError:
        return math.nan


def _page(
    request: Request,
    service: Service,
    pack: Pack,
    edits: dict[str, dict[str, Any]] | None = None,
    proposal: Proposal | None = None,
    refusal: Refusal | None = None,
    reason: str = "",
) -> Response:
    impact = impact_changes(service.store, proposal.pack) if proposal and proposal.changes else None
    with service.store.read() as db:
        history = list_activations(db)[:_HISTORY_ROWS]
    return render(
        request,
        "standard.html",
        refusal.status if refusal else 200,
        standard=describe_standard(pack),
        makers={
            family: sorted({each.maker for each in pack.catalog.editions_of(family)})
            for family in pack.catalog.families
        },
        has_overlay=bool(pack.overlay_files),
        edits=edits or {"margins": {}, "required": {}},
        proposal=proposal,
        impact=impact,
        refusal=refusal,
        errors=field_errors(refusal),
        reason=reason,
        history=history,
    )
