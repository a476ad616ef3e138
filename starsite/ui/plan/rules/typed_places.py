"""Turning the rows of a table of locations into places, by their coordinates or their names."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geo.naming.matching import match_places
from geo.naming.parsing import Written
from starsite.model.plan import position_columns
from starsite.model.rules.locations import TERMS, Locations
from starsite.model.sites import Sites
from starsite.ui.plan.rules.edits import place_name
from starsite.ui.state.workspace import UnplacedRow

_AXES = {True: {"lon": "longitude", "lat": "latitude"}, False: {"x": "x", "y": "y"}}


def location_table(listed: Locations, unplaced: tuple[UnplacedRow, ...] = ()) -> pd.DataFrame:
    """A row for each place, and then the rows that are not places yet."""
    numbers = position_columns(listed.positions, listed.geographic) | {
        term: getattr(listed, term) for term in TERMS
    }
    names = [*listed.names, *(row.cells["name"] for row in unplaced)]
    return pd.DataFrame(
        {
            "name": pd.Series(names, dtype="string"),
            **{key: np.append(cells, [row.cells[key] for row in unplaced]) for key, cells in numbers.items()},
        }
    )


def place_rows(table: pd.DataFrame, sites: Sites) -> tuple[pd.DataFrame, tuple[UnplacedRow, ...]]:
    """The rows that have a position, and the rest. A name alone stands for that site, or else that town."""
    axes = _AXES[sites.geographic]
    rows = table.reset_index(drop=True).astype(dict.fromkeys([*axes, *TERMS], float))
    rows["name"] = rows["name"].fillna("").astype(str).str.strip()
    unplaced = []
    for index in np.flatnonzero(rows[list(axes)].isna().any(axis=1)).tolist():
        cells = {str(key): value for key, value in rows.iloc[index].items()}
        lacking = [label for key, label in axes.items() if np.isnan(cells[key])]
        if len(lacking) == 1:
            unplaced.append(UnplacedRow(cells, f"the {lacking[0]} is missing. Fill it in."))
        elif cells["name"]:
            found = _by_name(UnplacedRow(cells, ""), sites)
            if isinstance(found, UnplacedRow):
                unplaced.append(found)
            else:
                rows.loc[index, list(axes)] = found
        elif not np.isnan([cells[term] for term in TERMS]).all():
            unplaced.append(UnplacedRow(cells, "it has no name and no position. Type either."))
    rows.index = table.index
    return rows.dropna(subset=list(axes)), tuple(unplaced)


def _by_name(row: UnplacedRow, sites: Sites) -> list[float] | UnplacedRow:
    """The position that the row's name stands for, or the row with the reason why there is none."""
    name = row.cells["name"]
    if len(spots := np.unique(sites.positions[sites.names == name], axis=0)) == 1:
        return list(spots[0])
    if not sites.geographic:
        return replace(row, reason="it is not the name of one site. Fill in x and y.")
    match = match_places([Written(name)])[0]
    if match.place and not match.remark:
        return [match.place.lon, match.place.lat]
    choices = (*filter(None, [match.place]), *match.others)
    advice = "Choose a town below" if choices else "Correct the name"
    reason = f"{match.remark.rstrip('.?')}. {advice}, or fill in the latitude and longitude."
    return replace(row, reason=reason, choices=choices)


def locations_from_table(table: pd.DataFrame, geographic: bool, noun: str) -> Locations:
    """From rows that have a position. A place without a name gets its town's, or `noun` and a number."""
    listed = Locations.at(
        table[list(_AXES[geographic])].astype(float).to_numpy(),
        geographic=geographic,
        names=table["name"].fillna("").to_numpy(object),
        **{term: table[term].astype(float).to_numpy() for term in TERMS},
    )
    names = [
        name.strip() or place_name(listed.positions[row], geographic, f"{noun} {row + 1}")
        for row, name in enumerate(listed.names)
    ]
    return replace(listed, names=np.array(names, dtype=object))
