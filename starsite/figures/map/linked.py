"""The map of linked switches: their links to sites, and the trunks between them."""

import numpy as np
import pydeck

from starsite.figures import style
from starsite.figures.map import layers
from starsite.figures.map.captions import LegendEntry
from starsite.figures.map.dense_sites import dense_sites_of, is_dense
from starsite.figures.map.scene import Label, Marker, Scene, bounds_of
from starsite.model.formatting import format_number
from starsite.model.linked import LinkedPlan
from starsite.model.scenario import Scenario

_MOST_LABELS = 1_000
_TRUNK_COLOR = (96, 108, 130, 235)
_LINK_OPACITY = 190
_LINK_WIDTHS, _TRUNK_WIDTHS = (1.0, 3.0), (3.5, 7.0)  # pixels, from no flow to the largest


def linked_scene(plan: LinkedPlan) -> Scene:
    problem, sites, count = plan.problem, plan.problem.sites, len(plan.positions)
    flows = np.bincount(problem.other, problem.flow, count + len(sites))[count:].astype(float)
    # The trunks and the heaviest links, ordered so that the trunks are drawn on top.
    shown = np.lexsort((problem.flow, problem.trunk))[-layers.MOST_LINKS :]
    trunk, share = problem.trunk[shown], problem.flow[shown] / problem.flow.max()
    widths = np.where(trunk, np.interp(share, (0, 1), _TRUNK_WIDTHS), np.interp(share, (0, 1), _LINK_WIDTHS))
    own = np.array([(*style.switch_color(switch), _LINK_OPACITY) for switch in problem.switch[shown]])
    starts, ends = problem.ends(plan.positions)
    lines = layers.line_layer(
        starts[shown], ends[shown], widths, np.where(trunk[:, None], _TRUNK_COLOR, own), sites.geographic
    )
    legend = [LegendEntry("switch", "Switch"), LegendEntry("site", "Site, by flow")]
    legend += [LegendEntry("line", "Link", 1.5), LegendEntry("line", "Trunk", 5)]
    if len(shown) < len(problem.flow):
        legend.append(LegendEntry("none", f"{len(shown):,} of the links are drawn"))
    largest = np.argsort(-flows, kind="stable")[:_MOST_LABELS]
    dense_sites = dense_sites_of(sites, layers.site_radii(flows), None) if is_dense(sites) else None
    dots = [] if dense_sites else [layers.site_layer(Scenario(sites), flows, None)]
    return Scene(
        deck=pydeck.Deck([lines, *dots], map_provider=None),
        geographic=sites.geographic,
        bounds=bounds_of(np.concatenate([sites.positions, plan.positions]), sites.geographic),
        markers=[
            Marker(position.tolist(), name, style.css_color(style.switch_color(switch)), False)
            for switch, (name, position) in enumerate(zip(problem.names, plan.positions, strict=True))
        ],
        labels=[Label(sites.positions[site].tolist(), sites.names[site]) for site in largest],
        tips={
            "site": [
                [name, f"Flow {format_number(flow)}"]
                for name, flow in (() if dense_sites else zip(sites.names, flows, strict=True))
            ],
            "switch": _switch_tips(plan),
            "link": [
                [
                    f"{start} to {end}",
                    f"Flow {format_number(flow)}",
                    f"{format_number(length)} {plan.units or 'units'}",
                ]
                for start, end, flow, length in plan.links[["from", "to", "flow", "distance"]].to_numpy()[
                    shown
                ]
            ],
        },
        legend=legend,
        dense_sites=dense_sites,
    )


def _switch_tips(plan: LinkedPlan) -> list[list[str]]:
    """Switches in one place hide each other, so each one's tip names them all."""
    names, geographic = plan.problem.names, plan.problem.sites.geographic
    return [
        [
            ", ".join(names[(plan.positions == position).all(axis=1)]),
            style.format_position(position, geographic),
        ]
        for position in plan.positions
    ]
