"""Reads the time and the positions of named joints from a log."""

import re
from collections.abc import Mapping

import numpy as np

from formats.reading.cells.fields import split_unit
from formats.reading.cells.spelling import quoted, squeezed
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.choice import Chooser, named, recognised
from formats.reading.logs.joints import JointRows, joint_key, joint_rows
from formats.reading.logs.layout import Channel, Layout, open_log
from formats.reading.logs.log_units import scale_of, shown_unit
from formats.reading.logs.ros_time import nanoseconds, with_whole_time
from formats.reading.logs.samples import Log, Wanted, read_samples
from formats.reading.logs.vocabulary import robot_unit
from formats.reading.meaning.columns import Context
from rules.errors import InputError, Problem

# What may stand around a joint's name in a header, once that is squeezed.
_MEASURED = "(?:act(?:ual)?|measured)?"
_POSITION = f"{_MEASURED}(?:pos(?:ition)?|angle|q){_MEASURED}"
_ROS_TOPIC = "jointstates"
# In the order of the controller's `actual_q_N`.
_UR_JOINTS = ("shoulder_pan", "shoulder_lift", "elbow", "wrist_1", "wrist_2", "wrist_3")


def read_named_columns(upload: Upload, units: Mapping[str, str], context: Context, field: str = "") -> Log:
    """`time` in seconds, and each name of `units` in its unit. A name that the log lacks is left out.

    Raises InputError, whose problems are of `field`.
    """
    try:
        layout = open_log(upload, lambda cells: recognised(cells, units), context)
        found = {name: channel for name in units if (channel := _column_of(layout, name))}
        time = Chooser(layout, {}).choose_time()
        if not found and not time:
            raise refusal(layout.place, f"none of its columns is wanted: {layout.listing()}")
        reader = _Reader(layout, time, units, context, field)
        return (None if found else reader.row_by_row()) or reader.read(found)
    except InputError as error:
        raise InputError(Problem(problem.place, field, problem.cause) for problem in error.problems) from error


def _spelt(layout: Layout, pattern: str) -> list[Channel]:
    return [channel for channel in layout.channels if re.fullmatch(pattern, squeezed(split_unit(channel.label)[0]))]


def _column_of(layout: Layout, name: str) -> Channel | None:
    own = re.escape(squeezed(name))
    of_a_ur = [f"actualq{number}" for number, joint in enumerate(_UR_JOINTS) if name == f"{joint}_joint"]
    spellings = [f"(?:.*{_ROS_TOPIC})?{own}{_POSITION}", f"{_POSITION}{own}", *of_a_ur]
    channels = named(layout, name) or _spelt(layout, "|".join(spellings))
    if len(channels) > 1:
        raise refusal(layout.place, f"several columns are called {quoted(name)}")
    if channels and channels[0].doubt:
        raise refusal(layout.place, f"{quoted(name)} {channels[0].doubt}")
    return channels[0] if channels else None


class _Reader:
    def __init__(self, layout: Layout, time: Channel | None, units: Mapping[str, str], context: Context, field: str):
        self._layout, self._time, self._units, self._context, self._field = layout, time, units, context, field

    def read(self, channels: Mapping[str, Channel], only: JointRows | None = None) -> Log:
        columns = [self._wanted(name, channel, self._units[name]) for name, channel in channels.items()]
        if self._time:
            columns += [self._wanted("time", self._time, "s"), *nanoseconds(self._layout, self._time)]
        return with_whole_time(read_samples(self._layout, columns, self._context, only))

    def _wanted(self, name: str, channel: Channel, unit: str) -> Wanted:
        label = channel.label
        # ROS and Universal Robots log in SI units, and do not say so.
        is_si = _ROS_TOPIC in squeezed(label) or label == "__time"
        is_si |= label == "timestamp" and any(robot_unit(other.header) for other in self._layout.channels)
        stated = {f"{name}_unit": unit} if is_si and not shown_unit(label, unit) else {}
        scale = scale_of(self._layout.place, name, label, unit, stated)
        return Wanted(name, channel.at, label, scale, unit, self._field, channel.clock)

    def row_by_row(self) -> Log | None:
        """None unless the log has a row for each joint and time."""
        layout, positions = self._layout, _spelt(self._layout, _POSITION)
        if not self._time or len(positions) != 1:
            return None
        rows = joint_rows(layout, {"time": self._time, "position": positions[0]}, "", "")
        if not rows:
            return None
        seen = {joint_key(cells[rows.channel.at]) for _, cells in layout.top if len(cells) > rows.channel.at}
        names = [name for name in self._units if joint_key(name) in seen]
        logs = [self.read({name: positions[0]}, rows._replace(joint=name)) for name in names]
        for name, log in zip(names[1:], logs[1:], strict=True):
            if not np.array_equal(log.values["time"], logs[0].values["time"]):
                raise refusal(layout.name, f"{name} is not logged at the same times as {names[0]}")
            logs[0].values.update(log.values)
            logs[0].units.update(log.units)
        return logs[0] if logs else None
