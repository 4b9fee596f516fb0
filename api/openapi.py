"""The OpenAPI document: the bodies that routes read themselves, their errors, and the role that each needs."""

from collections.abc import Iterable
from typing import Any

from fastapi import APIRouter, FastAPI
from fastapi.openapi.utils import get_openapi
from fastapi.responses import Response
from fastapi.routing import APIRoute

from api.access import Needs, dependants
from api.problems import KINDS, MEDIA_TYPE, TYPE_PREFIX, fault
from api.schemas.common import Problem
from api.uploads import MULTIPART
from formats.reading.robots.fields import with_robot_fields
from rules.intake.line_schema import request_schema
from rules.language.pack import shipped_pack

_SCHEMAS = "#/components/schemas/"
_FILE = {"type": "string", "format": "binary", "contentMediaType": "application/octet-stream"}

_CONVEYOR_DUTY = {
    "input_speed_rpm": 1450,
    "torque_nm": 300,
    "hours_per_day": 8,
    "starts_per_hour": 2,
    "load_class": "uniform",
    "holds_load": False,
    "ambient_c": 25,
    "mounting": "standard",
}
_JOINT = {
    "id": "J2",
    "part": "WPU-50-100-CR",
    "ambient_c": 25,
    "mounting": "horizontal",
    "required_life_h": 7000,
    "duty": [
        {"time_s": 0.3, "speed_rpm": 10, "torque_nm": 30},
        {"time_s": 3, "speed_rpm": 20, "torque_nm": 15},
        {"time_s": 0.3, "speed_rpm": 10, "torque_nm": -25},
        {"time_s": 1, "speed_rpm": 0, "torque_nm": 0},
    ],
}
REQUEST_EXAMPLES: dict[str, dict[str, Any]] = {
    "robot": {"summary": "A strain wave joint", "value": {"machine": "RB-6", "revision": "C", "lines": [_JOINT]}},
    "conveyor": {
        "summary": "A worm unit, and a line that is no reducer",
        "value": {
            "machine": "CV-20",
            "revision": "A",
            "lines": [{"id": "drive", "part": "BP120-60", **_CONVEYOR_DUTY}, {"id": "belt", "part": "Belt 600 mm"}],
        },
    },
}
SELECTION_EXAMPLE = {"lines": [{"id": "drive", "family": "worm", "ratio": 60, **_CONVEYOR_DUTY}]}
_PROBLEM_EXAMPLE = {
    "type": TYPE_PREFIX + KINDS[422][0],
    "title": KINDS[422][1],
    "status": 422,
    "detail": "request body.json: lines: must be a list",
    "errors": [fault("request body.json", "lines", "must be a list", "#/lines")],
    "request_id": "0b7c1f0e6d2a4c39a1f25e8d7b3c9a44",
}


def files(*media_types: str) -> dict[str, Any]:
    """The arguments of a route that answers with a file."""
    return {"response_class": Response, "responses": {200: {"content": {kind: {} for kind in media_types}}}}


def _form(properties: dict[str, Any], required: Iterable[str] = ()) -> dict[str, Any]:
    schema = {"type": "object", "properties": properties, "required": list(required), "additionalProperties": False}
    return {MULTIPART: {"schema": schema}}


def _bom_form(*texts: str) -> dict[str, Any]:
    properties = {
        "bom": _FILE | {"description": "A CSV, TSV, XLSX, JSON, YAML or PLM XML file. Its name's suffix says which."},
        "loads": _FILE | {"description": "A table of loads, keyed by position."},
        "mapping": _FILE | {"description": "What the columns mean, where their names do not say."},
        "trace": {"type": "array", "items": _FILE, "description": "The servo logs that lines name."},
        "urdf": _FILE | {"description": "The model that `robot.urdf` names."},
        "motion": _FILE | {"description": "The log of joint positions that `robot.motion` names."},
        "machine": {"type": "string", "description": "Left out: the name in the file, or else the file's name."},
    }
    return _form(properties | {name: {"type": "string"} for name in ("revision", *texts)}, ["bom"])


def bom_body(*texts: str) -> dict[str, Any]:
    document = {"schema": {"$ref": _SCHEMAS + "Request"}, "examples": REQUEST_EXAMPLES}
    return {"requestBody": {"required": True, "content": {"application/json": document} | _bom_form(*texts)}}


def loads_sheet_body() -> dict[str, Any]:
    files = {name: _bom_form()[MULTIPART]["schema"]["properties"][name] for name in ("loads", "mapping", "trace")}
    texts = {name: {"type": "string"} for name in ("version", "reason")}
    return {"requestBody": {"required": True, "content": _form(files | texts, ["loads"])}}


def selection_body() -> dict[str, Any]:
    lines = {"type": "array", "items": {"type": "object", "description": "As in a request, with `family` for `part`."}}
    robot = {"$ref": _SCHEMAS + "Request/properties/robot"}
    schema = {"type": "object", "required": ["lines"], "properties": {"lines": lines, "robot": robot}}
    document = {"schema": schema, "example": SELECTION_EXAMPLE}
    return {"requestBody": {"required": True, "content": {"application/json": document} | _bom_form()}}


def overlay_body(*texts: str) -> dict[str, Any]:
    properties = {
        "overlay": {"type": "array", "items": _FILE, "description": "Each named by its path, as rules/site.yaml."},
        "shipped": {"enum": ["true", "false"], "description": "`true`, with no files, for no overlay at all."},
    }
    content = _form(properties | {name: {"type": "string"} for name in texts}, texts)
    return {"requestBody": {"required": True, "content": content}}


def document(app: FastAPI, routers: Iterable[APIRouter]) -> dict[str, Any]:
    """It needs no token, so it describes the shipped pack and gives away nothing of the site's."""
    content = get_openapi(title=app.title, version=app.version, description=app.description, routes=app.routes)
    components = content["components"]
    for replaced in ("HTTPValidationError", "ValidationError"):
        components["schemas"].pop(replaced, None)
    problem = Problem.model_json_schema(ref_template=_SCHEMAS + "{model}")
    problem["examples"] = [_PROBLEM_EXAMPLE]
    request = with_robot_fields(request_schema(shipped_pack()))
    components["schemas"] |= problem.pop("$defs") | {"Problem": problem, "Request": request}
    components["responses"] = {
        kind: {"description": title, "content": {MEDIA_TYPE: {"schema": {"$ref": _SCHEMAS + "Problem"}}}}
        for kind, title in KINDS.values()
    }
    for route in (route for router in routers for route in router.routes):
        if isinstance(route, APIRoute) and route.include_in_schema:
            [method] = route.methods or set()
            _add_access(content["paths"][route.path_format][method.lower()], route)
    return content


def _add_access(operation: dict[str, Any], route: APIRoute) -> None:
    role = next((each.call.role for each in dependants(route.dependant) if isinstance(each.call, Needs)), None)
    if role is None:
        return
    operation["x-role"] = role.value
    operation["description"] = f"{operation.get('description', '')}\n\nRole: `{role}` or above.".strip()
    statuses = [401, 403, 404, 409, 422, 429, 500, 503, *((400, 413, 415) if "requestBody" in operation else ())]
    for status in sorted(statuses):
        operation["responses"][str(status)] = {"$ref": f"#/components/responses/{KINDS[status][0]}"}
