"""Airport and metro codes, by which carriers name their sites: IAD, FRA2, lon-05."""

import re
from collections.abc import Mapping
from functools import cache

import pyarrow.parquet

from geo.naming.areas import Area, areas_called, may_hold, title_of
from geo.naming.index import Match, Place
from geo.naming.parsing import Written
from geo.naming.search import SIZABLE, Found, km_between, size
from geo.places import STEPS_PER_DEGREE, TABLE

AIRPORTS = TABLE.with_name("airports.parquet")

_CODE = re.compile(r"([A-Za-z]{3})([-_. ]?[0-9]{1,3}[A-Za-z]?)?")
_HEADER = re.compile(r"iata|airport|aeropuerto|aeroporto|a[eé]roport|flughafen|metro.?code", re.IGNORECASE)
# "POP1" is hardly in Puerto Plata.
_KINDS_OF_SITE = {"CUS", "DEP", "HUB", "LAB", "LOC", "OFF", "POP", "SIT", "WHS"}
_SAME_METRO_KM = 60


def match_airports(found: Mapping[Written, Found], header: str) -> dict[Written, Match]:
    """The rows that are airport codes. A town of the same three letters yields only in a list of codes."""
    coded = {
        row: (code, port)
        for row, one in found.items()
        if (code := _CODE.fullmatch(one.reading.name)) and (port := _airports().get(code[1].upper()))
        if not one.reading.areas or any(may_hold(area, port.area) for area in one.reading.areas)
    }
    if _HEADER.search(header):
        return {row: Match(port) for row, (_, port) in coded.items()}
    names = {one.reading.name for one in found.values() if one.reading.name}
    countries = len(names) > 1 and all(map(areas_called, names))  # USA, FRA, MEX
    serial = len(names) > 1 and len({name[:3].upper() for name in names}) == 1  # STO1, STO2 may be stores
    if countries:
        return {}
    towns = {row: tuple(town for town in found[row].places if town.own) for row in coded}
    mostly = 3 * len({code[0] for code, _ in coded.values() if not code[1].istitle()}) >= 2 * len(names)
    listed = mostly and not all(towns.values())
    matches = {}
    for row, (code, port) in coded.items():
        if code[1].upper() in _KINDS_OF_SITE or (code[1].istitle() and (found[row].places or not code[2])):
            continue
        if towns[row] and not code[2] and (not listed or found[row].reading.areas):
            continue
        rivals = tuple(t for t in towns[row] if size(t) >= SIZABLE and km_between(t, port) > _SAME_METRO_KM)
        doubt = "" if (listed or code[2]) and not serial else "it was read as an airport code"
        matches[row] = Match(port, "a town has that name too" if rivals else doubt, towns[row])
    return matches


@cache
def _airports() -> dict[str, Place]:
    with pyarrow.parquet.ParquetFile(AIRPORTS) as file:
        columns = file.read(use_threads=False).to_pydict()
    return {
        code: Place(
            code,
            f"{name} ({code}), {title_of(Area(country))}",
            Area(country, state),
            lon / STEPS_PER_DEGREE,
            lat / STEPS_PER_DEGREE,
            None,
        )
        for code, name, country, state, lon, lat in zip(*columns.values(), strict=True)
    }
