"""Find the column that names the sites."""

import re

from starsite.files.sites import column_types
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import HEADERS, KEYWORDS, OTHER_NAMES, mentions, phrases

_OWN_NAMES = (*KEYWORDS["name"], *phrases("site name, naam"))
_ID_WORDS = phrases("id, code, no, nr, num, number, ref, key, código, número, nummer, 编号, 代码")
_THINGS = (
    *HEADERS["name"],
    *phrases("pop, po p, cust, kunden, account, shop, outlet, plant, tower, cell, dealer, filial, loc"),
)


def name_column(search: ColumnSearch) -> int | None:
    """A column of names, else of towns, else of the sites' IDs, else of any varied text."""
    table, words = search.table, search.words
    free = [at for at in search.free() if at in words]
    exact = [at for at in search.fitting("name") if words[at] in HEADERS["name"]]
    # Under "name" itself, digits are names too.
    own = [at for at in exact if words[at] in _OWN_NAMES and table.sample(at, 1)]
    longer = [
        at for at in free if mentions(words[at], KEYWORDS["name"]) and not mentions(words[at], OTHER_NAMES)
    ]
    keyed = [at for at in exact if words[at] not in HEADERS["city"]]
    towns = [at for at in exact if at not in keyed]
    if named := [*own, *column_types.wordy(table, keyed + longer), *keyed]:
        return named[0]
    towns += column_types.wordy(table, search.fitting("city"))
    towns += [search.role_columns["city"]] if "city" in search.role_columns else []
    ids = [at for at in free if _is_id(table, at, words[at])]
    of_sites = [at for at in ids if mentions(words[at], _THINGS)]
    # Towns that repeat do not tell the sites apart.
    if towns and not (of_sites and len(set(sample := table.sample(towns[0]))) < len(sample)):
        return towns[0]
    texts = [at for at in column_types.wordy(table, search.free()[:50]) if _varied(table, at)]
    return next(iter(of_sites + texts + ids), None)


def _is_id(table: Table, col: int, words: str) -> bool:
    if not table.sample(col, 1) or re.search(r"\b(number|no|numero) (of|de)\b", words):
        return False
    if words == "id" or words in ("pop", "po p"):
        return True
    marked = mentions(words, _ID_WORDS) or "#" in table.headers[col]
    told = marked and (words in _ID_WORDS or mentions(words, _THINGS))
    padded = column_types.mostly(table, col, re.compile(r"0\d+").fullmatch, 0.2)
    return (
        (told or padded)
        and not mentions(words, (*OTHER_NAMES, "phone", "tel", "fax"))
        and _varied(table, col)
    )


def _varied(table: Table, col: int) -> bool:
    texts = table.sample(col)
    coded = any(
        column_types.mostly(table, col, form.fullmatch)
        for form in (column_types.TIER, column_types.YES_OR_NO)
    )
    return not coded and 2 * len(set(texts)) > len(texts)
