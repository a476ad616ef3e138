"""The app's pages without a browser, run until their work has ended."""

import time

from bs4 import BeautifulSoup
from streamlit.testing.v1 import AppTest

from starsite import resources
from starsite.report.formats import output_formats
from starsite.ui.autosave.session import Session
from starsite.ui.scenarios.questions import evidence_for

COUNTS, COMPARE, FAILURES, DEMAND = "How many switches", "Save and compare", "Failures", "Uncertain demand"


def settled(workspace):
    deadline = time.monotonic() + 300
    while workspace.status().working:
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return workspace


class Page:
    def __init__(self, workspace, part=None, script="pages/scenarios.py"):
        self.workspace, self.part = workspace, part
        self.app = AppTest.from_file(resources.APP, default_timeout=120).switch_page(script)
        self.app.session_state["session"] = Session(workspace)
        self.run()

    def run(self):
        """Until the plan and the study have ended."""
        deadline = time.monotonic() + 300
        while True:
            self.app.session_state["scenario-part"] = self.part
            self.app.run()
            assert not self.app.exception
            if "Stop" not in [button.label for button in self.app.button]:
                return self
            assert time.monotonic() < deadline
            settled(self.workspace)

    def widget(self, kind, label):
        return next(each for each in self.app.get(kind) if each.label.startswith(label))

    def press(self, label):
        self.widget("button", label).click()
        return self.run()

    @property
    def words(self):
        texts = [
            each.value for kind in ("markdown", "caption", "info", "warning") for each in self.app.get(kind)
        ]
        return " ".join(texts + [each.proto.body for each in self.app.get("html")])

    def table(self, column):
        return next(each.value for each in self.app.dataframe if column in each.value)


def sections(workspace):
    """The words of each study in the report that the app would give."""
    plan = settled(workspace).current_plan()
    html = output_formats(evidence=evidence_for(workspace, plan))[".html"].write(plan)
    parts = BeautifulSoup(html, "html.parser").select("#number:has(svg), #today, #demand")
    return {part["id"]: " ".join(part.get_text(" ").split()) for part in parts}
