"""The columns of a side file, such as a tariff, known by their headers alone."""

import re
from collections.abc import Mapping

from starsite.files.roles import quoted
from starsite.files.table import Table
from starsite.files.vocabulary import header_words
from starsite.model.errors import InputError

# Every price is in dollars a month, so these words tell nothing.
_UNDERSTOOD = re.compile(r"\b((per |a |and )?(month|mo)|monthly|(in )?(usd|dollars)|per circuit)\b")


def all_words(header: str) -> str:
    """With those in brackets, where "Cost (per year)" differs from "Cost"."""
    return header_words(re.sub(r"[()\[\]]", " ", header))


def find_columns(table: Table, patterns: Mapping[str, str]) -> dict[str, int]:
    """The place of each role whose pattern fits a header. A header takes the first role that fits."""
    places: dict[str, int] = {}
    for place, header in enumerate(table.headers):
        words = " ".join(_UNDERSTOOD.sub(" ", all_words(header)).split())
        role = next((role for role, pattern in patterns.items() if re.fullmatch(pattern, words)), None)
        if role in places:
            both = quoted([table.headers[places[role]], header])
            raise InputError(f'{table.label}: more than one column could be "{role}" ({both}). Rename one.')
        if role is not None:
            places[role] = place
    return places


def megabits(header: str) -> float:
    """The Mbit/s in the unit that a header names. 1 if it names none."""
    unit = re.search(r"\b([kgt]) ?b(ps|its?| s)\b", all_words(header))
    return {"k": 1e-3, "g": 1e3, "t": 1e6}[unit[1]] if unit else 1.0
