"""Detect a text file's encoding. Only Unicode declares itself; a code page is a guess, with a warning."""

import codecs
import re
from itertools import islice

from starsite.files.tables.vocabulary import announced_role

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = {"cp1252": "Western European", "cp850": "Western European (DOS)", "mac_roman": "Mac"}
_OTHERS = {
    "gb18030": "Simplified Chinese",
    "cp1251": "Cyrillic",
    "cp1250": "Central European",
    "big5": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
}
_SMALL, _CAPITAL = "àáâãäåæçèéêëíîïñòóôõöøùúûüßœš", "ÀÁÂÃÄÅÆÇÈÉÊÍÎÑÓÔÕÖØÚÜŒŠ"
_SIGNS = "°ºª€£©®«»´·²\xa0\u2013\u2014\u2018\u2019\u201c\u201d"
# What Western text does not hold: other signs, a capital inside a word, or three accents in a row.
_UNWESTERN = re.compile(
    f"[^\0-\x7f{_SMALL}{_CAPITAL}{_SIGNS}]|[a-z][{_CAPITAL}]|[A-Z][{_CAPITAL}][a-z]|[{_SMALL}{_CAPITAL}]{{3}}"
    "|[a-zA-Z][£©®«»\u201c\u201d][a-z]|[a-z][\xa0\u2013\u2014][a-z]"
)


def find_encoding(content: bytes) -> tuple[str, tuple[str, ...]]:
    """The encoding, and a warning if it is a guess."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding, ()
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > len(content[:2000]) / 6 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le", ()
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        encoding = _guess(content)
    else:
        return "utf-8-sig", ()
    if encoding == "utf-8-sig":
        return encoding, (
            "Some characters are not UTF-8 like the rest, and show as \ufffd. Check the names.",
        )
    script = (_WESTERN | _OTHERS)[encoding]
    return encoding, (f"The file is not UTF-8, so it was read as {script} text. Check any accented names.",)


def _guess(content: bytes) -> str:
    found = re.finditer(rb"[\x80-\xff][^\r\n]{0,200}", content)
    lines = [content[max(match.start() - 1, 0) : match.end()] for match in islice(found, 300)]
    sample = b"\n".join(lines)
    lenient = sample.decode("utf-8", errors="replace")
    if 4 * lenient.count("\ufffd") <= sum(not letter.isascii() for letter in lenient):
        return "utf-8-sig"
    for encoding in ("gb18030", "big5", "cp1251"):
        cells = re.split(r"[,;\t|\r\n]", content[:4000].decode(encoding, errors="replace"))
        if any(announced_role(cell) and re.search("[\u0400-\u9fff]{2}", cell) for cell in cells):
            return encoding
    # Statistics cannot tell code pages apart from a few names, so the usual ones get the first chance.
    oddities = {name: len(_UNWESTERN.findall(sample.decode(name, errors="replace"))) for name in _WESTERN}
    western = min(oddities, key=oddities.__getitem__)
    if oddities[western] <= len(lines) // 10:
        return western
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    fitting = [match.encoding for match in from_bytes(sample, cp_isolation=[*_OTHERS, "cp1252"])]
    return next((name for name in fitting if name in _OTHERS or name in _WESTERN), western)
