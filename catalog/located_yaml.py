"""YAML whose mappings remember their file and line, so that an error can point at its place."""

import re
from collections.abc import Mapping
from functools import lru_cache
from string import Template
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from catalog.errors import PackError
from catalog.spelling import did_you_mean

Model = TypeVar("Model", bound=BaseModel)

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
# YAML 1.2 scalars: `no` and `10:30` stay text, and `1e-4` is a number.
_WORDS = {"true": True, "false": False, "null": None, "~": None, "": None, ".nan": float("nan"), ".inf": float("inf")}
_NUMBER = re.compile(r"[-+]?(?:(\d+)|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)")
_MAX_NODES = 200_000


class Located(dict[str, Any]):
    """A mapping that knows where it and each of its keys were written."""

    def __init__(self, path: str, line: int) -> None:
        self.path = path
        self.line = line
        self.lines: dict[str, int] = {}

    def place(self, key: str | None = None) -> str:
        return f"{self.path}:{self.lines.get(key or '', self.line)}"


@lru_cache(maxsize=256)
def _composed(text: str) -> yaml.Node | None:
    """Packs differ in a file or two, and nothing changes a node."""
    root: yaml.Node | None = yaml.compose(text, Loader=_LOADER)
    return root


class YamlFile:
    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self._budget = _MAX_NODES
        try:
            self._root = _composed(text)
        except yaml.YAMLError as error:
            mark = getattr(error, "problem_mark", None)
            cause = getattr(error, "problem", None) or str(error)
            raise PackError(f"{path}:{mark.line + 1 if mark else 1}", f"not valid YAML: {cause}") from None

    def read(self, words: Mapping[str, Any] | None = None) -> Any:
        """The document, with each `$word` replaced if `words` are given."""
        try:
            return None if self._root is None else self._convert(self._root, words)
        except RecursionError:
            raise PackError(f"{self.path}:1", "nested too deeply, or an alias contains itself") from None

    def _convert(self, node: yaml.Node, words: Mapping[str, Any] | None) -> Any:
        if isinstance(node, yaml.ScalarNode):
            return _scalar(node, words)
        self._budget -= len(node.value)
        if self._budget < 0:
            raise PackError(f"{self.path}:{node.start_mark.line + 1}", f"more than {_MAX_NODES:,} values")
        if isinstance(node, yaml.SequenceNode):
            return [self._convert(item, words) for item in node.value]
        mapping = Located(self.path, node.start_mark.line + 1)
        for key_node, value_node in node.value:
            key, value = str(self._convert(key_node, words)), self._convert(value_node, words)
            line = key_node.start_mark.line + 1
            if key == "<<":
                for base in value if isinstance(value, list) else [value]:
                    if not isinstance(base, dict):
                        raise PackError(f"{self.path}:{line}", "<< takes a mapping")
                    mapping.update({name: item for name, item in base.items() if name not in mapping})
            elif key in mapping.lines:
                raise PackError(f"{self.path}:{line}", f"{key} is written twice")
            else:
                mapping[key], mapping.lines[key] = value, line
        return mapping


def _scalar(node: yaml.ScalarNode, words: Mapping[str, Any] | None) -> Any:
    text: str = node.value
    if words and "$" in text:
        whole = text.removeprefix("$").removeprefix("{").removesuffix("}")
        return words[whole] if text[0] == "$" and whole in words else Template(text).safe_substitute(words)
    if node.style:
        return text
    if text in _WORDS:
        return _WORDS[text]
    if number := _NUMBER.fullmatch(text):
        return int(text) if number[1] else float(text)
    return text


def validated(model: type[Model], data: Any, place: str) -> Model:
    """`data` as a `model`, or a PackError at the line of the first fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = error.errors()
        # A mistyped key also shows as a missing one; the mistyped one is the cause.
        fault = next((fault for fault in faults if fault["type"] == "extra_forbidden"), faults[0])
    for step in fault["loc"]:
        if isinstance(data, Located):
            place = data.place(str(step))
            data = data.get(str(step))
        elif isinstance(data, list) and isinstance(step, int):
            data = data[step]
    name = ".".join(str(step) for step in fault["loc"])
    cause = fault["msg"].removeprefix("Value error, ")
    if fault["type"] == "extra_forbidden":
        cause = "unknown key" + did_you_mean(str(fault["loc"][-1]), model.model_fields)
    raise PackError(place, f"{name}: {cause}" if name else cause)
