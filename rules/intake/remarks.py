"""What the engine has to say of a line besides the rules' findings."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from rules.columns.status import MISSING, STATUSES
from rules.errors import Problem


class Remarks:
    def __init__(self) -> None:
        # By position and rule, as the report stores them.
        self.by_line: dict[int, dict[str, dict[str, Any]]] = defaultdict(dict)

    def add(self, position: int, rule: str, status: int, detail: str) -> None:
        self.by_line[position][rule] = {"status": STATUSES[status], "detail": detail}

    def complain(self, position: int, problems: Sequence[Problem]) -> None:
        if problems:
            listed = self.by_line[position].get("input.valid", {}).get("problems", [])
            listed += [{"place": entry.place, "field": entry.field, "cause": entry.cause} for entry in problems]
            self.add(position, "input.valid", MISSING, _sentences(listed))
            self.by_line[position]["input.valid"]["problems"] = listed


def _sentences(problems: list[dict[str, str]]) -> str:
    """Each place once, followed by its faults."""
    sentences = []
    for place, found in groupby(problems, key=itemgetter("place")):
        for entry in found:
            sentence = str(Problem(place, entry["field"], entry["cause"]))
            sentences.append(sentence if sentence.endswith((".", "?")) else f"{sentence}.")
            place = ""
    return " ".join(sentences)
