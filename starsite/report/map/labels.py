"""Label placement on the map, first come first served. A name that does not fit is left out."""

import unicodedata
from typing import NamedTuple

import numpy as np

from starsite.model.checks import Floats

_SIZES = {"switch": 12.0, "today": 10.0, "site": 10.0, "town": 9.5, "tick": 9.0}  # pixels
_LONGEST = 30  # characters
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])


class Label(NamedTuple):
    text: str
    x: float  # of the start of the baseline
    y: float
    kind: str

    @property
    def size(self) -> float:
        return _SIZES[self.kind]

    @property
    def width(self) -> float:
        """The text is drawn to this width, so that it fits its room in whatever font the reader has."""
        return round(sum(map(_ems, self.text)) * self.size * (1.07 if self.kind == "switch" else 1), 1)


class LabelSpace:
    def __init__(self, width: float, height: float) -> None:
        self._corner = np.array([width, height])
        self._taken = np.empty((0, 4))

    def take(self, center: Floats, half: Floats) -> None:
        self._taken = np.vstack([self._taken, np.hstack([center - half, center + half])])

    def take_label(self, label: Label) -> None:
        half = np.array([label.width, label.size]) / 2
        self.take(np.array([label.x + half[0], label.y - 0.35 * label.size]), half)

    def badge(self, point: Floats, radius: float) -> Floats:
        """Where a switch's badge goes: on its point, or beside it when another is in the way."""
        half = np.full(2, radius)
        spots = np.vstack([point, *(point + _SIDES * radius * far for far in (2.3, 4.6))])
        spot = self._first_free(spots, half)
        self.take(point if spot is None else spot, half)
        return point if spot is None else spot

    def label(self, text: str, point: Floats, clearance: float, kind: str, shunned: Floats) -> Label | None:
        """Beside the point, and if possible on the side away from `shunned`, where its links run."""
        text = " ".join(text.split())
        label = Label(text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…", 0, 0, kind)
        half = np.array([label.width / 2 + 1, label.size * 0.6])
        sides = _SIDES[np.argsort(_SIDES[:, 0] * (shunned - point)[0] > 0, kind="stable")]
        spot = self._first_free(point + sides * (half + clearance + 0.5), half)
        if spot is None or not text:
            return None
        self.take(spot, half)
        return label._replace(x=round(spot[0] - label.width / 2, 1), y=round(spot[1] + 0.35 * label.size, 1))

    def _first_free(self, centers: Floats, half: Floats) -> Floats | None:
        low, high = centers - half, centers + half
        hits = (low[:, None] < self._taken[:, 2:]) & (high[:, None] > self._taken[:, :2])
        free = (
            ~np.any(hits.all(axis=2), axis=1)
            & (low >= 2).all(axis=1)
            & (high <= self._corner - 2).all(axis=1)
        )
        return centers[free.argmax()] if free.any() else None


def _ems(character: str) -> float:
    """About its width in Arial."""
    if unicodedata.combining(character):
        return 0.0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.0
    for characters, width in (("ijl'", 0.23), (" ,.:;ftI/", 0.28), ("r-()", 0.33), ("mwMW…", 0.84)):
        if character in characters:
            return width
    return 0.69 if character.isupper() else 0.54
