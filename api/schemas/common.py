"""Pages, problems and health."""

from typing import Generic, TypeVar

from pydantic import BaseModel, Field

Item = TypeVar("Item")


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    next: str | None = Field(description="Pass it as `cursor` for the next page. Null on the last.")


class Fault(BaseModel):
    place: str = Field(description="`query`, `header`, `path`, `body`, `form`, or a place in a file.")
    field: str
    detail: str
    pointer: str = Field("", description="A JSON Pointer into the body, where that is JSON.")


class Problem(BaseModel):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    errors: list[Fault]
    request_id: str = Field(description="Also in the X-Request-ID header and the service's log.")


class Health(BaseModel):
    status: str


class Readiness(Health):
    checks: dict[str, bool]
    causes: dict[str, str] = Field({}, description="Why, for each check that failed.")
