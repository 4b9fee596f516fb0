"""Reads Nidec FLEXWAVE part numbers: WP + type letter, size, ratio, code and an optional specification."""

import re

from catalog.designations import Designation
from catalog.designations.strain_wave import fullest_mention, special_and_piece

_SIZES = {"35", "42", "50", "63", "80"}
_GAP = r"[-_ ]{0,3}"
_NUMBER = re.compile(
    rf"""(?<![A-Z0-9])WP{_GAP}(?P<letter>[A-Z])?{_GAP}
    (?P<size>\d{{3}}(?=[-_ ])|\d{{2}})
    (?:[-_ /]{{0,3}}(?P<ratio>\d{{2,3}}))?(?!\d)
    # After a mere space, only what begins like a code is one; the rest is description.
    (?:(?:[ ]?[-_][ ]?|[ ](?=[CS][A-Z]{{1,2}}(?![A-Z])))?(?P<code>[A-Z]+))?
    (?P<suffix>(?:[-_/+*#(]*+[A-Z0-9]++(?:\.\d+)?\)?)*+
        # After a space, likewise: only SP, or a dash and a word with a digit in it.
        (?:[ ](?:(?:-[ ]?)?SP[-A-Z]?\d*|-[ ]?[A-Z]*\d[A-Z0-9]*)(?![A-Z0-9:]))?)""",
    re.VERBOSE,
)
# The motor shaft class, then the adapter's code: 8AA5, 14BK14.
_MOUNT_CODE = re.compile(r"(\d{1,2})(?:[A-Z]{2,3}\d{1,2}(?:\.\d+)?)?")


def find(text: str) -> Designation | None:
    """What looks like a FLEXWAVE number in upper-case text, whether or not such a part exists."""
    if "WP" not in text:
        return None
    return fullest_mention([_designation(match) for match in _NUMBER.finditer(text) if _is_flexwave(match)])


def _is_flexwave(match: re.Match[str]) -> bool:
    """WP alone also begins worm units, and WPS welding procedures: ask for two signs of the family."""
    typed = match["letter"] in ("C", "S", "U", "G")
    coded = bool(match["ratio"] and re.fullmatch(r"[CS][DFNR][HJ]?", match["code"] or ""))
    return typed + coded + (match["size"] in _SIZES) >= 2


def _designation(match: re.Match[str]) -> Designation:
    words = [f"WP{match['letter'] or ''}", match["size"], match["ratio"], match["code"]]
    suffix, piece = special_and_piece(match)
    if match["letter"] == "G" and match["code"] and (mount := _MOUNT_CODE.fullmatch(suffix)):
        words.append(mount[1])
        suffix = ""
    part = "-".join(word for word in words if word)
    return Designation(part=part, special=suffix, piece=piece, remark=_remark(match))


def _remark(match: re.Match[str]) -> str:
    if not (match["ratio"] and match["code"]):
        return "A FLEXWAVE number needs its size, ratio and code: the code decides the torque ratings."
    if match["code"] == "SHJ":
        return "The US edition's nomenclature prints SHJ where all its tables have SNJ."
    if match["letter"] == "G":
        return "A gearhead's mount code begins with its motor shaft class; each size has only one or two classes."
    return ""
