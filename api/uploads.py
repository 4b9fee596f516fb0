"""Bodies that carry a BOM or an overlay. Only their bytes are read: a name in them never opens a file."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace

from fastapi import Request
from python_multipart.exceptions import FormParserError
from starlette.datastructures import UploadFile

from api.limits import MAX_FILES
from api.middleware import allow_large_body
from api.problems import Refusal, about_the_body, fault, invalid, unknown_name
from audit.register.validations import UNNAMED
from formats.reading import Reading, Upload, read_upload
from rules.errors import PackError
from rules.intake.request import storable_text
from rules.language.pack import Pack, with_overlay

MULTIPART = "multipart/form-data"
MAX_TEXT = 2000
_DOCUMENTS = {"": "json", "application/json": "json", "application/yaml": "yaml", "application/x-yaml": "yaml"}
_DOCUMENT_NAME = "request body"
# Files that the request refers to by name.
_NAMED_FILES = ("trace", "urdf", "motion")
_BOM_FILES = ("bom", "file", "loads", "mapping", *_NAMED_FILES)


@dataclass
class Form:
    files: dict[str, list[Upload]] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)

    def expect(self, files: Collection[str], texts: Collection[str]) -> None:
        """Refuse any other field. A misspelt `loads` would otherwise be dropped without a word."""
        if faults := list(self._faults(files, texts)):
            raise invalid(*faults)

    def _faults(self, files: Collection[str], texts: Collection[str]) -> Iterator[dict[str, str]]:
        for name in self.files | self.texts:
            if name not in files and name not in texts:
                yield unknown_name("form", name, [*files, *texts])
            elif name in self.texts and name in files:
                yield fault("form", name, "must be an uploaded file (with curl, -F NAME=@FILE), not text or a path")
            elif name in self.files and name in texts:
                yield fault("form", name, "must be text, not a file")
            elif len(self.texts.get(name, "")) > MAX_TEXT:
                yield fault("form", name, f"is longer than {MAX_TEXT} characters")

    def one_file(self, *names: str) -> Upload | None:
        found = [upload for name in names for upload in self.files.get(name, [])]
        if len(found) > 1:
            raise invalid(fault("form", names[0], "takes one file; each of bom, loads and mapping has its own field"))
        return found[0] if found else None


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


async def read_form(request: Request) -> Form:
    """Fields left empty, as a browser sends them, are left out."""
    allow_large_body(request)
    form = Form()
    try:
        async with request.form(max_files=MAX_FILES, max_fields=100) as fields:
            for name, value in fields.multi_items():
                if isinstance(value, UploadFile):
                    if value.filename or value.size:
                        upload = Upload(storable_text(value.filename or name), await value.read())
                        form.files.setdefault(name, []).append(upload)
                elif name in form.texts:
                    raise invalid(fault("form", name, "is given more than once"))
                elif value:
                    form.texts[name] = value
    except (FormParserError, UnicodeError) as error:
        raise Refusal(400, f"The body is not valid {MULTIPART}: {error}") from error
    return form


async def read_bom_body(request: Request, texts: Collection[str] = ()) -> Form | Upload:
    """The files of a multipart body, or a body that is itself a request."""
    kind = media_type(request)
    if kind == MULTIPART:
        form = await read_form(request)
        if len(form.files) == 1 and not form.files.keys() & _BOM_FILES:
            # With nothing beside it, a file can only be the BOM, whatever the client called the field.
            form.files = {"bom": form.files.popitem()[1]}
        form.expect(_BOM_FILES, ("machine", "revision", *texts))
        return form
    if kind not in _DOCUMENTS:
        raise Refusal(415, f"Send a request as application/json or application/yaml, or files as {MULTIPART}.")
    allow_large_body(request)
    return Upload(f"{_DOCUMENT_NAME}.{_DOCUMENTS[kind]}", await request.body())


def read_submission(body: Form | Upload, pack: Pack) -> Reading:
    if isinstance(body, Upload):
        return _read_document(body, pack)
    bom, loads, mapping = body.one_file("bom", "file"), body.one_file("loads"), body.one_file("mapping")
    if bom is None:
        raise invalid(fault("form", "bom", "is required: the BOM or request file"))
    return read_upload(
        bom,
        pack,
        loads=loads,
        mapping=mapping,
        traces=[file for name in _NAMED_FILES for file in body.files.get(name, [])],
        machine=body.texts.get("machine"),
        revision=body.texts.get("revision"),
    )


def body_size(body: Form | Upload) -> int:
    uploads = [body] if isinstance(body, Upload) else [upload for group in body.files.values() for upload in group]
    return sum(len(upload.data) for upload in uploads)


def _read_document(document: Upload, pack: Pack) -> Reading:
    with about_the_body():
        reading = read_upload(document, pack)
    # The reader names a nameless machine after its file, which would make unrelated bodies revisions of each other.
    if reading.request.machine == _DOCUMENT_NAME:
        return replace(reading, request=replace(reading.request, machine=UNNAMED))
    return reading


async def read_overlay_form(request: Request, texts: Collection[str] = ()) -> Form:
    if media_type(request) != MULTIPART:
        raise Refusal(415, f"Send the overlay's files as {MULTIPART}.")
    form = await read_form(request)
    form.expect(("overlay",), ("shipped", *texts))
    return form


def proposed_pack(form: Form) -> Pack:
    """Each file's name is its path inside the overlay folder."""
    uploads = form.files.get("overlay", [])
    # Said outright, so that a script whose files went missing does not remove the site's rules.
    if form.texts.get("shipped", "false") != ("false" if uploads else "true"):
        raise invalid(fault("form", "overlay", "send either the overlay's files, or shipped=true for no overlay"))
    files: dict[str, bytes] = {}
    for name, data in uploads:
        if name in files:
            raise invalid(fault("form", "overlay", f"{name} is given twice"))
        if "\\" in name or {"", ".", ".."} & set(name.split("/")):
            raise invalid(
                fault("form", "overlay", f"{name} must be a path inside the overlay, such as rules/site.yaml")
            )
        files[name] = data
    try:
        return with_overlay(files)
    except PackError as error:
        raise invalid(fault("form", "overlay", str(error))) from error
