"""Choosing one place for each row of a list, or saying why not."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from geo.naming.areas import US_TERRITORIES, Area, areas_called, title_of
from geo.naming.index import Place, towns_spelled_like, zip_place
from geo.naming.parsing import UnreadableError, Written, is_american, with_zip_apart, zip_number
from geo.naming.search import WELL_KNOWN, Found, is_renamed, km_between, search, size, with_post_office
from geo.naming.spelling import key_of

_CLEARLY_LARGER = 5  # times the people of the next place
_FAR_LARGER = 20  # a well-known city that is this much larger than every namesake is not in doubt
_OUTWEIGHS_THE_LIST = 20  # a namesake abroad that is this much larger leaves the row open
_ZIP_REACH_KM = 50
_LEAST_KNOWN_ZIPS = 0.8  # about half of another country's postal codes are ZIP codes too, by chance
_MOST_SUGGESTED = 200  # rows; each costs a pass over the names
_COUNTRIES = "*"  # in place of a country whose states a list names: the list names countries


class Match(NamedTuple):
    place: Place | None
    remark: str = ""  # why there is no place, or why the place is doubtful
    others: tuple[Place, ...] = ()  # namesakes, or near spellings
    far_largest: bool = False  # taken for that reason alone


class _Lead(NamedTuple):
    """What most rows agree on, if anything."""

    value: str = ""
    overwhelming: bool = False


def match_places(rows: Sequence[Written], default: tuple[Area, ...] = ()) -> list[Match]:
    """`default` is the country of rows that name none."""
    distinct = {row: with_zip_apart(row) for row in dict.fromkeys(rows)}
    matches: dict[Written, Match] = {}
    found: dict[Written, Found] = {}
    for row, written in distinct.items():
        try:
            found[row] = search(written, default)
        except UnreadableError as error:
            matches[row] = _by_address(written) or Match(None, str(error))
    clear = [(one, place) for one in found.values() if (place := _clear(one.places))]
    home = _lead(place.area.country for _, place in clear)
    style = _lead(_style(one, place) for one, place in clear if one.reading.areas)
    bare = {row for row, one in found.items() if not (one.reading.name or one.reading.areas)}
    foreign = _look_foreign([distinct[row].zip for row in bare if distinct[row].zip])
    suggested = 0
    for row, one in found.items():
        match = _by_name(one, home, style)
        if code := distinct[row].zip:
            match = _with_zip(code, one, match, foreign and row in bare)
        if not (match.place or match.others) and one.reading.name and suggested < _MOST_SUGGESTED:
            suggested += 1
            match = _with_suggestions(match, one)
        matches[row] = match
    return [matches[row] for row in rows]


def _by_name(found: Found, home: _Lead, style: _Lead) -> Match:
    reading, places = found.reading, found.places
    if not reading.name:
        return Match(None, "there is no city or ZIP code")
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
        if not likely and home.overwhelming:
            doubts.append(f"nearly all other rows are in {title_of(Area(home.value))}")
    likely = likely or places
    place = _clear(likely) or with_post_office(likely)
    if place is None:
        return _open(likely)
    others = tuple(other for other in places if other != place)
    # A list of US states has no need to hear that "PA" is also Panama.
    settled = len(reading.areas) > 1 and style.overwhelming and likely is not places
    rivaled = places[0] not in likely and places[0].own and size(places[0]) >= WELL_KNOWN
    # A namesake within a given state or country is a near miss, so only a bare name is let off.
    bare = bool(others) and not reading.areas
    far_largest = bare and size(place) >= max(WELL_KNOWN, _FAR_LARGER * max(map(size, others)))
    if len(likely) > 1 and not far_largest:
        doubts.append(f"it is the largest of {len(likely)} places of that name")
    if len(likely) < len(places) and (rivaled or not settled) and not far_largest:
        doubts.append("the name fits places abroad too")
    if is_renamed(place, reading.name) and not found.doubt:
        doubts.append("that is another name of the town")
    if place.population is None:
        doubts.append("no town of that name is on file, so its post office was used")
    namesakes = () if reading.areas or len(reading.name) <= 3 else areas_called(reading.name)
    if namesakes and not any(area.holds(place.area) for area in namesakes):
        doubts.append("a state or country has that name too")
    if reading.unchecked:
        doubts.append(f"“{', '.join(reading.unchecked)}” could not be checked")
    return Match(place, "; ".join(filter(None, doubts)), others, far_largest)


def _with_zip(text: str, found: Found, by_name: Match, foreign: bool) -> Match:
    """A ZIP code is the finer position, where the rest of the row bears it out."""
    name, areas = found.reading.name, found.reading.areas
    if areas and not any(map(is_american, areas)):
        return by_name if name else Match(None, "postal codes are on file only for the US")
    if foreign:
        return Match(None, "too few of the list's codes are US ZIP codes, the only postal codes on file")
    post = _post(text)
    if post and (not areas or any(area.holds(post.area) for area in areas)):
        near = any(km_between(post, town) < _ZIP_REACH_KM for town in found.places)
        if not name or near or key_of(name) == key_of(post.name):
            return Match(post)
        if not found.places and areas:
            return Match(post, f"“{name}” is not on file, so the ZIP code was used")
    trouble = f"ZIP code {text} is in {post.label[:-6]}" if post else f"{text} is not a US ZIP code on file"
    if by_name.place is None:
        return by_name._replace(remark=f"{by_name.remark}, and {trouble}" if name else trouble)
    if not is_american(by_name.place.area) and post is None:
        return by_name
    return by_name._replace(
        remark="; ".join(filter(None, [by_name.remark, f"{trouble}, so the name was used"]))
    )


def _by_address(written: Written) -> Match | None:
    """A ZIP code that follows a street and its own town, as in "12 Main St, Austin, 78701"."""
    post = _post(written.zip)
    if post and not (written.state or written.country) and key_of(written.city).endswith(key_of(post.name)):
        return Match(post)
    return None


def _post(text: str) -> Place | None:
    code = zip_number(text)
    return None if code is None else zip_place(code)


def _look_foreign(codes: Sequence[str]) -> bool:
    return len(codes) >= 10 and sum(_post(code) is not None for code in codes) < _LEAST_KNOWN_ZIPS * len(
        codes
    )


def _with_suggestions(match: Match, found: Found) -> Match:
    near = tuple(towns_spelled_like(found.reading.name, found.reading.areas))
    spellings = " or ".join(place.label for place in near)
    return Match(None, f"{match.remark} (did you mean {spellings}?)", near) if near else match


def _open(places: tuple[Place, ...]) -> Match:
    listed = "; ".join(f"{place.label} ({size(place):,} people)" for place in places[:3])
    more = f" and {len(places) - 3} more" if len(places) > 3 else ""
    return Match(None, f"it fits {listed}{more}, so add the state, country or ZIP code", places)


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
