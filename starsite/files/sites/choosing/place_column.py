"""Find the columns that place the sites by name or postal code, trying them where no header tells."""

import re

from starsite.files.sites import column_types
from starsite.files.sites.choosing.trial import Trial, try_column
from starsite.files.sites.column_search import ColumnSearch
from starsite.files.tables.table import quoted
from starsite.files.tables.vocabulary import (
    ADDRESSES,
    COORDINATES,
    HEADERS,
    PLACES,
    SHORT_POSTAL,
    mentions,
    phrases,
)
from starsite.model.errors import InputError

_OTHER_POSITIONS = phrases(
    "geom, geometry, geojson, wkb, wkt, shape, coordinates, coords, position, gps, mgrs, usng, utm, geohash, "
    "plus code, grid ref, grid reference, gridref, ngr, what3words, h3, locator, coordenadas, koordinaten"
)
# Many people and firms bear the name of a town.
_PEOPLE = phrases(
    "customer, client, cliente, kunde, company, firma, contact, manager, owner, rep, driver, surname, "
    "last name, first name, carrier, brand, product, status, type, category, segment, region"
)
_ENOUGH = 0.5  # of a column's cells must be places
_CLEAR_LEAD = 0.15
_MOST_TRIED = 10  # columns


def find_areas(search: ColumnSearch) -> None:
    """Take the postal code, the country and the state."""
    table = search.table
    short = [at for at in search.free() if mentions(search.words.get(at, ""), SHORT_POSTAL)]
    coded = [at for at in short if column_types.holds_postal_codes(table, at)]
    search.take("zip", [at for at in search.fitting("zip") if table.sample(at, 1)] + coded)
    for role in ("country", "state"):
        found = [at for at in search.fitting(role) if not mentions(search.words[at], ("city",))]
        search.take(role, column_types.wordy(table, found))


def find_place(search: ColumnSearch, name: int | None) -> None:
    """Take the column of towns. `name`, the column of the sites' names, may be that one too."""
    table, role_columns = search.table, search.role_columns
    search.take("city", column_types.wordy(table, search.fitting("city")))
    if coordinates := [role_columns[role] for role in COORDINATES if role in role_columns]:
        if table.columns[coordinates[0]].null_count and not role_columns.keys() & {"city", "zip"}:
            addresses = [at for at in search.free() if search.words.get(at) in ADDRESSES][:1]
            search.take("city", [at for at in addresses if try_column(table, at, role_columns).share])
        return
    if not role_columns.keys() & {"city", "zip"}:
        blank = [at for at in search.free() if at in table.untitled and column_types.holds_zips(table, at)]
        if search.words or (name is None and len(table.headers) < 3):
            search.take("zip", blank)
    if search.words and search.is_open("city") and "zip" not in role_columns:
        _try_columns(search, name)
    if unread := _unread_positions(search):
        used = [table.headers[role_columns[role]] for role in ("city", "zip") if role in role_columns]
        if used:
            search.warnings.append(f"{unread} The sites are placed by {quoted(used)}.")


def _try_columns(search: ColumnSearch, name: int | None) -> None:
    table = search.table
    free = column_types.wordy(table, [*search.free()[:50], *([] if name is None else [name])])
    texts = sorted(dict.fromkeys(free), key=lambda at: (not _announces_place(search, at), at != name))
    trials = {at: try_column(table, at, search.role_columns) for at in texts[:_MOST_TRIED]}
    variety = {at: len(set(table.sample(at))) for at, trial in trials.items() if trial.share >= _ENOUGH}
    scores = {
        at: _score(search, at, trials[at], count / max(variety.values())) for at, count in variety.items()
    }
    ranked = sorted((at for at in scores if scores[at] > 0), key=scores.__getitem__, reverse=True)
    sure = bool(ranked) and (_announces_place(search, ranked[0]) or trials[ranked[0]].qualified >= _ENOUGH)
    if not sure:
        if unread := _unread_positions(search):
            raise InputError(
                f"{table.label}: {unread} Give latitude and longitude. "
                f"If a column holds towns, {search.how_to_choose('city')}."
            )
        # An address that cannot be placed is to be reported, and not replaced by a name that is a town too.
        announced = [at for at in trials if _announces_place(search, at)]
        whole = [at for at in announced if column_types.mostly(table, at, re.compile(",").search)]
        ranked = whole[:1] or ranked or [at for at in announced if at == name or trials[at].share][:1]
    if not ranked:
        if empty := [at for at in search.fitting("city") + search.fitting("zip") if not table.sample(at, 1)]:
            search.hint = f' "{table.headers[empty[0]]}" is empty.'
        elif name in trials and name is not None:
            search.hint = f' "{table.headers[name]}" does not seem to hold towns. {trials[name].failure}.'
        return
    best, *others = ranked
    others = [at for at in others if not table.columns[at].equals(table.columns[best])]
    if not sure and (close := [at for at in others if scores[best] - scores[at] < _CLEAR_LEAD]):
        raise InputError(
            f"{table.label}: more than one column could hold the sites' towns "
            f"({quoted(table.headers[at] for at in (best, *close))}). "
            f"To say which does, {search.how_to_choose('city')}."
        )
    search.take("city", [best])
    if search.words.get(best, "") not in HEADERS["city"]:
        passed = f", not {quoted(table.headers[at] for at in others)}" if others else ""
        search.warnings.append(f'With no coordinates, "{table.headers[best]}" was read as places{passed}.')


def _announces_place(search: ColumnSearch, col: int) -> bool:
    return mentions(search.words.get(col, ""), (*ADDRESSES, *PLACES))


def _score(search: ColumnSearch, col: int, trial: Trial, variety: float) -> float:
    """How likely the column holds the sites' places. `variety` compares it with the most varied rival."""
    words, announced = search.words.get(col, ""), _announces_place(search, col)
    if not announced and trial.qualified < _ENOUGH:
        different = len(set(search.table.sample(col)))
        if (mentions(words, _PEOPLE) and trial.share < 0.8) or (different == 1 < len(search.table)):
            return 0
    header = 0.5 if announced else -0.3 * mentions(words, _PEOPLE) + 0.2 * (words in HEADERS["name"])
    return trial.share + trial.qualified + header + 0.5 * variety


def _unread_positions(search: ColumnSearch) -> str:
    """A sentence about a column that is meant to give the positions, in a form that cannot be read."""
    table, coded = search.table, re.compile(r"\d.*\d|^\W*\w+\.\w+\.\w+$")
    for at in search.free():
        announced = mentions(search.words.get(at, ""), _OTHER_POSITIONS)
        if announced and column_types.mostly(
            table, at, lambda text: len(text) > 4 and coded.search(text[:99])
        ):
            example = table.sample(at, 1)[0][:40]
            return f'"{table.headers[at]}" gives positions in a form that is not read ({example}).'
    return ""


def guess_place(search: ColumnSearch, texts: list[int]) -> None:
    """With no headers, the town is the first of these columns that holds places. Its areas follow it."""
    table = search.table

    def holds_towns(index: int) -> bool:
        areas = dict(zip(("state", "country"), texts[index + 1 :], strict=False))
        return try_column(table, texts[index], areas).share >= _ENOUGH

    first = next(filter(holds_towns, range(min(len(texts), _MOST_TRIED))), 0) if len(texts) > 1 else 0
    for offset, role in enumerate(("city", "state", "country")):
        search.take(role, texts[first + offset :])
