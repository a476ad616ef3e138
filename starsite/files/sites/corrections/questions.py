"""What to ask the user about a table's rows. Rows with the same fault in the same words share a question."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from starsite.files.sites.columns import Roles
from starsite.files.sites.corrections.locations import Location, town_location
from starsite.files.sites.corrections.placing import Placed, placed_by_name, town_of
from starsite.files.sites.demand import read_demand
from starsite.files.sites.positions.plausibility import on_earth
from starsite.files.sites.rows import Rows
from starsite.files.tables.cells import Cells
from starsite.files.tables.end_headers import end_header
from starsite.files.tables.table import Table, quoted
from starsite.files.tables.vocabulary import COORDINATES
from starsite.model.costs.tariff import Tariff

_RIVALS = re.compile(
    r'more than one (?:column could be the (?P<role>\w+) column|[^("]+) \((?P<rivals>".*?")\)\.'
)


@dataclass(frozen=True, slots=True)
class ColumnQuestion:
    """Several columns of which the user must choose one."""

    roles: Mapping[str, str]  # the role that each would get, by its header


@dataclass(frozen=True, slots=True)
class PlaceQuestion:
    """Rows whose place was not found or is in doubt."""

    subject: Placed
    rows: tuple[int, ...]
    choices: tuple[Location, ...] = ()  # namesakes or near spellings, best first
    taken: str = ""  # the town that stands if the user says nothing; without one, the rows are bad
    remark: str = ""  # why that town is in doubt


@dataclass(frozen=True, slots=True)
class TierQuestion:
    """Rows with the same tier, which the tariff lacks."""

    text: str
    rows: tuple[int, ...]


def column_question(table: Table, roles: Roles) -> ColumnQuestion | None:
    """The choice that the reader asks for, if its refusal names rival columns."""
    asked = _RIVALS.search((roles.problem or "").removeprefix(table.label))
    if asked is None:
        return None
    rivals = [header for header in table.headers if quoted([header]) in asked["rivals"]]
    return ColumnQuestion({header: asked["role"] or _place_role(header) for header in rivals})


def place_questions(rows: Rows) -> tuple[PlaceQuestion, ...]:
    """In the file's order."""
    cells, points = rows.cells, rows.positions.points
    numbers = cells.table.rows
    found = on_earth(points) if rows.positions.geographic else np.isfinite(points).all(axis=1)
    lost = cells.errors.bad & ~found & ~cells.table.overfull
    questions = _town_questions(rows)
    lost &= ~np.isin(numbers, [row for question in questions for row in question.rows])
    questions += [PlaceQuestion(row, (row,)) for row in numbers[lost].tolist()]
    return tuple(sorted(questions, key=lambda question: question.rows[0]))


def tier_questions(table: Table, col: int | None, tariff: Tariff) -> tuple[TierQuestion, ...]:
    if col is None:
        return ()
    cells = Cells(table, {"tier": col})
    read_demand(cells, tariff)
    unknown, by_text = cells.errors.bad & ~table.overfull, defaultdict(list)
    for row, text in zip(
        table.rows[unknown].tolist(), table.columns[col].filter(unknown).to_pylist(), strict=True
    ):
        by_text[text].append(row)
    return tuple(TierQuestion(text, tuple(rows)) for text, rows in by_text.items())


def _place_role(header: str) -> str:
    found = end_header(header)
    return found.part if found and found.part in (*COORDINATES, "zip") else "city"


def _town_questions(rows: Rows) -> list[PlaceQuestion]:
    if rows.geocoded is None:
        return []
    cells, geocoded = rows.cells, rows.geocoded
    indices = np.flatnonzero(placed_by_name(cells))
    unsettled = np.isnan(rows.positions.points[indices, 0]) | (geocoded.matches["Place"] != "").to_numpy()
    by_town = defaultdict(list)
    for match in geocoded.choices:
        if unsettled[match] and not cells.table.overfull[indices[match]]:
            by_town[town_of(cells, indices[match])].append(match)
    taken, remarks = geocoded.matches["Place"].tolist(), geocoded.matches["Note"].tolist()
    return [
        PlaceQuestion(
            town,
            tuple(cells.table.rows[indices[matches]].tolist()),
            tuple(map(town_location, geocoded.choices[matches[0]])),
            taken[matches[0]],
            remarks[matches[0]],
        )
        for town, matches in by_town.items()
    ]
