"""The limits on a project's size. Writing checks the same ones, so that what is written can be opened."""

import re

from starsite.files.formats.size_limits import MOST_BYTES, MOST_MEGABYTES, MOST_ROWS
from starsite.model.errors import InputError

# Neither can match inside a text, where a quotation mark follows a backslash.
_SITES = re.compile(rb'"sites"\s*:\s*\{')
_COORDINATES = re.compile(rb'"(?:lat|lon|x|y)"\s*:\s*\[([^\]]*)')
# A parsed list or object takes some 70 bytes. The shortest that a project has many of is a skipped row.
_HARMLESS_CONTAINERS, _LEAST_BYTES_A_CONTAINER = 5_000_000, 20


def check_file_size(label: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{label} is larger than {MOST_MEGABYTES} MB, the most that can be opened. "
            "Remove saved scenarios that have sites of their own, or merge nearby sites."
        )


def check_site_count(label: str, count: int) -> None:
    """For each list of sites by itself: the project's own, and a saved scenario's."""
    if count > MOST_ROWS:
        raise InputError(
            f"{label} has a list of more than {MOST_ROWS:,} sites, the most that can be opened. "
            "Merge nearby sites and add up their weights."
        )


def check_text(label: str, content: bytes) -> None:
    """Refuse JSON that holds too much, before parsing takes the memory for it."""
    containers = content.count(b"{") + content.count(b"[")
    if containers > max(_HARMLESS_CONTAINERS, len(content) // _LEAST_BYTES_A_CONTAINER):
        raise InputError(
            f"{label} holds {containers:,} lists and objects, more than can be opened. Use an earlier copy."
        )
    end = 0
    while (sites := _SITES.search(content, end)) and (column := _COORDINATES.search(content, sites.end())):
        start, end = column.span(1)
        check_site_count(label, content.count(b",", start, end) + 1)
