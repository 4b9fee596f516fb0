"""A request line as the texts of a form, and back. A text is read as a BOM's cell is, so it may carry a unit."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np
import orjson

from api.console.workbench.controls import SEGMENT, Control, Controls, control_for
from api.console.workbench.shelf import shelf
from formats.reading import Upload, read_upload
from formats.reading.cells.numerals import Decimals, marks_shown
from formats.reading.cells.values import is_blank, read_value
from rules.errors import InputError
from rules.intake.mechanisms.fields import KINDS
from rules.intake.validation import Line
from rules.language.pack import Pack

Texts = dict[str, str]

MAX_ROWS = 100
# The ways to give the loads, and how their fields begin. A form holds all three; `_loads` says which one counts.
WAYS = {"table": "duty.", "mechanism": "mechanism.", "log": "trace."}
LOG_FILE, STORED_LOG, PROBLEM = "trace.file", "trace.stored", "problem."
# Rows that were pasted, and have not been taken into the table.
PASTED = "_paste"
# The fields of a draft that say which stored line it is.
PLACE = ("machine", "line")
LOST = "The server no longer holds this file. Choose it again"
_OF_THE_DUTY = ("duty_source", "duty_columns")
_CARRIED = ("id", "item", "quantity", "place", "within_line", "joint", *_OF_THE_DUTY, "loads_source", "part_source")


def text_of(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)


def texts_of(line: Mapping[str, Any]) -> Texts:
    way = "mechanism" if line.get("mechanism") else "table"
    texts = {name: text_of(value).strip() for name, value in _flat(line) if value is not None}
    if line.get("mechanism") and line.get("duty"):
        texts[f"{PROBLEM}loads."] = "the line has both a duty and a mechanism, and only the chosen one will be kept"
    return {name: text for name, text in texts.items() if text} | {"_loads": "log" if STORED_LOG in texts else way}


def _flat(line: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in line.items():
        records = isinstance(value, list) and all(isinstance(entry, dict) for entry in value)
        if name in _CARRIED:
            continue
        if name == "duty" and (isinstance(value, dict) or (records and len(value) > MAX_ROWS)):
            yield STORED_LOG, sha256(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY)).hexdigest()[:12]
        elif name == "duty" and records:
            yield from ((f"duty.{n}.{key}", v) for n, row in enumerate(value, 1) for key, v in row.items())
        elif name == "bolts" and records and len({str(entry.get("joint")) for entry in value}) == len(value):
            yield from ((f"bolts.{e.get('joint')}.{key}", v) for e in value for key, v in e.items() if key != "joint")
        elif name == "mechanism" and isinstance(value, dict):
            yield from ((f"mechanism.{key}", v) for key, v in value.items())
        elif name == "problems" and records:
            yield from _problems(line)
        elif name in (*PLACE, "csrf") or name.startswith(("_", PROBLEM)):
            yield f"{PROBLEM}{name.replace('.', ' ')}.", f"{name}: unknown field"
        else:
            yield name, value


def _problems(line: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """What a file reader could not read stays with the line until the field has a value, or someone removes it."""
    for number, problem in enumerate(line["problems"], 1):
        name = str(problem.get("field") or "")
        text = ": ".join(str(problem[key]) for key in ("place", "field", "cause") if problem.get(key))
        yield f"{PROBLEM}{number}.{name if line.get(name) is None else ''}", text or "unreadable"


def stated(texts: Mapping[str, str]) -> Texts:
    """The texts that make the line: none of the page's own, and none of a way of giving the loads that is set aside."""
    idle = tuple(start for way, start in WAYS.items() if way != texts.get("_loads"))
    return {
        name: text
        for name, text in texts.items()
        if (not name.startswith(("_", *idle)) or (name == PASTED and texts.get("_loads") == "table"))
        and not is_blank(text)
        and not (name.startswith(PROBLEM) and texts.get(name.split(".", 2)[-1]))
    }


def rows_of(texts: Mapping[str, str]) -> list[int]:
    return sorted({int(segment[1]) for segment in map(SEGMENT.fullmatch, texts) if segment})


@dataclass
class Typed:
    """A line as far as its texts could be read. Each fault is also among its `problems`, so it cannot pass."""

    line: Line
    # By the field's name, the cause.
    faults: dict[str, str] = field(default_factory=dict)
    # Fields that hold a value, for which this reducer or mechanism has no use.
    strays: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)


def read_line(pack: Pack, controls: Controls, texts: Mapping[str, str], origin: Mapping[str, Any]) -> Typed:
    """`origin` is the stored line that is being edited, or just its id."""
    given = stated(texts)
    typed = Typed(_carried(pack, given, origin))
    values = _values(controls, given, typed)
    groups: dict[str, dict[str, Any]] = {"duty": {}, "bolts": {}, "mechanism": {}, "trace": {}}
    for name, value in values.items():
        match name.split("."):
            case [("duty" | "bolts") as group, entry, key]:
                groups[group].setdefault(entry, {})[key] = value
            case [("mechanism" | "trace") as group, key]:
                groups[group][key] = value
            case _:
                typed.line[name] = value
    whole = {
        "duty": [groups["duty"].get(str(row), {}) for row in rows_of(given)],
        "bolts": [{"joint": joint, **entry} for joint, entry in groups["bolts"].items()],
        "mechanism": groups["mechanism"],
    }
    typed.line |= {name: value for name, value in whole.items() if value}
    if LOG_FILE in given:
        _read_log(pack, given[LOG_FILE], groups["trace"], typed)
    elif STORED_LOG in given and origin.get("duty"):
        typed.line["duty"] = origin["duty"]
        typed.strays += [f"trace.{name}" for name in groups["trace"]]
    # A steady load is among the conditions, so it would stand in for a way that was chosen and left empty.
    empty = {"mechanism": "mechanism.kind", "log": LOG_FILE}.get(texts.get("_loads", ""))
    if empty and empty not in given and "torque_nm" in typed.line:
        typed.faults[empty] = "choose one, or go back to the steady load"
    causes = typed.faults | dict.fromkeys(typed.strays, "is not used here")
    if causes:
        typed.line["problems"] = [{"field": name, "cause": cause} for name, cause in causes.items()]
    return typed


def _carried(pack: Pack, given: Texts, origin: Mapping[str, Any]) -> Line:
    """What the form does not show stays with the line for as long as it is true."""
    was = stated(texts_of(origin))
    changed = {name for name in given.keys() | was.keys() if given.get(name) != was.get(name)}
    untrue = {
        "item": bool(origin.get("part")) and _part_of(pack, origin) not in (None, _part_of(pack, given)),
        "part_source": "part" in changed,
        **dict.fromkeys(_OF_THE_DUTY, any(name.startswith(tuple(WAYS.values())) for name in changed)),
        "loads_source": bool(changed - {"part", "description", "maker"}),
    }
    return {name: origin[name] for name in _CARRIED if name in origin and not untrue.get(name)}


def _part_of(pack: Pack, line: Mapping[str, Any]) -> str | None:
    identity = pack.catalog.identify(str(line.get("part") or ""))
    return identity.part if identity and identity.known else None


def read_text(text: str, control: Control, marks: frozenset[str] = frozenset()) -> Any:
    """`marks` are the decimal marks that its neighbours use. Raises ValueError with the cause."""
    return read_value(text, control.field, control.field.unit, Decimals(file=marks, usual="."), {})


def _values(controls: Controls, given: Texts, typed: Typed) -> dict[str, Any]:
    # The cells of one table come from one spreadsheet, so "0,5" in any of them makes "1.450" doubtful.
    marks = marks_shown(text for name, text in given.items() if SEGMENT.fullmatch(name))
    of_mechanism = {"kind"}.union(*KINDS.get(given.get("mechanism.kind", ""), ()))
    values = {}
    for name, text in given.items():
        control = control_for(controls, name)
        if name in (LOG_FILE, STORED_LOG):
            continue
        unused = name.startswith("mechanism.") and name.partition(".")[2] not in of_mechanism
        if control is None or unused or (name.startswith("duty.") and not SEGMENT.fullmatch(name)):
            typed.strays.append(name)
            continue
        try:
            values[name] = read_text(text, control, marks if name.startswith("duty.") else frozenset())
        except ValueError as error:
            typed.faults[name] = str(error)
    return values


def _read_log(pack: Pack, key: str, trace: dict[str, Any], typed: Typed) -> None:
    upload = shelf.get(key)
    if upload is None:
        typed.faults[LOG_FILE] = LOST
        return
    forces: dict[str, Any] = {name: trace.pop(name) for name in ("radial_n", "axial_n") if name in trace}
    line = {"id": "1", "description": "log", "trace": trace | {"file": upload.name}}
    try:
        read, notices = _logged(pack, upload, orjson.dumps({"lines": [line]}))
    except InputError as error:
        typed.faults[LOG_FILE] = str(error)
        return
    typed.line |= {name: read[name] for name in ("duty", *_OF_THE_DUTY) if name in read}
    typed.notices += notices
    for name, force in forces.items() if "duty" in read else ():
        if name in read["duty"]:
            typed.faults[f"trace.{name}"] = "is also a column of the log: leave one of the two out"
        else:
            typed.line["duty"] = typed.line["duty"] | {name: np.full(len(read["duty"]["time_s"]), float(force))}
    for problem in read.get("problems", ()):
        name = problem["field"] if problem["field"].startswith("trace.") else LOG_FILE
        place = f"{problem['place']}: " if upload.name in problem.get("place", "") else ""
        typed.faults[name] = place + problem["cause"]
    if "trace.ratio" in typed.faults and "ratio" not in trace:
        typed.faults["trace.ratio"] = "give the ratio that was fitted when the log was taken"


@lru_cache(maxsize=4)
def _logged(pack: Pack, log: Upload, request: bytes) -> tuple[Line, list[str]]:
    """Read with no part in view, so that trying another ratio never changes what was measured."""
    read = read_upload(Upload("workbench.json", request), pack, traces=[log]).request
    return read.lines[0], read.notices
