"""The two tables that a visitor edits on the page, and the plan that they give."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import BinaryIO
from uuid import uuid4

import pandas as pd

from starsite import api, resources
from starsite.api.linked import link_switches
from starsite.files.formats.sources import Source
from starsite.files.inputs.linked import site_warnings, traffic_table
from starsite.files.inputs.matrix import read_traffic
from starsite.model.errors import StarsiteError
from starsite.model.linked import LinkedPlan
from starsite.model.plan import position_columns

METHODS = {"hyperboloid": "Hyperboloid approximation", "gradient": "Modified gradient (Lee)"}


@dataclass(eq=False)
class EditedTable:
    """A table in an editor: `base` as it was read, and `rows` with the user's edits."""

    base: pd.DataFrame
    rows: pd.DataFrame
    warnings: Sequence[str]  # from reading its file
    key: str = field(default_factory=lambda: f"table-{uuid4().hex}")


@dataclass(eq=False)
class Draft:
    """The Linked switches page's tables and settings as the user has edited them, and their plan."""

    title: str = ""
    tables: dict[str, EditedTable] = field(default_factory=dict)  # "sites" and "traffic"
    method: str = "hyperboloid"
    units: str = "mi"
    file_error: str | None = None
    edits: int = 0  # counts changes to the tables
    _answer: tuple[object, LinkedPlan | str] | None = None  # with the settings that it is for

    def open_sample(self) -> None:
        self._read_sites(resources.DATA / "linked_sites.csv")
        self._read_traffic(resources.DATA / "linked_traffic.csv")
        self.title = "Four regions"

    def upload(self, name: str, file: BinaryIO) -> None:
        """A file that cannot be read leaves the table as it was."""
        try:
            (self._read_sites if name == "sites" else self._read_traffic)(file)
        except StarsiteError as error:
            self.file_error = str(error)
        else:
            self.title = file.name

    def edit(self, name: str, rows: pd.DataFrame) -> None:
        self.tables[name].rows, self._answer, self.file_error = rows, None, None
        self.edits += 1

    def answer(self) -> LinkedPlan | str:
        """The plan, or why there is none. The tables may disagree while one of them is being changed."""
        settings = (self.method, self.units)
        if self._answer is None or self._answer[0] != settings:
            self._answer = settings, self._solve()
        return self._answer[1]

    def _solve(self) -> LinkedPlan | str:
        name = "Sites"
        try:
            sites = api.read_sites(self._filled("sites"))
            name = "Traffic"
            return link_switches(sites, self._filled("traffic"), method=self.method, units=self.units)
        except StarsiteError as error:
            return str(error).replace("The table", f"The {name} table")

    def _filled(self, name: str) -> pd.DataFrame:
        return self.tables[name].rows.dropna(how="all").reset_index(drop=True)

    def _read_sites(self, source: Source) -> None:
        sites = api.read_sites(source)
        table = pd.DataFrame({"name": sites.names, **position_columns(sites.positions, sites.geographic)})
        self._replace("sites", table, site_warnings(sites))

    def _read_traffic(self, source: Source) -> None:
        traffic = read_traffic(source, self.tables["sites"].rows["name"].dropna().to_numpy(object))
        self._replace("traffic", traffic_table(traffic), traffic.warnings)

    def _replace(self, name: str, table: pd.DataFrame, warnings: Sequence[str]) -> None:
        self.tables[name] = EditedTable(table, table, warnings)
        self.edit(name, table)
