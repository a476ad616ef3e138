"""The answer: where the switches go, which links they serve, and what that costs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from starsite.model.checks import Flags, Floats, Indices
from starsite.model.formatting import format_gap
from starsite.model.rules.settings import LENIENCE
from starsite.model.scenario import Scenario

_NOTABLE_GAP = 0.01


@dataclass(frozen=True, slots=True, eq=False)
class Links:
    """One entry for each link in every array: first each site's primary link, in the sites' order."""

    site: Indices
    switch: Indices
    backup: Flags
    distance: Floats
    cost: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Trunks:
    ends: Indices  # a pair of switches for each trunk
    distance: Floats
    cost: Floats


@dataclass(frozen=True, slots=True, eq=False, weakref_slot=True)
class Network:
    """Switches and links as arrays. Positions are like the sites': longitude and latitude, or x and y."""

    names: tuple[str, ...]
    positions: Floats
    loads: Floats
    links: Links
    capacities: Floats  # infinite where there is none
    costs: Floats  # of each switch itself and of its load
    trunks: Trunks
    load_costs: Floats  # per unit of load


@dataclass(frozen=True, slots=True, eq=False)
class Migration:
    """From today's network to a plan."""

    today: "Plan"  # today's switches and links, on the plan's prices
    saving: float  # for the period; below zero if the plan costs more
    moved: Flags  # the plan's links that end at another place than today
    opened: Flags  # its switches at a place that has none today
    closed: Flags  # today's switches at a place that has none in the plan
    one_time_cost: float
    payback_months: float | None  # None when nothing is saved
    breaches: tuple[str, ...]  # the rules that today's network breaks, and the plan pays to keep


@dataclass(frozen=True, slots=True, eq=False)
class Plan:
    scenario: Scenario
    network: Network
    cost: float
    lower_bound: float | None  # a proof that no plan costs less, or None
    warnings: tuple[str, ...] = ()
    migration: Migration | None = None  # with a baseline
    relaxed: tuple[str, ...] = ()  # what the bound does not fully count, in a planner's words

    def __repr__(self) -> str:
        proof = "no proof" if self.gap is None else f"gap {format_gap(self.gap)}"
        count, measure = len(self.network.names), self.scenario.measure.name
        return f"<Plan: {count} switches, {self.cost:,.2f} {measure}, {proof}>"

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan could save at most."""
        if self.lower_bound is None:
            return None
        return (self.cost - self.lower_bound) / self.cost if self.cost > 0 else 0.0

    @property
    def gap_caveat(self) -> str:
        """What to say beside a wide gap that relaxed rules may explain, or else nothing."""
        if not self.relaxed or self.gap is None or self.gap < _NOTABLE_GAP:
            return ""
        return f"the gap may be the cost of {' or '.join(self.relaxed)}, and no saving"

    @property
    def breakdown(self) -> dict[str, float]:
        """The parts of the cost: "access" for the links, "backbone" and "switches"."""
        backbone, switches = float(self.network.trunks.cost.sum()), float(self.network.costs.sum())
        access = float(self.network.links.cost.sum()) if backbone or switches else self.cost
        return {"access": access, "backbone": backbone, "switches": switches}

    @property
    def covered(self) -> float | None:
        """The share of the load within the reach and the latency limit, or None without either."""
        return None if self.scenario.reach is None else covered_share(self.scenario, self.network)

    @property
    def currency(self) -> str | None:
        """The ISO 4217 code, or None when the cost is not money."""
        measure = self.scenario.measure
        return measure.currency.code if measure.money else None

    @property
    def period(self) -> str:
        return self.scenario.cost_model.period

    @property
    def today(self) -> dict[str, float | None] | None:
        """The comparison with today's network under its JSON keys, or None without one."""
        if (migration := self.migration) is None:
            return None
        return {
            "cost": self.cost + migration.saving,
            "saving": migration.saving,
            "links_moved": int(migration.moved.sum()),
            "one_time_cost": migration.one_time_cost,
            "payback_months": migration.payback_months,
        }

    @property
    def trunks(self) -> pd.DataFrame:
        """One row for each trunk; a GeoDataFrame of lines when the sites are on the Earth."""
        return self._with_geometry(trunk_columns(self), self.network.positions[self.network.trunks.ends])

    @property
    def switches(self) -> pd.DataFrame:
        """One row for each switch; a GeoDataFrame of points when the sites are on the Earth."""
        return self._with_geometry(switch_columns(self), self.network.positions)

    @property
    def links(self) -> pd.DataFrame:
        """One row for each link; a GeoDataFrame of site-to-switch lines when the sites are on the Earth."""
        links = self.network.links
        ends = [self.scenario.sites.positions[links.site], self.network.positions[links.switch]]
        return self._with_geometry(link_columns(self), np.stack(ends, axis=1))

    def _with_geometry(self, columns: dict[str, Any], coordinates: Floats) -> pd.DataFrame:
        if not self.scenario.sites.geographic:
            return pd.DataFrame(columns)
        # Imported here so that the command line starts without them.
        import geopandas
        import shapely

        shapes = shapely.points(coordinates) if coordinates.ndim == 2 else shapely.linestrings(coordinates)
        return geopandas.GeoDataFrame(columns, geometry=np.asarray(shapes), crs="EPSG:4326")


@dataclass(frozen=True, slots=True)
class Progress:
    """A report from a running search. Whatever its receiver raises ends the search."""

    stage: str  # "search" or "proof"
    fraction: float  # of this stage
    plan: Plan | None = None  # the best so far, when it has changed


def position_columns(positions: Floats, geographic: bool) -> dict[str, Floats]:
    if geographic:
        return {"lat": positions[:, 1], "lon": positions[:, 0]}
    return {"x": positions[:, 0], "y": positions[:, 1]}


def switch_columns(plan: Plan) -> dict[str, Any]:
    """The switches under their JSON keys. NaN stands for no capacity, and for V and H off the grid."""
    network, geographic = plan.network, plan.scenario.sites.geographic
    columns: dict[str, Any] = {"name": list(network.names), **position_columns(network.positions, geographic)}
    if geographic and not np.isnan(grid := plan.scenario.metric.vh_coordinates(network.positions)).all():
        columns["v"], columns["h"] = grid.T
    return columns | {
        "load": network.loads,
        "capacity": np.where(np.isfinite(network.capacities), network.capacities, np.nan),
        "own_cost": network.costs,
        "existing": np.arange(len(network.names)) < plan.scenario.existing_count,
    }


def trunk_columns(plan: Plan) -> dict[str, Any]:
    """The trunks under their JSON keys."""
    trunks = plan.network.trunks
    return {
        "from": trunks.ends[:, 0],
        "to": trunks.ends[:, 1],
        "distance": trunks.distance,
        "cost": trunks.cost,
    }


def round_trips(scenario: Scenario, network: Network) -> Floats:
    """Each link's estimated round trip in ms, from its direct distance. NaN on a plane."""
    links, model, metric = network.links, scenario.cost_model, scenario.metric
    if not metric.geographic:
        return np.full(len(links.site), np.nan)
    direct = links.distance / model.circuity
    if model.billed_miles:
        direct = metric.site_lengths(scenario.sites, links.site, network.positions[links.switch])
    return scenario.latency.round_trips(direct * metric.meters)


def covered_share(scenario: Scenario, network: Network) -> float:
    """The share of the load on links within the reach and the latency limit. Backup links count too."""
    rules, links = scenario.rules, network.links
    loads, within = (
        scenario.loads[links.site],
        links.distance <= (rules.max_distance or np.inf) * (1 + LENIENCE),
    )
    if rules.max_latency is not None:
        within &= round_trips(scenario, network) <= rules.max_latency * (1 + LENIENCE)
    return float(loads[within].sum() / loads.sum()) if loads.any() else 1.0


def link_columns(plan: Plan) -> dict[str, Any]:
    """The links under their JSON keys."""
    links = plan.network.links
    return {
        "site": links.site,
        "switch": links.switch,
        "role": np.where(links.backup, "backup", "primary"),
        "distance": links.distance,
        "cost": links.cost,
        "latency_ms": round_trips(plan.scenario, plan.network),
    }
