"""Show a number as its cell's format does, where the bare number would be misread.

A spreadsheet keeps the angle 48:08:15 as a time of 2.0057 days, and the ID 00417 as the number 417.
"""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

# The formats of times that every workbook has without listing them (ECMA-376, part 1, 18.8.30).
BUILT_IN = {18: "h:mm", 19: "h:mm:ss", 20: "h:mm", 21: "h:mm:ss", 45: "mm:ss", 46: "[h]:mm:ss", 47: "mm:ss.0"}
SECONDS_A_DAY = 86_400

_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|am/pm|a/p')
_PADDED = re.compile(r"(?:[^\W\d]+[-/]?)?0+(?:-0+)*")
_LARGEST_ANGLE = 360
_LONGEST_CODE = 255  # that a spreadsheet accepts


class NumberFormat(NamedTuple):
    """A format that changes how a number is read."""

    unit: str = ""  # a time's first part: "h" or "m"
    patterns: tuple[str, ...] = ()  # an ID's forms, shortest first, with 0 for each digit

    def text(self, value: float, minutes_first: bool) -> str | None:
        """None for a number that is best read as it is stored."""
        if not math.isfinite(value):
            return None
        if self.unit:
            return time_text(value * SECONDS_A_DAY, minutes_first and self.unit == "m")
        if value < 0 or value % 1:
            return None
        digits = str(int(value))
        pattern = next((form for form in self.patterns if form.count("0") >= len(digits)), self.patterns[-1])
        if pattern.isdigit():
            return digits.zfill(len(pattern))
        digits = digits.zfill(places := pattern.count("0"))
        first = len(digits) - places + 1
        return pattern.replace("0", "{}").format(digits[:first], *digits[first:])


def parse_format(code: str) -> NumberFormat | None:
    """None for a format of plain numbers, amounts or dates."""
    code = code[:_LONGEST_CODE]
    bare = _LITERAL.sub("", code.lower()).partition(";")[0]
    if re.search("h|m.*s", bare) and not re.search("[dyeg]", bare):
        return NumberFormat(unit="h" if "h" in bare else "m")
    sections = re.sub(r'\[[^\]]*\]|_.|["\\]', "", code).split(";")
    # A condition chooses between two forms, as for ZIP and ZIP+4.
    patterns = sorted(sections[: 2 if re.search(r"\[[<>]", code) else 1], key=len)
    if bare.strip("0-") or not all(_PADDED.fullmatch(form) and "00" in form for form in patterns):
        return None
    return NumberFormat(patterns=tuple(patterns))


def are_minutes_first(days: Iterable[float]) -> bool:
    """Whether a sheet's times in the format mm:ss.0 were typed as 48:08.25, and not as 48:08:15.5.

    Excel gives that format to both.
    """
    return all(abs(value) * SECONDS_A_DAY <= 60 * _LARGEST_ANGLE for value in days)


def time_text(seconds: float, minutes_first: bool = False) -> str:
    minutes, micro = divmod(round(abs(seconds) * 1e6), 60_000_000)
    start = f"{minutes}" if minutes_first else f"{minutes // 60}:{minutes % 60:02}"
    return f"{'-' if seconds < 0 else ''}{start}:" + f"{micro / 1e6:09.6f}".rstrip("0").removesuffix(".")
