"""Find the columns of a tariff or a list of locations by their headers alone."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow.compute as pc

from starsite.files.tables.money import periods_in, without_money_words
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import header_words
from starsite.model.checks import Floats
from starsite.model.errors import InputError

# What is left of a header's currency and period, and other words that do not tell its role.
_UNDERSTOOD = re.compile(r"\b(per circuit|recurring)\b|\b(in|and)$|\bin (?=per\b)")
_SPEED_UNIT = r" ?(?P<prefix>[kmgtKMGT])(?:bps|bit(?:/?s)?|b/s)$"
_MEGABITS = {"k": 1e-3, "m": 1.0, "g": 1e3, "t": 1e6}


def all_words(header: str) -> str:
    """With those in brackets, where "Cost (per year)" differs from "Cost"."""
    return header_words(re.sub(r"[()\[\]]", " ", header))


def find_columns(table: Table, patterns: Mapping[str, str]) -> dict[str, int]:
    """The column of each role whose pattern fits a header. A header takes the first role that fits.

    Among several for one role, the one that bears the role's own name is meant, or else the monthly one.
    """
    fitting: dict[str, list[int]] = {}
    for col, header in enumerate(table.headers):
        words = _telling_words(header)
        if role := next((role for role, pattern in patterns.items() if re.fullmatch(pattern, words)), None):
            fitting.setdefault(role, []).append(col)
    role_columns = {}
    for role, found in fitting.items():
        named = [col for col in found if all_words(table.headers[col]) == all_words(role)]
        named = named or [col for col in found if periods_in(table.headers[col]) in ([], ["month"])]
        if len(named or found) > 1:
            listed = quoted([table.headers[col] for col in found])
            raise InputError(f'{table.label}: more than one column could be "{role}" ({listed}). Rename one.')
        role_columns[role] = (named or found)[0]
    return role_columns


def _telling_words(header: str) -> str:
    """Without its currency and period, unless it has no other words, like "MRC" or "Per month"."""
    words = " ".join(_UNDERSTOOD.sub(" ", all_words(without_money_words(header))).split())
    return words or all_words(header)


def without_speed_units(table: Table, col: int | None) -> tuple[Table, Floats]:
    """With "10 Gbps" cut to "10", and the Mbit/s in each row's unit: its own, or else the header's."""
    if col is None:
        return table, np.ones(len(table))
    cells = table.columns[col]
    own = pc.extract_regex(cells, _SPEED_UNIT).flatten()[0].to_pylist()
    named = re.search(r"\b([kmgt]) ?b(ps|its?| s)\b", all_words(table.headers[col]))
    factors = np.array([_MEGABITS[(unit or (named[1] if named else "m")).lower()] for unit in own])
    return table.with_column(col, pc.replace_substring_regex(cells, _SPEED_UNIT, "")), factors
