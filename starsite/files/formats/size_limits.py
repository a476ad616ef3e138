"""Limits on a source's size. Each is checked before the memory that it guards is taken."""

from starsite.model.errors import InputError

MOST_MEGABYTES = 200  # as `maxUploadSize` in the app's Streamlit settings
MOST_BYTES = MOST_MEGABYTES * 2**20
MOST_UNPACKED_BYTES = 2**30
MOST_ROWS = 2_000_000
MOST_CELLS = 100_000_000
MOST_COLUMNS = 16_384  # as in a spreadsheet
MOST_SHEETS = 1_000

TITLE_LINES = 1_000  # room for what stands above and below the sites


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


def check_columns(label: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"{label} has more than {MOST_COLUMNS:,} columns, the most that can be read. "
            "Give each site a row, and remove the columns that the plan does not need."
        )


def check_sheets(label: str, sheets: int) -> None:
    if sheets > MOST_SHEETS:
        raise InputError(
            f"{label} has more than {MOST_SHEETS:,} sheets, the most that can be read. "
            "Copy the sites to a new workbook."
        )


def check_lines(label: str, content: bytes) -> None:
    """Refuse text of too many lines, without parsing it."""
    check_rows(label, count_lines(content) - TITLE_LINES)


def count_lines(content: bytes) -> int:
    return max(content.count(b"\n"), content.count(b"\r"))
