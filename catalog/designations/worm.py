"""Part numbers of worm units: form, size, E or B for a motor, and ratio, as in BP120E-60."""

import re

from catalog.designations import Designation

SIZES = (50, 60, 70, 80, 100, 120, 135, 155, 175, 200, 225, 250, 300, 350, 400, 450, 500)
RATIOS = (10, 15, 20, 25, 30, 40, 50, 60)
LOWEST_TWO_STAGE_RATIO = 80

_SINGLE_STAGE = r"AO?[BWK]P?|AO?|[BWK]P?"
_TWO_STAGE = r"AO?[BK]?[FH]P?|AOFB|[BK][FH]P?|UA?"
_ARRANGEMENT = r"YC|[RLUDYC]"
_NUMBER = re.compile(
    rf"""(?=[ABKUW])(?<![A-Z0-9])
    (?:(?P<two_stage>{_TWO_STAGE})|(?P<single_stage>{_SINGLE_STAGE}))
    (?:(?P<motor_dash>-|(?=E))(?P<motor_first>[EB]))?
    (?P<gap>[-_ ]{{0,3}})(?P<size>\d{{2,3}})(?!\d)
    (?P<letters>(?:[-_ ・]?(?!I\s*[=\d])[A-Z]{{1,3}}(?![A-Z])){{0,2}}(?=[-_ /]{{0,3}}\d)|[A-Z]{{0,3}})
    (?:
        (?:[-_ /,]{{0,3}}(?:I\s*=?\s*|RATIO\s*|1[/:])|[-_ /]{{1,3}}|(?<=[A-Z]))
        (?P<ratio>\d{{1,4}}(?:\.\d+)?)(?!\d)(?::1(?!\d))?
    )?
    (?P<suffix>(?:[-_/+]?[A-Z0-9]+(?:\.\d[A-Z0-9]*)?)?(?:[-_/+][A-Z0-9]+(?:\.\d[A-Z0-9]*)?)*)
    (?P<marked>[ (]+(?:SP|SPECIAL|特殊)(?![A-Z]))?""",
    re.VERBOSE | re.ASCII,
)
_WORM_WORD = re.compile(r"WORM|SCHNECKE|ウォーム|蜗|蝸|減速|减速")
# "250 W 50-60 HZ" and "A 50-60 MM" are measurements.
_UNIT = re.compile(r" ?(?:HZ|MM|CM|VAC|VDC|BAR|RPM)(?![A-Z])| ?[%°]")
_AFTER_FIGURE = re.compile(r"(?<![\w.-])\d+(?:[.,]\d+)? $")


def find(text: str) -> Designation | None:
    """The worm unit named in `text`, whether or not the catalog has it."""
    if not _NUMBER.search(text):
        return None
    named_worm = bool(_WORM_WORD.search(text))
    matches = [
        match for match in _NUMBER.finditer(text) if not _is_measurement(match) and _looks_like_unit(match, named_worm)
    ]
    found = [_designation(match) for match in [match for match in matches if match["ratio"]] or matches]
    parts = list(dict.fromkeys(designation.part for designation in found))
    if len(parts) > 1:
        # "BP100-60 REPLACES BP120-60": checking the wrong one could pass.
        return Designation(" OR ".join(parts), remark="The text names more than one worm unit.")
    return max(found, key=lambda designation: len(designation.special), default=None)


def _is_measurement(match: re.Match[str]) -> bool:
    text = match.string
    if match["ratio"] and _UNIT.match(text, match.end("ratio")):
        return True
    unit_symbol = match["single_stage"] in ("A", "W", "K") and match["gap"] == " "
    return unit_symbol and bool(_AFTER_FIGURE.search(text[: match.start()]))


def _looks_like_unit(match: re.Match[str], named_worm: bool) -> bool:
    """The shorter the form, the more of the rest must agree: item numbers look much the same."""
    form = match["two_stage"] or match["single_stage"]
    catalog_size = int(match["size"]) in SIZES
    distinctive = len(form) > 2 or form in ("BP", "WP")
    if not match["ratio"]:
        alone = match[0] == match.string.strip()
        return catalog_size and (named_worm or (distinctive and alone))
    ratio = float(match["ratio"])
    if named_worm:
        return catalog_size or len(form) > 1 or ratio in RATIOS
    if match["motor_dash"] == "" and match["single_stage"]:
        # The catalog writes BE for B-E once, but BE100-2 is more likely an item number.
        return catalog_size and ratio in RATIOS
    if match["two_stage"]:
        # KF50-40 is a vacuum fitting and AF80-30 a contactor.
        return catalog_size and (distinctive or ratio >= LOWEST_TWO_STAGE_RATIO)
    if distinctive:
        return catalog_size or ratio in RATIOS
    if match["ratio"].startswith("00"):
        return False
    plain = not (match["gap"] or match["letters"] or match["suffix"])
    known_letters = not _read_letters(match)[1]
    return catalog_size and (plain or (ratio in RATIOS and (known_letters or not match["gap"])))


def _read_letters(match: re.Match[str]) -> tuple[str, list[str]]:
    """The motor letter, and whatever around the size is neither that nor a shaft arrangement."""
    letters = (match["motor_first"] or "") + re.sub(r"[-_ ・]", "", match["letters"])
    known = re.fullmatch(rf"([EB]?)({_ARRANGEMENT})?([EB]?)", letters)
    if not known or (known[1] and known[3]):
        return "", [letters]
    motor = known[1] or known[3]
    arrangement = known[2] or ""
    return motor, [] if _is_standard(arrangement, match, motor) else [arrangement]


def _is_standard(arrangement: str, match: re.Match[str], motor: str) -> bool:
    """A shaft arrangement changes no rating, but a through input shaft with a motor is special."""
    if arrangement in ("Y", "YC"):
        return not motor
    vertical = "K" in (match["two_stage"] or match["single_stage"])
    return arrangement in (("", "C", "U", "D") if vertical else ("", "C", "R", "L"))


def _designation(match: re.Match[str]) -> Designation:
    form = match["two_stage"] or match["single_stage"]
    size = int(match["size"])
    motor, unread = _read_letters(match)
    # A B after the ratio may be a drawing revision. Reading it as a brake could pass a hoist.
    suffix = match["suffix"].lstrip("-_/+")
    if not _is_standard(suffix, match, motor):
        unread.append(suffix)
    if match["marked"]:
        unread.append(match["marked"].lstrip(" ("))
    ratio = f"-{float(match['ratio']):g}" if match["ratio"] else ""
    return Designation(
        part=f"{form}{size}{motor}{ratio}",
        special="-".join(unread),
        remark=_remark(match, motor),
    )


def _remark(match: re.Match[str], motor: str) -> str:
    """Why a number of this shape is in no table."""
    form, size = match["single_stage"], int(match["size"])
    if not form:
        return "The catalog lists two-stage F, H and U units, but their ratings are not loaded."
    if not match["ratio"]:
        return "The ratio is missing from the part number."
    if size not in SIZES:
        return f"The catalog has no size {size}."
    if float(match["ratio"]) not in RATIOS:
        return f"Single-stage units have the nominal ratios {', '.join(map(str, RATIOS))}."
    if form == "KP":
        return "The S series has no form KP; its vertical form is K."
    if form in ("BP", "WP") and size not in (100, 120, 135):
        return f"Form {form} is made in sizes 100 to 135; the other sizes are form {form[0]}."
    if form == "W" and size > 175:
        return "Form W is standard up to size 175."
    if form.startswith("A") and size > 250:
        return "The A and AO forms are standard up to size 250."
    if motor and size > 155:
        return "Units with a motor are made up to size 155."
    return ""
