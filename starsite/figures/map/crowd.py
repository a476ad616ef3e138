"""Sites that are too many for a record and a tooltip each, as plain arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from starsite.figures.style import NEUTRAL_COLOR, SWITCH_COLORS, Color
from starsite.model.checks import Floats, Indices, Texts
from starsite.model.sites import Sites

MOST_SITES = 5_000  # more than this are a crowd


def is_crowd(sites: Sites) -> bool:
    return len(sites) > MOST_SITES


@dataclass(frozen=True, slots=True, eq=False)
class Crowd:
    """Every site, in the sites' order."""

    names: Texts
    columns: dict[str, np.ndarray[Any, Any]]
    colors: list[Color]  # for no switch, then for each switch in turn, over and over


def crowd_of(sites: Sites, radii: Floats, switches: Indices | None) -> Crowd:
    numbers = np.zeros(len(sites), np.int64) if switches is None else switches + 1
    columns: dict[str, np.ndarray[Any, Any]] = {
        "position": sites.positions,
        "radius": (10 * radii).round().astype(np.uint8),  # tenths of a pixel
        "switch": numbers.astype(np.min_scalar_type(numbers.max())),
    }
    return Crowd(sites.names, columns, [NEUTRAL_COLOR, *SWITCH_COLORS])
