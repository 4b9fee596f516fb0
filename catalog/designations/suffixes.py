"""What any maker's part numbers have in common: suffixes, and being named more than once."""

import re

from catalog.designations import Designation

# CAD exports split one reducer into bodies named after its members, or just lettered.
_PIECE = re.compile(r"_(CS|WG|FS|[A-C])$")
_CAD_FILE = re.compile(r"\.(?:STEP|STP|IGES|IGS|STL|SLDPRT|SLDASM|IPT|IAM)$")
_SPECIAL = re.compile(r"\(SP\d*\)|\b(?:SPECIAL|CUSTOM|MODIFIED)\b|SONDER|特殊|特注|定制")


def special_and_piece(suffix: str, text: str) -> tuple[str, str]:
    """From what follows a number. The whole text may also say in words that the part is not the standard one."""
    suffix, piece = _CAD_FILE.sub("", suffix), ""
    if found := _PIECE.search(suffix):
        suffix, piece = suffix[: found.start()], found[1].lower()
    said = _SPECIAL.search(text)
    suffix = suffix.strip("-_/+*#(). ")
    if said and (word := said[0].strip("()")) not in suffix:
        suffix = f"{suffix} {word}".lstrip()
    return suffix, piece


def fullest_mention(found: list[Designation]) -> Designation | None:
    """A description often repeats the number in short, or with its suffix. Two different numbers name no part."""
    if not found:
        return None
    fullest = max(found, key=lambda each: (len(each.part), len(each.special), len(each.options)))
    for other in found:
        if not f"{fullest.part}-".startswith(f"{other.part}-") or not set(other.options) <= set(fullest.options):
            return Designation(f"{fullest.part} / {other.part}", remark="The text names two reducers.")
    return fullest
