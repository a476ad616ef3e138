"""The sites that need a link to a switch."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from starsite.model.checks import Flags, Floats, Indices, Texts, check_positions, frozen_array
from starsite.model.errors import InputError
from starsite.model.site_columns import SITE_COLUMNS, SiteColumn

# Stands for a column that was not given, and so holds its default for every site.
_DEFAULTS: Any = object()
# The fields with an entry for each site.
_ARRAY_TYPES: dict[str, Any] = {
    "names": object,
    "positions": float,
    **{column.field: column.dtype for column in SITE_COLUMNS},
    "vh": float,
}


@dataclass(frozen=True, slots=True)
class SkippedRow:
    """A row of a file that could not be used, and why."""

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
    """The sites to be served, with one entry for each in every array. There may be none at all."""

    names: Texts
    positions: Floats  # longitude and latitude when geographic, otherwise x and y
    geographic: bool
    weights: Floats = _DEFAULTS
    tiers: Texts = _DEFAULTS  # "" for a site that has only a weight
    circuits: Indices = _DEFAULTS
    redundant: Flags = _DEFAULTS
    vh: Floats = _DEFAULTS  # V and H as the user gave them, NaN where they did not
    vh_only: bool = False  # the positions were worked out from V and H, which makes `vh` the default distance
    reading: Reading = field(default_factory=Reading)
    flow_exponent: float | None = None  # set when the weights are the sites' flows, to this power
    loads: Floats = _DEFAULTS  # NaN where the load is the site's weight or bandwidth
    served_by: Texts = _DEFAULTS  # the name of its switch today, or ""
    extra: Mapping[str, Texts] = field(default_factory=dict)  # the file's other columns as text, by header

    def __post_init__(self) -> None:
        count = len(self.names)
        for column in SITE_COLUMNS:
            if column_values(self, column) is _DEFAULTS:
                object.__setattr__(self, column.field, column.defaults(count))
        if self.vh is _DEFAULTS:
            object.__setattr__(self, "vh", np.full((count, 2), np.nan))
        for name, dtype in _ARRAY_TYPES.items():
            array = frozen_array(getattr(self, name), dtype)
            shape = (count, 2) if name in ("positions", "vh") else (count,)
            if array.shape != shape:
                raise InputError(f"{count} sites need {name} of shape {shape}, not {array.shape}.")
            object.__setattr__(self, name, array)
        extra = {header: frozen_array(cells, object) for header, cells in self.extra.items()}
        if uneven := [header for header, cells in extra.items() if cells.shape != (count,)]:
            raise InputError(f'{count} sites need as many cells in the column "{uneven[0]}".')
        object.__setattr__(self, "extra", extra)
        check_positions("Site", self.names, self.positions, self.geographic)
        for column in SITE_COLUMNS:
            column.check(self.names, column_values(self, column))

    @classmethod
    def at(cls, positions: ArrayLike, *, geographic: bool, **columns: Any) -> Self:
        """Sites at these positions. Any other field may be given; the rest take their defaults."""
        points = np.asarray(positions, dtype=float).reshape(-1, 2)
        if "names" not in columns:
            columns["names"] = [f"Site {number}" for number in range(1, len(points) + 1)]
        return cls(positions=points, geographic=geographic, **columns)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<{len(self):,} sites on {'the Earth' if self.geographic else 'a plane'}>"

    @cached_property  # every amount that is written out asks for it
    def tiered(self) -> Flags:
        return frozen_array(self.tiers != "", bool)

    @cached_property
    def tier_names(self) -> tuple[str, ...]:
        """The tiers that any site has, in the order of their first use."""
        return tuple(name for name in dict.fromkeys(self.tiers.tolist()) if name)

    @property
    def volumes(self) -> Floats:
        """The weights before any economies of scale."""
        return self.weights ** (1 / (self.flow_exponent or 1))


def column_values(sites: Sites, column: SiteColumn) -> NDArray[Any]:
    values: NDArray[Any] = getattr(sites, column.field)
    return values


def worth_writing(sites: Sites, column: SiteColumn) -> Flags:
    """The sites whose value a table shows: those off the default, and those that the column always shows."""
    return ~column.is_default(column_values(sites, column)) | column.always_written(sites.tiered)


def select_sites(sites: Sites, rows: Indices | Flags) -> Sites:
    extra = {header: cells[rows] for header, cells in sites.extra.items()}
    return replace(sites, extra=extra, **{name: getattr(sites, name)[rows] for name in _ARRAY_TYPES})


def join_sites(first: Sites, second: Sites) -> Sites:
    if first.geographic != second.geographic:
        raise InputError("Sites with latitude and longitude cannot be joined with sites on an x/y plane.")
    joined: dict[str, Any] = {
        name: np.concatenate([getattr(first, name), getattr(second, name)]) for name in _ARRAY_TYPES
    }
    extra = {
        header: np.concatenate(
            [each.extra.get(header, np.full(len(each), "", object)) for each in (first, second)]
        )
        for header in {**first.extra, **second.extra}
    }
    return replace(first, extra=extra, **joined)
