"""A scenario without some of its rules and settings."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

import numpy as np

from starsite.model.checks import check_choice
from starsite.model.rules.settings import Rules
from starsite.model.scenario import Scenario
from starsite.model.settings import CostModel, Search

_UNSET: dict[str, Any] = {
    **{field.name: field.default for field in fields(Rules)},
    **{name: getattr(CostModel(), name) for name in ("circuity", "billed_miles", "minimax", "rate")},
    "today": None,
    **{name: getattr(Search(), name) for name in ("method", "time_limit")},
}
LIFTABLE = tuple(_UNSET)
_DEPENDENT = {"dual_home": "min_separation", "backbone": "backbone_shape"}
_LIMITS = {"max_distance": "max_latency", "max_latency": "max_distance"}  # a share to cover needs either
_OWN_TERMS = {"capacity": "capacities", "switch_cost": "switch_costs", "load_cost": "load_costs"}


def without(scenario: Scenario, names: Iterable[str]) -> Scenario:
    """Unset these keywords, with whatever depends on them and with the listed places' own terms."""
    for name in names:
        check_choice("What to go without", name, LIFTABLE)
        changes = {each: _UNSET[each] for each in (name, _DEPENDENT.get(name, name))}
        if name in _LIMITS and not getattr(scenario.rules, _LIMITS[name]):
            changes["cover"] = 1.0
        for group in ("existing", "candidates"):
            if name in _OWN_TERMS and (places := getattr(scenario.rules, group)):
                changes[group] = replace(places, **{_OWN_TERMS[name]: np.full(len(places), np.nan)})
        scenario = scenario.with_options(**changes)
    return scenario
