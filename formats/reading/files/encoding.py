"""Finds the encoding of a text file: marked, UTF-8, or the likeliest of three legacy code pages."""

import codecs
import re

from formats.reading.files.upload import Upload, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = {"cp1252": "Windows-1252", "cp932": "Shift-JIS", "gb18030": "GB18030"}
_NOT_ASCII = re.compile(r"[^\x00-\x7f]+")
_WESTERN = frozenset("àáâãäåæçèéêëìíîïñòóôõöøùúûüßœÀÁÂÄÅÇÈÉÊÍÑÓÖØÚÜ°º±²³µ·×–—‘’“”„€®™©«»½¼¾…•§´\xa0")
_FENCE = re.compile(r"\A\s*```\w*[ \t]*(?=[\r\n])(.*)```\s*\Z", re.DOTALL)
_FIX = "save it as UTF-8, or name its `encoding` in a mapping file"
_SAMPLED_RUNS = 2000


def decode(upload: Upload, stated: str | None, notices: list[str]) -> str:
    text = upload.data.decode(find_encoding(upload, stated, notices))
    if not text.strip():
        raise refusal(upload.name, "the file is empty")
    fenced = _FENCE.match(text)
    return fenced[1] if fenced else text


def find_encoding(upload: Upload, stated: str | None, notices: list[str]) -> str:
    """An encoding in which the whole file decodes. A guess is added to the notices."""
    data = upload.data
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    if encoding is None:
        if len(re.findall(rb"[\x00-\x08\x0e-\x19]", data[:4096])) > 8 + len(data[:4096]) // 20:
            raise refusal(upload.name, "this is not a text file or an .xlsx workbook")
        if _first_bad_byte(data, "utf-8") is None:
            return "utf-8"
        encoding = stated or _likeliest_code_page(upload, notices)
    bad = _first_bad_byte(data, encoding)
    if bad is not None:
        row = data[:bad].decode(encoding, "replace").count("\n") + 1
        name = encoding.removesuffix("-sig").upper()
        raise refusal(f"{upload.name} row {row}", f"the text is not valid in the encoding {name}: {_FIX}")
    return encoding


def _first_bad_byte(data: bytes, encoding: str) -> int | None:
    try:
        data.decode(encoding)
    except UnicodeDecodeError as error:
        return error.start
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2], data[1:2000:2]
    if odd.count(0) > len(odd) / 3 > even.count(0) * 3:
        return "utf-16-le"
    if even.count(0) > len(even) / 3 > odd.count(0) * 3:
        return "utf-16-be"
    return None


def _likeliest_code_page(upload: Upload, notices: list[str]) -> str:
    # General detectors need prose. A BOM may hold one degree sign and nothing else beyond ASCII, and that sign is
    # a unit, so the candidates are scored on what turns up in parts lists.
    as_utf8 = "".join(_runs(upload.data.decode("utf-8", "replace")))
    if as_utf8.count("\ufffd") * 4 <= len(as_utf8):
        return "utf-8"
    scores = {
        encoding: sum(_score(run, encoding) for run in _runs(upload.data.decode(encoding)))
        for encoding in _LEGACY
        if _first_bad_byte(upload.data, encoding) is None
    }
    best = max(scores, key=lambda encoding: scores[encoding], default=None)
    if best is None or scores[best] < 0:
        raise refusal(upload.name, f"the encoding is not UTF-8, UTF-16, {', '.join(_LEGACY.values())}: {_FIX}")
    notices.append(f"{upload.name} was read as {_LEGACY[best]}. If its text looks wrong, {_FIX}.")
    return best


def _runs(text: str) -> list[str]:
    return [match[0][:100] for match, _ in zip(_NOT_ASCII.finditer(text), range(_SAMPLED_RUNS), strict=False)]


def _score(run: str, encoding: str) -> float:
    """About one point for each byte that spells something ordinary, and minus one for each that does not."""
    if encoding == "cp1252":
        return sum(1 if letter in _WESTERN and len(run) <= 3 else -1 for letter in run)
    return sum(_east_asian_score(letter, encoding, alone=len(run) == 1) for letter in run)


def _east_asian_score(letter: str, encoding: str, *, alone: bool) -> float:
    code = letter.encode(encoding, "replace")
    if len(code) == 1:
        return 0.4  # Half-width katakana: real in old exports, but also what most other code pages look like.
    if len(code) == 4:
        return 4 if letter in _WESTERN or letter == "−" else -4
    if encoding == "cp932":
        sign, common, rare = code[0] <= 0x83 or code[0] == 0x87, 0x88 <= code[0] <= 0x98, 0x99 <= code[0] <= 0xEA
    elif code[1] >= 0xA1:
        sign, common, rare = 0xA1 <= code[0] <= 0xA8, 0xB0 <= code[0] <= 0xD7, 0xD8 <= code[0] <= 0xF7
    else:
        sign, common, rare = letter in _WESTERN, False, False
    if sign:
        return 2.1
    if common:
        # One ideograph amid ASCII is more often a Western dash or quotation mark joined to the next letter.
        return 0.5 if alone else 2.1
    return 0 if rare else -2
