"""Limits on a source's size. Each is checked before the memory that it guards is taken."""

from starsite.model.errors import InputError

MOST_MEGABYTES = 200  # as `maxUploadSize` in the app's Streamlit settings
MOST_BYTES = MOST_MEGABYTES * 2**20
MOST_UNPACKED_BYTES = 2**30
MOST_ROWS = 2_000_000
MOST_CELLS = 100_000_000

_TITLE_LINES = 1_000  # room for what stands above and below the sites


def check_size(label: str, size: int) -> None:
    if size > MOST_BYTES:
        raise InputError(
            f"{label} is larger than {MOST_MEGABYTES} MB, the most that can be read. "
            "Remove the columns that the plan does not need."
        )


def check_unpacked(label: str, size: int) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{label} unpacks to more than 1 GB, the most that can be read. Save the sites alone, as CSV."
        )


def check_rows(label: str, rows: int, columns: int = 1) -> None:
    if rows > MOST_ROWS:
        raise InputError(
            f"{label} has more than {MOST_ROWS:,} rows, the most that can be read. "
            "Merge nearby sites and add up their weights."
        )
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{label} has more than {MOST_CELLS:,} cells, the most that can be read. "
            "Remove the columns that the plan does not need."
        )


def check_lines(label: str, content: bytes) -> None:
    """Refuse delimited text that is too long or too wide, without parsing it."""
    lines = max(content.count(b"\n"), content.count(b"\r"))
    top = content[: 2**22].splitlines()[:_TITLE_LINES]
    columns = max((line.count(mark) for line in top for mark in (b",", b";", b"\t", b"|")), default=0)
    # A full table has a separator for each cell, so one long text does not pass for many columns.
    check_rows(label, lines - _TITLE_LINES, columns if lines * columns > MOST_BYTES else 1)
