"""Bring weights or loads to one unit, where the cells or a column beside them give each row's own."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from starsite.files.tables.cells import Cells
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import column_words, header_words, mentions, phrases
from starsite.model.checks import Floats


class Unit(NamedTuple):
    """A unit, by its size among those that measure the same thing."""

    symbol: str
    measures: str
    size: float = 1


_POUND = 0.45359237
_TONNE, _TON = Unit("t", "mass", 1000), Unit("tons", "mass", 1000)
_SHORT_TON = Unit("short tons", "mass", 2000 * _POUND)
_MEGABIT = Unit("Mbit/s", "speed")
_SPELLINGS = {
    Unit("g", "mass", 1e-3): "g, gram, grams",
    Unit("kg", "mass"): "kg, kgs, kilo, kilos, kilogram, kilograms, kilogramm, 公斤, 千克",
    _TONNE: "t, mt, tonne, tonnes, tonnen, tonelada, toneladas, tonnellate, metric ton, metric tons, 吨",
    _TON: "ton, tons",
    _SHORT_TON: "short ton, short tons",
    Unit("kt", "mass", 1e6): "kt",
    Unit("oz", "mass", _POUND / 16): "oz, ounces",
    Unit("lb", "mass", _POUND): "lb, lbs, pound, pounds",
    Unit("bit/s", "speed", 1e-6): "bps, bit/s",
    **{
        Unit(f"{prefix}bit/s", "speed", size): "#bps, #bit/s, #b/s, #bit, #bits".replace("#", prefix.lower())
        for prefix, size in (("k", 1e-3), ("M", 1), ("G", 1e3), ("T", 1e6))
    },
    **{Unit(f"{prefix}B", "data", 1e3**power): f"{prefix}B" for power, prefix in enumerate("MGTP")},
    Unit("L", "volume"): "l, litre, litres, liter, liters, litros",
    Unit("hL", "volume", 100): "hl",
    Unit("m³", "volume", 1000): "m3, m 3, cbm, cubic meters, cubic metres",
    Unit("ft³", "volume", 28.316846592): "ft3, cuft, cu ft, cubic feet",
    Unit("US gal", "volume", 3.785411784): "gal, gallon, gallons",
    **{Unit(f"{prefix}Wh", "energy", 1e3**power): f"{prefix}wh" for power, prefix in enumerate("kMG")},
    Unit("pallets", "pallets"): "pallet, pallets, plt, plts, palette, palettes, paletten, palets",
    Unit("cases", "cases"): "case, cases, cs, carton, cartons, boxes, cajas, caixas, colis",
    Unit("pieces", "pieces"): "units, pcs, pieces, ea, each, stück, stk, unidades",
    Unit("TEU", "containers"): "teu, teus",
    Unit("truckloads", "truckloads"): "truckload, truckloads, loads",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in phrases(spellings)}
_AMOUNT = r"^(?P<amount>[-+]?[0-9][0-9.,' ]*?) ?(?P<unit>[^0-9.,' +-][^0-9]{0,19}3?)$"
SHORT_SPEED = r"^([0-9.,]+) ?([KMGT])$"  # as in 10G
_SPEEDS = phrases("bandwidth, bandbreite, débit, ancho de banda, largura de banda, 带宽")
_PERIOD = re.compile(r"(?i)(/| per | a )(y|yr|year|a|mo|month|wk|week|d|day)$")


def unit_named(text: str) -> Unit | None:
    """The unit that this text spells, if any."""
    return _UNITS.get(header_words(text[:40].lower()))


def unit_in_header(header: str) -> Unit | None:
    """A unit of one or two letters counts only in brackets, as in "Output (t/yr)"."""
    for inside in re.findall(r"[(\[]([^()\[\]]*)[)\]]", header):
        if unit := unit_named(_PERIOD.sub("", inside)):
            return unit
    words = column_words(re.sub(r"[()\[\]]", " ", header).lower())
    telling = (text for text in _UNITS if len(text) > 3 or text in ("kg", "lbs", "m3", "teu", "吨"))
    return next((_UNITS[text] for text in telling if mentions(words, (text,))), None)


def is_speed_header(header: str) -> bool:
    """Whether the header speaks of a bandwidth, whatever its unit."""
    return mentions(column_words(header), _SPEEDS)


def is_amount_with_unit(text: str) -> bool:
    """Whether the text is like "450 kg". A single letter must stand apart, since 5G and 12T are names."""
    found = re.match(_AMOUNT, text[:60])
    return bool(found and unit_named(found["unit"]) and (len(found["unit"]) > 1 or " " in text))


def split_units(
    table: Table, role_columns: Mapping[str, int], role: str = "weight"
) -> tuple[Table, pa.Array | None]:
    """The table with "10 Gbps" cut to "10" in the role's column, and each row's unit if any row gives one."""
    col, unit_col = role_columns.get(role), role_columns.get(f"{role} unit")
    units = None if unit_col is None else table.columns[unit_col]
    if col is None:
        return table, units
    if is_speed_header(table.headers[col]) and any(
        re.search(SHORT_SPEED, text) for text in table.sample(col)
    ):
        table = table.with_column(
            col, pc.replace_substring_regex(table.columns[col], SHORT_SPEED, r"\1 \2bps")
        )
    if not any(map(is_amount_with_unit, table.sample(col))):
        return table, units
    amounts, suffixes = pc.extract_regex(table.columns[col], _AMOUNT).flatten()
    spelled = [text for text in suffixes.drop_null().unique().to_pylist() if unit_named(text)]
    known = pc.is_in(suffixes, pa.array(spelled, suffixes.type))
    others = pa.nulls(len(table), suffixes.type) if units is None else units
    return table.with_column(col, pc.if_else(known, amounts, table.columns[col])), pc.if_else(
        known, suffixes, others
    )


def unit_factors(cells: Cells, units: pa.Array, role: str = "weight") -> Floats:
    """What to multiply each row's amount by. A row whose unit cannot be converted is a bad row."""
    header, weighed = cells.header(role), cells.given(role)
    source = cells.header(f"{role} unit") if f"{role} unit" in cells.role_columns else header
    coded = units.fill_null("").dictionary_encode()
    texts, codes = coded.dictionary.to_pylist(), np.asarray(coded.indices)
    meant = [unit_named(text) if text else unit_in_header(header) for text in texts]
    # Beside pounds, a ton is the American one.
    ton = _SHORT_TON if any(unit and unit.symbol == "lb" for unit in meant) else _TONNE
    meant = [ton if unit == _TON else unit for unit in meant]
    counts = np.bincount(codes[weighed], minlength=len(texts))
    commonest = [at for at in np.argsort(-counts, kind="stable") if counts[at]]
    known = [unit for at in commonest if (unit := meant[at])]
    if len({meant[at] or texts[at].casefold() for at in commonest}) < 2:
        return np.ones(len(codes))
    if not known:
        listed = quoted((texts[at] for at in commonest), 5)
        cells.note(
            f'"{source}" gives different units ({listed}), but "{header}" was read as if all were one.'
        )
        return np.ones(len(codes))
    # Tiers and capacities are in Mbit/s.
    target = _MEGABIT if known[0].measures == "speed" else known[0]
    sizes = [
        unit.size / target.size if unit and unit.measures == target.measures else np.nan for unit in meant
    ]
    factors = np.array(sizes)[codes]

    def cause(index: int) -> str:
        text = " ".join(texts[codes[index]][:40].split())
        trouble = (
            f'the unit "{text}" in "{source}" is not one that converts'
            if text
            else f'"{source}" has no unit to convert'
        )
        return f"{trouble} to {target.symbol}, as in other rows. Give every {role} in one kind of unit."

    cells.errors.add(weighed & np.isnan(factors), cause)
    if converted := [
        unit for unit in dict.fromkeys(known) if unit.measures == target.measures and unit != target
    ]:
        rates = ", ".join(f"1 {unit.symbol} = {unit.size / target.size:g}" for unit in converted)
        cells.note(f'The {role}s were turned into {target.symbol}, by the units in "{source}" ({rates}).')
    return np.where(weighed & ~np.isnan(factors), factors, 1)
