"""The scalar inputs of valid lines, as columns."""

from collections.abc import Mapping, Sequence
from itertools import repeat
from typing import Any

import numpy as np

from rules.columns.values import Floats, column_of, encode
from rules.language.rule_format import InputSpec


def input_columns(lines: Sequence[dict[str, Any]], inputs: Mapping[str, InputSpec]) -> dict[str, Floats]:
    columns = {}
    for name in inputs.keys() & set().union(*lines):
        if inputs[name].value_kind == "text":
            texts = list(map(dict.get, lines, repeat(name)))
            codes = {text: encode(text) for text in set(texts)}
            columns[name] = np.fromiter(map(codes.__getitem__, texts), float, len(texts))
        else:
            columns[name] = np.abs(column_of(lines, name)) if inputs[name].signed else column_of(lines, name)
    return columns
