"""What the sections are made of: paragraphs, and tables whose cells are text, switches or shares."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from starsite.figures import style
from starsite.model.checks import Floats, Indices
from starsite.model.costs.measure import LoadUnit, Measure
from starsite.model.formatting import format_column, format_share
from starsite.model.plan import Plan
from starsite.model.sites import Sites

MOST_NAMED = 6  # switches, in a sentence
MOST_DISCUSSED = 30  # rows of a table in the body of the report
MOST_LISTED = 500  # and of one at its end
# Such as "ID", "site_id", "CustomerID" or "Store no.", but not "Paid" or "Country code".
_ID = re.compile(
    r"(?<![A-Z])ID$|[a-z]Id$|(?i:(?<![a-z])id(?![a-z])"
    r"|^(site|branch|store|customer|account|location|office)?[ _-]?(no|nr|number|code|ref|#)\.?$)"
)


class Badge(NamedTuple):
    """A switch, marked as on the map."""

    switch: int
    name: str
    existing: bool


class Share(NamedTuple):
    fraction: float
    text: str


Cell = str | Badge | Share


class Column(NamedTuple):
    head: str
    kind: Literal["text", "number", "switch", "share"]
    cells: Sequence[Cell]
    total: str = ""
    unit: str = ""


@dataclass(frozen=True, slots=True)
class Table:
    name: str  # its id in the page
    caption: str
    columns: Sequence[Column]
    note: str = ""

    @property
    def rows(self) -> list[tuple[Cell, ...]]:
        return list(zip(*(column.cells for column in self.columns), strict=True))


class KeyFigure(NamedTuple):
    label: str
    value: str
    note: str


class Section(NamedTuple):
    paragraphs: Sequence[str]
    tables: Sequence[Table] = ()


def switch_column(plan: Plan, switches: Indices, head: str = "Switch", total: str = "") -> Column:
    names, scenario = plan.network.names, plan.scenario
    badges = [Badge(each, names[each], each < scenario.existing_count) for each in switches]
    return Column(scenario.reword(head), "switch", badges, scenario.reword(total))


def site_columns(sites: Sites, rows: Indices, total: str = "") -> list[Column]:
    """The sites' names, and their IDs if the file has a column of them."""
    header = next((header for header in sites.extra if _ID.search(header)), None)
    ids = [] if header is None else [Column(header, "text", sites.extra[header][rows].tolist())]
    return [Column("Site", "text", sites.names[rows].tolist(), total), *ids]


def count_column(head: str, counts: Indices | Sequence[int], total: int | None = None) -> Column:
    return Column(head, "number", [f"{count:,}" for count in counts], "" if total is None else f"{total:,}")


def amount_column(head: str, amounts: Floats, unit: str) -> Column:
    return Column(head, "number", format_column(amounts)[:-1], unit=unit)


def cost_column(head: str, costs: Floats, measure: Measure, total: float | None = None) -> Column:
    """A column of costs, in which NaN stands for a blank."""
    texts = measure.format_column(costs, total or 0.0)
    return Column(head, "number", texts[:-1], "" if total is None else texts[-1], measure.unit)


def load_unit(sites: Sites) -> str:
    """A column of loads is in its own unit, such as pallets, which only its header tells."""
    if np.isnan(sites.loads).any():
        return LoadUnit.of(sites).name
    header = sites.reading.columns.get("load", "")
    return "" if header.lower() == "load" else header


def cost_head(plan: Plan) -> str:
    return "Dearest link" if plan.scenario.cost_model.minimax else "Total cost"


def share_column(parts: Floats, whole: float) -> Column:
    shares = parts / (whole or 1)
    return Column("Share", "share", [Share(share, format_share(share) if whole else "–") for share in shares])


def largest(values: Floats, most: int) -> Indices:
    """Every row in its order, or when there are too many, those with the largest values first."""
    return np.arange(len(values)) if len(values) <= most else np.argsort(-values, kind="stable")[:most]


def cut_note(shown: int, count: int, noun: str, which: str) -> str:
    if shown == count:
        return ""
    return f"Of {style.format_count(count, noun)}, this table has only the {shown:,} {which}."


def in_prose(items: Sequence[str]) -> str:
    """A, B and C. Semicolons part items that have commas of their own."""
    if len(items) < 3:
        return " and ".join(items)
    if any("," in item for item in items):
        return f"{'; '.join(items[:-1])}; and {items[-1]}"
    return f"{', '.join(items[:-1])} and {items[-1]}"
