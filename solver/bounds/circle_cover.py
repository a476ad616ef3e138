"""Set cover by switches that may stand anywhere, each site with a circle in which it needs them.

Any sites that one switch can reach are also reached from a site, or from a point where two sites' circles
cross (Church 1984). Going round the circles' common area, some corner leads from an earlier site's circle to
a later one's, so one of each pair's two crossings is enough. A cover over those points is exact for the sites
given, and a lower bound for more.
"""

import numpy as np

from solver.geometry import Geometry, Globe
from solver.problem import Problem
from solver.runtime.arrays import Flags, Floats, Indices, Points

_ROUNDING = 2.0**-48  # of a coordinate
_PASSES = 4  # on a globe; each gains about two digits


def tolerance(geometry: Geometry) -> float:
    """The factor by which a radius may be passed. Crossings are not exact, and a bound has to err low."""
    return 1 + (2e-5 if isinstance(geometry, Globe) else 1e-6)


def missing_links(problem: Problem, switches: Points, radii: Floats | float) -> Indices:
    """How many more switches than these each site needs within its radius."""
    needs = 1 + problem.dual.astype(np.int64)
    for at in switches:
        needs -= problem.geometry.lengths(at, problem.points) <= radii * tolerance(problem.geometry)
    return np.maximum(needs, 0)


def farthest_first(geometry: Geometry, points: Points, rows: Indices, count: int) -> Indices:
    """A sample of up to `count` of the rows, by farthest-first traversal."""
    if len(rows) <= count:
        return rows
    points = points[rows]
    chosen, spacings = [], geometry.lengths(points[0], points)
    for step in range(count):
        chosen.append(spacings.argmax())
        lengths = geometry.lengths(points[chosen[-1]], points)
        spacings = np.minimum(spacings, lengths) if step else lengths
    return rows[np.unique(chosen)]


def cover_places(geometry: Geometry, points: Points, radii: Floats) -> tuple[Points, Flags]:
    """Places that no other position beats, and which sites each reaches, as (sites, places).

    The geometry is a `Globe`, with radii under a quarter circle, or a plane with straight distance.
    """
    wider = radii * tolerance(geometry) ** 0.5
    spacings = np.array([geometry.lengths(at, points) for at in points])
    crossing = (spacings < wider + wider[:, None]) & (spacings > np.abs(wider - wider[:, None]))
    pairs = np.array(np.nonzero(np.triu(crossing)))
    if isinstance(geometry, Globe):
        crossings, size = _on_globe(geometry, points, wider, pairs), geometry.radius
    else:
        crossings, size = _on_plane(points[pairs], wider[pairs]), float(np.abs(points).max())
    places, most = np.vstack([points, crossings]), radii * tolerance(geometry) + _ROUNDING * size
    reached = np.array(
        [geometry.lengths(at, places) <= radius for at, radius in zip(points, most, strict=True)]
    )
    return places, reached


def _on_plane(centers: Floats, radii: Floats) -> Points:
    """The crossing on the left, for `centers` (2, pairs, 2) and `radii` (2, pairs)."""
    first, second = centers @ [1, 1j]
    apart = np.abs(second - first)
    # Measured from the smaller circle, since a much larger one would leave too few digits for it.
    small, large = np.sort(radii, axis=0)
    along = ((apart - large) * (apart + large) + small**2) / (2 * apart)
    height, toward = np.sqrt(np.maximum(small**2 - along**2, 0)), (second - first) / apart
    at = (
        np.where(radii[0] <= radii[1], first + along * toward, second - along * toward) + 1j * height * toward
    )
    return np.column_stack([at.real, at.imag])


def _on_globe(globe: Globe, points: Points, radii: Floats, pairs: Indices) -> Points:
    """The crossings on a sphere, with each arc then corrected for the flattening along it."""
    centers, arcs = points[pairs], radii[pairs] / globe.radius
    of_site = [np.nonzero(pairs == site) for site in range(len(points))]
    for _ in range(_PASSES):
        at = _on_sphere(centers, arcs)
        for site, (end, pair) in enumerate(of_site):
            lengths, places = globe.lengths(points[site], at[pair]), at[pair]
            arcs[end, pair] = radii[site] * _arcs(places, points[site]) / np.maximum(lengths, 1e-300)
    return _on_sphere(centers, arcs)


def _on_sphere(centers: Floats, arcs: Floats) -> Points:
    """The crossing on the left, or where circles that miss come nearest. By the law of haversines."""
    swapped = arcs[0] > arcs[1]
    near, far = np.where(swapped[:, None], centers[::-1], centers)
    (small, large), apart = np.sort(arcs, axis=0), _arcs(near, far)
    haversine = np.sin((large + apart - small) / 2) * np.sin((large - apart + small) / 2)
    angle = 2 * np.arcsin(np.sqrt(np.clip(haversine / (np.sin(small) * np.sin(apart) + 1e-300), 0, 1)))
    left = np.cross(near, far - near)
    left /= np.linalg.norm(left, axis=1, keepdims=True) + 1e-300
    heading = np.cos(angle)[:, None] * np.cross(left, near) + np.where(swapped, -1, 1)[:, None] * (
        np.sin(angle)[:, None] * left
    )
    return np.asarray(np.cos(small)[:, None] * near + np.sin(small)[:, None] * heading)


def _arcs(first: Points, second: Points) -> Floats:
    return np.asarray(2 * np.arcsin(np.minimum(np.linalg.norm(first - second, axis=-1) / 2, 1)))
