"""Reads FHT part numbers: series, size, ratio, form and an optional specification."""

import re

from catalog.designations import Designation
from catalog.designations.strain_wave import fullest_mention, special_and_piece

_SIZES = {"14", "17", "20", "25", "32", "40", "45", "50", "58", "65"}
_GAP = r"[-_ /]"
# The catalog prints the simple unit 2SO with a zero. Only a component's code has a second word.
_FORM = rf"(?:2A{_GAP}{{0,3}}G?R(?![A-Z0-9])|2S0|[12][A-Z]{{1,3}}(?![A-Z])|2(?:U[HJF]|S[HO])|GH(?![A-Z]))"
_NUMBER = re.compile(
    rf"""(?<![A-Z0-9])(?:FHT?|HD)?(?P<series>CS[GFD]|SH[GFD]){_GAP}{{0,3}}
    # Digits run together only before a form code: CSD17313Q2 is a transistor.
    (?:(?P<packed_size>\d\d)(?P<packed_ratio>\d{{2,3}})(?={_GAP}{{0,3}}2(?:U[HJF]|S[HO0]|A))
      |(?P<size>\d{{1,3}})(?!\d)(?:{_GAP}{{1,3}}(?P<ratio>\d{{2,3}}?)(?:(?!\d)|(?={_FORM})))?)
    (?:{_GAP}{{0,3}}(?P<form>{_FORM}))?
    (?P<suffix>(?:[-_/+*#(.]*[A-Z0-9]+\)?)*(?:[ ](?:-[ ]?)?(?:SP[-A-Z]?\d*|LW)(?![A-Z0-9]))?)""",
    re.VERBOSE,
)


def find(text: str) -> Designation | None:
    """What looks like an FHT number in upper-case text, whether or not such a part exists."""
    if "CS" not in text and "SH" not in text:
        return None
    return fullest_mention([found for match in _NUMBER.finditer(text) if (found := _designation(match))])


def _designation(match: re.Match[str]) -> Designation | None:
    series, size = match["series"], match["size"] or match["packed_size"]
    ratio, form = match["ratio"] or match["packed_ratio"] or "", match["form"] or ""
    if not (ratio or (size in _SIZES and (form or not match["suffix"]))):
        return None
    form = re.sub(rf"^2A{_GAP}*(?=G?R$)", "2A-", form).replace("2S0", "2SO")
    part = "-".join(word for word in (series, size, ratio, form) if word)
    return Designation(part, *special_and_piece(match), remark=_remark(series, size, ratio, form))


def _remark(series: str, size: str, ratio: str, form: str) -> str:
    if not ratio:
        return "An FHT number needs its ratio, which decides the torque ratings."
    if size not in _SIZES:
        return f"FHT's catalog rates no size {size}; Harmonic Drive uses the same designations and is not loaded."
    if form.startswith("2A") and series in ("CSD", "SHD"):
        return f"FHT's catalog rates the {series} series as units only, not as component sets."
    return "FHT's catalog does not rate it; Harmonic Drive uses the same designations and is not loaded."
