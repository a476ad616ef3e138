"""A workspace that is held in memory: its copy for another connection, and its size."""

import io
import sys
from collections import deque
from copy import copy
from dataclasses import fields, is_dataclass, replace

import numpy as np

from starsite.ui.linked.draft import Draft
from starsite.ui.state.workspace import Workspace

_SAMPLE = 200  # items measured of a long list


def copy_workspace(old: Workspace, *, with_studies: bool) -> Workspace:
    """The work with its history, plans and review, but not the old page's messages or selection.

    Two open tabs would stop each other's studies, so those go only to a tab that takes the old one's place.
    """
    old.pending.apply()
    with old.reading:  # an upload may be on its way to a review
        new = Workspace(old.study, display=copy(old.display), review=copy(old.review))
    new.brush, new.corners = copy(old.brush), copy(old.corners)
    new.linked = old.linked and copy_linked(old.linked)
    # A page that has reconnected still shows its widgets, and these counters name them.
    new.revision, new.numbering = old.revision + 1, old.numbering
    new.widget_versions, new.events_applied = old.widget_versions.copy(), old.events_applied.copy()
    if with_studies:
        new.scenarios_page = copy(old.scenarios_page)
    new.take_history(old)
    return new


def copy_linked(draft: Draft) -> Draft:
    return replace(draft, tables={name: replace(table) for name, table in draft.tables.items()})


def estimate_bytes(workspace: Workspace) -> int:
    """The memory that the work takes. What the steps of its history share is counted once."""
    seen: dict[int, object] = {}  # holds the objects too, or their ids could be used again

    def size(value: object) -> int:
        if id(value) in seen:
            return 0
        seen[id(value)] = value
        own = value.nbytes if isinstance(value, np.ndarray) else sys.getsizeof(value)
        if isinstance(value, io.BytesIO):
            own = len(value.getvalue())
        parts = _parts(value)
        sample = parts[:: len(parts) // _SAMPLE + 1]
        return own + sum(map(size, sample)) * len(parts) // max(len(sample), 1)

    return size(workspace)


def _parts(value: object) -> list[object]:
    if isinstance(value, dict):
        return list(value.values())
    if isinstance(value, list | tuple | deque):
        return list(value)
    if isinstance(value, np.ndarray):
        return list(value.flat) if value.dtype == object else []
    if is_dataclass(value):
        return [getattr(value, item.name, None) for item in fields(value)]
    ours = type(value).__module__.startswith("starsite.")
    return list(getattr(value, "__dict__", {}).values()) if ours else []
