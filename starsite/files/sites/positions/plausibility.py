"""Warn of positions that look mistaken. Sites stand near towns, and a lost sign or a swap lands far away."""

from collections.abc import Callable

import numpy as np

from geo.geodesic import distance, wrap_longitude
from geo.places import nearest_towns
from starsite.files.tables.cells import Cells
from starsite.model.checks import Flags, Floats

_SAMPLE = 40
_NEAR_KM, _NOWHERE_KM = 10, 3000
_AROUND_ZERO = (2 * np.pi, 4)  # degrees either way: open sea, and room for any radians

_CORRECTIONS: dict[str, Callable[[Floats], Floats]] = {
    "latitude and longitude may be swapped": lambda points: points[:, ::-1],
    "the longitude may have lost its minus sign, or have one too many": lambda points: points * (-1, 1),
    "the latitude may have lost its minus sign, or have one too many": lambda points: points * (1, -1),
    "latitude and longitude may have lost their minus signs": lambda points: -points,
}


def on_earth(points: Floats) -> Flags:
    return np.asarray((np.abs(points[:, 1]) <= 90) & (points[:, 0] >= -180) & (points[:, 0] <= 360))


def distance_to_towns(points: Floats) -> float:
    """Kilometers from a typical point to the nearest town."""
    spread = np.linspace(0, len(points) - 1, min(_SAMPLE, len(points))).astype(np.int64)
    return float(np.median(_to_towns(points[spread])))


def proves_swap(points: Floats) -> bool:
    """Some latitudes are impossible, and the swap corrects them and leaves the other sites near towns."""
    points = points[np.isfinite(points).all(axis=1)]
    given, swapped = on_earth(points).sum(), on_earth(points[:, ::-1]).sum()
    if swapped <= given:
        return False
    after = distance_to_towns(points[:, ::-1])
    # Numbers that are not degrees at all could pass for swapped ones in a few rows.
    return bool((swapped == len(points) and 2 * given < swapped) or 2 * after < distance_to_towns(points))


def warn_of_unlikely_positions(cells: Cells, points: Floats, rows: Flags) -> None:
    """Warn of a mistake in all of these rows, or in a few that stray from the rest."""
    kept = points[rows]
    if not len(kept):
        return
    given = distance_to_towns(kept)
    if given > _NEAR_KM and (np.abs(kept) <= _AROUND_ZERO).all(axis=1).mean() > 0.5:
        cells.note(f"The sites lie in the open sea around 0, 0. {_cause_around_zero(kept)}")
        return
    # A few sites may well be remote, and some mirror image of them may well be near a town.
    if given > (15 if len(kept) > 4 else 40):
        after, mistake = min(
            (distance_to_towns(correct(kept)), mistake) for mistake, correct in _CORRECTIONS.items()
        )
        if after < min(_NEAR_KM, given / 4):
            cells.note(f"The sites lie at sea or far from any town: {mistake}. They were left as given.")
            return
    if len(kept) > 2:
        _warn_of_outliers(cells, points, rows)


def _cause_around_zero(points: Floats) -> str:
    if (points == 0).all(axis=1).mean() > 0.5:
        return "That position often stands for a missing one. Fill in the true ones."
    if distance_to_towns(np.degrees(points)) < 5 * _NEAR_KM:
        return 'The numbers look like radians. If they are, add "(radians)" to the headers.'
    if np.abs(points).max() < 1e-3:
        return "The numbers may be degrees that were taken for microdegrees and divided by a million."
    return (
        'If the numbers are radians, add "(radians)" to the headers. If on a flat plane, head them x and y.'
    )


def _warn_of_outliers(cells: Cells, points: Floats, rows: Flags) -> None:
    center = np.median(points[rows], axis=0)
    away = np.hypot(*(points - center).T)
    far = rows & (away > max(5, 3 * np.median(away[rows])))
    zero = far & (points == 0).all(axis=1)
    cells.warn(zero, "The position is 0, 0 in {rows}, which is at sea and often stands for a missing one.")
    far &= ~zero
    for mistake, correct in _CORRECTIONS.items():
        outliers = np.flatnonzero(far)
        outliers = outliers[np.hypot(*(correct(points[outliers]) - center).T) < away[outliers] / 2][:_SAMPLE]
        if len(outliers):
            before, after = _to_towns(points[outliers]), _to_towns(correct(points[outliers]))
            likely = np.zeros(len(points), dtype=bool)
            likely[outliers[(before > _NEAR_KM) & (2 * after < before)]] = True
            cells.warn(likely, f"A site lies far from the others in {{rows}}: {mistake}.")
            far &= ~likely


def _to_towns(points: Floats) -> Floats:
    gaps, real = np.full(len(points), float(_NOWHERE_KM)), on_earth(points)
    if real.any():
        wrapped = np.column_stack([wrap_longitude(points[real, 0]), points[real, 1]])
        gaps[real] = distance(wrapped, nearest_towns(wrapped).positions) / 1000
    return gaps
