import codecs

import pytest

from formats.reading import Upload
from formats.reading.files.encoding import decode
from rules.errors import InputError

WESTERN = ["Größe", "77 °F", "lbf·ft", "WPU–50–100–CR", "BP120–60", "Réducteur à vis", "M5×16", "Ø12 µm", "Zuführband"]
JAPANESE = ["減速機", "トルク", "25℃", "ＷＰＵ－５０", "kgf・m", "ｳｫｰﾑ減速機", "六角穴付ボルト", "７７°F", "型式,数量"]
CHINESE = [
    "谐波减速器",
    "扭矩",
    "25℃",
    "ＷＰＵ－５０",
    "kgf·m",
    "螺钉",
    "Größe 50",
    "77°F",
    "序号,型号",
    "WPU–50–100–CR",
]


@pytest.mark.parametrize(
    ("encoding", "word"),
    [
        (code, word)
        for code, words in {"cp1252": WESTERN, "cp932": JAPANESE, "gb18030": CHINESE}.items()
        for word in words
    ],
)
def test_one_word_is_enough_to_tell_the_code_page(encoding, word):
    text, notices = f"id,part\n1,{word},2\n", []
    assert decode(Upload("a.csv", text.encode(encoding)), None, notices) == text
    assert "was read as" in notices[0]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_guess(encoding):
    text, notices = "id,part\n1,減速機 Größe\n", []
    assert decode(Upload("a.csv", text.encode(encoding)), None, notices) == text
    assert not notices


def test_a_stated_encoding_is_used():
    assert decode(Upload("a.csv", "Редуктор".encode("cp1251")), "cp1251", []) == "Редуктор"


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Größe\n減速機\n".encode() + b"\xe9", "row 3: the text is not valid"),
        (codecs.BOM_UTF16_LE + b"a\x00b", "not valid in the encoding UTF-16"),
        (bytes(range(256)) * 4, "not a text file"),
        (b" \n", "is empty"),
    ],
)
def test_what_cannot_be_decoded(data, cause):
    with pytest.raises(InputError, match=cause):
        decode(Upload("a.csv", data), None, [])
