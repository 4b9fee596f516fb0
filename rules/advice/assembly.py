"""Which of a line's findings and inputs are instructions for assembly and service, as `assembly.yaml` says."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache, lru_cache
from pathlib import Path

import yaml
from pydantic import BaseModel, ConfigDict


class Topic(BaseModel):
    model_config = ConfigDict(extra="forbid")

    title: str
    notes: list[str] = []
    checks: list[str] = []
    inputs: list[str] = []


class _Index(BaseModel):
    model_config = ConfigDict(extra="forbid")

    topics: list[Topic]
    otherwise: str
    design_notes: list[str]


@cache
def _index() -> _Index:
    return _Index.model_validate(yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text("utf-8")))


def headings() -> list[str]:
    return [*(topic.title for topic in _index().topics), _index().otherwise]


@lru_cache(maxsize=4096)
def heading_of_finding(rule: str, status: str) -> str | None:
    """None for a finding that does not belong on the sheet."""
    if status == "not_checked":
        return None
    index = _index()
    patterns: list[tuple[str, str | None]] = [
        (pattern, topic.title)
        for topic in index.topics
        for pattern in topic.checks + (topic.notes if status != "pass" else [])
    ]
    if status == "note":
        patterns += [*((pattern, None) for pattern in index.design_notes), ("*", index.otherwise)]
    return _most_literal(rule, patterns)


def heading_of_input(field: str) -> str | None:
    return _most_literal(field, ((pattern, topic.title) for topic in _index().topics for pattern in topic.inputs))


def _most_literal(name: str, patterns: Iterable[tuple[str, str | None]]) -> str | None:
    matches = [(pattern, heading) for pattern, heading in patterns if fnmatchcase(name, pattern)]
    return max(matches, key=lambda match: len(match[0].replace("*", "")), default=("", None))[1]
