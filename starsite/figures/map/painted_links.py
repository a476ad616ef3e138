"""A plan's links as a few bytes for each site, from which the browser paints their lines."""

from dataclasses import replace
from typing import Any

import numpy as np

from starsite.figures.map import layers
from starsite.figures.map.dense_sites import DenseSites, smallest_integers
from starsite.model.plan import Plan


def with_links(painted: DenseSites, plan: Plan) -> DenseSites:
    """The plan's painted sites, with their links and the trunks. Moving a switch changes none of this."""
    scenario, links = plan.scenario, plan.network.links
    sites, columns = scenario.sites, dict(painted.columns)
    by_tier = layers.tier_lines(scenario)
    # Each tier has two lines: a single one, and then a pair.
    lines = [
        {"width": line.width, "dash": line.dash, "paired": paired}
        for line in by_tier.values()
        for paired in (False, True)
    ]
    line = (sites.redundant & ~scenario.dual).astype(np.int64)
    for number, tier in enumerate(by_tier):
        line[sites.tiers == tier] += 2 * number
    if line.any():
        columns["line"] = smallest_integers(line)
    if links.backup.any():
        backup = np.zeros(len(sites), np.int64)
        backup[links.site[links.backup]] = links.switch[links.backup] + 1
        columns["backup"] = smallest_integers(backup)
    look: dict[str, Any] = {
        "lines": lines,
        "most": layers.most_links(sites),
        "crowd": layers.CROWD,
        "pairGap": layers.PAIR_GAP,
        "backupDash": layers.BACKUP_DASH,
        "trunks": plan.network.trunks.ends.tolist(),
        "trunkWidth": layers.TRUNK_WIDTH,
    }
    return replace(painted, columns=columns, links=look)
