"""Which column of a log holds each quantity. Only what is plainly the measured value is chosen unasked."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any

from catalog.spelling import did_you_mean
from formats.reading.cells.fields import split_unit
from formats.reading.cells.spelling import quoted, squeezed
from formats.reading.cells.units import dimension_of
from formats.reading.files.upload import refusal
from formats.reading.logs.layout import Channel, Layout, header_text
from formats.reading.logs.vocabulary import UR_JOINTS, Meaning, meaning_of, name_words, robot_unit

UNITS = {"time": "s", "speed": "rpm", "position": "rev", "torque": "Nm", "radial": "N", "axial": "N", "moment": "Nm"}
# The fields of a duty that a log may add to its speed and torque.
BEARING_LOADS = {"radial": "radial_n", "axial": "axial_n", "moment": "moment_nm"}
_BEARING_WORDS = {
    "radial": r"radial|overhung|querkraft|\bf_?r\b|ラジアル|径向",
    "axial": r"axial|thrust|\bf_?a\b|アキシ[アャ]ル|スラスト|轴向",
    "moment": "tilting|bending|overturning|kippmoment|biegemoment|曲げモーメント|倾覆|弯矩",
}
_CHANNEL_TAG = re.compile(r"\b(?:ch|channel|kanal)[ _.]?([0-9]+|(?<= )[a-h])(?![a-z0-9])", re.IGNORECASE)
_PEAK = re.compile("peak|max|spitze|ピーク|最大|峰值", re.IGNORECASE)
_LIMIT = re.compile("lim|grenz|allow|permi|avail|制限|限", re.IGNORECASE)
# The time at which rostopic or PlotJuggler took a message, beside the message's own stamp.
_RECORDED_AT = ("%time", "__time")


def recognised(cells: list[str], names: Iterable[str]) -> int:
    """How many quantities a row names, by their usual words or by these names."""
    texts = [cell for cell in cells if len(cell) < 200 and cell.strip("0123456789.,+-eE \t\r\n")]
    wanted = {squeezed(name) for name in names}
    found = (squeezed(split_unit(text)[0]) for text in texts)
    kinds = {name if name in wanted else meaning_of(text).quantity for name, text in zip(found, texts, strict=True)}
    return len(kinds - {None})


def named(layout: Layout, name: str) -> list[Channel]:
    """The columns of this name, with or without their unit and their group."""
    name, channels = header_text(name), layout.channels
    return [channel for channel in channels if name in (channel.header, channel.label)] or [
        channel
        for channel in channels
        for texts in [(channel.header, channel.label, split_unit(channel.header)[0], split_unit(channel.label)[0])]
        if squeezed(name) in map(squeezed, texts)
    ]


class Chooser:
    """`joint` is the line's. It picks among the columns where each joint has its own."""

    def __init__(self, layout: Layout, trace: Mapping[str, Any], joint: str = "") -> None:
        self._layout, self._trace, self._joint = layout, trace, joint
        self._joint_words = set(name_words(joint)) - {"joint", "j", "axis"}
        self.chosen: dict[str, Channel] = {}
        # A recorder numbers its channels. Only a number that several columns share is that of an axis.
        tags = [found[1].lower() for channel in layout.channels if (found := _CHANNEL_TAG.search(channel.label))]
        self._numbered = len(set(tags)) == len(tags) > 1
        # A word that several quantities share, as in "Turret speed" and "Turret torque", is the name of the axis.
        meanings = [self._meaning(channel) for channel in layout.channels]
        pairs = {(word, meaning.quantity) for meaning in meanings if meaning.quantity for word in meaning.unknown}
        counts = Counter(word for word, _ in pairs)
        self._names = {word for word, count in counts.items() if count > 1} | self._joint_words

    def choose(self) -> dict[str, Channel]:
        """With both `speed` and `position` if the one can be held against the other."""
        trace = self._trace
        for role in UNITS:
            if role in trace and not (role == "time" and self._layout.is_scope) and not self._declined(role):
                self._take_named(role)
        self.choose_time()
        self._refuse_unlisted_joint()
        if "speed" not in self.chosen and "position" not in self.chosen:
            by_position = not self._measured("speed") and self._measured("position") and not self._declined("position")
            self._take_measured("position" if by_position or self._declined("speed") else "speed")
        if "torque" not in self.chosen:
            self._take_measured("torque", "current" if self._logs_current() else "torque")
        for role in {"speed", "position"} - self.chosen.keys():
            if len(found := self._measured(role)) == 1 and not self._declined(role) and self._same_axis(found[0]):
                self.chosen[role] = found[0]
        self._refuse_unnamed_bearing_loads()
        return self.chosen

    def choose_time(self) -> Channel | None:
        """None where each channel has its own."""
        if "time" not in self.chosen and not self._layout.is_scope:
            self._take_measured("time")
        return self.chosen.get("time")

    def _meaning(self, channel: Channel) -> Meaning:
        return meaning_of(_CHANNEL_TAG.sub(" ", channel.label) if self._numbered else channel.label)

    def _joint_of(self, channel: Channel) -> str:
        """As the first sample names it, where another column says whose this one is."""
        cells = self._layout.top[0][1] if self._layout.top else []
        return cells[channel.named_at] if channel.named_at is not None and channel.named_at < len(cells) else ""

    def _refuse_unlisted_joint(self) -> None:
        joints = dict.fromkeys(filter(None, map(self._joint_of, self._layout.channels)))
        if len(joints) > 1 and len(self.chosen) < 2 and squeezed(self._joint) not in map(squeezed, joints):
            cause = f"give the line one of the log's joints: {', '.join(map(quoted, joints))}"
            raise refusal(self._layout.place, cause, "joint")

    def _declined(self, role: str) -> bool:
        return role in ("speed", "position") and squeezed(self._trace.get(role, "")) == "none"

    def _logs_current(self) -> bool:
        if self._measured("torque") or not self._measured("current"):
            return False
        return not self._about("torque") or bool(self._trace.keys() & {"torque_constant_nm_a", "rated_torque_nm"})

    def _take_named(self, role: str) -> None:
        name = self._trace[role]
        found = named(self._layout, name)
        found = self._of_joint(found) or found
        if len(found) != 1:
            hint = "" if found else did_you_mean(name, [channel.label for channel in self._layout.channels])
            cause = f"{'several columns fit' if found else 'no column is'} {quoted(name)}"
            raise self._refusal(role, cause, hint)
        if found[0] in self.chosen.values():
            cause = f"{quoted(found[0].label)} is already used for another quantity"
            raise refusal(self._layout.place, cause, f"trace.{role}")
        self.chosen[role] = found[0]

    def _take_measured(self, role: str, quantity: str = "") -> None:
        found = self._measured(quantity or role)
        if len(found) > 1:
            raise self._refusal(role, f"several columns fit the {role}")
        if not found and (doubtful := self._about(role)):
            raise self._refusal(role, f"{quoted(doubtful[0].label)} is not plainly the measured {role}")
        if not found:
            raise self._refusal(role, f"no column is the {role}")
        if role != "time" and not self._same_axis(found[0]):
            raise self._refusal(role, f"{quoted(found[0].label)} may be of another axis")
        self.chosen[role] = found[0]

    def _about(self, quantity: str) -> list[Channel]:
        free = (channel for channel in self._layout.channels if channel not in self.chosen.values())
        # A group such as "Position control" does not outweigh the column's own name.
        return [c for c in free if (meaning_of(c.header).quantity or meaning_of(c.label).quantity) == quantity]

    def _measured(self, quantity: str) -> list[Channel]:
        found = [channel for channel in self._about(quantity) if self._is_plain(channel, quantity)]
        if quantity == "time":
            return [channel for channel in found if channel.header in _RECORDED_AT] or found
        return self._of_joint(found) or [channel for channel in found if self._same_axis(channel)] or found

    def _is_plain(self, channel: Channel, quantity: str) -> bool:
        meaning, names = self._meaning(channel), self._names
        if quantity == "time":
            meaning, names = meaning_of(channel.header or channel.label), names | {"run", "test", "log"}
        return not meaning.derived and meaning.unknown <= names and not meaning_of(channel.comment).derived

    def _axis(self, channel: Channel) -> frozenset[str]:
        meaning = self._meaning(channel)
        return meaning.axis | (frozenset() if meaning.derived else meaning.unknown & self._names)

    def _of_joint(self, channels: list[Channel]) -> list[Channel]:
        def fits(channel: Channel) -> bool:
            if channel.named_at is not None:
                return bool(self._joint) and squeezed(self._joint_of(channel)) == squeezed(self._joint)
            # Their joint 1 is the second, so a number alone is not enough to go by.
            if robot_unit(channel.header):
                return channel.header[-1] == UR_JOINTS.get(squeezed(self._joint))
            return bool(self._joint_words) and self._joint_words <= set(name_words(channel.label))

        return list(filter(fits, channels))

    def _same_axis(self, channel: Channel) -> bool:
        axis = self._axis(channel)
        others = [self._axis(other) for role, other in self.chosen.items() if role != "time"]
        if any(others):
            return not axis or axis in others
        return not (self._joint and self._meaning(channel).axis) or bool(self._of_joint([channel]))

    def torque_peaks(self) -> list[Channel]:
        """The columns that may hold the highest torque between two samples."""
        peaks = (c for c in self._about("torque") if _PEAK.search(c.label) and not _LIMIT.search(c.label))
        return list(filter(self._same_axis, peaks))

    def _refuse_unnamed_bearing_loads(self) -> None:
        for channel in self._layout.channels:
            for role, pattern in _BEARING_WORDS.items():
                unit = dimension_of(split_unit(channel.header)[1])
                is_load = unit == dimension_of(UNITS[role]) or re.search("force|load|kraft|_n$", channel.label, re.I)
                unused = role not in self.chosen and channel not in self.chosen.values()
                if unused and is_load and re.search(pattern, channel.label, re.I) and self._same_axis(channel):
                    cause = f"{quoted(channel.label)} looks like a bearing load: name it, or take it out of the log"
                    raise refusal(self._layout.place, cause, f"trace.{role}")

    def _refusal(self, role: str, cause: str, hint: str = "") -> Exception:
        return refusal(self._layout.place, f"{cause}: name one of {self._layout.listing()}{hint}", f"trace.{role}")
