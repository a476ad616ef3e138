"""The cost against the number of switches."""

from typing import Any

import plotly.graph_objects as go

from starsite.figures import style
from starsite.figures.studies.returns import count_switches, single_steps, switches_are_free
from starsite.figures.surface.palette import Palette
from starsite.model.formatting import format_gap
from starsite.model.plan import Plan
from starsite.model.results.coverage import mean_distance
from starsite.model.results.studies import Sweep
from starsite.model.results.today import today_summary
from starsite.model.settings import STEEP_POWER

_TOTAL, _SAVES, _COSTS_MORE, _CHEAPEST = "#3478ec", "#129e7a", "#de4242", "#f5b301"
_TODAY = "#e67018"
_MOST_LABELLED = 12  # more amounts than this run into each other
_BLANK = "\N{NO-BREAK SPACE}"
_NOT_DIMMED = {"unselected": {"marker": {"opacity": 1}}}


def curve_figure(sweep: Sweep, current: int | None, palette: Palette) -> go.Figure:
    """Every point and bar has its number of switches as x, so that a click on any of them names a plan."""
    figure, plans, cheapest = go.Figure(), sweep.plans, sweep.cheapest
    counts, scenario = [plan.scenario.switches for plan in plans], cheapest.scenario

    def line(name: str, costs: list[Any], color: str, dash: str) -> None:
        look = {"color": color, "width": 1.5, "dash": dash}
        figure.add_scatter(x=counts, y=costs, name=name, mode="lines", line=look, hoverinfo="skip")

    def mark(name: str, plan: Plan, **marker: Any) -> None:
        at = {"x": [plan.scenario.switches], "y": [plan.cost], "cliponaxis": False}
        figure.add_scatter(**at, name=name, mode="markers", marker=marker, hoverinfo="skip", **_NOT_DIMMED)

    figure.add_scatter(
        x=counts,
        y=[plan.cost for plan in plans],
        name="Dearest link" if scenario.cost_model.minimax else "Total cost",
        mode="lines+markers",
        line={"color": _TOTAL, "width": 2.5},
        marker={"size": 11 if len(plans) <= 40 else 6},
        hovertext=[_tip(plan) for plan in plans],
        hoverinfo="text",
        cliponaxis=False,
        **_NOT_DIMMED,
    )
    if any(plan.lower_bound is not None for plan in plans):
        line("Proven lower bound", [plan.lower_bound for plan in plans], palette.ink, "dot")
    if any(plan.breakdown["access"] != plan.cost for plan in plans):
        line("Access links alone", [plan.breakdown["access"] for plan in plans], palette.coast, "dash")
    if (summary := today_summary(cheapest)) and (today := summary.figure("cost")):
        # A line, since today's number of switches may lie outside the range.
        figure.add_scatter(
            x=[counts[0] - 0.5, counts[-1] + 0.5],
            y=[today.value] * 2,
            name=f"Today: {today.text}",
            mode="lines",
            line={"color": _TODAY, "width": 2, "dash": "dashdot"},
            hoverinfo="skip",
        )
    if not switches_are_free(sweep):
        rim = {"color": "#1b2433", "width": 1}
        mark("Cheapest", cheapest, symbol="star", size=18, color=_CHEAPEST, line=rim)
    if not scenario.measure.money and len(plans) <= _MOST_LABELLED and mean_distance(plans[0]) > 0:
        _add_distances(figure, sweep, palette)
    if current in counts:
        ring = {"symbol": "circle-open", "size": 26, "color": palette.ink, "line": {"width": 1.5}}
        mark("Current plan", plans[counts.index(current)], **ring)
    _add_savings(figure, sweep, palette)
    cost_axis = {**scenario.measure.plotly_axis, "fixedrange": True, "gridcolor": palette.grid}
    measure = scenario.measure.name
    steep = scenario.cost_model.power > STEEP_POWER and cheapest.cost > 0
    return figure.update_layout(
        margin={"l": 0, "r": 8, "t": 34, "b": 0},
        legend={"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        hovermode="closest",
        hoverdistance=30,
        bargap=0.55,
        xaxis={
            "title": {"text": scenario.reword("Number of switches")},
            "anchor": "y2",
            "range": [counts[0] - 0.5, counts[-1] + 0.5],
            "dtick": 1 + (counts[-1] - counts[0]) // 25,
            "fixedrange": True,
        },
        yaxis={
            "title": {"text": style.escape_html(measure[0].upper() + measure[1:])},
            "domain": [0.32, 1],
            "type": "log" if steep else "linear",
            "rangemode": "tozero",
            **cost_axis,
        },
        yaxis2={"title": {"text": "Last one saves"}, "domain": [0, 0.24], "nticks": 3, **cost_axis},
    )


def _add_distances(figure: go.Figure, sweep: Sweep, palette: Palette) -> None:
    """A weight times a distance is hard to picture, and the distance alone is not."""
    first, *others = (style.format_distance(mean_distance(plan), plan.scenario) for plan in sweep.plans)
    figure.add_scatter(
        x=[plan.scenario.switches for plan in sweep.plans],
        y=[plan.cost for plan in sweep.plans],
        # The blanks keep the words clear of the points. The first has the legend above it.
        text=[f"{_BLANK * 8}{first} on average", *(f"{words}<br>{_BLANK}" for words in others)],
        textposition=["middle right", *["top center"] * len(others)],
        mode="text",
        textfont={"color": palette.ink, "size": 12},
        showlegend=False,
        cliponaxis=False,
        hoverinfo="skip",
    )


def _add_savings(figure: go.Figure, sweep: Sweep, palette: Palette) -> None:
    steps, scenario = single_steps(sweep), sweep.cheapest.scenario
    figure.add_bar(
        x=list(steps),
        y=list(steps.values()),
        yaxis="y2",
        name="Saving",
        showlegend=False,
        marker={"color": [_SAVES if saving >= 0 else _COSTS_MORE for saving in steps.values()]},
        text=[scenario.measure.format(saving) for saving in steps.values()],
        textposition="outside" if len(steps) <= _MOST_LABELLED else "none",
        textfont={"color": palette.ink, "size": 11},
        constraintext="none",
        cliponaxis=False,
        hovertext=[
            scenario.reword(f"Switch {count} {'saves' if saving >= 0 else 'adds'} ")
            + scenario.measure.describe(abs(saving))
            for count, saving in steps.items()
        ],
        hoverinfo="text",
        **_NOT_DIMMED,
    )


def _tip(plan: Plan) -> str:
    proof = "No proof" if plan.gap is None else f"Proven within {format_gap(plan.gap)}"
    lines = [
        f"<b>{count_switches(plan.scenario, plan.scenario.switches)}</b>",
        plan.scenario.measure.describe(plan.cost),
        "; ".join(filter(None, [proof, plan.gap_caveat])),
    ]
    if summary := today_summary(plan):
        lines.append(summary.headline)
    return "<br>".join([*lines, "Click to adopt"])
