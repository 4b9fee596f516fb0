"""The company's margins and required inputs, without writing an overlay by hand."""

from typing import Any, Literal

from fastapi import APIRouter, Response
from pydantic import BaseModel, ConfigDict, Field

from api.access import Quality, Viewer
from api.bodies import Text
from api.problems import about_the_body
from api.responses import Json
from api.routes.quality.changes import Changes
from api.schemas.packs import Activation
from api.service import Service, ServiceDep
from api.standard import activate_standard
from audit.errors import ConflictError
from audit.fleet.changes import impact_changes
from audit.packs.stored import active_pack
from rules.advice.standard import Proposal, describe_standard, propose
from rules.language.pack import Pack

router = APIRouter(prefix="/v1/standard", tags=["packs"])


class Margin(BaseModel):
    family: str
    rule: str
    title: str
    limit: Literal["minimum", "maximum"] = Field(description="A margin multiplies a minimum and divides a maximum.")
    factor: float


class Input(BaseModel):
    family: str
    input: str
    about: str
    required: bool


class Standard(BaseModel):
    pack: str
    margins: list[Margin]
    inputs: list[Input]


class StandardEdit(BaseModel):
    """A key is a name, for every family that has it, or `FAMILY:NAME`. What is left out stays as it is."""

    model_config = ConfigDict(extra="forbid")

    margins: dict[str, float] = Field({}, description="A factor of 1 removes one.", examples=[{"wave.life": 1.5}])
    required: dict[str, bool] = Field({}, examples=[{"shock_torque_nm": True}])
    base: str | None = Field(None, description="The pack that was read. If another is active, 409.")


class StandardActivation(StandardEdit):
    reason: Text


class StandardImpact(BaseModel):
    base: str
    pack: str
    changes: list[dict[str, Any]]
    impact: Changes


def _proposal(service: Service, edit: StandardEdit) -> tuple[Pack, Proposal]:
    base = active_pack(service.store)
    if edit.base not in (None, base.hash):
        raise ConflictError(f"The active pack is now {base.hash}. Read its standard before changing it.")
    with about_the_body():
        return base, propose(base, edit.margins, edit.required)


@router.get("", response_model=Standard)
async def get_standard(service: ServiceDep, _: Viewer) -> Response:
    """Every limit that a margin can tighten and every input that can be required, with what is in force."""
    return Json(await service.heavy(lambda: describe_standard(active_pack(service.store))))


@router.post("/impact", response_model=StandardImpact)
async def assess_standard(body: StandardEdit, service: ServiceDep, _: Quality) -> Response:
    """What the change would do to the fleet, worst first and by cause. Nothing is stored."""
    base, proposal = await service.heavy(_proposal, service, body)
    impact = await service.heavy(impact_changes, service.store, proposal.pack)
    return Json({"base": base.hash, "pack": proposal.pack.hash, "changes": proposal.changes, "impact": impact})


@router.post("", status_code=201, response_model=Activation)
async def change_standard(body: StandardActivation, service: ServiceDep, caller: Quality) -> Response:
    """Activate the change as an ordinary overlay, keeping the site's other files. To loosen takes an admin (403)."""
    base, proposal = await service.heavy(_proposal, service, body)
    return Json(await service.heavy(activate_standard, service, base, proposal, caller, body.reason), 201)
