"""Places for switches: the ones that exist, the ones on offer, and the zones where none may go."""

from dataclasses import dataclass, replace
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

TERMS = {"capacities": "capacity", "switch_costs": "switch cost", "load_costs": "load cost"}
_COLUMNS = ("names", "positions", *TERMS)


@dataclass(frozen=True, slots=True, eq=False)
class Locations:
    """Existing switches, or candidates. A term that is NaN follows the rule for all switches."""

    names: Texts
    positions: Floats  # like the sites'
    geographic: bool
    capacities: Floats
    switch_costs: Floats
    load_costs: Floats
    warnings: tuple[str, ...] = ()  # from reading their file
    currency: str | None = None  # an ISO 4217 code, if their costs show one

    def __post_init__(self) -> None:
        count = len(self.names)
        for name in _COLUMNS:
            column = frozen_array(getattr(self, name), object if name == "names" else float)
            if column.shape != ((count, 2) if name == "positions" else (count,)):
                raise InputError(f"{count} locations cannot have {name} of shape {column.shape}.")
            object.__setattr__(self, name, column)
        check_positions("Location", self.names, self.positions, self.geographic)
        for name, label in TERMS.items():
            unusable = (getattr(self, name) < 0) | (getattr(self, name) > LARGEST_NUMBER)
            refuse_any("Location", self.names, unusable, f"the {label} must be from 0 to {LARGEST_NUMBER:g}.")

    @classmethod
    def at(cls, positions: ArrayLike, *, geographic: bool, **columns: Any) -> Self:
        points = np.asarray(positions, dtype=float).reshape(-1, 2)
        defaults: dict[str, Any] = {name: np.full(len(points), np.nan) for name in TERMS}
        if "names" not in columns:
            defaults["names"] = [f"Switch {number + 1}" for number in range(len(points))]
        return cls(positions=points, geographic=geographic, **(defaults | columns))

    def __len__(self) -> int:
        return len(self.names)

    def select(self, rows: Indices | Flags) -> Self:
        return replace(self, **{name: getattr(self, name)[rows] for name in _COLUMNS})

    def join(self, other: "Locations") -> Self:
        joined: dict[str, Any] = {
            name: np.concatenate([getattr(self, name), getattr(other, name)]) for name in _COLUMNS
        }
        return replace(self, **joined)


@dataclass(frozen=True, slots=True, eq=False)
class Zone:
    """A polygon in the sites' coordinates, with straight edges in those. Longitudes may run past ±180."""

    name: str
    rings: tuple[Floats, ...]  # its outline, then its holes

    def __post_init__(self) -> None:
        object.__setattr__(self, "rings", tuple(frozen_array(ring, float) for ring in self.rings))
        for ring in self.rings or [np.empty(0)]:
            if ring.shape[1:] != (2,) or len(np.unique(ring, axis=0)) < 3 or not np.isfinite(ring).all():
                raise InputError(f'The no-build zone "{self.name}" needs at least three different corners.')
