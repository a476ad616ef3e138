"""Place linked switches: a published procedure, Newton's method to finish, and the links measured afresh."""

import numpy as np
from scipy import sparse

from geo import geodesic
from solver.published.linked.finish import finish
from solver.published.linked.network import PLANE, Geometry, Network
from solver.published.linked.procedures import PROCEDURES, descend
from starsite.model.checks import Floats, check_choice
from starsite.model.costs.tariff import METERS_PER_UNIT
from starsite.model.linked import LinkedPlan, LinkedProblem
from starsite.model.metrics.geodesic import Geodesic
from starsite.model.metrics.plane import Plane
from starsite.planning.evaluate.verify import FALSE_BOUND, valid_bound

_EARTH = Geometry(geodesic.offsets, geodesic.travel)
# Sites this far apart can leave the cost with several valleys, so more starts are tried.
_WIDE_METERS = 6e6
_MORE_STARTS = 8


def place_linked(problem: LinkedProblem, method: str, units: str) -> LinkedPlan:
    check_choice("The method", method, PROCEDURES)
    check_choice("The units", units, METERS_PER_UNIT)
    sites, count = problem.sites, len(problem.names)
    traffic = sparse.coo_array((problem.flow, (problem.switch, problem.other)), (count, count + len(sites)))
    network = Network.of(sites.positions, traffic, _EARTH if sites.geographic else PLANE)
    metric = (Geodesic if sites.geographic else Plane)(units)
    gravity = metric.from_cartesian(network.gravity(metric.cartesian(sites.positions)))
    descent = descend(network, gravity, PROCEDURES[method])
    starts, warnings = [descent.switches], problem.warnings
    if sites.geographic and network.extent > _WIDE_METERS:
        starts += _starts_on_sites(network)
        warnings += (
            f"The sites span much of the globe, so a plan may beat this best of {len(starts)} starts.",
        )
    best = min((finish(network, start) for start in starts), key=lambda optimum: optimum.cost)
    lengths = metric.lengths(*problem.ends(best.switches))
    unit = metric.meters if sites.geographic else 1.0
    bound = best.lower_bound
    if bound is not None and (bound := valid_bound(bound, float((problem.flow * lengths).sum()))) is None:
        warnings += (FALSE_BOUND,)
    return LinkedPlan(
        problem,
        units if sites.geographic else None,
        best.switches,
        lengths,
        bound,
        descent.iterations,
        descent.cost / unit,
        warnings,
    )


def _starts_on_sites(network: Network) -> list[Floats]:
    """In turn, all the switches on one site, and each on one of its own. Heavy links are drawn more often."""
    random, starts = np.random.default_rng(0), []
    links = np.flatnonzero(~network.trunk)
    for turn in range(_MORE_STARTS):
        drawn = links[np.argsort(random.exponential(size=len(links)) / network.weights[links])]
        chosen = np.full(network.count, drawn[0])
        if turn % 2:
            switches, first = np.unique(network.switch[drawn], return_index=True)
            chosen[switches] = drawn[first]
        starts.append(network.sites[network.other[chosen] - network.count])
    return starts
