"""JUnit XML for a CI server: a suite for each reducer and a case for each check.

A CI server shows a skipped case as green, so only an optional check is one. `review` and `missing` are errors.
"""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from formats.reports.outline import Finding, Line, Outline, describe_decision, describe_fix
from formats.reports.wording import MEANINGS, shown

_OUTCOMES = {"fail": "failure", "missing": "error", "review": "error", "not_checked": "skipped"}


def write(outline: Outline) -> bytes:
    root = Element("testsuites", name=shown(outline.title))
    for line in outline.lines():
        suite = _suite(root, outline, f"{line.id} {line.part}")
        for finding in line.checks + line.not_checked:
            _case(suite, outline, line, finding)
        remarks = [f"Fix: {describe_fix(fix)}" for fix in line.fixes]
        remarks += [f"Log: {line.log}"] if line.log else []
        remarks += [f"Assumed: {text}" for text in line.assumptions]
        remarks += [f"Note: {note['title']}. {note['message']}" for note in line.notes]
        SubElement(suite, "system-out").text = "\n".join(map(shown, remarks))
    if not outline.order:
        suite = _suite(root, outline, outline.title)
        case = SubElement(suite, "testcase", classname=shown(outline.request.machine), name="The BOM holds a reducer")
        SubElement(case, "error", type="skipped", message=MEANINGS["skipped"])
    for element in (root, *root):
        tags = Counter(child.tag for child in element.iter())
        totals = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
        element.attrib |= {name: str(tags[tag]) for name, tag in totals.items()}
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document + b"\n"


def _suite(root: Element, outline: Outline, name: str) -> Element:
    suite = SubElement(root, "testsuite", name=shown(name).strip())
    properties = SubElement(suite, "properties")
    headline = [*(("Notice", notice) for notice in outline.notices), ("Left out", outline.left_out)]
    for key, value in outline.provenance + [entry for entry in headline if entry[1] and len(root) == 1]:
        SubElement(properties, "property", name=key, value=shown(value))
    return suite


def _case(suite: Element, outline: Outline, line: Line, finding: Finding) -> None:
    case = SubElement(suite, "testcase", classname=shown(f"{outline.request.machine}.{line.id}"), name=finding["rule"])
    if finding["status"] not in _OUTCOMES:
        return
    outcome = SubElement(case, _OUTCOMES[finding["status"]], message=shown(finding["message"]))
    if outcome.tag != "skipped":
        outcome.set("type", finding["status"])
        decisions = map(describe_decision, line.decisions_on(finding))
        details = [finding["title"], *finding["working"], finding["remedy"], *decisions, finding["source"]]
        outcome.text = "\n".join(shown(detail) for detail in details if detail)
