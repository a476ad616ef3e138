"""A browser tab without the browser."""

from starsite.ui.autosave import tabs
from starsite.ui.autosave.store import SaveFolder
from starsite.ui.autosave.tabs import Tab


class Visit:
    def __init__(self, visitor, wanted=None):
        self.open, self.saves = True, SaveFolder(visitor)
        self.tab = Tab(self.saves, lambda: self.open)
        self.workspace = self.tab.start(wanted)

    def save(self, **options):
        if options:
            self.workspace.set_options(**options)
        self.tab.save(self.workspace)
        self.tab.wait()
        return self

    @property
    def switches(self):
        return self.workspace.scenario.switches


def restart():
    """Leave only what is on the disk."""
    tabs._tab_by_path.clear()
