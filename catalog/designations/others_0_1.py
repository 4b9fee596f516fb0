"""How version 0.1 told other makers' reducers. Its packs hold no such list, and must replay to the same result."""

import re

from catalog.designations.other_reducers import Told

_OTHER_MAKERS = re.compile(
    r"""(?=[CEFHLNPRVW])(?<![A-Z0-9])(?:
        (?:HFU[CS]|CP[LU]|HP[GNF]P?|HDUC|HDUF|FBS|FHA|L[CH]S[GDN]?|L[CH]D)[-_ ]?\d{1,3}[A-Z]?[-_ ]\d{1,3}
      | RV[-_ ]?\d{1,4}[-_ ]?[ECN](?![A-Z])
      | (?:NMRV|NRV|VRB|VRL|VRS|VRT|EVB|EVL|EVS|PLE|PLF|PLN|WPLE)[-_ ]?\d{2,3}
    )""",
    re.VERBOSE,
)
# A loaded series whose size its own reader cannot make out, as with the letter O for a zero.
_MISTYPED = re.compile(r"(?=[CSW])(?<![A-Z0-9])(?:CS[FGD]|SH[FGD]|WP[CSUG])[-_ ]?\d[\dO]{0,2}[A-Z]?[-_ ]\d")
_NOUN = re.compile(
    r"REDUCERS?\b|REDUCTION GEAR|GEAR(?:ED)?[- ]?(?:BOX(?:ES)?|HEADS?|MOTORS?|UNITS?)|STRAIN[- ]WAVE(?: GEAR)?"
    r"|HARMONIC[- ]?(?:DRIVE|GEAR)|FLEXWAVE|WORM[- ](?:GEAR(?:BOX)?|DRIVE)|CYCLOIDAL[- ](?:GEAR(?:BOX)?|DRIVE)"
    r"|GETRIEBE(?:MOTOR)?\b|R[EÉ]DUCTEUR|REDUCTOR|RIDUTTORE|[減减]速[機机器]|ギ[ヤア](?:ヘッド|ードモータ)|波動歯車|ハーモニックドライブ"
)
_ACCESSORY = (
    r"(?:BRACKET|COVER|HOUSING|PLATE|ADAPTER|GASKET|SEAL|SPACER|SHIM|SCREW|BOLT|OIL|GREASE|LABEL|GUARD|MOUNT)S?\b"
)
# "Cover for gearbox", "bracket, gearbox" and "gearbox cover" are accessories. "Shaft mount gearbox" and
# "gearbox, oil filled" are gearboxes.
_ACCESSORY_BEFORE = re.compile(rf"\b{_ACCESSORY}(?:.*\b(?:FOR|OF)\b|(?: KIT| SET)?(?:[,:]| -) ?$)")
_ACCESSORY_AFTER = re.compile(
    rf"(?: REDUCER)?(?: (?:MOUNTING|FIXING|INPUT|OUTPUT|MOTOR|END))?[ _-]{_ACCESSORY}(?![ -](?:FILLED|LUBRI|BATH))"
)
_PLUMBING = re.compile(r"\b(?:PIPES?|HOSES?|TUBES?|FITTINGS?|BUSHINGS?|PRESSURE|NPT|BSP[PT]?|DN ?\d+)\b")
_GEARED = re.compile(r"GEAR|WORM|SPEED|SHAFT|RATIO")


class FixedOtherReducers:
    def series_in(self, text: str, *, certain: bool = False) -> list[str]:
        return _OTHER_MAKERS.findall(text)

    def told(self, text: str) -> Told:
        return Told(text)

    def may_name(self, outline: str) -> bool:
        return True

    def is_lookalike(self, text: str) -> bool:
        return False

    def names_maker(self, text: str) -> bool:
        return False

    def looks_like_reducer(self, text: str) -> bool:
        if _OTHER_MAKERS.search(text) or _MISTYPED.search(text):
            return True
        if not (noun := _NOUN.search(text)):
            return False
        if noun[0].startswith("REDUCER") and _PLUMBING.search(text) and not _GEARED.search(text):
            return False
        return not (_ACCESSORY_BEFORE.search(text[: noun.start()]) or _ACCESSORY_AFTER.match(text, noun.end()))
