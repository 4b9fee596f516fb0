"""A request's `robot`."""

from collections.abc import Mapping
from os import PathLike
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WithJsonSchema

from catalog.spelling import did_you_mean
from rules.errors import InputError, Problem
from rules.intake.faults import describe_faults

MAX_FACE_OFFSET_MM = 10_000
IN_METRES = "is less than 1 mm, so it seems to be in metres like the model: give it in millimetres, or as 0"


def _no_boolean(value: Any) -> Any:
    return str(value).lower() if isinstance(value, bool) else value


def _file(value: Any) -> Any:
    if not isinstance(value, str | PathLike) or not value:
        raise ValueError("must be the name of a file, or its text")
    return value


def _millimetres(offset: list[float]) -> list[float]:
    if 0 < max(map(abs, offset)) < 1:
        raise ValueError(IN_METRES)
    return offset


Number = Annotated[float, BeforeValidator(_no_boolean), Field(allow_inf_nan=False, ge=-1e6, le=1e6)]
Amount = Annotated[Number, Field(ge=0)]
File = Annotated[Any, BeforeValidator(_file), WithJsonSchema({"type": "string", "minLength": 1})]
Offset = Annotated[list[Number], Field(min_length=3, max_length=3), AfterValidator(_millimetres)]


class Robot(BaseModel):
    """The model and motion from which each line that names a `joint` gets its duty."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    urdf: File = Field(description="The URDF: the name of a file that comes with the request, or its text")
    motion: File = Field(description="A log with `time [s]` and `NAME [rad]` for each joint: its name, or its text")
    payload_kg: Amount = Field(description="Tool and workpiece, as far as the model lacks them; 0 if there is none")
    payload_link: str | None = Field(None, description="The link that carries the payload, if not the tip of the arm")
    payload_offset_mm: Offset | None = Field(
        None, description="The payload's centre of mass as x, y and z in that link's frame"
    )
    payload_inertia_kgm2: Amount = Field(0, description="The payload's own inertia, taken about every axis")
    up: Literal["x", "y", "z", "-x", "-y", "-z"] = Field("z", description="The root link's axis that points up")
    massless: list[str] = Field([], description="Links that rightly have no mass")
    held: dict[str, Number] = Field({}, description="Joints that stand still, each with its position in rad or m")


def with_robot_fields(request_schema: dict[str, Any]) -> dict[str, Any]:
    """The engine's JSON Schema of a request, with the fields that are turned into duties before it gets one."""
    fields = request_schema["properties"]
    fields["robot"] = Robot.model_json_schema()
    fields["lines"]["items"]["properties"]["face_offset_mm"] = {
        "type": ["number", "null"],
        "minimum": -MAX_FACE_OFFSET_MM,
        "maximum": MAX_FACE_OFFSET_MM,
        "description": "With `robot`: from the origin of the line's `joint` to the output face, along the joint's axis",
    }
    return request_schema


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
