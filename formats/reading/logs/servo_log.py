"""One axis of a servo log as a duty: each sample holds until the next."""

from collections.abc import Mapping
from math import pi
from typing import Any

import numpy as np

from formats.reading.cells.fields import split_unit
from formats.reading.cells.spelling import quoted
from formats.reading.cells.units import dimension_of
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.choice import BEARING_LOADS, UNITS, Chooser, recognised
from formats.reading.logs.joints import joint_rows
from formats.reading.logs.layout import Channel, open_log
from formats.reading.logs.log_units import Scale, scale_of
from formats.reading.logs.motion import disagreement, speed_from_position, time_steps
from formats.reading.logs.ros_time import nanoseconds, with_whole_time
from formats.reading.logs.samples import Floats, Log, Wanted, read_samples
from formats.reading.logs.shafts import check_side, shaft_of
from formats.reading.logs.vocabulary import meaning_of, robot_unit
from formats.reading.meaning.columns import ColumnUse, Context
from rules.errors import InputError

_GAP_STEPS, _GAP_SHARE = 100, 0.1
_PEAK_SHARE = 1.05
_IDLE_ROWS = 50
# What a position without a unit may count, in turns.
_USUAL_ANGLES = (1 / (2 * pi), 1 / 360, 1)
_CONVERTED_BY = {
    "rated_torque_nm": "of a rated torque of {:g} Nm",
    "torque_constant_nm_a": "at a torque constant of {:g} Nm/A",
}


class ServoLog:
    """Reads on creation, and raises InputError. `trace` names columns (`torque`) and units (`torque_unit`)."""

    def __init__(self, upload: Upload, trace: Mapping[str, Any], joint: str, context: Context) -> None:
        self._trace, self._context = trace, context
        names = [trace[role] for role in UNITS if role in trace]
        self._layout = layout = open_log(upload, lambda cells: recognised(cells, names), context)
        chooser = Chooser(layout, trace, joint)
        self._chosen = chosen = chooser.choose()
        position_named = "position" in chosen and "position" in trace and "speed" not in trace
        self._motion = "position" if position_named or "speed" not in chosen else "speed"
        self._only = joint_rows(layout, chosen, joint, trace.get("joint_column", ""))
        other = "speed" if self._motion == "position" else "position"
        self._columns = {role: self._wanted(role, channel) for role, channel in chosen.items() if role != other}
        self.log = log = self._read(other)
        steps = time_steps(layout.name, log)
        by_position = self._motion == "position"
        speed = speed_from_position(layout.name, log, steps, trace) if by_position else log.values["speed"]
        doubt = self._compare(other, steps) if other in log.values else ""
        if self._columns["torque"].scale.by:
            doubt = f"a torque in {self._columns['torque'].scale.unit} is usually the motor's"
        check_side(layout, [chosen[self._motion], chosen["torque"]], trace, doubt)
        self._check_torque(chooser.torque_peaks())
        # The last sample lasts no time, so it counts for the peaks alone.
        self.duty = {"time_s": np.append(steps, 0), "speed_rpm": speed, "torque_nm": log.values["torque"]}
        self.duty |= {field: log.values[role] for role, field in BEARING_LOADS.items() if role in log.values}
        self._add_notices(steps)

    def _wanted(self, role: str, channel: Channel) -> Wanted:
        layout, trace, label = self._layout, self._trace, channel.label
        if channel.doubt:
            raise refusal(layout.place, f"{quoted(label)} {channel.doubt}", f"trace.{role}")
        if layout.is_scope:
            scale_of(layout.place, "time", "Name [ms]", "s", trace)
        if role == "time":
            # A group over the time column is the next column's, unless it is a unit.
            label = label if channel.group.startswith("[") or not channel.header else channel.header
            if label.lower() == "timestamp" and any(robot_unit(other.header) for other in layout.channels):
                trace = {"time_unit": "s", **trace}
        scale = scale_of(layout.place, role, label, UNITS[role], trace)
        return Wanted(role, channel.at, label, scale, UNITS[role], f"trace.{role}", channel.clock)

    def _read(self, other: str) -> Log:
        """With the column to compare the motion with, unless that was not asked for and cannot be read."""
        columns = list(self._columns.values()) + nanoseconds(self._layout, self._chosen.get("time"))
        if other in self._chosen:
            try:
                extra = self._wanted(other, self._chosen[other])
                extra = extra if extra.scale.factor else extra._replace(scale=Scale("", 1))
                return with_whole_time(read_samples(self._layout, [*columns, extra], self._context, self._only))
            except InputError as error:
                if other in self._trace or not error.problems[0].field.startswith(f"trace.{other}"):
                    raise
                label = quoted(self._chosen[other].label)
                self._notice(f"the {self._motion} was not compared with {label}: {error.problems[0].cause}.")
        return with_whole_time(read_samples(self._layout, columns, self._context, self._only))

    def _compare(self, other: str, steps: Floats) -> str:
        """Refuses a position and a speed that disagree. Returns a reason to think that the log is the motor's."""
        log, position, speed = self.log, self._chosen["position"], self._chosen["speed"]
        sizes = (1,) if log.units[other] else _USUAL_ANGLES if other == "position" else (1, pi / 30, 6, 1 / 60)
        found = [disagreement(log.values["position"] * size, log.values["speed"], steps) for size in sizes]
        if (shaft_of(position) == "motor") != (shaft_of(speed) == "motor"):
            same = not all(found) and shaft_of(self._chosen[other]) == "motor" and log.values["speed"].any()
            return f"the {self._motion} follows {quoted(self._chosen[other].label)}" if same else ""
        if not (all(found) and found[0]):
            return ""
        at, moved, said = found[0]
        both = f"{quoted(position.label)} and {quoted(speed.label)} disagree"
        if not log.units[other] and not (log.units["speed"] == "rad/s" and moved > said):
            self._notice(f"{both} in any usual unit. Give trace.{other}_unit to have them compared.")
            return ""
        cause = (
            f"{both}: from here the position moves at {moved:.4g} rpm, and the speed is {said:.4g} rpm. "
            "Check their units. To go by one of them, name it and set the other to `none`"
        )
        raise refusal(f"{self._layout.name} row {log.rows[at]}", cause, f"trace.{self._motion}")

    def _check_torque(self, peaks: list[Channel]) -> None:
        label, highest = quoted(self._chosen["torque"].label), np.abs(self.log.values["torque"]).max()
        # ROS fills in an effort of 0 where it has none. Elsewhere, a few idle rows may be meant.
        if not highest and ("effort" in label.lower() or len(self.log.rows) > _IDLE_ROWS):
            cause = f"{label} is 0 in every row, as when a drive does not report it: name a column that has the torque"
            raise refusal(self._layout.place, cause, "trace.torque")
        for channel in peaks:
            try:
                log = read_samples(self._layout, [self._wanted("torque", channel)], self._context, self._only)
            except InputError:
                continue
            peak = np.abs(log.values["torque"])
            if peak.max() > _PEAK_SHARE * highest:
                cause = f"{quoted(channel.label)} reaches {peak.max():.4g} Nm, and {label} only {highest:.4g} Nm"
                # One that never changes may well be a setting.
                if np.ptp(peak) and "torque" not in self._trace:
                    place = f"{self._layout.name} row {log.rows[peak.argmax()]}"
                    raise refusal(place, f"{cause}: name the column to go by", "trace.torque")
                self._notice(f"{cause}. If that is a measured peak, it was not checked.")

    def _notice(self, text: str) -> None:
        self._context.notices.append(f"{self._layout.name}: {text}")

    def _add_notices(self, steps: Floats) -> None:
        longest = int(steps.argmax())
        if steps[longest] > max(_GAP_STEPS * float(np.median(steps)), _GAP_SHARE * steps.sum()) and len(steps) > 20:
            self._context.notices.append(
                f"{self._layout.name} row {self.log.rows[longest]} holds for {steps[longest]:.6g} s, far longer than "
                "the other samples. If the logger paused there, the averages are wrong."
            )
        for role in (self._motion, "torque"):
            if meaning_of(label := self._chosen[role].label).derived:
                self._notice(f"{quoted(label)} was read as the {role}, as named. It may not be a measured value.")
        if self._trace.get("side") == "output" and shaft_of(torque := self._chosen["torque"]) == "motor":
            self._notice(f"{quoted(torque.label)} was taken for the output's, as `side` says. It may be the motor's.")
        for channel in self._layout.channels:
            if (
                dimension_of(split_unit(channel.header)[1]) == dimension_of("N")
                and channel not in self._chosen.values()
            ):
                self._notice(f"{quoted(channel.label)} was not read. Name it if it is a load on the output bearing.")

    def uses(self) -> list[ColumnUse]:
        name = self._layout.name
        return [ColumnUse(name, c.label, f"trace.{role}", c.scale.unit, "") for role, c in self._columns.items()]

    def columns_used(self) -> str:
        """Each column with its unit, in a sentence for the report."""
        used = ["time from each channel's own column in ms"] if self._layout.is_scope else []
        for role, column in self._columns.items():
            unit = f" in {column.scale.unit}" if column.scale.unit else ""
            by = " " + _CONVERTED_BY[column.scale.by].format(self._trace[column.scale.by]) if column.scale.by else ""
            used.append(f"{'speed' if role == 'position' else role} from {quoted(column.label)}{unit}{by}")
        if self._only and self._only.joint:
            used.append(f"only the rows with {quoted(self._only.joint)} in {quoted(self._only.channel.label)}")
        return ", ".join(used)
