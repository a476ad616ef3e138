"""The kinds of file that a plan can be written as, by suffix."""

from collections.abc import Callable
from dataclasses import dataclass

from starsite.model.plan import Plan


@dataclass(frozen=True, slots=True)
class Format:
    title: str
    mime: str
    write: Callable[[Plan], bytes]
    earth_only: bool = False  # the format knows only latitude and longitude


FORMATS: dict[str, Format] = {}
