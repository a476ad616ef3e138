"""The Plan page's sites and links as the two tables of the Linked switches page."""

from collections.abc import Iterable
from itertools import combinations, pairwise

import numpy as np
import pandas as pd

from starsite.model.checks import Texts
from starsite.model.plan import Plan, position_columns
from starsite.planning.evaluate.pricing import rates

_MOST_PAIRED = 8  # switches, up to which every pair gets a row


def tables_of(plan: Plan) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sites and the traffic. A link's flow is its cost per distance, so that it pulls as in the plan."""
    scenario, links, sites = plan.scenario, plan.network.links, plan.scenario.sites
    # A new switch is named for the place that it is about to leave, so it goes by its number.
    wanted = [
        name if switch < scenario.existing_count else scenario.reword(f"Switch {switch + 1}")
        for switch, name in enumerate(plan.network.names)
    ]
    site_names, names = np.split(_distinct([*sites.names, *wanted]), [len(sites)])
    flows = rates(scenario)[links.site]
    rows = [(names[one], names[other], flow) for one, other, flow in _trunks(plan, links.switch[flows > 0])]
    rows += zip(names[links.switch], site_names[links.site], flows, strict=True)
    traffic = pd.DataFrame(rows, columns=["from", "to", "flow"])
    traffic = traffic[traffic["from"].isin(traffic["from"][traffic["flow"] > 0]) | traffic["to"].isin(names)]
    return (
        pd.DataFrame({"name": site_names, **position_columns(sites.positions, sites.geographic)}),
        traffic.groupby(["from", "to"], sort=False)["flow"].sum().reset_index(),
    )


def starting_note(plan: Plan) -> str:
    """What the tables hold of the plan, and what they leave out."""
    scenario = plan.scenario
    words = "These tables started from the Plan page. Each site's flow is what its link costs per distance."
    if scenario.rules.backbone:
        words += " The first rows of Traffic are its trunks, with their price as the flow."
    elif scenario.switches > 1:
        words += " The first rows of Traffic join the switches: give them a flow to make a trunk."
    else:
        words += " To add a switch, enter a new name under From switch."
    return scenario.reword(f"{words} The plan's rules do not hold here, and every switch may move.")


def _trunks(plan: Plan, serving: Iterable[int]) -> list[tuple[int, int, float]]:
    """The plan's own trunks, or else rows without a flow between the switches that serve a site."""
    if price := plan.scenario.rules.backbone:
        rows = [(one, other, price) for one, other in plan.network.trunks.ends.tolist()]
        # Only a name under "from" is a switch, and the map numbers them in the order of their first rows.
        senders = {one for one, _, _ in rows}
        back = {other: one for one, other, _ in rows if other not in senders}
        return sorted([*rows, *((one, other, 0.0) for one, other in back.items())])
    switches = sorted(set(serving))
    pairs = combinations(switches, 2) if len(switches) <= _MOST_PAIRED else pairwise(switches)
    return [(one, other, 0.0) for one, other in pairs]


def _distinct(names: Iterable[str]) -> Texts:
    """The traffic knows its ends by name alone, so a repeated name gets a number."""
    taken: dict[str, str] = {}
    numbers: dict[str, int] = {}
    for name in map(str.strip, names):
        free = name
        while free.casefold() in taken:
            numbers[name] = numbers.get(name, 1) + 1
            free = f"{name} ({numbers[name]})"
        taken[free.casefold()] = free
    return np.array(list(taken.values()), dtype=object)
