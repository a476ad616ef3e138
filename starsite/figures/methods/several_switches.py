"""A comparison of methods for several switches: their paths, the rotation's curve, and the joint distance."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from starsite.figures.methods.paths import DASHES, LINE_WIDTH, framing
from starsite.figures.style import css_color, escape_html, switch_color
from starsite.figures.surface.axes import MapAxes, joined, line_style
from starsite.figures.surface.palette import Palette
from starsite.model.checks import Indices
from starsite.model.formatting import format_share
from starsite.model.methods import METHODS
from starsite.model.results.compare_several import Memberships, SeveralComparison, Turns

# The methods often end in one place, so each has an open shape and a size of its own.
_MARKS = {
    "relocate": ("circle-open", 26),
    "cooper": ("square-open", 15),
    "drezner": ("diamond-open", 14),
    "rotation": ("triangle-up-open", 12),
    "fibonacci": ("x-thin-open", 9),
    "probabilistic": ("star-open", 13),
}
_MOST_SITES = 2_000  # drawn
_MOST_LINKS = 400
_MOST_STEPS = 100
_CLOSEST = 0.2  # share of the sites' area
_MOST_QUOTED = 3  # probabilities of one site


def paths_figure(comparison: SeveralComparison, palette: Palette, *, close: bool) -> go.Figure:
    """The way that each method's switches went, over the links of the cheapest plan."""
    figure, best, drawn = go.Figure(), comparison.best, _drawn(comparison)
    links = [
        np.array([comparison.sites[site], best.path[-1, best.allocation[site]]])
        for site in drawn[:_MOST_LINKS]
    ]
    x, y = joined(links).T
    figure.add_scatter(x=x, y=y, **line_style(palette.grid, 1))
    _add_map(figure, comparison, palette, [""] * len(drawn))
    for name, entry in comparison.entries.items():
        # Methods slow down as they go, so the early steps are kept when there are too many to draw.
        steps = np.unique(np.geomspace(1, len(entry.path), _MOST_STEPS).round().astype(int)) - 1
        x, y = joined(list(entry.path[steps].swapaxes(0, 1))).T
        line = {"color": _color(name), "width": LINE_WIDTH, "dash": DASHES[list(_MARKS).index(name) - 1]}
        dots = {"mode": "lines+markers", "line": line, "marker": {"size": 8}, "legendgroup": name}
        figure.add_scatter(x=x, y=y, **line_style(_color(name), LINE_WIDTH) | dots)
    for name in comparison.entries:
        _add_switches(figure, comparison, name, _color(name))
    if close:
        places = np.vstack([entry.path.reshape(-1, 2) for entry in comparison.entries.values()])
        figure.update_layout(framing(places, comparison.x, comparison.y, _CLOSEST))
    return figure


def turns_figure(comparison: SeveralComparison, turns: Turns, palette: Palette) -> go.Figure:
    tip = f"%{{x:.1f}}°<br>%{{y:,.6~r}} {comparison.scenario.measure.unit}<extra></extra>"
    # The half turn ends where it began, so the cost before the first turn is that after the last.
    figure = go.Figure(
        go.Scatter(
            x=[0, *turns.degrees, 180],
            y=[turns.costs[-1], *turns.costs, turns.costs[-1]],
            name="Every turn",
            mode="lines",
            line={"color": _color("rotation"), "shape": "hv"},
            hovertemplate=tip,
        )
    )
    figure.add_scatter(
        x=turns.degrees[turns.probes],
        y=turns.costs[turns.probes],
        name="Fibonacci probes, in order",
        mode="markers+text",
        text=[str(number + 1) for number in range(len(turns.probes))],
        textposition=[("top center", "bottom center")[rank % 2] for rank in turns.probes.argsort().argsort()],
        textfont={"color": palette.ink},
        marker={"color": _color("fibonacci"), "size": 9},
        cliponaxis=False,
        hovertemplate="Probe %{text}<br>" + tip,
    )
    lines = {"gridcolor": palette.grid, "zeroline": False}
    return figure.update_layout(
        _layout(),
        margin_r=24,
        xaxis={
            "title": {"text": "Angle of the line"},
            "range": [0, 180],
            "dtick": 30,
            "ticksuffix": "°",
            **lines,
        },
        yaxis={"title": {"text": comparison.scenario.measure.name.capitalize()}, **lines},
    )


def joint_distance_figure(
    comparison: SeveralComparison, memberships: Memberships, palette: Palette
) -> go.Figure:
    unit = comparison.scenario.units or "units"
    figure = go.Figure(
        go.Contour(
            x=comparison.x,
            y=comparison.y,
            z=memberships.joint_distances,
            colorscale=list(palette.ramp),
            line={"color": palette.contour, "width": 0.5},
            colorbar={"title": {"text": unit}, "thickness": 12, "len": 0.7, "outlinewidth": 0},
            hovertemplate=f"Joint distance %{{z:,.4~r}} {unit}<extra></extra>",
        )
    )
    noun = comparison.scenario.reword("Switch")
    tips = [
        "".join(
            f"<br>{noun} {switch + 1}: {format_share(shares[switch], 0)}"
            for switch in np.argsort(-shares)[:_MOST_QUOTED]
        )
        for shares in memberships.probabilities[_drawn(comparison)]
    ]
    _add_map(figure, comparison, palette, tips)
    _add_switches(figure, comparison, "probabilistic", palette.ink)
    return figure.update_traces(
        mode="markers+text", textposition="top center", textfont={"color": palette.ink}, selector=-1
    ).update_layout(hoverdistance=6)


def _drawn(comparison: SeveralComparison) -> Indices:
    return np.argsort(-comparison.rates, kind="stable")[:_MOST_SITES]


def _add_map(figure: go.Figure, comparison: SeveralComparison, palette: Palette, tips: list[str]) -> None:
    sites, drawn = comparison.scenario.sites, _drawn(comparison)
    axes = MapAxes(comparison.x, comparison.y, sites.geographic)
    x, y = joined(axes.coasts()).T
    figure.add_scatter(x=x, y=y, **line_style(palette.coast, 0.5))
    largest = np.clip(70 / np.sqrt(len(drawn)), 3, 10)
    sizes = largest * (0.4 + 0.6 * np.sqrt(comparison.rates[drawn] / comparison.rates.max()))
    figure.add_scatter(
        x=comparison.sites[drawn, 0],
        y=comparison.sites[drawn, 1],
        mode="markers",
        marker={"color": palette.ink, "size": sizes, "opacity": 0.6, "line": {"width": 0}},
        hovertext=[
            f"<b>{escape_html(sites.names[site])}</b>{tip}" for site, tip in zip(drawn, tips, strict=True)
        ],
        hoverinfo="text",
        showlegend=False,
    )
    figure.update_layout(_layout(), **axes.from_above())


def _add_switches(figure: go.Figure, comparison: SeveralComparison, name: str, color: str) -> None:
    (symbol, size), (x, y) = _MARKS[name], comparison.entries[name].path[-1].T
    figure.add_scatter(
        x=x,
        y=y,
        name=name.capitalize(),
        legendgroup=name,
        mode="markers",
        marker={"symbol": symbol, "size": size, "color": color, "line": {"width": 2}},
        text=[str(number + 1) for number in range(len(x))],
        hovertemplate=comparison.scenario.reword(
            f"<b>{METHODS[name].title}</b><br>Switch %{{text}}<extra></extra>"
        ),
    )


def _color(name: str) -> str:
    return css_color(switch_color(list(_MARKS).index(name)))


def _layout() -> dict[str, Any]:
    return {
        "margin": {"l": 0, "r": 0, "t": 36, "b": 0},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
    }
