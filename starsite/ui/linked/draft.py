"""The two tables that a visitor edits on the page, and the plan that they give."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import BinaryIO, Self
from uuid import uuid4

import pandas as pd

from starsite import api, resources
from starsite.api.linked import link_switches
from starsite.files.formats.sources import Source
from starsite.files.inputs.linked import site_warnings, traffic_table
from starsite.files.inputs.matrix import read_traffic
from starsite.model.errors import StarsiteError
from starsite.model.linked import LinkedPlan
from starsite.model.plan import Plan, position_columns
from starsite.model.scenario import Scenario
from starsite.ui.linked.from_plan import starting_note, tables_of

METHODS = {"hyperboloid": "Hyperboloid approximation", "gradient": "Modified gradient (Lee)"}
TEXT_COLUMNS = ("name", "from", "to")

_SAMPLE = "Four regions"
_UNDO_STEPS = 100


@dataclass(eq=False)
class EditedTable:
    """A table in an editor: `base` as it was read, and `rows` with the user's edits."""

    base: pd.DataFrame
    rows: pd.DataFrame
    warnings: Sequence[str]  # from reading its file
    key: str = field(default_factory=lambda: f"table-{uuid4().hex}")

    @classmethod
    def of(cls, rows: pd.DataFrame, warnings: Sequence[str]) -> Self:
        """These rows for a new editor, which needs each column to be of one type."""
        types = {key: "string" if key in TEXT_COLUMNS else float for key in rows}
        base = rows.reset_index(drop=True).astype(types)
        return cls(base, base, warnings)


@dataclass(frozen=True, slots=True, eq=False)
class _Step:
    """One step of the undo history."""

    title: str
    tables: dict[str, tuple[pd.DataFrame, Sequence[str]]]  # the rows and the warnings
    method: str
    units: str
    opening: str


@dataclass(eq=False)
class Draft:
    """The Linked switches page's tables and settings as the user has edited them, and their plan."""

    title: str = ""
    tables: dict[str, EditedTable] = field(default_factory=dict)  # "sites" and "traffic"
    method: str = "hyperboloid"
    units: str = "mi"
    opening: str = field(default_factory=lambda: uuid4().hex)  # changes when other sites are opened
    follows: Scenario | None = None  # the Plan page's, which chose the tables, until the first edit
    file_error: str | None = None  # stays on screen until the next change
    refusal: str | None = None  # why the last edit was not made; it stays as long
    edits: int = 0  # counts changes
    # Tuples, so that a copy of the draft has a history of its own.
    past: tuple[_Step, ...] = ()
    future: tuple[_Step, ...] = ()
    _answer: tuple[object, LinkedPlan | str] | None = None  # with the settings that it is for

    def follow(self, scenario: Scenario, title: str, plan: Plan | None) -> None:
        """Start from this plan or else the sample, with nothing to undo."""
        if plan is not None:
            self.open_plan(title, plan)
        elif not self.tables or self.title != _SAMPLE:
            self.open_sample()
        self.past, self.follows = (), scenario

    def open_sample(self) -> None:
        with self._undoable():
            self._read_sites(resources.DATA / "linked_sites.csv")
            self._read_traffic(resources.DATA / "linked_traffic.csv")
            self.title = _SAMPLE

    def open_plan(self, title: str, plan: Plan) -> None:
        sites, traffic = tables_of(plan)
        with self._undoable():
            self._replace("sites", sites, ())
            self._replace("traffic", traffic, (starting_note(plan),))
            self.title, self.units, self.opening = title, plan.scenario.units or self.units, uuid4().hex

    def upload(self, name: str, file: BinaryIO) -> None:
        """A file that cannot be read leaves the table as it was."""
        try:
            with self._undoable():
                (self._read_sites if name == "sites" else self._read_traffic)(file)
                self.title = file.name
        except StarsiteError as error:
            self.file_error = str(error)

    def edit(self, name: str, rows: pd.DataFrame) -> None:
        with self._undoable():
            self.tables[name].rows = rows

    def edit_shown(self, name: str, key: str, rows: pd.DataFrame) -> None:
        """Take an edit from the editor with this key, unless its table has been replaced meanwhile."""
        if self.tables[name].key == key:
            self.edit(name, rows)
        else:
            self.refusal = (
                f"The {name.capitalize()} table had just been replaced, so your last edit was not made. "
                "Make it again if you still need it."
            )

    def choose(self, setting: str, value: str) -> None:
        with self._undoable():
            setattr(self, setting, value)

    def undo(self) -> None:
        if self.past:
            step, self.past, self.future = self.past[-1], self.past[:-1], (*self.future, self._step())
            self._restore(step)

    def redo(self) -> None:
        if self.future:
            step, self.future, self.past = self.future[-1], self.future[:-1], (*self.past, self._step())
            self._restore(step)

    def answer(self) -> LinkedPlan | str:
        """The plan, or why there is none. The tables may disagree while one of them is being changed."""
        settings = (self.method, self.units)
        if self._answer is None or self._answer[0] != settings:
            self._answer = settings, self._solve()
        return self._answer[1]

    @contextmanager
    def _undoable(self) -> Iterator[None]:
        """Make what happens inside one step of the history, unless it raises."""
        before = self._step()
        yield
        if before.tables:
            self.past, self.future = (*self.past, before)[-_UNDO_STEPS:], ()
        self._note_change()

    def _step(self) -> _Step:
        tables = {name: (table.rows, table.warnings) for name, table in self.tables.items()}
        return _Step(self.title, tables, self.method, self.units, self.opening)

    def _restore(self, step: _Step) -> None:
        for name, (rows, warnings) in step.tables.items():
            if rows is not self.tables[name].rows:
                self.tables[name] = EditedTable.of(rows, warnings)
        self.title, self.method, self.units, self.opening = step.title, step.method, step.units, step.opening
        self._note_change()

    def _note_change(self) -> None:
        self._answer = self.file_error = self.refusal = self.follows = None
        self.edits += 1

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
        self.opening = uuid4().hex

    def _read_traffic(self, source: Source) -> None:
        traffic = read_traffic(source, self.tables["sites"].rows["name"].dropna().to_numpy(object))
        self._replace("traffic", traffic_table(traffic), traffic.warnings)

    def _replace(self, name: str, table: pd.DataFrame, warnings: Sequence[str]) -> None:
        self.tables[name] = EditedTable(table, table, warnings)
