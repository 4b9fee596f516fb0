"""The unit of a log's column. What its header says is never overridden."""

import re
from collections.abc import Mapping
from math import isclose
from typing import Any, NamedTuple

from formats.reading.cells.spelling import plain, quoted, squeezed, words
from formats.reading.cells.units import conversion, dimension_of
from formats.reading.files.upload import refusal
from formats.reading.logs.vocabulary import BRACKETS, is_remark, meaning_of, robot_unit

# What a drive logs in place of a torque: the field that turns it into one, and the size of each spelling.
_STAND_INS = {
    "rated_torque_nm": {
        r"(?:%|pct|per ?cent|prozent)(?: ?(?:of )?(?:rated|nom(?:inal)?|[mti]_?n)(?: torque)?)?": 0.01,
        "‰|per ?mille?|promille": 0.001,
        r"p\.?u\.?": 1,
    },
    "torque_constant_nm_a": {r"a|amps?|amperes?|a[ _]?\(?rms\)?|a ?eff": 1, "ma": 0.001},
}
_NEEDS = {
    "rated_torque_nm": "a share of the rated torque, give the torque that is 100 %",
    "torque_constant_nm_a": "a current, give the motor's torque constant",
}
# Endings of a name that are units, though none that converts.
_FOREIGN = re.compile(
    r"%|pct|percent|prozent|permille?|promille|pu|m?a|amps?|amperes?|arms|m?v|volts?|krpm|counts?|cnts?|cts|incs?|"
    r"increments|pulses?|pps|ticks|digits|lsb|bits|raw|steps|cycles|samples|units|uu|mille|[a-z]{1,2}(?:nm|rpm)"
)
_STEP = re.compile(r"(0[.,]0*[1-9]|10+) ?(\D.*)")
_FACTOR = re.compile(
    r"(?<![a-z])[x×*] ?(?:10+|0[.,]0*1)(?![0-9])|(?<![0-9])10+ ?[x×]|[/÷] ?10+(?![0-9])|10\^-?\d|(?<!\w)1e-?\d"
    r"|(?<![0-9])0[.,_p]0*1(?![0-9])|scaled|(?<![a-z])(?:deci|centi|milli|kilo|tenths?)(?![a-z])",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"-*|none|n/?a|(?:[hms]{1,2}:)+[ms]{1,2}(?:[.,]\w+)?|iso ?8601|y{4}.*", re.IGNORECASE)


class Scale(NamedTuple):
    """`factor` takes a figure to the wanted unit. It is None if each cell must give its unit, or is a clock time."""

    unit: str
    factor: float | None
    # The field of the trace by which a current or a percentage became a torque.
    by: str = ""


def scale_of(place: str, role: str, label: str, target: str, trace: Mapping[str, Any]) -> Scale:
    stated, shown = plain(trace.get(f"{role}_unit", "")), shown_unit(label, target)
    if stated and shown and not _agree(stated, shown, role, target):
        if _size(shown, role, target):
            raise refusal(place, f"is {quoted(stated)}, but the header is {quoted(label)}", f"trace.{role}_unit")
        stated = ""
    unit = stated or shown
    if not unit:
        return Scale("", None)
    size = _size(unit, role, target)
    if size is None:
        raise refusal(place, _not_a_unit(unit, role, label, target), f"trace.{role}")
    factor, by = size
    if by and not trace.get(by, 0) > 0:
        cause = f"{quoted(unit)} is not a unit of torque. To read {quoted(label)} as {_NEEDS[by]}"
        raise refusal(place, cause, f"trace.{by}")
    if role == "torque" and not by and meaning_of(label).quantity == "current" and not shown:
        raise refusal(place, f"is {quoted(stated)}, but {quoted(label)} seems to be a current", "trace.torque_unit")
    return Scale(unit, factor * trace[by] if by else factor, by)


def _not_a_unit(unit: str, role: str, label: str, target: str) -> str:
    if _FACTOR.search(unit):
        return (
            f"the factor in {quoted(label)} may multiply the figures or divide them: "
            f"say what one count is, such as [10 {target}] or [0.1 {target}], in the header"
        )
    return f"{quoted(unit)} is not a unit of {role} that converts to {target}: correct the header {quoted(label)}"


def _size(unit: str, role: str, target: str) -> tuple[float, str] | None:
    if change := conversion(unit, target):
        return change[0], ""
    if (step := _STEP.fullmatch(unit)) and (size := _size(step[2], role, target)):
        return float(step[1].replace(",", ".")) * size[0], size[1]
    for field, spellings in _STAND_INS.items() if role == "torque" else ():
        for spelling, factor in spellings.items():
            if re.fullmatch(spelling, unit.lower()):
                return factor, field
    return None


def _agree(stated: str, shown: str, role: str, target: str) -> bool:
    said, seen = _size(stated, role, target), _size(shown, role, target)
    return bool(said and seen and said[1] == seen[1] and isclose(said[0], seen[0]))


def shown_unit(label: str, target: str) -> str:
    """What a header gives as its unit, known or not, with any factor that stands elsewhere in it."""
    label = plain(label)
    brackets = [text.strip() for text in BRACKETS.findall(label) if not _NO_UNIT.fullmatch(text.strip())]
    units = [text for text in brackets if dimension_of(text) or not is_remark(text)]
    rest = BRACKETS.sub(" ", label)
    ending = _ending(rest, target)
    if any(_size(unit, "torque", target) for unit in units):
        # Beside a unit that is known, a word in brackets is a name. Another unit is a contradiction.
        units = [unit for unit in units if _size(unit, "torque", target) or not unit.replace(" ", "").isalpha()]
    if not units or (conversion(ending, target) or ending in ("%", "‰")):
        units += [ending] if ending else []
    if factor := _FACTOR.search(rest):
        units.insert(0, factor[0])
    distinct = {conversion(unit, target) or squeezed(unit) or unit: unit for unit in reversed(units)}
    return " ".join(reversed(distinct.values())) or robot_unit(label)


def _ending(name: str, target: str) -> str:
    """The unit that ends a name, as in `speed_rad_s` or `Torque / Nm`, or else one inside it."""
    parts = words(re.sub(r"(?<=[0-9])(?=[A-Za-z])", " ", name))
    spans = [" ".join(parts[cut:]) for cut in range(1, len(parts))]
    if found := next((span for span in spans if conversion(span, target)), ""):
        # In `mm_s`, the whole is the unit, and in `10 Nm` too.
        longer = next((span for span in spans if dimension_of(span)), found)
        step = re.search(rf"(?<![\w.,])10+(?= ?{re.escape(found)}$)", name.lower().replace("_", " ").strip())
        typed = re.search(r"[\W_]*".join(map(re.escape, longer.split())) + r"\W*$", name, re.IGNORECASE)
        return f"x{step[0]} {found}" if step else typed[0].strip().replace("_", "/") if typed else longer
    if sign := re.search("(?<=.)[%‰]", name):
        return sign[0]
    if found := next((span for span in spans if len(span) > 1 and dimension_of(span) and span != "in"), ""):
        return found
    if len(parts) > 1 and _FOREIGN.fullmatch(parts[-1]):
        return parts[-1]
    if len(parts) > 1 and (counted := re.fullmatch("([a-z]{2,})10+", parts[-1])) and conversion(counted[1], target):
        return parts[-1]
    inner = (" ".join(parts[start : start + size]) for size in (2, 1) for start in range(len(parts)))
    return next(
        (span for span in inner if len(span) > 1 and conversion(span, target) and span not in ("min", "時間")), ""
    )
