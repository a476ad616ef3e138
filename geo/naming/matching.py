"""Choosing one place for each row of a list, or saying why not."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from geo.naming.airports import match_airports
from geo.naming.areas import US_TERRITORIES, Area, areas_called, title_of
from geo.naming.codes import (
    are_zip_prefixes,
    as_prefix,
    by_code_alone,
    countries_of_header,
    post_in,
    system_of,
    with_code,
)
from geo.naming.context import areas_meant, filled_down, refuse_areas
from geo.naming.index import Match, Place, towns_spelled_like
from geo.naming.parsing import UnreadableError, Written, is_american, with_zip_apart
from geo.naming.search import (
    SIZABLE,
    WELL_KNOWN,
    Found,
    is_renamed,
    km_between,
    search,
    size,
    with_post_office,
)
from geo.naming.spelling import key_of

_CLEARLY_LARGER = 5  # times the people of the next place
_FAR_LARGER = 20  # a well-known city that is this much larger than every namesake is not in doubt
_OUTWEIGHS_THE_LIST = 20  # a namesake abroad that is this much larger leaves the row open
_TWINS_KM = 25
_MOST_SUGGESTED = 200  # rows; each costs a pass over the names
_COUNTRIES = "*"  # in place of a country whose states a list names: the list names countries


class Matched(NamedTuple):
    matches: list[Match]
    notes: tuple[str, ...]  # what was decided for the whole list


class _Lead(NamedTuple):
    """What most rows agree on, if anything."""

    value: str = ""
    overwhelming: bool = False


def match_places(rows: Sequence[Written], default: tuple[Area, ...] = ()) -> list[Match]:
    """`default` is the country of rows that name none."""
    return match_list(rows, default, {}).matches


def match_list(rows: Sequence[Written], default: tuple[Area, ...], headers: Mapping[str, str]) -> Matched:
    """Match the rows of a file, whose `headers` by role may say what kind of code a column holds."""
    filled = filled_down(rows)
    apart = {row: with_zip_apart(row) for row in dict.fromkeys(filled)}
    header = headers.get("zip") or headers.get("city", "")
    notes = []
    if are_zip_prefixes((row.zip for row in apart.values() if row.zip), header):
        prefixed = {row: _with_prefix(one, default) for row, one in apart.items()}
        if prefixed != apart:
            notes.append("Three-digit codes were read as US ZIP prefixes, each at the middle of its area.")
        apart = prefixed
    matches: dict[Written, Match] = {}
    found: dict[Written, Found] = {}
    for row in dict.fromkeys(apart.values()):
        try:
            found[row] = search(row, default)
        except UnreadableError as error:
            matches[row] = _by_address(row) or Match(None, str(error))
    airports = match_airports(
        {row: one for row, one in found.items() if not row.zip}, headers.get("city", "")
    )
    if airports:
        notes.append("Codes of three letters were read as airport or metro codes.")
    matches |= refuse_areas({row: one for row, one in found.items() if row not in airports}) | airports
    towns, note = _match_towns({row: one for row, one in found.items() if row not in matches}, header)
    matches |= towns
    chosen = [_noting_blanks(row, full, matches[apart[full]]) for row, full in zip(rows, filled, strict=True)]
    return Matched(chosen, tuple(filter(None, [*notes, note])))


def _match_towns(found: dict[Written, Found], header: str) -> tuple[dict[Written, Match], str]:
    """Match rows of towns and postal codes, and say how codes that stand alone were read."""
    clear = [(one, place) for one in found.values() if (place := _clear(one.places))]
    stated = [place.area.country for one, place in clear if one.reading.areas]
    # Rows that name their state outvote the world's largest namesakes of those that do not.
    home = _lead(stated if 4 * len(stated) >= len(found) else ())
    if not home.overwhelming:
        home = _lead(place.area.country for _, place in clear)
    style = _lead(_style(one, place) for one, place in clear if one.reading.areas)
    present = {place.area.country for one, place in clear if one.reading.areas or size(place) >= WELL_KNOWN}
    sure = [one.reading.areas[0] for one in found.values() if len(one.reading.areas) == 1]
    countries = list(dict.fromkeys("US" if is_american(area) else area.country for area in sure))
    bare = {
        row: row.zip for row, one in found.items() if row.zip and not (one.reading.name or one.reading.areas)
    }
    system = system_of(list(bare.values()), header, countries)
    likely = [*countries_of_header(header), *filter(None, [home.value]), *countries]
    matches, suggested = {}, 0
    for row, one in found.items():
        match = _by_name(one, home, style, present)
        if row.zip:
            match = by_code_alone(row.zip, system) if row in bare else with_code(row.zip, one, match, likely)
        if not (match.place or match.others) and one.reading.name and suggested < _MOST_SUGGESTED:
            suggested += 1
            match = _with_suggestions(match, one)
        matches[row] = match
    return matches, system.note


def _with_prefix(row: Written, default: tuple[Area, ...]) -> Written:
    areas = areas_called(row.country) or default
    return row._replace(zip=as_prefix(row.zip)) if not areas or any(map(is_american, areas)) else row


def _noting_blanks(row: Written, filled: Written, match: Match) -> Match:
    if row == filled:
        return match
    blank = "state" if row.state != filled.state else "country"
    note = f"its {blank} is blank, so “{getattr(filled, blank)}” was taken from the row above"
    return match._replace(remark="; ".join(filter(None, [match.remark, note])))


def _by_name(found: Found, home: _Lead, style: _Lead, present: set[str]) -> Match:
    """`present` are the countries that the list has sites in."""
    reading, places = found.reading, found.places
    if not reading.name:
        return Match(None, "there is no city or postal code")
    if not places:
        meant = [area for area in reading.areas if _style_of(area) == style.value] or reading.areas
        where = " or ".join(map(title_of, meant))
        return Match(None, f"no town of that name is on file{where and ' in '}{where}")
    doubts, likely = [found.doubt], places
    if len(reading.areas) > 1:
        likely = tuple(place for place in places if _style(found, place) == style.value)
        expected = [area for area in reading.areas if _style_of(area) == style.value]
        american = [area for area in reading.areas if area.country == "US" and size(places[0]) < WELL_KNOWN]
        if expected and not likely and style.overwhelming:
            return Match(
                None, f"the other rows point to {title_of(expected[0])}, which has no such town", places
            )
        if (
            not likely
            and (passed := expected or american)
            and not any(passed[0].holds(p.area) for p in places)
        ):
            doubts.append(f"{title_of(passed[0])} has no such town")
    elif not reading.areas and home.value:
        likely = tuple(place for place in places if place.area.country == home.value)
        if likely and size(places[0]) > _OUTWEIGHS_THE_LIST * max(size(likely[0]), 1):
            return _open(places[:1] + likely)
        # Among Seattle, Spokane and Calgary, Victoria is as likely in Canada as in Texas.
        rivals = tuple(
            place for place in places if place.own and place.area.country in present - {home.value}
        )
        if likely and rivals and not home.overwhelming and size(rivals[0]) > size(likely[0]):
            if _clear(places) != rivals[0]:
                return _open(rivals[:1] + likely)
            likely = places
        if not likely and home.overwhelming:
            doubts.append(f"nearly all other rows are in {title_of(Area(home.value))}")
    likely = likely or places
    place = _clear(likely) or with_post_office(likely) or _larger_twin(found, likely)
    proper = None if place or not reading.areas else _town_among_districts(likely)
    place = place or proper
    if place is None:
        return _open(likely)
    others = tuple(other for other in places if other != place)
    # A list of US states has no need to hear that "PA" is also Panama.
    settled = len(reading.areas) > 1 and style.overwhelming and likely is not places
    rivaled = places[0] not in likely and places[0].own and size(places[0]) >= WELL_KNOWN
    # A namesake within a given state or country is a near miss, so only a bare name is let off.
    bare = bool(others) and not reading.areas
    far_largest = bare and size(place) >= max(WELL_KNOWN, _FAR_LARGER * max(map(size, others)))
    if proper:
        doubts.append("a district of a large city has that name too")
    elif len(likely) > 1 and not far_largest:
        doubts.append(f"it is the largest of {len(likely)} places of that name")
    if len(likely) < len(places) and (rivaled or not settled) and not far_largest:
        doubts.append("the name fits places abroad too")
    if is_renamed(place, reading.name) and not found.doubt:
        doubts.append("that is another name of the town")
    if place.population is None:
        doubts.append("no town of that name is on file, so its post office was used")
    namesakes = areas_meant(reading) if len(reading.name) > 3 else []
    if namesakes and not any(area.holds(place.area) for area in namesakes):
        doubts.append("a state or country has that name too")
    if reading.unchecked:
        doubts.append(f"“{', '.join(reading.unchecked)}” could not be checked")
    return Match(place, "; ".join(filter(None, doubts)), others, far_largest)


def _town_among_districts(places: tuple[Place, ...]) -> Place | None:
    """A district goes by its city's name in an address, so it gives way to a town of like size."""
    town = _clear(tuple(place for place in places if not place.district))
    return town if town and 2 * size(town) >= size(places[0]) else None


def _larger_twin(found: Found, places: tuple[Place, ...]) -> Place | None:
    """The largest of namesakes in one state, which no state or country can tell apart."""
    largest, *rest = places
    if not found.reading.areas or any(place.area != largest.area for place in rest):
        return None
    together = all(km_between(largest, place) < _TWINS_KM for place in rest)
    return largest if together or size(largest) >= SIZABLE else None


def _by_address(written: Written) -> Match | None:
    """A ZIP code that follows a street and its own town, as in "12 Main St, Austin, 78701"."""
    post = post_in("US", written.zip)
    if post and not (written.state or written.country) and key_of(written.city).endswith(key_of(post.name)):
        return Match(post)
    return None


def _with_suggestions(match: Match, found: Found) -> Match:
    near = tuple(towns_spelled_like(found.reading.name, tuple(found.reading.areas)))
    spellings = " or ".join(place.label for place in near)
    return Match(None, f"{match.remark} (did you mean {spellings}?)", near) if near else match


def _open(places: tuple[Place, ...]) -> Match:
    listed = "; ".join(f"{place.label} ({size(place):,} people)" for place in places[:3])
    more = f" and {len(places) - 3} more" if len(places) > 3 else ""
    alike = len({place.area for place in places}) == 1
    wanted = "its postal code or coordinates" if alike else "the state, country or postal code"
    return Match(None, f"it fits {listed}{more}, so add {wanted}", places)


def _clear(places: tuple[Place, ...]) -> Place | None:
    if len(places) == 1 or (places and size(places[0]) >= _CLEARLY_LARGER * max(size(places[1]), 1)):
        return places[0]
    return None


def _style(found: Found, place: Place) -> str:
    return _style_of(max(area for area in found.reading.areas if area.holds(place.area)))


def _style_of(area: Area) -> str:
    return "US" if area.country in US_TERRITORIES else area.country if area.state else _COUNTRIES


def _lead(votes: Iterable[str]) -> _Lead:
    counts = Counter(votes)
    for value, count in counts.most_common(1):
        if count >= 2 and 3 * count >= 2 * counts.total():
            return _Lead(value, count >= 0.9 * counts.total())
    return _Lead()
