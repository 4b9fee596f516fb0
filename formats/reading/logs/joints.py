"""Logs with a row for each joint and time, as ROS loggers write them: finds the column that names the joint."""

import re
from itertools import pairwise
from typing import NamedTuple

from formats.reading.cells.spelling import plain, quoted, squeezed
from formats.reading.files.upload import refusal
from formats.reading.logs.choice import named
from formats.reading.logs.layout import Channel, Layout, is_figure
from formats.reading.logs.vocabulary import meaning_of, name_words

_JOINT_HEADER = re.compile(
    r"(?:field|jointstates?|msg)?(?:joint|jnt|axis|axle|motor|drive|actuator|servo|achse?n?|gelenk|軸|轴|関節|关节)"
    r"(?:names?|id|idx|index|no|nr|num|number|nummer|label|#|名称?|番?号)?"
)
_PHASE_HEADER = re.compile(r"stat|phase|mode|step|segment|remark|comment|note|dir|cycle|flag|toggle|count")
_SENDER = {"id", "name", "node", "nodeid", "channel", "ch", "slave", "device", "source", "address", "addr", "station"}
_MOST_JOINTS = 64


class JointRows(NamedTuple):
    """The column that says whose each row is, and the joint whose rows are wanted; empty if the line names none."""

    channel: Channel
    joint: str
    # The columns that name the row's other joints.
    others: tuple[int, ...] = ()

    def check(self, layout: Layout, seen: dict[str, str]) -> None:
        """`seen` are the joints in the log, by `joint_key`."""
        listed = ", ".join(map(quoted, list(seen.values())[:20]))
        column = quoted(self.channel.label)
        if not self.joint and len(seen) > 1:
            cause = f"the log has rows of several joints in its column {column}: give the line its joint, of {listed}"
            raise refusal(layout.place, cause, "joint")
        if self.joint and joint_key(self.joint) not in seen:
            raise refusal(layout.place, f"the column {column} has no {quoted(self.joint)}, only {listed}", "joint")


def joint_key(name: str) -> str:
    """`joint_2` is `Joint 2`, and a data frame's `2.0` is `2`."""
    return squeezed(plain(name).removesuffix(".0"))


def joint_rows(layout: Layout, used: dict[str, Channel], joint: str, stated: str) -> JointRows | None:
    """None for a log of one axis. `stated` is the trace's `joint_column`."""
    if stated:
        if len(found := named(layout, stated)) != 1:
            cause = f"{quoted(stated)} is not the name of one column of {layout.listing()}"
            raise refusal(layout.place, cause, "trace.joint_column")
        return JointRows(found[0], joint)
    if layout.is_scope:
        return None
    if "torque" in used and (at := used["torque"].named_at) is not None:
        others = {channel.named_at for channel in layout.channels if channel.named_at is not None} - {at}
        return JointRows(layout.channels[at], joint, tuple(others))
    rows = [cells for _, cells in layout.top if len(cells) >= layout.width and not cells[0].startswith("#")]
    free = [channel for channel in layout.channels if channel not in used.values()]
    cells = {channel: [row[channel.at].strip() for row in rows] for channel in free}
    times = [row[used["time"].at] for row in rows]
    titled = [c for c in free if _JOINT_HEADER.fullmatch(squeezed(c.header)) and all(map(_is_label, cells[c]))]
    found = titled + [c for c in free if c not in titled and _takes_turns(c, cells[c], times)]
    wanted = joint_key(joint)
    holding = [
        c for c in free if wanted and wanted in map(joint_key, cells[c]) and (c in found or not is_figure(joint))
    ]
    found.sort(key=lambda channel: len(set(cells[channel])) < 2)
    return JointRows((holding or found)[0], joint) if holding or found else None


def _is_label(cell: str) -> bool:
    return not is_figure(cell) or cell.removesuffix(".0").isdigit()


def _takes_turns(channel: Channel, cells: list[str], times: list[str]) -> bool:
    """Whether a column under any name goes round a few labels, one row each."""
    count = len(set(cells))
    if not 2 <= count <= min(_MOST_JOINTS, len(cells) / 2) or not all(cell and _is_label(cell) for cell in cells):
        return False
    if meaning_of(channel.label).quantity or _PHASE_HEADER.search(squeezed(channel.header)):
        return False
    if sum(cell != following for cell, following in pairwise(cells)) < 0.7 * (len(cells) - 1):
        return False
    if not all(map(is_figure, cells)) or _SENDER.intersection(name_words(channel.header)):
        return True
    # Numbers may be a counter or a reading. They name joints if each round is taken at nearly one time.
    try:
        first, last, following = (float(times[at].replace(",", ".")) for at in (0, count - 1, count))
    except ValueError:
        return times[0] == times[count - 1]
    return last - first < 0.2 * (following - first)
