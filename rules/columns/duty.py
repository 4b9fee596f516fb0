"""Duty cycles of a whole batch of lines, laid end to end, and the means that the catalogs take over them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import compress, repeat
from typing import Any

import numpy as np

from rules.columns import motion
from rules.columns.clock import like_clock
from rules.columns.operators import at_most
from rules.columns.segments import segment_columns
from rules.columns.spells import longest_spell
from rules.columns.values import Floats, Indices, Mask, significant

REQUIRED_FIELDS = ("time_s", "speed_rpm", "torque_nm")
FORCE_FIELDS = ("radial_n", "axial_n", "moment_nm")
DUTY_FIELDS = REQUIRED_FIELDS + FORCE_FIELDS
_OF_MOTION = ("swing", "stroke", "steepest", "repeats")
# Each takes a duty field and this many numbers.
REDUCTIONS = {"revolution_mean": 1} | dict.fromkeys(
    ("peak", "time_mean", "total", "moving_total", "reverses", "stated", "at_rest", "like_clock", *_OF_MOTION),
    0,
)
# What depends on the order of the segments is worked out over about this many segments at a time.
_SEGMENTS_AT_ONCE = 1_000_000
# A duty is absent, segments as a list or as bytes, or else the columns of a log.
_KINDS: dict[type, int] = {type(None): 0, list: 1, bytes: 1}

Duty = bytes | Sequence[Mapping[str, float | None]] | Mapping[str, Floats]


@dataclass(frozen=True)
class Reduction:
    function: str
    field: str
    arguments: tuple[float, ...] = ()

    def __str__(self) -> str:
        return self._text

    @cached_property
    def _text(self) -> str:
        return f"{self.function}({', '.join([f'duty.{self.field}', *(f'{x:.6g}' for x in self.arguments)])})"


@dataclass(frozen=True)
class Spell(Reduction):
    """Its bounds can come from the catalog, so it is worked out with the rules and not ahead of them."""

    written: str = ""
    recovery: float = 0.0
    one_way: bool = False

    def __str__(self) -> str:
        return self.written


# A report keeps these two, from which the sums inside every mean can be shown.
CYCLE_TIME = Reduction("total", "time_s")
MEAN_SPEED = Reduction("time_mean", "speed_rpm")


class Duties:
    """One valid duty or None for each line. A line without one gets NaN from every mean."""

    def __init__(self, duties: Sequence[Duty | None]) -> None:
        kinds = np.fromiter(map(_KINDS.get, map(type, duties), repeat(2)), np.int8, len(duties))
        self.present = kinds > 0
        listed, logged = np.flatnonzero(kinds == 1), np.flatnonzero(kinds == 2).tolist()
        lists: list[Any] = list(compress(duties, (kinds == 1).tolist()))
        # Lines that share one servo log share its place in the arrays.
        logs: list[Any] = list({id(duties[number]): duties[number] for number in logged}.values())
        slots = {id(log): slot for slot, log in enumerate(logs, len(lists))}
        self._lines = np.append(listed, np.array(logged, np.intp))
        self._slots = np.append(np.arange(len(lists)), np.array([slots[id(duties[n])] for n in logged], np.intp))
        segments, lengths = segment_columns(lists)
        self._lengths = np.append(lengths, np.array([len(log["time_s"]) for log in logs], np.intp))
        self._listed = len(lists)
        self._starts = np.cumsum(self._lengths) - self._lengths
        self._signed = {
            field: np.concatenate(
                [segments[field]]
                + [log[field] if field in log else np.full(len(log["time_s"]), np.nan) for log in logs]
            )
            for field in DUTY_FIELDS
        }
        self._left_out = {field: np.isnan(self._signed[field]) for field in FORCE_FIELDS}
        for field, left_out in self._left_out.items():
            self._signed[field][left_out] = 0.0
        self._magnitudes: dict[str, Floats] = {}
        self._peaks: dict[str, Floats] = {}
        self._reduced: dict[Reduction, Floats] = {}
        self._turns = self._magnitude("speed_rpm") * self._signed["time_s"]
        self._all_turns = self._per_line(np.add, self._turns)

    def reduce(self, reduction: Reduction) -> Floats:
        if reduction not in self._reduced:
            with np.errstate(all="ignore"):
                values = significant(getattr(self, reduction.function)(reduction.field, *reduction.arguments), 12)
            # Nothing is averaged over a duty that never turns, but its peaks can still break a gear.
            self._reduced[reduction] = (
                np.where(self.never_turns(), np.nan, values) if "mean" in reduction.function else values
            )
        return self._reduced[reduction]

    def peak(self, field: str) -> Floats:
        if field not in self._peaks:
            self._peaks[field] = self._per_line(np.maximum, self._magnitude(field))
        return self._peaks[field]

    def total(self, field: str) -> Floats:
        return self._per_line(np.add, self._magnitude(field))

    def moving_total(self, field: str) -> Floats:
        return self._per_line(np.add, self._magnitude(field) * (self._signed["speed_rpm"] != 0))

    def time_mean(self, field: str) -> Floats:
        """Σ(|x|·t) / Σt. With the speeds 7, 14, 7, 0 rpm for 0.3, 3, 0.4, 0.2 s it is 12.03 rpm."""
        return self._per_line(np.add, self._magnitude(field) * self._signed["time_s"]) / self.total("time_s")

    def revolution_mean(self, field: str, power: float) -> Floats:
        """(Σ(n·t·|x|^p) / Σ(n·t))^(1/p). In the duty above, 400, 320, 200, 0 Nm and p = 3 give 319.7 Nm."""
        magnitude = self._magnitude(field)
        weighted = self._per_line(np.add, self._turns * (magnitude**power if magnitude.any() or power <= 0 else 0))
        mean: Floats = (weighted / self._all_turns) ** (1 / power)
        return mean

    def reverses(self, field: str) -> Floats:
        signed = self._signed[field]
        both = (self._per_line(np.maximum, signed) > 0) & (self._per_line(np.minimum, signed) < 0)
        return np.where(self.present, both, np.nan)

    def stated(self, field: str) -> Floats:
        """Whether any segment gives the field, if only as 0."""
        return 1 - self._per_line(np.logical_and, self._left_out.get(field, np.zeros(len(self._turns), bool)))

    def at_rest(self, field: str) -> Floats:
        return self._for_lines(self._per_cycle(motion.at_rest, field, "speed_rpm", "time_s"))

    def swing(self, field: str) -> Floats:
        return self._for_lines(self._per_cycle(motion.swing, field, "time_s"))

    def stroke(self, field: str) -> Floats:
        return self._for_lines(self._per_cycle(motion.stroke, field, "time_s"))

    def like_clock(self, field: str) -> Floats:
        return self._for_lines(self._per_cycle(like_clock, field))

    def repeats(self, field: str) -> Floats:
        return self._for_lines(self._per_cycle(motion.repeats, field))

    def steepest(self, field: str) -> Floats:
        found = self._per_cycle(motion.steepest_step, field, "time_s", logs=False)
        for slot in range(self._listed, len(found)):
            log = slice(self._starts[slot], self._starts[slot] + self._lengths[slot])
            found[slot] = motion.steepest_logged(self._signed[field][log], self._signed["time_s"][log])
        return self._for_lines(found)

    def spell(self, spell: Spell, rows: Indices, above: Floats, up_to: Floats, pause_s: Floats) -> Floats:
        """For the lines `rows`, the longest spell with the field above one bound and up to the other."""
        known = self.present[rows] & ~np.isnan(above + up_to + pause_s)
        seconds = np.where(known, 0.0, np.nan)
        wanted = np.flatnonzero(known & ~at_most(self.peak(spell.field)[rows], above))
        slots = np.zeros(len(self.present), np.intp)
        slots[self._lines] = self._slots
        cases, case_of = np.column_stack([slots[rows], above, up_to, pause_s])[wanted], np.arange(len(wanted))
        if len(self._lengths) < len(self._lines):
            cases, case_of = np.unique(cases, axis=0, return_inverse=True)
        found = np.empty(len(cases))
        for some, segments in self._of_equal_length(cases[:, 0].astype(np.intp)):
            found[some] = self._spell(spell, segments, *cases[some, 1:].T[..., None].copy())
        seconds[wanted] = significant(found, 8)[case_of]
        return seconds

    def _spell(self, spell: Spell, segments: Indices, above: Floats, up_to: Floats, pause_s: Floats) -> Floats:
        signed, time_s = self._signed[spell.field][segments], self._signed["time_s"][segments]
        ways = (signed, -signed) if spell.one_way else (np.abs(signed),)
        inside = (~at_most(way, above) & at_most(way, up_to) for way in ways)
        longest: Floats = np.max([longest_spell(each, time_s, pause_s, spell.recovery) for each in inside], axis=0)
        return longest

    def never_turns(self) -> Mask:
        return np.equal(self._all_turns, 0)

    def forces_left_out(self) -> Mask:
        """Lines that state a force in some segments and say nothing of it in others that turn."""
        gaps = [
            (self._per_line(np.add, self._left_out[field] * self._turns) > 0) & (self.peak(field) > 0)
            for field in FORCE_FIELDS
            if self._magnitude(field).any()
        ]
        return reduce(np.logical_or, gaps, np.zeros(len(self.present), bool))

    def assume_forces_persist(self) -> None:
        """Put each line's peak force where one was left out."""
        for field, left_out in self._left_out.items():
            peaks = np.maximum.reduceat(self._magnitude(field), self._starts)
            self._signed[field][left_out] = np.repeat(peaks, self._lengths)[left_out]
            del self._magnitudes[field]

    def columns(self) -> dict[str, Floats]:
        return dict(self._signed)

    def _magnitude(self, field: str) -> Floats:
        if field not in self._magnitudes:
            self._magnitudes[field] = np.abs(self._signed[field])
        return self._magnitudes[field]

    def _per_line(self, operation: np.ufunc, values: Floats) -> Floats:
        return self._for_lines(operation.reduceat(values, self._starts) if len(self._starts) else values)

    def _for_lines(self, by_slot: Floats) -> Floats:
        result = np.full(len(self.present), np.nan)
        result[self._lines] = by_slot[self._slots]
        return result

    def _per_cycle(self, function: Callable[..., Floats], *fields: str, logs: bool = True) -> Floats:
        found = np.empty(len(self._lengths))
        for some, segments in self._of_equal_length(np.arange(len(found) if logs else self._listed)):
            found[some] = function(*(self._signed[field][segments] for field in fields))
        return found

    def _of_equal_length(self, slots: Indices) -> Iterator[tuple[Indices, Indices]]:
        """Some places in `slots` at a time, with a row of segments for each. They lie column by column in memory."""
        lengths = self._lengths[slots]
        for length in np.unique(lengths).tolist():
            alike = np.flatnonzero(lengths == length)
            for some in np.array_split(alike, min(len(alike), 1 + len(alike) * length // _SEGMENTS_AT_ONCE)):
                yield some, (self._starts[slots[some]] + np.arange(length)[:, None]).T
