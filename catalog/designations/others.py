"""Reducers that no loaded catalog rates. Recognising them keeps them from being skipped like a screw."""

import re

_SERIES = re.compile(
    r"""(?<![A-Z0-9])(?:
        (?:HFU[CS]|CP[LU]|CSF|CSG|CSD|SHF|SHG|SHD|HP[GNF]P?|HDUC|HDUF|FBS|L[CH]S[GDN]?|L[CH]D)
        [-_ ]?\d{1,3}[A-Z]?[-_ ]\d{1,3}
      | RV[-_ ]?\d{1,4}[-_ ]?[ECN](?![A-Z])
      | (?:NMRV|NRV|VRB|VRL|VRS|VRT|EVB|EVL|EVS|PLE|PLF|PLN|WPLE)[-_ ]?\d{2,3}
    )""",
    re.VERBOSE,
)
_NOUN = re.compile(
    r"REDUCERS?\b|GEAR[- ]?(?:BOX|HEAD|MOTOR|UNIT)|STRAIN[- ]WAVE|HARMONIC[- ]?(?:DRIVE|GEAR)|FLEXWAVE"
    r"|(?:WORM|CYCLOIDAL)[- ](?:GEAR|DRIVE)|GETRIEBE(?:MOTOR)?\b"
    r"|R[EÉ]DUCTEUR|REDUCTOR|RIDUTTORE|[減减]速[機机器]|ギ[ヤア]ヘッド"
)
# What belongs to a reducer, or only shares the word.
_ACCESSORY = re.compile(
    r"\b(?:BRACKETS?|COVERS?|HOUSINGS?|PLATES?|ADAPTERS?|GASKETS?|SEALS?|SPACERS?|SHIMS?|SCREWS?|BOLTS?|OIL|GREASE|"
    r"LABELS?|GUARDS?|MOUNTS?|PIPES?|HOSES?|TUBES?|FITTINGS?|BUSHINGS?|PRESSURE)\b"
)
_WITH = re.compile(r"\b(?:WITH|W/|INCL|INCLUDING|FOR)\b|[,;(]")


def looks_like_reducer(text: str) -> bool:
    if _SERIES.search(text):
        return True
    if not (noun := _NOUN.search(text)):
        return False
    # "Gearbox with cover" is a gearbox; "gearbox cover" and "cover for gearbox" are not.
    tail = _WITH.search(text, noun.end())
    return not _ACCESSORY.search(text[: tail.start()] if tail else text)
