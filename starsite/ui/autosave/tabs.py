"""Which save a browser tab starts from, and which it writes to. No two open tabs write to the same."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

from starsite.files.project.document import read_project, write_project
from starsite.ui.autosave.linked import read_linked, write_linked
from starsite.ui.autosave.saver import Saver
from starsite.ui.autosave.store import LINKED, PROJECT, SaveFolder, new_id, valid_id
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.opening import first_workspace

_tab_by_path: WeakValueDictionary[Path, "Tab"] = WeakValueDictionary()
_claiming = threading.Lock()


class Tab:
    """One browser tab's link to its save."""

    def __init__(self, saves: SaveFolder, is_open: Callable[[], bool]) -> None:
        self.id = ""
        self._saves, self._is_open = saves, is_open
        self._savers: dict[str, Saver] = {}

    def start(self, wanted: object) -> Workspace:
        """The work of the tab that the address names, or else the visitor's last."""
        saves, own = self._saves, valid_id(wanted)
        for tab in self._visitors_tabs():
            tab.wait()
        saved, source = None, None
        for save in sorted(saves.tabs(), key=lambda save: save != own):
            if saved := saves.load(save, PROJECT, partial(read_project, "The save")):
                source = save
                break
        resumed = source is not None and source == own
        workspace = first_workspace(saved, resumed=resumed)
        if source is not None:
            workspace.linked = saves.load(source, LINKED, read_linked)
        workspace.notices += tuple(saves.notices)
        self._claim(own if resumed else None)
        if self.id == own:
            # Writing again would make a tab that was only refreshed count as the last work.
            for kind, (version, _) in _contents(workspace).items():
                self._savers[kind].assume(version)
        saves.tidy({self.id, *(tab.id for tab in self._visitors_tabs() if tab._is_open())})
        return workspace

    def save(self, workspace: Workspace) -> None:
        if _tab_by_path.get(self._saves.path(self.id)) is not self:
            # Another tab took the save over while this one's connection was down.
            self._claim(None)
        for kind, (version, make) in _contents(workspace).items():
            self._savers[kind].save(version, make)

    def wait(self, seconds: float | None = None) -> None:
        for saver in self._savers.values():
            saver.wait(seconds)

    @property
    def failure(self) -> str | None:
        return next((saver.failure for saver in self._savers.values() if saver.failure), None)

    def _claim(self, wanted: str | None) -> None:
        """A refreshed tab gets its save back. A copy of a tab that is still open gets a new one."""
        saves = self._saves
        with _claiming:
            holder = _tab_by_path.get(saves.path(wanted)) if wanted else None
            self.id = wanted if wanted and not (holder and holder._is_open()) else new_id()
            self._savers = {kind: Saver(saves, saves.path(self.id, kind)) for kind in (PROJECT, LINKED)}
            _tab_by_path[saves.path(self.id)] = self

    def _visitors_tabs(self) -> list["Tab"]:
        with _claiming:
            return [tab for tab in _tab_by_path.values() if tab._saves.folder == self._saves.folder]


def _contents(workspace: Workspace) -> dict[str, tuple[object, Callable[[], bytes]]]:
    """For each kind of file, a value that changes with its content, and the way to make that content."""
    study, plan, draft = workspace.study, workspace.finished_plan(), workspace.linked
    contents: dict[str, tuple[object, Callable[[], bytes]]] = {
        PROJECT: ((study, plan), partial(write_project, study.title, study.scenario, plan, study.saved))
    }
    if draft is not None:
        copy = replace(draft, tables={name: replace(table) for name, table in draft.tables.items()})
        contents[LINKED] = (draft.edits, draft.title, draft.method, draft.units), partial(write_linked, copy)
    return contents
