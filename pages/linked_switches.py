"""The Linked switches page: place switches whose traffic to sites and to each other is given."""

from starsite.ui.autosave.session import current_session
from starsite.ui.linked.inputs import await_draft, current_draft, show_controls, show_history
from starsite.ui.linked.results import show_answer, show_tables
from starsite.ui.widgets.frame import frame

draft = current_draft()
title = current_session().workspace.scenario.reword("Linked switches")
workspace = frame(title, subject=draft.title if draft else None)
if draft is None:
    await_draft(workspace)
else:
    show_controls(workspace, draft)
    show_history(workspace, draft)
    show_answer(workspace, draft)
    show_tables(workspace, draft)
