"""Names that a person reads as the same: of machines, and of revisions."""

import re
import unicodedata

from sqlalchemy import ColumnElement, select

from audit.database.columns import storable
from audit.database.tables import machines

_GREEK = str.maketrans(
    "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a5\u03a7", "ABEZHIKMNOPTYX"
)
_CYRILLIC = str.maketrans("\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425", "ABEKMHOPCTX")
# Dashes that Unicode files under symbols or letters: minus signs, a box-drawing line, the Japanese long vowel.
_OTHER_DASHES = "\u2212\u2043\u02d7\u2500\u30fc"
# A word processor curls quotes, and sets spaces around a dash.
_QUOTES = str.maketrans("\u2018\u2019\u02bc\u201c\u201d", "'''\"\"")
_SPACED_DASH = re.compile(" ?- ?")
# What shows nothing and is not a format character: fillers, a joiner, the blank Braille cell, variation selectors.
_BLANKS = frozenset("\u034f\u115f\u1160\u2800") | frozenset(map(chr, range(0xFE00, 0xFE10)))


def name_key(name: str) -> str:
    """Without what the eye does not tell apart: case, width, kinds of dash and space, and invisible characters.

    Stores hold these keys, so a change here needs a migration.
    """
    if not name.isascii():
        shown = "".join(map(_shown, unicodedata.normalize("NFKC", storable(name))))
        name = unicodedata.normalize("NFKC", shown).translate(_QUOTES | _GREEK).upper().translate(_CYRILLIC)
    return _SPACED_DASH.sub("-", " ".join(name.casefold().split()))


def _shown(character: str) -> str:
    category = unicodedata.category(character)
    if category == "Cf" or character in _BLANKS:
        return ""
    return "-" if category == "Pd" or character in _OTHER_DASHES else character


def is_named(name: str) -> ColumnElement[bool]:
    """Selects the one row of `machines` that a name means, in any spelling.

    A store from before version 0.2 may hold several spellings as machines of their own. The exact one is meant then.
    """
    spelt = machines.alias()
    meant = select(spelt.c.id).where(spelt.c.name_key == name_key(name))
    order = (spelt.c.name != name, spelt.c.retired_at.is_not(None), spelt.c.id)
    return machines.c.id == meant.order_by(*order).limit(1).scalar_subquery()
