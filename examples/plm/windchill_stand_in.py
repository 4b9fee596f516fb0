"""A stand-in for Windchill's REST services, for the tests and the benchmark. It is not Windchill.

Names and shapes follow a published `$metadata` of the OData domain ProdMgmt: `Part`, `PartUse`, `AXLEntry`,
`PartStructureItem` and the bound action `GetPartStructure`. It is strict where a real server is said to be: it wants
credentials, `Accept` and a nonce, sends small pages, and expands only what is asked for.
"""

import re
import secrets
import threading
from base64 import b64encode
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import Any
from urllib.parse import parse_qsl, unquote, urlencode, urlsplit

import orjson

ROOT = "/Windchill/servlet/odata"
USER, PASSWORD = "gearproof", "correct horse"
_STRUCTURE = re.compile(r"ProdMgmt/Parts\('OR:wt\.part\.WTPart:([^']+)'\)/PTC\.ProdMgmt\.GetPartStructure")
Answer = tuple[int, Any]


@dataclass
class Part:
    name: str
    revision: str = "A"
    end_item: bool = False
    uses: dict[str, str] = field(default_factory=dict)  # part numbers by find number
    manufacturer_parts: list[str] = field(default_factory=list)
    hidden: bool = False  # from this account


@dataclass
class StandIn:
    parts: dict[str, Part] = field(default_factory=dict)
    url: str = ""
    page_size: int = 25
    most_levels: int = 10
    nonce: str = field(default_factory=secrets.token_urlsafe)
    asked: list[str] = field(default_factory=list)
    # Called with each path. It may wait, or answer in the server's place.
    interfere: Callable[[str], Answer | None] = lambda path: None

    def answer(self, method: str, target: str, headers: Any) -> Answer:
        address = urlsplit(target)
        path, query = unquote(address.path).removeprefix(f"{ROOT}/"), dict(parse_qsl(address.query))
        self.asked.append(path)
        if headers["Authorization"] != "Basic " + b64encode(f"{USER}:{PASSWORD}".encode()).decode():
            return 401, None
        if "application/json" not in (headers["Accept"] or ""):
            return 400, None
        if answer := self.interfere(path):
            return answer
        if (method, path) == ("GET", "PTC/GetCSRFToken()"):
            return 200, {"NonceKey": "CSRF_NONCE", "NonceValue": self.nonce}
        if (method, path, query.get("$filter")) == ("GET", "ProdMgmt/Parts", "EndItem eq true"):
            numbers = [number for number, part in self.parts.items() if part.end_item and not part.hidden]
            return 200, self._page(path, query, numbers, lambda number: self._part(number, ""))
        if method == "GET" and path == "ProdMgmt/Components":
            uses, above = list(self.parts[query["of"]].uses.items()), int(query["level"])
            return 200, self._page(path, query, uses, lambda use: self._item(*use, query["$expand"], above + 1))
        if method == "POST" and (found := _STRUCTURE.fullmatch(path)) and found[1] in self.parts:
            if headers["CSRF_NONCE"] != self.nonce:
                return 400, {"error": {"code": None, "message": "The nonce is not valid."}}
            return 200, self._item("", found[1], query.get("$expand", ""), 0)
        return 404, None

    def _page(self, path: str, query: dict[str, str], items: list[Any], shown: Callable[[Any], Any]) -> dict[str, Any]:
        start = int(query.get("$skiptoken", 0))
        page: dict[str, Any] = {"value": [shown(item) for item in items[start : start + self.page_size]]}
        if start + self.page_size < len(items):
            following = urlencode(query | {"$skiptoken": start + self.page_size})
            page["@odata.nextLink"] = f"{self.url}/servlet/odata/{path}?{following}"
        return page

    def _part(self, number: str, expand: str) -> dict[str, Any]:
        part = self.parts[number]
        shown: dict[str, Any] = {"ID": f"OR:wt.part.WTPart:{number}", "Number": number, "Name": part.name}
        shown |= {"Revision": part.revision, "View": "Design"}
        if "AXLEntries($expand=ManufacturerPartReference)" in expand:
            shown["AXLEntries"] = [{"ManufacturerPartReference": {"Number": each}} for each in part.manufacturer_parts]
        return shown

    def _item(self, find_number: str, number: str, expand: str, level: int) -> dict[str, Any]:
        part = self.parts[number]
        item: dict[str, Any] = {"Resolved": not part.hidden, "HasChildren": bool(part.uses) and not part.hidden}
        item["HasUnresolvedObjectsByAccessRights"] = None if level else self._hides(number, set())
        if level and "PartUse" in expand:
            item["PartUse"] = {"FindNumber": find_number, "LineNumber": None, "Quantity": 1.0, "Unit": {"Value": "ea"}}
        if part.hidden:
            return item | {"PartId": None, "PartNumber": None, "PartName": None, "Part": None}
        item |= {"PartId": f"OR:wt.part.WTPart:{number}", "PartNumber": number, "PartName": part.name}
        if level and "$expand=Part(" in expand:
            item["Part"] = self._part(number, expand)
        if expand.startswith("Components") and level < (self.most_levels if "$levels=max" in expand else 1):
            query = {"of": number, "level": str(level), "$expand": expand}
            page = self._page(
                "ProdMgmt/Components", query, list(part.uses.items()), lambda use: self._item(*use, expand, level + 1)
            )
            item |= {"Components" + name.removeprefix("value"): content for name, content in page.items()}
        return item

    def _hides(self, number: str, seen: set[str]) -> bool:
        seen.add(number)
        part = self.parts[number]
        return part.hidden or any(self._hides(each, seen) for each in part.uses.values() if each not in seen)


@contextmanager
def running(stand_in: StandIn) -> Iterator[StandIn]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            self.rfile.read(int(self.headers["Content-Length"] or 0))
            status, content = stand_in.answer(self.command, self.path, self.headers)
            body = content if isinstance(content, bytes) else orjson.dumps(content)
            with suppress(ConnectionError):
                self.send_response(status)
                self.send_header("Content-Type", "application/json")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, format: str, *args: Any) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        stand_in.url = f"http://127.0.0.1:{server.server_port}/Windchill"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield stand_in
        finally:
            server.shutdown()
