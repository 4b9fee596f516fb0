"""One tree of parts, written in each layout that is read."""

import json
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from formats.reading import Upload
from tests.formats.reading.samples import delimited, workbook


class Part(NamedTuple):
    level: int
    position: str
    number: str
    name: str
    note: str = ""
    quantity: str = "1"


ARM = [
    Part(1, "0010", "4000", "Wrist assembly"),
    Part(2, "0010", "4010", "GEAR WPU-50-100-CR"),
    Part(2, "0020", "4020", "Screw M5x16"),
    Part(1, "0020", "5000", "Belt assembly"),
    Part(2, "0010", "5010", "Ball bearing 6204-2RS"),
]


def plain_rows(parts):
    return [["Level", "Pos", "Part Number", "Description", "Notes", "Qty"], *([str(cell) for cell in p] for p in parts)]


def sap_rows(parts):
    header = [
        "Explosion level",
        "Item Number",
        "Component number",
        "Object description",
        "Sort string",
        "Comp. Qty (CUn)",
    ]
    return [header, *([f"{'.' * part.level}{part.level}", *part[1:]] for part in parts)]


def sap_list(rows):
    rule = "-" * 60
    header, *body = ("|" + "|".join(f"{cell:<12}" for cell in row) + "|" for row in rows)
    page = ["20.12.2026   Display Multilevel BOM   1", rule, header, f"|{rule}|"]
    return "\r\n".join([*page, *body[:2], rule, "\f", *page, *body[2:], rule])


def onshape(parts, **more):
    names = {"item": "Element", "partNumber": "Teilenummer", "name": "Name", "": "Finish", "quantity": "Menge"}
    headers = [{"id": f"h{at}", "propertyName": key, "name": name} for at, (key, name) in enumerate(names.items())]
    rows = []
    for at, part in enumerate(parts, 1):
        values = [str(at), part.number, part.name, {"displayName": part.note}, part.quantity]
        rows.append({"indentLevel": part.level - 1, "headerIdToValue": {f"h{n}": v for n, v in enumerate(values)}})
    return json.dumps({"name": "BOM : Arm", "headers": headers, "rows": rows, **more})


def nested(parts, **more):
    stack = [{"name": "Arm", "children": [], **more}]
    for part in parts:
        node = {"pos": part.position, "part_number": part.number, "name": part.name, "finish": part.note}
        stack[part.level - 1]["children"].append(node := node | {"qty": part.quantity, "children": []})
        stack[part.level :] = [node]
    return json.dumps(stack[0])


def plmxml(parts, more=""):
    items, uses, above = [], [], []
    for at, part in enumerate([Part(0, "", "ARM-1", "Arm"), *parts]):
        above[part.level :] = [at]
        parent = f' parentRef="#o{above[-2]}"' if part.level else ""
        items += [
            f'<ProductRevision id="r{at}" masterRef="#p{at}" revision="C"/>',
            f'<Product id="p{at}" productId={quoteattr(part.number)}>',
            f"<Description>{escape(part.name)}</Description></Product>",
        ]
        values = {"SequenceNumber": part.position, "Quantity": part.quantity, "Finish": part.note}
        stated = "".join(f'<UserValue title="{title}" value={quoteattr(value)}/>' for title, value in values.items())
        uses.append(f'<Occurrence id="o{at}" instancedRef="#r{at}"{parent}><UserData>{stated}</UserData></Occurrence>')
    view = f'<ProductView id="v" rootRefs="o0">{"".join(uses)}</ProductView>'
    return f'<?xml version="1.0"?>\n<PLMXML xmlns="http://www.plmxml.org/Schemas/PLMXMLSchema">{"".join(items)}{view}{more}</PLMXML>'


def text_file(name, text):
    return Upload(name, text.encode())


LAYOUTS = {
    "csv": lambda parts: text_file("bom.csv", delimited(plain_rows(parts))),
    "xlsx": lambda parts: workbook({"BOM": plain_rows(parts)}),
    "nested": lambda parts: text_file("bom.json", nested(parts)),
    "sap": lambda parts: text_file("bom.csv", delimited(sap_rows(parts), ";")),
    "sap list": lambda parts: text_file("bom.txt", sap_list(sap_rows(parts))),
    "onshape": lambda parts: text_file("bom.json", onshape(parts)),
    "plmxml": lambda parts: text_file("bom.xml", plmxml(parts)),
}
