"""Find the column that weighs the sites, and the one that gives its unit."""

import re

import numpy as np

from starsite.files.sites import column_types
from starsite.files.sites.choosing.term_columns import has_figures, weigh_by_lone_load
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.sites.weight_units import (
    SHORT_SPEED,
    is_amount_with_unit,
    is_speed_header,
    unit_in_header,
    unit_named,
)
from starsite.files.tables.numbers import both_readings, is_number
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import IDENTIFIERS, NOT_AMOUNTS, mentions, phrases

_TOTALS = phrases(
    "total, totals, totale, totaal, sum, suma, soma, somme, summe, gesamt, insgesamt, annual, yearly, ytd, "
    "fy, full year, 合计, 总计, итого"
)
_UNIT_HEADERS = phrases("unit, units, uom, unidad, unidade, unité, unità, einheit, eenheid, 单位")
_NOT_DEMAND = phrases("capacity, capacidad, capacité, kapazität, max, maximum, min, minimum, payload, stock")
_PEOPLE = phrases("pop, population")


def find_weight(search: ColumnSearch) -> None:
    """Take the weight, unless the user has settled it, and then its unit and the load's."""
    if search.is_open("weight"):
        _choose(search)
    weigh_by_lone_load(search)
    for role in ("weight", "load"):
        if role in search.role_columns:
            search.take(f"{role} unit", _unit_columns(search, search.role_columns[role]))


def _choose(search: ColumnSearch) -> None:
    table, words = search.table, search.words
    headed = dict.fromkeys(search.fitting("weight") + search.mentioning("weight"))
    fitting = [at for at in headed if _may_be_amount(words[at])]
    # A POP may be a point of presence, and traffic may be "high".
    usable = [at for at in fitting if has_figures(table, at) or words[at] == "weight"]
    measured = [] if "tier" in search.role_columns else [at for at in _measured(search) if at not in usable]
    usable = _with_mass_first(table, _with_pop_settled(search, usable, measured), measured) or measured
    totals = [
        at for at in column_types.amounts(table, search.taken()) if mentions(words.get(at, ""), _TOTALS)
    ]
    totals = [at for at in totals if _may_be_amount(words[at])]
    if total := [at for at in totals if _adds_up(search, at, usable)][:1]:
        search.take("weight", total)
        search.warnings.append(
            f'The weights are those in "{table.headers[total[0]]}", the sum of other columns.'
        )
        return
    search.take("weight", usable)
    bare_totals = [at for at in totals if words[at] in _TOTALS]
    if usable and (others := [at for at in dict.fromkeys(usable + bare_totals) if at != usable[0]]):
        passed = quoted(table.headers[at] for at in others)
        as_load = " To count another column against a capacity, choose it as the load (--load)."
        search.warnings.append(
            f'The weights are those in "{table.headers[usable[0]]}", not those in {passed}.'
            + (as_load if search.can_choose and "load" not in search.role_columns else "")
        )
    elif not usable and (worded := [at for at in fitting if table.sample(at, 1) and words[at] != "pop"]):
        passed = quoted(table.headers[at] for at in worded)
        search.warnings.append(f"The weights are not taken from {passed}, for lack of numbers.")


def _may_be_amount(words: str) -> bool:
    plain = re.sub(r"\b(per|por|par|pro|a|number of) \w+|\bfull year\b|(?<=\w) year$", "", words)
    return not mentions(plain, (*IDENTIFIERS, *NOT_AMOUNTS))


def _with_mass_first(table: Table, usable: list[int], measured: list[int]) -> list[int]:
    """Beside tonnes, pallets are the second amount: freight is paid for by mass."""

    def measures(col: int) -> str | None:
        unit = unit_in_header(table.headers[col])
        return unit and unit.measures

    masses = [at for at in measured if measures(at) == "mass"]
    return masses + usable if usable and measures(usable[0]) == "pallets" else usable


def _measured(search: ColumnSearch) -> list[int]:
    """The columns whose header or cells give a unit of goods or of traffic, such as tonnes or Gbps."""
    table = search.table

    def is_measured(col: int) -> bool:
        header = table.headers[col]
        speed = is_speed_header(header)
        headed = speed or unit_in_header(header) is not None

        def is_amount(text: str) -> bool:
            short = speed and bool(re.match(SHORT_SPEED, text))
            return short or (headed and is_number(text)) or is_amount_with_unit(text)

        return column_types.mostly(table, col, is_amount)

    words = {at: search.words.get(at, "") for at in search.free()[:100]}
    return [
        at
        for at in words
        if _may_be_amount(words[at]) and not mentions(words[at], _NOT_DEMAND) and is_measured(at)
    ]


def _with_pop_settled(search: ColumnSearch, usable: list[int], measured: list[int]) -> list[int]:
    """Numbers under "POP" are a population, or else those of points of presence."""
    table = search.table
    if not usable or search.words[pop := usable[0]] != "pop":
        return usable
    if rivals := [at for at in usable + measured if not mentions(search.words.get(at, ""), _PEOPLE)]:
        return [*rivals, pop]
    padded = column_types.mostly(table, pop, re.compile(r"0\d+").fullmatch, 0.05)
    if padded or (len(table) > 2 and column_types.counts_up(table, pop, 1)):
        return usable[1:]
    # A list leads with what names its rows.
    if pop == 0 and len(usable) == 1:
        others = quoted(table.headers[at] for at in column_types.amounts(table, {pop, *search.taken()}))
        search.warnings.append(
            f'"{table.headers[pop]}" was read as a population, and weighs the sites. If it numbers points of '
            f"presence, choose another weight{others and f' ({others})'}."
        )
    return usable


def _adds_up(search: ColumnSearch, total: int, usable: list[int]) -> bool:
    """Whether the column is the sum of the possible weights, or of a run of columns beside it."""
    table = search.table
    amounts = [at for at in column_types.amounts(table, search.taken())[:100] if at != total]
    before, after = [at for at in amounts if at < total][::-1], [at for at in amounts if at > total]
    readings = {at: both_readings(table.columns[at][:50]) for at in (total, *amounts)}
    for run in (before, after, [at for at in usable if at in amounts]):
        for mark in (0, 1):
            sums = np.nancumsum([readings[at][mark] for at in run], axis=0)
            stated = readings[total][mark]
            for count in range(2, len(run) + 1):
                fits = np.isclose(sums[count - 1], stated, rtol=0.005)[~np.isnan(stated)]
                related = not usable or usable[0] in (total, *run[:count])
                if related and len(fits) and fits.mean() >= 0.9:
                    return True
    return False


def _unit_columns(search: ColumnSearch, weight: int) -> list[int]:
    """The columns that may give each row's unit of weight, the nearest first."""
    table, own = search.table, set(search.words.get(weight, "").split())
    found = []
    for at in sorted(search.free()[:100], key=lambda at: abs(at - weight - 0.25)):
        words = search.words.get(at, "")
        headed = mentions(words, _UNIT_HEADERS)
        if (headed or at == weight + 1) and column_types.wordy(table, [at]):
            tied = headed and (own & set(words.split()) or words in (*_UNIT_HEADERS, "unit of measure"))
            few = len(set(table.sample(at))) < 10
            known = column_types.mostly(table, at, unit_named, 0.3 if headed else 0.9)
            if (known and (tied or at == weight + 1)) or (tied and few and abs(at - weight) == 1):
                found.append(at)
    return found
