"""Find today's switches from the names in a file's "served by" column."""

import re
from collections import defaultdict
from dataclasses import dataclass

from starsite.files.sites.corrections.locations import Location, Search, search_locations
from starsite.model.checks import Indices
from starsite.model.errors import InputError
from starsite.model.sites import Sites

_MOST_LOOKUPS = 200  # a column with more names is hardly one of switches, and each search takes time
_WELL_KNOWN = 100_000  # people; "West" and "Central" are small towns too
_BUILDING = re.compile(
    r"(?i)\b(dc|data ?cent(er|re)|hub|pop|switch|warehouse|depot|distribution cent(er|re))\b[ -]?\d*"
)


@dataclass(frozen=True, slots=True)
class TodaysSwitch:
    """A name under "served by", and where it stands if that is beyond doubt."""

    name: str
    rows: tuple[int, ...]
    location: Location | None = None
    choices: tuple[Location, ...] = ()  # the towns that it may mean, best first


def todays_switches(sites: Sites, site_rows: Indices, country: str | None) -> tuple[TodaysSwitch, ...]:
    """A name is that of one site in the file, or else of a town. Case and spacing do not count."""
    served: dict[str, list[int]] = defaultdict(list)
    for site in (sites.served_by != "").nonzero()[0].tolist():
        served[_folded(sites.served_by[site])].append(site)
    if not served:
        return ()
    named: dict[str, set[tuple[float, float]]] = defaultdict(set)
    for name, (x, y) in zip(sites.names, sites.positions.tolist(), strict=True):
        named[_folded(name)].add((x, y))
    found = []
    for key, members in served.items():
        name, search = sites.served_by[members[0]], Search((), certain=False)
        if len(named[key]) == 1:
            [point] = named[key]
            search = Search((Location("the site of that name", point, sites.geographic),), certain=True)
        elif sites.geographic and len(served) <= _MOST_LOOKUPS:
            search = _towns(name, country)
        location = search.locations[0] if search.certain else None
        found.append(TodaysSwitch(name, tuple(site_rows[members].tolist()), location, search.locations))
    return tuple(found)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _towns(name: str, country: str | None) -> Search:
    """The towns that a name such as "Dallas DC" may mean. A small one is taken only with its state."""
    for text in dict.fromkeys((name, _BUILDING.sub("", name).strip(" -_"))):
        # A bare number is a switch's code, not a postal code.
        if re.search(r"[^\W\d]", text):
            try:
                search = search_locations(text, geographic=True, country=country)
            except InputError:
                continue
            known = "," in text or (search.locations[0].population or 0) >= _WELL_KNOWN
            return Search(search.locations, search.certain and known)
    return Search((), certain=False)
