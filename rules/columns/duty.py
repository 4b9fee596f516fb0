"""Duty cycles of a whole batch of lines, laid end to end, and the means that the catalogs take over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from rules.columns.values import Floats, Mask, column_of, significant

REQUIRED_FIELDS = ("time_s", "speed_rpm", "torque_nm")
FORCE_FIELDS = ("radial_n", "axial_n")
DUTY_FIELDS = REQUIRED_FIELDS + FORCE_FIELDS
# Each takes a duty field and this many numbers.
REDUCTIONS = {"peak": 0, "time_mean": 0, "revolution_mean": 1, "total": 0, "moving_total": 0, "reverses": 0}

Duty = Sequence[Mapping[str, float | None]] | Mapping[str, Floats]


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


# A report keeps these two, from which the sums inside every mean can be shown.
CYCLE_TIME = Reduction("total", "time_s")
MEAN_SPEED = Reduction("time_mean", "speed_rpm")


class Duties:
    """One valid duty or None for each line. A line without one gets NaN from every mean."""

    def __init__(self, duties: Sequence[Duty | None]) -> None:
        kinds = np.array([0 if duty is None else 1 if type(duty) is list else 2 for duty in duties], np.int8)
        self.present = kinds > 0
        listed, logged = np.flatnonzero(kinds == 1).tolist(), np.flatnonzero(kinds == 2).tolist()
        lists: list[Any] = [duties[number] for number in listed]
        # Lines that share one servo log share its place in the arrays.
        logs: list[Any] = list({id(duties[number]): duties[number] for number in logged}.values())
        slots = {id(log): slot for slot, log in enumerate(logs, len(lists))}
        self._lines = np.array(listed + logged, np.intp)
        self._slots = np.array([*range(len(lists)), *(slots[id(duties[number])] for number in logged)], np.intp)
        self._lengths = np.array([*map(len, lists), *(len(log["time_s"]) for log in logs)], np.intp)
        self._starts = np.cumsum(self._lengths) - self._lengths
        segments = list(chain.from_iterable(lists))
        self._signed = {
            field: np.concatenate(
                [column_of(segments, field)]
                + [log[field] if field in log else np.full(len(log["time_s"]), np.nan) for log in logs]
            )
            for field in DUTY_FIELDS
        }
        self._left_out = {field: np.isnan(self._signed[field]) for field in FORCE_FIELDS}
        for field, left_out in self._left_out.items():
            self._signed[field][left_out] = 0.0
        self._turns = self._magnitude("speed_rpm") * self._signed["time_s"]

    def reduce(self, reduction: Reduction) -> Floats:
        with np.errstate(all="ignore"):
            return significant(getattr(self, reduction.function)(reduction.field, *reduction.arguments), 12)

    def peak(self, field: str) -> Floats:
        return self._per_line(np.maximum, self._magnitude(field))

    def total(self, field: str) -> Floats:
        return self._per_line(np.add, self._magnitude(field))

    def moving_total(self, field: str) -> Floats:
        return self._per_line(np.add, self._magnitude(field) * (self._signed["speed_rpm"] != 0))

    def time_mean(self, field: str) -> Floats:
        """Σ(|x|·t) / Σt. With the speeds 7, 14, 7, 0 rpm for 0.3, 3, 0.4, 0.2 s it is 12.03 rpm."""
        return self._per_line(np.add, self._magnitude(field) * self._signed["time_s"]) / self.total("time_s")

    def revolution_mean(self, field: str, power: float) -> Floats:
        """(Σ(n·t·|x|^p) / Σ(n·t))^(1/p). In the duty above, 400, 320, 200, 0 Nm and p = 3 give 319.7 Nm."""
        weighted = self._per_line(np.add, self._turns * self._magnitude(field) ** power)
        mean: Floats = (weighted / self._per_line(np.add, self._turns)) ** (1 / power)
        return mean

    def reverses(self, field: str) -> Floats:
        signed = self._signed[field]
        both = (self._per_line(np.maximum, signed) > 0) & (self._per_line(np.minimum, signed) < 0)
        return np.where(self.present, both, np.nan)

    def never_turns(self) -> Mask:
        return np.equal(self._per_line(np.add, self._turns), 0)

    def forces_left_out(self) -> Mask:
        """Lines that state a force in some segments and say nothing of it in others that turn."""
        gaps = [
            (self._per_line(np.add, self._left_out[field] * self._turns) > 0) & (self.peak(field) > 0)
            for field in FORCE_FIELDS
        ]
        return gaps[0] | gaps[1]

    def assume_forces_persist(self) -> None:
        """Put each line's peak force where one was left out."""
        for field, left_out in self._left_out.items():
            peaks = np.maximum.reduceat(self._magnitude(field), self._starts)
            self._signed[field][left_out] = np.repeat(peaks, self._lengths)[left_out]

    def columns(self) -> dict[str, Floats]:
        return dict(self._signed)

    def _magnitude(self, field: str) -> Floats:
        magnitude: Floats = np.abs(self._signed[field])
        return magnitude

    def _per_line(self, operation: np.ufunc, values: Floats) -> Floats:
        result = np.full(len(self.present), np.nan)
        if len(self._lines):
            result[self._lines] = operation.reduceat(values, self._starts)[self._slots]
        return result
