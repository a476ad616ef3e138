"""Geocode the rows that give only a city, state, country, postal code or airport code."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import pandas as pd

from geo.naming.areas import Area, areas_called
from geo.naming.index import Match, Place
from geo.naming.matching import match_list
from geo.naming.parsing import Written
from starsite.model.checks import Floats, and_more
from starsite.model.errors import InputError

Column = Sequence[str | None] | None

_LONGEST_CELL = 200  # characters; no place has a longer name
_LISTED = 5
_BLANKS = {"n/a", "#n/a", "-", "--", "null", "unknown"}


@dataclass(frozen=True, slots=True, eq=False)
class Geocoded:
    """The positions found for rows of place names, and why any was not found."""

    positions: Floats  # [lon, lat], NaN where no place was taken
    errors: dict[int, str]  # why not, by index
    warnings: tuple[str, ...]
    # A row for each row given: Written, Place, Population, Doubtful, Note, Alternatives.
    matches: pd.DataFrame
    # For each row that is doubtful or not placed, by index: its namesakes or near spellings, best first.
    choices: dict[int, tuple[Place, ...]]


def geocode_names(
    city: Column = None,
    state: Column = None,
    country: Column = None,
    zip: Column = None,
    default_country: str | None = None,
    *,
    headers: Mapping[str, str] | None = None,
) -> Geocoded:
    """Look up each row. `default_country` applies to the rows that name no country.

    `headers` gives the column's header for the roles "city" and "zip": "PLZ" or "IATA" says what it holds.
    """
    columns = [() if column is None else column for column in (city, state, country, zip)]
    rows = [Written(*map(_tidy, cells)) for cells in zip_longest(*columns)]
    matches, notes = match_list(rows, _default(default_country), headers or {})
    texts = [", ".join(filter(None, row)) for row in rows]
    positions = [(m.place.lon, m.place.lat) if m.place else (np.nan, np.nan) for m in matches]
    errors = {
        index: f"“{texts[index]}” was not placed: {match.remark}" if texts[index] else match.remark
        for index, match in enumerate(matches)
        if match.place is None
    }
    table = _review(texts, matches)
    warnings = _warnings(table) + _far_largest(matches) + notes
    choices = {
        index: tuple(dict.fromkeys(filter(None, (match.place, *match.others))))
        for index, match in enumerate(matches)
        if match.remark
    }
    return Geocoded(np.array(positions, dtype=float).reshape(-1, 2), errors, warnings, table, choices)


def _tidy(cell: str | None) -> str:
    text = "" if pd.isna(cell) else " ".join(str(cell).split())[:_LONGEST_CELL]
    return "" if text.casefold() in _BLANKS else text


def _default(country: str | None) -> tuple[Area, ...]:
    areas = tuple(area for area in areas_called(country or "") if not area.state)
    if country and not areas:
        raise InputError(f"“{country}” is not a known country. Give its name or its two-letter code.")
    return areas


def _review(texts: list[str], matches: list[Match]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "Written": texts,
            "Place": [match.place.label if match.place else "" for match in matches],
            "Population": pd.array([m.place.population if m.place else None for m in matches], dtype="Int64"),
            "Doubtful": np.array([bool(match.remark) for match in matches], dtype=bool),
            "Note": [match.remark for match in matches],
            "Alternatives": ["; ".join(place.label for place in m.others[:_LISTED]) for m in matches],
        }
    )


def _warnings(table: pd.DataFrame) -> tuple[str, ...]:
    doubtful = table[table["Doubtful"] & (table["Place"] != "")].drop_duplicates("Written")
    lines = [
        f"“{row.Written}” was taken as {row.Place}: {row.Note}." for row in doubtful[:_LISTED].itertuples()
    ]
    if len(doubtful) > _LISTED:
        lines.append(
            f"{len(doubtful):,} names are doubtful in all. A postal code or coordinates settle any of them."
        )
    return tuple(lines)


def _far_largest(matches: list[Match]) -> tuple[str, ...]:
    labels = list(dict.fromkeys(m.place.label for m in matches if m.place and m.far_largest and not m.remark))
    if not labels:
        return ()
    more = and_more(len(labels), _LISTED)
    listed = "; ".join(labels[:_LISTED]) + (more and f";{more}")
    return (f"Of several places with one name, by far the largest was taken: {listed}.",)
