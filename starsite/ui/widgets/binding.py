"""Keeping Streamlit's widgets in step with the workspace, which holds the truth.

Every widget that changes anything takes its arguments from here. Its edits join `workspace.pending`, and
whichever run comes first applies them. So a `commit` must not use Streamlit, not even `st.session_state`,
and it may be called after other edits that the page had not shown yet.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields, replace
from functools import partial
from typing import Any, BinaryIO, TypedDict

import pandas as pd
import streamlit as st

from starsite.model.errors import InputError, StarsiteError
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel
from starsite.ui.state.workspace import Workspace
from starsite.ui.widgets.arrivals import Handler

CHANGED_MEANWHILE = "The table had just been changed, so your last edit was not made. Please make it again."


class Binding(TypedDict):
    key: str
    on_change: Callable[[], None]


class ClickBinding(TypedDict):
    on_click: Callable[[], None]


class SelectionBinding(TypedDict):
    key: str
    on_select: Callable[[], None]


def bind_key(workspace: Workspace, key: str, commit: Callable[[Any], object]) -> Binding:
    """Arguments for a widget with this key. `commit` gets each new value; of a data editor, all its edits."""
    return {"key": key, "on_change": Handler(workspace.pending, commit, key)}


def bind_click(workspace: Workspace, action: Callable[..., object], *args: object) -> ClickBinding:
    """Arguments for a button. Each click calls `action` with `args`, both clicks of a double click too."""
    return {"on_click": Handler(workspace.pending, lambda _: action(*args))}


def bind_submit(workspace: Workspace, key: str, commit: Callable[[Any], object]) -> ClickBinding:
    """Arguments for a button that hands `commit` what the widget with this key held at the click."""
    return {"on_click": Handler(workspace.pending, commit, key)}


def bind_selection(workspace: Workspace, key: str, commit: Callable[[Any], object]) -> SelectionBinding:
    """Arguments for a chart or a table. `commit` gets each new selection."""
    return {
        "key": key,
        "on_select": Handler(workspace.pending, lambda state: commit(state["selection"]), key),
    }


def bind_event(workspace: Workspace, key: str, event: str, commit: Callable[[Any], object]) -> dict[str, Any]:
    """Arguments for a component. `commit` gets the value of each event of this name."""
    return {"key": key, f"on_{event}_change": Handler(workspace.pending, commit, key, event)}


def bind(workspace: Workspace, name: str, value: object, commit: Callable[[Any], object]) -> Binding:
    """Arguments for a widget that shows `value` and hands the user's changes to `commit`.

    The key changes only when the value was changed from elsewhere, by undo for one. That resets the
    widget, and otherwise it keeps its focus and whatever is being typed.
    """
    versions = workspace.widget_versions
    if st.session_state.get(f"{name}-{versions[name]}", value) != value:
        versions[name] += 1

    def commit_unless_empty(chosen: object) -> None:
        if chosen is not None:
            commit(chosen)

    return bind_key(workspace, f"{name}-{versions[name]}", commit_unless_empty)


def bind_field(workspace: Workspace, owner: object, name: str) -> Binding:
    """Bind a widget to a field of one of the workspace's preferences."""
    return bind(workspace, name, getattr(owner, name), lambda value: setattr(owner, name, value))


def bind_option(workspace: Workspace, name: str, value: object) -> Binding:
    """Bind a widget to an option of the scenario, so that a change re-plans and can be undone."""
    return bind(workspace, name, value, lambda chosen: workspace.set_options(**{name: chosen}))


def bind_upload(workspace: Workspace, name: str, change: Callable[[Scenario, BinaryIO], Scenario]) -> Binding:
    """Bind an upload box to a change of the scenario. Why a file was refused stays on screen."""

    def receive(upload: BinaryIO) -> None:
        try:
            changed = change(workspace.scenario, upload)
        except StarsiteError as error:
            workspace.file_error = str(error)
        else:
            workspace.edit(lambda _: changed)

    return bind(workspace, name, None, receive)


def bind_table(
    workspace: Workspace, name: str, table: pd.DataFrame, change: Callable[[Scenario, pd.DataFrame], Scenario]
) -> Binding:
    """Bind a data editor of `table`. `change` gets the scenario that was shown, and the edited table."""
    shown = expected = workspace.scenario
    made: Mapping[str, Any] = {}

    def apply(edits: Mapping[str, Any], present: Scenario) -> Scenario:
        nonlocal expected, made
        changed = change(shown, edited_table(table, edits))
        merged: Scenario = _merge(expected, changed, present)
        expected, made = changed, edits  # a quick second edit comes from the same table, and holds the first
        return merged

    def commit(edits: Mapping[str, Any]) -> None:
        if edits != made:
            workspace.edit(partial(apply, edits))

    return bind_key(workspace, f"{name}-{workspace.revision}", commit)


def _merge(before: Any, after: Any, present: Any) -> Any:
    """`present` with the changes from `before` to `after`. Other settings that changed meanwhile are kept."""
    if present == before:
        return after
    if after in (before, present):
        return present
    if not isinstance(present, Scenario | CostModel | Rules):
        raise InputError(CHANGED_MEANWHILE)
    names = [item.name for item in fields(present)]
    versions = (before, after, present)
    return replace(present, **{name: _merge(*(getattr(each, name) for each in versions)) for name in names})


def optional_number(
    workspace: Workspace,
    name: str,
    value: float | None,
    commit: Callable[[float | None], None],
    **look: Any,
) -> None:
    """A box for a number from 0 up, with a button that unsets it."""
    with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
        st.number_input(
            min_value=0.0,
            value=None if value is None else float(value),
            format="%.8g",
            **bind(workspace, name, value, commit),
            **look,
        )
        if value is not None:
            st.button(
                ":material/close:",
                key=f"unset-{name}",
                help="Unset",
                type="tertiary",
                **bind_click(workspace, commit, None),
            )


def edited_table(table: pd.DataFrame, edits: Mapping[str, Any]) -> pd.DataFrame:
    """The table after a data editor's edits. Rows keep their index, and added rows have -1."""
    edited = table.astype(object)
    for row, cells in edits["edited_rows"].items():
        for column, value in cells.items():
            edited.loc[int(row), column] = value
    added = pd.DataFrame(edits["added_rows"], columns=table.columns, dtype=object)
    added.index = pd.Index([-1] * len(added), dtype="int64")
    return pd.concat([edited.drop(index=edits["deleted_rows"]), added])
