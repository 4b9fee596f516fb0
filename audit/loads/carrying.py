"""What is kept after a revision, or after someone has placed loads."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace

from audit.loads.filling import faults_of, is_open, stands_alone
from audit.loads.matching import Doubt, match, under_new_ids
from audit.loads.positions import DISPLACED, SOURCE, Kept, Origin, Seat, State, loads_of, seats_of
from rules.intake.request import Request
from rules.language.pack import Pack


def after_revision(kept: Mapping[str, Kept], request: Request, origin: Origin, pack: Pack) -> dict[str, Kept]:
    """A revision's own loads are kept, and the earlier ones where it gives none."""
    seats = seats_of(request.lines, pack.catalog)
    kept = under_new_ids(kept, request.lines, seats)
    matches = match(kept, seats)
    placed, unloaded = {}, {}
    for seat, line in zip(seats, request.lines, strict=True):
        position, own, filled = seat.position, loads_of(line), SOURCE in line
        sure, doubt = matches.sure.get(position), matches.doubts.get(position)
        if not (seat.reducer or sure):
            continue
        before = kept.get(position) if filled else sure
        faults = faults_of(line, pack, any_field=bool(own))
        given = origin._replace(position=position, part=seat.traits.part)
        if before and before.loads and (own == before.loads or not (own and stands_alone(own, before.loads))):
            loads = before.loads | own
            if filled or own != before.loads:
                faults = before.faults if filled else tuple(dict.fromkeys(before.faults + faults))
            # The family stays, so that a part which no catalog lists is no bridge from one family to another.
            seat = seat._replace(family=seat.family or before.seat.family)
            placed[position] = Kept(seat, loads, before.origin if loads == before.loads else given, faults)
        elif own and (filled or not doubt or not is_open(doubt, own)):
            placed[position] = Kept(seat, own, given, faults)
        else:
            unloaded[position] = Kept(seat, state="doubted" if doubt else "placed", occupant=seat.traits)
    waiting = {each.position for at, doubt in matches.doubts.items() if at not in placed for each in doubt.likely}
    alike = Counter(seat.traits for seat in seats)

    def state_of(each: Kept) -> State:
        here = unloaded.get(each.position)
        if each.state == "ambiguous" or (here and here.seat.traits == each.seat.traits):
            return "ambiguous"
        if each.position in waiting:
            return "ambiguous" if alike[each.seat.traits] > 1 else "doubted"
        return "doubted" if here else "absent"

    earlier = {
        position: replace(
            each, state=state_of(each), occupant=unloaded[position].occupant if position in unloaded else None
        )
        for position, each in kept.items()
        if each.loads
    }
    return unloaded | after_placing(earlier, placed, matches.doubts)


def after_placing(kept: Mapping[str, Kept], placed: Mapping[str, Kept], doubts: Mapping[str, Doubt]) -> dict[str, Kept]:
    """`doubts` are those from before. Loads that another line may still need survive the loss of their position."""
    waiting = {each.position for at, doubt in doubts.items() if at not in placed for each in doubt.likely}
    answered = {
        likely[0].position
        for position, (_, likely) in doubts.items()
        if position in placed and len(likely) == 1 and likely[0].seat.traits == placed[position].seat.traits
    }
    after = without(kept, answered - waiting)
    for position in waiting & placed.keys() & after.keys():
        seat = after[position].seat._replace(position=position + DISPLACED)
        after[seat.position] = replace(after[position], seat=seat, state="ambiguous", occupant=None)
    return after | dict(placed)


def without(kept: Mapping[str, Kept], positions: Collection[str]) -> dict[str, Kept]:
    """Less the loads of these positions. A reducer that stands at one of them is still remembered."""
    return {position: each for position, each in kept.items() if position not in positions} | {
        position: Kept(Seat(position, each.occupant, None, True), state="doubted", occupant=each.occupant)
        for position, each in kept.items()
        if position in positions and each.occupant
    }
