"""Everything that one visitor is working on, in one object that the pages share."""

import threading
from collections import Counter, deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal
from uuid import uuid4

from geo.naming.index import Place
from starsite.model.errors import StarsiteError
from starsite.model.plan import Plan
from starsite.model.project import Saved
from starsite.model.scenario import Scenario
from starsite.model.sites import Sites
from starsite.ui.linked.draft import Draft
from starsite.ui.scenarios.state import ScenariosPageState
from starsite.ui.state.outdated import without_outdated_notes
from starsite.ui.state.pending import PendingEdits
from starsite.ui.state.planner import Planner, Status
from starsite.ui.state.preferences import Brush, CityEntry, Display, brush_for

if TYPE_CHECKING:
    from starsite.ui.review.state import Review

_UNDO_STEPS = 100


@dataclass(frozen=True, slots=True, eq=False)
class UnplacedRow:
    """A row that was typed in a table of locations, and that is not in its list yet."""

    cells: Mapping[str, Any]  # by column
    reason: str
    choices: tuple[Place, ...] = ()  # the towns that its name may mean


@dataclass(frozen=True, slots=True)
class Study:
    """One step of the undo history."""

    title: str
    scenario: Scenario
    # Edits keep this, and so the map keeps its pan and zoom until other sites are opened.
    opening: str = field(default_factory=lambda: uuid4().hex)
    saved: tuple[Saved, ...] = ()
    plan: Plan | None = None  # one that was chosen, and that a search might not find again
    unplaced: Mapping[str, tuple[UnplacedRow, ...]] = field(default_factory=dict)  # by table
    dismissed: frozenset[str] = frozenset()  # notes on files. The page hides them, and a report does not


@dataclass(frozen=True, slots=True)
class Selection:
    kind: Literal["site", "switch"]
    index: int


@dataclass(frozen=True, slots=True)
class TableDraft:
    """The Sites table holds the user's edits to `base`, and together they make `result`."""

    key: str
    base: Sites
    result: Sites
    tiers: tuple[str, ...]  # the choices in the Tier column
    hidden: frozenset[str]  # the keys of the columns that are left out


@dataclass(eq=False)
class Workspace:
    study: Study
    brush: Brush = field(default_factory=Brush)
    display: Display = field(default_factory=Display)
    city: CityEntry = field(default_factory=CityEntry)
    linked: Draft | None = None  # the Linked switches page's own tables, once it has been visited
    scenarios_page: ScenariosPageState = field(default_factory=ScenariosPageState)  # its choices and results
    review: "Review | None" = None  # an upload that waits for the user's word
    # Held while an upload is read, so that a run which starts meanwhile waits for its review.
    reading: threading.Lock = field(default_factory=threading.Lock)
    pending: PendingEdits = field(default_factory=PendingEdits)
    selection: Selection | None = None
    corners: list[list[float]] | None = None  # of the zone that is being drawn
    file_error: str | None = None  # stays on screen until the next change
    notices: tuple[str, ...] = ()  # about what was opened; they stay as long
    download_error: str | None = None  # why a file could not be written; it stays as long
    refusal: str | None = None  # why the last edit was not made; shown once
    revision: int = 0  # counts changes and refusals
    numbering: int = 0  # changes whenever an index may have come to mean another site or switch
    table_draft: TableDraft | None = None
    # For each table of locations, its editor's key and the unplaced rows that the editor began with.
    unplaced_shown: dict[str, tuple[str, tuple[UnplacedRow, ...]]] = field(default_factory=dict)
    widget_versions: Counter[str] = field(default_factory=Counter)
    events_applied: dict[str, int] = field(default_factory=dict)  # the last number from each map on screen
    _past: deque[Study] = field(default_factory=lambda: deque(maxlen=_UNDO_STEPS))
    _future: list[Study] = field(default_factory=list)
    _planner: Planner = field(default_factory=Planner)
    _last_good: Plan | None = None  # since these sites were opened

    def __post_init__(self) -> None:
        self.brush = brush_for(self.scenario)

    @property
    def scenario(self) -> Scenario:
        return self.study.scenario

    @property
    def shows_tiers(self) -> bool:
        sites = self.scenario.sites
        return self.display.tiers or bool(sites.tier_names) or not len(sites)

    def ask_for_tiers(self, wanted: bool) -> None:
        self.display.tiers = wanted
        self._drop_hidden_tier()

    def take_history(self, other: "Workspace") -> None:
        """Copy another workspace's Undo and Redo, with the plans that it has finished."""
        self._past, self._future = other._past.copy(), other._future.copy()
        for study in (*self._past, *self._future, self.study):
            if plan := other._planner.finished_plan(study.scenario):
                self._planner.adopt(plan, study.scenario)

    def status(self) -> Status:
        status = self._planner.status(self.scenario)
        self._last_good = status.plan or self._last_good
        return status

    def stop(self) -> None:
        self._planner.stop()

    def resume(self) -> None:
        self._planner.resume()

    def earlier_plan(self) -> Plan | None:
        """The last good plan, while the present scenario has none. It was made for other settings."""
        return self._last_good if self.status().plan is None and len(self.scenario.sites) else None

    def start_drawing(self) -> None:
        self.corners, self.selection = [], None

    def current_plan(self) -> Plan | None:
        """The best plan so far for the present scenario. None without sites, or while there is none yet."""
        return self.status().plan

    def finished_plan(self) -> Plan | None:
        return self._planner.finished_plan(self.scenario)

    def adopt(self, plan: Plan) -> None:
        """Show this plan for the present scenario, without searching."""
        self._planner.adopt(plan, self.scenario)

    def choose(self, plan: Plan, title: str) -> None:
        """Go over to exactly this plan and its settings. Undo brings back exactly the present one."""
        # A new object, so that the planner starts over even when the settings stay the same.
        chosen = replace(self.study, title=title, scenario=plan.scenario.with_options(), plan=plan)
        if chosen.scenario.sites is not self.scenario.sites:
            chosen = replace(chosen, opening=uuid4().hex)
        self.study = replace(self.study, plan=self.finished_plan())
        self._record(chosen)

    def open(self, title: str, scenario: Scenario, saved: tuple[Saved, ...] | None = None) -> None:
        """The saved scenarios stay, so that two lists of sites can be compared, unless others are given."""
        scenario = without_outdated_notes(scenario, scenario)
        self._record(Study(title, scenario, saved=self.study.saved if saved is None else saved))

    def set_saved(self, saved: Iterable[Saved]) -> None:
        self._record(replace(self.study, saved=tuple(saved)))

    def edit(self, change: Callable[[Scenario], Scenario]) -> bool:
        """Make a change that can be undone. If the model refuses it, keep the reason and return False."""
        try:
            scenario = without_outdated_notes(self.scenario, change(self.scenario))
        except StarsiteError as error:
            self.refuse(str(error))
            return False
        self._record(replace(self.study, scenario=scenario, plan=None))
        return True

    def refuse(self, reason: str) -> None:
        """Say why an edit was not made, and have the tables show what holds."""
        self.refusal = reason
        self.revision += 1

    def set_unplaced(self, table: str, rows: tuple[UnplacedRow, ...]) -> None:
        self.study = replace(self.study, unplaced={**self.study.unplaced, table: rows})

    def dismiss(self, notes: Iterable[str]) -> None:
        """Hide these notes on the files until other sites are opened."""
        self.study = replace(self.study, dismissed=self.study.dismissed.union(notes))

    def dismiss_messages(self) -> None:
        self.file_error, self.download_error, self.notices = None, None, ()

    def set_options(self, **options: Any) -> None:
        self.edit(lambda scenario: scenario.with_options(**options))

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def undo(self) -> None:
        if self._past:
            self._future.append(self.study)
            self._show(self._past.pop(), renumber=True)

    def redo(self) -> None:
        if self._future:
            self._past.append(self.study)
            self._show(self._future.pop(), renumber=True)

    def _record(self, study: Study) -> None:
        before, after = self.scenario, study.scenario
        renumber = (
            study.opening != self.study.opening
            or study.plan not in (None, self.finished_plan())
            or len(after.sites) < len(before.sites)
            or (after.switches, after.existing_count) != (before.switches, before.existing_count)
        )
        self._past.append(self.study)
        self._future.clear()
        self._show(study, renumber)

    def _show(self, study: Study, renumber: bool) -> None:
        tiers = ("", *study.scenario.tariff.names)
        if study.opening != self.study.opening or self.brush.tier not in tiers:
            self.brush = brush_for(study.scenario)
        if study.opening != self.study.opening:
            self._last_good = self.corners = None
        if renumber:
            self.numbering += 1
            self.selection = None
        if study.plan is not None:
            self._planner.adopt(study.plan, study.scenario)
        self.study = study
        self.revision += 1
        self.dismiss_messages()
        self._drop_hidden_tier()

    def _drop_hidden_tier(self) -> None:
        if not self.shows_tiers:
            self.brush.tier = ""
