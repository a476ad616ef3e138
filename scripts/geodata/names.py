"""Build the tables that `geo.naming` reads. Run as a module, it rebuilds these alone."""

import re
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
import zipcodes

from geo.naming.areas import AREAS
from geo.naming.index import NAMES, ZIPS
from geo.naming.spelling import key_of
from geo.places import STEPS_PER_DEGREE
from scripts.geodata.areas import write_areas
from scripts.geodata.towns import read_geonames

# To keep the table small: every script for large cities, and Latin and Chinese for middling ones.
_EVERY_SCRIPT, _SOME_SCRIPTS = 100_000, 10_000
_LATIN_OR_CHINESE = re.compile(r"[a-z0-9]+|[\u4e00-\u9fff]+")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
# These count as the city's own names. Other initials are left out, being mostly airports' codes.
_ALSO_OWN = {
    ("New York City", "NY"): ("New York", "NYC"),
    ("Los Angeles", "CA"): ("LA",),
    ("San Francisco", "CA"): ("SF",),
    ("Washington", "DC"): ("DC",),
}


def write_name_tables() -> None:
    write_areas(AREAS)
    towns = read_geonames()[["name", "region", "population", "other_names"]]
    entries = [(key, row, own) for row, *town in towns.itertuples() for key, own in _keys(*town) if key]
    names = pd.DataFrame(sorted(entries), columns=["key", "row", "own"]).astype({"row": "int32"})
    _write(names, NAMES, {"key": "DELTA_BYTE_ARRAY", "row": "BYTE_STREAM_SPLIT"})
    _write(_zip_codes(), ZIPS, dict.fromkeys(["code", "lon", "lat"], "DELTA_BINARY_PACKED"))


def _keys(name: str, region: str, population: int, others: list[str]) -> Iterator[tuple[str, bool]]:
    spellings = (name, name.lower().translate(_UMLAUTS), *_ALSO_OWN.get((name, region), ()))
    own = {key_of(spelling) for spelling in spellings}
    yield from ((key, True) for key in own)
    # "Frankfurt" for Frankfurt (Oder), and "Newcastle" for Newcastle upon Tyne.
    keys = {key_of(re.split(r" \(| (?:am|an der|im|ob der|upon) |-(?:on|upon|sur)-", name)[0])}
    if population >= _SOME_SCRIPTS or region:
        # Names in lower case are machine transliterations, which nobody writes.
        keys |= {key_of(other) for other in others if not (other.isupper() or other.islower())}
    for key in keys - own:
        if population >= _EVERY_SCRIPT or _LATIN_OR_CHINESE.fullmatch(key):
            yield key, False


def _zip_codes() -> pd.DataFrame:
    """Without military codes, which move with their units, and codes that have no position."""
    rows = [
        (int(one["zip_code"]), one["city"], one["state"], float(one["long"] or 0), float(one["lat"] or 0))
        for one in zipcodes.list_all()
        if one["zip_code_type"] != "MILITARY"
    ]
    table = pd.DataFrame(
        sorted(row for row in rows if row[4]), columns=["code", "name", "state", "lon", "lat"]
    )
    table[["lon", "lat"]] = (table[["lon", "lat"]] * STEPS_PER_DEGREE).round()
    return table.astype(dict.fromkeys(["code", "lon", "lat"], "int32"))


def _write(table: pd.DataFrame, path: Path, encodings: dict[str, str]) -> None:
    table.to_parquet(
        path,
        index=False,
        compression="zstd",
        compression_level=19,
        use_dictionary=False,
        column_encoding=encodings,
    )


if __name__ == "__main__":
    write_name_tables()
