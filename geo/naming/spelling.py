"""The ways in which one name is written."""

import re
import unicodedata
from collections.abc import Iterator

# Letters that Unicode does not take apart into a plain letter and an accent.
_LETTERS = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "þ": "th", "æ": "ae", "œ": "oe", "\u0131": "i", "&": " and "}
    | dict.fromkeys("'`\u2018\u2019\u02bb\u02bc", "")
)
_SHORT = {
    **{"saint": "st", "sankt": "st", "sainte": "ste", "fort": "ft", "mount": "mt", "heights": "hts"},
    **{"hgts": "hts", "springs": "spgs", "beach": "bch", "township": "twp", "junction": "jct"},
}
_COMPASS = {"n": "north", "s": "south", "e": "east", "w": "west"}
_WORD = re.compile(r"[^\W_]+")
_KIND = re.compile(
    r"^(?:city|town|village|borough) of\s+|\s*\(balance\)$|(?<=..)[市县縣]$"
    r"|\s+(?:city and borough|(?:charter )?township|twp\.?|city|town|village|borough|cdp|municipality"
    r"|urban county|zona urbana|comunidad|(?:metro|metropolitan|unified|consolidated) government)$",
    re.IGNORECASE,
)
_CENSUS_ENDING = re.compile(r"\s+(?:city|town|village|borough|CDP|municipality)|\s*\(balance\)|[市]")


def key_of(name: str) -> str:
    """The same for "St. Louis" and "SAINT LOUIS", or "La Cañada" and "LaCanada"."""
    text = name.casefold()
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    words = _WORD.findall(text.translate(_LETTERS))
    if len(words) > 1 and len(words[1]) > 2:
        words[0] = _COMPASS.get(words[0], words[0])
    return "".join(_SHORT.get(word, word) for word in words)


def forms_of(name: str) -> Iterator[tuple[str, bool]]:
    """The name and then ever shorter forms of it, each with whether it surely means the same place."""
    sure = True
    yield name, sure
    while kind := _KIND.search(name):
        # "Reno city" is Reno, but "Union City" need not be Union, nor a township the town of its name.
        sure &= kind.start() == 0 or bool(_CENSUS_ENDING.fullmatch(kind[0]))
        name = name[: kind.start()] + name[kind.end() :]
        yield name, sure
    # "Nashville-Davidson", "Louisville/Jefferson County", "El Paso de Robles (Paso Robles)"
    if joined := re.fullmatch(r"(.{4,}?)\s*[-/(].+", name):
        yield joined[1], False
    if bracketed := re.search(r"\((.{4,})\)$", name):
        yield bracketed[1], False
