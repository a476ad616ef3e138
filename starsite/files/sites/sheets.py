"""Which of a source's tables lists the sites."""

from starsite.files.sites.columns import COORDINATES, Choices, find_roles, quoted
from starsite.files.tables.header import arrange
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import hinted_role


def choose_table(found: list[Table], chosen: Choices, has_crs: bool) -> Table:
    """The first with coordinates, or else with place names. A sheet named Sites goes before its equals."""
    tables = [arrange(table, [header for header in chosen.values() if header]) for table in found]
    if len(tables) == 1:
        return tables[0]
    roles = {table: find_roles(table, chosen, has_crs) for table in tables}

    def rank(table: Table) -> int:
        places = roles[table].places
        if roles[table].problem or not len(table):
            return 0
        titled = {role for role, place in places.items() if place not in table.untitled}
        if titled & set(COORDINATES):
            return 4
        if places.keys() & {"lat", "position"}:
            return 3
        return 2 if any(hinted_role(table.headers[at]) in ("city", "zip") for at in places.values()) else 1

    def named(table: Table) -> bool:
        return (table.sheet or "").casefold() == "sites"

    best = max(
        tables, key=lambda table: (rank(table), named(table), not rank(table) and len(roles[table].places))
    )
    others = [table for table in tables if table is not best]
    notes = [
        f"{other.label} also lists sites, but only {best.label} was read."
        for other in others
        if rank(other) > 1
    ]
    if not roles[best].places.keys() & {"weight", "tier"}:
        notes += [
            f"Every site weighs 1: {other.label} has {quoted(amounts)}, but sheets are not joined. "
            "Copy the weights into a column beside the sites."
            for other in others
            if (amounts := [header for header in other.headers if hinted_role(header) == "weight"])
        ]
    return best.noting(*notes)
