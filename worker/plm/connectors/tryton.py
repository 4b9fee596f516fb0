"""Tryton's production module, over its REST interface. A product's first BOM is its current one."""

from base64 import b64encode, urlsafe_b64encode
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from fnmatch import fnmatchcase
from functools import partial
from typing import Any

import orjson
from pydantic import Field

from audit.database.blobs import content_hash
from audit.database.bulk import batches
from rules.language.pack import Pack
from worker.plm.connectors.interface import Bom, ConfigPath, Connector, Listed, PlmError, Result, Structure
from worker.plm.connectors.results import file_stem
from worker.plm.connectors.row_positions import RowPositions
from worker.plm.connectors.tree import HIDDEN, Node, request_of
from worker.plm.connectors.web import Web, WebConfig, read_secret

Record = dict[str, Any]
PAGE = 1000
# Nothing points to these records, so one that is hidden leaves no trace in the answers.
_MISSED_UNSEEN = ["production.bom.input", "product.product-production.bom", "product.identifier"]
_MARK = "Gearproof result "


class TrytonConfig(WebConfig):
    database: str = Field(pattern=r"^[\w.-]+$")
    key_env: str = Field("TRYTON_KEY", pattern=r"^[A-Za-z_]\w{0,63}$")
    key_file: ConfigPath | None = None
    machines: tuple[str, ...] = ()
    harmless_rules: tuple[str, ...] = ()

    @property
    def location(self) -> str:
        return f"{self.url}/{self.database}"


class Tryton(Connector):
    Config = TrytonConfig

    def __init__(self, config: TrytonConfig) -> None:
        self._patterns, self._harmless = config.machines, config.harmless_rules
        key = read_secret("application key", config.key_env, config.key_file)
        self._web = Web("Tryton", config, f"{config.location}/rest/model", f"Bearer {key}")

    def close(self) -> None:
        self._web.close()

    def machines(self, known: Collection[str]) -> list[Listed]:
        """Reads each table once. Machines share their assemblies, and a request for each would take far longer."""
        self._rules = self._hiding_rules()
        self._boms = self._by_id("production.bom", ["active", "code", "name", "inputs"])
        self._inputs = self._by_id("production.bom.input", ["product", "phantom_bom", "quantity"])
        self._first_bom = self._first_boms()
        used = {row["product"] for row in self._inputs.values()} - {None}
        self._products = {
            row["id"]: row
            for ids in batches(sorted(used | self._first_bom.keys()), 400)
            for row in self._search("product.product", ["active", "code", "name", "identifiers"], [["id", "in", ids]])
        }
        self._identifiers = self._by_id("product.identifier", ["type", "code"])
        names = {
            product: self._products[product]["code"] or self._products[product]["name"]
            for product, bom in self._first_bom.items()
            if self._products.get(product, {}).get("active") and self._boms.get(bom, {}).get("active", True)
        }
        if self._patterns:
            wanted = {each for each, name in names.items() if any(map(partial(fnmatchcase, name), self._patterns))}
        else:
            wanted = self._end_items(names.keys(), {each for each, name in names.items() if name in known})
        by_name = defaultdict(list)
        for product in sorted(wanted):
            by_name[names[product]].append(product)
        return [
            Listed(name if product == products[0] else f"{name} (product {product})", (name, product))
            for name, products in sorted(by_name.items())
            for product in products
        ]

    def structure(self, listed: Listed) -> Structure:
        name, product = listed.detail
        boms = sorted(self._below([product]))
        rows = [self._inputs.get(row, {}) for bom in boms for row in self._boms.get(bom, {}).get("inputs", ())]
        products = [self._products.get(row.get("product"), {}) for row in rows]
        identifiers = [self._identifiers.get(each) for row in products for each in row.get("identifiers", ())]
        links = [self._first_bom.get(each.get("id", 0)) for each in products]
        content = [
            self._rules,
            name,
            self._first_bom[product],
            [self._boms.get(bom) for bom in boms],
            rows,
            products,
            identifiers,
            links,
        ]
        return Structure(content_hash(orjson.dumps(content)), partial(self._read, name, product))

    def write_back(self, address: Mapping[str, Any], result: Result) -> None:
        if not self._search("production.bom", [], [["id", "=", address["bom"]]]):
            raise PlmError(f"The BOM of {result.machine} is no longer in Tryton, or is hidden from this account.", 404)
        resource, mark = f"production.bom,{address['bom']}", _MARK + result.token
        on_the_bom = [["resource", "=", resource]]
        if result.pdf and not self._search("ir.attachment", [], [*on_the_bom, ["description", "=", mark]]):
            data = {"__class__": "bytes", "base64": b64encode(result.pdf).decode()}
            name = f"{file_stem(result.machine)}-{result.token}.pdf"
            attachment = {"resource": resource, "name": name, "type": "data", "description": mark, "data": data}
            self._web.fetch("POST", "ir.attachment", params={"f": "id"}, json=attachment)
        notes = self._search("ir.note", ["message"], [*on_the_bom, ["message", "like", f"%{_MARK}%"]])
        if not (notes and mark in notes[-1]["message"]):
            note = {"resource": resource, "message": f"{result.text}\n\n{mark}"}
            self._web.fetch("POST", "ir.note", params={"f": "id"}, json=note)

    def _hiding_rules(self) -> list[str]:
        """The names of the record rules that keep rows of a BOM, or part numbers, from this account."""
        fields = ["name", "model", "global_p", "default_p", "groups", "rules"]
        found = self._search("ir.rule.group", fields, [["model", "in", _MISSED_UNSEEN], ["perm_read", "=", True]])
        if not found:
            return []
        groups = set(self._web.json("POST", "res.user/get_preferences", json={"context_only": True})["groups"])
        ours = [each for each in found if each["global_p"] or each["default_p"] or groups & set(each["groups"])]
        # A group whose rule has no test may read everything that no global rule hides.
        free = {each["model"] for each in ours if not each["rules"] and groups & set(each["groups"])}
        hiding = {each["name"] for each in ours if each["rules"] and (each["global_p"] or each["model"] not in free)}
        return sorted(hiding - set(self._harmless))

    def _first_boms(self) -> dict[int, int]:
        """By product. One that lists no BOM has the first that puts it out, and an inactive BOM comes last."""
        listed = self._search("product.product-production.bom", ["product", "bom", "sequence"])
        listed.sort(key=lambda link: (link["sequence"] is not None, link["sequence"] or 0))
        outputs = self._search("production.bom.output", ["product", "bom"], [["product.producible", "=", True]])
        first: dict[int, int] = {}
        for links in (listed, sorted(outputs, key=lambda output: output["bom"])):
            for link in sorted(links, key=lambda link: not self._boms.get(link["bom"], {}).get("active", True)):
                first.setdefault(link["product"], link["bom"])
        return first

    def _end_items(self, products: Collection[int], known: set[int]) -> set[int]:
        """Those that go into nothing else, and those of a cycle that none of these leads to."""
        inside = self._inputs_of(self._below(products))
        ends = {product for product in products if product not in inside} | known
        return ends | (set(products) - self._inputs_of(self._below(ends)))

    def _inputs_of(self, boms: Iterable[int]) -> set[int]:
        rows = (self._inputs.get(row, {}) for bom in boms for row in self._boms.get(bom, {}).get("inputs", ()))
        return {row["product"] for row in rows if row.get("product")}

    def _below(self, products: Iterable[int]) -> set[int]:
        """The BOMs of these products, and of all that is in them."""
        found, waiting = set(), [self._first_bom[product] for product in products]
        while waiting:
            if (bom := waiting.pop()) not in found:
                found.add(bom)
                rows = (self._inputs.get(row, {}) for row in self._boms.get(bom, {}).get("inputs", ()))
                waiting += filter(None, map(self._bom_of, rows))
        return found

    def _bom_of(self, row: Record) -> int | None:
        return row.get("phantom_bom") or self._first_bom.get(row.get("product", 0))

    def _read(self, name: str, product: int, pack: Pack, memory: Mapping[str, Any]) -> Bom:
        positions, bom = RowPositions(memory), self._first_bom[product]
        root = Node(
            faults=[f'the record rule "{rule}" hides parts from this account, perhaps here' for rule in self._rules]
        )
        request = request_of(self._with_bom(root, bom, positions), pack, plm="Tryton", machine=name)
        return Bom(request, {"bom": bom}, positions.remembered)

    def _with_bom(self, node: Node, bom: int | None, positions: RowPositions) -> Node:
        if bom is not None:
            if bom not in self._boms or not all(row in self._inputs for row in self._boms[bom]["inputs"]):
                node.faults.append(HIDDEN)
            node.identity, node.children = bom, partial(self._children, bom, positions)
        return node

    def _children(self, bom: int, positions: RowPositions, path: str) -> Iterator[Node]:
        rows = [self._inputs[row] for row in sorted(self._boms.get(bom, {}).get("inputs", ())) if row in self._inputs]
        contents = [(row["id"], row["product"] or -row["phantom_bom"]) for row in rows]
        for row, position in zip(rows, positions.assign(path, contents), strict=True):
            node = Node(str(position), quantity=row["quantity"])
            if product := self._products.get(row["product"]):
                found = [self._identifiers.get(each, {}) for each in product["identifiers"]]
                node.item, node.name = product["code"] or "", product["name"] or ""
                node.makers_numbers = [each["code"] for each in found if each.get("type") == "mpn"]
                node.maker = next((each["code"] for each in found if each.get("type") == "brand"), "")
                node.faults += [] if all(found) else [HIDDEN]
            elif phantom := self._boms.get(row["phantom_bom"]):
                node.item, node.name = phantom["code"] or "", phantom["name"]
            else:
                node.name, node.faults = "Hidden part", [HIDDEN]
            yield self._with_bom(node, self._bom_of(row), positions)

    def _by_id(self, model: str, fields: list[str]) -> dict[Any, Record]:
        return {row["id"]: row for row in self._search(model, fields)}

    def _search(self, model: str, fields: list[str], domain: Iterable[Any] = ()) -> list[Record]:
        """Paged by id and not by offset, so that a record which is deleted meanwhile hides no other."""
        found: list[Record] = []
        while True:
            after = [*domain, ["id", ">", found[-1]["id"] if found else 0]]
            page = self._web.json(
                "GET",
                model,
                params={"d": _encoded(after), "o": _encoded([["id", "ASC"]]), "f": ["id", *fields]},
                headers={"Range": f"records=0-{PAGE}", "X-Tryton-Context": _encoded({"active_test": False})},
            )
            if not isinstance(page, list) or not all(isinstance(row, dict) for row in page):
                raise PlmError(f"The answer for {model} is no list of records. Is this Tryton 8.2 or later?")
            # Tryton leaves out a field that the account may not read, without a word.
            if lacking := next((name for row in page for name in ("id", *fields) if name not in row), None):
                raise PlmError(f"This account may not read the field {lacking} of {model} in Tryton.")
            found += page
            if len(page) < PAGE:
                return found


def _encoded(value: object) -> str:
    return urlsafe_b64encode(orjson.dumps(value)).decode()
