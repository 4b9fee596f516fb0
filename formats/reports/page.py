"""One self-contained HTML page. The console builds its pages from the same components."""

import base64
import hashlib
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from formats.reports import measures, stated, wording
from formats.reports import outline as grouping
from formats.reports.outline import Line, Outline
from formats.reports.plot import duty_plot

TEMPLATES = Path(__file__).with_name("templates")
_FILTERS: tuple[Callable[..., object], ...] = (
    *(wording.counted, wording.figure, wording.label, wording.moment, wording.percent, wording.value_and_limit),
    *(grouping.cautions, grouping.describe_decision, grouping.describe_fix),
    *(measures.is_margin, measures.measure, measures.of_utilisation),
    *(stated.stated_inputs, stated.stated_segments),
)


def _harmless(value: object) -> object:
    return value if isinstance(value, Markup) else wording.shown(value)


def _plot(line: Line) -> Markup:
    return Markup(duty_plot(line) or "")


def _labelled(cells: Markup, headings: Sequence[str]) -> Markup:
    """A row whose cells carry their column's heading, which the style sheet shows on a phone."""
    names = iter(headings)

    def label(cell: re.Match[str]) -> str:
        return Markup('<{} data-label="{}"').format(cell[1], next(names, "").lstrip("#"))

    return Markup(re.sub(r"<(t[dh])\b", label, str(cells)))


def page_environment(*template_folders: Path) -> Environment:
    """Escapes every value, and finds `components.html` after the given folders."""
    environment = Environment(
        loader=FileSystemLoader([*template_folders, TEMPLATES]),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_harmless,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters |= {function.__name__: function for function in _FILTERS}
    environment.filters |= {"duty_plot": _plot, "labelled": _labelled, "enumerate": enumerate}
    environment.tests["margin"] = measures.is_margin
    return environment


def stylesheet() -> str:
    return (TEMPLATES / "report.css").read_text(encoding="utf-8")


@cache
def _environment() -> Environment:
    return page_environment()


def standalone_page(template: str, **content: object) -> bytes:
    style = stylesheet()
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    return _environment().get_template(template).render(style=Markup(style), digest=digest, **content).encode()


def write(outline: Outline) -> bytes:
    lines = list(outline.lines())
    detailed, abridged = grouping.in_detail(lines)
    return standalone_page("report.html", outline=outline, lines=lines, detailed=detailed, abridged=abridged)
