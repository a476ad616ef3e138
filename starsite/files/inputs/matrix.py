"""Read traffic between named ends, from a matrix or from rows of from, to and flow."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa

from starsite.files.formats.sources import Source, read_tables
from starsite.files.tables.cells import Cells
from starsite.files.tables.numbers import is_number
from starsite.files.tables.row_errors import name_rows
from starsite.files.tables.table import Table, filled, quoted
from starsite.files.tables.vocabulary import header_words
from starsite.model.checks import LARGEST_NUMBER, Floats, Indices, Texts
from starsite.model.errors import InputError

_HEADERS = {
    "from": ("from", "source", "origin", "src", "from site", "switch"),
    "to": ("to", "target", "destination", "dest", "dst", "to site"),
    "flow": ("flow", "flows", "traffic", "demand", "volume", "amount", "weight", "quantity", "value"),
}


@dataclass(frozen=True, slots=True, eq=False)
class Traffic:
    """Flows between named ends, with an entry for each row of a list or each cell of a matrix."""

    label: str
    names: Texts | None  # what `origin` and `target` count; None if they count the sites themselves
    origin: Indices
    target: Indices
    flow: Floats
    rows: Indices  # where each entry stands in the table
    warnings: tuple[str, ...]

    def where(self, name: int) -> str:
        """The start of a message about one of the names."""
        rows = np.unique(self.rows[self.origin == name])
        rows = rows if len(rows) else np.unique(self.rows[self.target == name])
        return f"{self.label}, {name_rows(rows)}"


def read_traffic(source: Source, sites: Texts) -> Traffic:
    """The names of the sites tell a matrix's labels from its numbers, and which sheet holds it."""
    known = {name.casefold() for name in sites}
    if isinstance(source, pd.DataFrame):
        source = _with_labels(source)
    found = read_tables(source, None, "flow")
    tables = [table for table in found if table.headers and _holds_traffic(table, known)]
    # A blank corner still tells a matrix when none of its names is known.
    tables = tables or [table for table in found if table.headers[:1] == ("",)]
    if not tables:
        raise InputError(
            f'{found[0].label} holds no flows. Give it the columns "from", "to" and "flow", or make it '
            "a matrix with the sites' names in its first row and column."
        )
    table, *others = tables
    passed_over = [f"{other.label} also holds flows, but only {table.label} was read." for other in others]
    table = replace(table, warnings=(*table.warnings, *passed_over))
    role_columns = _list_columns(table)
    if role_columns:
        return _read_list(table, role_columns)
    return _read_matrix(table, known, len(sites), numbered=isinstance(source, pd.DataFrame))


def _with_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """A matrix's index labels its rows even if it has no name."""
    index = frame.index
    if index.nlevels > 1 or index.name is not None or isinstance(index, pd.RangeIndex):
        return frame
    labels = not pd.api.types.is_integer_dtype(index) or index.isin(frame.columns).all()
    return frame.rename_axis(index="(labels)") if labels else frame


def _holds_traffic(table: Table, known: Collection[str]) -> bool:
    named = [header.casefold() in known for header in table.headers]
    # Two names and a number are a list's first flow, with no headers above it.
    headless = named == [True, True, False] and _all_numbers(table.headers[2:])
    return bool(_list_columns(table)) or (any(named) and not headless) or _all_numbers(table.headers)


def _all_numbers(texts: Sequence[str]) -> bool:
    return all(is_number(text) for text in texts if text)


def _list_columns(table: Table) -> dict[str, int]:
    """Empty unless the table has a column for each end."""
    words = [header_words(header) for header in table.headers]
    found = {
        role: [col for header in headers for col, text in enumerate(words) if text == header]
        for role, headers in _HEADERS.items()
    }
    if not (found["from"] and found["to"]):
        return {}
    if not found["flow"] and len(words) == 3:
        found["flow"] = list({0, 1, 2} - {found["from"][0], found["to"][0]})
    for role, cols in found.items():
        if len(cols) != 1:
            raise InputError(
                f'{table.label} needs exactly one "{role}" column. Its columns are {quoted(table.headers)}.'
            )
    return {role: cols[0] for role, cols in found.items()}


def _read_list(table: Table, role_columns: dict[str, int]) -> Traffic:
    cells = Cells(table, role_columns)
    whole = cells.given("from") & cells.given("to") & cells.given("flow")
    cells.errors.add(~whole, lambda _: "from, to or flow is blank. Fill it in, or remove the row.")
    flow = _amounts(cells, "flow")
    _refuse_bad_rows(cells)
    ends = np.concatenate([cells.text(role).to_numpy(zero_copy_only=False) for role in ("from", "to")])
    names, codes = _coded(ends)
    origin, target = codes.reshape(2, -1)
    again = pd.Index(origin * len(names) + target).duplicated()
    cells.warn(again, "Rows with the same from and to were added together ({rows}).")
    return Traffic(table.label, names, origin, target, flow, table.rows, (*table.warnings, *cells.warnings()))


def _read_matrix(table: Table, known: Collection[str], sites: int, numbered: bool) -> Traffic:
    """`numbered` says that the headers 0, 1, 2 and so on are a DataFrame's own, and not a row of flows."""
    table = _without_blank_edges(table)
    headers, first = table.headers, table.columns[0].fill_null("").to_pylist()
    origins: Sequence[str] | None = None
    targets: Sequence[str] | None = None
    if numbered and headers == tuple(map(str, range(len(headers)))):
        pass
    elif _all_numbers(headers) and not _labelled_by_numbers(headers, first, known):
        table = _with_header_as_row(table)
    elif len(headers) == len(table) and _all_numbers(first) and headers[0].casefold() in known:
        origins = targets = headers
    elif len(headers) == len(table) + 2 and _all_numbers(headers[1:]) and headers[0].casefold() in known:
        origins = targets = [headers[0], *first]
        table = _with_header_as_row(replace(table, headers=headers[1:], columns=table.columns[1:]))
        table = replace(table, headers=tuple(targets))
    else:
        origins, targets = first, headers[1:]
        table = replace(table, headers=headers[1:], columns=table.columns[1:])
    height, width = len(table), len(table.headers)
    if origins is None or targets is None:
        if (height, width) != (sites, sites):
            raise InputError(
                f"{table.label} is a {height:,} × {width:,} matrix, but there are {sites:,} sites. "
                "Give it a row and a column for each site, in their order, or label them by name."
            )
        names, down, across = None, np.arange(sites), np.arange(sites)
        table = replace(table, headers=tuple(str(col + 1) for col in range(width)))
    else:
        _check_labels(table.label, "row", origins)
        _check_labels(table.label, "column", targets)
        names, codes = _coded(np.array([*origins, *targets], dtype=object))
        down, across = codes[:height], codes[height:]
    table = replace(table, headers=tuple(f"in column {header}," for header in table.headers))
    cells = Cells(table, {str(col): col for col in range(width)})
    flow = np.array([_amounts(cells, role) for role in cells.role_columns]).T.ravel()
    _refuse_bad_rows(cells)
    origin, target, rows = np.repeat(down, width), np.tile(across, height), np.repeat(table.rows, width)
    return Traffic(table.label, names, origin, target, np.nan_to_num(flow), rows, table.warnings)


def _without_blank_edges(table: Table) -> Table:
    """A matrix may start anywhere in a sheet, and lines of text may end in a separator."""
    used = [col for col, cells in enumerate(table.columns) if table.headers[col] or filled(cells).any()]
    kept = slice(used[0], used[-1] + 1)
    return replace(table, headers=table.headers[kept], columns=table.columns[kept])


def _labelled_by_numbers(headers: Sequence[str], first: Sequence[str], known: Collection[str]) -> bool:
    """Sites may be named 1, 2, 3, and then only the empty corner and the names tell labels from flows."""
    labels = headers[1:]
    return (
        not headers[0]
        and len(set(labels)) == len(labels)
        and all(text in known for text in (*labels, *first))
    )


def _with_header_as_row(table: Table) -> Table:
    columns = tuple(
        pa.concat_arrays([pa.array([header or None], column.type), column])
        for header, column in zip(table.headers, table.columns, strict=True)
    )
    rows = np.append(table.rows[0] - 1 if len(table) else 1, table.rows)
    return replace(table, columns=columns, rows=rows, overfull=np.append(False, table.overfull))


def _check_labels(label: str, axis: str, names: Sequence[str]) -> None:
    if not names or not all(names):
        raise InputError(f"{label}: every {axis} of flows needs a name, as in the first row and column.")
    if repeated := [name for name, count in Counter(map(str.casefold, names)).items() if count > 1]:
        raise InputError(f"{label} has more than one {axis} for {quoted(repeated)}. Keep one for each name.")


def _coded(texts: Texts) -> tuple[Texts, Indices]:
    codes, names = pd.factorize(texts)
    return np.asarray(names, dtype=object), codes.astype(np.int64)


def _amounts(cells: Cells, role: str) -> Floats:
    amounts = cells.numbers(role)
    cells.refuse(role, amounts < 0, "is negative. Use 0 or more.")
    cells.refuse(role, amounts > LARGEST_NUMBER, f"is beyond {LARGEST_NUMBER:g}. Use larger units.")
    return amounts


def _refuse_bad_rows(cells: Cells) -> None:
    cells.errors.add(cells.table.overfull, lambda _: "it has more cells than the first row.")
    if cells.errors.bad.any():
        # Not the error that offers to skip the rows: a flow left out would change the weights unseen.
        raise InputError(str(cells.errors.error()))
