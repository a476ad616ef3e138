"""Long tables, a page at a time, with a search over all their rows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from starsite.figures.map.dense_sites import MOST_SITES
from starsite.model.checks import Indices

Names = np.ndarray[Any, Any]

# Streamlit sends all that is on a page again after every edit. With more sites than this, a tab is sent only
# while it is open, and the Sites table a page at a time.
FEW_SITES = 300

_ROWS_ON_A_PAGE, _EDITED_ROWS_ON_A_PAGE = 1_000, 50
_FIND_SITE = "Find a site by name"


@dataclass(frozen=True, slots=True)
class Page:
    sought: str = ""
    number: int | None = None  # from 0; None for a table that is shown whole
    size: int = _ROWS_ON_A_PAGE

    def rows(self, names: Names) -> Indices:
        found = _matching(names, self.sought)
        if self.number is None:
            return found
        return found[self.number * self.size :][: self.size]


def one_page(key: str, table: pd.DataFrame, searched: str, prompt: str = _FIND_SITE) -> pd.DataFrame:
    """The rows of the page that the user chooses."""
    names = table[searched].to_numpy(object)
    return table.iloc[choose_page(key, names, prompt).rows(names)]


def choose_page(key: str, names: Names, prompt: str = _FIND_SITE, *, edited: bool = False) -> Page:
    """Draw a search box and the pages' numbers, unless the rows with these names can all be shown."""
    most, size = (FEW_SITES, _EDITED_ROWS_ON_A_PAGE) if edited else (MOST_SITES, _ROWS_ON_A_PAGE)
    if len(names) <= most:
        return Page()
    with st.container(horizontal=True, vertical_alignment="center"):
        sought = st.text_input(
            prompt,
            key=f"find-{key}",
            placeholder=prompt,
            label_visibility="collapsed",
            icon=":material/search:",
            width=280,
        ).strip()
        found = len(_matching(names, sought))
        pages = max(-(-found // size), 1)
        number = st.pagination(pages, key=f"page-{key}-{sought}") - 1
        first = number * size
        shown = f"Rows {first + 1:,} to {min(first + size, found):,} of {found:,}"
        among = f" found among {len(names):,}" if sought else ""
        st.caption((shown if found else "None") + among, width="content")
    return Page(sought, number, size)


def _matching(names: Names, sought: str) -> Indices:
    if not sought:
        return np.arange(len(names))
    sought = sought.casefold()
    return np.flatnonzero([sought in name.casefold() for name in names])
