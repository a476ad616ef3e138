"""What each row's site needs: a weight, or a tier and its circuits, and whether it is redundant."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from starsite.files.sites.column_types import amounts
from starsite.files.sites.columns import quoted
from starsite.files.tables.cells import Cells
from starsite.files.tables.split_numbers import doubt_spills
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import header_words, phrases
from starsite.model.checks import LARGEST_NUMBER, Flags, Floats, Indices, Texts
from starsite.model.tariff import Tariff

_YES = "yes, y, true, t, 1, 1.0, x, on, sí, sim, s, verdadero, verdadeiro, oui, o, vrai,  ja, j, wahr, 是, 有"
_NO = "no, n, false, f, 0, 0.0, off, none, n/a, na, não, falso, non, faux, nein, falsch, 否, 无"
_YES_OR_NO = dict.fromkeys(phrases(_YES), True) | dict.fromkeys(phrases(_NO), False)
_TICKS = dict.fromkeys("✓✔☑✅√", True) | dict.fromkeys(("", "-", "\u2013", "\u2014", "☐", "✗"), False)
# Other names for the same lines.
_SAME_TIERS = ({"t1", "ds1"}, {"t3", "ds3"}, {"isdn", "bri", "isdnbri", "rdsi", "rdis", "rnis"})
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
            "redundant", _yes_or_no, bool, lambda text: f'redundant "{text}" is unclear. Write yes or no.'
        ),
    )


def unused_weight_warnings(cells: Cells) -> list[str]:
    """When nothing weighs the sites, point out the columns of numbers that might."""
    if "weight" in cells.places or "tier" in cells.places:
        return []
    candidates = [cells.table.headers[place] for place in amounts(cells.table, set(cells.places.values()))]
    if not candidates:
        return []
    return [
        f"Every site weighs 1. To weigh them by a column ({quoted(candidates)}), choose it as the weight."
    ]


def _yes_or_no(text: str) -> bool | None:
    if text in _TICKS:
        return _TICKS[text]
    # Without their signs, -1 would be a yes and #N/A a no.
    return None if text[0] in "-#" else _YES_OR_NO.get(header_words(text))


def _tier_key(text: str) -> str:
    return re.sub(r"[\s_\u2010-\u2014-]|(?<=\w)\.$", "", unicodedata.normalize("NFKC", text).casefold())


def _weights(cells: Cells) -> Floats:
    weights = cells.numbers("weight")
    doubt_spills(cells, "weight")
    cells.refuse("weight", weights < 0, "is negative. Use 0 or more.")
    cells.refuse("weight", weights > LARGEST_NUMBER, f"is beyond {LARGEST_NUMBER:g}. Use larger units.")
    if "weight" in cells.places or "tier" in cells.places:
        neither = ~cells.given("weight") & ~cells.given("tier")
        cells.doubt(neither, "Sites with no weight and no tier were given a weight of 1 ({rows}).")
    return np.where(np.isnan(weights), 1.0, weights)


def holds_other_tiers(table: Table, place: int, tariff: Tariff) -> bool:
    """Whether a column headed "tier" ranks the sites in some other sense, such as gold and silver."""
    known = {_tier_key(name) for name in tariff.names}.union(*_SAME_TIERS)
    given = {_tier_key(text) for text in table.columns[place].drop_null().unique().to_pylist()}
    return bool(given) and not given & known


def _tiers(cells: Cells, tariff: Tariff) -> Texts:
    def cause(text: str) -> str:
        listed = ", ".join(tariff.names)
        return f'tier "{text}" is not in the tariff ({listed}). Correct it, or add {text} to the tariff.'

    exact = {name.casefold(): name for name in tariff.names}
    loose = {_tier_key(name): name for name in ("", *tariff.names)}
    for same in _SAME_TIERS:
        if listed := sorted(same & loose.keys()):
            loose = dict.fromkeys(same, loose[listed[0]]) | loose
    return cells.choices(
        "tier", lambda text: exact.get(text.casefold(), loose.get(_tier_key(text))), object, cause
    )


def _circuits(cells: Cells) -> Indices:
    counts = cells.numbers("circuits")
    usable = (counts >= 1) & (counts <= _MOST_CIRCUITS) & (counts == np.floor(counts))
    cells.refuse(
        "circuits", ~usable & ~np.isnan(counts), f"is not a whole number from 1 to {_MOST_CIRCUITS:,}."
    )
    untiered = (counts > 1) & ~cells.given("tier")
    cells.doubt(untiered, "Circuits count only for a site with a tier, so they change nothing in {rows}.")
    return np.where(usable, counts, 1).astype(np.int64)
