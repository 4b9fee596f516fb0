"""All that a person has typed. It travels in the form and in the page's address, so the server need keep none of it."""

from collections.abc import Callable, Mapping
from typing import Any
from urllib.parse import parse_qsl, urlencode

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile

from api.console.access import CSRF_FIELD, Needs, Viewer, refuse_forgery
from api.console.pages import link, redirect, render
from api.console.workbench.shelf import shelf
from api.middleware import allow_large_body
from api.problems import Refusal
from api.service import Service, ServiceDep
from audit.access.tokens import Role, Token
from formats.reading import Upload
from formats.reading.files.upload import base_name
from rules.intake.request import storable_text

# Proxies commonly refuse a request line of 8 KB, and the way through the sign-in page quotes the address again.
_LONGEST_ADDRESS = 4000
_MOST_FIELDS = 3000
_FILE = "_file."


class Draft(dict[str, str]):
    """A line's fields go by their own names, and the page's state by names that start with an underscore."""

    # What the pressed button asks for, and why it was not done.
    action = ""
    refusal: Refusal | None = None

    @classmethod
    def of(cls, fields: Mapping[str, Any]) -> "Draft":
        draft = cls({storable_text(n): storable_text(text) for n, text in fields.items() if str(text).strip()})
        draft.action = draft.pop("_do", "")
        return draft

    @classmethod
    def from_address(cls, request: Request) -> "Draft":
        fields = dict(request.query_params)
        if "_shelved" in fields:
            held = shelf.get(fields["_shelved"])
            if held is None or held.name != "draft":
                raise Refusal(404, "This draft was too long for an address, and the server no longer holds it.")
            fields = dict(parse_qsl(held.data.decode(errors="replace")))
        return cls.of(fields)

    def address(self, path: str) -> str:
        address = link(path, **self)
        if len(address) > _LONGEST_ADDRESS:
            return link(path, _shelved=shelf.put(Upload("draft", urlencode(self).encode())))
        return address

    def replace(self, old: Mapping[str, str], new: Mapping[str, str]) -> None:
        for name in list(old):
            self.pop(name, None)
        self.update({name: text for name, text in new.items() if text})


def draft_routes(path: str, answer: Callable[[Request, Service, Token, Draft], Response]) -> APIRouter:
    """A page that takes its draft from its address, or from its form."""
    router = APIRouter()

    @router.get(path)
    async def open_draft(request: Request, service: ServiceDep, person: Viewer) -> Response:
        return await service.heavy(answer, request, service, person, Draft.from_address(request))

    @router.post(path)
    async def change_draft(request: Request, service: ServiceDep) -> Response:
        sent = await _posted(request, service)
        return sent if isinstance(sent, Response) else await service.heavy(answer, request, service, sent[1], sent[0])

    return router


async def _posted(request: Request, service: Service) -> tuple[Draft, Token] | Response:
    """The draft and its sender, or the way to sign in and come back to it. A form that is out of date does nothing."""
    try:
        person = await service.light(Needs(Role.VIEWER), request, service)
    except Refusal as refusal:
        if refusal.status != 401:
            raise
        return _signed_out(request, Draft.of((await _read(request))[0]))
    allow_large_body(request)
    fields, files = await _read(request)
    offered = fields.pop(CSRF_FIELD, "")
    draft = Draft.of(fields)
    try:
        refuse_forgery(request, offered)
    except Refusal:
        draft.action = ""
        draft.refusal = Refusal(403, "The form was out of date or came from another site. Check it and send it again.")
        return draft, person
    for name, upload in files.items():
        draft[name] = await service.heavy(shelf.put, upload)
    return draft, person


async def _read(request: Request) -> tuple[dict[str, str], dict[str, Upload]]:
    fields, files = {}, {}
    async with request.form(max_files=4, max_fields=_MOST_FIELDS) as form:
        for name, value in form.multi_items():
            if not isinstance(value, UploadFile):
                fields[name] = value
            elif value.filename and name.startswith(_FILE):
                files[name.removeprefix(_FILE)] = Upload(storable_text(base_name(value.filename)), await value.read())
    return fields, files


def _signed_out(request: Request, draft: Draft) -> Response:
    draft.pop(CSRF_FIELD, "")
    address = link(request.scope["path"], **draft)
    if len(address) <= _LONGEST_ADDRESS:
        return redirect("/sign-in", next=address)
    return render(request, "workbench_signed_out.html", 401, draft=draft, path=request.scope["path"])
