"""What a list as a whole says about its rows: blanks that repeat the cell above, and states as sites."""

from collections.abc import Mapping, Sequence

from geo.naming.areas import Area, areas_called
from geo.naming.index import Match, towns_called
from geo.naming.parsing import Reading, Written
from geo.naming.search import WELL_KNOWN, Found, size

_LEAST_FOUND = 0.8  # share of the blank rows whose town is in the state above


def filled_down(rows: Sequence[Written]) -> list[Written]:
    """The rows of a pivot table, which names each state or country once, with its blanks filled in."""
    filled = list(rows)
    for field in ("country", "state"):
        above, stated = Written(), []
        blanks = {}
        for index, row in enumerate(filled):
            if text := getattr(row, field):
                above = row
                stated.append((row.country, text))
            elif (repeated := getattr(above, field)) and _may_repeat(row, above):
                blanks[index] = row._replace(**{field: repeated})
        if blanks and len(set(stated)) == len(stated):
            distinct = set(blanks.values())
            if sum(_is_in(row.city, getattr(row, field)) for row in distinct) >= _LEAST_FOUND * len(distinct):
                filled = [blanks.get(index, row) for index, row in enumerate(filled)]
    return filled


def refuse_areas(found: Mapping[Written, Found]) -> dict[Written, Match]:
    """The rows that name a state or a country and no town.

    "Washington" is a city among cities, and a state in a list of states.
    """
    named = {row: one for row, one in found.items() if one.reading.name and not row.zip}
    areas = {row: meant for row, one in named.items() if (meant := areas_meant(one.reading))}
    townless = {row for row, meant in areas.items() if not _is_town_too(named[row], meant)}
    listed = len(areas) > 1 and 3 * len(areas) >= 2 * len(named) and 3 * len(townless) >= len(areas)
    refused = {}
    for row, meant in areas.items():
        one = named[row]
        if listed or (row in townless and not (one.reading.areas and any(t.own for t in one.places))):
            kind = " or ".join(sorted({"a state" if area.state else "a country" for area in meant}))
            remark = f"that is {kind}, not a town. Give a town in it, or coordinates"
            refused[row] = Match(None, remark, tuple(town for town in one.places if town.own))
    return refused


def _may_repeat(row: Written, above: Written) -> bool:
    return bool(row.city) and not row.zip and "," not in row.city and row.country in ("", above.country)


def _is_in(town: str, area: str) -> bool:
    return any(meaning.holds(place.area) for meaning in areas_called(area) for place in towns_called(town))


def areas_meant(reading: Reading) -> list[Area]:
    """The states and countries that a row's name may mean, given what else the row says."""
    within = reading.areas
    return [
        area
        for area in areas_called(reading.name)
        if not within or any(area.state and outer == Area(area.country) for outer in within)
    ]


def _is_town_too(found: Found, meant: Sequence[Area]) -> bool:
    return any(
        (town.own and size(town) >= WELL_KNOWN) or any(area.holds(town.area) for area in meant)
        for town in found.places
    )
