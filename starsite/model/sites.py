"""The sites that need a link to a switch."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from starsite.model.checks import (
    LARGEST_NUMBER,
    Flags,
    Floats,
    Indices,
    Texts,
    check_positions,
    frozen_array,
    refuse_any,
)
from starsite.model.errors import InputError

_COLUMN_TYPES: dict[str, Any] = {
    "names": object,
    "positions": float,
    "weights": float,
    "tiers": object,
    "circuits": np.int64,
    "redundant": bool,
    "vh": float,
}


@dataclass(frozen=True, slots=True)
class SkippedRow:
    row: int
    reason: str


@dataclass(frozen=True, slots=True)
class Reading:
    """How a file was understood: the column that played each role, and what the user should know."""

    columns: Mapping[str, str] = field(default_factory=dict)
    skipped: tuple[SkippedRow, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Sites:
    """One entry for each site in every array. There may be no sites at all."""

    names: Texts
    positions: Floats  # longitude and latitude when geographic, otherwise x and y
    geographic: bool
    weights: Floats
    tiers: Texts  # "" for a site that has only a weight
    circuits: Indices
    redundant: Flags
    vh: Floats  # V and H as the user gave them, NaN where they did not
    vh_only: bool = False  # the positions were worked out from V and H, which makes `vh` the default distance
    reading: Reading = field(default_factory=Reading)
    flow_exponent: float | None = None  # set when the weights are the sites' flows, to this power

    def __post_init__(self) -> None:
        count = len(self.names)
        for name, dtype in _COLUMN_TYPES.items():
            column = frozen_array(getattr(self, name), dtype)
            shape = (count, 2) if name in ("positions", "vh") else (count,)
            if column.shape != shape:
                raise InputError(f"{count} sites need {name} of shape {shape}, not {column.shape}.")
            object.__setattr__(self, name, column)
        check_positions("Site", self.names, self.positions, self.geographic)
        usable = (self.weights >= 0) & (self.weights <= LARGEST_NUMBER)
        refuse_any("Site", self.names, ~usable, f"the weight must be a number from 0 to {LARGEST_NUMBER:g}.")
        refuse_any("Site", self.names, self.circuits < 1, "circuits must be a whole number of 1 or more.")

    @classmethod
    def at(cls, positions: ArrayLike, *, geographic: bool, **columns: Any) -> Self:
        """Sites at these positions. Any other field may be given; the rest take their defaults."""
        points = np.asarray(positions, dtype=float).reshape(-1, 2)
        count = len(points)
        if "names" not in columns:
            columns["names"] = [f"Site {number}" for number in range(1, count + 1)]
        defaults: dict[str, Any] = {
            "weights": np.ones(count),
            "tiers": np.full(count, "", dtype=object),
            "circuits": np.ones(count, dtype=np.int64),
            "redundant": np.zeros(count, dtype=bool),
            "vh": np.full((count, 2), np.nan),
        }
        return cls(positions=points, geographic=geographic, **(defaults | columns))

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{len(self):,} sites on {'the Earth' if self.geographic else 'a plane'}>"

    @cached_property  # every amount that is written out asks for it
    def tiered(self) -> Flags:
        return frozen_array(self.tiers != "", bool)

    @property
    def volumes(self) -> Floats:
        """The weights before any economies of scale."""
        return self.weights ** (1 / (self.flow_exponent or 1))


def select_sites(sites: Sites, rows: Indices | Flags) -> Sites:
    return replace(sites, **{name: getattr(sites, name)[rows] for name in _COLUMN_TYPES})


def join_sites(first: Sites, second: Sites) -> Sites:
    if first.geographic != second.geographic:
        raise InputError("Sites with latitude and longitude cannot be joined with sites on an x/y plane.")
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(first, name), getattr(second, name)]) for name in _COLUMN_TYPES
    }
    return replace(first, **joined)
