"""What the words in a log's column names say: the quantity, whether it is measured, the shaft and the axis."""

import re
from functools import lru_cache
from typing import NamedTuple

from formats.reading.cells.spelling import words
from formats.reading.cells.units import dimension_of

BRACKETS = re.compile(r"[\[(【{]([^\[(【{\])】}]*)[\])】}]")
# Longer words come first. German, Japanese and Chinese join them without a space.
_QUANTITIES = {
    "time": "timestamp|zeitstempel|time|stamp|zeit|時間|時刻|时间戳?",
    "speed": "speed|velocity|velo|vel|spd|drehzahl|geschwindigkeit|回転速度|角?速度|回転数|转速",
    "position": "position|pos|angle|winkel|lage|位置|角度",
    "torque": "torque|torq|trq|effort|(?:dreh)?moment|トルク|扭矩|转矩|力矩",
    "current": "current|curr|strom|iq|電流|电流",
}
_SYMBOLS = {"t": "time", "qd": "speed", "dq": "speed", "rpm": "speed", "q": "position", "tau": "torque"}
_MOTOR = "motor|moteur|rotor|モーター?|电机|電機|马达"
_INPUT = "input|antriebs?|eingangs?|入力|输入"
_OUTPUT = "output|joint|abtriebs?|ausgangs?|出力|输出"
MOTOR = re.compile(_MOTOR, re.IGNORECASE)
AT_MOTOR = re.compile(rf"{_MOTOR}|{_INPUT}|\bmot\b")
AT_OUTPUT = re.compile(rf"{_OUTPUT}|\bload\b")
# Words that leave a quantity what it is.
_NEUTRAL = (
    "actual|act|measured|meas|feedback|fbk?|fdbk|present|real|sensor|transducer|encoder|total|applied|value|val|signal|istwert|ist|wert|"
    "aktuelle?[rs]?|gemessene?[rs]?|実測?|現在|測定|検出|値|フィ-?ー?ドバック|实际|实测|反馈|当前|值|"
    "side|shaft|welle|seite|load|last|mot|gear|box|reducer|drive|servo|angular|rotational|rotation|rot|mechanical|mech|"
    "elapsed|relative|rel|absolute|abs|sample|system|unix|epoch|utc|local|date|ros|header|field|states?|経過|"
    f"axis|axes|achse|軸|側|轴|侧|関節|关节|nc|to|plc|main|gvl|in|of|at|the|no|{_MOTOR}|{_INPUT}|{_OUTPUT}"
)
_PLAIN_WORD = re.compile(rf"(?:{'|'.join(_QUANTITIES.values())}|{_NEUTRAL})+s?")
_AXIS_WORD = re.compile(
    r"[0-9]+|[abcxyz]|base|waist|shoulder|elbow|wrist|hip|knee|ankle|pan|tilt|lift|yaw|pitch|roll|left|right|gripper"
)
_NOT_MEASURED = re.compile(
    r"\b(?:err|lim|set|sp|cmd|com|ref|des|dem|req|tgt|ff|ffw|fwd|max|rms|avg|dev|diff|lag|est|ext|nom|kp|ki|kd)\b"
    r"|error|limit|set ?p|setting|setval|command|refer|desired|demand|request|target|forward|offset|deviation|follow|"
    r"maxim|minim|peak|mean|average|rated|nominal|threshold|window|gain|ripple|friction|gravity|disturb|extern|"
    r"estimat|model|predict|plan|goal|profile|override|bias|delta|compens|filter|smooth|residual|"
    r"input current|eingangsstrom|入力電流|输入电流|soll|fehler|grenz|vorsteuer|abweich|schlepp|nenn|vorgabe|"
    r"指令|目標|偏差|誤差|制限|設定|定格|目标|误差|限|给定|设定|前馈|额定|フォワ"
)
# A star marks a setpoint, and "min" before a unit is no minute.
_MARKED = re.compile(r"\w\*\s*(?:[\[(]|$)|[^\W\d]{3}[ _]min\.? ?[\[(]", re.IGNORECASE)
# A drive's own number for a value, as in CANopen's 0x6077 or 6077h, or Siemens' r0080.
_PARAMETER = re.compile(r"\b(?:0x[0-9A-Fa-f]{4}|6[0-9A-F]{3}h|r[0-9]{4})(?:[:.][0-9]+)?\b")
# Universal Robots number their joints from 0 and log them in SI units.
_UR_COLUMN = re.compile(r"(?:actual|target)_(qd|q|moment|current)_[0-5]")
_UR_UNITS = {"qd": "rad/s", "q": "rad", "moment": "Nm", "current": "A"}
UR_JOINTS = {"base": "0", "shoulder": "1", "elbow": "2", "wrist1": "3", "wrist2": "4", "wrist3": "5"}


class Meaning(NamedTuple):
    quantity: str | None
    # An error, limit, setpoint or the like.
    derived: bool
    axis: frozenset[str]
    unknown: frozenset[str]


def name_words(label: str) -> list[str]:
    """Without the units, and with digits apart from letters: `J2 speed [rpm]` gives j, 2 and speed."""
    spaced = BRACKETS.sub(lambda found: " " if _is_unit(found[1]) else f" {found[1]} ", _PARAMETER.sub(" ", label))
    parts = words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", spaced))
    for cut in range(max(len(parts) - 3, 1), len(parts)):
        unit = " ".join(parts[cut:])
        if dimension_of(unit) or unit in ("ma", "amps", "arms") or (unit == "a" and _quantity(parts) == "current"):
            del parts[cut:]
            break
    return [piece for part in parts for piece in re.findall(r"[0-9]+|[^0-9%#]+", part)]


def _is_unit(content: str) -> bool:
    return not (is_remark(content) or _NOT_MEASURED.search(content.lower())) or bool(
        dimension_of(content) or content == "A rms"
    )


def is_remark(content: str) -> bool:
    """Whether what stands in brackets says which column this is, as `(actual)` and `[2]` do, and is no unit."""
    pieces = re.findall(r"[0-9]+|[^\W\d_]+|[^\s_]", content.lower())
    return content.strip() not in ("A", "a", "10", "100", "1000") and all(
        (_PLAIN_WORD.fullmatch(piece) or _AXIS_WORD.fullmatch(piece) or piece == "j") and piece != "x"
        for piece in pieces
    )


def _quantity(parts: list[str]) -> str | None:
    spaced = " ".join(parts)
    found = [
        quantity
        for quantity, names in _QUANTITIES.items()
        if re.search(
            rf"(?:\b|(?<=[^\x00-\x7f])|act|set|cmd|ist|soll|motor|last|s)(?:{names})|(?=[^\x00-\x7f])(?:{names})",
            spaced,
        )
    ]
    # "Current position" is a position, and "torque current" a torque.
    if len(found) > 1 and "current" in found:
        found.remove("current")
    found = found or list({_SYMBOLS[part] for part in parts if part in _SYMBOLS})
    return found[0] if len(found) == 1 else None


@lru_cache(maxsize=4096)
def meaning_of(label: str) -> Meaning:
    parts = name_words(label)
    axis = {part.lstrip("0") or "0" for part in parts if _AXIS_WORD.fullmatch(part)}
    known = (part for part in parts if _AXIS_WORD.fullmatch(part) or _PLAIN_WORD.fullmatch(part))
    # A PLC's variables carry a letter for their type, as in fActVelo.
    unknown = set(parts) - {*known, *_SYMBOLS, "j", "f", "r", "lr", "n"}
    derived = "min" in parts or _NOT_MEASURED.search(" ".join(parts)) or _MARKED.search(label)
    return Meaning(_quantity(parts), bool(derived), frozenset(axis), frozenset(unknown))


def robot_unit(header: str) -> str:
    """The unit of a column that has one of Universal Robots' names."""
    return _UR_UNITS[found[1]] if (found := _UR_COLUMN.fullmatch(header.lower())) else ""
