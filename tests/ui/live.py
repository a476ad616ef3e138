"""The app under Streamlit's own server session and script threads, with a stand-in for the browser."""

import asyncio
import json
import time
from contextlib import contextmanager
from uuid import uuid4

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.pages_manager import PagesManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from starsite import resources
from starsite.ui.autosave.session import Session

_PATIENCE = 120  # seconds; this only bounds a failure


@contextmanager
def live_server():
    """Gives a function that opens a tab on a workspace."""
    # Streamlit remembers this for the process, and an earlier test may have run a script without pages.
    PagesManager.uses_pages_directory = None
    loop = asyncio.new_event_loop()
    files = MemoryUploadedFileManager("/upload")
    runtime = Runtime(RuntimeConfig(str(resources.APP), MemoryMediaFileStorage("/media"), files))

    async def stop():
        runtime.stop()
        await runtime.stopped

    loop.run_until_complete(runtime.start())
    try:
        yield lambda workspace, page="": LiveTab(runtime, loop, workspace, page)
    finally:
        loop.run_until_complete(stop())
        loop.close()
        Runtime._instance = None


class LiveTab:
    """As a browser does, it repeats the values of the widgets on screen, and reports a click once."""

    client_context = None

    def __init__(self, runtime, loop, workspace, page):
        self.runtime, self.loop, self.workspace, self.page = runtime, loop, workspace, page
        self.widgets, self.values, self.faults, self.finished = [], {}, [], False
        self._drawn = []  # by the latest run; on screen only once it has ended
        self.id = self._on_loop(runtime.connect_session, self, {})
        runtime._session_mgr.get_session_info(self.id).session.session_state["session"] = Session(workspace)
        self.send()
        self.settle()

    def write_forward_msg(self, message):
        kind = message.WhichOneof("type")
        if kind == "new_session":
            self._drawn, self.finished = [], False
        elif kind == "script_finished":
            self.finished = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
        elif kind == "delta" and (name := message.delta.new_element.WhichOneof("type")):
            element = getattr(message.delta.new_element, name)
            if name == "exception":
                self.faults.append(element.message)
            elif getattr(element, "id", ""):
                self._drawn.append((name, element))
        elif kind == "delta" and message.delta.add_block.HasField("tab_container"):
            self._drawn.append(("tabs", message.delta.add_block.tab_container))

    def find(self, kind, words=""):
        """The id of the first such widget whose label or key starts with these words."""
        return next(
            each.id
            for name, each in self.widgets
            if name == kind
            and (getattr(each, "label", "").startswith(words) or each.id.split("-", 2)[-1].startswith(words))
        )

    def fill(self, kind, words, **value):
        """Change a widget without sending anything yet."""
        widget = self.find(kind, words)
        self.values[widget] = WidgetState(id=widget, **value)

    def enter(self, kind, words, **value):
        self.fill(kind, words, **value)
        self.send()

    def click(self, words):
        self.send(WidgetState(id=self.find("button", words), trigger_value=True))

    def upload(self, words, name, text):
        file = UploadedFileRec(uuid4().hex, name, "text/csv", text.encode())
        self.runtime.uploaded_file_mgr.add_file(self.id, file)
        listed = {"uploaded_file_info": [{"file_id": file.file_id, "name": name}]}
        self.enter("file_uploader", words, file_uploader_state_value=listed)

    def edit_row(self, key, row, **cells):
        edits = {"edited_rows": {row: cells}, "added_rows": [], "deleted_rows": []}
        self.enter("dataframe", key, string_value=json.dumps(edits))

    def map_event(self, **event):
        batch = {"sender": uuid4().hex, "events": [{"number": 1, **event}]}
        widget = f"$$STREAMLIT_INTERNAL_KEY_{self.find('bidi_component')}__events"
        self.send(WidgetState(id=widget, json_trigger_value=json.dumps([{"event": "batch", "value": batch}])))

    def switch_page(self, page):
        self.page, self.values = page, {}
        self.send()

    def send(self, *triggers):
        message = BackMsg()
        message.rerun_script.page_name = self.page
        message.rerun_script.widget_states.widgets.extend([*triggers, *self.values.values()])
        self._on_loop(self.runtime.handle_backmsg, self.id, message)
        self.finished = False

    def settle(self):
        """Wait for the last run to end."""
        deadline = time.monotonic() + _PATIENCE
        while not self.finished:
            assert time.monotonic() < deadline
            self.loop.run_until_complete(asyncio.sleep(0.005))
        assert not self.faults
        self.widgets = self._drawn
        shown = {each.id for _, each in self.widgets}
        self.values = {widget: value for widget, value in self.values.items() if widget in shown}

    def _on_loop(self, function, *args):
        async def call():
            return function(*args)

        return self.loop.run_until_complete(call())
