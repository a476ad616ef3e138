"""Today's switches on the map."""

import numpy as np
import pydeck
from pydeck.types import String

from starsite.figures import style
from starsite.figures.map.layers import records
from starsite.model.plan import Plan
from starsite.model.rules.locations import Locations


def today_layer(today: Locations) -> pydeck.Layer:
    """Rings wide enough to show around a site in the same place."""
    return pydeck.Layer(
        "ScatterplotLayer",
        records(id=np.arange(len(today)), position=today.positions),
        id="today",
        get_position="position",
        get_radius=18,
        get_fill_color=[*style.NEUTRAL_COLOR, 60],
        get_line_color=list(style.NEUTRAL_COLOR),
        get_line_width=3.5,
        radius_units=String("pixels"),
        line_width_units=String("pixels"),
        stroked=True,
        pickable=True,
    )


def today_tips(today: Locations, plan: Plan | None) -> list[list[str]]:
    tips = [[name, "In today's network"] for name in today.names]
    if plan is not None and (migration := plan.migration):
        served = np.bincount(migration.today.network.links.switch, minlength=len(today))
        for tip, count, closed in zip(tips, served.tolist(), migration.closed, strict=True):
            tip += [f"Serves {style.format_count(count, 'site')} today", "Closes" if closed else "Stays open"]
    return tips
