"""Noting each edit as its message arrives from the browser, before Streamlit starts a run for it.

Streamlit ends a run when the next message comes, in the middle of a callback or before it, and the browser
reports a click only once. So only `AppSession.request_rerun` sees every edit, and this module wraps it.
The same wrapper keeps the cache of messages safe: see message_cache.py.
"""

import json
import logging
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial, wraps
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from streamlit import runtime
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.state.common import unpack_widget_state_value
from streamlit.runtime.uploaded_file_manager import UploadedFile

from starsite.ui.state.pending import PendingEdits
from starsite.ui.widgets.message_cache import SentMessages

_log = logging.getLogger(__name__)
_TRIGGERS = ("trigger_value", "json_trigger_value")


@dataclass(frozen=True, eq=False)
class Handler:
    """What a widget's edits do. Streamlit keeps it as the widget's callback."""

    pending: PendingEdits
    commit: Callable[[Any], object]
    key: str | None = None  # of the widget whose value `commit` gets
    event: str | None = None  # the name of a component's event

    def __call__(self) -> None:
        context = get_script_run_ctx()
        if context is None or context.session_id not in _sessions:  # AppTest sends no messages
            value: Any = st.session_state[self.key] if self.key else None
            self.note(value[self.event] if self.event else value)
        # A fragment's run does not pass through the frame, which applies them for a whole page.
        self.pending.apply()

    def note(self, value: object) -> None:
        self.pending.add(partial(self.commit, value))


class _Reports:
    """What one browser tab last said of each widget. Every message repeats the values of all on screen."""

    def __init__(self, session: AppSession) -> None:
        self._session_id, self._state = session.id, session.session_state
        self._last: dict[str, WidgetState] = {}
        self._left: dict[str, object] = {}  # widgets that have left the screen, with their callbacks then

    def read(self, message: ClientState) -> None:
        reports = {report.id: report for report in message.widget_states.widgets}
        # What was typed comes before the click that took the focus away.
        for report in sorted(reports.values(), key=lambda each: each.WhichOneof("value") in _TRIGGERS):
            try:
                for handler, value in self._edits(report, reports):
                    handler.note(value)
            except Exception:  # the other edits and the run must go ahead
                _log.exception("The value of widget %s could not be read", report.id)
        for widget in self._last.keys() - reports.keys() - self._left.keys():
            self._left[widget] = self._callback(widget)

    def _edits(
        self, report: WidgetState, reports: Mapping[str, WidgetState]
    ) -> Iterator[tuple[Handler, Any]]:
        kind, handler = report.WhichOneof("value"), self._callback(report.id)
        if kind == "json_trigger_value":
            yield from self._events(report)
        elif kind == "trigger_value":
            if report.trigger_value and isinstance(handler, Handler):
                other = handler.key and self._state.get_widget_id_from_key(handler.key)
                yield handler, self._value(other, reports.get(other)) if other else None
        else:
            last, self._last[report.id] = self._last.get(report.id), report
            if self._left.pop(report.id, handler) is not handler:
                last = None  # it was drawn anew, and so started from its default
            if isinstance(handler, Handler) and report != last:
                value = self._value(report.id, report)
                if value != self._value(report.id, last):
                    yield handler, value

    def _events(self, report: WidgetState) -> Iterator[tuple[Handler, Any]]:
        metadata = self._state.get_widget_metadata(report.id)
        if metadata is not None and metadata.callbacks and report.json_trigger_value:
            events = json.loads(report.json_trigger_value)
            for event in events if isinstance(events, list) else [events]:
                if isinstance(handler := metadata.callbacks.get(event["event"]), Handler):
                    yield handler, event["value"]

    def _callback(self, widget: str) -> object:
        metadata = self._state.get_widget_metadata(widget)
        return None if metadata is None or metadata.disabled else metadata.callback

    def _value(self, widget: str, report: WidgetState | None) -> Any:
        """Without a report, the widget's default."""
        if report is not None and report.HasField("file_uploader_state_value"):
            return self._upload(report)
        metadata = self._state.get_widget_metadata(widget)
        return metadata and metadata.deserializer(
            None if report is None else unpack_widget_state_value(report)
        )

    def _upload(self, report: WidgetState) -> UploadedFile | None:
        """The box's one file. Streamlit's own deserializer finds it only during a run."""
        for listed in report.file_uploader_state_value.uploaded_file_info:
            for file in runtime.get_instance().uploaded_file_mgr.get_files(
                self._session_id, [listed.file_id]
            ):
                return UploadedFile(file, listed.file_urls)
        return None


def rerun_later() -> Callable[[], None]:
    """A way, for any thread, to run the present page again."""
    context = get_script_run_ctx()

    def rerun() -> None:
        if context is not None and (session := _sessions.get(context.session_id)):
            page = ClientState(query_string=context.query_string, page_script_hash=context.page_script_hash)
            session._event_loop.call_soon_threadsafe(_request_rerun, session, page)

    return rerun


_sessions: WeakValueDictionary[str, AppSession] = WeakValueDictionary()
_request_rerun = AppSession.request_rerun
_flush = AppSession.flush_browser_queue


def _sent(session: AppSession) -> SentMessages:
    sent: SentMessages = vars(session).setdefault("starsite_sent", SentMessages())
    return sent


@wraps(_flush)
def _flush_and_note(session: AppSession) -> list[ForwardMsg]:
    messages = _flush(session)
    _sent(session).note(messages)
    return messages


@wraps(_request_rerun)
def _note_and_rerun(session: AppSession, client_state: ClientState | None) -> None:
    if session.id not in _sessions:
        _sessions[session.id] = session
        vars(session)["starsite_reports"] = _Reports(session)
    if client_state is not None:
        vars(session)["starsite_reports"].read(client_state)
        client_state.cached_message_hashes[:] = _sent(session).trusted(client_state.cached_message_hashes)
    _request_rerun(session, client_state)


AppSession.request_rerun = _note_and_rerun  # type: ignore[method-assign, assignment]
AppSession.flush_browser_queue = _flush_and_note  # type: ignore[method-assign, assignment]
