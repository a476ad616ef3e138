"""Infer what a column holds from its cells, where the header is missing or does not say enough."""

import re
from collections.abc import Callable, Collection
from itertools import pairwise

import numpy as np

from starsite.files.sites.positions.angles import SIDES, is_wkt, parse_angle, split_pair
from starsite.files.sites.positions.plausibility import distance_to_towns
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import (
    IDENTIFIERS,
    MINUTES,
    SECONDS,
    column_words,
    header_words,
    hinted_role,
    mentions,
)

TIER = re.compile(r"(?i)isdn|(t|ds)[- ]?[13]")
YES_OR_NO = re.compile(r"(?i)yes|no|y|n|true|false")


def mostly(table: Table, col: int, test: Callable[[str], object], share: float = 0.6) -> bool:
    texts = table.sample(col, 60)
    return bool(texts) and sum(bool(test(text)) for text in texts) >= share * len(texts)


def wordy(table: Table, cols: list[int]) -> list[int]:
    """Those of the columns that hold text, and not numbers or nothing."""
    return [at for at in cols if table.sample(at, 1) and not mostly(table, at, is_number)]


def holds_postal_codes(table: Table, col: int) -> bool:
    """Codes of four to six digits, which are not all round numbers as amounts would be."""
    coded = mostly(
        table, col, re.compile(r"\d{4,6}|\d{3} \d{2,3}|\d{4,5}-\d{3}|\d{4} ?[A-Z]{2}").fullmatch, 0.8
    )
    return coded and not mostly(table, col, re.compile(r"[1-9]\d*[05]00|[1-9]\d\d0").fullmatch, 1)


def holds_pairs(table: Table, col: int, announced: bool) -> bool:
    """48,85 is a number, and 12/3 is a position only under a header that says so."""

    def is_pair(text: str) -> bool:
        telling = announced or is_wkt(text) or len(re.findall(r"\d[.,]\d\d|[°º]", text)) > 1
        return telling and not is_number(text) and split_pair(text) is not None

    return mostly(table, col, is_pair, 0.5)


def holds_zips(table: Table, col: int) -> bool:
    fitting = mostly(table, col, re.compile(r"\d{3,5}(-\d{4})?").fullmatch, 0.9)
    five = mostly(table, col, re.compile(r"\d{5}(-\d{4})?").fullmatch, 0.5)
    # Sorted ZIP codes may also run on by one, but not without a break.
    return fitting and five and not counts_up(table, col, 1)


def is_identifier(table: Table, col: int) -> bool:
    if col not in table.untitled:
        words = column_words(table.headers[col])
        counted = re.search(r"\b(number|no|numero) (of|de)\b", words)
        return not counted and (not words or mentions(words, IDENTIFIERS) or hinted_role(words) == "zip")
    return counts_up(table, col, 0.6) or mostly(table, col, re.compile(r"0\d+").fullmatch, 0.05)


def amounts(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of numbers that have no role and are not identifiers."""
    free = (col for col in range(len(table.headers)) if col not in taken)
    return [col for col in free if mostly(table, col, is_number) and not is_identifier(table, col)]


def angle_parts(table: Table, lat: int, lon: int, taken: Collection[int]) -> dict[str, int]:
    """The columns of minutes, seconds and hemispheres that go with these two of degrees."""
    free = [col for col in range(len(table.headers)) if col not in (lat, lon, *taken)]
    parts, sides = {}, {}
    for role, col, letters in (("lat", lat, "NS"), ("lon", lon, "EWO")):
        last = col
        if mostly(table, col, re.compile(r"[-+]?\d+°?").fullmatch, 0.8):
            for part, words in (("minutes", MINUTES), ("seconds", SECONDS)):
                fitting = [at for at in free if _is_part(table, at, role, words, at == last + 1)]
                if not fitting:
                    break
                parts[f"{role} {part}"] = last = last + 1 if last + 1 in fitting else fitting[0]
        near = [at for at in free if at in (last + 1, col - 1) or _axis_of(table, at) == role]
        if lettered := [at for at in near if _holds_sides(table, at, letters)]:
            sides[f"{role} hemisphere"] = lettered[0]
    # One such column alone may be a sales region, unless its header ties it to the position.
    tied = re.compile(r"(?i)lat|lon|hemis|^(n\W?s|e\W?w)$")
    return parts | {
        part: at for part, at in sides.items() if len(sides) == 2 or tied.search(table.headers[at])
    }


def degree_columns(table: Table, free: Collection[int], decimals: int) -> dict[str, int]:
    """The two neighboring columns that read best as latitude and longitude, if any are near towns."""
    fraction = re.compile(rf"[.,]\d{{{decimals}}}|[°ºNSEWO:]")

    def is_angle(text: str) -> bool:
        return abs(parse_angle(text).degrees) <= 360

    angles = [at for at in free if mostly(table, at, is_angle) and mostly(table, at, fraction.search, 0.5)]
    scored = []
    for first, second in [pair for pair in pairwise(angles) if pair[1] == pair[0] + 1][:5]:
        columns = (table.columns[at][:200].fill_null("").to_pylist() for at in (second, first))
        read = [[parse_angle(text) for text in column] for column in columns]
        points = np.array([[angle.degrees for angle in column] for column in read]).T
        points = points[np.isfinite(points).all(axis=1)]
        if any(angle.side for angle in read[0]):
            return {"lat": first, "lon": second}
        if len(points):
            # Latitude usually comes first, so the other order has to be clearly better.
            scored += [
                (distance_to_towns(points), first, second),
                (3 * distance_to_towns(points[:, ::-1]), second, first),
            ]
    if not scored:
        return {}
    remote, lat, lon = min(scored)
    precise = all(mostly(table, at, re.compile(r"[.,]\d{4}|[°º]").search) for at in (lat, lon))
    return {"lat": lat, "lon": lon} if remote < 100 or precise else {}


def counts_up(table: Table, col: int, share: float) -> bool:
    texts = table.columns[col][:200].drop_null().to_pylist()
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 19]
    steps = np.diff(numbers)
    return len(numbers) > 1 and 2 * len(numbers) > len(texts) and bool((steps == 1).mean() >= share)


def _axis_of(table: Table, col: int) -> str | None:
    found = re.search(r"\b(lat|lon|lng|breite|lange)|(纬)|经", header_words(table.headers[col]))
    return found and ("lat" if found[1] in ("lat", "breite") or found[2] else "lon")


def _is_part(table: Table, col: int, role: str, words: tuple[str, ...], next_in_line: bool) -> bool:
    axis = _axis_of(table, col)
    if axis != role and not (next_in_line and axis is None):
        return False
    header = re.sub(r"[()\[\]]", " ", table.headers[col])
    told = mentions(header_words(header), words) or header.strip()[-1:] in "'\""
    sixtieths = mostly(table, col, re.compile(r"[-+\u2212]?([0-5]?\d([.,]\d+)?|60)\W?").fullmatch, 0.8)
    # Under a merged header, the parts after the first have none of their own.
    return sixtieths and (told or (col in table.untitled and len(table.untitled) < len(table.headers)))


def _holds_sides(table: Table, col: int, letters: str) -> bool:
    return mostly(table, col, lambda text: SIDES.get(text.upper(), "?") in letters, 0.8)
