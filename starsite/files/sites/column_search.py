"""Match a table's headers to roles, and keep track of which columns are taken."""

from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import (
    HEADERS,
    KEYWORDS,
    column_words,
    mentions,
)
from starsite.model.errors import InputError

_OPTIONS = {"lat": ("latitude", "--lat"), "city": ("city", "--city"), "zip": ("postal code", "--postal-code")}


class ColumnSearch:
    """The roles given to a table's columns so far. A column goes by its index, from 0."""

    def __init__(self, table: Table, can_choose: bool) -> None:
        self.table = table
        self.can_choose = can_choose  # whether the user has a way to choose columns
        self.role_columns: dict[str, int] = {}
        self.warnings: list[str] = []
        self.closed: set[str] = set()  # roles that the user has settled
        self.set_aside: set[int] = set()  # the columns of a row's other places
        self.hint = ""  # what to add if no position is found
        self.words = {
            at: column_words(text) for at, text in enumerate(table.headers) if at not in table.untitled
        }

    def taken(self) -> set[int]:
        return {*self.role_columns.values(), *self.set_aside}

    def free(self) -> list[int]:
        taken = self.taken()
        return [at for at in range(len(self.table.headers)) if at not in taken]

    def is_open(self, role: str) -> bool:
        return role not in self.role_columns and role not in self.closed

    def place_is_chosen(self) -> bool:
        return bool(self.closed & self.role_columns.keys() & {"city", "zip"})

    def how_to_choose(self, role: str) -> str:
        """The words that follow "to use a column,", for the latitude, the city or the postal code."""
        title, option = _OPTIONS[role]
        if self.can_choose:
            return f"choose it as the {title} ({option})"
        return f'head it "{title}" and remove any other that gives a place'

    def take(self, role: str, fitting: list[int]) -> None:
        if fitting and self.is_open(role):
            self.role_columns[role] = fitting[0]

    def fitting(self, role: str) -> list[int]:
        """The free columns whose header announces the role, the most telling first."""
        if not self.is_open(role):
            return []
        free = {at: self.words[at] for at in self.free() if at in self.words}
        ranks = {header: rank for rank, header in reversed(list(enumerate(HEADERS[role])))}
        exact = sorted((at for at in free if free[at] in ranks), key=lambda at: ranks[free[at]])
        return exact or self.mentioning(role)

    def mentioning(self, role: str) -> list[int]:
        free = [at for at in self.free() if at in self.words and self.is_open(role)]
        return [at for word in KEYWORDS.get(role, ()) for at in free if mentions(self.words[at], (word,))]

    def take_only(self, role: str, fitting: list[int]) -> None:
        columns = self.table.columns
        fitting = [
            at for at in dict.fromkeys(fitting) if columns[at].null_count < len(columns[at])
        ] or fitting[:1]
        if any(not columns[at].equals(columns[fitting[0]]) for at in fitting[1:]):
            raise InputError(
                f"{self.table.label}: more than one column could be the {role} column "
                f"({quoted(self.table.headers[at] for at in fitting)}). Choose one, or rename the others."
            )
        self.take(role, fitting)
