"""Quick arguments that prove a scenario's rules cannot be met, by counting and measuring alone."""

from typing import NamedTuple

import numpy as np
import scipy  # loads its parts on first use, which the command line may never need

from starsite.model.checks import Flags, Floats, name_some
from starsite.model.rules.settings import LENIENCE
from starsite.model.scenario import Scenario
from starsite.planning.evaluate import pricing
from starsite.planning.evaluate.siting import allowed_area, listed_places, population_for
from starsite.planning.solve.projection import exact_projection

_MOST_PAIRS = 300_000
_MOST_SIZES = 50
_FLATNESS = 0.98  # the nearest point on a sphere is within this share of the nearest on the ellipsoid


class Infeasibility(NamedTuple):
    words: str
    permanent: bool  # more switches would not help


def most_switches(scenario: Scenario) -> int:
    """The most that can be built and used."""
    useful, listed = len(scenario.sites) + int(scenario.dual.sum()), listed_places(scenario)
    return scenario.existing_count + (useful if listed is None else min(useful, len(listed)))


def prove_infeasible(scenario: Scenario) -> Infeasibility | None:
    for check in (
        _too_few_places,
        _one_switch_for_two,
        _too_far_apart,
        _too_heavy,
        _out_of_reach,
        _nowhere_in_reach,
        _too_much_load,
        _too_many_heavy_links,
    ):
        if (infeasibility := check(scenario)) is not None:
            return infeasibility
    return None


def least_capacity(scenario: Scenario) -> float:
    """No smaller capacity for all switches would do, when none has its own."""
    loads = scenario.loads
    return float(max(loads.max(), loads @ (1 + scenario.dual) / scenario.switches))


def _too_few_places(scenario: Scenario) -> Infeasibility | None:
    listed, rules, new = listed_places(scenario), scenario.rules, scenario.switches - scenario.existing_count
    if listed is None or len(listed) >= new:
        return None
    where = " where building is allowed" if rules.avoid or rules.on_land else ""
    kind, advice = "candidates", "Add candidates"
    if rules.metros:
        kind, advice = "data-center markets", "Allow other places"
    elif rules.min_population is not None:
        kind, enough = f"cities of {rules.min_population:,.0f} people or more", population_for(scenario, new)
        advice = "Lower the population" + ("" if enough is None else f" to {enough:,}")
    fewer = f", or use {most} switches or fewer" if (most := most_switches(scenario)) else ""
    return Infeasibility(
        scenario.reword(
            f"{new} new switches need as many {kind}{where}, but there are {len(listed)}. {advice}{fewer}."
        ),
        True,
    )


def _one_switch_for_two(scenario: Scenario) -> Infeasibility | None:
    if scenario.switches > 1 or not scenario.dual.any():
        return None
    return Infeasibility(_about(scenario, scenario.dual, "dual homing needs two different switches."), False)


def _too_far_apart(scenario: Scenario) -> Infeasibility | None:
    """By the triangle inequality, two switches within reach of one site are at most twice that apart."""
    rules = scenario.rules
    if scenario.strict_reach is None or not scenario.dual.any():
        return None
    widest = 2 * scenario.strict_reach / scenario.cost_model.circuity
    if rules.min_separation <= widest * (1 + 2 * LENIENCE):
        return None
    most, least = map(scenario.distance_words, (widest, rules.min_separation))
    words = f"two switches within {scenario.reach_words} are at most {most} apart, not {least}."
    return Infeasibility(_about(scenario, scenario.dual, words), True)


def _capacities(scenario: Scenario, new: int) -> Floats:
    """Those of the existing switches and of the largest new ones, largest first."""
    rules, listed = scenario.rules, listed_places(scenario)
    offered = np.sort(rules.terms_of(listed)[:, 0])[::-1]
    largest = np.repeat(offered, new) if listed is None else offered[:new]
    existing = rules.terms_of(rules.existing)[: scenario.existing_count, 0]
    return np.sort(np.concatenate([existing, largest]))[::-1]


def _too_heavy(scenario: Scenario) -> Infeasibility | None:
    loads = scenario.loads
    for new, permanent in ((2, True), (scenario.switches - scenario.existing_count, False)):
        capacities = np.append(_capacities(scenario, new), [0.0, 0.0])
        room = capacities[scenario.dual.astype(int)]
        if (heavy := loads > room * (1 + LENIENCE)).any():
            words = (
                f"a load of up to {loads[heavy].max():,g} must go whole to a switch, and the capacity "
                f"on offer is {room[heavy].min():,g}."
            )
            return Infeasibility(_about(scenario, heavy, words), permanent)
    return None


def _too_much_load(scenario: Scenario) -> Infeasibility | None:
    capacities = _capacities(scenario, scenario.switches - scenario.existing_count)
    need = scenario.loads @ (1 + scenario.dual)
    if need <= capacities.sum() * (1 + LENIENCE):
        return None
    alike = f" of capacity {capacities[0]:,g}" if np.ptp(capacities) == 0 else ""
    backups = ", backup links included" if scenario.dual.any() else ""
    switches = scenario.reword(f"{len(capacities):,} switch{'es' * (len(capacities) != 1)}")
    return Infeasibility(
        f"{switches}{alike} can carry {capacities.sum():,g}, but the sites need {need:,g}{backups}.", False
    )


def _too_many_heavy_links(scenario: Scenario) -> Infeasibility | None:
    """Count in whole multiples of one load, such as a T3's: what is left over on a switch holds none."""
    capacities = _capacities(scenario, scenario.switches - scenario.existing_count)
    if not np.isfinite(capacities).all():
        return None
    loads, links = scenario.loads, 1 + scenario.dual
    for size in np.unique(loads[loads > 0])[::-1][:_MOST_SIZES]:
        multiples = np.floor(loads / size * (1 + 1e-12))
        need, room = multiples @ links, np.floor(capacities / size * (1 + 2 * LENIENCE)).sum()
        if need > room:
            words = (
                f"a link goes whole to one switch. The capacity has room for {room:,.0f} loads of {size:,g}, "
                f"and these need {need:,.0f}."
            )
            return Infeasibility(_about(scenario, multiples > 0, words), False)
    return None


def _nowhere_in_reach(scenario: Scenario) -> Infeasibility | None:
    """Sites so deep in a no-build zone, or so far out at sea, that no switch can come near enough."""
    reach, rules = scenario.strict_reach, scenario.rules
    # A regional grid covers too little of the Earth to hold every edge.
    if reach is None or scenario.metric.region or listed_places(scenario) is not None:
        return None
    if (area := allowed_area(scenario)) is None:
        return None
    site = np.flatnonzero(~area.allows(scenario.sites.positions))
    if len(site):
        site = site[
            pricing.link_lengths(scenario, site, area.nearest(scenario.sites.positions[site])) > reach
        ]
    if rules.existing is not None and len(site):
        lengths = pricing.link_lengths(scenario, site[:, None], rules.existing.positions[None])
        site = site[(lengths <= reach * (1 + LENIENCE)).sum(axis=1) <= scenario.dual[site]]
    if not len(site) or not len(edge_points := area.outline[0]):
        return None
    model, geometry = scenario.cost_model, exact_projection(scenario).geometry
    tree = scipy.spatial.KDTree(geometry.in_space(edge_points), balanced_tree=False)
    nearest = edge_points[tree.query(geometry.in_space(scenario.sites.positions[site]), p=model.norm)[1]]
    # The edge may come nearer between two edge_points. A degree is longest at a pole.
    step = pricing.trunk_lengths(scenario, np.array([0.0, 90.0]), np.array([0.0, 89.0])) * area.outline[1]
    least = np.zeros(len(scenario.sites))
    least[site] = pricing.link_lengths(scenario, site, nearest) * _FLATNESS - step
    if not (far := least > reach).any():
        return None
    words = f"building is not allowed anywhere within {scenario.reach_words}."
    return Infeasibility(_about(scenario, far, words), True)


def _out_of_reach(scenario: Scenario) -> Infeasibility | None:
    """Sites too far from every place where a switch is or may be."""
    reach, listed = scenario.strict_reach, listed_places(scenario)
    building = scenario.switches > scenario.existing_count
    if reach is None or (building and listed is None):
        return None
    groups = [scenario.rules.existing, listed if building else None]
    places = np.vstack([group.positions for group in groups if group is not None])
    site, rows = np.arange(len(scenario.sites)), np.arange(len(places))[None]
    if len(places) * len(site) > _MOST_PAIRS and len(places) > 8:
        projection = exact_projection(scenario)
        tree = scipy.spatial.KDTree(projection.geometry.in_space(projection.points(places)))
        rows = np.asarray(tree.query(projection.geometry.in_space(projection.sites), 8)[1])
    lengths = np.sort(pricing.link_lengths(scenario, site[:, None], places[rows]), axis=1)
    needed = lengths[site, np.minimum(scenario.dual, len(places) - 1)]
    if not (far := needed > reach * (1 + LENIENCE)).any():
        return None
    kind = "data-center markets" if scenario.rules.metros else "places"
    words = (
        f"up to {scenario.distance_words(needed.max())} from the {kind if building else 'switches'} that "
        f"could serve, beyond {scenario.reach_words}."
    )
    return Infeasibility(_about(scenario, far, words), building)


def _about(scenario: Scenario, sites: Flags, words: str) -> str:
    return f"{name_some('Site', scenario.sites.names, sites)}: {scenario.reword(words)}"
