"""Boxes around positions, in the sites' own coordinates."""

import numpy as np

from geo import geodesic
from starsite.model.checks import Floats

# Keeps a box near a pole, where a degree of longitude is almost nothing, from growing without end.
_NARROWEST_DEGREE = 0.02


def beside(positions: Floats, center: Floats, geographic: bool) -> Floats:
    """The same positions, with longitudes within 180° of the center's."""
    if not geographic:
        return positions
    turns = np.round((positions[..., 0] - center[0]) / 360)
    return np.asarray(positions - np.multiply.outer(turns, [360.0, 0.0]))


def ground_scale(center: Floats, geographic: bool) -> Floats:
    """The relative length on the ground of a step in each coordinate."""
    return np.array([max(np.cos(np.radians(center[1])), _NARROWEST_DEGREE) if geographic else 1.0, 1.0])


def box_around(positions: Floats, center: Floats, geographic: bool, margin: float) -> Floats:
    """The low and high corner of a box with `center` and the positions in it, and never a thin strip.

    `margin` is the share of its longer side to leave free all round.
    """
    everything = np.vstack([positions, center])
    if geographic:
        box = np.reshape(geodesic.bounds(everything), (2, 2))
        box[:, 0] -= 360 * np.round((box[:, 0].mean() - center[0]) / 360)
    else:
        box = np.array([everything.min(axis=0), everything.max(axis=0)])
    middle = box.mean(axis=0)
    scale = ground_scale(middle, geographic)
    sides = (box[1] - box[0]) * scale
    longer = sides.max() if sides.max() > 1e-12 * np.abs(middle).max() else 1.0
    half = (np.maximum(sides, 0.4 * longer) / 2 + margin * longer) / scale
    return on_earth(middle, half) if geographic else np.array([middle - half, middle + half])


def on_earth(middle: Floats, half: Floats) -> Floats:
    """The corners of a box, cut off at the poles and at one turn around the Earth."""
    half = np.minimum(half, 180)
    return np.clip([middle - half, middle + half], [-np.inf, -90], [np.inf, 90])
