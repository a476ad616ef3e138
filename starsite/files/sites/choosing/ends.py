"""Choose one of a row's places, such as a shipment's origin or destination, and keep its columns together."""

import re

import pyarrow.compute as pc

from starsite.files.sites.choosing.trial import try_column
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.sites.column_types import mostly
from starsite.files.tables.end_headers import end_header, is_known_end
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import COORDINATES, PAIRS, header_words
from starsite.model.errors import InputError

End = dict[str, int]  # the column of each part

_LEADING = ("lat", "position", "x", "city", "zip", "place")
_SELDOM_SITES = ("billing", "supplier", "facility")
_MORE_VARIED = 4  # times as many different places: the many are the sites, and the few serve them
_MOST_COLUMNS = 300
_NEARLY_ALL = 0.8


def choose_end(search: ColumnSearch) -> None:
    """Set aside the columns of every end but one. Raises `InputError` if it is unclear which is meant."""
    table = search.table
    ends = _ends(table, search.role_columns.get("served_by"))
    if table.known_roles and "lat" in search.role_columns:
        return
    _set_aside_replaced(search, ends)
    if len(ends) < 2:
        return
    meant = _chosen_end(search, ends)
    if meant is None:
        rivals = _rivals(table, ends)
        if not rivals:
            return
        meant = _likeliest(search, rivals) if len(rivals) > 1 else next(iter(rivals))
    _keep(search, ends, meant)


def _ends(table: Table, served_by: int | None) -> dict[str, End]:
    found = {
        col: parsed
        for col, header in enumerate(table.headers[:_MOST_COLUMNS])
        if col not in table.untitled
        and col != served_by
        and table.columns[col].null_count < len(table)
        and (parsed := end_header(header))
    }
    towns = [end for part, end in found.values() if part == "city"]
    states = [end for part, end in found.values() if part == "state"]
    # Each "State" of "Origin, State, Destination, State" belongs to the place before it.
    headed = {end for part, end in found.values() if part in ("city", "place") and is_known_end(end)}
    by_order = len(headed - {"customer"}) > 1 and "" not in towns
    ends: dict[str, End] = {}
    last = ""
    for col, (part, end) in found.items():
        if part == "place" and end.isdigit() and "" in towns and end not in towns + states:
            continue  # a line of an address
        if part in ("city", "place"):
            last = end
        elif by_order and last and (not end or (end.isdigit() and end not in headed)):
            repeated = sum(other.part == part for other in found.values()) > 1
            end = last if repeated or part in ("state", "zip") else end
        ends.setdefault(end, {}).setdefault(part, col)
    return ends


def _set_aside_replaced(search: ColumnSearch, ends: dict[str, End]) -> None:
    """When the user passes over "City" or "ZIP" for another column, its companions must not overrule that."""
    table, chosen, plain = search.table, search.role_columns, ends.get("", {})
    for role, companion in (("city", "zip"), ("zip", "city")):
        if role not in chosen or role not in plain or _alike(table, {role: chosen[role]}, plain):
            continue
        parts = [companion]
        if role == "zip" or try_column(table, chosen[role], plain).share < _NEARLY_ALL:
            parts.append("state")
        search.set_aside.update(plain[part] for part in parts if part in plain)


def _chosen_end(search: ColumnSearch, ends: dict[str, End]) -> str | None:
    """The end of the columns that the user has chosen."""
    end_of = {col: end for end, parts in ends.items() for col in parts.values()}
    roles = [role for role in (*COORDINATES, "city", "zip", "state") if role in search.role_columns]
    chosen = {end_of[col]: col for role in roles if (col := search.role_columns[role]) in end_of}
    if len(mixed := [col for end, col in chosen.items() if is_known_end(end)]) > 1:
        listed = quoted(search.table.headers[col] for col in mixed)
        search.warnings.append(f"{listed} seem to be of different places, but were read as one, as chosen.")
    if located := [end for end in chosen if _lead(ends[end])]:
        return located[0]
    if search.role_columns.keys() & {*COORDINATES, "city", "zip"}:
        # A column of no end, such as "Market", takes nothing from the ends that there are.
        return "" if any(_lead(ends[end]) for end in ends if is_known_end(end)) else None
    name = search.role_columns.get("name", -1)
    end = end_of.get(name, "")
    return end if is_known_end(end) and name in (ends[end].get("city"), ends[end].get("zip")) else None


def _lead(parts: End) -> str | None:
    """The part that places this end best, if any places it."""
    halves = {first for first, second in PAIRS if second not in parts}
    return next((part for part in _LEADING if part in parts and part not in halves), None)


def _rivals(table: Table, ends: dict[str, End]) -> dict[str, End]:
    """The ends that each give a place of their own. Empty if the columns are all of one place."""
    leads = {end: lead for end, parts in ends.items() if (lead := _lead(parts))}
    if leads.get("") in COORDINATES:
        # Plain coordinates are the site's own, so nothing needs to be looked up.
        leads = {end: lead for end, lead in leads.items() if not end or is_known_end(end)}
        leads = {end: lead for end, lead in leads.items() if lead != "place"}
    # "Lat DMS" and "Lat DD" are forms of one position.
    leads = {e: lead for e, lead in leads.items() if lead not in COORDINATES or not e or is_known_end(e)}
    if any(lead in COORDINATES for lead in leads.values()):
        leads = {e: lead for e, lead in leads.items() if lead != "place" or e in ("origin", "destination")}
    contested = [end for end in leads if any(_clash(ends, end, other) for other in ends if other != end)]
    rivals: dict[str, End] = {}
    for end in sorted(contested, key=bool):
        col = ends[end][leads[end]]
        repeats = any(_alike(table, ends[end], kept) for kept in rivals.values())
        sure = leads[end] != "place" and (not end or is_known_end(end) or leads[end] != "city")
        if not repeats and (sure or _holds_places(table, col, ends[end])):
            rivals[end] = ends[end]
    return rivals


def _clash(ends: dict[str, End], one: str, other: str) -> bool:
    """Whether two sets of columns cannot be of the same place."""
    first, second = (ends[end].keys() - {"name"} for end in (one, other))
    if is_known_end(one) and is_known_end(other):
        return bool(first and second)
    ways = {"origin", "destination"} & {one, other}
    return bool((first & second) - {"place"}) or bool(ways and _lead(ends[one]) and _lead(ends[other]))


def _alike(table: Table, one: End, other: End) -> bool:
    """Whether both hold the same places, as "city" and "city_ascii" do."""
    part = _lead(one)
    if part is None or part not in other:
        return False
    first, second = (table.columns[end[part]] for end in (one, other))
    if part != "city":
        return bool(first.equals(second))
    differ = pc.not_equal(first, second).fill_null(True)
    pairs = zip(
        *(cells.filter(differ)[:200].fill_null("").to_pylist() for cells in (first, second)), strict=True
    )
    return all(header_words(a) == header_words(b) or not (a + b).isascii() for a, b in pairs)


def _holds_places(table: Table, col: int, parts: End) -> bool:
    if mostly(table, col, is_number):
        return "place" in parts and mostly(table, col, re.compile(r"\d{5}").fullmatch)
    return try_column(table, col, parts).share >= 0.5


def _likeliest(search: ColumnSearch, rivals: dict[str, End]) -> str:
    table = search.table
    leads = {end: _lead(parts) or "" for end, parts in rivals.items()}
    header = {end: table.headers[rivals[end][lead]] for end, lead in leads.items()}
    counts = {end: _different_places(table, parts) for end, parts in rivals.items()}
    most, runner_up = sorted(counts, key=counts.__getitem__, reverse=True)[:2]
    usual = [end for end in rivals if end not in _SELDOM_SITES and (not end or is_known_end(end))]
    if leads.get("") in COORDINATES:
        meant, reason = "", ""
        if not any(leads[end] in COORDINATES for end in usual if end):
            return meant
    elif len(usual) == 1 and (counts[usual[0]] > 1 or counts[most] == 1):
        meant, reason = usual[0], ""
    elif counts[most] > 1 == counts[runner_up]:
        meant, reason = most, ", which is the same in every row"
    elif counts[most] >= _MORE_VARIED * counts[runner_up]:
        meant, reason = most, f", which has only {counts[runner_up]:,} different places"
    else:
        ways = dict.fromkeys(_how_to_choose(search, lead) for lead in leads.values())
        raise InputError(
            f"{table.label} gives more than one place in each row ({quoted(header.values())}). "
            f"To say which is meant, {' or '.join(ways)}."
        )
    others = [end for end in rivals if end != meant]
    change = _how_to_choose(search, leads[others[0]])
    search.warnings.append(
        f'The sites are placed by "{header[meant]}", not by {quoted(header[end] for end in others)}'
        f"{reason if len(others) == 1 else ''}. To use another, {change}."
    )
    return meant


def _how_to_choose(search: ColumnSearch, part: str) -> str:
    if part in ("position", "x"):
        return "keep its columns and remove the others"
    return search.how_to_choose("city" if part == "place" else part)


def _different_places(table: Table, parts: End) -> int:
    lead = _lead(parts) or ""
    cols = [parts[part] for part in (lead, "lon", "y", "city", "state", "zip") if part in parts]
    return max(int(pc.count_distinct(table.columns[col]).as_py()) for col in cols)


def _keep(search: ColumnSearch, ends: dict[str, End], meant: str) -> None:
    own = ends.get(meant, {})
    for end, parts in ends.items():
        if end == meant:
            continue
        known = is_known_end(end) and (is_known_end(meant) or not own)
        apart = known or ((is_known_end(end) or is_known_end(meant)) and _is_own_place(parts, own))
        for part, col in parts.items():
            # A customer's name goes with whichever of the customer's addresses is read.
            names_site = part in ("name", "place") and end in ("", "customer")
            if not names_site and (apart or (part in own and part != "name")):
                search.set_aside.add(col)
    if not search.role_columns.keys() & {"city", "zip"} or _lead(own) not in COORDINATES:
        for part in ("zip", "country", "state", "city"):
            if part in own and own[part] in search.free():
                search.take(part, [own[part]])
    if _lead(own) == "place" and own["place"] in search.free():
        search.take("zip" if mostly(search.table, own["place"], is_number) else "city", [own["place"]])
    if _lead(own) in ("lat", "x"):
        for part in ("lat", "lon") if "lat" in own else ("x", "y"):
            search.take(part, [own[part]] if own[part] in search.free() else [])


def _is_own_place(parts: End, other: End) -> bool:
    """Whether these columns give a place of their own, rather than complete the other's."""
    lead = _lead(parts)
    return lead is not None and (lead in other or (lead == "city" and _lead(other) == "place"))
