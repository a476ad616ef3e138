"""Which save a browser tab starts from, and which it writes to. No two open tabs write to the same."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from weakref import WeakValueDictionary

from starsite.files.project.document import write_project
from starsite.ui.keeping.saver import Saver
from starsite.ui.keeping.shelf import Shelf, new_id, valid_id
from starsite.ui.opening import first_workspace
from starsite.ui.workspace import Workspace

_holders: WeakValueDictionary[Path, "Tab"] = WeakValueDictionary()
_claiming = threading.Lock()


@dataclass(eq=False)
class Tab:
    shelf: Shelf
    is_open: Callable[[], bool]
    id: str = ""
    saver: Saver | None = None

    def start(self, wanted: object) -> Workspace:
        """The work of the tab that the address names, or else the visitor's last."""
        own = valid_id(wanted)
        for holder in self._neighbours():
            holder.wait()
        saves = sorted(self.shelf.tabs(), key=lambda tab: tab != own)
        source, saved = next(((tab, work) for tab in saves if (work := self.shelf.load(tab))), (None, None))
        resumed = source is not None and source == own
        workspace = first_workspace(saved, resumed=resumed)
        workspace.notices += tuple(self.shelf.notices)
        saver = self._claim(own if resumed else None)
        if self.id == own:
            # Writing it again would make a tab that was only refreshed count as the last work.
            saver.assume((workspace.study, workspace.finished_plan()))
        self.shelf.tidy({self.shelf.path(tab.id) for tab in self._neighbours()})
        return workspace

    def save(self, workspace: Workspace) -> None:
        saver = self.saver
        if saver is None or _holders.get(saver.path) is not self:
            # Another tab took the save over while this one's connection was down.
            saver = self._claim(None)
        study, plan = workspace.study, workspace.finished_plan()
        saver.save((study, plan), partial(write_project, study.title, study.scenario, plan))

    def wait(self, seconds: float | None = None) -> None:
        if self.saver is not None:
            self.saver.wait(seconds)

    def _claim(self, wanted: str | None) -> Saver:
        """A refreshed tab gets its save back. A copy of a tab that is still open gets a new one."""
        with _claiming:
            holder = _holders.get(self.shelf.path(wanted)) if wanted else None
            self.id = wanted if wanted and not (holder and holder.is_open()) else new_id()
            self.saver = Saver(self.shelf, self.shelf.path(self.id))
            _holders[self.saver.path] = self
            return self.saver

    def _neighbours(self) -> list["Tab"]:
        with _claiming:
            return [tab for tab in _holders.values() if tab.shelf.folder == self.shelf.folder]
