"""Whose part a line means, and so whose figures rate it. Where that is in doubt, the doubt is put in words."""

from collections.abc import Sequence
from typing import NamedTuple

from catalog.edition import Edition
from catalog.makers import Maker, Makers


class Said(NamedTuple):
    """What a line says of its part's maker."""

    # The text that holds the part number, and the line's other text about the part.
    text: str
    description: str = ""
    maker: str = ""
    edition: str = ""


def attribute(makers: Makers, part: str, listing: Sequence[Edition], said: Said) -> tuple[Edition, str]:
    """Of the editions that list a part, the one to rate it by, and the doubt about that or nothing."""
    stated = "" if makers.says_nothing(said.maker) else said.maker.strip()
    in_field, foreign = makers.stated(stated) if stated else ([], False)
    in_text = _in_text(makers, listing, said.text, everyday_words=True)
    # Once the maker is named, "harmonic drive" in a description is only what the thing is called.
    in_text += _in_text(makers, listing, said.description, everyday_words=not (stated or in_text or said.edition))
    named = list(dict.fromkeys(in_field + in_text))
    by_edition = [edition for edition in listing if edition.name == said.edition]
    by_maker = [edition for edition in listing if makers.of[edition.name] in named]
    unnamed = [edition for edition in listing if makers.of[edition.name] is None] if foreign and not named else []
    chosen = (by_edition or by_maker or unnamed or listing)[0]
    own = makers.of[chosen.name]
    if others := [maker.name for maker in in_text if maker is not own]:
        return chosen, f"The part's text names {' and '.join(dict.fromkeys(others))}."
    # A catalog that names no maker is contradicted only by a maker who is known to be another.
    if any(maker is not own for maker in in_field) or (foreign and own is not None):
        return chosen, f"The line gives the maker as {stated!r}."
    if words := makers.imitation(f"{said.text} {said.description}"):
        return chosen, f"The part's text says {words!r}."
    rivals = {makers.of[edition.name]: edition.maker for edition in reversed(listing)}
    if len(rivals) > 1 and not (by_edition or named):
        both = " and ".join(sorted(rivals.values()))
        return (
            chosen,
            f"{both} each list {part}, and the line does not say whose it is.",
        )
    return chosen, ""


def _in_text(makers: Makers, listing: Sequence[Edition], text: str, *, everyday_words: bool) -> list[Maker]:
    found = []
    for maker, also_word, fitted in makers.named_in(text) if text else ():
        uses_number = any(edition.name in maker.numbers_of for edition in listing)
        if (uses_number and everyday_words) if also_word else (uses_number or not fitted):
            found.append(maker)
    return found
