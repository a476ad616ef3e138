"""What each row's site needs: a weight, or a tier and its circuits, and whether it is redundant."""

from dataclasses import dataclass

import numpy as np

from starsite.files.cells import Cells, parse_numbers
from starsite.files.roles import quoted
from starsite.files.table import filled
from starsite.model.checks import LARGEST_NUMBER, Flags, Floats, Indices, Texts
from starsite.model.tariff import Tariff

_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "1.0"), True),
    **dict.fromkeys(("no", "n", "false", "0", "0.0", ""), False),
}
_MOST_CIRCUITS = 10**9


@dataclass(frozen=True, slots=True, eq=False)
class Demand:
    """Fields as in `Sites`, but with an entry for every row, bad ones included."""

    weights: Floats
    tiers: Texts
    circuits: Indices
    redundant: Flags


def read_demand(cells: Cells, tariff: Tariff) -> Demand:
    return Demand(
        weights=_weights(cells),
        tiers=_tiers(cells, tariff),
        circuits=_circuits(cells),
        redundant=cells.choices(
            "redundant", _YES_OR_NO, bool, lambda text: f'redundant "{text}" is unclear. Write yes or no.'
        ),
    )


def unused_weight_warnings(cells: Cells) -> list[str]:
    """When nothing weighs the sites, point out the columns of numbers that might."""
    if "weight" in cells.places or "tier" in cells.places:
        return []
    table = cells.table
    candidates = [
        header
        for place, (header, column) in enumerate(zip(table.headers, table.columns, strict=True))
        if header
        and place not in cells.places.values()
        and 2 * np.isfinite(parse_numbers(column)).sum() > filled(column).sum()
    ]
    if not candidates:
        return []
    return [f'Every site weighs 1. To weigh them by a column ({quoted(candidates)}), name it "weight".']


def _weights(cells: Cells) -> Floats:
    weights = cells.numbers("weight")
    cells.refuse("weight", weights < 0, "is negative. Use 0 or more.")
    cells.refuse("weight", weights > LARGEST_NUMBER, f"is beyond {LARGEST_NUMBER:g}. Use larger units.")
    if "weight" in cells.places or "tier" in cells.places:
        neither = ~cells.given("weight") & ~cells.given("tier")
        cells.doubt(neither, "Sites with no weight and no tier were given a weight of 1 ({rows}).")
    return np.where(np.isnan(weights), 1.0, weights)


def _tiers(cells: Cells, tariff: Tariff) -> Texts:
    def cause(text: str) -> str:
        listed = ", ".join(tariff.names)
        return f'tier "{text}" is not in the tariff ({listed}). Correct it, or add {text} to the tariff.'

    return cells.choices("tier", {name.casefold(): name for name in ("", *tariff.names)}, object, cause)


def _circuits(cells: Cells) -> Indices:
    counts = cells.numbers("circuits")
    usable = (counts >= 1) & (counts <= _MOST_CIRCUITS) & (counts == np.floor(counts))
    cells.refuse(
        "circuits", ~usable & ~np.isnan(counts), f"is not a whole number from 1 to {_MOST_CIRCUITS:,}."
    )
    untiered = (counts > 1) & ~cells.given("tier")
    cells.doubt(untiered, "Circuits count only for a site with a tier, so they change nothing in {rows}.")
    return np.where(usable, counts, 1).astype(np.int64)
