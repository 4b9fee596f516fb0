"""Events, webhooks and deliveries."""

from datetime import datetime
from typing import Any, Literal

from pydantic import BaseModel, Field


class CloudEvent(BaseModel):
    specversion: Literal["1.0"]
    id: str
    type: str
    source: str
    subject: str
    time: datetime
    data: dict[str, Any]


class Events(BaseModel):
    events: list[CloudEvent]
    cursor: int = Field(description="Keep it, and pass it as `cursor` in the next poll.")
    missed: int = Field(0, description="With cursor 0, once events have been pruned: the number of the last of those.")


class Webhook(BaseModel):
    id: int
    url: str
    types: list[str]
    state: Literal["active", "disabled"] = Field(description="`disabled` after the receiver answered 410.")
    created_by: str
    created_at: datetime


class NewWebhook(Webhook):
    secret: str = Field(description="The Standard Webhooks signing secret. It is shown only here.")


class Delivery(BaseModel):
    id: int
    webhook: int
    event: str
    type: str
    state: Literal["pending", "delivered", "dead"]
    attempts: int
    next_attempt_at: datetime | None
    error: str | None


class Retried(BaseModel):
    retried: int
