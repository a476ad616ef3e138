"""Read the site columns of a table: each row's weight, tier, circuits and the rest of `SITE_COLUMNS`."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from starsite.files.sites.column_types import amounts
from starsite.files.sites.tier_names import name_tiers
from starsite.files.sites.weight_units import split_units, unit_factors
from starsite.files.tables.cells import Cells
from starsite.files.tables.split_numbers import warn_of_split_numbers
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import header_words, phrases
from starsite.model.checks import Flags, Floats, Indices, Texts, and_more
from starsite.model.costs.tariff import Tariff
from starsite.model.site_columns import CIRCUITS, LOAD, SITE_COLUMNS, TIER, WEIGHT, SiteColumn

_YES = "yes, y, true, t, 1, 1.0, x, on, sí, sim, s, verdadero, verdadeiro, oui, o, vrai,  ja, j, wahr, 是, 有"
_NO = "no, n, false, f, 0, 0.0, off, none, n/a, na, não, falso, non, faux, nein, falsch, 否, 无"
_YES_OR_NO = dict.fromkeys(phrases(_YES), True) | dict.fromkeys(phrases(_NO), False)
_TICKS = dict.fromkeys("✓✔☑✅√", True) | dict.fromkeys(("-", "\u2013", "\u2014", "☐", "✗"), False)

_Reader = Callable[[Cells, SiteColumn], Any]


def read_demand(cells: Cells, tariff: Tariff) -> dict[str, Any]:
    """An array for each site column, by its field of `Sites`, with an entry for every row, good or bad."""
    by_type: dict[type, _Reader] = {float: _amounts, int: _counts, bool: _flags, str: _texts}
    # These have a check or a warning beyond that of their type.
    by_column: dict[SiteColumn, _Reader] = {
        WEIGHT: _weights,
        TIER: partial(_tiers, tariff=tariff),
        CIRCUITS: _circuits,
        LOAD: _loads,
    }
    return {
        column.field: by_column.get(column, by_type[column.value_type])(cells, column)
        for column in SITE_COLUMNS
    }


def unused_weight_warnings(cells: Cells) -> list[str]:
    """When nothing weighs the sites, point out the columns of numbers that might."""
    if "weight" in cells.role_columns or "tier" in cells.role_columns:
        return []
    candidates = [cells.table.headers[col] for col in amounts(cells.table, set(cells.role_columns.values()))]
    if not candidates:
        return []
    return [
        f"Every site weighs 1. To weigh them by a column ({quoted(candidates)}), choose it as the weight."
    ]


def _amounts(cells: Cells, column: SiteColumn) -> Floats:
    numbers = cells.numbers(column.key)
    warn_of_split_numbers(cells, column.key)
    too_low = f"below {column.least:g}" if column.least else "negative"
    cells.refuse(column.key, numbers < column.least, f"is {too_low}. Use {column.least:g} or more.")
    cells.refuse(column.key, numbers > column.most, f"is beyond {column.most:g}. Use larger units.")
    return np.where(np.isnan(numbers), column.default, numbers)


def _counts(cells: Cells, column: SiteColumn) -> Indices:
    numbers = cells.numbers(column.key)
    usable = column.in_range(numbers)
    cells.refuse(column.key, ~usable & ~np.isnan(numbers), f"is not {column.whole_range}.")
    return np.where(usable, numbers, column.default).astype(np.int64)


def _flags(cells: Cells, column: SiteColumn) -> Flags:
    return cells.choices(
        column.key,
        lambda text: _yes_or_no(text) if text else column.default,
        bool,
        lambda text: f'{column.key} "{text}" is unclear. Write yes or no.',
    )


def _texts(cells: Cells, column: SiteColumn) -> Texts:
    texts: Texts = cells.text(column.key).fill_null(column.default).to_numpy(zero_copy_only=False)
    return texts


def _yes_or_no(text: str) -> bool | None:
    if text in _TICKS:
        return _TICKS[text]
    # Without their signs, -1 would be a yes and #N/A a no.
    return None if text[0] in "-#" else _YES_OR_NO.get(header_words(text))


def _weights(cells: Cells, column: SiteColumn) -> Floats:
    weights = _amounts(cells, column)
    if "weight" in cells.role_columns or "tier" in cells.role_columns:
        neither = ~cells.given("weight") & ~cells.given("tier")
        cells.warn(neither, "Sites with no weight and no tier were given a weight of 1 ({rows}).")
    return weights


def _loads(cells: Cells, column: SiteColumn) -> Floats:
    table, units = split_units(cells.table, cells.role_columns, column.key)
    loads = _amounts(cells.with_table(table), column)
    return loads if units is None else loads * unit_factors(cells, units, column.key)


def holds_other_tiers(table: Table, col: int, tariff: Tariff) -> bool:
    """Whether a column headed "tier" ranks the sites in some other sense, such as gold and silver."""
    counts = _text_counts(table.columns[col])
    return bool(counts) and not any(name_tiers(counts, tariff)[0].values())


def _text_counts(texts: pa.Array) -> Counter[str]:
    return Counter({each["values"]: each["counts"] for each in texts.drop_null().value_counts().to_pylist()})


def _tiers(cells: Cells, column: SiteColumn, tariff: Tariff) -> Texts:
    def cause(text: str) -> str:
        listed = ", ".join(tariff.names)
        return f'tier "{text}" is not in the tariff ({listed}). Correct it, or add {text} to the tariff.'

    named, by_speed = name_tiers(_text_counts(cells.text(column.key)), tariff)
    if pairs := [f'"{text}" as "{name}"' for text, name in by_speed.items()]:
        listed = ", ".join(pairs[:8]) + and_more(len(pairs), 8)
        cells.note(f"Link types of one speed were read as one: {listed}.")
    return cells.choices(column.key, named.get, object, cause)


def _circuits(cells: Cells, column: SiteColumn) -> Indices:
    counts = _counts(cells, column)
    untiered = (counts > 1) & ~cells.given("tier")
    cells.warn(untiered, "Circuits count only for a site with a tier, so they change nothing in {rows}.")
    return counts
