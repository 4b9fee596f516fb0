"""The documents behind a decision."""

from collections.abc import Sequence
from typing import Any

from fastapi import APIRouter, Request, Response

from api.access import Quality, Viewer
from api.downloads import attachment_download
from api.openapi import files
from api.problems import Refusal, fault, invalid
from api.responses import Json
from api.schemas.decisions import Decision
from api.service import ServiceDep
from api.uploads import MULTIPART, media_type, read_form
from audit.quality.attachments import MAX_BYTES, Attachment
from audit.quality.batches import attach_to
from formats.reading import Upload

router = APIRouter(prefix="/v1/decisions/{id}/attachments", tags=["decisions"])

FILES_SCHEMA = {"type": "array", "items": {"type": "string", "format": "binary"}, "description": "Such as a letter."}
_FORM = {"type": "object", "properties": {"attachment": FILES_SCHEMA}, "required": ["attachment"]}
_BODY: dict[str, Any] = {"requestBody": {"required": True, "content": {MULTIPART: {"schema": _FORM}}}}


def checked_files(uploads: Sequence[Upload]) -> list[Attachment]:
    for name, data in uploads:
        if len(data) > MAX_BYTES:
            raise Refusal(413, f"{name} has {len(data):,} bytes. An attachment may have at most {MAX_BYTES:,}.")
    return [Attachment.of(*upload) for upload in uploads]


@router.post("", status_code=201, response_model=Decision, openapi_extra=_BODY)
async def add_attachments(id: str, request: Request, service: ServiceDep, caller: Quality) -> Response:
    """Add documents to a decision. Each is hashed into the log, and none can be removed."""
    if media_type(request) != MULTIPART:
        raise Refusal(415, f"Send the files as {MULTIPART}.")
    form = await read_form(request)
    form.expect(("attachment",), ())
    if not form.files:
        raise invalid(fault("form", "attachment", "is required: the file to attach"))
    checked = await service.heavy(checked_files, form.files["attachment"])
    return Json(await service.heavy(attach_to, service.store, id, checked, actor=caller.name), 201)


@router.get("/{sha256}", **files("application/octet-stream"))
async def download_attachment(id: str, sha256: str, service: ServiceDep, _: Viewer) -> Response:
    """The file, as a download whatever its kind."""
    return await service.heavy(attachment_download, service.store, id, sha256)
