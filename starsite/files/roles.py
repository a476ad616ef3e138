"""Which column of a table holds the names, the latitudes, the weights and so on."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from starsite.files.table import Table
from starsite.model.errors import InputError

# The headers that announce each role, as `header_words` reduces them, the most telling first.
HEADERS = {
    "name": ("name", "site name", "site", "location", "city", "town", "place", "office", "label", "id"),
    "lat": ("lat", "latitude"),
    "lon": ("lon", "longitude", "lng", "long"),
    "v": ("v", "v coord", "v coordinate", "vertical"),
    "h": ("h", "h coord", "h coordinate", "horizontal"),
    "x": ("x", "x coord", "x coordinate"),
    "y": ("y", "y coord", "y coordinate"),
    "weight": ("weight", "weights", "demand", "traffic", "volume", "quantity", "qty", "population", "pop"),
    "tier": ("tier", "bandwidth tier", "link type", "line type", "circuit type"),
    "circuits": ("circuits", "circuit count", "number of circuits"),
    "redundant": ("redundant", "redundancy"),
}
# Words that tell the role even inside a longer header, such as "Store latitude".
_KEYWORDS = {"name": {"name"}, "lat": {"lat", "latitude"}, "lon": {"lon", "lng", "longitude"}}
_POSITION_PAIRS = (("lat", "lon"), ("v", "h"), ("x", "y"))


@dataclass(frozen=True, slots=True)
class Roles:
    """The place in the table of each role's column. Position roles come only in whole pairs."""

    places: Mapping[str, int]
    warnings: tuple[str, ...]


def holds_sites(table: Table, chosen: Mapping[str, str]) -> bool:
    try:
        find_roles(table, chosen)
    except InputError:
        return False
    return len(table) > 0


def find_roles(table: Table, chosen: Mapping[str, str]) -> Roles:
    """`chosen` gives the user's own choice of header for some roles. The rest are found by header."""
    places = {**table.known_roles, **{role: _named(table, header) for role, header in chosen.items()}}
    if "lat" in places and places["lat"] == places.get("lon"):
        raise InputError(f"{table.label}: latitude and longitude need two different columns.")
    free = {
        place: header_words(text) for place, text in enumerate(table.headers) if place not in places.values()
    }
    found = {role: _fitting(role, free) for role in HEADERS} | {role: [at] for role, at in places.items()}
    positions = _position_roles(table, {role for role in found if found[role]}, set(places))
    unused = {role for pair in _POSITION_PAIRS for role in pair} - positions
    found = {role: fitting for role, fitting in found.items() if fitting and role not in unused}
    warnings = []
    for role, fitting in found.items():
        if len(fitting) == 1 or role == "name":
            continue
        headers = [table.headers[place] for place in fitting]
        if role != "weight":
            raise InputError(
                f"{table.label}: more than one column could be the {role} column ({quoted(headers)}). "
                "Keep one, and rename or remove the others."
            )
        warnings.append(f'The weights are those in "{headers[0]}", not those in {quoted(headers[1:])}.')
    return Roles({role: fitting[0] for role, fitting in found.items()}, tuple(warnings))


def quoted(headers: Iterable[str], most: int = 20) -> str:
    shown = [f'"{header[:60]}"' for header in headers if header]
    return ", ".join(shown[:most]) + (f" and {len(shown) - most:,} more" if len(shown) > most else "")


def header_words(header: str) -> str:
    """The header's words in lower case, without punctuation or a unit in brackets."""
    spaced = re.sub(r"\([^()]*\)|\[[^\[\]]*\]|(?<=[a-z])(?=[A-Z])", " ", header)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def _fitting(role: str, free: Mapping[int, str]) -> list[int]:
    exact = [place for header in HEADERS[role] for place, words in free.items() if words == header]
    keywords = _KEYWORDS.get(role, set())
    return exact or [place for place, words in free.items() if keywords & set(words.split())]


def _named(table: Table, wanted: str) -> int:
    text = str(wanted).strip()
    places = [place for place, header in enumerate(table.headers) if header == text] or [
        place for place, header in enumerate(table.headers) if header.casefold() == text.casefold()
    ]
    if not places:
        raise InputError(f'{table.label} has no column "{wanted}". Its columns are {quoted(table.headers)}.')
    if len(places) > 1:
        raise InputError(f'{table.label} has {len(places)} columns named "{wanted}". Rename all but one.')
    return places[0]


def _position_roles(table: Table, present: set[str], fixed: set[str]) -> set[str]:
    """The pairs that place the sites. The Earth goes before a plane, unless a geometry says otherwise."""
    if len(present & {"lat", "lon"}) == 1:
        has, lacks = ("latitude", "longitude") if "lat" in present else ("longitude", "latitude")
        raise InputError(
            f"{table.label} has a {has} column but no {lacks} column. "
            f'Its columns are {quoted(table.headers)}. Name the missing one "{lacks}".'
        )
    whole = {role for pair in _POSITION_PAIRS if present.issuperset(pair) for role in pair}
    if not whole:
        raise InputError(
            f"{table.label} has no columns for the sites' positions. Its columns are "
            f'{quoted(table.headers)}. The first row must name "latitude" and "longitude", "V" and "H", '
            'or "x" and "y".'
        )
    if "x" in fixed and "lat" not in fixed:
        return {"x", "y"}
    return whole - {"x", "y"} or whole
