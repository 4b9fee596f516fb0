"""An overlay may be older than a shipped name that it uses. Each side then keeps its own meaning."""

from functools import cache
from pathlib import Path
from typing import Any

import yaml

from rules.language.rule_file import Definitions, Placed
from rules.language.rule_format import InputSpec


@cache
def _first_names() -> dict[str, frozenset[str]]:
    listed = yaml.safe_load(Path(__file__).with_name("names_0_1.yaml").read_text("utf-8"))
    return {family: frozenset(names.split()) for family, names in listed.items()}


def was_free(placed: Placed[Any], file: Definitions) -> bool:
    """Whether this is a site's name or rule id that version 0.1 allowed in such a file."""
    if not placed.origin.path.startswith("site/"):
        return False
    taken = _first_names()
    return all(family in taken and placed.name not in taken[family] for family in file.sets)


def same_field(shipped: InputSpec, own: InputSpec) -> bool:
    """Whether the shipped input takes what the site's does, so that both sides can read one field."""
    free_text = own.kind == "text" and shipped.kind != "text"
    return shipped.value_kind == own.value_kind and set(own.choices) <= set(shipped.choices) and not free_text
