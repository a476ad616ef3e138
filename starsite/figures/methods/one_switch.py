"""A comparison of methods for one switch: their paths over the cost contours, and how their errors fall."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from starsite.figures.methods.paths import DASHES, LINE_WIDTH, framing
from starsite.figures.style import css_color, switch_color
from starsite.figures.surface.charts import contour_figure
from starsite.figures.surface.palette import Palette
from starsite.model.checks import Floats, Indices
from starsite.model.results.compare_one import OneSwitchComparison

VIEWS = WHOLE_PATHS, LAST_STEPS, ALL_SITES = ("The whole paths", "The last steps", "All the sites")

_SMALLEST_ERROR = 1e-15  # rounding
# Blue is the cost surface's, so the lines take the other colors. Shapes tell them apart without color.
_SYMBOLS = ("circle", "square", "triangle-up", "x", "star")
_CLOSEST = 0.06  # share of the surface; closer than this its grid shows
_MOST_MARKED = 60  # iterates
_NUMBER_ROOM = 0.045  # share of the view that a step's number needs


def paths_figure(comparison: OneSwitchComparison, shown: list[str], palette: Palette, view: str) -> go.Figure:
    """The methods' steps over the cost contours, zoomed to one of VIEWS."""
    surface = comparison.surface
    figure = contour_figure(comparison.plan, surface, palette)
    # Paler bands let the paths stand out.
    figure.update_traces(opacity=0.3, selector={"fill": "toself"})
    figure.update_traces(showscale=False, selector={"type": "heatmap"})
    contours = len(figure.data)
    for name in shown:
        run = comparison.runs[name]
        tips = [f"<b>{run.title}</b><br>Iteration {number:,}" for number in range(len(run.path))]
        figure.add_scatter(
            x=run.path[:, 0],
            y=run.path[:, 1],
            hovertext=tips,
            hoverinfo="text",
            **_trace_style(comparison, name, np.arange(len(run.path))),
        )
    # The best position is the contour figure's last mark, and stays on top.
    figure.data = (*figure.data[: contours - 1], *figure.data[contours:], figure.data[contours - 1])
    if view != ALL_SITES:
        paths = [comparison.runs[name].path for name in shown]
        if view == LAST_STEPS:
            paths = [_last_steps(path) for path in paths]
        places = np.vstack([surface.best.position, *paths])
        figure.update_layout(framing(places, surface.x, surface.y, _CLOSEST))
    size = np.ptp([figure.layout.xaxis.range, figure.layout.yaxis.range], axis=1)
    # These take the place of the contours' labels, which would cover the paths.
    figure.layout.annotations = _step_numbers(comparison, shown, palette, _NUMBER_ROOM * size)
    return figure.update_layout(legend_traceorder="normal", legend_itemwidth=45)


def _last_steps(path: Floats) -> Floats:
    """The iterates within a tenth of the whole way from the end."""
    left = np.hypot(*(path - path[-1]).T)
    return np.asarray(path[left <= left.max() / 10])


def _step_numbers(
    comparison: OneSwitchComparison, shown: list[str], palette: Palette, room: Floats
) -> list[dict[str, Any]]:
    """The start, and the number of each step that has room for it, the earliest first."""
    taken, labels = [comparison.surface.best.position], []
    for step in range(_MOST_MARKED):
        for name in shown:
            path = comparison.runs[name].path
            if step < len(path) and (np.abs(np.array(taken) - path[step]) > room).any(axis=1).all():
                taken.append(path[step])
                labels.append(
                    {
                        "x": path[step, 0],
                        "y": path[step, 1],
                        "text": f"<b>{step or 'Start'}</b>",
                        "showarrow": False,
                        "yshift": 16,
                        "font": {"color": palette.ink, "size": 12},
                        "bgcolor": palette.ramp[-1],
                        "bordercolor": _color(comparison, name) if step else palette.ink,
                    }
                )
    return labels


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
    figure.update_traces(marker_line_width=0, line_width=2)
    lines = {"gridcolor": palette.grid, "zeroline": False}
    return figure.update_layout(
        margin={"l": 0, "r": 0, "t": 8, "b": 48},
        showlegend=False,  # the paths above it have the key
        xaxis={"title": {"text": "Iteration"}, **({"type": "log", "dtick": 1} if long_runs else {}), **lines},
        yaxis={
            "title": {"text": "Share above the best cost"},
            "type": "log",
            "exponentformat": "power",
            "dtick": 1 if long_runs else 3,
            **lines,
        },
    )


def _color(comparison: OneSwitchComparison, name: str) -> str:
    return css_color(switch_color(list(comparison.runs).index(name) + 1))


def _trace_style(comparison: OneSwitchComparison, name: str, numbers: Indices) -> dict[str, Any]:
    number, run = list(comparison.runs).index(name), comparison.runs[name]
    sizes = np.select([numbers == run.iterations, numbers < 10, numbers < _MOST_MARKED], [12, 10, 5], 0)
    return {
        "name": run.title,
        "mode": "lines+markers",
        "line": {
            "color": _color(comparison, name),
            "width": LINE_WIDTH,
            "dash": DASHES[number % len(DASHES)],
        },
        "marker": {
            "symbol": _SYMBOLS[number % len(_SYMBOLS)],
            "size": sizes,
            "opacity": 1,
            "line": {"width": 1, "color": "white"},
        },
    }
