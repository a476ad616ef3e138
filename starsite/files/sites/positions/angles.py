"""Parse latitudes and longitudes: decimal, with hemisphere letters, in minutes and seconds, or in pairs."""

import math
import re
from typing import NamedTuple

from starsite.files.sites.positions.geometry_text import as_wkt

_SIGNS = str.maketrans(
    dict.fromkeys("º˚度\ufffd*", "°")
    | dict.fromkeys("\u2032\u2019\u2018\u00b4`分", "'")
    | dict.fromkeys("\u2033\u201d\u201c秒", '"')
    | dict.fromkeys("\u2212\u2013", "-")
    | {"\xa0": " ", "Â": ""}
    | {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}  # full-width forms
)
# O is Ost (east) in German, but Oeste or Ouest (west) in Spanish, Portuguese and French.
SIDES = {
    word: side
    for side, words in {
        "N": "N NORTH NORTE NORD 北 北纬",
        "S": "S SOUTH SUR SUL SUD SÜD 南 南纬",
        "E": "E L EAST ESTE LESTE EST OST 东 东经",
        "W": "W WEST OESTE OUEST 西 西经",
        "O": "O",
    }.items()
    for word in words.split()
}
_SIDE = "|".join(sorted(SIDES, key=len, reverse=True))
_NUMBER = r"\d+(?:[.,]\d*)?|[.,]\d+"
_ANGLE = re.compile(
    rf"({_SIDE})? ?([+-])? ?({_NUMBER})"
    rf"""(?:(?: ?(?:°|DEG|D|:) ?|[ -])({_NUMBER})(?:(?: ?['M:] ?|[ -])({_NUMBER}))?)?"""
    rf""" ?(?:°|DEG|''|'|"|M)? ?({_SIDE})?"""
)
_WKT = re.compile(
    r"(?:SRID=\d+;)? ?(?:MULTI)?POINT ?Z?M? ?\(+ ?([^\s()]+) ([^\s()]+)(?: [^\s(),]+){0,2} ?\)+"
)
# Degrees, minutes and perhaps seconds run together, as in 5331N, 00956E and N394424.5.
_PACKED = re.compile(r"([NSEWO]?) ?(\d{2,3}?)(\d\d)(\d\d)?([.,]\d+)? ?([NSEWO]?)")
_ISO_6709 = re.compile(
    r"([+-])(\d\d(?:\d\d){0,2}(?:\.\d+)?)([+-])(\d{3}(?:\d\d){0,2}(?:\.\d+)?)(?:[+-][\d.]+)?/?"
)
_LONGEST = 120


class Angle(NamedTuple):
    """A latitude or longitude, with the hemisphere letter that it was written with."""

    degrees: float  # negative to the south and west, but positive for the side "O"
    side: str  # N, S, E, W, O or ""


_NO_ANGLE = Angle(math.nan, "")


def parse_angle(text: str) -> Angle:
    if negative := re.fullmatch(r"\(([\d.,]+)\)|([\d.,]+)-", text):  # as accountants write it
        text = f"-{negative[1] or negative[2]}"
    # In 40d26m46s the small s is for seconds, not for south.
    plain = _plain(re.sub(r"(m ?[\d.,]+ ?)s", r'\1"', text[:_LONGEST]))
    found = _ANGLE.fullmatch(_sign_first(_spaced(plain)))
    if not found:
        return _NO_ANGLE
    before, sign, *written, after = found.groups()
    parts = [float(part.replace(",", ".")) for part in written if part]
    side = SIDES.get(before or after, "")
    contradicts = (before and after) or (sign == "-" and side in ("N", "E"))
    if contradicts or any(part > 60 for part in parts[1:]) or any(part % 1 for part in parts[:-1]):
        return _NO_ANGLE
    degrees = sum(part / 60**col for col, part in enumerate(parts))
    if sign == "-" or side in ("S", "W"):
        return Angle(-degrees, side.replace("O", "W"))
    return Angle(degrees, side)


def split_pair(text: str) -> tuple[str, str] | None:
    """The two halves of a position, in the order written. None unless there is just one way to cut it."""
    plain = _plain(as_wkt(text)[:_LONGEST])
    if found := _WKT.fullmatch(plain):
        return found[1], found[2]
    if found := _ISO_6709.fullmatch(plain):
        return found[2] + "NS"[found[1] == "-"], found[4] + "EW"[found[3] == "-"]
    plain = plain.removeprefix("GEO:").strip("()[]{} ")
    for gap in (" ?[;/|] ?", " ?, ", ",", " ", r"(?<=[NS])(?=\d)", r"(?<=\d)(?=[EW]\d)"):
        cuts = [(plain[: cut.start()], plain[cut.end() :]) for cut in re.finditer(gap, plain)]
        fitting = [halves for halves in cuts if all(map(_is_coordinate, halves))]
        # A hemisphere letter between the halves belongs to the one that has no other.
        even = [cut for cut in fitting if bool(parse_angle(cut[0]).side) == bool(parse_angle(cut[1]).side)]
        if len(even) > 1:
            even = [cut for cut in even if len({len(re.findall(r"\d+", half)) for half in cut}) == 1]
        if len(even) == 1:
            return even[0]
    return None


def is_wkt(text: str) -> bool:
    """Whether the text is a point in WKT, or in a form that converts to it."""
    return "POINT" in as_wkt(text).upper()


def _spaced(text: str) -> str:
    """With spaces between parts that were run together. Only a hemisphere letter shows that they were."""
    found = _PACKED.fullmatch(text)
    if not found or not (found[1] or found[6]):
        return text
    if found[1] in ("E", "W", "O") and len(found[2]) == 2:  # W1001 is more likely a warehouse's code
        return text
    parts = " ".join(filter(None, found.group(2, 3, 4)))
    return f"{found[1]}{parts}{found[5] or ''}{found[6]}"


def _sign_first(text: str) -> str:
    """A minus sign on the first part that is not zero holds for the whole angle, as in 0° -7' -39"."""
    if re.search(r"\d ?[°:' ] ?-\d", text) and re.match(r"(0+ ?[°:' ] ?)*-", text):
        return "-" + text.replace("-", "")
    return text


def _is_coordinate(text: str) -> bool:
    return not math.isnan(parse_angle(text).degrees)


def _plain(text: str) -> str:
    return " ".join(text.translate(_SIGNS).upper().split())
