"""Find the columns of link types, loads and today's switches, which their headers alone do not settle."""

import re

from starsite.files.sites.column_search import ColumnSearch
from starsite.files.sites.column_types import mostly, wordy
from starsite.files.sites.weight_units import SHORT_SPEED, is_amount_with_unit, is_speed_header
from starsite.files.tables.numbers import is_number
from starsite.files.tables.table import Table
from starsite.files.tables.vocabulary import IDENTIFIERS, mentions, phrases
from starsite.model.costs.link_types import link_bandwidth

_LINKS = phrases(
    "link, links, uplink, circuit, access, line, connection, connectivity, wan, service, port, interface, "
    "transport, enlace, acceso, conexión, circuito, acesso, liaison, lien, accès, leitung, anschluss, "
    "anbindung, 线路, 链路"
)
_SPEEDS = phrases(
    "bandwidth, bw, speed, bandbreite, geschwindigkeit, débit, ancho de banda, largura de banda, velocidad, "
    "velocidade, 带宽"
)
_NOT_THE_LINK = (
    *IDENTIFIERS,
    *phrases("backup, secondary, product, name, traffic, usage, load, peak, demand"),
)
_FACILITY = (
    r"(hub|switch|warehouse|dc|depot|po ?p|facility|plant|(data|distribution|fulfil+ment) ?cent(er|re))"
    r"( (name|id|code))?"
)
_SERVING = re.compile(
    rf"(current(ly)? )?(served|serviced|supplied|homed) (by|from|to|at|on)( today| {_FACILITY})?"
    rf"|(current|home|serving|servicing|supplying|assigned|primary|existing|present|parent|today ?s)"
    rf" {_FACILITY}|{_FACILITY} today"
)


def find_served_by(search: ColumnSearch) -> None:
    worded = [at for at in search.free() if _SERVING.fullmatch(search.words.get(at, ""))]
    search.take(
        "served_by", [at for at in search.fitting("served_by") + worded if search.table.sample(at, 1)]
    )


def find_load(search: ColumnSearch) -> None:
    """A "load" may also be a kind of freight, such as FTL."""
    search.take_only("load", [at for at in search.fitting("load") if has_figures(search.table, at)])


def weigh_by_lone_load(search: ColumnSearch) -> None:
    """With nothing else to weigh the sites by, the column headed "load" does."""
    columns = search.role_columns
    if (
        "load" in columns
        and "load" not in search.closed
        and "tier" not in columns
        and search.is_open("weight")
    ):
        columns["weight"] = columns.pop("load")
        header = search.table.headers[columns["weight"]]
        search.warnings.append(f'The weights are those in "{header}", since no other column gives any.')


def find_link_types(search: ColumnSearch) -> None:
    """Take a column such as "Circuit" as the tier if its cells are link types and no weight is given."""
    if not search.is_open("tier"):
        return
    table = search.table
    found = [
        at
        for headers in (_LINKS, _SPEEDS)
        for at in search.free()
        if mentions(words := search.words.get(at, ""), headers)
        and not mentions(words, _NOT_THE_LINK)
        and _holds_link_types(table, at)
    ]
    if not found:
        return
    weights = [at for at in search.fitting("weight") if at not in found and has_figures(table, at)]
    if "weight" not in search.role_columns and not weights:
        search.take("tier", found)
    elif search.can_choose:
        search.warnings.append(
            f'"{table.headers[found[0]]}" holds link types, but only the weights count. '
            "To price the links by type, choose it as the tier (--tier)."
        )


def has_figures(table: Table, col: int) -> bool:
    return mostly(table, col, re.compile(r"\W*\d").match, 0.3)


def _holds_link_types(table: Table, col: int) -> bool:
    if not wordy(table, [col]) or not mostly(table, col, link_bandwidth):
        return False

    def is_amount(text: str) -> bool:
        return is_number(text) or is_amount_with_unit(text) or bool(re.match(SHORT_SPEED, text))

    # Under "Bandwidth" or "Uplink", nothing but amounts such as 37 Mbps are weights.
    may_weigh = is_speed_header(header := table.headers[col]) or "uplink" in header.casefold()
    return not (may_weigh and all(map(is_amount, table.sample(col))))
