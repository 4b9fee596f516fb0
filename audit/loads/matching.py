"""Which kept loads belong to which line of a new revision. A match is sure or it is only offered."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple

from audit.loads.numbering import MOST_CHANGES, Renumbering, steps_of
from audit.loads.positions import Kept, Line, Seat, Traits
from rules.intake.line_ids import renamed_lines

MOST_OFFERED = 3
_WORD = re.compile(r"\d+|[^\W\d_]+")


class Doubt(NamedTuple):
    cause: str
    likely: tuple[Kept, ...]  # equally likely, so only a single one can be confirmed without naming it


class Matches(NamedTuple):
    """By the position in the new revision."""

    sure: dict[str, Kept]
    doubts: dict[str, Doubt]


def match(kept: Mapping[str, Kept], seats: Sequence[Seat]) -> Matches:
    return _Matching(kept, seats).matches() if kept else Matches({}, {})


def under_new_ids(kept: Mapping[str, Kept], lines: Sequence[Line], seats: Sequence[Seat]) -> Mapping[str, Kept]:
    """A reader gives a row its whole path as the id once positions repeat. The row has not moved for that."""
    reducers = [seat for seat, line in zip(seats, lines, strict=True) if seat.reducer and "place" in line]
    old, new = (
        [{"id": seat.position, "place": "", **seat.traits._asdict()} for seat in _unmistakable(side)]
        for side in ([each.seat for each in kept.values() if each.state == "placed"], reducers)
    )
    by_position = {seat.position: seat for seat in reducers}
    renamed = {
        was: by_position[now]
        for was, now in renamed_lines(old, new).items()
        if now not in kept and was not in by_position and kept[was].seat.traits[:3] == by_position[now].traits[:3]
    }
    staying = {position: each for position, each in kept.items() if position not in renamed}
    return staying | {seat.position: replace(kept[was], seat=seat) for was, seat in renamed.items()}


def _unmistakable(seats: Sequence[Seat]) -> list[Seat]:
    counts = Counter(seat.traits[:3] for seat in seats)
    return [seat for seat in seats if counts[seat.traits[:3]] == 1]


def _likeness(ours: Traits, theirs: Traits) -> int:
    """A part is what changes from revision to revision, so it says least about which drive a line is."""
    part, item, description, assembly = (bool(one and one == other) for one, other in zip(ours, theirs, strict=True))
    return part + 2 * item + 4 * description + 8 * assembly


def _words(traits: Traits) -> frozenset[str]:
    """Of the description, less those that change with the part, such as its size."""
    return frozenset(_WORD.findall(traits.description.casefold())).difference(_WORD.findall(traits.part.casefold()))


def _wording(traits: Traits) -> str:
    """The description without its figures, which a successor of another size would change."""
    return " ".join(word for word in _WORD.findall(traits.description.casefold()) if not word.isdecimal())


def _same_product(ours: Traits, theirs: Traits) -> bool:
    return bool((ours.part and ours.part == theirs.part) or (ours.item and ours.item == theirs.item))


class _Matching:
    def __init__(self, kept: Mapping[str, Kept], seats: Sequence[Seat]) -> None:
        self._kept = kept
        self._seats = {
            seat.position: seat
            for seat in seats
            # A line that is no reducer by its looks is one if the same thing had loads there.
            if seat.reducer or (seat.position in kept and _same_product(seat.traits, kept[seat.position].seat.traits))
        }
        self._others = [seat for seat in seats if seat.position not in self._seats]
        self._twins: dict[Traits, list[Kept]] = defaultdict(list)
        for each in kept.values():
            self._twins[each.seat.traits].append(each)
        self._unlike = {traits for traits, twins in self._twins.items() if not _all_alike(twins)}
        self._unchanged = {
            position
            for position, seat in self._seats.items()
            if position in kept and kept[position].seat[:2] == seat[:2]
        }
        self._unclaimed = {seat.traits for position, seat in self._seats.items() if position not in self._unchanged}
        # What has left a position since the last revision, and what has come to one.
        before = {position: each.last_held for position, each in kept.items() if each.last_held}
        now = {position: seat.traits for position, seat in self._seats.items()}
        self._left = {traits for position, traits in before.items() if now.get(position) != traits}
        self._arrived = {traits for position, traits in now.items() if before.get(position) != traits}
        self._renumbering = Renumbering(
            [seat.position for seat in seats],
            gone=before.keys() - now.keys(),
            new=now.keys() - before.keys(),
            anchors=(position for position in self._unchanged if len(self._twins[self._seats[position].traits]) == 1),
        )

    def matches(self) -> Matches:
        sure, causes = {}, {}
        for position, seat in self._seats.items():
            kept = self._kept.get(position)
            if kept is None or (not kept.loads and kept.state != "placed"):
                causes[position] = "no loads are kept for this position"
            elif cause := self._cause_of_doubt(seat, kept):
                causes[position] = cause
            else:
                sure[position] = kept
        free = [each for position, each in self._kept.items() if each.loads and position not in sure]
        doubts = {
            position: Doubt(causes[position], likely)
            for position, likely in self._offers([self._seats[position] for position in causes], free).items()
            if likely
        }
        offered = {each.position for doubt in doubts.values() for each in doubt.likely}
        left = {each.position: each for each in free if each.state != "absent" and each.position not in offered}
        # Where the id is the item number, a new item is at no old position. Its description may still tell.
        successors = self._by_description([each for each in left.values() if each.position not in self._seats])
        for seat in self._others:
            # It may be the reducer's successor under an item number that nobody has named yet.
            if was := left.get(seat.position) or successors.get(seat.position):
                cause = f"this line is where {was.seat.traits.part} was, and is not known as a reducer"
                doubts[seat.position] = Doubt(cause, (was,))
        return Matches(sure, doubts)

    def _by_description(self, gone: Sequence[Kept]) -> dict[str, Kept]:
        """The other lines that alone have the description of a reducer that has gone, or else its wording."""
        found: dict[str, Kept] = {}
        for text_of in (_wording, attrgetter("description")) if gone else ():
            described = {text_of(each.seat.traits): each for each in gone}
            texts = {seat.position: text_of(seat.traits) for seat in self._others}
            counts = Counter(texts.values())
            found |= {
                at: described[text] for at, text in texts.items() if text and counts[text] == 1 and text in described
            }
        return found

    def _cause_of_doubt(self, seat: Seat, kept: Kept) -> str | None:
        was = kept.seat
        if seat.position in self._unchanged:
            several = "the machine has or had several such reducers, and their positions may have moved"
            return several if self._may_be_its_twin(seat, kept) else None
        named_since = was.family is None and _same_product(seat.traits, was.traits)
        if seat.family and seat.family != was.family and not named_since:
            return f"this position held {was.traits.part}, which is of another family"
        if kept.state != "placed":
            return f"this position held {was.traits.part}, and a revision since then left that in doubt or left it out"
        if self._has_rival(seat, kept) or (
            self._renumbering.may_affect(seat.position) and not self._only_one_of_its_kind(seat, kept)
        ):
            return f"this position held {was.traits.part}, and the positions may have moved"
        return None

    def _may_be_its_twin(self, seat: Seat, kept: Kept) -> bool:
        unlike, arrived = seat.traits in self._unlike, seat.traits in self._arrived
        if kept.state != "placed":
            return kept.state == "ambiguous" or unlike or seat.traits in self._unclaimed
        shuffled = unlike and arrived and seat.traits in self._left
        return shuffled or ((unlike or arrived) and self._renumbering.may_affect(seat.position))

    def _has_rival(self, seat: Seat, kept: Kept) -> bool:
        if len(self._left) + len(self._arrived) > 2 * MOST_CHANGES:
            return not self._only_one_of_its_kind(seat, kept)
        own = _likeness(seat.traits, kept.seat.traits)
        return (
            any(_likeness(seat.traits, other) > own for other in self._left)
            or any(_likeness(other, kept.seat.traits) > own for other in self._arrived)
            or self._has_traded_words(seat, kept)
        )

    def _has_traded_words(self, seat: Seat, kept: Kept) -> bool:
        """Whether "Shoulder" has gone to or come from another position, even as "Shoulder gear"."""
        was, now = _words(kept.seat.traits), _words(seat.traits)
        return any(
            ((now - was) & (its_was - its_now) and len(now & its_was) > len(now & was))
            or ((was - now) & (its_now - its_was) and len(was & its_now) > len(now & was))
            for family, its_was, its_now in self._reworded
            if family == seat.family
        )

    @cached_property
    def _reworded(self) -> list[tuple[str | None, frozenset[str], frozenset[str]]]:
        """The family at each position whose description has changed, with its words before and now."""
        before = {position: each.seat for position, each in self._kept.items() if each.state != "absent"}
        found = []
        for position in before.keys() | self._seats.keys():
            sides = (before.get(position), self._seats.get(position))
            was, now = (_words(seat.traits) if seat else frozenset() for seat in sides)
            found += [(seat.family, was, now) for seat in sides if seat and was != now]
        return found

    def _only_one_of_its_kind(self, seat: Seat, kept: Kept) -> bool:
        """Whether the line still has a description, such as "Shoulder", that no other reducer has or had."""
        text = seat.traits.description
        if not text or text != kept.seat.traits.description:
            return False
        return self._descriptions[text] == {seat.position}

    @cached_property
    def _descriptions(self) -> dict[str, set[str]]:
        found = defaultdict(set)
        for seat in (*self._seats.values(), *(each.seat for each in self._kept.values())):
            found[seat.traits.description].add(seat.position)
        return found

    def _offers(self, seats: list[Seat], free: list[Kept]) -> dict[str, tuple[Kept, ...]]:
        lines: dict[Traits, list[Seat]] = defaultdict(list)
        for seat in seats:
            lines[seat.traits].append(seat)
        twins: dict[Traits, list[Kept]] = defaultdict(list)
        for each in free:
            twins[each.seat.traits].append(each)
        # What is the very picture of some line is not offered to another.
        unclaimed = [each for each in free if each.seat.traits not in lines][:MOST_CHANGES]
        offers: dict[str, tuple[Kept, ...]] = {}
        for traits, alike in lines.items():
            if len(twins[traits]) == len(alike):
                # Rows that moved together keep their order.
                ordered = sorted(twins[traits], key=lambda each: steps_of(each.position))
                in_order = sorted(alike, key=lambda seat: steps_of(seat.position))
                offers |= {seat.position: (each,) for seat, each in zip(in_order, ordered, strict=True)}
            else:
                offers |= {seat.position: _likeliest(seat, twins[traits][:MOST_CHANGES] or unclaimed) for seat in alike}
        return offers


def _likeliest(seat: Seat, candidates: Sequence[Kept]) -> tuple[Kept, ...]:
    def rank(each: Kept) -> tuple[int, bool]:
        here = each.position == seat.position and each.seat.traits != seat.traits
        return _likeness(seat.traits, each.seat.traits), here

    fitting = [
        each
        for each in candidates
        if each.position == seat.position or each.seat.family == seat.family or rank(each)[0] & 7
    ]
    best = max(map(rank, fitting), default=None)
    return tuple(each for each in fitting if rank(each) == best)[:MOST_OFFERED]


def _all_alike(twins: Iterable[Kept]) -> bool:
    first, *others = twins
    return all((each.loads, each.faults) == (first.loads, first.faults) for each in others)
