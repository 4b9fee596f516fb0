"""Forms with many fields, repeated fields or attachments."""

from dataclasses import dataclass, field
from typing import Annotated

from fastapi import Depends, Request
from starlette.datastructures import UploadFile

from api.console.access import CSRF_FIELD, refuse_forgery
from api.middleware import allow_large_body
from api.problems import Refusal
from audit.quality.attachments import MAX_BYTES, MAX_FILES, Attachment
from formats.reading import Upload
from rules.intake.request import storable_text

_MAX_FIELDS = 5000


@dataclass
class LongForm:
    values: dict[str, list[str]] = field(default_factory=dict)
    uploads: list[Upload] = field(default_factory=list)

    @property
    def texts(self) -> dict[str, str]:
        return {name: values[-1] for name, values in self.values.items()}

    def attachments(self) -> list[Attachment]:
        return [Attachment.of(*upload) for upload in self.uploads]


async def _long_form(request: Request) -> LongForm:
    allow_large_body(request)
    form = LongForm()
    async with request.form(max_files=10 * MAX_FILES, max_fields=_MAX_FIELDS) as fields:
        for name, value in fields.multi_items():
            if not isinstance(value, UploadFile):
                form.values.setdefault(name, []).append(storable_text(value))
            elif value.filename:
                form.uploads.append(Upload(storable_text(value.filename), await value.read(MAX_BYTES + 1)))
    refuse_forgery(request, form.values.pop(CSRF_FIELD, [""])[-1])
    return form


def field_errors(refusal: Refusal | None) -> dict[str, str]:
    return {error["field"]: error["detail"] for error in refusal.errors} if refusal else {}


# It allows a large body, so it stands after the role in a route's parameters.
PostedLong = Annotated[LongForm, Depends(_long_form)]
