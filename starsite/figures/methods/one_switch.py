"""A comparison of methods for one switch: their paths over the cost contours, and how their errors fall."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from starsite.figures.style import css_color, switch_color
from starsite.figures.surface.charts import contour_figure
from starsite.figures.surface.palette import Palette
from starsite.model.checks import Floats, Indices
from starsite.model.results.compare_one import OneSwitchComparison

_SMALLEST_ERROR = 1e-15  # rounding
# Blue is the cost surface's, so the lines take the other colors. Shapes tell them apart without color.
_SYMBOLS = ("circle", "square", "triangle-up", "x", "star")
_CLOSEST = 0.15  # share of the surface; closer than this its grid shows
_MOST_MARKED = 60  # iterates


def paths_figure(
    comparison: OneSwitchComparison, shown: list[str], palette: Palette, *, close: bool
) -> go.Figure:
    figure = contour_figure(comparison.plan, comparison.surface, palette)
    # The contours' labels would cover the paths, and the key says the same.
    figure.layout.annotations = ()
    contours = len(figure.data)
    for name in shown:
        run = comparison.runs[name]
        tips = [f"<b>{run.title}</b><br>Iteration {number:,}" for number in range(len(run.path))]
        figure.add_scatter(
            x=run.path[:, 0],
            y=run.path[:, 1],
            hovertext=tips,
            hoverinfo="text",
            showlegend=False,
            **_trace_style(comparison, name, np.arange(len(run.path))),
        )
    # The best position is the contour figure's last mark, and stays on top.
    figure.data = (*figure.data[: contours - 1], *figure.data[contours:], figure.data[contours - 1])
    if close:
        x, y = _close_view(comparison, shown).T
        figure.update_layout(xaxis_range=x.tolist(), yaxis_range=y.tolist())
    return figure


def _close_view(comparison: OneSwitchComparison, shown: list[str]) -> Floats:
    """The low and high corner of a box around the paths, within the surface and of the same shape."""
    surface = comparison.surface
    low, high = np.array([(surface.x[0], surface.y[0]), (surface.x[-1], surface.y[-1])])
    places = np.vstack([surface.best.position, *(comparison.runs[name].path for name in shown)])
    half = np.clip(1.4 * (np.ptp(places, axis=0) / (high - low)).max(), _CLOSEST, 1) * (high - low) / 2
    middle = np.clip((places.min(axis=0) + places.max(axis=0)) / 2, low + half, high - half)
    return np.array([middle - half, middle + half])


def error_figure(
    comparison: OneSwitchComparison, shown: list[str], palette: Palette, *, long_runs: bool = False
) -> go.Figure:
    figure = go.Figure()
    for name in shown:
        errors = np.maximum(comparison.runs[name].costs / comparison.plan.cost - 1, _SMALLEST_ERROR)
        # A logarithmic axis has no place for the start.
        numbers = np.arange(int(long_runs), len(errors))
        tip = "Iteration %{x:,}<br>%{y:.2e} above the best"
        figure.add_scatter(
            x=numbers, y=errors[numbers], hovertemplate=tip, **_trace_style(comparison, name, numbers)
        )
    lines = {"gridcolor": palette.grid, "zeroline": False}
    return figure.update_layout(
        margin={"l": 0, "r": 0, "t": 36, "b": 0},
        showlegend=True,
        legend={"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        xaxis={"title": {"text": "Iteration"}, **({"type": "log", "dtick": 1} if long_runs else {}), **lines},
        yaxis={
            "title": {"text": "Share above the best cost"},
            "type": "log",
            "exponentformat": "power",
            "dtick": 1 if long_runs else 3,
            **lines,
        },
    )


def _trace_style(comparison: OneSwitchComparison, name: str, numbers: Indices) -> dict[str, Any]:
    number, run = list(comparison.runs).index(name), comparison.runs[name]
    color = css_color(switch_color(number + 1))
    sizes = np.select([numbers == run.iterations, numbers < _MOST_MARKED], [11, 6], 0)
    return {
        "name": run.title,
        "mode": "lines+markers",
        "line": {"color": color, "width": 2},
        "marker": {
            "symbol": _SYMBOLS[number % len(_SYMBOLS)],
            "size": sizes,
            "opacity": 1,
            "line": {"width": 0},
        },
    }
