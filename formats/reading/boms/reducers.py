"""Which lines of a BOM are reducers, by their part number, manufacturer part number or description."""

import re
from collections import defaultdict

from catalog.library import Identity
from formats.reading.boms.entries import PART_NUMBERS, Entry
from formats.reading.cells.spelling import plain, quoted, squeezed, tidy
from formats.reading.meaning.columns import Column, Context

_ACCESSORY = re.compile(
    r"(?:\w+[ -]){0,2}(?:bracket|adapter|adaptor|flange|plate|cover|housing|spacer|shim|seal|gasket|o-ring|grease|oil|"
    r"screws?|bolts?|guard|label|halter|flansch|deckel|gehäuse|fett)(?: kit| set)?,? (?:for|für) ",
    re.IGNORECASE,
)
_DESIGNATION = re.compile(r"[A-Za-z][-_ ]?[0-9]")
# A worm unit of a one-letter form, such as A50-10, could as well be a drawing or a shelf.
_LIKE_A_CODE = re.compile(r"[A-Z][0-9]")
_ABOUT_PARENT = re.compile(r"parent|assembly|used|project|baugruppe|projekt|親|父", re.IGNORECASE)
_ABOUT_KIND = re.compile(r"categor|class|type|kategorie|warengruppe|分類|分类|类别", re.IGNORECASE)
# A true ratio, or R + 1, is a little off the nominal one.
_RATIO_TOLERANCE = 0.07
_RATIO = re.compile(r"(?:i ?= ?|1 ?[:/] ?)?([1-9][0-9]{0,3}(?:[.,][0-9]+)?)(?: ?: ?1)?")
_NOT_COUNTED = "(not counted)"


def name_reducers(entries: list[Entry], context: Context) -> None:
    """Sets each entry's `part` to the text that names its reducer, or else to its best part number."""
    identify = context.pack.catalog.identify
    for entry in entries:
        texts = entry.named(*PART_NUMBERS, "description")
        found = [(text, identity) for text in texts if (identity := identify(text))]
        if entry.rows and not entry.named(*PART_NUMBERS) and not any(identity.family for _, identity in found):
            entry.search = entry.has_loads and any(column.role == "filter" for column, _ in entry.cells())
            if entry.search:
                continue
        if entry.exact and found and found[0][0] in entry.named("part"):
            del found[1:]
        if found:
            _choose(entry, found)
        else:
            entry.part = next(iter(entry.named(*PART_NUMBERS) if entry.exact else texts), "")
    listed = {entry.identity.part for entry in entries if entry.identity}
    for entry in entries:
        if entry.identity and not entry.exact:
            _compare_ratio(entry, entry.identity, context)
        elif not (entry.exact or entry.search):
            _search_other_cells(entry, listed, context)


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
            agrees = f"{chosen.part}-".startswith(f"{identity.part}-") or identity.part.startswith(f"{chosen.part}-")
        else:
            # "Gearbox" agrees with any part. Another maker's number does not.
            agrees = text == entry.part or not chosen.family or not (text in makers_numbers or identity.remark)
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
    identity = _designated(entry.position, context)
    if identity and not _LIKE_A_CODE.match(identity.part):
        entry.part, entry.identity = entry.position, identity
        return
    for row in entry.rows:
        for cell in row.cells:
            column = cell.column
            if column.field or column.nature == "ignored" or _ABOUT_PARENT.search(column.header):
                continue
            # In JSON and YAML a part number may be the key.
            for text in [str(cell.raw)] if column.letter else [str(cell.raw), column.header]:
                if identity := _named_aside(text, column, listed, context):
                    entry.part, entry.identity = tidy(text), identity
                    if identity.family:
                        cause = "this column names a reducer but was not understood: map it to `mpn` or ignore it"
                        entry.complain(column.header, cause, row.place_of(cell))
                    return


def _designated(text: str, context: Context) -> Identity | None:
    """The reducer whose part number is in the text. The mere word "gearbox" is none."""
    identity = context.pack.catalog.identify(text) if _DESIGNATION.search(plain(text)) else None
    return identity if identity and not identity.by_word else None


def _named_aside(text: str, column: Column, listed: set[str], context: Context) -> Identity | None:
    identity = _designated(text, context)
    if identity is None:
        return context.pack.catalog.identify(text) if _ABOUT_KIND.search(column.header) else None
    # In a note, a reducer that has its own line is only referred to.
    mention = identity.part in listed or _LIKE_A_CODE.match(identity.part) or _ACCESSORY.match(text)
    return None if column.nature == "clerical" and mention else identity


def count_each_once(entries: list[Entry], context: Context) -> None:
    """Leaves one line for each reducer, where pieces, assemblies and accessories also carry its name."""
    reducers = [entry for entry in entries if entry.identity]
    for entry in reducers:
        if context.mapping.skip.intersection(plain(text).casefold() for text in (entry.id, *entry.named("item"))):
            if entry.has_loads:
                entry.complain("", "the mapping file skips this line, but it has loads")
            else:
                _set_aside(entry, "is skipped by the mapping file", context)
        elif _is_idle(entry) and entry.part not in entry.named(*PART_NUMBERS) and _ACCESSORY.match(entry.part):
            _set_aside(entry, "was taken for an accessory", context)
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


def _holds(assembly: Entry, named: Identity, inside: Identity) -> bool:
    if named.family:
        return named.part == inside.part
    return assembly.part not in assembly.named("part", "mpn")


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
    entry.identity, entry.rows = None, []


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
