"""Deciding which country's postal code a row holds, and whether the rest of the row bears it out."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from geo.naming.areas import Area, may_hold, title_of
from geo.naming.index import Match, Place, zip_place, zip_prefix_place
from geo.naming.parsing import ZIP_PREFIX, is_american, zip_number
from geo.naming.postal import (
    COARSE,
    FORMATS,
    ONE_CODE_A_TOWN,
    postal_countries,
    postal_neighbors,
    postal_place,
    without_prefix,
)
from geo.naming.search import SIZABLE, Found, km_between, size
from geo.naming.spelling import key_of

_REACH_KM = 50  # from a town to its postal codes
_LEAST_KNOWN = 0.8  # share of a list's codes; about half of another country's are ZIP codes too, by chance
_LONG_LIST = 10
_SAMPLE = 200  # codes that decide a list's country
_CLEARLY_LIKELIER = math.log(50)
_UNKNOWN_CODE = math.log(1e-7)  # the chance of any one mistyped code, against 1 / count for one on file
_ZIP_CODES = 42_000
_US_PRIOR = math.log(20)  # how much likelier a list of bare codes is to be the US's than any other country's
_SAY_WHICH = "Add a country column, or choose the country (--country)"
_HEADERS = {
    r"plz|postleitzahl": "DE AT CH LI",
    r"\bpin ?(code)?\b": "IN",
    r"\bcep\b": "BR",
    r"\bcap\b": "IT CH",
    r"\bnpa\b": "CH",
    r"code ?postal": "FR BE CH LU CA MA DZ",
    r"c[oó]d(igo)?\.? ?postal": "ES MX PT AR CO",
    r"\bcp\b": "ES FR MX PT AR",
    r"kod ?pocztowy": "PL",
    r"\bps[cč]\b": "CZ SK",
    r"postn(umme)?r": "SE NO DK",
    r"postinumero": "FI",
    r"ir[aá]ny[ií]t[oó]sz[aá]m": "HU",
    r"posta ?kodu": "TR",
    r"eircode": "IE",
    r"\bfsa\b": "CA",
    r"郵便番号": "JP",
    r"邮编|邮政编码": "CN",
    r"우편번호": "KR",
    r"индекс": "RU BY",
}
_PREFIX_HEADER = re.compile(r"zip\W*3|(3|three)\W*(digit|zip)|prefix|\bscf\b")


class System(NamedTuple):
    """Whose postal codes a list holds, in the rows that do not say."""

    countries: tuple[str, ...] = ("US",)  # several if the other rows are in several
    note: str = ""  # what was decided, for the user
    refusal: str = ""
    borrowed: bool = False  # the countries are those of the other rows


def post_in(country: str, code: str) -> Place | None:
    if not is_american(Area(country)):
        return postal_place(country, code)
    if prefix := ZIP_PREFIX.fullmatch(code):
        return zip_prefix_place(int(prefix[1]))
    number = zip_number(code.removeprefix("US-"))
    return None if number is None else zip_place(number)


def are_zip_prefixes(codes: Iterable[str], header: str) -> bool:
    """Whether short codes are the first three digits of ZIP codes, and not Puerto Rico's without zeros."""
    if _PREFIX_HEADER.search(_words(header)):
        return True
    codes = set(codes)
    if len(codes) < 2 or countries_of_header(header) or not all(map(short_code, codes)):
        return False
    whole = sum(post_in("US", code) is not None for code in codes)
    prefixes = sum(post_in("US", as_prefix(code)) is not None for code in codes)
    return whole < _LEAST_KNOWN * len(codes) <= prefixes


def short_code(code: str) -> str:
    """The digits of a code that has at most three, or else ""."""
    found = re.fullmatch(r"'?([0-9]{1,3})(?:\.0+)?", code)
    return found[1] if found else ""


def as_prefix(code: str) -> str:
    return f"{digits:0>3}xx" if (digits := short_code(code)) else code


def countries_of_header(header: str) -> list[str]:
    words = _words(header)
    return next(
        (countries.split() for pattern, countries in _HEADERS.items() if re.search(pattern, words)), []
    )


def system_of(codes: Sequence[str], header: str, stated: Sequence[str]) -> System:
    """The country of the `codes` that stand alone. `stated` are the countries of the other rows."""
    codes = [code for code in dict.fromkeys(codes) if _has_digit(code) and not _by_shape(code)]
    codes = codes[:: len(codes) // _SAMPLE + 1]
    if not codes:
        return System()
    if hinted := _fitting(codes, countries_of_header(header)):
        return _likeliest(hinted, f"going by the header “{header}”")
    if stated and "US" not in stated:
        return System(
            tuple(stated),
            "Postal codes without a country were looked up in the other rows' countries.",
            borrowed=True,
        )
    known = sum(post_in("US", code) is not None for code in codes)
    if known < _LEAST_KNOWN * len(codes):
        if "US" not in stated and len(codes) > 1 and (fitting := _fitting(codes, postal_countries())):
            if len(codes) == 2:  # these fit some small country by chance
                return _unclear(sorted(fitting, key=fitting.__getitem__, reverse=True))
            american = _US_PRIOR - known * math.log(_ZIP_CODES) + (len(codes) - known) * _UNKNOWN_CODE
            return _likeliest(fitting, "which they fit best", american)
        if len(codes) >= _LONG_LIST:
            few = "too few of the list's codes are US ZIP codes or any one country's"
            return System(refusal=f"{few}. {_SAY_WHICH}")
    note = "Postal codes that stand alone were read as US ZIP codes." if known else ""
    if known > 1 and all(map(short_code, codes)):
        note += " Those of three digits are Puerto Rico's, unless the column is headed ZIP3 for prefixes."
    return System(note=note)


def by_code_alone(code: str, system: System) -> Match:
    """Place a row that has a postal code and nothing else."""
    posts = _by_shape(code)
    if not posts and system.refusal:
        return Match(None, system.refusal)
    posts = posts or _posts(system.countries, code)
    if len(posts) == 1:
        return Match(posts[0])
    if posts:
        return Match(None, _unclear([post.area.country for post in posts]).refusal, posts)
    if system.borrowed and (post := post_in("US", code)):
        return Match(post, "it has no country and fits none of the other rows', so it was read as a ZIP code")
    remark = f"{_not_on_file(code, system.countries)}. {_SAY_WHICH} if it is another country's"
    return Match(None, remark, _neighbors(system.countries, code))


def with_code(code: str, found: Found, by_name: Match, likely: Sequence[str]) -> Match:
    """A postal code is the finer position, where the rest of the row bears it out.

    `likely` are the countries that the list points to, for a row that names none.
    """
    name, areas, town = found.reading.name, found.reading.areas, by_name.place
    if any(map(is_american, areas)) and ("US" in likely or not likely):
        # With a mistyped ZIP code, "ID" is still Idaho and not Indonesia.
        areas = tuple(a for a in areas if is_american(a) or (town and a.country == town.area.country))
    nearby = [area.country for area in areas] or ["US", *likely, *(p.area.country for p in found.places)]
    posts = _posts(nearby, code) or (() if areas else _by_shape(code))
    inside = [post for post in posts if not areas or any(may_hold(area, post.area) for area in areas)]
    if not name and len(inside) > 1:
        # "DE" is Delaware and Germany.
        inside = [post for post in inside if post.area.country in likely] or inside
        if len(inside) > 1:
            return Match(None, _unclear([post.area.country for post in inside]).refusal, tuple(inside))
    for post in sorted(inside, key=lambda post: not (is_american(post.area) or _same_country(post, town))):
        if match := _borne_out(post, found):
            return match
    if not areas and (
        named := [p for p in _posts(postal_countries(), code) if key_of(p.name) == key_of(name)]
    ):
        return Match(named[0])
    if sure := inside if areas else _by_shape(code):
        if not found.places:
            return Match(sure[0], f"“{name}” is not on file, so the {_kind(sure[0])} was used")
        # Most villages are not on file, so a small namesake far from the code is hardly the one meant.
        if not is_american(sure[0].area) and (found.doubt or size(found.places[0]) < SIZABLE):
            return Match(
                sure[0], f"no “{name}” is on file near the postal code, which was used", found.places
            )
    if town and not is_american(town.area):
        # Lists of codes abroad have gaps, so only a code that is on file elsewhere casts doubt on the town.
        own = [post for post in posts if _same_country(post, town)]
        posts = tuple(own) if own or areas or town.area.country in likely else posts
        if not posts or town.area.country in COARSE:
            return by_name
    if posts:
        where = posts[0].label[:-6] if is_american(posts[0].area) else posts[0].label.removeprefix(f"{code} ")
        trouble = f"{_kind(posts[0])} {code} is in {where.lstrip(', ')}"
    else:
        trouble = _not_on_file(code, [area.country for area in areas] or ["US"])
    if not name:
        return Match(None, trouble, posts or _neighbors([area.country for area in areas], code))
    if town is None:
        return by_name._replace(remark=f"{by_name.remark}, and {trouble}")
    remark = "; ".join(filter(None, [by_name.remark, f"{trouble}, so the name was used"]))
    return by_name._replace(remark=remark, others=(*by_name.others, *posts[:1]))


def _borne_out(post: Place, found: Found) -> Match | None:
    name = found.reading.name
    near = [town for town in found.places if km_between(post, town) < _REACH_KM]
    if near and not is_american(post.area):
        if post.area.country in COARSE:
            return Match(near[0])
        return Match(post._replace(label=near[0].label))
    return Match(post) if not name or near or key_of(name) == key_of(post.name) else None


def _posts(countries: Iterable[str], code: str) -> tuple[Place, ...]:
    posts = (post_in(country, code) for country in dict.fromkeys(countries))
    return tuple(dict.fromkeys(filter(None, posts)))


def _neighbors(countries: Iterable[str], code: str) -> tuple[Place, ...]:
    return tuple(place for country in dict.fromkeys(countries) for place in postal_neighbors(country, code))


def _by_shape(code: str) -> tuple[Place, ...]:
    """The place of a code whose letters or hyphen tell its country, such as "M5V 2T6" or "D-80331"."""
    named, rest = without_prefix(code)
    if named:
        return _posts([named], code)
    if rest.isdigit() or zip_number(code) is not None:
        return ()
    return _posts([country for country, pattern in FORMATS.items() if pattern.fullmatch(rest)], code)


def _fitting(codes: Sequence[str], countries: Iterable[str]) -> dict[str, float]:
    """The log-likelihood of the codes for each country that has most of them."""
    scores = {}
    for country in countries:
        known = sum(postal_place(country, code) is not None for code in codes)
        if known >= _LEAST_KNOWN * len(codes):
            # Where any code falls back on its town's, being found says next to nothing.
            chance = -math.log(1e5 if country in ONE_CODE_A_TOWN else postal_countries()[country])
            scores[country] = known * chance + (len(codes) - known) * _UNKNOWN_CODE
    return scores


def _likeliest(scores: dict[str, float], reason: str, american: float = -math.inf) -> System:
    scores = scores | {"US": american}
    ranked = sorted(scores, key=scores.__getitem__, reverse=True)
    close = [country for country in ranked if scores[country] > scores[ranked[0]] - _CLEARLY_LIKELIER]
    if len(close) > 1:
        return _unclear(close)
    note = f"Postal codes were read as those of {_titles(close)}, {reason}."
    return System(tuple(close), f"{note} If that is wrong, choose the country (--country).")


def _unclear(countries: Sequence[str]) -> System:
    return System(
        refusal=f"the postal code's country is unclear (the best fit is {_titles(countries)}). {_SAY_WHICH}"
    )


def _not_on_file(code: str, countries: Sequence[str]) -> str:
    if all(is_american(Area(country)) for country in countries):
        return f"{code} is not a US ZIP code on file"
    if not any(country in postal_countries() or country == "US" for country in countries):
        return f"no postal codes are on file for {_titles(countries)}, so give the town"
    return f"{code} is not a postal code on file for {_titles(countries)}"


def _titles(countries: Sequence[str]) -> str:
    return " or ".join(title_of(Area(country)) for country in list(dict.fromkeys(countries))[:5])


def _kind(post: Place) -> str:
    return "ZIP code" if is_american(post.area) else "postal code"


def _same_country(post: Place, town: Place | None) -> bool:
    return town is not None and post.area.country == town.area.country


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _words(header: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", header).casefold()
