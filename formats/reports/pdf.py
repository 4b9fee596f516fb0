"""A PDF/A to sign and file. Typst receives the report as JSON data, so no text in it can become markup."""

import json
import re
from collections.abc import Iterable
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import typst

from formats.reports.measures import measure
from formats.reports.outline import (
    Finding,
    Line,
    Outline,
    cautions,
    describe_decision,
    describe_fix,
    in_detail,
)
from formats.reports.plot import duty_plot
from formats.reports.stated import stated_inputs, stated_segments
from formats.reports.wording import LABELS, code_point, shown

_TEMPLATES = Path(__file__).with_name("templates")
# Typst would draw an empty box for a character that no font has. Under PDF/A it refuses, and names the character.
_REFUSED = re.compile(r'PDF/A.*?`"(.+)"`')
_ESCAPED = re.compile(r"\\u\{([0-9a-f]+)\}")
_PRIVATE_USE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_KANA = re.compile("[\u3040-\u30ff]")
_SPELT_OUT = (
    "Characters that no font on this computer can draw are written as their Unicode numbers, such as {}. "
    "For Chinese, Japanese or Korean, install Noto Sans CJK and make the PDF again."
)


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()


def write(outline: Outline) -> bytes:
    return typeset(outline, "report.typ", _content(outline))


def frame(outline: Outline) -> dict[str, Any]:
    """What frame.typ prints on every page, and at the head of the first."""
    return {
        "kind": "Reducer validation report",
        "title": outline.title,
        "verdict": outline.verdict,
        "tally": outline.tally,
        "meaning": outline.meaning,
        "provenance": outline.provenance,
        "pack": outline.report.pack.hash,
        "labels": LABELS,
        "notices": list(outline.notices),
        "mark": _mark(outline),
    }


def _mark(outline: Outline) -> dict[str, str] | None:
    if outline.superseded:
        return {"word": "SUPERSEDED", "text": "Not for sign-off. A later revision or report has replaced this one."}
    if outline.record.get("stale"):
        return {"word": "STALE", "text": "The rules have changed since. The machine is still to be evaluated again."}
    return None


def typeset(outline: Outline, body: str, own_content: dict[str, Any]) -> bytes:
    """Set the template `body` in the frame. `own_content` adds to the frame's, or replaces it."""
    template = b"".join((_TEMPLATES / name).read_bytes() for name in ("frame.typ", body))
    content = frame(outline) | own_content
    stamp = outline.record.get("time")
    created = int(datetime.fromisoformat(str(stamp)).timestamp()) if stamp else None
    # A font may have a glyph for a private-use character, but it is not the one that the writer meant.
    undrawable = set(_PRIVATE_USE.findall(json.dumps(content, ensure_ascii=False)))
    while True:
        data = _spelt_out(content, {ord(character): code_point(character) for character in undrawable})
        if undrawable:
            data["notices"].append(_SPELT_OUT.format(code_point(min(undrawable))))
        text = json.dumps(data, ensure_ascii=False)
        inputs = {"report": text, "han": "JP" if _KANA.search(text) else "SC"}
        try:
            document: bytes = typst.compile(
                template, font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-2b", timestamp=created
            )
        except typst.TypstError as error:
            named = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), "".join(_REFUSED.findall(error.diagnostic)))
            refused = _beyond_ascii(named) - undrawable or _beyond_ascii(text) - undrawable
            if "PDF/A" not in error.message or not refused:
                raise
            undrawable |= refused
        else:
            return document


def _beyond_ascii(characters: Iterable[str]) -> set[str]:
    return {character for character in set(characters) if not character.isascii()}


def _spelt_out(value: Any, spellings: dict[int, str]) -> Any:
    if isinstance(value, dict):
        return {key: _spelt_out(item, spellings) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_spelt_out(item, spellings) for item in value]
    return shown(value).translate(spellings) if isinstance(value, str) else value


def _content(outline: Outline) -> dict[str, Any]:
    lines = list(outline.lines())
    detailed, abridged = in_detail(lines)
    return {
        "notices": [*outline.notices, *filter(None, [abridged])],
        "decisions": [f"{each['line']}, {each['rule']}: {describe_decision(each)}" for each in outline.decisions],
        "overview": [{**_names(line), "limiting": line.limiting and _finding(line, line.limiting)} for line in lines],
        "lines": [_line(line) for line in detailed],
    }


def _names(line: Line) -> dict[str, str]:
    return {"id": line.id, "part": line.part, "description": line.description, "verdict": line.verdict}


def _line(line: Line) -> dict[str, Any]:
    groups = {"open": line.attention, "passed": line.passed, "notes": line.notes, "not_checked": line.not_checked}
    return {
        **_names(line),
        **{name: [_finding(line, finding) for finding in findings] for name, findings in groups.items()},
        "origin": line.origin,
        "fixes": [describe_fix(fix) for fix in line.fixes],
        "plot": duty_plot(line),
        "inputs": stated_inputs(line),
        "segments": stated_segments(line),
        "derivation": list(line.derivation),
        "assumptions": line.assumptions,
    }


def _finding(line: Line, finding: Finding) -> dict[str, Any]:
    return {
        **{key: finding[key] or "" for key in ("rule", "title", "status", "message", "remedy", "source")},
        **measure(finding)._asdict(),
        "working": list(finding["working"]),
        "cautions": cautions(finding),
        "decisions": [describe_decision(decision) for decision in line.decisions_on(finding)],
    }
