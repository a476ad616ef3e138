"""The Linked switches page: place switches whose traffic to sites and to each other is given."""

from starsite.ui.autosave.session import current_session
from starsite.ui.linked.inputs import current_draft, show_controls
from starsite.ui.linked.results import show_answer, show_tables
from starsite.ui.widgets.frame import frame

draft = current_draft()
workspace = frame(current_session().workspace.scenario.reword("Linked switches"), subject=draft.title)
show_controls(workspace, draft)
show_answer(workspace, draft)
show_tables(workspace, draft)
