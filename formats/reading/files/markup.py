"""XML as a tree of elements. It may declare no document type, so no entity is expanded and nothing outside is read."""

import io
import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from formats.reading import limits
from formats.reading.files.upload import refusal

_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']([A-Za-z0-9_-]{3,20})[\"']")


def declared_encoding(data: bytes) -> str | None:
    if declared := _DECLARED.match(data[:200]):
        try:
            b"text".decode(name := declared[1].decode(), "replace")
        except (LookupError, ValueError):
            return None
        return None if name.lower().startswith("utf") else name
    return None


def parse_xml(name: str, text: str) -> Element:
    """Tags lose their namespace."""
    depth = count = 0
    try:
        for event, element in ElementTree.iterparse(io.StringIO(text.lstrip()), ("start", "end"), forbid_dtd=True):
            if event == "end":
                depth, element.tag = depth - 1, element.tag.rpartition("}")[2]
                continue
            depth, count = depth + 1, count + 1
            if depth > limits.NESTING:
                raise refusal(name, f"nested deeper than the limit of {limits.NESTING} levels")
            if count > limits.XML_ELEMENTS:
                raise refusal(name, f"more than the limit of {limits.XML_ELEMENTS:,} elements")
    except DefusedXmlException as error:
        cause = "the file declares a document type or entities, which are never read: export it without a DOCTYPE"
        raise refusal(name, cause) from error
    except ParseError as error:
        cause = str(error).rpartition(": line")[0] or str(error)
        raise refusal(f"{name} line {error.position[0]}", f"not valid XML: {cause}") from error
    root: Element = element
    return root
