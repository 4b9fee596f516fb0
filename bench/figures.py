"""Timing, and the rows that a benchmark reports."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Figure:
    measure: str
    beside: str
    ratio: float
    target: str
    # The two measurements behind the ratio.
    detail: str

    def row(self) -> str:
        return f"| {self.measure} | {self.beside} | {self.ratio:.3g}x | {self.target} | {self.detail} |"


def seconds(*jobs: Callable[[], object], rounds: int, turn_s: float = 0.0) -> list[float]:
    """Each job's median time. They take turns, so that a busy spell of the machine hits all alike.

    A job is repeated until its turn has lasted `turn_s`. Otherwise a quick one meets one spell, and a slow one several.
    """
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, taken in zip(jobs, times, strict=True):
            start, runs = time.perf_counter(), 0
            while not runs or time.perf_counter() - start < turn_s:
                job()
                runs += 1
            taken.append((time.perf_counter() - start) / runs)
    return [median(taken) for taken in times]
