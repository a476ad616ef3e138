"""Keeping Streamlit's widgets in step with the workspace, which holds the truth."""

from collections.abc import Callable, Mapping
from typing import Any, BinaryIO, TypedDict

import pandas as pd
import streamlit as st

from starsite.model.errors import StarsiteError
from starsite.model.scenario import Scenario
from starsite.ui.state.workspace import Workspace


class Binding(TypedDict):
    key: str
    on_change: Callable[[], None]


def bind(workspace: Workspace, name: str, value: object, commit: Callable[[Any], object]) -> Binding:
    """Arguments for a widget that shows `value` and hands the user's changes to `commit`.

    The key changes only when the value was changed from elsewhere, by undo for one. That resets the
    widget, and otherwise it keeps its focus and whatever is being typed.
    """
    versions = workspace.widget_versions
    if st.session_state.get(f"{name}-{versions[name]}", value) != value:
        versions[name] += 1
    key = f"{name}-{versions[name]}"

    def on_change() -> None:
        # The browser may still report the old value of a widget that has since been reset.
        if key == f"{name}-{versions[name]}" and (chosen := st.session_state[key]) is not None:
            commit(chosen)

    return {"key": key, "on_change": on_change}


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
    shown, revision = workspace.scenario, workspace.revision
    key = f"{name}-{revision}"

    def on_change() -> None:
        nonlocal revision
        # After an undo the browser may still report the edits of the table that was replaced.
        if revision == workspace.revision:
            edited = edited_table(table, st.session_state[key])
            workspace.edit(lambda _: change(shown, edited))
            revision = (
                workspace.revision
            )  # a quick second edit comes from the same table, and holds the first

    return {"key": key, "on_change": on_change}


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
                on_click=commit,
                args=(None,),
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
