"""A request's `robot`."""

from collections.abc import Mapping
from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from catalog.spelling import did_you_mean
from rules.errors import InputError, Problem
from rules.intake.faults import describe_faults


def _no_boolean(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


def _file(value: Any) -> Any:
    if not isinstance(value, str | PathLike) or not value:
        raise ValueError("must be the name of a file, or its text")
    return value


Number = Annotated[float, BeforeValidator(_no_boolean), Field(allow_inf_nan=False, ge=-1e6, le=1e6)]
Amount = Annotated[Number, Field(ge=0)]
File = Annotated[Any, BeforeValidator(_file)]


class Robot(BaseModel):
    """The model and motion from which each line that names a `joint` gets its duty."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    urdf: File = Field(description="The URDF: the name of a file that comes with the request, or its text")
    motion: File = Field(description="A log with `time [s]` and `NAME [rad]` for each joint: its name, or its text")
    payload_kg: Amount = Field(description="Tool and workpiece, as far as the model lacks them; 0 if there is none")
    payload_link: str | None = Field(None, description="The link that carries the payload, if not the tip of the arm")
    payload_offset_mm: Annotated[list[Number], Field(min_length=3, max_length=3)] | None = Field(
        None, description="The payload's centre of mass as x, y and z in that link's frame"
    )
    payload_inertia_kgm2: Amount = Field(0, description="The payload's own inertia, taken about every axis")
    up: Literal["x", "y", "z", "-x", "-y", "-z"] = Field("z", description="The root link's axis that points up")
    massless: list[str] = Field([], description="Links that rightly have no mass")
    held: dict[str, Number] = Field({}, description="Joints that stand still, each with its position in rad or m")


def read_robot(content: Any) -> Robot:
    if not isinstance(content, Mapping):
        raise InputError([Problem("", "robot", "must be an object with urdf, motion and payload_kg")])
    if repeated := getattr(content, "repeated", ()):
        raise InputError([Problem("", f"robot.{repeated[0]}", "is given twice")])
    try:
        return Robot.model_validate({name: value for name, value in content.items() if value is not None})
    except ValidationError as error:
        faults = describe_faults(
            error.errors(), lambda at: "unknown field" + did_you_mean(str(at[-1]), Robot.model_fields)
        )
        raise InputError(
            Problem("", f"robot.{name}", cause.removeprefix("Value error, ")) for name, cause in faults
        ) from error
