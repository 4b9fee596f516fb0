"""A cell's content as the value that its field takes."""

from collections.abc import Mapping
from typing import Any

from catalog.spelling import did_you_mean
from formats.reading.cells.fields import Field
from formats.reading.cells.numerals import Decimals, read_number
from formats.reading.cells.spelling import plain, quoted, squeezed, tidy
from formats.reading.cells.units import convert

_YES = ("yes", "y", "true", "1", "on", "x", "ja", "wahr", "oui", "vrai", "はい", "有", "あり", "是", "✓", "✔", "○")
_NO = ("no", "n", "false", "0", "off", "nein", "falsch", "non", "faux", "いいえ", "無", "なし", "否", "无")
_BOOLEANS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)
_BLANKS = frozenset(("", "-", "--", "–", "—", "－", "―"))
_LARGEST_EXACT_INTEGER = 2**53


class Damaged(str):
    """Stands for a spreadsheet cell that holds no usable value, and says what it holds."""

    __slots__ = ()


def is_blank(raw: Any) -> bool:
    return raw is None or (isinstance(raw, str) and not raw[:1].isalnum() and tidy(raw) in _BLANKS)


def read_value(raw: Any, field: Field, unit: str, decimals: Decimals, meanings: Mapping[str, str]) -> Any:
    """`unit` is the column's; `meanings` are a mapping file's words for the field. Raises ValueError."""
    if isinstance(raw, Damaged):
        raise ValueError(f"the cell holds {raw}")
    if isinstance(raw, dict | list):
        raise ValueError("must be a single value, not a list or an object")
    if meanings:
        raw = meanings.get(plain(str(raw)).casefold(), raw)
    if field.kind in ("number", "integer"):
        return _quantity(raw, field, unit, decimals)
    if field.kind == "text":
        return tidy(str(raw))
    if field.kind == "boolean":
        answer = _BOOLEANS.get(plain(str(raw)).casefold().removesuffix(".0").removesuffix("."))
        if answer is None:
            raise ValueError(f"{quoted(raw)} is not yes or no")
        return answer
    # A question mark states a doubt, so it is not dropped with the other punctuation.
    chosen = [choice for choice in field.choices if squeezed(choice) == squeezed(str(raw)) and "?" not in str(raw)]
    if not chosen:
        hint = did_you_mean(str(raw).lower(), field.choices)
        raise ValueError(f"{quoted(raw)} is not one of {', '.join(field.choices)}{hint}")
    return chosen[0]


def _quantity(raw: Any, field: Field, unit: str, decimals: Decimals) -> float:
    if isinstance(raw, bool | None):
        raise ValueError(f"must be a number, not {'null' if raw is None else str(raw).lower()}")
    value, written = read_number(raw, decimals) if isinstance(raw, str) else (float(raw), "")
    if field.unit:
        if not (written or unit):
            raise ValueError(
                f"{quoted(raw)} has no unit: name the field {field.name}, or add the unit to its name or to the value"
            )
        value = convert(value, written or unit, field.unit)
    elif written:
        raise ValueError(f"{quoted(raw)} must be a number without a unit")
    return int(value) if value.is_integer() and abs(value) < _LARGEST_EXACT_INTEGER else value
