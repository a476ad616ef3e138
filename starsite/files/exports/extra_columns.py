"""The other columns of the user's file, under headers that every format can hold beside our own."""

import re
from collections.abc import Iterable

from starsite.model.site_columns import SITE_COLUMNS

_PREFIX = "file_"
_LINK = ("switch", "distance", "cost", "latency_ms_estimate", "switch_today", "switch_changes")
_SWITCH = ("name", "lat", "lon", "v", "h", "x", "y", "existing", "capacity")
_RESULTS = (*_LINK, *(f"switch_{key}" for key in _SWITCH))
# The reader takes any header of these forms for a result, and would leave it out.
_LIKE_A_RESULT = re.compile(r"(backup_)?(switch_\w+|latency_ms\w*)")
_OURS = (
    *("name", "lat", "latitude", "lon", "longitude", "v", "h", "x", "y", "site", "role", "plan", "layer"),
    *(column.key for column in SITE_COLUMNS),
    *_RESULTS,
    *(f"backup_{key}" for key in _RESULTS),
    *("fid", "geom", "geometry"),  # a GeoPackage's own
)


def safe_headers(headers: Iterable[str]) -> list[str]:
    """Each header on one line. One that is blank or taken gets `file_` before it, in every format alike."""
    listed = [" ".join(header.split()) for header in headers]
    taken, given = set(map(_folded, _OURS)), set(map(_folded, listed))
    safe = []
    for header in listed:
        name, number = "" if _LIKE_A_RESULT.fullmatch(header) else header, 1
        while not name or _folded(name) in taken or (name != header and _folded(name) in given):
            name = f"{_PREFIX}{header or 'column'}{f'_{number}' if number > 1 else ''}"
            number += 1
        taken.add(_folded(name))
        safe.append(name)
    return safe


def _folded(header: str) -> str:
    """A GeoPackage ignores case, and the workbook writes our underscores as spaces."""
    return header.casefold().replace(" ", "_")
