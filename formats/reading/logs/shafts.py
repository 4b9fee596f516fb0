"""On which shaft a log was taken, and its figures referred to the reducer's output."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from formats.reading.cells.spelling import quoted, words
from formats.reading.files.upload import refusal
from formats.reading.logs.layout import Channel, Layout
from formats.reading.logs.samples import Floats
from formats.reading.logs.vocabulary import AT_MOTOR, AT_OUTPUT, MOTOR


def shaft_of(channel: Channel) -> str:
    """`motor`, `output`, or nothing if neither the column's name nor its group's says."""
    for text in (channel.header, channel.group):
        spaced = " ".join(words(text))
        if AT_MOTOR.search(spaced):
            return "motor"
        # "Joint 2" over "Motor" names the axis, so a motor anywhere above outweighs it.
        if AT_OUTPUT.search(spaced) and not AT_MOTOR.search(" ".join(words(channel.group))):
            return "output"
    return "motor" if MOTOR.search(channel.comment) else ""


def check_side(layout: Layout, channels: list[Channel], trace: Mapping[str, Any], doubt: str) -> None:
    """A motor's figures taken for the output's are wrong by the whole ratio, and so is the reverse.

    `doubt` is any other reason to think that the log is the motor's.
    """
    motor, output = ([quoted(c.label) for c in channels if shaft_of(c) == shaft] for shaft in ("motor", "output"))
    if motor and output:
        cause = f"{motor[0]} and {output[0]} seem to be of different shafts: name two columns of one"
        raise refusal("", cause, "trace")
    titles = (
        []
        if output
        else [f"the title {quoted(title)} speaks of a motor" for title in layout.titles if MOTOR.search(title)]
    )
    doubts = [f"{label} may be taken at the motor" for label in motor] + ([doubt] if doubt else []) + titles
    if doubts and "side" not in trace:
        raise refusal("", f"{doubts[0]}: say whether the side is motor or output", "trace.side")


def refer_to_output(duty: dict[str, Floats], trace: Mapping[str, Any], ratio: float) -> str:
    """Changes the duty, and says how. `ratio` is the reducer's, or 0 if that is not known."""
    if trace.get("side") != "motor":
        if "ratio" in trace or "efficiency" in trace:
            raise refusal("", "a ratio or efficiency applies only with side: motor", "trace.side")
        return "taken at the output"
    # A log may be from another reducer than the line's, but one this far off has been given a belt's ratio alone.
    if 0 < trace.get("ratio", ratio) < ratio / 10:
        cause = (
            f"is {trace['ratio']:g}, far below the reducer's own {ratio:g}: give the whole ratio from motor to output"
        )
        raise refusal("", cause, "trace.ratio")
    ratio, efficiency = trace.get("ratio", ratio), trace.get("efficiency", 1)
    if not ratio > 0:
        raise refusal("", "a motor-side log needs a ratio above 0, from the part or stated here", "trace.ratio")
    if not 0 < efficiency <= 1:
        raise refusal("", f"must be above 0 and at most 1, not {efficiency:g}", "trace.efficiency")
    # Friction takes from the torque while the motor drives. While it brakes or holds, friction helps it, and the
    # output carries more than the motor feels.
    driving = duty["speed_rpm"] * duty["torque_nm"] > 0
    duty["torque_nm"] = duty["torque_nm"] * ratio * np.where(driving, efficiency, 1 / efficiency)
    duty["speed_rpm"] = duty["speed_rpm"] / ratio
    return f"taken at the motor, referred to the output with ratio {ratio:g} and efficiency {efficiency:g}"
