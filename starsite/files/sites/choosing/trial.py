"""Look up a sample of a column, to learn whether it holds places."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from starsite.files.tables.table import Table, filled

_TRIED = 12  # different cells; each that is no town costs a search for near spellings
_SCANNED = 400


class Trial(NamedTuple):
    """How a sample of a column fared in the lookup."""

    share: float = 0  # of its different cells that are places on file
    qualified: float = 0  # the share that also say where the place is, as "Denver, CO" does
    failure: str = ""  # why one of them was not placed


def try_column(table: Table, col: int, areas: Mapping[str, int]) -> Trial:
    """Read the column as towns, within the "state" and "country" columns of `areas` if it has any."""
    # Slow to import, and most files have coordinates.
    from starsite.files.sites.positions.geocode import geocode_names

    given = np.flatnonzero(filled(table.columns[col]))
    spread = given[np.linspace(0, len(given) - 1, min(_SCANNED, len(given))).astype(np.int64)]
    row_of = dict(zip(table.columns[col].take(spread).to_pylist(), spread.tolist(), strict=True))
    if not row_of:
        return Trial()
    rows = list(row_of.values())[:: -(-len(row_of) // _TRIED)]
    used = {"city": col} | {role: areas[role] for role in ("state", "country") if role in areas}
    texts = {role: table.columns[at].take(rows).fill_null("").to_pylist() for role, at in used.items()}
    headers = {role: table.headers[at] for role, at in used.items()}
    geocoded = geocode_names(texts["city"], texts.get("state"), texts.get("country"), headers=headers)
    matches = geocoded.matches
    # A name that several towns share is a place, though the lookup cannot tell which.
    shared = (matches["Alternatives"] != "") & matches["Note"].str.contains("it fits")
    found = np.isfinite(geocoded.positions[:, 0]) | shared.to_numpy()
    qualified = found & [bool(re.search(r",|\s[A-Z]{2}$|\d{4}", text)) for text in texts["city"]]
    failure = next((reason for index, reason in geocoded.errors.items() if not found[index]), "")
    return Trial(float(found.mean()), float(qualified.mean()), failure)
