"""Reducers named outside what was read. Each becomes a line that cannot pass, since nothing else would check it."""

import re

from catalog.designations.other_reducers import STATED_RATIO
from catalog.library import Identity
from formats.reading.boms.entries import Entry
from formats.reading.cells.column_names import CLERICAL_WORDS
from formats.reading.cells.spelling import column_letter, plain, quoted, tidy, words
from formats.reading.files.delimited import Row
from formats.reading.meaning.columns import Context, Stray

# A worm unit of a one-letter form, such as A50-10, could as well be a drawing or a shelf.
LIKE_A_CODE = re.compile(r"[A-Z][0-9]")
_MOST_LINES = 50
_REFERS = re.compile(r"\b(?:for|on|to|of|at|against|für|an|am|zum)\b|用", re.IGNORECASE)


def states_ratio(text: str) -> bool:
    """In a remark, "gearbox 30:1" says what the part is. "Gearbox side" and "fits on gearbox 30:1" do not."""
    return bool(STATED_RATIO.search(plain(text))) and not _REFERS.search(text)


def search_rows(name: str, rows: list[Row], why: str, context: Context, *, titles: bool = False) -> None:
    """`name` is the file or worksheet. `why` says why the rows were not read, and what to do."""
    sheet = name.partition(" sheet ")[2]
    if plain(sheet).casefold() in context.mapping.skip:
        return
    catalog = context.pack.catalog
    suspects = catalog.suspects({text for _, cells in rows for text in cells if text})
    for number, cells in rows:
        for index, text in enumerate(cells if suspects else ()):
            if (
                text in suspects
                and (identity := catalog.identify(text))
                and _counts(identity, text, cells, context, titles)
            ):
                cell = f"{column_letter(index)}{number}"
                place = f"{name} row {number}, column {column_letter(index)}"
                context.strays.append(Stray(f"{sheet}!{cell}" if sheet else cell, place, text, f"cell {cell} {why}"))
                break


def _counts(identity: Identity, text: str, cells: list[str], context: Context, titles: bool) -> bool:
    """A part number counts anywhere. A mere word counts where it lists a part, and is no title or column name."""
    if not identity.by_word and not (identity.family and LIKE_A_CODE.match(identity.part)):
        return True
    filled = [cell for cell in cells if cell.strip()]
    first = filled[0].strip()
    labelled = context.heading(first) or first.endswith(":") or CLERICAL_WORDS.fullmatch(" ".join(words(first)))
    if first != text.strip() and labelled:
        return False
    if not identity.by_word:
        return identity.known
    if len(filled) > 1 + titles:
        return any(re.search("[0-9]", cell) for cell in filled if cell != text)
    parts = words(text)
    if titles or len(parts) > 3 or parts[-1].endswith("s") or context.heading(text):
        return False
    # "Worm gearbox" is a part, and "Gearbox list" a title.
    head, tail = (context.pack.catalog.identify(" ".join(some)) for some in (parts[:-1], parts[-1:]))
    return bool(tail or not head)


def search_text(name: str, place: str, text: str, why: str, context: Context, *, echo: bool = False) -> None:
    """For a value in JSON or XML, which `name` finds. An `echo` may repeat the name of a part that has its line."""
    identity = context.pack.catalog.identify(text)
    if identity and not identity.by_word and (identity.known or not LIKE_A_CODE.match(identity.part)):
        context.strays.append(Stray(name, place, text, f"this {why}", echo))


def stray_entries(entries: list[Entry], context: Context) -> list[Entry]:
    """`entries` are the BOM's own lines."""
    identify = context.pack.catalog.identify
    found: dict[str, Entry] = {}
    listed = {entry.identity.part for entry in entries if entry.identity} if context.strays else set()
    taken = {entry.id for entry in entries} if context.strays else set()
    for stray in context.strays:
        identity, text = identify(stray.text), tidy(stray.text)
        if stray.echo and identity and any(part in (identity.part, text) or part in text for part in listed):
            continue
        name = f"unread {plain(stray.name)}"[:150]
        if {name.casefold(), plain(stray.name).casefold()} & context.mapping.skip:
            context.notices.append(f"{stray.place}, {quoted(text)}, is skipped by the mapping file.")
        elif len(found) < _MOST_LINES and stray.place not in found:
            entry = found[stray.place] = Entry(
                stray.place, part=text, id=name if name not in taken else f"{name}#{len(found)}"
            )
            taken.add(entry.id)
            remedy = f"Give it a line, or if it is not fitted, put {quoted(stray.name)} under `skip` in a mapping file"
            entry.complain("", f"{quoted(text)} names a reducer, but {stray.why}. {remedy}" if text else stray.why)
    if len(found) == _MOST_LINES:
        context.notices.append(f"Only the first {_MOST_LINES} reducers outside what was read are listed.")
    return list(found.values())
