"""Whether a position may have been renumbered, judged by the reducers that came and went around it."""

from collections import defaultdict
from collections.abc import Collection, Iterable

# A step of a position: a number, a name, or the count that a reader puts after a repeated id, as in `4711#2`.
_NUMBER, _NAME, _REPEAT = range(3)
Step = tuple[int, int | str]
Steps = tuple[Step, ...]
# Past this many changes the BOM is another one, and comparing each with each would take minutes.
MOST_CHANGES = 300


def steps_of(position: str) -> Steps:
    name, mark, count = position.rpartition("#")
    name, repeat = (name, int(count)) if mark and count.isdecimal() else (position, 1)
    steps: list[Step] = [(_NUMBER, int(step)) if step.isdecimal() else (_NAME, step) for step in name.split(".")]
    return (*steps, (_REPEAT, repeat))


class Renumbering:
    """`anchors` are the positions that are sure to hold what they held."""

    def __init__(
        self, positions: Collection[str], gone: Iterable[str], new: Iterable[str], anchors: Iterable[str]
    ) -> None:
        self._gone, self._new = [steps_of(each) for each in gone], [steps_of(each) for each in new]
        # Another row stands where a reducer stood, so the rows may have closed up, in whatever steps they count.
        self._refilled = set(self._gone).intersection(map(steps_of, positions)) if self._gone else set()
        self._lists: dict[Steps, set[int]] = defaultdict(set)
        self._anchors: dict[Steps, set[int]] = defaultdict(set)
        if self._gone or self._new:
            for index, names in ((self._lists, positions), (self._anchors, anchors)):
                for steps in map(steps_of, names):
                    for depth, (kind, number) in enumerate(steps):
                        if kind == _NUMBER:
                            index[steps[:depth]].add(int(number))

    def may_affect(self, position: str) -> bool:
        if len(self._gone) + len(self._new) > MOST_CHANGES:
            return True
        steps = steps_of(position)
        gone, new = (
            [side for each in changes if (side := self._side(steps, each))] for changes in (self._gone, self._new)
        )
        # Counted rows close up after a removal and make room for an insertion, and either shows at a later position.
        if "later and counted" in (*gone, *new):
            return True
        return ("earlier" in gone and "later" in new) or ("earlier" in new and "later" in gone)

    def _side(self, steps: Steps, change: Steps) -> str | None:
        """Where a change lies in the same list of rows, unless an anchor stands between the two."""
        depth = next((at for at, (ours, its) in enumerate(zip(steps, change, strict=False)) if ours != its), None)
        if depth is None or steps[depth][0] != change[depth][0] or steps[depth][0] == _NAME:
            return None
        ours, its = int(steps[depth][1]), int(change[depth][1])
        if steps[depth][0] == _REPEAT:
            return "later and counted" if its > ours else "earlier"
        if any(min(ours, its) < anchor < max(ours, its) for anchor in self._anchors[steps[:depth]]):
            return None
        numbers = self._lists[steps[:depth]] - {0}
        counted = len(numbers) == max(numbers, default=0) or change in self._refilled
        return "earlier" if its < ours else "later and counted" if counted else "later"
