"""Which lines of a BOM are reducers, by their part number, manufacturer part number or description."""

import re
from collections import defaultdict

from catalog.library import Identity
from formats.reading.boms.entries import PART_NUMBERS, Entry
from formats.reading.boms.strays import LIKE_A_CODE, states_ratio
from formats.reading.cells.spelling import plain, quoted, squeezed, tidy
from formats.reading.meaning.columns import Column, Context

_ACCESSORY = re.compile(
    r"(?:\w+[ -]){0,2}(?:bracket|adapter|adaptor|flange|plate|cover|housing|spacer|shim|seal|gasket|o-ring|grease|oil|"
    r"screws?|bolts?|bearing|belt|pulley|coupling|guard|label|"
    r"halter|flansch|deckel|gehäuse|fett)(?: kit| set)?,? (?:for|für) ",
    re.IGNORECASE,
)
_DESIGNATION = re.compile(r"[A-Za-z][-_ +]{0,3}[0-9]")
_ABOUT_PARENT = re.compile(r"parent|assembly|used|project|baugruppe|projekt|親|父", re.IGNORECASE)
_ABOUT_KIND = re.compile(
    r"categor|class|type|commodity|material ?group|kategorie|warengruppe|分類|分类|类别", re.IGNORECASE
)
# A true ratio, or R + 1, is a little off the nominal one.
_RATIO_TOLERANCE = 0.07
_RATIO = re.compile(r"(?:i ?= ?|1 ?[:/] ?)?([1-9][0-9]{0,3}(?:[.,][0-9]+)?)(?: ?: ?1)?")
_NOT_COUNTED = "(not counted)"


def name_reducers(entries: list[Entry], context: Context) -> None:
    """Sets each entry's `part` to the text that names its reducer, or else to its best part number."""
    others = [entry for entry in entries if not entry.plain]
    for entry in others:
        _name(entry, context)
    states_ratios = any(use.field == "ratio" for use in context.uses)
    listed = {entry.identity.part for entry in others if entry.identity}
    for entry in others:
        if entry.exact or entry.search:
            continue
        if entry.identity:
            if states_ratios:
                _compare_ratio(entry, entry.identity, context)
        elif (identity := _designated(entry.position, context)) and not LIKE_A_CODE.match(identity.part):
            entry.part, entry.identity = entry.position, identity
        if entry.asides:
            _search_other_cells(entry, listed, context)


def _name(entry: Entry, context: Context) -> None:
    identify = context.pack.catalog.identify
    found = [(text, identity) for _, text in entry.names if (identity := identify(text))]
    numbered = entry.names and entry.names[0].column.name in PART_NUMBERS
    if entry.rows and not numbered and not any(identity.family for _, identity in found):
        entry.search = entry.has_loads and any(column.role == "filter" for column, _ in entry.cells())
        if entry.search:
            entry.part = ""
            return
    if entry.exact and found and found[0][0] in entry.named("part"):
        del found[1:]
    if len(found) == 1:
        entry.part, entry.identity = found[0]
    elif found:
        _choose(entry, found)
    elif entry.names and (numbered or not entry.exact):
        entry.part = entry.names[0].raw
    if numbered and entry.identity and entry.identity.mentioned and entry.named("description")[:1] == [entry.part]:
        entry.part = entry.names[0].raw


def _choose(entry: Entry, found: list[tuple[str, Identity]]) -> None:
    def completeness(candidate: tuple[str, Identity]) -> tuple[bool, ...]:
        identity = candidate[1]
        return (
            bool(identity.family),
            identity.known,
            bool(identity.special),
            bool(identity.piece),
            not identity.mentioned,
        )

    entry.part, chosen = max(found, key=completeness)
    entry.identity = chosen
    makers_numbers = entry.named("part", "mpn")
    for text, identity in found:
        if identity.mentioned:
            continue
        if identity.family:
            agrees = _agree(chosen, identity)
        else:
            # "Gearbox" agrees with any part. Another maker's number does not.
            agrees = text == entry.part or not chosen.family or (identity.by_word and text not in makers_numbers)
        if not agrees:
            entry.complain("part", f"the line names two reducers, {quoted(entry.part)} and {quoted(text)}")
            return


def _compare_ratio(entry: Entry, identity: Identity, context: Context) -> None:
    """A ratio column that contradicts the part number leaves open which part is fitted."""
    for column, raw in entry.cells():
        if column.name != "ratio" or not identity.known or not (stated := _RATIO.fullmatch(plain(str(raw)))):
            continue
        ratio = context.pack.catalog.edition_for(identity.part).attributes(identity.part)["ratio"]
        if abs(float(stated[1].replace(",", ".")) / float(ratio or 1) - 1) > _RATIO_TOLERANCE:
            entry.complain("ratio", f"is {quoted(raw)}, but {identity.part} has the ratio {ratio:g}")
            return


def _search_other_cells(entry: Entry, listed: set[str], context: Context) -> None:
    """A reducer may be named where no part number was expected. `listed` are the parts that have a line already."""
    own = entry.identity
    for place, (column, raw) in entry.asides:
        if column.nature == "ignored" or not (entry.overflows or _may_hide_reducer(column)):
            continue
        # In JSON and YAML a part number may be the key.
        for text in [str(raw)] if column.letter else [str(raw), column.header]:
            identity = _named_aside(text, column, entry, listed, context)
            if not identity or (own and not _is_another(identity, own)):
                continue
            if own is None:
                entry.part, entry.identity = tidy(text), identity
            place = f"{place}, column {column.letter}" if column.letter else place
            if entry.overflows or column.field:
                cause = (
                    f"{quoted(text)} names a reducer, but is not in a column for one: has a stray separator moved it?"
                )
                entry.complain(column.header, cause, place)
            elif own or identity.family:
                cause = (
                    f"this column names a reducer, {quoted(text)}, but was not understood: map it to `mpn` or ignore it"
                )
                entry.complain(column.header, cause, place)
            return
    if own is None:
        _ask_maker(entry, context)


def _may_hide_reducer(column: Column) -> bool:
    """A log's name or a note on the loads' source may well hold the part's number."""
    if column.field:
        return column.field.kind != "text" or column.name in ("maker", "level", "id")
    return not _ABOUT_PARENT.search(column.header)


def _is_another(named: Identity, own: Identity) -> bool:
    if named.by_word or named.mentioned:
        return False
    return not _agree(named, own) if named.family and own.family else bool(named.family or own.family)


def _agree(one: Identity, other: Identity) -> bool:
    """One may be the other's number, cut short."""
    return f"{one.part}-".startswith(f"{other.part}-") or f"{other.part}-".startswith(f"{one.part}-")


def _ask_maker(entry: Entry, context: Context) -> None:
    """R37 is a reducer if SEW made it, and so is whatever a maker of nothing else made, but for its accessories."""
    identify = context.pack.catalog.identify
    for _, (column, raw) in entry.asides:
        if column.name == "maker" and identify(f"{' '.join(text for _, text in entry.names)} for {raw}"):
            texts = (f"{tidy(str(raw))} {text}" for _, text in entry.names)
            if text := next(filter(identify, texts), None):
                entry.part, entry.identity = text, identify(text)


def _designated(text: str, context: Context) -> Identity | None:
    """The reducer whose part number is in the text. The mere word "gearbox" is none."""
    identity = context.pack.catalog.identify(text) if _DESIGNATION.search(plain(text)) else None
    return identity if identity and not identity.by_word else None


def _named_aside(text: str, column: Column, entry: Entry, listed: set[str], context: Context) -> Identity | None:
    identity = _designated(text, context)
    if identity is None:
        astray = entry.overflows or column.name == "quantity" or column.header == f"column {column.letter}"
        by_word = astray or _ABOUT_KIND.search(column.header) or states_ratio(text)
        return context.pack.catalog.identify(text) if by_word and column.name != "maker" else None
    if column.name == "id":
        return None if identity.family and LIKE_A_CODE.match(identity.part) else identity
    if column.nature != "clerical" or entry.overflows:
        return identity
    # In a note, a reducer that has its own line is only referred to. Alone in its cell, it may be a second one.
    referred_to = identity.part in listed and (" " in tidy(text) or not identity.family)
    code = identity.family and LIKE_A_CODE.match(identity.part)
    return None if referred_to or code or _ACCESSORY.match(text) else identity


def count_each_once(entries: list[Entry], context: Context) -> None:
    """Leaves one line for each reducer, where pieces, assemblies and accessories also carry its name."""
    reducers = [entry for entry in entries if entry.identity]
    for entry in reducers:
        skip = context.mapping.skip
        if skip and skip.intersection(plain(text).casefold() for text in (entry.id, *entry.named("item"))):
            if entry.has_loads:
                entry.complain("", "the mapping file skips this line, but it has loads")
            else:
                _set_aside(entry, "is skipped by the mapping file", context)
        elif _is_idle(entry) and entry.part not in entry.named(*PART_NUMBERS) and _ACCESSORY.match(entry.part):
            _set_aside(entry, "was taken for an accessory", context)
        elif _is_idle(entry) and _is_lookalike(entry, context):
            _set_aside(entry, "is another kind of part by its description", context)
    for group in _groups_of_pieces([entry for entry in reducers if entry.identity]):
        loaded = [entry for entry in group if entry.has_loads]
        if not loaded and group[0].exact:
            continue
        lead = (loaded or group)[0]
        for entry in group:
            if entry is not lead and not entry.problems and _stated_loads(entry) in ([], _stated_loads(lead)):
                special = entry.identity and entry.identity.special
                if special and lead.identity and not lead.identity.special:
                    lead.part, lead.identity = entry.part, entry.identity
                _set_aside(entry, f"is a piece of the reducer on line {lead.id}", context)
    for entry in reducers:
        parent = entry.parent
        while entry.identity and entry.identity.family and parent:
            if parent.identity and _is_idle(parent) and _holds(parent, parent.identity, entry.identity):
                _set_aside(parent, f"is the assembly around the reducer on line {entry.id}", context)
            parent = parent.parent


def _is_lookalike(entry: Entry, context: Context) -> bool:
    texts = [text for _, text in entry.names]
    unlisted = entry.identity and not entry.identity.known and entry.part in texts
    return bool(unlisted) and context.pack.catalog.is_lookalike(", ".join(texts))


def _holds(assembly: Entry, named: Identity, inside: Identity) -> bool:
    if named.family:
        return named.part == inside.part
    # Another maker's number is a reducer of its own, whatever stands below it.
    return named.by_word and assembly.part not in assembly.named("part", "mpn")


def _is_idle(entry: Entry) -> bool:
    return not (entry.exact or entry.has_loads or entry.problems)


def _stated_loads(entry: Entry) -> list[tuple[str, str]]:
    cells = entry.cells()
    return [(column.header, str(raw)) for column, raw in cells if column.role == "load" or column.nature == "load"]


def _set_aside(entry: Entry, reason: str, context: Context) -> None:
    context.notices.append(f"Line {entry.id}, {quoted(entry.part)}, {reason}. It was not checked as a reducer.")
    identify = context.pack.catalog.identify
    entry.part = next((text for text in entry.named("item") if not identify(text)), _NOT_COUNTED)
    # The engine would find the reducer again in a description. The notice keeps the text.
    entry.names = [cell for cell in entry.names if not identify(cell.raw)]
    entry.identity, entry.rows, entry.loaded = None, [], False


def _groups_of_pieces(reducers: list[Entry]) -> list[list[Entry]]:
    """A group has one piece of each kind. Pieces under one parent are matched before those that are apart."""
    siblings: dict[tuple[str, Entry | None], list[dict[str, Entry]]] = defaultdict(list)
    counts: dict[tuple[str, Entry | None, str], int] = defaultdict(int)
    for entry in reducers:
        if entry.identity and (piece := squeezed(entry.identity.piece)):
            part, parent = entry.identity.part, entry.parent
            groups, nth = siblings[part, parent], counts[part, parent, piece]
            counts[part, parent, piece] += 1
            if nth == len(groups):
                whole = parent and parent.identity and parent.identity.part == part and not parent.identity.piece
                groups.append({"": parent} if parent and whole and not groups else {})
            groups[nth][piece] = entry
    joined: dict[str, list[dict[str, Entry]]] = defaultdict(list)
    for (part, _), groups in siblings.items():
        for group in groups:
            last = joined[part][-1] if joined[part] else None
            if last and "" not in last | group and not last.keys() & group.keys():
                last |= group
            else:
                joined[part].append(group)
    return [list(group.values()) for groups in joined.values() for group in groups]
