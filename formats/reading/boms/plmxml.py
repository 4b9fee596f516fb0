"""Teamcenter's PLM XML: the occurrences of its product views, or else its graph of instances, as a table."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from formats.reading import limits
from formats.reading.boms.entries import check_line_count
from formats.reading.boms.header import Table, structure_table
from formats.reading.boms.strays import search_text
from formats.reading.cells.numerals import Numeral
from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import refusal
from formats.reading.meaning.columns import Context, Stray

# From a use of a part to what says more about that part: its instance, view, revision, item and forms.
_LEADS_TO = ("instancedRef", "partRef", "revisionRef", "masterRef")
_ATTACHED = ("associatedAttachmentRefs", "attachmentRef", "formRef")
_TITLES = {
    **dict.fromkeys(("SequenceNumber", "bl_sequence_no"), "id"),
    **dict.fromkeys(("Quantity", "bl_quantity"), "quantity"),
    "object_name": "name",
    "object_desc": "description",
}
_PARTS = ("Product", "ProductRevision", "Design", "DesignRevision", "Part", "PartRevision")


def plmxml_table(name: str, root: Element, context: Context) -> tuple[Table, dict[str, Any]]:
    """With the machine and revision that the file names."""
    if root.tag != "PLMXML":
        cause = f"the only XML that is read is PLM XML, and this is <{root.tag[:40]}>"
        raise refusal(name, f"{cause}: export the BOM as CSV, XLSX, JSON or YAML")
    structure = _Structure(name, root, context)
    tops = structure.tops()
    if not tops:
        raise refusal(name, "the file has no Occurrence and no InstanceGraph: export the structure, not the item alone")
    for top in tops:
        values = structure.values(top)
        # The top is left out of its lines' paths, unless there are several to tell apart.
        structure.add(top, values | {"id": values.get("item", "") if tops[1:] else ""}, ())
    structure.search_the_rest()
    titles = {title: title.partition("\n")[0] for _, _, values in structure.rows for title in values}
    top_values = {} if tops[1:] else structure.values(tops[0])
    envelope = {
        "machine": top_values.get("item", "")[:200],
        "revision": structure.revision(tops[0]) if top_values else "",
    }
    return structure_table(name, titles, structure.rows, "position", context), envelope


class _Structure:
    def __init__(self, name: str, root: Element, context: Context) -> None:
        self._name, self._root, self._context = name, root, context
        self._by_id: dict[str, Element] = {}
        self._below: dict[Element, list[Element]] = defaultdict(list)
        self._read: set[Element] = set()
        self._values: dict[Element, dict[str, str]] = {}
        self._contents: dict[Element, Any] = {}
        self._kinds: dict[Any, int] = {}
        self.rows: list[tuple[str, int, dict[str, str]]] = []
        for element in root.iter():
            if (key := element.get("id")) and self._by_id.setdefault(key, element) is not element:
                raise refusal(self._place(element), "two elements have this id")
        self._occurrences = list(root.iter("Occurrence"))
        for occurrence in self._occurrences:
            for parent in self._targets(occurrence, "parentRef"):
                self._below[parent].append(occurrence)

    def _place(self, element: Element) -> str:
        return f"{self._name} {element.tag} {element.get('id', '')[:60]}".strip()

    def _targets(self, element: Element, attribute: str, *, needed: bool = False) -> list[Element]:
        """A reference into another file is never followed. What it stands for is then unknown, and may be a reducer."""
        found = []
        for reference in element.get(attribute, "").split():
            if (target := self._by_id.get(reference.removeprefix("#"))) is not None:
                found.append(target)
            elif needed:
                cause = (
                    f"its {attribute} {quoted(reference)} is not in this file, so a part of the structure is unknown"
                )
                self._context.strays.append(Stray(element.get("id", element.tag), self._place(element), "", cause))
        return found

    def tops(self) -> list[Element]:
        if self._occurrences:
            inner = {child for occurrence in self._occurrences for child in self._children(occurrence)}
            return [occurrence for occurrence in self._occurrences if occurrence not in inner] or self._occurrences[:1]
        instances = list(self._root.iter("ProductInstance"))
        used = {view for instance in instances for view in self._targets(instance, "partRef")}
        views = list(self._root.iter("ProductRevisionView"))
        inner = {instance for view in views for instance in self._targets(view, "instanceRefs")}
        return [view for view in views if view not in used] + [each for each in instances if each not in inner]

    def _children(self, use: Element) -> list[Element]:
        if use.tag == "Occurrence":
            listed = self._targets(use, "occurrenceRefs", needed=True)
            return list(dict.fromkeys([*listed, *use.findall("Occurrence"), *self._below.get(use, ())]))
        views = [use] if use.tag == "ProductRevisionView" else self._targets(use, "partRef")
        return [instance for view in views for instance in self._targets(view, "instanceRefs", needed=True)]

    def _about(self, use: Element) -> list[Element]:
        """The use itself, and all that describes its part."""
        chain = [use, *(self._targets(use, "instanceRefs")[-1:] if use.tag == "Occurrence" else ())]
        for element in chain:
            # An occurrence that names its part itself does not depend on its instance.
            needed = element is use or "instancedRef" not in use.attrib or element.tag in _PARTS
            found = [target for key in _LEADS_TO for target in self._targets(element, key, needed=needed)]
            found += [target for key in _ATTACHED for target in self._targets(element, key)]
            found += element.findall("AssociatedForm")
            chain += [each for each in dict.fromkeys(found) if each not in chain and each.tag != "DataSet"]
            if len(chain) > limits.NESTING:
                raise refusal(self._place(use), f"refers to more than the limit of {limits.NESTING} elements")
        if len(chain) == 1 and use.tag == "Occurrence":
            self._targets(use, "instanceRefs", needed=True)
        return chain

    def revision(self, use: Element) -> str:
        return next((element.get("revision", "") for element in self._about(use) if element.get("revision")), "")[:200]

    def values(self, use: Element) -> dict[str, str]:
        """By column. A second value for one gets a column of its own, whose key has a number after a line break."""
        if use not in self._values:
            values = self._values[use] = {}
            chain = self._about(use)
            self._read.update(chain)
            # The part's own name comes before the name of its use.
            for title, text in (
                pair for each in sorted(chain, key=lambda e: e.tag not in _PARTS) for pair in self._stated(each)
            ):
                if title in ("id", "quantity"):
                    values.setdefault(title, text)
                elif not any(text == known for key, known in values.items() if key.partition("\n")[0] == title):
                    values[f"{title}\n{len(values)}" if title in values else title] = text
        return self._values[use]

    def _stated(self, element: Element) -> Iterator[tuple[str, str]]:
        named = element.tag in (*_PARTS, "Occurrence", "ProductInstance", "ProductRevisionView")
        attributes = {"sequenceNumber": "id", "quantity": "quantity", "productId": "item", "name": "name"}
        pairs = [(title, element.get(key, "")) for key, title in attributes.items() if named]
        if named and self._context.pack.catalog.identify(kind := element.get("subType", "")):
            pairs.append(("category", kind))
        described, stated = element.findall("Description"), element.findall("UserData/UserValue")
        self._read.update((*described, *stated))
        pairs += [("description", each.text or "") for each in described if named]
        for each in stated:
            title, text = each.get("title", ""), each.get("value", "")
            if title in _TITLES or self._matters(title, text):
                typed = each.get("type") in ("real", "int") and text.lstrip("-").replace(".", "", 1).isdecimal()
                pairs.append((_TITLES.get(title, title), Numeral(text) if typed and text.isascii() else text))
        return ((title, text) for title, text in pairs if text.strip())

    def _matters(self, title: str, text: str) -> bool:
        """An export holds many attributes that only Teamcenter needs."""
        column = self._context.known_column(title)
        if column.field:
            return column.name not in ("id", "level")
        return column.nature == "load" or self._context.pack.catalog.identify(text) is not None

    def add(self, use: Element, values: dict[str, str], above: tuple[Element, ...]) -> None:
        if use in above:
            raise refusal(self._place(use), "the structure holds this inside itself")
        if len(above) >= limits.NESTING:
            raise refusal(self._place(use), f"nested deeper than the limit of {limits.NESTING} levels")
        self.rows.append((self._place(use), len(above), values))
        check_line_count(self._name, len(self.rows))
        # Teamcenter writes each unit of a line as an occurrence of its own.
        packed: dict[Any, list[Element]] = defaultdict(list)
        for child in self._children(use):
            packed[self._likeness(child)].append(child)
        for first, *others in packed.values():
            units = {"quantity": Numeral(f"{sum(map(self._units, (first, *others))):g}")} if others else {}
            self.add(first, self.values(first) | units, (*above, use))

    def _likeness(self, use: Element, depth: int = 0) -> Any:
        """The same for uses of one part at one position, with the same below them."""
        stated = tuple(pair for pair in self.values(use).items() if pair[0] != "quantity" or depth)
        if use.tag != "Occurrence":
            return stated, use.get("partRef")
        if use not in self._contents:
            # In a circle, or too deep, it is like no other. `add` refuses it.
            self._contents[use] = use
            if depth < limits.NESTING:
                below = tuple(self._likeness(child, depth + 1) for child in self._children(use))
                self._contents[use] = self._kinds.setdefault(below, len(self._kinds))
        return stated, self._contents[use]

    def _units(self, use: Element) -> float:
        text = self.values(use).get("quantity", "1")
        return float(text) if text.replace(".", "", 1).isdecimal() else 1

    def search_the_rest(self) -> None:
        """A part that no occurrence uses, or a file or form that is named after one."""
        masters = self._read | {
            each for each in self._root if self._read.intersection(self._targets(each, "masterRef"))
        }
        for element in self._root.iter():
            texts = [element.get(key, "") for key in ("name", "productId", "value")]
            texts += [each.text or "" for each in element.findall("Description")]
            unused = element.tag in (*_PARTS, "Occurrence") and element not in masters
            for text in filter(None, texts if element not in self._read else ()):
                name, place, why = element.get("id", element.tag), self._place(element), "is no part of the structure"
                if unused and self._context.pack.catalog.identify(text):
                    self._context.strays.append(Stray(name, place, text, f"this {why}"))
                search_text(name, place, text, why, self._context, echo=True)
