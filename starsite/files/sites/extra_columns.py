"""The columns that travel with the sites as text, so that results can be joined back to the user's file."""

import re
from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import IDENTIFIERS, column_words, mentions
from starsite.model.checks import Flags, Texts

_PLACE_ROLES = ("city", "state", "country", "zip")
_EXPORTED = {"name", "redundant", "switch"}  # every table of sites with results has these
_RESULT = re.compile(r"(backup_)?(switch(_\w+)?|distance|cost|latency_ms(_estimate)?|link_moves)|plan|layer")


def result_columns(table: Table) -> set[int]:
    """In an exported plan, the columns of its results, and the empty ones of a map file's other layers."""
    if not _EXPORTED.issubset(table.headers):
        return set()
    return {
        col
        for col, header in enumerate(table.headers)
        if _RESULT.fullmatch(header) or table.columns[col].null_count == len(table)
    }


def extra_columns(table: Table, role_columns: Mapping[str, int], rows: Flags) -> dict[str, Texts]:
    """These rows' cells in the columns without a role, and in those of places and IDs, by header."""
    spent = {col for role, col in role_columns.items() if role not in ("name", *_PLACE_ROLES)}
    spent |= result_columns(table)
    spent |= {col for col in table.untitled if table.columns[col].null_count == len(table)}
    if (name := role_columns.get("name")) is not None:
        header = table.headers[name]
        is_place = any(role_columns.get(role) == name for role in _PLACE_ROLES)
        is_id = mentions(column_words(header), IDENTIFIERS) or "#" in header
        if header.casefold() == "name" or name in table.untitled or not (is_place or is_id):
            spent.add(name)
    return {
        header: _texts(table.columns[col].filter(rows))
        for col, header in enumerate(table.headers)
        if col not in spent
    }


def _texts(cells: pa.Array) -> Texts:
    """Equal cells share one string, which keeps a million states or owners small."""
    coded = cells.fill_null("").dictionary_encode()
    texts: Texts = coded.dictionary.to_numpy(zero_copy_only=False)[np.asarray(coded.indices)]
    return texts
