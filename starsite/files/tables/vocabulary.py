"""The words that people put above columns, in English, Spanish, Portuguese, French, German and Chinese.

A few in other languages come along. All are written as `header_words` reduces them.
"""

import re
import unicodedata
from functools import lru_cache

from starsite.model.site_columns import SITE_COLUMNS


def phrases(text: str) -> tuple[str, ...]:
    return tuple(header_words(phrase) for phrase in text.split(","))


@lru_cache(maxsize=4096)
def header_words(header: str) -> str:
    """The header's words in lower case, without accents, punctuation or a unit in brackets."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", header[:200]) if not unicodedata.combining(c))
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z0-9])|(?<=[A-Z]{2})(?=[0-9])", " ", plain)
    outside = re.sub(r"\([^()]*\)|\[[^\[\]]*\]", " ", spaced)
    return " ".join(re.findall(r"[^\W_]+", outside.casefold()) or re.findall(r"[^\W_]+", spaced.casefold()))


def _axis(letter: str) -> str:
    forms = "#, # coord, # coordinate, #coord, #coordinate, coord #, coordinate #, coordenada #, coordonnée #"
    return f"{forms}, # koordinate, #坐标, # pos, pos #, point #, # position".replace("#", letter)


_CITY = (
    "city, town, city name, town name, city state, city and state, city country, city town, municipality, "
    "locality, village, suburb, ciudad, municipio, localidad, cidade, localidade, ville, commune, stadt, "
    "ort, gemeinde, città, comune, plaats, 城市, 市, 城市名称, 城市名, город, cities"
)
_LATITUDE = (
    "lat, latitude, latitud, latitudine, lattitude, latitute, latitudes, breitengrad, breite, "
    "geographische breite, geografische breite, breedtegraad, 纬度, 緯度, 北纬, широта"
)
_LONGITUDE = (
    "lon, longitude, lng, long, longitud, longitudine, longtitude, longitute, longitudes, längengrad, "
    "laengengrad, länge, laenge, geographische länge, geografische länge, lengtegraad, 经度, 經度, 経度, "
    "东经, долгота"
)

# The headers that announce each role, the most telling first.
HEADERS = {
    "name": phrases(
        "name, site name, sitename, nombre, nome, nom, naam, bezeichnung, 名称, 名稱, 名字, название, site, "
        "sitio, standort, 站点, location, ubicación, lugar, local, lieu, emplacement, 地点, customer, "
        "cliente, client, kunde, 客户, store, tienda, loja, magasin, filiale, facility, branch, sucursal, "
        f"station, node, warehouse, depot, {_CITY}, place, office, oficina, label, title, sites, locations"
    ),
    "lat": phrases(_LATITUDE),
    "lon": phrases(_LONGITUDE),
    "position": phrases(
        "coordinates, coordinate, coords, coord, position, wkt, geometry, geom, the geom, point, gps, "
        "lat lon, lat long, lat lng, latlon, latlong, latlng, latitude longitude, lon lat, long lat, "
        "lng lat, lonlat, lnglat, longitude latitude, geolocation, geo point, coordenadas, coordonnées, "
        "posición, posição, koordinaten, 坐标, 经纬度"
    ),
    "v": phrases(f"{_axis('v')}, vertical, vertical coordinate"),
    "h": phrases(f"{_axis('h')}, horizontal, horizontal coordinate"),
    "x": phrases(f"{_axis('x')}, easting, eastings, utm x, utm e, rechtswert, ostwert"),
    "y": phrases(f"{_axis('y')}, northing, northings, utm y, utm n, hochwert, nordwert"),
    "city": phrases(_CITY),
    "state": phrases(
        "state, st, state code, state abbr, state name, state id, province, state province, prov, estado, "
        "provincia, uf, état, bundesland, 省, 省份, 州"
    ),
    "country": phrases(
        "country, country code, country name, nation, país, pays, land, paese, 国家, 國家, страна"
    ),
    "zip": phrases(
        "zip, zip code, zipcode, zip 5, zcta, zcta 5, postal code, postalcode, postcode, post code, postal, "
        "zip 3, plz, postleitzahl, cep, pincode, pin code, code postal, código postal, cod postal, "
        "codi postal, codice postale, postnummer, postnr, postinumero, kod pocztowy, psč, irányítószám, "
        "posta kodu, eircode, 邮编, 邮政编码, 郵便番号, 郵遞區號, 우편번호, почтовый индекс"
    ),
    **{column.key: phrases(column.headers) for column in SITE_COLUMNS},
}
# Words that tell the role even inside a longer header, such as "Store latitude".
KEYWORDS = {
    "name": phrases("name, nombre, nome, nom, 名称"),
    "lat": tuple(word for word in HEADERS["lat"] if word != "breite"),
    "lon": tuple(word for word in HEADERS["lon"] if word not in ("long", "lange", "laenge")),
    "city": phrases("city, town, ciudad, cidade, ville, stadt, ort, città, 城市"),
    "state": phrases("state, province"),
    "country": phrases("country, país, pays"),
    "position": phrases("coordinates, coordenadas, coordonnées, koordinaten, wkt"),
    "zip": phrases(
        "zip, zipcode, postal, postcode, post code, plz, postleitzahl, cep, pincode, pin code, 邮编"
    ),
    "weight": HEADERS["weight"],
}
# Postal codes only where the cells agree: a CAP may be a capacity.
SHORT_POSTAL = phrases("cp, c p, cap, c a p, pin, npa, pc, индекс")
ADDRESSES = phrases(
    "address, addr, full address, dirección, domicilio, endereço, adresse, anschrift, indirizzo, "
    "adres, 地址, адрес"
)
# Columns that may hold a whole place, or only what the site is called.
PLACES = phrases(
    "location, locations, loc, place, where, market, metro, ubicación, lugar, localização, lieu, "
    "localisation, standort, località, 地点, iata, icao, airport, aeropuerto, aeroporto, aéroport, flughafen"
)
IDENTIFIERS = phrases(
    "id, ids, fid, objectid, uid, code, key, index, no, nr, number, ref, identifiant, identifier, código, "
    "número, nummer, 编号, 序号, 代码, phone, tel, fax, fips, geoid, unnamed, "
    "cep, plz, postleitzahl, 邮编, 邮政编码"
)
# A header with one of these is about a weight without being one, as in "Population density".
NOT_AMOUNTS = phrases(
    "rank, ranking, density, densidad, densidade, densité, dichte, 密度, type, class, category, date, year, "
    "growth, change, percent, pct, rate, ratio, name, unit, uom, limit, cost, price"
)
# With "name", these are not the site's own.
OTHER_NAMES = phrases(
    "admin, county, region, district, state, province, country, file, contact, manager, switch"
)
MINUTES = phrases("m, min, mins, minute, minutes, minutos, minuten, 分, latm, lonm, longm, latmin, lonmin")
SECONDS = phrases("s, sec, secs, seg, sek, second, seconds, segundos, secondes, sekunden, 秒, lats, lons")
UNITS = (
    *MINUTES,
    *SECONDS,
    *phrases("d, dd, deg, degree, degrees, decimal degrees, grad, grados, graus, degrés, 度, km, mi, kg, t"),
    *phrases("degrees north, degrees east, wgs 84, units, tons, tonnes"),
)
_KNOWN_WORDS = {
    word
    for group in (*HEADERS.values(), IDENTIFIERS, NOT_AMOUNTS, OTHER_NAMES, ADDRESSES, PLACES)
    for phrase in group
    for word in phrase.split()
}
# What run-together headers such as SHIPTOCITY and Lieferort are made of.
_JOINED_WORDS = {word for word in _KNOWN_WORDS if len(word) > 2} | set(
    phrases(
        "id, no, nr, to, st, from, ship, shipping, shipped, bill, billing, origin, orig, dest, destination, "
        "delivery, pickup, source, target, start, end, cust, company, supplier, vendor, plant, first, last, "
        "order, ordered, sold, total, annual, yearly, monthly, weekly, daily, avg, net, gross, per, num, "
        "units, tons, tonnes, kg, lbs, gbps, mbps, kunden, liefer, ziel, abgangs, versand, empfangs, "
        "empfanger, absender, rechnungs, abhol, filial, origen, origem, destino"
    )
)
# These tell the role whatever they are joined to.
_JOINED_ENDING = re.compile(
    r"(.{3,})(name|quantity|qty|weight|volume|demand|traffic|menge|gewicht|latitude|longitude|"
    r"zipcode|postcode)"
    r"|(quantity|qty|weight|demand|traffic|population|latitude|longitude)(.{4,})"
)
_ROLE_OF = {header: role for role, headers in HEADERS.items() for header in headers}
COORDINATES = ("lat", "lon", "position", "v", "h", "x", "y")
PAIRS = (("lat", "lon"), ("v", "h"), ("x", "y"))


def mentions(words: str, keywords: tuple[str, ...]) -> bool:
    """Chinese puts no spaces between its words."""
    padded = f" {words} "
    return any(f" {word} " in padded or (word >= "\u3400" and word in words) for word in keywords)


@lru_cache(maxsize=4096)
def column_words(header: str) -> str:
    """As `header_words`, with run-together words taken apart: CUSTOMERNAME is "customer name"."""
    return " ".join(part for word in header_words(header).split() for part in _taken_apart(word))


def _taken_apart(word: str) -> tuple[str, ...]:
    if word in _KNOWN_WORDS or word in _JOINED_WORDS or not 5 <= len(word) <= 40:
        return (word,)
    splits: dict[int, tuple[str, ...]] = {0: ()}  # the fewest words that make up so many letters
    for end in range(2, len(word) + 1):
        if ways := [(*splits[at], word[at:end]) for at in splits if word[at:end] in _JOINED_WORDS]:
            splits[end] = min(ways, key=len)
    if len(word) in splits:
        return splits[len(word)]
    found = _JOINED_ENDING.fullmatch(word)
    return tuple(part for half in found.groups() if half for part in _taken_apart(half)) if found else (word,)


def announced_role(header: str) -> str | None:
    """The role for which this is a usual header."""
    return _ROLE_OF.get(column_words(header))


def hinted_role(header: str) -> str | None:
    words = column_words(header)
    return _ROLE_OF.get(words) or next((role for role in KEYWORDS if mentions(words, KEYWORDS[role])), None)
