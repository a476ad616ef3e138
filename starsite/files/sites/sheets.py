"""Choose which of a source's tables lists the sites."""

from starsite.files.sites.columns import Choices, find_roles
from starsite.files.tables.header import apply_header
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import COORDINATES, hinted_role


def choose_table(found: list[Table], chosen: Choices, has_crs: bool) -> Table:
    """The first with coordinates, or else with place names. A sheet named Sites goes before its equals."""
    tables = [apply_header(table, [header for header in chosen.values() if header]) for table in found]
    if len(tables) == 1:
        return tables[0]
    roles = {table: find_roles(table, chosen, has_crs) for table in tables}

    def rank(table: Table) -> int:
        role_columns = roles[table].role_columns
        if roles[table].problem or not len(table):
            return 0
        titled = {role for role, col in role_columns.items() if col not in table.untitled}
        if titled & set(COORDINATES):
            return 4
        if role_columns.keys() & {"lat", "position"}:
            return 3
        return (
            2 if any(hinted_role(table.headers[at]) in ("city", "zip") for at in role_columns.values()) else 1
        )

    def named(table: Table) -> bool:
        return (table.sheet or "").casefold() == "sites"

    best = max(
        tables,
        key=lambda table: (rank(table), named(table), not rank(table) and len(roles[table].role_columns)),
    )
    others = [table for table in tables if table is not best]
    notes = [
        f"{other.label} also lists sites, but only {best.label} was read."
        for other in others
        if rank(other) > 1
    ]
    if not roles[best].role_columns.keys() & {"weight", "tier"}:
        notes += [
            f"Every site weighs 1: {other.label} has {quoted(amounts)}, but sheets are not joined. "
            "Copy the weights into a column beside the sites."
            for other in others
            if (amounts := [header for header in other.headers if hinted_role(header) == "weight"])
        ]
    return best.noting(*notes)
