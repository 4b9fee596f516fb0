"""PTC Windchill, over the OData domain ProdMgmt of its REST services. It only reads; results go to a folder."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import Any, Self
from urllib.parse import quote, urlencode

import orjson
from pydantic import Field, model_validator

from audit.database.blobs import content_hash
from rules.errors import InputError, Problem
from rules.language.pack import Pack
from worker.plm.connectors.interface import (
    Bom,
    ConfigPath,
    Connector,
    Listed,
    PlmAwayError,
    PlmError,
    Result,
    Structure,
)
from worker.plm.connectors.results import write_files
from worker.plm.connectors.tree import HIDDEN, Node, request_of
from worker.plm.connectors.web import Web, WebConfig, read_secret

Record = dict[str, Any]
_NEXT = "@odata.nextLink"
_MOST_PAGES = 10_000
_VARIABLE = r"^[A-Za-z_]\w{0,63}$"


class WindchillConfig(WebConfig):
    user: str | None = None
    password_env: str = Field("WINDCHILL_PASSWORD", pattern=_VARIABLE)
    password_file: ConfigPath | None = None
    token_env: str | None = Field(None, pattern=_VARIABLE)
    token_file: ConfigPath | None = None
    filter: str = "EndItem eq true"
    navigation_criteria: str | None = None
    mpn_attribute: str | None = Field(None, pattern=r"^\w+$")
    approved_manufacturers: bool = False
    results: ConfigPath | None = None

    @model_validator(mode="after")
    def _one_way_in(self) -> Self:
        if bool(self.user) == bool(self.token_env or self.token_file):
            raise ValueError("give either user, for a password, or token_env or token_file")
        return self

    @property
    def writes_back(self) -> bool:
        return self.results is not None


class Windchill(Connector):
    Config = WindchillConfig

    def __init__(self, config: WindchillConfig) -> None:
        self._config = config
        self._opened: Web | None = None
        self._nonce: dict[str, str] = {}
        makers = ";$expand=AXLEntries($expand=ManufacturerPartReference)" if config.approved_manufacturers else ""
        part = f"Part($select={','.join(filter(None, ['Number', 'Name', config.mpn_attribute]))}{makers})"
        self._expansion = _query({"$expand": f"Components($expand={part},PartUse;$levels=max)"})

    @property
    def _web(self) -> Web:
        """Opened when it is first needed, since writing a result takes no credentials."""
        if self._opened is None:
            config = self._config
            if config.user:
                password = read_secret("password", config.password_env, config.password_file)
                authorization = "Basic " + b64encode(f"{config.user}:{password}".encode()).decode()
            else:
                authorization = "Bearer " + read_secret("token", config.token_env or "", config.token_file)
            base = config.url if "/servlet/odata" in config.url else f"{config.url}/servlet/odata"
            self._opened = Web("Windchill", config, base, authorization)
        return self._opened

    def close(self) -> None:
        if self._opened:
            self._opened.close()

    def machines(self, known: Collection[str]) -> list[Listed]:
        asked = {
            "$filter": self._config.filter,
            "$select": "ID,Number,Revision,View",
            "ptc.search.latestversion": "true",
        }
        by_number: dict[str, dict[str, Record]] = defaultdict(dict)
        for part in self._pages(f"ProdMgmt/Parts?{_query(asked)}"):
            if not (isinstance(part.get("ID"), str) and isinstance(part.get("Number"), str)):
                raise PlmError("Windchill listed a part without its ID or Number. May this account read them?")
            by_number[part["Number"]][part["ID"]] = part
        return [Listed(number, list(parts.values())) for number, parts in by_number.items()]

    def structure(self, listed: Listed) -> Structure:
        if len({part.get("View") or "" for part in listed.detail}) > 1:
            raise InputError(
                [Problem(listed.key, "", "is in several views. Choose one in `filter`, as View eq 'Design'")]
            )
        part = max(listed.detail, key=lambda each: (len(each.get("Revision") or ""), each.get("Revision") or ""))
        revision, key = part.get("Revision") or "", quote(part["ID"].replace("'", "''"), safe=":")
        try:
            content = self._post(f"ProdMgmt/Parts('{key}')/PTC.ProdMgmt.GetPartStructure?{self._expansion}")
        except PlmError as error:
            if error.status != 403:
                raise
            content = b'{"HasUnresolvedObjectsByAccessRights": true}'
        if _NEXT.encode() in content:
            content = orjson.dumps(self._with_all_pages(self._web.parsed(content)))
        return Structure(content_hash(revision.encode() + content), partial(self._read, listed.key, revision, content))

    def write_back(self, address: Mapping[str, Any], result: Result) -> None:
        if self._config.results:
            write_files(self._config.results, result)

    def _post(self, path: str) -> bytes:
        criteria = self._config.navigation_criteria
        post = partial(self._web.fetch, "POST", path, json={"NavigationCriteria": {"ID": criteria}} if criteria else {})
        if self._nonce:
            try:
                return post(headers=self._nonce)
            except PlmError as error:
                # A nonce ends with its session.
                if error.status not in (400, 403):
                    raise
        token = self._web.json("GET", "PTC/GetCSRFToken()")
        value = token.get("NonceValue") if isinstance(token, dict) else None
        if not (isinstance(value, str) and value.isascii() and value.isprintable()):
            raise PlmError("Windchill gave no CSRF nonce.")
        self._nonce = {"CSRF_NONCE": value}
        return post(headers=self._nonce)

    def _pages(self, link: str | None) -> Iterator[Record]:
        seen: set[str] = set()
        while link:
            if link in seen or len(seen) > _MOST_PAGES:
                raise PlmError("Windchill's pages do not come to an end.")
            seen.add(link)
            page = self._web.json("GET", link, headers={"Prefer": "odata.maxpagesize=2000"})
            records = page.get("value") if isinstance(page, dict) else None
            if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
                raise PlmError("The answer of Windchill is no OData collection. Check `url`.")
            yield from records
            link = _following(page.get(_NEXT))

    def _with_all_pages(self, root: Any) -> Any:
        """A link that cannot be followed stays where it is, and makes its line incomplete."""
        waiting, pages = [root], 0
        while waiting:
            node = waiting.pop()
            if not isinstance(node, dict):
                continue
            if (link := _following(node.get(f"Components{_NEXT}"))) and (pages := pages + 1) < _MOST_PAGES:
                try:
                    node["Components"] = [*(node.get("Components") or ()), *self._pages(link)]
                    del node[f"Components{_NEXT}"]
                except PlmAwayError:
                    raise
                except PlmError:
                    node[f"Components{_NEXT}"] = "not followed"
            waiting += node.get("Components") or ()
        return root

    def _read(self, number: str, revision: str, content: bytes, pack: Pack, _: Mapping[str, Any]) -> Bom:
        root = self._web.parsed(content)
        if not isinstance(root, dict):
            raise PlmError("The answer of Windchill is no part structure.")
        return Bom(request_of(self._node(root), pack, plm="Windchill", machine=number, revision=revision))

    def _node(self, item: Any) -> Node:
        item = item if isinstance(item, dict) else {"Resolved": False}
        part, use, components = item.get("Part") or {}, item.get("PartUse") or {}, item.get("Components") or []
        number = item.get("PartNumber") or part.get("Number") or ""
        makers = [entry.get("ManufacturerPartReference") or {} for entry in part.get("AXLEntries") or ()]
        stated = part.get(self._config.mpn_attribute) or []
        node = Node(
            position=str(use.get("FindNumber") or use.get("LineNumber") or number),
            item=number,
            name=item.get("PartName") or part.get("Name") or ("" if number else "Hidden part"),
            makers_numbers=[
                *map(str, stated if isinstance(stated, list) else [stated]),
                *(each["Number"] for each in makers if each.get("Number")),
            ],
            maker=" ".join(makers[0].get("ManufacturerName") or ()) if len(makers) == 1 else "",
            quantity=use.get("Quantity"),
            identity=number or None,
            children=lambda _: map(self._node, components),
        )
        secured = any(name.endswith("@PTC.AccessException") for each in (item, part) for name in each)
        if item.get("Resolved") is False or item.get("HasUnresolvedObjectsByAccessRights") or secured:
            node.faults.append(HIDDEN)
        elif any(name.endswith(_NEXT) for each in (item, part) for name in each) or (
            item.get("HasChildren") and not components
        ):
            node.faults.append("Windchill did not send all that is in this assembly, so the structure was cut short")
        return node


def _following(link: object) -> str | None:
    """A relative link starts from the domain."""
    return None if not link else str(link) if "://" in str(link) or str(link)[0] == "/" else f"ProdMgmt/{link}"


def _query(options: Mapping[str, str]) -> str:
    # OData servers do not all take a plus for a space.
    return urlencode(options, safe="$(),;='", quote_via=quote)
