"""The cost surface in 3D, and from above as contours."""

from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go
from plotly.colors import sample_colorscale
from scipy.interpolate import RegularGridInterpolator

from starsite.figures.surface.axes import MapAxes, joined, line_style
from starsite.figures.surface.bands import Band, cost_bands
from starsite.figures.surface.barred import BarredShapes
from starsite.figures.surface.marks import Marks, surface_marks
from starsite.figures.surface.palette import LIGHT, Palette
from starsite.figures.surface.tips import ground_tips
from starsite.model.checks import Floats
from starsite.model.plan import Plan
from starsite.model.results.surface import Surface

# Lines and marks float this share of the surface's height above it, or it would hide parts of them.
_SHEET_LIFT = 0.004
_LINE_LIFT = 0.008
_MARK_LIFT = 0.035
_TRIED_LIFT = 0.08
_RANK_LIFT = 0.015  # more for each later kind of mark, so that no site hides the best position
# The share of the area, south to north, that a name covers. Seen at a slant, it covers more.
_NAME_HEIGHT_FLAT = 0.05
_NAME_HEIGHT_3D = 0.12
_LIGHTING = {"ambient": 0.72, "diffuse": 0.32, "specular": 0, "fresnel": 0}
_BARRED = "Barred by the rules"
_TRIED_COLOR = "#12b886"


def surface_figure(plan: Plan, surface: Surface, palette: Palette = LIGHT) -> go.Figure:
    """The total cost as a landscape, with the map and the contours draped over it."""
    barred = BarredShapes.of(surface)
    bands, heights = _allowed_bands(plan, surface, barred), _heights(plan, surface)

    def draped(positions: Floats, lift: float) -> dict[str, Floats]:
        return {"x": positions[:, 0], "y": positions[:, 1], "z": _above(surface, heights, positions, lift)}

    figure = go.Figure(
        go.Surface(
            x=surface.x,
            y=surface.y,
            z=heights,
            surfacecolor=_band_heights(surface, bands),
            cmin=0,
            cmax=len(bands) + 1,
            lighting=_LIGHTING,
            contours={axis: {"highlight": False} for axis in "xyz"},
            **_key(surface, bands, palette),
            text=ground_tips(plan, surface),
            hoverinfo="text",
        )
    )
    if surface.barred:
        corners, triangles = barred.triangles()
        figure.add_mesh3d(
            **draped(corners, _SHEET_LIFT),
            **dict(zip("ijk", triangles.T, strict=True)),
            color=palette.barred,
            lighting=_LIGHTING | {"ambient": 0.95, "diffuse": 0.05},
            hoverinfo="skip",
        )
        strokes = joined(barred.hatching(_axes(plan, surface).degree_width) + barred.rings())
        look = line_style(palette.hatching, 2) | {"name": _BARRED, "showlegend": True}
        figure.add_scatter3d(**draped(strokes, _LINE_LIFT), **look)
    edges = [edge for band in bands for edge in band.edges]
    for lines, color in ((_axes(plan, surface).coasts(), palette.coast), (edges, palette.contour)):
        figure.add_scatter3d(**draped(joined(lines), _LINE_LIFT), **line_style(color, 1.5))
    # The contours' shadow on the floor shows how high the surface stands above it.
    x, y = joined(edges).T
    figure.add_scatter3d(x=x, y=y, z=np.full(len(x), heights.min()), **line_style(palette.grid, 2))
    names = []
    for rank, marks in enumerate(surface_marks(plan, surface, palette, _NAME_HEIGHT_3D)):
        style = _mark_style(marks, palette)
        # In 3D, plotly draws a list of sizes smaller than it does on a flat figure.
        style["marker"] = marks.marker | {
            "size": np.broadcast_to(marks.marker["size"], len(marks.tips)) * 1.3
        }
        places = draped(marks.positions, _MARK_LIFT + rank * _RANK_LIFT)
        figure.add_scatter3d(**places, **style | {"mode": "markers"})
        # Names are laid over the picture, since inside it a slope would cut through them.
        look = {"showarrow": False, "yshift": -14 if marks.below else 13, "font": style["textfont"]}
        names += [
            {axis: places[axis][row] for axis in "xyz"} | {"text": label, **look}
            for row, label in enumerate(marks.labels or ())
            if label
        ]
    return figure.update_layout(_layout(), scene=_scene(plan, surface, palette) | {"annotations": names})


def contour_figure(plan: Plan, surface: Surface, palette: Palette = LIGHT) -> go.Figure:
    """The same landscape from above."""
    barred = BarredShapes.of(surface)
    bands = _allowed_bands(plan, surface, barred)
    colors = _colors(bands, palette)
    figure = go.Figure(
        go.Heatmap(
            x=surface.x,
            y=surface.y,
            # The bands are drawn over this as smooth shapes. It gives the background, the key and the tips.
            z=np.full(surface.costs.shape, len(bands) + 0.5),
            zmin=0,
            zmax=len(bands) + 1,
            **_key(surface, bands, palette),
            text=ground_tips(plan, surface),
            hoverinfo="text",
        )
    )
    for band, color in reversed(list(zip(bands, colors, strict=False))):
        x, y = joined(band.rings).T
        figure.add_scatter(x=x, y=y, fill="toself", fillcolor=color, **line_style(color, 0))
    if surface.barred:
        x, y = joined(barred.rings()).T
        hatched = {"shape": "/", "bgcolor": palette.barred, "fgcolor": palette.hatching, "solidity": 0.12}
        look = line_style(palette.hatching, 1) | {"name": _BARRED, "showlegend": True}
        figure.add_scatter(x=x, y=y, fill="toself", fillpattern=hatched, **look)
    edges = [edge for band in bands for edge in band.edges]
    for lines, color, width in (
        (_axes(plan, surface).coasts(), palette.coast, 0.6),
        (edges, palette.contour, 1),
    ):
        x, y = joined(lines).T
        figure.add_scatter(x=x, y=y, **line_style(color, width))
    all_marks = surface_marks(plan, surface, palette, _NAME_HEIGHT_FLAT)
    for marks in all_marks:
        figure.add_scatter(x=marks.positions[:, 0], y=marks.positions[:, 1], **_mark_style(marks, palette))
    named = [
        position
        for marks in all_marks
        for position, label in zip(marks.positions, marks.labels or (), strict=False)
        if label
    ]
    figure.update_layout(annotations=_contour_labels(surface, bands, named, palette))
    return figure.update_layout(_layout(), **_axes(plan, surface).from_above(), hoverdistance=6)


def with_trial_mark(figure: go.Figure) -> go.Figure:
    """The figure with an empty mark, which the browser puts on the place that is tried."""
    flat = figure.data[0].type == "heatmap"
    marker = {"size": 16 if flat else 8, "color": _TRIED_COLOR, "line": {"color": LIGHT.ink, "width": 2}}
    look = {"meta": "tried", "mode": "markers", "marker": marker, "hoverinfo": "skip", "showlegend": False}
    return figure.add_scatter(x=[], y=[], **look) if flat else figure.add_scatter3d(x=[], y=[], z=[], **look)


def mark_height(plan: Plan, surface: Surface, position: Floats) -> float:
    """Where a mark at this position floats in the 3D view."""
    return float(_above(surface, _heights(plan, surface), position[None], _TRIED_LIFT)[0])


def _heights(plan: Plan, surface: Surface) -> Floats:
    return np.asarray(surface.costs ** (1 / plan.scenario.cost_model.root))


def _above(surface: Surface, heights: Floats, positions: Floats, lift: float) -> Floats:
    # Rounding can put a point of the view's own edge just outside it.
    height_at = RegularGridInterpolator((surface.y, surface.x), heights, bounds_error=False, fill_value=None)
    return np.asarray(height_at(positions[:, ::-1]) + lift * np.ptp(heights))


def _allowed_bands(plan: Plan, surface: Surface, barred: BarredShapes) -> list[Band]:
    return [replace(band, edges=barred.outside(band.edges)) for band in cost_bands(surface, plan.scenario)]


def _axes(plan: Plan, surface: Surface) -> MapAxes:
    return MapAxes(surface.x, surface.y, plan.scenario.sites.geographic)


def _contour_labels(
    surface: Surface, bands: list[Band], named: list[Floats], palette: Palette
) -> list[dict[str, Any]]:
    """Each line's label goes where the line passes below the best position, clear of `named` sites."""
    size = np.array([np.ptp(surface.x), np.ptp(surface.y)])
    labels, last = [], surface.best.position
    for band, color in zip(bands, _colors(bands, palette)[1:], strict=True):
        points = np.vstack([*band.edges, last])
        points = points[(points[:, 1] < last[1] - 0.035 * size[1]) & (points[:, 1] > surface.y[1])]
        for site in named:
            points = points[(np.abs(points - site) > 0.07 * size).any(axis=1)]
        sideways = np.abs(points[:, 0] - surface.best.position[0])
        if len(points) and sideways.min() < 0.1 * size[0]:
            last = points[sideways.argmin()]
            look = {"showarrow": False, "bgcolor": color, "font": {"color": palette.ink, "size": 11}}
            labels.append({"x": last[0], "y": last[1], "text": band.label, **look})
    return labels


def _layout() -> dict[str, Any]:
    return {
        "margin": {"l": 0, "r": 0, "t": 36, "b": 0},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "reversed"},
        "hoverlabel": {"align": "left"},
    }


def _scene(plan: Plan, surface: Surface, palette: Palette) -> dict[str, Any]:
    scenario = plan.scenario
    x_axis, y_axis = _axes(plan, surface).settings()
    z_axis = {"title": {"text": ""}, **scenario.measure.plotly_axis, "nticks": 6}
    walls = {"showbackground": False, "showspikes": False, "zeroline": False, "gridcolor": palette.grid}
    sides = np.array([np.ptp(surface.x) * _axes(plan, surface).degree_width, np.ptp(surface.y)])
    # Depth runs toward the viewer, and leaves the picture sooner than width does.
    width, depth = sides * min(1.6 / np.hypot(*sides), 1 / sides[1])
    return {
        "xaxis": x_axis | walls,
        "yaxis": y_axis | walls,
        "zaxis": z_axis | walls,
        "aspectratio": {"x": width, "y": depth, "z": 0.62},
        # From the south and well above, so that north is up and the near rim does not hide the bottom.
        "camera": {"eye": {"x": -0.3, "y": -1.42, "z": 1.0}, "center": {"x": 0, "y": 0, "z": -0.1}},
    }


def _colors(bands: list[Band], palette: Palette) -> list[str]:
    """One for each band, and one for the area beyond the last."""
    return list(sample_colorscale(list(palette.ramp), np.linspace(0, 1, len(bands) + 1).tolist()))


def _band_heights(surface: Surface, bands: list[Band]) -> Floats:
    """The costs on a scale where each band is one unit high."""
    limits = [surface.costs.min(), *(band.limit for band in bands), surface.costs.max()]
    return np.asarray(np.interp(surface.costs, limits, np.arange(len(limits))))


def _key(surface: Surface, bands: list[Band], palette: Palette) -> dict[str, Any]:
    colors = _colors(bands, palette)
    return {
        "colorscale": [
            ((step + end) / len(colors), color) for step, color in enumerate(colors) for end in (0, 1)
        ],
        "showscale": bool(bands),
        "colorbar": {
            "title": {"text": "Above<br>the best" if surface.best.cost > 0 else "Cost"},
            "tickvals": list(range(1, len(bands) + 1)),
            "ticktext": [band.label for band in bands],
            "thickness": 12,
            "len": 0.6,
            "outlinewidth": 0,
        },
    }


def _mark_style(marks: Marks, palette: Palette) -> dict[str, Any]:
    return {
        "name": marks.name,
        "mode": "markers+text" if marks.labels else "markers",
        "marker": marks.marker,
        "text": marks.labels,
        "textposition": "bottom center" if marks.below else "top center",
        "textfont": {"color": palette.ink, "size": 11},
        "hovertext": marks.tips,
        "hoverinfo": "text",
    }
