from collections.abc import Iterable
from dataclasses import dataclass

from catalog.errors import PackError

__all__ = ["InputError", "PackError", "Problem"]


@dataclass(frozen=True)
class Problem:
    place: str
    field: str
    cause: str

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.place, self.field, self.cause)))


class InputError(ValueError):
    """The input as a whole cannot be used. A fault in one line is a finding of that line instead."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))
