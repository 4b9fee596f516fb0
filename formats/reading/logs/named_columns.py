"""Reads the time and any named columns of a log, such as the joints of a robot's motion."""

from collections.abc import Mapping

from formats.reading.cells.spelling import quoted
from formats.reading.files.upload import Upload, refusal
from formats.reading.logs.choice import Chooser, named, recognised
from formats.reading.logs.layout import open_log
from formats.reading.logs.log_units import scale_of
from formats.reading.logs.samples import Log, Wanted, read_samples
from formats.reading.meaning.columns import Context
from rules.errors import InputError, Problem


def read_named_columns(upload: Upload, units: Mapping[str, str], context: Context, field: str = "") -> Log:
    """`time` in seconds, and each name of `units` in its unit. A name that the log lacks is left out.

    Raises InputError, whose problems are of `field`.
    """
    try:
        layout = open_log(upload, lambda cells: recognised(cells, units), context)
        found = {name: channels for name in units if (channels := named(layout, name))}
        for name, channels in found.items():
            if len(channels) > 1:
                raise refusal(layout.place, f"several columns are called {quoted(name)}")
            if channels[0].doubt:
                raise refusal(layout.place, f"{quoted(name)} {channels[0].doubt}")
        chosen = {name: (channels[0], units[name]) for name, channels in found.items()}
        if time := Chooser(layout, {}).choose_time():
            chosen["time"] = time, "s"
        if not chosen:
            raise refusal(layout.place, f"none of its columns is wanted: {layout.listing()}")
        columns = [
            Wanted(name, c.at, c.label, scale_of(layout.place, name, c.label, unit, {}), unit, field, c.clock)
            for name, (c, unit) in chosen.items()
        ]
        return read_samples(layout, columns, context)
    except InputError as error:
        raise InputError(Problem(problem.place, field, problem.cause) for problem in error.problems) from error
