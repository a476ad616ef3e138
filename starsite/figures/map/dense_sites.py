"""Sites as plain arrays for the browser to paint, which is much lighter than a record for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from starsite.figures.style import NEUTRAL_COLOR, SWITCH_COLORS, Color
from starsite.model.checks import Floats, Indices, Texts
from starsite.model.sites import Sites

MOST_SITES = 5_000  # more than this are dense


def is_dense(sites: Sites) -> bool:
    return len(sites) > MOST_SITES


@dataclass(frozen=True, slots=True, eq=False)
class DenseSites:
    """Every site, in the sites' order."""

    names: Texts
    columns: dict[str, np.ndarray[Any, Any]]
    colors: list[Color]  # for no switch, then for each switch in turn, over and over
    links: dict[str, Any] | None = None  # how their links look, if those are painted too


def dense_sites_of(sites: Sites, radii: Floats, switches: Indices | None) -> DenseSites:
    numbers = np.zeros(len(sites), np.int64) if switches is None else switches + 1
    columns: dict[str, np.ndarray[Any, Any]] = {
        "position": sites.positions,
        "radius": (10 * radii).round().astype(np.uint8),  # tenths of a pixel
        "switch": smallest_integers(numbers),
    }
    return DenseSites(sites.names, columns, [NEUTRAL_COLOR, *SWITCH_COLORS])


def smallest_integers(numbers: Indices) -> np.ndarray[Any, Any]:
    return numbers.astype(np.min_scalar_type(numbers.max()))
