"""Which work a browser tab starts from, and which save it writes to. No two open tabs write to the same.

A tab's workspace stays in memory after its connection ends, since a save lacks the history and the review.
"""

import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from starsite.files.project.document import read_project, write_project
from starsite.ui.autosave.linked import read_linked, write_linked
from starsite.ui.autosave.memory import copy_linked, copy_workspace, estimate_bytes
from starsite.ui.autosave.saver import Saver
from starsite.ui.autosave.store import LINKED, PROJECT, SaveFolder, new_id, saving_is_on, valid_id
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.opening import first_workspace

# The bounds on the closed tabs of all visitors together.
DAYS_IN_MEMORY = 7
MEGABYTES_IN_MEMORY = 500

_tab_by_path: dict[Path, "Tab"] = {}
_claiming = threading.Lock()


class Tab:
    """One browser tab's link to its work, in memory and on disk."""

    _workspace: Workspace

    def __init__(self, saves: SaveFolder, is_open: Callable[[], bool]) -> None:
        self.id = ""
        self._saves, self._is_open = saves, is_open
        self._on_disk = saving_is_on()
        self._savers: dict[str, Saver] = {}
        self._versions: dict[str, object] = {}  # of each kind of file, as last saved
        self._changed_at = 0.0
        self._closed: tuple[float, int] | None = None  # when it was found closed, and its bytes

    def start(self, wanted: object) -> Workspace:
        """The work of the tab that the address names, or else the visitor's last."""
        saves, own = self._saves, valid_id(wanted)
        others = _tabs_of(saves)
        for tab in others:
            tab.wait()
        if earlier := next((tab for tab in others if tab.id == own), None):
            self._take_up(earlier)
        elif self._on_disk:
            self._load(own)
        else:
            self._copy_last(others)
        if self._on_disk:
            if self.id == own:
                # Writing again would make a tab that was only refreshed count as the last work.
                for kind, version in self._versions.items():
                    self._savers[kind].assume(version)
            saves.tidy({tab.id for tab in _tabs_of(saves) if tab is self or tab._is_open()})
            saves.note_visit()
        return self._workspace

    def save(self, workspace: Workspace) -> None:
        self._closed = None
        if _tab_by_path.get(self._saves.path(self.id)) is not self:
            # Another tab took the save over while this one's connection was down.
            self._claim(None)
        for kind, (version, make) in _contents(workspace).items():
            if version != self._versions.get(kind):
                self._versions[kind], self._changed_at = version, time.time()
            if self._on_disk:
                self._savers[kind].save(version, make)

    def wait(self, seconds: float | None = None) -> None:
        for saver in self._savers.values():
            saver.wait(seconds)

    @property
    def failure(self) -> str | None:
        return next((saver.failure for saver in self._savers.values() if saver.failure), None)

    def _take_up(self, earlier: "Tab") -> None:
        """A copy, because the earlier connection may yet come back."""
        self._workspace = copy_workspace(earlier._workspace, with_studies=not earlier._is_open())
        self._changed_at = earlier._changed_at
        if not earlier.failure and (not self._on_disk or self._saves.path(earlier.id).exists()):
            self._versions = earlier._versions.copy()
        self._claim(earlier.id)

    def _load(self, own: str | None) -> None:
        saves = self._saves
        saved, source = None, None
        for save in sorted(saves.tabs(), key=lambda save: save != own):
            if saved := saves.load(save, PROJECT, partial(read_project, "The save")):
                source = save
                break
        resumed = source is not None and source == own
        workspace = self._workspace = first_workspace(saved, resumed=resumed)
        if source is not None:
            workspace.linked = saves.load(source, LINKED, read_linked)
        workspace.notices += tuple(saves.notices)
        self._versions = {kind: version for kind, (version, _) in _contents(workspace).items()}
        self._claim(own if resumed else None)

    def _copy_last(self, others: list["Tab"]) -> None:
        """What a new tab would get from the disk, if saving were on."""
        if others:
            last = max(others, key=lambda tab: tab._changed_at)._workspace
            _, make = _contents(last)[PROJECT]
            self._workspace = first_workspace(read_project("The last work", make()))
            self._workspace.linked = last.linked and copy_linked(last.linked)
        else:
            self._workspace = first_workspace()
        self._claim(None)

    def _claim(self, wanted: str | None) -> None:
        """A refreshed tab gets its save back. A copy of a tab that is still open gets a new one."""
        saves = self._saves
        with _claiming:
            holder = _tab_by_path.get(saves.path(wanted)) if wanted else None
            self.id = wanted if wanted and not (holder and holder._is_open()) else new_id()
            self._savers = {kind: Saver(saves, saves.path(self.id, kind)) for kind in (PROJECT, LINKED)}
            _tab_by_path[saves.path(self.id)] = self

    def _has_edits(self) -> bool:
        work = self._workspace
        return bool(work.can_undo or work.can_redo or work.review or work.linked)


def has_work(saves: SaveFolder) -> bool:
    return bool(_tabs_of(saves) or (saving_is_on() and saves.tabs()))


def note_visits() -> None:
    """An open tab is a visit, however long it lies idle."""
    for tab in _all_tabs():
        if tab._is_open():
            tab._saves.note_visit()


def forget_closed_tabs(now: float) -> None:
    """Keep within the bounds. Tabs without edits go first, then the oldest. One stays whatever its size."""
    closed = []
    for tab in _all_tabs():
        if tab._is_open():
            tab._closed = None
        else:
            since, size = tab._closed = tab._closed or (now, estimate_bytes(tab._workspace))
            closed.append((tab._has_edits(), since, size, tab))
    held = 0
    for _, since, size, tab in sorted(closed, key=lambda each: each[:2], reverse=True):
        fits = not held or held + size <= MEGABYTES_IN_MEMORY * 10**6
        if fits and now - since <= DAYS_IN_MEMORY * 24 * 3600:
            held += size
            continue
        with _claiming:
            if _tab_by_path.get(path := tab._saves.path(tab.id)) is tab:
                del _tab_by_path[path]


def _all_tabs() -> list[Tab]:
    with _claiming:
        return list(_tab_by_path.values())


def _tabs_of(saves: SaveFolder) -> list[Tab]:
    return [tab for tab in _all_tabs() if tab._saves.folder == saves.folder]


def _contents(workspace: Workspace) -> dict[str, tuple[object, Callable[[], bytes]]]:
    """For each kind of file, a value that changes with its content, and the way to make that content."""
    study, plan, draft = workspace.study, workspace.finished_plan(), workspace.linked
    contents: dict[str, tuple[object, Callable[[], bytes]]] = {
        PROJECT: (
            (study, plan),
            partial(write_project, study.title, study.scenario, plan, study.saved, autosave=True),
        )
    }
    if draft is not None:
        copy = copy_linked(draft)
        contents[LINKED] = (draft.edits, draft.title, draft.method, draft.units), partial(write_linked, copy)
    return contents
