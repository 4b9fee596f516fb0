"""ROS writes a time as whole seconds and nanoseconds, in two columns."""

import re

from formats.reading.cells.spelling import squeezed
from formats.reading.logs.layout import Channel, Layout
from formats.reading.logs.log_units import Scale
from formats.reading.logs.samples import Log, Wanted


def nanoseconds(layout: Layout, time: Channel | None) -> list[Wanted]:
    """The column that goes with this one of seconds, if there is one."""
    stem = time and re.fullmatch("(.*?)secs?", squeezed(time.header))
    return [
        Wanted("nanoseconds", channel.at, channel.label, Scale("ns", 1e-9), "s", "trace.time")
        for channel in layout.channels
        if stem and re.fullmatch(f"{re.escape(stem[1])}n(?:ano)?secs?", squeezed(channel.header))
    ][:1]


def with_whole_time(log: Log) -> Log:
    if "nanoseconds" in log.values:
        log.values["time"] = log.values["time"] - log.values["time"][0] + log.values.pop("nanoseconds")
    return log
