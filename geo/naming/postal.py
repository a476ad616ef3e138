"""The table of postal codes outside the US, and the ways in which each country writes them."""

import re
from bisect import bisect_right
from functools import cache, lru_cache
from typing import Any

import pyarrow.parquet

from geo.naming.areas import Area, title_of
from geo.naming.index import Place
from geo.places import TABLE

# One row group for each country, sorted by `code`, so that only the countries in a list are read.
POSTAL_CODES = TABLE.with_name("postal_codes.parquet")
POSTAL_STEPS = 1000  # to a degree

_BRITISH = r"([A-Z]{1,2}\d[A-Z\d]?)(?: ?\d[A-Z]{2})?"
_SPACED = r"(\d{3}) ?(\d\d)"
# Codes that are more than a run of digits. The groups are the part that is on file.
FORMATS = {
    country: re.compile(pattern, re.ASCII)
    for country, pattern in {
        **dict.fromkeys(["GB", "GG", "IM", "JE"], _BRITISH),
        **dict.fromkeys(["CZ", "SE", "SK"], _SPACED),
        "AR": r"[A-Z]?(\d{4})(?:[A-Z]{3})?",
        "BM": r"([A-Z]{2}) ?(\d\d)",
        "BR": r"(\d\d)\.?(\d{3})(?:[- ]?\d{3})?",
        "CA": r"([A-Z]\d[A-Z])(?:[- ]?\d[A-Z]\d)?",
        "IE": r"([A-Z]\d[\dW])(?: ?[A-Z][A-Z\d]{3})?",
        "IN": r"(\d{3}) ?(\d{3})",
        "JP": r"(\d{3})-?(\d\d)\d\d",
        "MT": r"([A-Z]{3}) ?\d{4}",
        "NL": r"(\d{4})(?: ?[A-Z]{2})?",
        "PL": r"(\d\d)[- ]?(\d{3})",
        "PT": r"(\d{4})(?:[- ]?\d{3})?",
        "SG": r"(\d{4})\d\d",
    }.items()
}
# The letters of "D-80331", where they are not the ISO code.
COUNTRY_LETTERS = {"A": "AT", "B": "BE", "D": "DE", "E": "ES", "F": "FR", "H": "HU", "I": "IT", "L": "LU"}
COUNTRY_LETTERS |= {"N": "NO", "P": "PT", "S": "SE", "FL": "LI", "SF": "FI", "UK": "GB", "FIN": "FI"}
# These have about one code on file for each town, and the town's other codes follow it.
ONE_CODE_A_TOWN = frozenset({"BR", "CL", "CN"})
COARSE = ONE_CODE_A_TOWN | {"IN"}  # a town's own position is better than that of its code
_SHARED_DIGITS = {"BR": 1, "CL": 3, "CN": 3}  # with the town's code on file
# Places that use the postal system of another country, and are listed apart from it.
_SERVED = {
    "AU": ("CC", "CX", "NF"),
    "CH": ("LI",),
    "FI": ("AX",),
    "FR": ("GF", "GP", "MC", "MQ", "NC", "PF", "PM", "RE", "WF", "YT"),
    "GB": ("GG", "IM", "JE"),
    "IT": ("SM", "VA"),
    "NO": ("SJ",),
}
_PREFIX = re.compile(r"([A-Z]{1,3}) ?- ?(?=\d{3}|\d\d-)|([A-Z]{2}) ?(?=\d{4,}$|\d{3} \d\d$)")
_DECORATION = re.compile(r"^['〒] ?|\.0+$| CEDEX.*")
_MOST_LOST_ZEROS = 2


def without_prefix(text: str) -> tuple[str, str]:
    """The country that a code such as "D-80331" names, or "", and the rest of the code."""
    code = _DECORATION.sub("", text.upper().replace("–", "-"))
    if prefix := _PREFIX.match(code):
        letters = prefix[1] or prefix[2]
        if title_of(Area(country := COUNTRY_LETTERS.get(letters, letters))):
            return country, code[prefix.end() :]
    return "", code


def postal_place(country: str, text: str) -> Place | None:
    """Where a code of this country is, whatever a spreadsheet has done to its zeros."""
    named, code = without_prefix(text)
    for system in (country, *_SERVED.get(country, ())):
        if named in ("", country, system) and (place := _place(system, code)):
            return place if system == country else place._replace(area=Area(country))
    return None


def postal_countries() -> dict[str, int]:
    """The number of codes on file for each country."""
    return {country: count for country, (_, count) in _row_groups().items()}


def postal_neighbors(country: str, text: str) -> list[Place]:
    """The codes on file just before and after this one, if they differ only in their last two digits."""
    if country not in _row_groups():
        return []
    codes = _codes_of(country)["code"]
    return [
        _entry(country, row, codes[row])
        for key in list(_keys(country, without_prefix(text)[1]))[:1]
        for row in (bisect_right(codes, key) - 1, bisect_right(codes, key))
        if key.isdigit() and 0 <= row < len(codes) and codes[row][:-2] == key[:-2]
    ]


@lru_cache(maxsize=4096)
def _place(country: str, code: str) -> Place | None:
    if country not in _row_groups():
        return None
    codes, shared = _codes_of(country)["code"], _SHARED_DIGITS.get(country)
    for key, whole in _keys(country, code).items():
        row = bisect_right(codes, key) - 1
        if row >= 0 and codes[row][:shared] == key[:shared]:
            return _entry(country, row, whole)
    return None


def _entry(country: str, row: int, code: str) -> Place:
    name, state, lon, lat = (_codes_of(country)[key][row].as_py() for key in ("name", "state", "lon", "lat"))
    label = f"{code} {name.partition(' (')[0]}".strip() + f", {title_of(Area(country))}"
    return Place(name or code, label, Area(country, state), lon / POSTAL_STEPS, lat / POSTAL_STEPS, None)


def _keys(country: str, code: str) -> dict[str, str]:
    """The part of a code that would be on file, and the whole code with any zeros put back."""
    forms = ["0" * zeros + code for zeros in range(_MOST_LOST_ZEROS + 1 if code.isdigit() else 1)]
    if country == "BR":
        forms = forms[:2]  # no code begins with two zeros
    if pattern := FORMATS.get(country):
        return {"".join(found.groups()): form for form in forms if (found := pattern.fullmatch(form))}
    width = len(_codes_of(country)["code"][0])
    return {form: form for form in forms if len(form) == width and form.isdigit()}


@cache
def _row_groups() -> dict[str, tuple[int, int]]:
    metadata = pyarrow.parquet.read_metadata(POSTAL_CODES)
    groups = [metadata.row_group(number) for number in range(metadata.num_row_groups)]
    return {group.column(0).statistics.min: (number, group.num_rows) for number, group in enumerate(groups)}


@cache
def _codes_of(country: str) -> dict[str, Any]:
    with pyarrow.parquet.ParquetFile(POSTAL_CODES) as file:
        table = file.read_row_group(_row_groups()[country][0], use_threads=False)
    return {name: table[name] for name in table.column_names} | {"code": table["code"].to_pylist()}
