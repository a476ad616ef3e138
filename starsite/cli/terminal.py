"""Text for a terminal. Whatever comes from a user's file passes through `printable`."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

# Control codes, line separators, and the marks that reverse the direction of the text after them.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    return _CONTROLS.sub(lambda control: " " if control[0].isspace() else "?", text)


def print_error(message: str) -> None:
    for line in message.split("\n"):
        print(printable(line), file=sys.stderr)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"Warning: {printable(warning)}", file=sys.stderr)


def table(columns: Mapping[str, Sequence[str]]) -> list[str]:
    """Lines of aligned columns under their headings: the first to the left, the others to the right."""
    padded = []
    for place, (heading, column) in enumerate(columns.items()):
        cells = [printable(cell) for cell in (heading, *column)]
        width = max(map(_width, cells))
        gaps = [(cell, " " * (width - _width(cell))) for cell in cells]
        padded.append([gap + cell if place else cell + gap for cell, gap in gaps])
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]


def _width(text: str) -> int:
    return sum(
        2 if unicodedata.east_asian_width(letter) in "WF" else 1
        for letter in text
        if not unicodedata.combining(letter)
    )
